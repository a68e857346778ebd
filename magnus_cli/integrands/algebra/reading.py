"""The value of a text that `text.py` has written, in any kind of number. Nothing is run as code."""

import re
from collections.abc import Callable
from typing import Any

_TOKEN = re.compile(r"[\w.]+|\S")


def value_of(text: str, meaning: Callable[[str], Any], total: Callable[[list[Any]], Any]) -> Any:
    """Return the value of a numerator or a coefficient.

    `meaning` gives that of each integer, name and scalar product, and `total` adds terms up.

    >>> from fractions import Fraction
    >>> value_of("-(3^2 - 1/(4 - 2))/4", Fraction, sum)
    Fraction(-17, 8)
    """
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def factor() -> Any:
        token = tokens.pop()
        value = terms() if token == "(" else meaning(token)
        if tokens[-1] != "^":
            return value
        tokens.pop()
        return value ** int(tokens.pop())

    def terms() -> Any:
        """Read a sum, and the bracket or the end that closes it."""
        found: list[Any] = []
        while tokens[-1] not in ("", ")"):
            sign = tokens.pop() if tokens[-1] in ("+", "-") else "+"
            term = factor()
            while tokens[-1] in ("*", "/"):
                term = term * factor() if tokens.pop() == "*" else term / factor()
            found.append(term if sign == "+" else -term)
        tokens.pop()
        return total(found)

    return terms()
