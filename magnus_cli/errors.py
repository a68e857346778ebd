"""The errors that reach a user. Each message names the place and the cause."""

import os
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import SupportsIndex


class MagnusError(Exception):
    """Work could not be finished: a worker died, a cluster is out of reach, an extra is missing."""


class InputError(MagnusError, ValueError):
    """The input or the request is wrong, ambiguous, or past a stated limit."""


class LayoutError(InputError):
    """An input is not laid out as we read it, so that a whole example would help."""


def resembles(word: str, known: Collection[str]) -> str | None:
    """Return the known word of which this may be a misspelling."""
    word = word[:50]
    close = get_close_matches(word, known, n=1, cutoff=0.65)
    return close[0] if close else next((k for k in known if sorted(k) == sorted(word)), None)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the nearest known one, or else all of
    them.
    """
    known = list(known)
    by_lower_case = {name.lower(): name for name in known}
    close = resembles(str(word).lower(), by_lower_case)
    if close:
        return f"; did you mean {by_lower_case[close]!r}?"
    return f"; choose from {', '.join(known)}" if known else ""


def counted(count: int, noun: str) -> str:
    """Return words such as "1 row" or "1,000 rows"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def whole_number(name: str, value: object) -> int:
    """Return an integer of any type, such as numpy's, as Python's own, which cannot overflow."""
    if not isinstance(value, SupportsIndex):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    return int(value)


def optional_number(name: str, value: object) -> int | None:
    """Return an integer of any type as Python's own, and None as it is."""
    return None if value is None else whole_number(name, value)


@contextmanager
def blamed_on(place: str) -> Iterator[None]:
    """Put the place before any input error that the block raises."""
    try:
        yield
    except InputError as error:
        kind = LayoutError if isinstance(error, LayoutError) else InputError
        raise kind(f"{place}: {error}") from None


def warn(message: str) -> None:
    """Give a warning that points at the line of the caller's program, however deep we are."""
    package = os.path.dirname(__file__) + os.sep
    frame = sys._getframe()
    level = 1
    while frame.f_back and (
        frame.f_code.co_filename.startswith(package) or frame.f_globals["__name__"] == "contextlib"
    ):
        frame = frame.f_back
        level = level + 1
    warnings.warn(message, stacklevel=level)
