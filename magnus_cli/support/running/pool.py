"""Doing units of work somewhere, with a bounded number in flight, and taking them in order."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")


class Observer(Protocol):
    """Whoever is told how the work goes."""

    def advance(self, amount: int) -> None:
        """Take note that so many more rows or diagrams are done."""

    def note(self, message: str) -> None:
        """Take a message for the user."""


class Unobserved:
    """An observer that shows nothing."""

    def advance(self, amount: int) -> None:
        pass

    def note(self, message: str) -> None:
        pass


class Pool(ABC):
    """Somewhere to do work: this machine's processes, or a cluster."""

    @abstractmethod
    def start(self, work: Callable[[Job], Result], job: Job, weight: int) -> Callable[[], Result]:
        """Begin a job that costs about `weight` rows, and return what waits for its result."""

    @abstractmethod
    def window(self) -> int:
        """Return how many jobs may be begun and not yet taken."""

    @abstractmethod
    def close(self) -> None:
        """Stop all work."""

    def map(
        self, work: Callable[[Job], Result], jobs: Iterable[tuple[Job, int]], full_weight: int = 1
    ) -> Iterator[Result]:
        """Yield the result of each job, in order.

        A job of less than `full_weight` takes only its share of a place in the window.
        """
        in_flight: deque[tuple[Callable[[], Result], int]] = deque()
        load = 0
        for job, weight in jobs:
            share = min(max(weight, 1), full_weight)
            in_flight.append((self.start(work, job, weight), share))
            load += share
            while load >= self.window() * full_weight:
                result, share = in_flight.popleft()
                load -= share
                yield result()
        while in_flight:
            yield in_flight.popleft()[0]()
