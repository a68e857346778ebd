"""The same units of work on a Dask cluster. Results come back over the network."""

import asyncio
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from magnus_cli.errors import MagnusError
from magnus_cli.tables.manifest import PROGRAM
from magnus_cli.tables.pool import Job, Pool, Result

_CONNECT_SECONDS = 3
_MOST_IN_FLIGHT = 2048


def _checked(program: str, work: Callable[[Job], Result], job: Job) -> Result:
    if program != PROGRAM:
        raise MagnusError(f"a worker runs {PROGRAM}, but this is {program}")
    return work(job)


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

    @contextmanager
    def _reporting(self, what: str = "the work failed on the cluster at") -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = str(error).strip().partition("\n")[0] or type(error).__name__
            raise MagnusError(f"{what} {self._address}: {cause}") from None

    def threads(self) -> int:
        """The cluster's size, which changes as a batch queue starts and ends workers."""
        if time.monotonic() > self._counted_at + 5:
            with self._reporting():
                self._threads = sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
        return self._threads

    def window(self) -> int:
        return min(2 * self.threads() + 2, _MOST_IN_FLIGHT)

    def start(self, work: Callable[[Job], Result], job: Job, weight: int) -> Callable[[], Result]:
        # A closure keeps Dask from looking for its own tasks inside our tuples.
        program = PROGRAM
        with self._reporting():
            future = self._client.submit(lambda: _checked(program, work, job), pure=False)

        def result() -> Result:
            with self._reporting():
                answer: Result = future.result()
            future.release()
            return answer

        return result

    def close(self) -> None:
        with suppress(Exception):  # A scheduler that is gone has nothing left to stop.
            self._client.close(timeout=_CONNECT_SECONDS)
