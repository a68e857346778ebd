"""The integral over one loop, in closed form.

With d = D − 1, the integral with the powers a, b and c, and the side s of its energy, is

    (4π)^(−d/2) (−i s/p)^c √π/Γ((c + 1)/2) · Γ(d/2 − a − c/2) Γ(d/2 − b − c/2) Γ(a + b + c/2 − d/2)
        / (Γ(a) Γ(b) Γ(d − a − b − c)) · (q²)^(d/2 − a − b − c/2).
"""

from collections.abc import Iterable
from fractions import Fraction

from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import IMAGINARY, PI, ROOT, Integral, SumTerm
from magnus_cli.two_bodies.values.combinations import Combination
from magnus_cli.two_bodies.values.gammas import HALF, Gammas, Linear, without_poles
from magnus_cli.two_bodies.values.parts import Part, Piece, by_powers_of_qq

_UNIT = Combination.of({})


def one_loop_gammas(a: int, b: int, c: int) -> tuple[Gammas, Linear]:
    """Return the Γ's of the one-loop integral with these powers, and its power of q²."""
    d = Linear(3, -2)
    half_d = Linear(3 * HALF, -1)
    half_c = c * HALF
    power_of_qq = half_d - a - b - half_c
    above = [half_d - a - half_c, half_d - b - half_c, -power_of_qq]
    below = [Linear(half_c + HALF), Linear(a), Linear(b), d - a - b - c]
    gammas = [(argument, 1) for argument in above] + [(argument, -1) for argument in below]
    return gammas, power_of_qq


def _one_loop_integral(integral: Integral) -> tuple[Combination, Fraction]:
    """Return an integral at q² = 1, and its power of q² at ε = 0.

    What is left out is a factor 1 + O(ε), which is the same for all integrals of a part.
    """
    a, b, c = integral.powers
    side = integral.sides[2] if c > 0 else 1
    gammas, power_of_qq = one_loop_gammas(a, b, c)
    ratio, roots_of_pi = without_poles(gammas)
    measure = Combination.of({PI: -1}, Fraction(1, 8))  # (4π)^(−d/2) √π
    energy = Combination.of({IMAGINARY: c, ROOT: -c}, (-side) ** abs(c))
    value = measure * energy * Combination.of({PI: roots_of_pi // 2}, ratio)
    return value, Fraction(power_of_qq.constant)


def pieces_to_one_loop(
    terms: Iterable[SumTerm[Ratio]], kinematics: Kinematics
) -> dict[Part, list[Piece]]:
    """Add up terms with one loop or none. Each part has one piece, which is exact in ε."""
    sums: dict[Part, Combination] = {}
    for integral, couplings, coefficient, along in terms:
        loops = 1 if integral.powers else 0
        value, power_of_qq = _one_loop_integral(integral) if loops else (_UNIT, Fraction(0))
        for power, factor in by_powers_of_qq(coefficient, kinematics):
            part = Part(couplings, along, loops, power_of_qq + power)
            sums[part] = sums.get(part, Combination()) + factor * value
    return {part: [Piece(total, (_UNIT,))] for part, total in sums.items()}
