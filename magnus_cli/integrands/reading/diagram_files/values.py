"""The values that a diagram's keys hold: lists, factors, couplings and momenta."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.couplings import IMAGINARY_UNIT, Monomial, product_of
from magnus_cli.integrands.feynman_diagrams.momentum import ZERO, Momentum
from magnus_cli.integrands.feynman_diagrams.naming import split_outside_brackets
from magnus_cli.support.syntax.expressions import ARROWS, parse
from magnus_cli.support.syntax.source import plain_text, shown
from magnus_cli.support.syntax.tree import (
    Call,
    Expression,
    has_head,
    rational,
    subexpressions,
    written,
)

NOTHING = ("", "null", "~")
_LARGEST_FACTOR = 10**1000
_HIGHEST_POWER = 1000
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
ON_THE_LINE = str.maketrans(SUPERSCRIPTS + "⁻", "0123456789-")
_COUPLING = re.compile(
    rf"([^\W\d_{SUPERSCRIPTS}][^\W{SUPERSCRIPTS}]*)(⁻?[{SUPERSCRIPTS}]{{1,9}})?"
    r"(?:\^(-?[0-9]{1,9}|\(-?[0-9]{1,9}\)))?"
)


def listed(given: Any) -> list[Any]:
    """Return the entries of a list, or of one text with commas, semicolons or spaces between them.

    >>> listed("k1, p1 - k1"), listed("F[3,{1}] S[1]"), listed("['a', 'b']")
    (['k1', 'p1 - k1'], ['F[3,{1}]', 'S[1]'], ['a', 'b'])
    """
    if isinstance(given, list):
        return given
    if not isinstance(given, str):
        raise InputError("expected a list")
    text = given.strip()
    whole = re.fullmatch(r"\[(.*)\]|\{(.*)\}|\((.*,.*)\)", text, re.DOTALL)
    if whole:
        inside = whole[whole.lastindex or 0]
        # Not so if the first bracket closes early, as in [a] [b].
        text = inside if not re.match(r"[^([{]*[)\]}]", inside) else text
    entries = split_outside_brackets(text, ",;")
    if entries == [text]:
        entries = split_outside_brackets(re.sub(r"\s*->\s*", "->", text), " \t\n\xa0")
    return [entry[1:-1] if re.fullmatch(r"'.*'|\".*\"", entry) else entry for entry in entries]


def tree(given: Any) -> Expression:
    """Return a value as an expression, which is parsed if it is still a text."""
    if not isinstance(given, Call | str):
        raise InputError("expected one expression, not a list")
    try:
        return _without_arrows(given if isinstance(given, Call) else parse(given))
    except InputError as error:
        raise InputError(f"cannot read {shown(written(given))}: {error}") from None


@lru_cache(maxsize=1 << 14)
def _without_arrows(expression: Expression) -> Expression:
    """Return an expression, unless it has an arrow or an equation in it."""
    if any(has_head(part, "Equal", *ARROWS.values()) for part in subexpressions(expression)):
        raise InputError("it has an arrow, an equation or --; for two signs, write one")
    return expression


def couplings(given: Any) -> Monomial:
    """Return names with their powers, from a text or a list of texts.

    >>> couplings("kappa^4 m1*m2^-1")
    (('kappa', 4), ('m1', 1), ('m2', -1))
    """
    if not all(isinstance(text, str) for text in (given if type(given) is list else [given])):
        raise InputError("expected names and their powers, such as g^2 m^-1")
    return _couplings(" ".join(given) if type(given) is list else given)


@lru_cache(maxsize=1 << 10)
def _couplings(text: str) -> Monomial:
    """Return the names and powers in one text."""
    powers = []
    spaced = re.sub(f"(?<=[{SUPERSCRIPTS}])(?=[^\\W\\d{SUPERSCRIPTS}])", " ", plain_text(text))
    for word in re.split(r"\s\*\s|\*(?=\w)|[\s,]", spaced.replace("**", "^")):
        found = _COUPLING.fullmatch(word)
        if found:
            raised = int((found[2] or "1").translate(ON_THE_LINE))
            powers.append((found[1], raised * int((found[3] or "1").strip("()"))))
        elif word not in ("", "1"):
            raise InputError(f"{shown(text)} is not names and their powers, such as g^2 m^-1")
    return product_of([tuple(powers)])


def factors_of(expression: Expression) -> list[Expression]:
    """Return the factors of a product, with those of any inner products in their place."""
    if isinstance(expression, Call) and expression.head == "Times":
        return [factor for part in expression.arguments for factor in factors_of(part)]
    return [expression]


@lru_cache(maxsize=1 << 10)
def number_and_symbols(expression: Expression) -> tuple[Fraction, Monomial]:
    """Return a product as a rational number times powers of names, or refuse it.

    >>> number_and_symbols(parse("-I^3*g^2/(2*nf)"))
    (Fraction(1, 2), (('I', 1), ('g', 2), ('nf', -1)))
    """
    number = Fraction(1)
    symbols = list[Monomial]()
    for factor in factors_of(expression):
        value, monomial = _one_factor(factor)
        number *= value
        symbols.append(monomial)
        if max(abs(number.numerator), number.denominator) > _LARGEST_FACTOR:
            raise InputError("the limit for a number is 1,000 digits")
    powers = dict(product_of(symbols))
    if powers.get(IMAGINARY_UNIT, 0) % 4 > 1:
        number = -number
    if IMAGINARY_UNIT in powers:
        powers[IMAGINARY_UNIT] %= 2
    return number, tuple((name, power) for name, power in powers.items() if power)


def _one_factor(factor: Expression) -> tuple[Fraction, Monomial]:
    """Return one factor as a number times powers of names."""
    value = rational(factor)
    if value is not None:
        return value, ()
    if isinstance(factor, str) and re.fullmatch(r"[^\W\d]\w{0,99}", factor):
        return Fraction(1), ((IMAGINARY_UNIT if factor in ("i", "i_") else factor, 1),)
    if has_head(factor, "Power") and len(factor.arguments) == 2:
        base = factor.arguments[0]
        exponent = rational(factor.arguments[1])
        if exponent is not None and exponent.denominator == 1 and abs(exponent) <= _HIGHEST_POWER:
            value, symbols = number_and_symbols(base)
            if value or exponent > 0:
                power = int(exponent)
                return value**power, tuple((name, power * n) for name, n in symbols)
    if re.match(r"[\d.]", text := written(factor)):
        raise InputError(f"{shown(text)} is not an exact number, such as -1/2, or is too large")
    raise InputError(f"{shown(text)} is neither a number, nor a power of a name or of i")


def number_and_couplings(given: Any) -> tuple[Fraction, Monomial]:
    """Return the key `couplings`: names with their powers, or a product such as g^2/2."""
    try:
        return Fraction(1), couplings(given)
    except InputError:
        if not isinstance(given, str) or not re.search(r"[/\d]", given):
            raise
        return number_and_symbols(tree(given))


def field(given: Any) -> str:
    """Return the name of a field, or refuse it."""
    if not isinstance(given, str) or given.split() != [given] or not given.isprintable():
        raise InputError("a field is a name without spaces")
    if given.strip(",;") != given:
        raise InputError(f"{shown(given)} has a separator, which is no part of a field's name")
    return given


@lru_cache(maxsize=1 << 14)
def momentum(expression: Expression) -> Momentum:
    """Return the momentum that an expression stands for, with its names in the order in which they
    are written.
    """
    total: dict[str, Fraction] = {}
    if has_head(expression, "Plus"):
        terms = [term for part in expression.arguments for term in momentum(part)]
    else:
        number = Fraction(1)
        vectors = []
        for factor in factors_of(expression):
            if isinstance(factor, str) and (
                glued := re.fullmatch(r"(\d{1,9})([^\W\d]\w*)", factor)
            ):
                number = number * int(glued[1])
                factor = glued[2]
            value = rational(factor)
            if value is None:
                vectors.append(factor)
            else:
                number *= value
        if not number:
            return ZERO
        if len(vectors) == 1 and has_head(vectors[0], "Plus"):
            terms = [(name, number * n) for name, n in momentum(vectors[0])]
        elif len(vectors) == 1 and re.fullmatch(r"[^\W\d][\w']*(\[[\w,]+\])?", written(vectors[0])):
            terms = [(written(vectors[0]), number)]
        else:
            raise InputError(f"{shown(written(expression))} is not a sum of momenta, such as k1-p1")
    for name, n in terms:
        total[name] = total.get(name, Fraction(0)) + n
    return Momentum((name, int(n) if n.denominator == 1 else n) for name, n in total.items() if n)
