"""Coefficients as residues modulo a prime, with random values for D and the scalar products.

A polynomial that is not 0 here is not 0. One that is 0 here is 0 everywhere, but for a chance of
its degree over the prime, which is below 10⁻²⁵. No dimension is singled out, since the scalar
products are those of no actual vectors. No coefficient of any result is computed here.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from random import Random

from magnus_cli.integrands.rules.tensors import Algebra, Tensor

PRIME = 1_000_000_000_000_000_000_000_000_012_367


@lru_cache(maxsize=1 << 12)
def _random_residue(name: str) -> int:
    return Random(name).randrange(PRIME)


class RandomPoint(Algebra):
    """The same point in every run, with v² = −1, and with some pairs of vectors orthogonal."""

    def __init__(self, orthogonal: Iterable[tuple[str, str]] = ()) -> None:
        super().__init__()
        self.dimension = _random_residue("D")
        self._fixed = {("v", "v"): -1} | {(min(pair), max(pair)): 0 for pair in orthogonal}

    def number(self, value: Fraction) -> int:
        if value.denominator == 1:
            return value.numerator
        return value.numerator * pow(value.denominator, -1, PRIME)

    def scalar_product(self, first: str, second: str) -> int:
        pair = min(first, second), max(first, second)
        return self._fixed[pair] if pair in self._fixed else _random_residue(".".join(pair))

    def reciprocal(self, constant: int) -> int | None:
        return pow(constant, -1, PRIME) if constant % PRIME else None

    def total(self, terms: list[int]) -> int:
        return sum(terms) % PRIME

    def size(self, tensor: Tensor) -> int:
        return len(tensor)


def as_small_fraction(residue: int) -> Fraction | None:
    """Return the fraction of at most six digits that a residue stands for, if there is one.

    >>> as_small_fraction(-3 * pow(8, -1, PRIME))
    Fraction(-3, 8)
    """
    # If residue = a/b, then residue/PRIME is very close to a fraction with the denominator b.
    denominator = Fraction(residue % PRIME, PRIME).limit_denominator(10**6).denominator
    numerator = (residue * denominator + PRIME // 2) % PRIME - PRIME // 2
    return Fraction(numerator, denominator) if abs(numerator) < 10**6 else None
