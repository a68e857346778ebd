"""The same units of work on a Dask cluster. Results come back over the network."""

import asyncio
import pickle
import re
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version as version_of
from pkgutil import resolve_name
from typing import Any, NamedTuple

from magnus_cli.errors import InputError, MagnusError
from magnus_cli.support.running.pool import Job, Pool, Result
from magnus_cli.support.running.program import PROGRAM
from magnus_cli.support.running.workers import WORTH_WORKERS, Workers

_CONNECT_SECONDS = 3
# From this release on, a client greets its scheduler in a way that earlier ones do not know.
_COUNTS_WORKERS = (2025, 4)
_MOST_IN_FLIGHT = 2048
_RECOUNT_SECONDS = 5
# The standard library fetches this for us, so even a machine without magnus can answer.
_ITS_PROGRAM = "magnus_cli.support.running.program:PROGRAM"


# So long may every worker be paused, before we stop waiting for one to go on.
_MOST_PAUSED_SECONDS = 20

# On a Dask worker: the helper process of each of its threads.
_helpers = threading.local()


def do_job(program: str, work: Callable[[Job], Result], job: Job, leaks: bool) -> bytes:
    """Do one job on a Dask worker. The result is pickled, or Dask would unpack its named tuples.

    Work that `leaks` memory goes to a helper process, which is replaced when it has grown. Dask
    would pause a worker that had grown itself, and never resume it.
    """
    if program != PROGRAM:
        raise MagnusError(f"a worker runs {PROGRAM}, but this is {program}")
    sys.set_int_max_str_digits(0)
    if not leaks:
        return pickle.dumps(work(job), pickle.HIGHEST_PROTOCOL)
    if not hasattr(_helpers, "pool"):
        _helpers.pool = Workers(jobs=1, leaks=True)
    try:
        result = _helpers.pool.start(work, job, WORTH_WORKERS)()
    except Exception:  # It may have died, and the next job must not find it so.
        vars(_helpers).pop("pool").close()
        raise
    return pickle.dumps(result, pickle.HIGHEST_PROTOCOL)


def is_paused(dask_worker: Any) -> bool:
    """Whether the worker on which this runs has stopped taking jobs, for want of memory."""
    return bool(dask_worker.status.name == "paused")


class _Task(NamedTuple):
    """Unpickling this does the job, so Dask itself handles only bytes and `pickle.loads`.

    A worker that could not unpickle its task would die without a word; now it reports an error.
    Functions go by name, since code does not travel between versions of Python.
    """

    work: Any
    job: Any
    leaks: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return do_job, (PROGRAM, self.work, self.job, self.leaks)


async def _greet(address: str) -> str | None:
    """Return the scheduler's version of Dask if it is too old for the client that we have.

    Dask's own timeout does not cover a port that accepts a connection and then says nothing.
    """
    from distributed import Security
    from distributed.comm.core import connect

    arguments = Security().get_connection_args("client")
    connection = await connect(address, timeout=_CONNECT_SECONDS, **arguments)
    try:
        await connection.write({"op": "versions", "reply": True})
        version = str((await connection.read())["packages"]["distributed"])
    finally:
        await connection.close()
    return (
        version
        if _release(version) < _COUNTS_WORKERS <= _release(version_of("distributed"))
        else None
    )


def _release(version: str) -> tuple[int, ...]:
    """Return the year and the month in a version of Dask."""
    return tuple(map(int, re.findall(r"[0-9]+", version)[:2]))


class Cluster(Pool):
    """The workers of a Dask scheduler. `leaks` says that the work does not free all its memory."""

    def __init__(self, address: str, leaks: bool = False) -> None:
        self._leaks = leaks
        try:
            import distributed
        except ImportError:
            raise MagnusError(
                "--scheduler needs Dask: run `pip install distributed`, "
                "or install magnus with its extra [cluster]"
            ) from None
        self._address = address
        self._threads = 0
        self._counted_at = -1e9
        with self._reporting("no Dask scheduler answers at"):
            too_old = asyncio.run(asyncio.wait_for(_greet(address), _CONNECT_SECONDS + 1))
        if too_old:
            raise InputError(
                f"the scheduler at {address} runs Dask {too_old}, which the Dask here, "
                f"{version_of('distributed')}, cannot work with; install the same on both"
            )
        with self._reporting("no Dask scheduler answers at"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        self._checked: set[str] = set()
        try:
            self.threads()
        except MagnusError:
            self.close()
            raise

    def _check_workers(self, workers: set[str]) -> None:
        """Refuse any new worker that does not run this release of magnus."""
        new = sorted(workers - self._checked)
        if new:
            answers = self._client.run(resolve_name, _ITS_PROGRAM, workers=new, on_error="return")
            for worker, found in answers.items():
                if found != PROGRAM and not isinstance(found, OSError):  # Or it has just left.
                    runs = (
                        f"runs {found}" if isinstance(found, str) else "cannot import this magnus"
                    )
                    raise MagnusError(f"the worker {worker} {runs}; install {PROGRAM} there")
            self._checked.update(new)

    @contextmanager
    def _reporting(self, what: str = "the work failed on the cluster at") -> Iterator[None]:
        """Turn any error of Dask into one line that names the cluster."""
        try:
            yield
        except Exception as error:
            cause = str(error).strip().partition("\n")[0] or type(error).__name__
            raise MagnusError(f"{what} {self._address}: {cause}") from None

    def threads(self) -> int:
        """Return the size of the cluster, which changes as a batch queue starts and
        ends workers.
        """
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
        with self._reporting():
            future = self._client.submit(
                pickle.loads, pickle.dumps(_Task(work, job, self._leaks)), pure=False
            )

        def result() -> Result:
            with self._reporting():
                try:
                    answer: Result = pickle.loads(self._wait_for(future))
                except ImportError as error:
                    raise MagnusError(f"a worker lacks {PROGRAM} ({error})") from None
            future.release()
            return answer

        return result

    def _wait_for(self, future: Any) -> bytes:
        """Return the result of a job, unless every worker stays paused."""
        last_at_work = time.monotonic()
        while time.monotonic() < last_at_work + _MOST_PAUSED_SECONDS:
            try:
                result: bytes = future.result(timeout=_RECOUNT_SECONDS)
                return result
            except (TimeoutError, asyncio.TimeoutError):
                if future.done() and future.status != "finished":
                    raise
            paused = self._client.run(is_paused, on_error="ignore")
            if not paused or not all(paused.values()):
                last_at_work = time.monotonic()
        raise MagnusError(
            "Dask has paused every worker, since its memory is nearly full; "
            "restart the workers, with a higher --memory-limit"
        )

    def close(self) -> None:
        with suppress(Exception):  # A scheduler that is gone has nothing left to stop.
            self._client.close(timeout=_CONNECT_SECONDS)
