"""The terms of the result: the shares of all diagrams in one integral, added up."""

from collections.abc import Iterable, Iterator

from flint import fmpq

from magnus_cli.integrands.algebra.dimension import Divisors, Polynomial, ring_with, variable
from magnus_cli.integrands.algebra.text import polynomial_text
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.two_bodies.families.cover import Family
from magnus_cli.two_bodies.families.equal import Row, names_in
from magnus_cli.two_bodies.families.products import KINEMATICS
from magnus_cli.two_bodies.families.shares import Share
from magnus_cli.two_bodies.results import IntegralTerm

_RING = ring_with(KINEMATICS)
_QQ, _GAMMA_SQUARED_LESS_1 = variable(_RING, "qq"), variable(_RING, "gamma") ** 2 - 1


def terms_from(
    shares: Iterable[Share], couplings: Monomial, families: tuple[Family, ...], divisors: Divisors
) -> Iterator[IntegralTerm]:
    """Yield the terms that are not 0, given all shares in their integrals."""
    by_integral: dict[tuple[int, Row, str], list[Share]] = {}
    for share in shares:
        by_integral.setdefault(share[:3], []).append(share)
    for family, powers, along in sorted(by_integral, key=_in_order):
        name, sums = names_in(families).sides_name(family, powers), dict[Row, Polynomial]()
        for share in by_integral[family, powers, along]:
            polynomial = _RING.from_dict(share.polynomial)
            for its_sides, above, below in share.weights:
                sides, sign = name(its_sides)
                if sign:
                    term = polynomial * fmpq(sign * above, below)
                    sums[sides] = sums[sides] + term if sides in sums else term
        for sides in sorted(sums, reverse=True):
            if not divisors.vanishes(sums[sides]):
                text = _coefficient_text(sums[sides], along, divisors)
                yield IntegralTerm(
                    families[family].name, powers, sides, couplings, text, along or None
                )


def _in_order(integral: tuple[int, Row, str]) -> tuple[int, list[int], str]:
    family, powers, along = integral
    return family, [-power for power in powers], along


def _coefficient_text(polynomial: Polynomial, along: str, divisors: Divisors) -> str:
    """Return the text of a sum of shares, over q² and over the denominator of its direction."""
    of_qq = 2 if along == "q1" else 1
    while of_qq and not (divided := divmod(polynomial, _QQ))[1]:
        polynomial, of_qq = divided[0], of_qq - 1
    below = [["qq"], ["qq^2"]][of_qq - 1] if of_qq else []
    if along.startswith("v"):
        quotient, rest = divmod(polynomial, _GAMMA_SQUARED_LESS_1)
        if rest:
            below.append("(gamma^2 - 1)")
        else:
            polynomial = quotient
    return polynomial_text(polynomial, divisors, below)
