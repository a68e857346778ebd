"""What a way to P(x) costs, the limit on that, and how a long one tells its progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

MOST_SECONDS = 60
MOST_BYTES = 1_800_000_000

_listener = ContextVar[Callable[[float], None] | None]("listener", default=None)


class Cost(NamedTuple):
    """An estimate of time and memory. It follows from the graph alone, and never from a clock."""

    seconds: float
    memory: float

    @property
    def is_within_limit(self) -> bool:
        """Whether it is at most about a minute and 2 GiB."""
        return self.seconds <= MOST_SECONDS and self.memory <= MOST_BYTES


OUT_OF_REACH = Cost(float("inf"), float("inf"))


@contextmanager
def reporting_to(listener: Callable[[float], None]) -> Iterator[None]:
    """Have each long sum within the block tell the `listener` which share of it is done."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(share: float) -> None:
    """Tell whoever listens which share of a sum is done."""
    listener = _listener.get()
    if listener:
        listener(share)
