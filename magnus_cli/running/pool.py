"""Doing units of work somewhere, with a bounded number in flight, and taking them in order."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")


class Observer(Protocol):
    """Whoever is told how the work goes."""

    def advance(self, amount: int) -> None: ...

    def note(self, message: str) -> None: ...


class Unobserved:
    def advance(self, amount: int) -> None:
        pass

    def note(self, message: str) -> None:
        pass


class Pool(ABC):
    @abstractmethod
    def start(self, work: Callable[[Job], Result], job: Job, weight: int) -> Callable[[], Result]:
        """Begin a job that costs about `weight` rows, and return what waits for its result."""

    @abstractmethod
    def window(self) -> int:
        """How many jobs may be begun and not yet taken."""

    @abstractmethod
    def close(self) -> None:
        """Stop all work."""

    def map(
        self, work: Callable[[Job], Result], jobs: Iterable[tuple[Job, int]]
    ) -> Iterator[Result]:
        in_flight: deque[Callable[[], Result]] = deque()
        for job, weight in jobs:
            in_flight.append(self.start(work, job, weight))
            while len(in_flight) >= self.window():
                yield in_flight.popleft()()
        while in_flight:
            yield in_flight.popleft()()
