"""The key `numerator` of a diagram. It goes into programs, so it must be in our own notation."""

import re
from itertools import accumulate
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.limits import MAX_NESTING
from magnus_cli.support.syntax.source import shown

_OPERAND = re.compile(r"[0-9]+|[DI]|[kqpve][0-9]+\.[kqpve][0-9]+")
# With x for each operand: two marks that cannot follow each other. The text stands in brackets.
_MISPLACED = re.compile(r"[x)][x(]|[-+*/^(][*/^)]|[-+*/^][-+]|\^\(|\^x\^|[^-+*/^()x]")


def read_numerator(given: Any) -> str:
    """Return a numerator as `magnus diagrams --rules` writes it, and refuse any other text.

    >>> read_numerator("(v1.v2^2 - 1/(D - 2))/4")
    '(v1.v2^2 - 1/(D - 2))/4'
    """
    advice = "it is made of integers, + - * / ^, brackets, D, I and products such as k1.v2"
    if not isinstance(given, str):
        raise InputError(advice)
    text = " ".join(given.split())
    for word in set(re.findall(r"[\w.]+", text)):
        if not _OPERAND.fullmatch(word):
            raise InputError(f"{shown(word)} is unknown; {advice}")
    outline = re.sub(r"[\w.]+", "x", f"({text})").replace(" ", "")
    depths = list(accumulate(1 if mark == "(" else -1 for mark in re.findall(r"[()]", outline)))
    is_balanced = depths[-1] == 0 and min(depths[:-1]) > 0 and max(depths) <= MAX_NESTING
    if _MISPLACED.search(outline) or re.search(r"\^ ?[^ 0-9]", text) or not is_balanced:
        raise InputError(f"cannot read {shown(text)}; {advice}")
    return text
