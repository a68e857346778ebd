"""Exact numbers. Whatever a spreadsheet may have made of one is refused, never guessed."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.source import plain_text, shown

_FRACTION = re.compile(r"([+-]?)\s*\(?(0|[1-9][0-9]{0,4000})(?:\s*/\s*([1-9][0-9]{0,4000}))?\)?")
_DECIMAL = re.compile(r"[+-]?([0-9]*[.,][0-9]+|[0-9]+\.?)([eE][+-]?[0-9]+)?%?")
_DATE = re.compile(r"\w{1,9}[-/. ]+\w{1,9}([-/. ]+\w{1,4}\.?([ T][0-9:]+)?)?")
# The day numbers of 1927 to 2119, which is how a spreadsheet stores 1/6 or 1/30 as a date.
_DAY_NUMBERS = range(10_000, 80_000)
_EMPTY = ("", "null", "~", "NA", "NaN", ".nan")
_AS_TEXT = "import the column as text, so that fractions such as -1/24 stay exact"


def _bare(field: Any, key: str) -> str:
    """Return the text of a number without the quotes or the = that a spreadsheet may have added."""
    if not isinstance(field, str):
        raise InputError(f"{key} must be one number")
    return plain_text(field).strip().removeprefix("=").strip("'\"")


def read_omega(field: Any) -> Fraction | None:
    """Return the ω in a field, or None if the field is empty."""
    return _fraction(field if isinstance(field, str) else _bare(field, "omega"))


@lru_cache(maxsize=1 << 14)
def _fraction(field: str) -> Fraction | None:
    """Return the fraction in a text. A decimal or a date is refused, with what to do about it."""
    text = _bare(field, "omega")
    if text in _EMPTY:
        return None
    match = _FRACTION.fullmatch(text)
    if match:
        sign, numerator, denominator = match.groups()
        if denominator or int(sign + numerator) not in _DAY_NUMBERS:
            return Fraction(int(sign + numerator), int(denominator or 1))
        raise InputError(f"omega {text} looks like a spreadsheet's number for a date; {_AS_TEXT}")
    if len(text) < 100 and _DECIMAL.fullmatch(text):
        raise InputError(f"omega {shown(text)} is a decimal, which may be rounded; {_AS_TEXT}")
    if _DATE.fullmatch(text) and not text.endswith("/0"):
        raise InputError(f"omega {shown(text)} looks like a date; {_AS_TEXT}")
    raise InputError(f"omega {shown(text)} is not a fraction such as -1/24")


def read_integer(field: Any, key: str) -> int | None:
    """Return the whole number in a field, or None if the field is empty."""
    if type(field) is str and len(field) < 20 and field.isdecimal():
        return int(field)
    text = _bare(field, key)
    if text in _EMPTY:
        return None
    match = re.fullmatch(r"([+-]?[0-9]{1,4000})([.,]00?)?", text)
    if match:
        return int(match[1])
    match = re.fullmatch(r"([0-9])(?:[.,]([0-9]{1,15}))?[eE]\+?([0-9]{1,2})", text)
    if match:
        digits = match[1] + (match[2] or "")
        exponent = int(match[3])
        # With fewer digits than places, the rest may have been rounded away.
        if len(digits) > exponent and not digits[exponent + 1 :].strip("0"):
            return int(digits[: exponent + 1])
        raise InputError(f"{key} {shown(text)} may be rounded; write the whole number")
    raise InputError(f"{key} {shown(text)} is not a whole number")
