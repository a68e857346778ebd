"""The result of `integrals` as plain data, which is all that a writer or the library is given."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum


class FamilyDefinition(NamedTuple):
    """An integral family, with the worldline of each loop momentum's δ function.

    A denominator is a worldline and a momentum k. It is k² for the bulk, and else −v_W·k.
    """

    name: str
    loops: tuple[tuple[str, int], ...]
    denominators: tuple[tuple[int, Momentum], ...]


class Integral(NamedTuple):
    """One integral of the family with this name: a power and a side for each denominator."""

    family: str
    powers: tuple[int, ...]
    sides: tuple[int, ...]


def positive_mask(powers: Iterable[int]) -> int:
    """Return the positions of the positive powers, as a mask. Kira calls it a sector."""
    return sum([1 << position for position, power in enumerate(powers) if power > 0])


Coefficient = TypeVar("Coefficient")


class SumTerm(NamedTuple, Generic[Coefficient]):
    """A term of the sum: couplings · coefficient · the vector `along`, if any · an integral.

    The coefficient is a `Ratio`, or whatever a writer has asked the workers to make of that.
    """

    integral: Integral
    couplings: Monomial
    coefficient: Coefficient
    along: str | None


# The atoms of a value, which stand beside the couplings. No coupling can have such a name.
PI = "<pi>"
GAMMA = "<gamma>"
IMAGINARY = "<i>"
ROOT = "<root>"  # p = √(γ² − 1)
B = "<b>"  # The length of the impact parameter.
LOG_B = "<log b>"
ARCCOSH = "<arccosh>"  # arccosh γ
LOG_MEAN = "<log mean>"  # log((γ + 1)/2)
LOG_2 = "<log 2>"
ENERGY = "<energy>"  # The total energy E, with E² = m1² + m2² + 2 m1 m2 γ.
# All of them, and last the functions, in the order in which a formula has them.
FUNCTIONS = (LOG_B, LOG_2, ARCCOSH, LOG_MEAN)
ATOMS = (PI, GAMMA, IMAGINARY, ROOT, B, ENERGY, *FUNCTIONS)

# The regions of the integrals. The first is the conservative part, and all below two loops.
POTENTIAL = "potential"
RADIATION = "radiation"
REGIONS = (POTENTIAL, RADIATION)

# The direction of the impact parameter, along which an impulse has a component.
ALONG_B = "b"

# A sum of products of names, with integer coefficients.
Sum = tuple[tuple[int, Monomial], ...]
# The sum γ² − 1.
ROOT_SQUARED: Sum = ((1, ((GAMMA, 2),)), (-1, ()))


class Factored(NamedTuple):
    """A number times powers of names and of sums."""

    number: Fraction
    factors: tuple[tuple[str | Sum, int], ...]


class FormulaLine(NamedTuple):
    """A line of a formula, as a paper would print it."""

    along: str | None
    region: str
    summand: Factored


class Component(NamedTuple):
    """The part of the value of χ or of an impulse that has some couplings and some direction."""

    couplings: Monomial
    along: str | None
    summands: tuple[Factored, ...]
