"""The integral over q, which takes a part of the sum to the impact parameter b.

With n = D − 2, the integral with two δ functions and exp(−i q·b) takes (q²)^α to

    4^α Γ(α + n/2) / (p π^(n/2) Γ(−α)) · |b|^(−2α − n),

and a factor q to i ∂/∂b. Only its leading term in ε is needed.
"""

from fractions import Fraction
from typing import NamedTuple

from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import ALONG_B, IMAGINARY, LOG_B, PI, ROOT, B
from magnus_cli.two_bodies.values.combinations import Combination
from magnus_cli.two_bodies.values.gammas import Linear, without_poles
from magnus_cli.two_bodies.values.parts import Part, Piece
from magnus_cli.two_bodies.values.series import leading_term


class Transform(NamedTuple):
    """What the integral over q makes of the power of q² and the direction of a part."""

    # The order in ε that the part must start with, if its value is to be finite and not 0.
    needed_order: int
    factor: Combination
    along: str | None
    # The factor for a part that starts one order lower. It is None if such a part diverges.
    factor_of_pole: Combination | None


def transform_of(part: Part, kinematics: Kinematics) -> Transform | None:
    """Return the transform of a part, or None for a polynomial in q, which is a δ function of b."""
    alpha = Linear(part.power_of_qq, -part.loops)
    alpha_and_half_n = Linear(alpha.constant + 1, alpha.slope - 1)
    power_of_b = Linear(-2 * alpha_and_half_n.constant, -2 * alpha_and_half_n.slope)
    ratio, roots_of_pi = without_poles([(alpha_and_half_n, 1), (-alpha, -1)])
    ratio *= Fraction(2) ** int(2 * alpha.constant)
    exact = Combination.of({ROOT: -1, PI: roots_of_pi // 2 - 1, B: int(power_of_b.constant)}, ratio)
    along = part.along
    if along == kinematics.transfer:
        exact *= Combination.of({IMAGINARY: 1, B: -1}, power_of_b.as_ratio())
        along = ALONG_B
    leading = leading_term([Piece(exact, (Combination.of({}),))], highest=2)
    if leading is None:
        return None
    order, factor = leading
    factor_of_pole = None
    if along is None and power_of_b.constant == 0:
        # The pole of χ does not depend on b. It is dropped with all constants, and leaves log |b|.
        factor_of_pole = factor * Combination.of({LOG_B: 1}, power_of_b.slope)
    return Transform(-order, factor, along, factor_of_pole)
