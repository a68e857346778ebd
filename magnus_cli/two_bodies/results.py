"""The result of `integrals` as plain data, which is all that a writer or a user is given."""

from fractions import Fraction
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum


class IntegralFamily(NamedTuple):
    """An integral family, with the worldline of each loop momentum's δ function.

    A denominator is a worldline and a momentum k. It is k² for the bulk, and else −v_W·k.
    """

    name: str
    loops: tuple[tuple[str, int], ...]
    denominators: tuple[tuple[int, Momentum], ...]


class IntegralTerm(NamedTuple):
    """A term: couplings · coefficient · the vector `along`, if any · one integral of a family."""

    integral_family: str
    powers: tuple[int, ...]
    sides: tuple[int, ...]
    couplings: Monomial
    coefficient: str
    along: str | None


# The names in a value that are not couplings. No coupling can have such a name.
PI, GAMMA, B, IMAGINARY, LOG_B, ROOT = "<pi>", "<gamma>", "<b>", "<i>", "<log>", "<root>"
# A sum of products of names, with integer coefficients.
Sum = tuple[tuple[int, Monomial], ...]
# The sum γ² − 1.
ROOT_SQUARED: Sum = ((1, ((GAMMA, 2),)), (-1, ()))


class Product(NamedTuple):
    """A number times powers of names and of sums. ROOT is √(γ² − 1), and LOG_B is log |b|."""

    number: Fraction
    factors: tuple[tuple[str | Sum, int], ...]


class Value(NamedTuple):
    """The part of χ or of an impulse that has some couplings and some direction."""

    couplings: Monomial
    along: str | None
    summands: tuple[Product, ...]
