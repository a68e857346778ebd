"""Products of Γ functions whose arguments are integers or half-integers at ε = 0."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import factorial, floor

from flint import fmpq

from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.two_bodies.results import LOG_2, PI
from magnus_cli.two_bodies.values.combinations import ONE, Combination, epsilon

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


def logarithm_series(gammas: Iterable[tuple[Linear, int]], depth: int) -> list[Combination]:
    """Return the orders 0 … `depth` in the log of some Γ's, over their values at ε = 0.

    Their arguments are then 1 or ½. Euler's constant is left out.

        log Γ(1 + x) = Σ ζ(k) (−x)^k/k,      log Γ(½ + x)/√π = −2x log 2 + Σ (2^k − 1) ζ(k) (−x)^k/k
    """
    series = [Combination() for _ in range(depth + 1)]
    for argument, power in gammas:
        is_half = argument.constant == HALF
        if is_half:
            series[1] += Combination.of({LOG_2: 1}, -2 * argument.slope * power)
        for k in range(2, depth + 1):
            times = power * (-argument.slope) ** k * (2**k - 1 if is_half else 1)
            series[k] += _zeta(k) * Fraction(times, k)
    return series


def _zeta(k: int) -> Combination:
    """Return ζ(k). For an even k it is a power of π, which may cancel against others."""
    if k % 2:
        return Combination.of({f"<zeta {k}>": 1})
    return Combination.of({PI: k}, abs(fmpq.bernoulli(k)) * 2 ** (k - 1) / factorial(k))


def exponential_series(logarithm: Sequence[Combination]) -> list[Combination]:
    """Return the orders of exp(L), given those of an L that starts at the order 1."""
    series = [Combination.of({})]
    for order in range(1, len(logarithm)):
        terms = (logarithm[k] * series[order - k] * Fraction(k, order) for k in range(1, order + 1))
        series.append(sum(terms, Combination()))
    return series
