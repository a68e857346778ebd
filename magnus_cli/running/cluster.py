"""The same units of work on a Dask cluster. Results come back over the network."""

import asyncio
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any

from magnus_cli.errors import MagnusError
from magnus_cli.running.pool import Job, Pool, Result
from magnus_cli.running.program import PROGRAM

_CONNECT_SECONDS = 3
_MOST_IN_FLIGHT = 2048
_RECOUNT_SECONDS = 5
# The standard library fetches this for us, so even a machine without magnus can answer.
_ITS_PROGRAM = "magnus_cli.running.program:PROGRAM"


def do_job(program: str, pickled: bytes) -> Any:
    """What a worker runs. It is sent by name, since code does not travel between Pythons."""
    if program != PROGRAM:
        raise MagnusError(f"a worker runs {PROGRAM}, but this is {program}")
    work, job = pickle.loads(pickled)
    return work(job)


def _check_program(who: str, found: object) -> None:
    if found != PROGRAM:
        runs = f"runs {found}" if isinstance(found, str) else "cannot import this magnus"
        raise MagnusError(f"{who} {runs}; install {PROGRAM} there")


async def _greet(address: str) -> None:
    """Dask's own timeout does not cover a port that accepts a connection and then says nothing."""
    from distributed import Security
    from distributed.comm.core import connect

    arguments = Security().get_connection_args("client")
    await (await connect(address, timeout=_CONNECT_SECONDS, **arguments)).close()


class Cluster(Pool):
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise MagnusError(
                "--scheduler needs Dask: run `pip install distributed`, "
                "or install magnus with its extra [cluster]"
            ) from None
        self._address, self._threads, self._counted_at = address, 0, -1e9
        with self._reporting("no Dask scheduler answers at"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            asyncio.run(asyncio.wait_for(_greet(address), _CONNECT_SECONDS + 1))
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        self._checked: set[str] = set()
        try:
            self._check_scheduler()
            self.threads()
        except MagnusError:
            self.close()
            raise

    def _check_scheduler(self) -> None:
        with self._reporting():
            try:
                found = self._client.run_on_scheduler(resolve_name, _ITS_PROGRAM)
            except (ImportError, AttributeError) as error:
                found = error
            _check_program("the scheduler", found)

    def _check_workers(self, workers: set[str]) -> None:
        """Dask waits for ever for a worker that cannot import what it is sent."""
        if new := sorted(workers - self._checked):
            answers = self._client.run(resolve_name, _ITS_PROGRAM, workers=new, on_error="return")
            for worker, found in answers.items():
                if not isinstance(found, OSError):  # One that has just left does no harm.
                    _check_program(f"the worker {worker}", found)
            self._checked.update(new)

    @contextmanager
    def _reporting(self, what: str = "the work failed on the cluster at") -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = str(error).strip().partition("\n")[0] or type(error).__name__
            raise MagnusError(f"{what} {self._address}: {cause}") from None

    def threads(self) -> int:
        """The cluster's size, which changes as a batch queue starts and ends workers."""
        if time.monotonic() > self._counted_at + _RECOUNT_SECONDS:
            with self._reporting():
                threads = self._client.nthreads()
                self._check_workers(set(threads))
            self._threads = sum(threads.values())
            self._counted_at = time.monotonic()
        return self._threads

    def window(self) -> int:
        return min(2 * self.threads() + 2, _MOST_IN_FLIGHT)

    def start(self, work: Callable[[Job], Result], job: Job, weight: int) -> Callable[[], Result]:
        # As bytes, since Dask would look for its own tasks inside our tuples.
        pickled = pickle.dumps((work, job))
        with self._reporting():
            future = self._client.submit(do_job, PROGRAM, pickled, pure=False)

        def result() -> Result:
            while True:
                with self._reporting(), suppress(TimeoutError, asyncio.TimeoutError):
                    answer: Result = future.result(timeout=_RECOUNT_SECONDS)
                    break
                self.threads()  # A worker that joined since may be the one that holds it up.
            future.release()
            return answer

        return result

    def close(self) -> None:
        with suppress(Exception):  # A scheduler that is gone has nothing left to stop.
            self._client.close(timeout=_CONNECT_SECONDS)
