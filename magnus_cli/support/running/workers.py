"""Worker processes on this machine.

The standard library's pools share one pipe for results, and wait for ever if a worker is killed
while it writes. Here each worker has its own pipes, so its death is an end of file.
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
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from queue import LifoQueue
from typing import Any, Generic

from magnus_cli.errors import MagnusError
from magnus_cli.support.running.pool import Job, Pool, Result

# Less work than this is done sooner than a worker starts.
WORTH_WORKERS = 1 << 19
_RENEWED_AT_BYTES = 800 << 20
# The numbers by which glibc knows these settings.
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_SERVE = (
    "import gc, sys; gc.set_threshold{threshold}; sys.path[:] = sys.argv[3:]; "
    "from magnus_cli.support.running.workers import serve; serve(*map(int, sys.argv[1:3]))"
)


def keep_freed_memory() -> None:
    """glibc would hand freed arrays back to the system, and fault their pages in for the next."""
    with suppress(AttributeError):  # Other C libraries have no such setting.
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, 32 << 20)
        mallopt(_TRIM_THRESHOLD, 64 << 20)


def usable_cores(root: Path = Path("/")) -> int:
    """The cores that this process may run on, within any quota of its container."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_quotas(root)])


def _quotas(root: Path) -> Iterator[int]:
    """The CPU quota of our cgroup and of each one above it, in whole cores."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for _, controllers, name in (line.split(":", 2) for line in memberships):
        if controllers and "cpu" not in controllers.split(","):
            continue
        # Version 1 has a tree for each controller, and version 2 one for all.
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        group = Path(name.lstrip("/"))
        # The folder may name the controllers in another order, or the one alone.
        mounts = ("cpu,cpuacct", "cpuacct,cpu", "cpu", controllers) if controllers else ("",)
        for mount, inside in product(mounts, (group, *group.parents)):
            folder = root / "sys/fs/cgroup" / mount / inside
            with suppress(OSError, ValueError):  # No such file, or the quota `max`.
                quota, period = map(int, " ".join((folder / f).read_text() for f in files).split())
                if quota > 0:
                    yield -(-quota // period)


@dataclass(eq=False)
class _Held(Generic[Job, Result]):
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
        """Whether it holds much memory now.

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
    """So many processes. If the work `leaks`, each is replaced once it has grown large."""

    def __init__(self, jobs: int | None = None, leaks: bool = False) -> None:
        self._jobs, self._weight, self._leaks = jobs or usable_cores(), 0, leaks
        self._is_closed, self._lock = False, threading.Lock()
        self._threads = ThreadPoolExecutor(self._jobs)
        self._workers: list[_Worker] = []
        self._idle: LifoQueue[_Worker] = LifoQueue()
        self._held: deque[_Held[Any, Any]] = deque()

    def window(self) -> int:
        return min(3 * self._jobs, self._jobs + 8) if self._workers else 1

    def start(self, work: Callable[[Job], Result], job: Job, weight: int) -> Callable[[], Result]:
        """A job is held back until there is enough work for workers, or else it is done here."""
        self._weight += weight
        self._held.append(held := _Held(work, job))
        needs_workers = self._jobs > 1 or self._leaks
        while self._held and needs_workers and self._weight >= WORTH_WORKERS:
            self._send(self._held.popleft())
        return partial(self._result, held)

    def _result(self, held: _Held[Job, Result]) -> Result:
        if held.sent:
            return held.sent.result()
        self._held.remove(held)
        return held.work(held.job)

    def _send(self, held: _Held[Job, Result]) -> None:
        if len(self._workers) < self._jobs:
            self._workers.append(_Worker())
            self._idle.put(self._workers[-1])
        held.sent = self._threads.submit(self._ask, held.work, held.job)

    def _ask(self, work: Callable[[Job], Result], job: Job) -> Result:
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
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


def serve(parent: int, answers_descriptor: int) -> None:
    """The life of a worker: it answers jobs until its parent is gone, however that went."""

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
