"""What the stages of a value hand on: the parts of the sum that have one power of q² each."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.integrands.algebra.dimension import Polynomial, by_powers, variable
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import IMAGINARY, POTENTIAL
from magnus_cli.two_bodies.values.combinations import RING, Combination


class Part(NamedTuple):
    """The terms with the same couplings and direction, whose loops leave the same power of q².

    That power is α = `power_of_qq` − `loops` · ε.
    """

    couplings: Monomial
    along: str | None
    loops: int
    power_of_qq: Fraction
    region: str = POTENTIAL


class Piece(NamedTuple):
    """A summand of a part: an exact function of γ and ε, times a series that starts at ε⁰.

    All pieces of a part may leave out the same factor 1 + O(ε), since only the leading order of
    their sum is used.
    """

    exact: Combination
    series: tuple[Combination, ...]


def by_powers_of_qq(
    coefficient: Ratio, kinematics: Kinematics
) -> Iterator[tuple[int, Combination]]:
    """Split the coefficient of a term by its powers of q², and write each factor in γ and ε."""
    ring = coefficient.above.context()
    qq = variable(ring, kinematics.transfer_squared)
    epsilon, gamma = RING.gens()
    meanings = {kinematics.lorentz_factor: gamma, "D": 4 - 2 * epsilon}
    images = [meanings.get(name, RING.constant(0)) for name in ring.names()]

    def in_epsilon(polynomial: Polynomial) -> Polynomial:
        return polynomial.compose(*images, ctx=RING)

    ((power_below, below),) = by_powers(coefficient.below, qq)
    for power_above, above in by_powers(coefficient.above, qq):
        for power_of_i, factor in by_powers(above, variable(ring, "I")):
            ratio = Ratio(in_epsilon(factor), in_epsilon(below))
            yield power_above - power_below, Combination.of({IMAGINARY: power_of_i}, ratio)
