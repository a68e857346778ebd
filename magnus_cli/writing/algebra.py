"""Sums of products, in the notations of Wolfram Language, FORM and LaTeX."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from magnus_cli.writing import latex

ALGEBRA_FORMATS = ("wolfram", "form", "latex")
PROPAGATORS = {"red": "Gred", "blue": "Gblue", "retarded": "Gret", "cut": "Gcut"}


class Factor(NamedTuple):
    """name(arguments)^power, or a bare symbol. The name `i` is the imaginary unit."""

    name: str
    arguments: tuple[str, ...] = ()
    power: int = 1


def product(
    notation: str, coefficient: Fraction, factors: Iterable[Factor], ordered: Sequence[Factor] = ()
) -> str:
    """One term with its sign. The `ordered` factors stand inside a normal ordering."""
    times = r"\,\allowbreak " if notation == "latex" else "*"
    parts = [_factor(notation, factor) for factor in factors if factor.power]
    if inside := times.join(_factor(notation, factor) for factor in ordered if factor.power):
        parts.append(
            {"wolfram": "NO[%s]", "form": "NO(%s)", "latex": "{:}%s{:}"}[notation] % inside
        )
    size = abs(coefficient)
    if size != 1 or not parts:
        parts.insert(
            0, latex.fraction(*size.as_integer_ratio()) if notation == "latex" else str(size)
        )
    return ("- " if coefficient < 0 else "+ ") + times.join(parts)


@cache
def _factor(notation: str, factor: Factor) -> str:
    name, arguments, power = factor
    if notation == "latex":
        name = re.sub(r"^G(\w+)", r"G_{\\mathrm{\1}}", name)
        text = re.sub(r"^(hbar|phi|lambda)", r"\\\1", name)
        text += f"({','.join(arguments)})" if arguments else ""
        return re.sub(r"(?<=[a-z])(\d+)", r"_{\1}", text) + (f"^{{{power}}}" if power != 1 else "")
    if name == "i":
        name = "I" if notation == "wolfram" else "i_"
    call = "[%s]" if notation == "wolfram" else "(%s)"
    return (
        name
        + (call % ",".join(arguments) if arguments else "")
        + (f"^{power}" if power != 1 else "")
    )


def wolfram_string(text: str) -> str:
    def character(char: str) -> str:
        if char.isascii() and char.isprintable():
            return "\\" * (char in '\\"') + char
        return f"\\:{ord(char):04x}" if char < "\U00010000" else f"\\|{ord(char):06x}"

    return '"' + "".join(map(character, text)) + '"'


def form_comment(text: str) -> str:
    """One comment line, without anything that FORM's preprocessor would act on."""
    plain = "".join(c if c.isascii() and c.isprintable() and c not in "`\\" else "?" for c in text)
    return f"* {plain}\n"


def form_names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{n}" for n in range(1, count + 1)]


def form_declarations(**names: Sequence[str]) -> str:
    return "".join(f"{kind} {', '.join(items)};\n" for kind, items in names.items() if items)


FORM_END = """.sort
* To #include this file in a program of your own, #define INCLUDED before it.
#ifndef `INCLUDED'
Print +s;
.end
#endif
"""


def latex_line(term: str) -> str:
    return f"\\hangindent=4em\\quad$\\displaystyle{{}}{term}$\\par\\smallskip\n"
