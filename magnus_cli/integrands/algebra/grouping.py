"""The terms of a long polynomial, sorted by the powers of some of its variables."""

from collections.abc import Iterator, Sequence
from functools import cache

from flint import fmpq_mpoly_ctx, fmpq_poly

from magnus_cli.integrands.algebra.dimension import Polynomial

ExponentList = tuple[int, ...]

_TWO_VARIABLES = fmpq_mpoly_ctx.get(("outer", "inner"), "lex")


def grouped_terms(
    polynomial: Polynomial, outer: Sequence[str], inner: Sequence[str]
) -> tuple[int, dict[ExponentList, dict[ExponentList, int]]]:
    """Return a common denominator, and the terms over it, by their outer and inner exponents.

    python-flint makes an object for each exponent of each term. To save those, each group of
    variables is first replaced by powers of one variable, whose exponent has theirs as its digits.

    >>> x, y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
    >>> grouped_terms(x**2 * (y + 3) / 2 - y, ["x"], ["y"])
    (2, {(2,): {(1,): 1, (0,): 3}, (0,): {(1,): -2}})
    """
    names = polynomial.context().names()
    bases = {name: max(int(n), 0) + 1 for name, n in zip(names, polynomial.degrees(), strict=True)}
    images = dict.fromkeys(names, _TWO_VARIABLES.constant(1))
    for group, variable in zip((outer, inner), _TWO_VARIABLES.gens(), strict=True):
        place_value = 1
        for name in group:
            images[name] = variable**place_value
            place_value *= bases[name]
    packed = polynomial.compose(*images.values(), ctx=_TWO_VARIABLES)
    coefficients = fmpq_poly(packed.coeffs())
    inner_digits = cache(lambda number: tuple(_digits(number, [bases[name] for name in inner])))
    groups: dict[int, dict[ExponentList, int]] = {}
    for (first, second), number in zip(packed.monoms(), coefficients.numer().coeffs(), strict=True):
        groups.setdefault(int(first), {})[inner_digits(int(second))] = int(number)
    outer_bases = [bases[name] for name in outer]
    by_exponents = {tuple(_digits(key, outer_bases)): terms for key, terms in groups.items()}
    return int(coefficients.denom()), by_exponents


def _digits(number: int, bases: Sequence[int]) -> Iterator[int]:
    """Yield the digits of a number, each in its own base, from the lowest."""
    for base in bases:
        number, digit = divmod(number, base)
        yield digit
