"""The values of χ and of the impulse to one loop, in four dimensions and as functions of b.

With d = D − 1 and p = √(γ² − 1), the one-loop integral with the powers a, b, c and the side s is

    (4π)^(−d/2) (−i s/p)^c √π/Γ((c + 1)/2) · Γ(d/2 − a − c/2) Γ(d/2 − b − c/2) Γ(a + b + c/2 − d/2)
        / (Γ(a) Γ(b) Γ(d − a − b − c)) · (q²)^(d/2 − a − b − c/2).

With n = D − 2, the integral over q, with its two δ functions and exp(−i q·b), takes (q²)^α to

    4^α Γ(α + n/2) / (p π^(n/2) Γ(−α)) · |b|^(−2α − n).

Terms whose Γ's differ by integers are added as exact rational functions of D. So the limit D → 4
comes last, where a pole of one Γ may meet a zero, or cancel against another term.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import floor
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.algebra.dimension import (
    Polynomial,
    by_powers,
    rational,
    ring_with,
    variable,
    with_i_reduced,
)
from magnus_cli.integrands.algebra.reading import value_of
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, couplings_text
from magnus_cli.two_bodies.results import IntegralTerm

RING = ring_with(["gamma", "qq"])
_D, _I, _QQ, _GAMMA = (variable(RING, name) for name in ("D", "I", "qq", "gamma"))
_HALF, _ONE = Fraction(1, 2), RING.constant(1)
DIRECTIONS = ("b", "v1", "v2")


@dataclass(frozen=True)
class Ratio:
    """A ratio of two polynomials."""

    above: Polynomial
    below: Polynomial = field(default_factory=lambda: _ONE)

    def __add__(self, other: "Ratio") -> "Ratio":
        shared = self.below.gcd(other.below)
        above = self.above * (other.below / shared) + other.above * (self.below / shared)
        return Ratio(above, self.below * (other.below / shared))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.above, self.below)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(self.above * other.above, self.below * other.below)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * other**-1

    def __pow__(self, power: int) -> "Ratio":
        above, below = (self.above, self.below) if power >= 0 else (self.below, self.above)
        return Ratio(above ** abs(power), below ** abs(power))


class Shape(NamedTuple):
    """All of a summand of a value but its function of γ. `root` is the power of p, 0 or −1."""

    couplings: Monomial
    along: str | None
    pi: int
    b: int
    root: int
    has_log: bool = False


class _Linear(NamedTuple):
    """The function `at_four` + `slope` · (D − 4)."""

    at_four: Fraction
    slope: Fraction = Fraction(0)

    def plus(self, number: Fraction | int) -> "_Linear":
        return _Linear(self.at_four + number, self.slope)

    def times(self, number: int) -> "_Linear":
        return _Linear(self.at_four * number, self.slope * number)

    def polynomial(self) -> Polynomial:
        return rational(self.at_four) + rational(self.slope) * (_D - 4)


class _Gammas:
    """A product of Γ's, as a rational function of D times Γ's that are 1 or √π at D = 4."""

    def __init__(self) -> None:
        self.ratio, self.roots_of_pi = Ratio(_ONE), 0

    def multiply(self, argument: _Linear, power: int) -> None:
        """Multiply by Γ(argument)^power, by way of Γ(z + 1) = z Γ(z)."""
        is_half = argument.at_four.denominator == 2
        base = _Linear(_HALF if is_half else Fraction(1), argument.slope)
        steps = floor(argument.at_four - base.at_four)
        for step in range(min(steps, 0), max(steps, 0)):
            self.ratio *= Ratio(base.plus(step).polynomial()) ** (power if steps > 0 else -power)
        self.roots_of_pi += power if is_half else 0


def one_loop_gammas(a: int, b: int, c: int) -> tuple[list[tuple[_Linear, int]], _Linear]:
    """Return the Γ's of a one-loop integral, as arguments and powers, and its power of q²."""
    half_d, half_c = _Linear(Fraction(3, 2), _HALF), Fraction(c, 2)
    exponent = half_d.plus(-a - b - half_c)
    above = [half_d.plus(-a - half_c), half_d.plus(-b - half_c), exponent.times(-1)]
    below = [_Linear(Fraction(its)) for its in (half_c + _HALF, a, b)]
    below.append(half_d.times(2).plus(-a - b - c))
    return [*((its, 1) for its in above), *((its, -1) for its in below)], exponent


def _coefficient(text: str) -> Ratio:
    def meaning(word: str) -> Ratio:
        return Ratio(RING.constant(int(word)) if word.isdigit() else variable(RING, word))

    found: Ratio = value_of(text, meaning, lambda terms: sum(terms[1:], terms[0]))
    return found


def _by_powers_of_qq(coefficient: Ratio) -> Iterator[tuple[int, Ratio]]:
    ((lowest, below),) = by_powers(coefficient.below, _QQ)
    for power, above in by_powers(coefficient.above, _QQ):
        yield power - lowest, Ratio(above, below)


def _summands(term: IntegralTerm) -> Iterator[tuple[tuple[Shape, int, _Linear], Ratio]]:
    """Yield a term's value for each power of q² in it, with what it shares with others like it.

    Factors that are regular and the same for all of those are taken at D = 4 at once.
    """
    for of_qq, ratio in _by_powers_of_qq(_coefficient(term.coefficient)):
        gammas, alpha, of_p, roots_of_pi, c = _Gammas(), _Linear(Fraction(of_qq)), -1, -2, 0
        if term.powers:
            a, b, c = term.powers
            factors, exponent = one_loop_gammas(a, b, c)
            for argument, power in factors:
                gammas.multiply(argument, power)
            side = term.sides[2] if c > 0 else 1
            # (4π)^(−d/2) √π is 1/(8π), and 1/i is i³.
            ratio *= Ratio((-_I * side) ** (c % 4), RING.constant(8))
            alpha, of_p, roots_of_pi = exponent.plus(of_qq), -1 - c, -4
        if not alpha.slope and alpha.at_four >= 0:
            continue  # A polynomial in q is a δ function of b.
        gammas.multiply(_Linear(alpha.at_four + 1, alpha.slope + _HALF), 1)
        gammas.multiply(alpha.times(-1), -1)
        ratio *= gammas.ratio * Ratio(RING.constant(2)) ** int(2 * alpha.at_four)
        of_b = _Linear(-2 * alpha.at_four - 2, -2 * alpha.slope - 1)
        along = "b" if term.along == "q1" else term.along
        if along == "b":  # The factor q is i ∂/∂b.
            ratio, of_b = ratio * Ratio(_I * of_b.polynomial()), of_b.plus(-1)
        ratio *= Ratio(_GAMMA**2 - 1) ** ((of_p + 1) // 2)
        of_pi = (roots_of_pi + gammas.roots_of_pi) // 2
        shape = Shape(term.couplings, along, of_pi, int(of_b.at_four), -(of_p % 2))
        yield (shape, c % 2, of_b), -ratio if along else ratio


def _leading_term(ratio: Ratio) -> tuple[int, Ratio] | None:
    """Return the lowest power of D − 4 in a function, and its coefficient, unless it is 0."""
    if not (above := with_i_reduced(ratio.above)):
        return None
    (first, numerator), (second, denominator) = (
        next(by_powers(its, _D - 4)) for its in (above, ratio.below)
    )
    return first - second, Ratio(numerator, denominator)


def values_of(terms: Iterable[IntegralTerm]) -> dict[Shape, Ratio]:
    """Return the function of γ for each summand of χ, or of the impulse −J, that is not 0."""
    sums: dict[tuple[Shape, int, _Linear], Ratio] = {}
    for key, ratio in (summand for term in terms for summand in _summands(term)):
        sums[key] = sums[key] + ratio if key in sums else ratio
    values: dict[Shape, Ratio] = {}
    for (shape, _, of_b), total in sums.items():
        order, ratio = _leading_term(total) or (1, total)
        if order == -1 and not shape.b and not shape.along:
            # The pole does not depend on b, and is dropped with all other constants.
            shape, ratio = (
                shape._replace(has_log=True),
                ratio * Ratio(RING.constant(rational(of_b.slope))),
            )
        elif order < 0:
            raise InputError(
                f"the terms with {couplings_text(shape.couplings)} diverge in four dimensions; "
                "without --evaluate they are given for any D"
            )
        if order <= 0:
            values[shape] = values[shape] + ratio if shape in values else ratio
    return {shape: ratio for shape, ratio in values.items() if ratio.above}
