"""Rational functions of D within polynomials. A factor such as 1/(D − 2) is a variable."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from magnus_cli.errors import InputError
from magnus_cli.integrands.algebra.ratio import Ratio

Polynomial = fmpq_mpoly
Ring = fmpq_mpoly_ctx

MAX_DIVISORS = 6
# The variable over1 is 1 over the first divisor, and so on.
_RECIPROCALS = tuple(f"over{n}" for n in range(1, MAX_DIVISORS + 1))
CONSTANTS = ("D", *_RECIPROCALS, "I")


def ring_with(variables: Iterable[str]) -> Ring:
    """Return the ring of polynomials in these variables, in D, its divisors' reciprocals, and i."""
    return fmpq_mpoly_ctx.get((*variables, *CONSTANTS), "lex")


def variable(ring: Ring, name: str) -> Polynomial:
    """Return the variable of this name as a polynomial."""
    return ring.gen(ring.variable_to_index(name))


def rational(number: Fraction) -> fmpq:
    """Return a fraction as python-flint takes it."""
    return fmpq(number.numerator, number.denominator)


def sum_of(polynomials: Iterable[Polynomial], ring: Ring) -> Polynomial:
    """Add polynomials in pairs of like size. One by one, a long sum would be copied each time."""
    partial_sums: list[Polynomial] = []
    for polynomial in polynomials:
        while partial_sums and len(partial_sums[-1]) <= 2 * len(polynomial):
            polynomial = partial_sums.pop() + polynomial
        partial_sums.append(polynomial)
    total = partial_sums.pop() if partial_sums else ring.constant(0)
    for polynomial in reversed(partial_sums):
        total = total + polynomial
    return total


def by_powers(polynomial: Polynomial, of: Polynomial) -> Iterator[tuple[int, Polynomial]]:
    """Yield each power of a variable that a polynomial has, with its coefficient."""
    power = 0
    while polynomial:
        polynomial, coefficient = divmod(polynomial, of)
        if coefficient:
            yield power, coefficient
        power += 1


def with_i_reduced(polynomial: Polynomial) -> Polynomial:
    """Return a polynomial after i² = −1."""
    ring = polynomial.context()
    if polynomial.degrees()[-1] < 2:
        return polynomial
    parts = by_powers(polynomial, variable(ring, "I") ** 2)
    return sum_of((-part if power % 2 else part for power, part in parts), ring)


class Divisors:
    """The irreducible polynomials in D by which a theory divides, in the order they were met.

    Each is given by its integer coefficients, from the constant term up.
    """

    def __init__(self, known: Iterable[tuple[int, ...]] = ()) -> None:
        self.known = list(known)
        self._pairs: dict[tuple[Ring, int], list[tuple[Polynomial, Polynomial]]] = {}
        self._texts: dict[str, str] = {}
        self._denominators: dict[Any, tuple[Polynomial, list[Polynomial]]] = {}

    def texts(self) -> dict[str, str]:
        """Return the text of each divisor, such as (D - 2), by the name of its reciprocal."""
        if len(self._texts) < len(self.known):
            self._texts = {
                str(reciprocal): str(divisor) if len(divisor) == 1 else f"({divisor})"
                for divisor, reciprocal in self.pairs(ring_with([]))
            }
        return self._texts

    def pairs(self, ring: Ring) -> list[tuple[Polynomial, Polynomial]]:
        """Return each divisor with the variable that stands for its reciprocal."""
        key = (ring, len(self.known))
        if key not in self._pairs:
            self._pairs[key] = [
                (_in_dimension(ring, coefficients), variable(ring, name))
                for coefficients, name in zip(self.known, _RECIPROCALS, strict=False)
            ]
        return self._pairs[key]

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        """Return a polynomial in which no term has a divisor times its own reciprocal."""
        if polynomial.degrees()[-len(CONSTANTS)] > 0:
            for divisor, reciprocal in self.pairs(polynomial.context()):
                polynomial %= divisor * reciprocal - 1
        return polynomial

    def vanishes(self, reduced: Polynomial) -> bool:
        """Whether a reduced polynomial is 0. With several divisors, it may not look so."""
        return not reduced or (len(self.known) > 1 and not self.as_ratio(reduced))

    def as_ratio(self, reduced: Polynomial) -> Ratio:
        """Return a reduced polynomial as a ratio, with the divisors below and no
        reciprocal left.
        """
        ring = reduced.context()
        degrees = reduced.degrees()[-len(CONSTANTS) + 1 :][: len(self.known)]
        below, relations = self._common_denominator(ring, tuple(map(int, degrees)))
        above = reduced * below
        for relation in relations:
            above %= relation
        if len(self.known) == 1 and self.known[0][1:] == (1,):
            # What stood with the highest power of 1/(D − n) had no D, so nothing cancels.
            return Ratio.already_reduced(above, below)
        return Ratio(above, below)

    def _common_denominator(
        self, ring: Ring, degrees: tuple[int, ...]
    ) -> tuple[Polynomial, list[Polynomial]]:
        """Return the product of these powers of the divisors, and the relations that
        cancel them.
        """
        if (ring, degrees) not in self._denominators:
            powers = zip(self.pairs(ring), degrees, strict=True)
            present = [(*pair, degree) for pair, degree in powers if degree > 0]
            below = prod((divisor**n for divisor, _, n in present), start=ring.constant(1))
            relations = [divisor * reciprocal - 1 for divisor, reciprocal, _ in present]
            self._denominators[ring, degrees] = below, relations
        return self._denominators[ring, degrees]

    def reciprocal(self, constant: Polynomial) -> Polynomial | None:
        """Return 1 over a function of D, or None if that is 0. Its factors become divisors."""
        ring = constant.context()
        ratio = self.as_ratio(self.reduced(constant))
        if not ratio:
            return None
        result = ratio.below
        parts = dict(by_powers(ratio.above, variable(ring, "D")))
        dense = [parts[n].leading_coefficient() if n in parts else 0 for n in range(max(parts) + 1)]
        number, factors = fmpq_poly(dense).factor()
        for factor, power in factors:
            whole = factor.numer()
            number /= fmpq(factor.denom()) ** power
            result *= variable(ring, self._name_for(tuple(map(int, whole.coeffs())))) ** power
        return result / number

    def _name_for(self, divisor: tuple[int, ...]) -> str:
        """Return the variable that stands for 1 over a divisor, which is added if it is new."""
        if divisor not in self.known:
            if len(self.known) == MAX_DIVISORS:
                raise InputError(
                    f"the theory divides by more than {MAX_DIVISORS} different factors in D, "
                    "the limit"
                )
            self.known.append(divisor)
        return _RECIPROCALS[self.known.index(divisor)]


def _in_dimension(ring: Ring, coefficients: Sequence[int]) -> Polynomial:
    """Return the polynomial in D with these coefficients."""
    dimension = variable(ring, "D")
    return sum((c * dimension**power for power, c in enumerate(coefficients)), ring.constant(0))
