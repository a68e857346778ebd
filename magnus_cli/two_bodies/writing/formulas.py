"""A value as a formula, in each notation."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.support.reports import latex
from magnus_cli.two_bodies.results import (
    ATOMS,
    ROOT,
    ROOT_SQUARED,
    Factored,
    Sum,
)


class Notation(NamedTuple):
    """How a language writes our own names, a product, a power and a fraction.

    `coupling` spells any other name. Without a template for a `fraction`, it has a slash.
    """

    names: Mapping[str, str]
    times: str
    raised: Callable[[str, int], str]
    coupling: Callable[[str], str] = str
    fraction: str = ""
    minus: str = "-"

    def _power(self, base: str | Sum, power: int) -> str:
        """Return a positive power of a name or of a sum."""
        if isinstance(base, str):
            text = self.names[base] if base in self.names else self.coupling(base)
        else:
            text = f"({self._signed(self._term(*term) for term in base)})"
        if base == ROOT and power > 1:
            return f"{self._power(ROOT_SQUARED, power // 2)}{self.times}{text}"
        return text if power == 1 else self.raised(text, power)

    def _term(self, number: int, names: Monomial) -> tuple[bool, str]:
        """Return whether a term of a sum is negative, and its text without the sign."""
        factors = [self._power(name, power) for name, power in names]
        if abs(number) != 1 or not factors:
            factors.insert(0, str(abs(number)))
        return number < 0, self.times.join(factors)

    def _signed(self, terms: Iterable[tuple[bool, str]]) -> str:
        """Join the terms of a sum, each of which comes with whether it is negative."""
        text = "".join(
            f" {self.minus if is_negative else '+'} {term}" for is_negative, term in terms
        )
        return text[3:] if text.startswith(" +") else self.minus + text[3:]

    def unsigned(self, product: Factored) -> str:
        """Return a product without its sign, with all that divides in one denominator."""
        top, bottom = abs(product.number).as_integer_ratio()
        above = [str(top)] if top > 1 else []
        below = [str(bottom)] if bottom > 1 else []
        for base, power in product.factors:
            (above if power > 0 else below).append(self._power(base, abs(power)))
        numerator = self.times.join(above) or "1"
        denominator = self.times.join(below)
        if not below:
            return numerator
        if self.fraction:
            return self.fraction.format(numerator, denominator)
        is_one_factor = len(below) == 1 and dict(product.factors).get(ROOT, 0) > -2
        slash = " / " if self.times == " " else "/"
        return numerator + slash + (denominator if is_one_factor else f"({denominator})")

    def total(self, summands: Iterable[Factored]) -> str:
        """Return the sum of some products."""
        return self._signed((term.number < 0, self.unsigned(term)) for term in summands)


def _names(*texts: str) -> dict[str, str]:
    """Return the text of each atom, given the texts in the order of `ATOMS`."""
    return dict(zip(ATOMS, texts, strict=True))


def _with_caret(base: str, power: int) -> str:
    """Return a power as FORM and Wolfram Language write it."""
    return f"{base}^{power}"


def _with_greek(name: str) -> str:
    """Return a name such as kappa2 with its Greek letter."""
    letters = name.rstrip("0123456789")
    return latex.GREEK.get(letters, letters) + name[len(letters) :]


FOR_SYMPY = Notation(
    _names(
        *("pi", "gamma", "I", "sqrt(gamma**2 - 1)", "b", "energy"),
        *("log(b)", "log(2)", "acosh(gamma)", "log((gamma + 1)/2)"),
    ),
    "*",
    "{}**{}".format,
)
FOR_FORM = Notation(
    _names(
        *("pi_", "gamma", "i_", "sqrt_(gamma^2 - 1)", "b", "energy"),
        *("ln_(b)", "ln_(2)", "acosh_(gamma)", "ln_((gamma + 1)/2)"),
    ),
    "*",
    _with_caret,
)
FOR_WOLFRAM = Notation(
    _names(
        *("Pi", "gamma", "I", "Sqrt[gamma^2 - 1]", "b", "energy"),
        *("Log[b]", "Log[2]", "ArcCosh[gamma]", "Log[(gamma + 1)/2]"),
    ),
    "*",
    _with_caret,
)
FOR_LATEX = Notation(
    _names(
        *(r"\pi", r"\gamma", "i", r"\sqrt{\gamma^2 - 1}", "|b|", "E"),
        *(r"\log|b|", r"\log 2", r"\operatorname{arccosh}(\gamma)", r"\log\frac{\gamma + 1}{2}"),
    ),
    r"\,",
    "{}^{{{}}}".format,
    latex.symbol,
    r"\frac{{{}}}{{{}}}",
)
IN_ASCII = Notation(
    _names(
        *("pi", "gamma", "i", "sqrt(gamma^2 - 1)", "|b|", "E"),
        *("log|b|", "log(2)", "arccosh(gamma)", "log((gamma + 1)/2)"),
    ),
    " ",
    _with_caret,
)
IN_UNICODE = Notation(
    _names(
        *("π", "γ", "i", "√(γ² − 1)", "|b|", "E"),
        *("log|b|", "log(2)", "arccosh(γ)", "log((γ + 1)/2)"),
    ),
    " ",
    lambda base, power: base + str(power).translate(latex.AS_SUPERSCRIPT),
    _with_greek,
    minus="−",
)
