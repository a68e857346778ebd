"""The expression tree of FORM and Wolfram Language, with the heads of Wolfram's FullForm."""

from collections.abc import Iterator
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple, TypeGuard

# The head of a string, whose one argument is its text. No name can be mistaken for it.
STRING = '"'
_LONGEST_NUMBER = 4000


class Call(NamedTuple):
    """head[arguments] or head(arguments). An atom, be it a name or a number, is a `str`.

    a − b is Plus[a, Times[-1, b]], and a/b is Times[a, Power[b, -1]]. `line` is 0 if unknown.
    """

    head: Any
    arguments: tuple[Any, ...]
    line: int = 0


Expression = Call | str


def has_head(expression: Any, *heads: str) -> TypeGuard[Call]:
    """Return whether an expression is a call with one of these heads."""
    return type(expression) is Call and expression.head in heads


def is_curried(expression: Any, *heads: str) -> TypeGuard[Call]:
    """Whether it is head[…] or head[…][…]."""
    return type(expression) is Call and (
        expression.head in heads or has_head(expression.head, *heads)
    )


def is_integer(expression: Any) -> bool:
    """Return whether an expression is a whole number of a sensible length."""
    if type(expression) is not str or len(expression) > _LONGEST_NUMBER:
        return False
    return expression.isascii() and expression.removeprefix("-").isdecimal()


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """Yield an expression and all its parts, at any depth."""
    yield expression
    if isinstance(expression, Call) and expression.head != STRING:
        if isinstance(expression.head, Call):
            yield from subexpressions(expression.head)
        for argument in expression.arguments:
            yield from subexpressions(argument)


def rational(expression: Expression) -> Fraction | None:
    """Return the value of exact arithmetic on numbers, or None for anything else."""
    if isinstance(expression, str):
        return Fraction(int(expression)) if is_integer(expression) else None
    if expression.head not in ("Plus", "Times", "Power", "Rational"):
        return None
    values = []
    for argument in expression.arguments:
        value = rational(argument)
        if value is None:
            return None
        values.append(value)
    if sum(map(_bits, values)) > _LONGEST_NUMBER:
        return None
    if expression.head == "Plus":
        return sum(values, Fraction(0))
    if expression.head == "Times":
        return prod(values, start=Fraction(1))
    if len(values) != 2 or values[1].denominator != 1:
        return None
    base = values[0]
    second = values[1].numerator
    if expression.head == "Rational":
        return base / second if second else None
    too_large = _bits(base) * abs(second) > _LONGEST_NUMBER
    return None if too_large or (not base and second <= 0) else base**second


def _bits(value: Fraction) -> int:
    """Return the length of a fraction in bits."""
    return value.numerator.bit_length() + value.denominator.bit_length()


def written(expression: Expression) -> str:
    """Return the expression as one line of text. Different expressions give different texts."""
    if isinstance(expression, str):
        return expression
    head, arguments, _ = expression
    if head == STRING:
        return f'"{arguments[0]}"'
    texts = [written(argument) for argument in arguments]
    if head == "List":
        return "{" + ",".join(texts) + "}"
    if head == "Plus" and texts:
        return "(" + "+".join(texts).replace("+-", "-") + ")"
    if head == "Times" and len(texts) > 1:
        return "-" + "*".join(texts[1:]) if texts[0] == "-1" else "*".join(texts)
    if head == "Power" and len(texts) == 2:
        return "^".join(f"({t})" if "*" in t or "^" in t else t for t in texts)
    return f"{written(head)}[{','.join(texts)}]"


STRUCTURE = ("Plus", "Times", "Power", "Rational", "List", "Association", "Rule", STRING)


def is_plain(expression: Any, calls: int) -> bool:
    """Return whether an expression is made of names, numbers and lists, with calls nested at most
    so deep.
    """
    if type(expression) is not Call or expression.head == STRING:
        return True
    calls -= expression.head not in STRUCTURE
    return calls >= 0 and all(is_plain(part, calls) for part in expression.arguments)
