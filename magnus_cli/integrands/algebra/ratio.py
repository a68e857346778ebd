"""Ratios of polynomials in several variables, which python-flint does not have."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Number = int | Fraction | fmpq


class Ratio:
    """A ratio of two polynomials, always in lowest terms, and with a denominator that starts with
    1.

    So equal ratios compare equal. In a sum or a product, the other part may be a polynomial of the
    same ring, or a number.

    >>> x, y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
    >>> Ratio(x**2 - y**2, 2 * x + 2 * y) - x
    Ratio(-1/2*x - 1/2*y, 1)
    """

    __slots__ = ("above", "below")
    above: fmpq_mpoly
    below: fmpq_mpoly

    def __init__(self, above: fmpq_mpoly, below: fmpq_mpoly | None = None) -> None:
        if below is None:
            self.above = above
            self.below = above.context().constant(1)
            return
        if not below:
            raise ZeroDivisionError("a ratio of polynomials has the denominator 0")
        shared = above.gcd(below) * below.leading_coefficient()
        self.above = above / shared
        self.below = below / shared

    @classmethod
    def already_reduced(cls, above: fmpq_mpoly, below: fmpq_mpoly) -> "Ratio":
        """Return the ratio of two polynomials without a common factor. `below` starts with 1."""
        ratio = cls.__new__(cls)
        ratio.above = above
        ratio.below = below
        return ratio

    def _like(self, other: "Ratio | fmpq_mpoly | Number") -> "Ratio":
        """Return a polynomial or a number as a ratio in the ring of this one."""
        if isinstance(other, Ratio):
            return other
        if isinstance(other, fmpq_mpoly):
            return Ratio(other)
        return Ratio(self.above.context().constant(fmpq(other.numerator, other.denominator)))

    def __add__(self, other: "Ratio | fmpq_mpoly | Number") -> "Ratio":
        other = self._like(other)
        shared = self.below.gcd(other.below)
        only_here = self.below / shared
        above = self.above * (other.below / shared) + other.above * only_here
        if not above:
            return Ratio(above)
        # Only a factor that both denominators have can cancel.
        cancelled = above.gcd(shared)
        return Ratio.already_reduced(above / cancelled, only_here * (other.below / cancelled))

    def __mul__(self, other: "Ratio | fmpq_mpoly | Number") -> "Ratio":
        if isinstance(other, int | fmpq) and other:
            return Ratio.already_reduced(self.above * other, self.below)
        other = self._like(other)
        above, other_below = _cancelled(self.above, other.below)
        other_above, below = _cancelled(other.above, self.below)
        return Ratio.already_reduced(above * other_above, below * other_below)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Ratio":
        return Ratio.already_reduced(-self.above, self.below)

    def __sub__(self, other: "Ratio | fmpq_mpoly | Number") -> "Ratio":
        return self + -other

    def __truediv__(self, other: "Ratio | fmpq_mpoly | Number") -> "Ratio":
        return self * self._like(other) ** -1

    def __pow__(self, power: int) -> "Ratio":
        if power >= 0:
            return Ratio.already_reduced(self.above**power, self.below**power)
        if not self.above:
            raise ZeroDivisionError("a negative power of the ratio 0")
        leading = self.above.leading_coefficient()
        return Ratio.already_reduced(self.below / leading, self.above / leading) ** -power

    def __bool__(self) -> bool:
        return bool(self.above)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and (self.above, self.below) == (other.above, other.below)

    def __hash__(self) -> int:
        return hash((*self.above.terms(), *self.below.terms()))

    def __repr__(self) -> str:
        return f"Ratio({self.above}, {self.below})"

    def __reduce__(self) -> tuple[Callable[..., "Ratio"], tuple[Any, ...]]:
        # The polynomials of python-flint do not pickle.
        names = self.above.context().names()
        return _from_terms, (names, list(self.above.terms()), list(self.below.terms()))

    def mapped(self, change: Callable[[fmpq_mpoly], fmpq_mpoly]) -> "Ratio":
        """Return the ratio after the same change, such as a substitution, above and below."""
        return Ratio(change(self.above), change(self.below))

    def derivative(self, variable: str) -> "Ratio":
        """Return the derivative by the variable of this name."""
        above = self.above.derivative(variable) * self.below
        above -= self.above * self.below.derivative(variable)
        return Ratio(above, self.below**2)


def _cancelled(first: fmpq_mpoly, second: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Return two polynomials without their common factor."""
    shared = first.gcd(second)
    return (first, second) if shared.is_one() else (first / shared, second / shared)


def _from_terms(names: tuple[str, ...], above: Iterable[Any], below: Iterable[Any]) -> Ratio:
    """Rebuild a pickled ratio from the names of its variables, and the terms above and below."""
    ring = fmpq_mpoly_ctx.get(names, "lex")
    return Ratio.already_reduced(ring.from_dict(dict(above)), ring.from_dict(dict(below)))
