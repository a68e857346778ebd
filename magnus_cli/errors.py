"""The errors that reach a user. Each message names the place and the cause."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class MagnusError(Exception):
    """Work could not be finished: a worker died, a cluster is out of reach, an extra is missing."""


class InputError(MagnusError, ValueError):
    """The input or the request is wrong, ambiguous, or past a stated limit."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    by_lower_case = {name.lower(): name for name in known}
    if close := get_close_matches(str(word).lower()[:50], by_lower_case, n=1, cutoff=0.6):
        return f"; did you mean {by_lower_case[close[0]]!r}?"
    return f"; choose from {', '.join(by_lower_case.values())}" if by_lower_case else ""


@contextmanager
def blamed_on(place: str) -> Iterator[None]:
    """Put the place before any input error that the block raises."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
