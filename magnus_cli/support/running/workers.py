"""Worker processes on this machine.

This pool is our own because those of `concurrent.futures` and loky share one pipe for results,
and hang if a worker is killed while it sends a large one. Here each worker has its own pipes, so
its death is an end of file.
Results do not travel by standard output, where anything in a user's Python may print.
"""

import ctypes
import fcntl
import gc
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from queue import LifoQueue
from typing import Any, Generic

from magnus_cli.errors import MagnusError
from magnus_cli.support.running.pool import Job, Pool, Result

# Less work than this is done sooner than a worker starts.
WORTH_WORKERS = 1 << 19
_RENEWED_AT_BYTES = 800 << 20
# The numbers by which glibc knows these settings.
_TRIM_THRESHOLD = -1
_MMAP_THRESHOLD = -3
_SERVE = (
    "import gc, sys; gc.set_threshold{threshold}; sys.path[:] = sys.argv[3:]; "
    "from magnus_cli.support.running.workers import serve; serve(*map(int, sys.argv[1:3]))"
)


def keep_freed_memory() -> None:
    """Have glibc keep freed arrays, so that it need not fault their pages in again for the next."""
    with suppress(AttributeError):  # Other C libraries have no such setting.
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, 32 << 20)
        mallopt(_TRIM_THRESHOLD, 64 << 20)


@dataclass(eq=False)
class _Task(Generic[Job, Result]):
    """A job that has been begun. Once it has gone to a worker, `sent` waits for its result."""

    work: Callable[[Job], Result]
    job: Job
    sent: Future[Result] | None = None


class _Worker:
    """One process, which takes jobs on its standard input, and answers on a pipe of its own."""

    def __init__(self) -> None:
        ours, theirs = os.pipe()
        with suppress(AttributeError, OSError):  # On Linux, a wider pipe saves many switches.
            fcntl.fcntl(ours, fcntl.F_SETPIPE_SZ, 1 << 20)
        self._answers = os.fdopen(ours, "rb")
        program = _SERVE.format(threshold=gc.get_threshold())
        try:
            # In a session of its own, a worker leaves Ctrl-C to us.
            self.process = subprocess.Popen(
                [sys.executable, "-c", program, str(os.getpid()), str(theirs), *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs],
                start_new_session=True,
            )
        finally:
            os.close(theirs)

    def ask(self, work: Callable[[Job], Result], job: Job) -> Result | Exception:
        """Have it do one job, and return the result or the error that the job raised."""
        assert self.process.stdin
        try:
            pickle.dump((work, job), self.process.stdin)
            self.process.stdin.flush()
            answer: Result | Exception = pickle.load(self._answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.process.kill()
            status = self.process.wait()
            raise MagnusError(
                f"a worker died with status {status}; if memory ran out, try fewer --jobs"
            ) from None
        return answer

    def has_grown_large(self) -> bool:
        """Return whether the process holds much memory now.

        Its peak would not do: a child inherits its parent's.
        """
        import psutil

        with suppress(psutil.Error):
            return bool(psutil.Process(self.process.pid).memory_info().rss > _RENEWED_AT_BYTES)
        return False

    def close(self) -> None:
        """End the process, close its pipes and reap it."""
        with suppress(OSError), self._answers, self.process:
            self.process.kill()


class Workers(Pool):
    """A pool of processes on this machine.

    If the work `leaks`, each is replaced once it has grown large.
    """

    def __init__(self, jobs: int | None = None, leaks: bool = False) -> None:
        self._wanted_jobs = jobs
        self._leaks = leaks
        self._weight = 0
        self._is_closed = False
        self._lock = threading.Lock()
        self._workers: list[_Worker] = []
        self._idle: LifoQueue[_Worker] = LifoQueue()
        self._held: deque[_Task[Any, Any]] = deque()

    @cached_property
    def _jobs(self) -> int:
        """The number of processes. By default, the cores within any quota of the container."""
        from loky import cpu_count  # Short work should not wait for this.

        return self._wanted_jobs or int(cpu_count())

    @cached_property
    def _threads(self) -> ThreadPoolExecutor:
        """A thread for each process, which waits for its answers."""
        return ThreadPoolExecutor(self._jobs)

    def window(self) -> int:
        return min(3 * self._jobs, self._jobs + 8) if self._workers else 1

    def start(self, work: Callable[[Job], Result], job: Job, weight: int) -> Callable[[], Result]:
        """Begin a job.

        It is held back until there is enough work for workers, or else it is done here.
        """
        self._weight += weight
        self._held.append(held := _Task(work, job))
        while self._held and self._weight >= WORTH_WORKERS and (self._leaks or self._jobs > 1):
            self._send(self._held.popleft())
        return partial(self._result, held)

    def _result(self, held: _Task[Job, Result]) -> Result:
        """Wait for the result of a job, or do the job here if it was never sent."""
        if held.sent:
            return held.sent.result()
        self._held.remove(held)
        return held.work(held.job)

    def _send(self, held: _Task[Job, Result]) -> None:
        """Hand a job to the workers, and start one more if there are too few."""
        if len(self._workers) < self._jobs:
            self._workers.append(_Worker())
            self._idle.put(self._workers[-1])
        held.sent = self._threads.submit(self._ask, held.work, held.job)

    def _ask(self, work: Callable[[Job], Result], job: Job) -> Result:
        """Have an idle worker do a job, and return its result or raise its error."""
        worker = self._idle.get()
        try:
            answer = worker.ask(work, job)
            if self._leaks and worker.has_grown_large():
                worker = self._replaced(worker)
        finally:
            self._idle.put(worker)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _replaced(self, worker: _Worker) -> _Worker:
        """End a worker that has answered, and return a new one."""
        with self._lock:
            if self._is_closed:
                return worker
            worker.close()
            self._workers[self._workers.index(worker)] = new = _Worker()
            return new

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        for worker in self._workers:
            worker.process.kill()
        if self._workers:
            self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


def serve(parent: int, answers_descriptor: int) -> None:
    """Be a worker: answer jobs until the parent is gone, however that went."""

    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    keep_freed_memory()
    sys.set_int_max_str_digits(0)
    answers = os.fdopen(answers_descriptor, "wb")
    threading.Thread(target=leave_with_parent, daemon=True).start()
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            work, job = pickle.load(sys.stdin.buffer)
            try:
                answer = work(job)
            except Exception as error:
                answer = error
            pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
    os._exit(0)
