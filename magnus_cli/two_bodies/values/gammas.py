"""Products of Γ functions whose arguments are integers or half-integers at ε = 0."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import floor

from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.two_bodies.values.combinations import ONE, epsilon

HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Linear:
    """The function `constant` + `slope` · ε."""

    constant: Fraction | int
    slope: int = 0

    def __add__(self, number: Fraction | int) -> "Linear":
        return Linear(self.constant + number, self.slope)

    def __sub__(self, number: Fraction | int) -> "Linear":
        return self + -number

    def __neg__(self) -> "Linear":
        return Linear(-self.constant, -self.slope)

    def as_ratio(self) -> Ratio:
        """Return the same function as a polynomial in ε."""
        return epsilon * self.slope + self.constant


# The argument and the power of each Γ in a product.
Gammas = list[tuple[Linear, int]]


def without_poles(gammas: Iterable[tuple[Linear, int]]) -> tuple[Ratio, int]:
    """Bring each argument to 1 or ½ at ε = 0, by Γ(z + 1) = z Γ(z).

    Return the rational function of ε that this takes out, and the power of √π that the Γ's which
    are left have at ε = 0.

    >>> without_poles([(Linear(-1, 1), 1), (Linear(HALF + 1), 1)])  # Γ(ε − 1) Γ(3/2)
    (Ratio(1/2, epsilon^2 - epsilon), 1)
    """
    ratio = ONE
    roots_of_pi = 0
    for argument, power in gammas:
        is_half_integer = argument.constant.denominator == 2
        base = Linear(HALF if is_half_integer else 1, argument.slope)
        steps = floor(argument.constant - base.constant)
        for step in range(min(steps, 0), max(steps, 0)):
            ratio *= (base + step).as_ratio() ** (power if steps > 0 else -power)
        if is_half_integer:
            roots_of_pi += power
    return ratio, roots_of_pi
