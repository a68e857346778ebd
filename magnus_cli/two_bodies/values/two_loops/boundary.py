"""The values of the f's near γ = 1, with the sides of their poles.

There f is a constant, which is the *potential region*, plus ((γ − 1)/2)^(−ε) times a constant,
which is the *radiation region*. Each row below starts one solution of the differential equation.
All have the further factor (4π)^(−d).

They follow from the one-loop formula, taken twice. With two poles, the three lines of the sunrise
are alike, and the sum over their orders turns the poles into δ functions. In the radiation region,
k1 + k2 is of the order p. f7 follows from C f = 0 in the potential region.
"""

from collections.abc import Callable
from typing import NamedTuple

from magnus_cli.two_bodies.results import POTENTIAL, RADIATION
from magnus_cli.two_bodies.values.gammas import HALF, Gammas, Linear
from magnus_cli.two_bodies.values.two_loops.family import Sides


class BoundaryRow(NamedTuple):
    """Some f's are these multiples of: sides · i^n · ε^m · 4^(kε) · a product of Γ's."""

    region: str
    components: dict[int, int]
    of_sides: Callable[[Sides], int]
    gammas: Gammas
    power_of_i: int = 0
    power_of_epsilon: int = 0
    power_of_four: int = 0


def _half(slope: int, power: int = 1) -> tuple[Linear, int]:
    """Return Γ(½ + slope · ε)^power. With the slope 0 it is √π."""
    return Linear(HALF, slope), power


def _one(slope: int, power: int = 1) -> tuple[Linear, int]:
    """Return Γ(1 + slope · ε)^power."""
    return Linear(1, slope), power


_ONE_POLE = [_half(0), _half(-1, 2), _one(-1), _half(-2), _half(2), _one(-2, -1), _half(-3, -1)]

BOUNDARY = (
    # The sunrise.
    BoundaryRow(POTENTIAL, {3: 1, 7: -2}, lambda s: 1, [_half(-1, 3), _one(2), _half(-3, -1)]),
    # Two bubbles.
    BoundaryRow(
        POTENTIAL,
        {5: 1, 7: -4},
        lambda s: 1,
        [_half(-1, 4), _half(1, 2), _one(-2, -2)],
        power_of_epsilon=2,
    ),
    # The sunrise with two poles, and with one.
    BoundaryRow(
        POTENTIAL,
        {4: 1},
        lambda s: 1 - 3 * s.s6 * s.s7,
        [_half(0, 2), _one(-1, 3), _one(2), _one(-3, -1)],
    ),
    BoundaryRow(POTENTIAL, {10: 1}, lambda s: s.s6, _ONE_POLE, power_of_i=1, power_of_epsilon=1),
    BoundaryRow(POTENTIAL, {11: 1}, lambda s: s.s7, _ONE_POLE, power_of_i=1, power_of_epsilon=1),
    # The even row does not depend on the side of the line that radiates. The odd one does.
    BoundaryRow(
        RADIATION,
        {0: -1, 2: -1},
        lambda s: 1,
        [_half(0), _half(1), _one(-2, 2), _one(2), _one(1, -1), _one(-4, -1)],
        power_of_four=-1,
    ),
    BoundaryRow(
        RADIATION,
        {8: 1, 9: 1},
        lambda s: s.s5,
        [_half(0), _half(-2, 2), _half(2), _one(-4, -1)],
        power_of_i=1,
        power_of_epsilon=1,
        power_of_four=-1,
    ),
)
