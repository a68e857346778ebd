"""The terms of the result: the shares of all diagrams in one integral, added up."""

from collections.abc import Iterable, Iterator
from functools import partial

from flint import fmpq

from magnus_cli.integrands.algebra.dimension import Divisors, Polynomial, ring_with, variable
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.algebra.recent import remembering
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.two_bodies.families.cover import Family
from magnus_cli.two_bodies.families.equal import PerDenominator, names_in
from magnus_cli.two_bodies.families.shares import Share
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import Integral, SumTerm


def terms_from(
    shares: Iterable[Share],
    couplings: Monomial,
    families: tuple[Family, ...],
    divisors: Divisors,
    kinematics: Kinematics,
) -> Iterator[SumTerm[Ratio]]:
    """Yield the terms that are not 0, given all shares in their integrals."""
    ring = ring_with(kinematics.invariants)
    qq = variable(ring, kinematics.transfer_squared)
    p_squared = variable(ring, kinematics.lorentz_factor) ** 2 - 1
    # A share is still to be divided by q², and by the denominator of its direction.
    denominators = {"": qq, kinematics.transfer: qq**2}
    denominators |= dict.fromkeys(kinematics.velocities, qq * p_squared)

    def divided(denominator: Polynomial, polynomial: Polynomial) -> Ratio:
        return divisors.as_ratio(polynomial) / denominator

    # Terms that differ in their sides alone mostly have the same coefficient, up to a number.
    as_ratio = {
        along: remembering(partial(divided, below), 4) for along, below in denominators.items()
    }

    by_integral: dict[tuple[int, PerDenominator, str], list[Share]] = {}
    for share in shares:
        by_integral.setdefault(share[:3], []).append(share)
    for family, powers, along in sorted(by_integral, key=_highest_powers_first):
        standard_sides = names_in(families).standard_sides(family, powers)
        sums: dict[PerDenominator, Polynomial] = {}
        for share in by_integral[family, powers, along]:
            polynomial = ring.from_dict(share.polynomial)
            for own_sides, above, below in share.weights:
                sides, sign = standard_sides(own_sides)
                if sign:
                    term = polynomial * fmpq(sign * above, below)
                    sums[sides] = sums[sides] + term if sides in sums else term
        for sides in sorted(sums, reverse=True):
            if not sums[sides]:
                continue
            number = sums[sides].leading_coefficient()
            ratio = as_ratio[along](sums[sides] / number)
            if ratio:
                integral = Integral(families[family].name, powers, sides)
                yield SumTerm(integral, couplings, ratio * number, along or None)


def _highest_powers_first(integral: tuple[int, PerDenominator, str]) -> tuple[int, list[int], str]:
    """Sort the terms by their family, by falling powers, and by their direction."""
    family, powers, along = integral
    return family, [-power for power in powers], along
