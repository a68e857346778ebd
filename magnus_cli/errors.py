"""The errors that reach a user. Each message names the place and the cause."""

from collections.abc import Iterator
from contextlib import contextmanager


class MagnusError(Exception):
    """Work could not be finished: a worker died, a cluster is out of reach, an extra is missing."""


class InputError(MagnusError, ValueError):
    """The input or the request is wrong, ambiguous, or past a stated limit."""


@contextmanager
def blamed_on(place: str) -> Iterator[None]:
    """Put the place before any input error that the block raises."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
