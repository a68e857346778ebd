"""What one diagram gives to each integral.

The families and the partial fractions are chosen on the denominators alone. The numerator is then
made in a family's denominators, once for all routings, which differ only in their sides.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import lcm, prod
from operator import sub
from typing import NamedTuple

from magnus_cli.integrands.algebra.dimension import (
    CONSTANTS,
    Polynomial,
    rational,
    sum_of,
    variable,
)
from magnus_cli.integrands.algebra.grouping import ExponentList, grouped_terms
from magnus_cli.integrands.algebra.products import ScalarProducts
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.two_bodies.families.cover import Family
from magnus_cli.two_bodies.families.denominators import Denominators, Directions, Powers
from magnus_cli.two_bodies.families.equal import Move, Row, names_in
from magnus_cli.two_bodies.families.products import (
    ALONG,
    KINEMATICS,
    denominator_names,
    products_in,
)
from magnus_cli.two_bodies.families.sectors import Permutation
from magnus_cli.two_bodies.families.zeros import vanishes

# It returns a diagram's numerator, for these values of the scalar products.
Numerator = Callable[[Diagram, ScalarProducts], Polynomial]
# The coefficient of each routing.
Routings = Sequence[tuple[Directions, Fraction]]

# The variables of a coefficient.
VARIABLES = (*KINEMATICS, *CONSTANTS)


class Share(NamedTuple):
    """A diagram's part in the integrals with some powers: a polynomial over q², times a weight.

    The polynomial has integer coefficients, in `VARIABLES`. Each list of sides has a weight,
    as a numerator and a denominator. `along` is empty for χ.
    """

    family: int
    powers: Row
    along: str
    polynomial: dict[ExponentList, int]
    weights: tuple[tuple[Row, int, int], ...]


class Options(NamedTuple):
    """Whether the numerators have a polarisation e1, and whether vanishing integrals are kept."""

    is_impulse: bool
    keep_zero: bool


def shares_of(
    diagram: Diagram,
    routings: Routings,
    numerator: Numerator,
    families: tuple[Family, ...],
    options: Options,
) -> Iterator[Share]:
    """Yield the shares of a diagram with momenta. `families` are those of its sector."""
    denominators = Denominators(diagram)
    for family, permutation, fractions in _placements(denominators, families):
        placed = _Placed(denominators, families, family, permutation)
        yield from placed.shares(diagram, fractions, routings, numerator, options)


def _placements(
    denominators: Denominators, families: Sequence[Family]
) -> Iterator[tuple[int, Permutation, dict[Powers, Fraction]]]:
    """Yield few pairs of a family and a permutation, each with the partial fractions it takes."""
    masks = [family.mask for family in families]
    candidates = [
        (family, permutation)
        for family, mask in enumerate(masks)
        for permutation in denominators.sector.permutations
        if not permutation.of_mask(denominators.bulk) & ~mask
    ]
    waiting = dict(denominators.fractions)

    def taken(candidate: tuple[int, Permutation]) -> list[Powers]:
        outside, permutation = ~masks[candidate[0]], candidate[1]
        return [its for its in waiting if not permutation.of_mask(n for n, _ in its) & outside]

    while waiting:
        best = max(candidates, key=lambda candidate: len(taken(candidate)))
        assert taken(best)
        yield *best, {powers: waiting.pop(powers) for powers in taken(best)}


class _Placed:
    """A diagram whose sources have been permuted, so that its denominators are in a family."""

    def __init__(
        self,
        denominators: Denominators,
        families: tuple[Family, ...],
        family: int,
        permutation: Permutation,
    ) -> None:
        self._denominators, self._permutation = denominators, permutation
        self._number, self._family, self._names = family, families[family], names_in(families)
        positions = {number: n for n, number in enumerate(self._family.numbers)}
        # The position in the family of each denominator whose image is there.
        self._position = {
            number: positions[image]
            for number, image in enumerate(permutation.images)
            if image in positions
        }

    def shares(
        self,
        diagram: Diagram,
        fractions: dict[Powers, Fraction],
        routings: Routings,
        numerator: Numerator,
        options: Options,
    ) -> Iterator[Share]:
        family, highest = self._family, self._highest_powers(fractions)
        top = _positive(highest)
        if not options.keep_zero and vanishes(family, top):
            return
        # A line stands once. If nothing is left without it, its denominator may as well be 0 above.
        lines = [] if options.keep_zero else [self._position[n] for n in self._denominators.bulk]
        dropped = [line for line in lines if vanishes(family, top & ~(1 << line))]
        products = products_in(family, self._momenta(), options.is_impulse, dropped)
        above = numerator(diagram, products)
        above *= self._over_one_denominator(above, fractions, highest)
        outer = [*denominator_names(family), *(f"along_{v}" for v in ALONG)]
        below, groups = grouped_terms(above, outer, VARIABLES)
        weights = cache(self._weights(routings, below))
        for exponents, polynomial in groups.items():
            powers = tuple(map(sub, highest, exponents))
            positive = _positive(powers)
            if options.keep_zero or not vanishes(family, positive):
                powers, move = self._names.first_name(self._number, powers)
                along = ALONG[exponents[-3:].index(1)] if options.is_impulse else ""
                its_weights = weights(positive, move, move.sign(powers))
                if its_weights:
                    yield Share(move.family, powers, along, polynomial, its_weights)

    def _momenta(self) -> dict[str, Row]:
        """Return each of the diagram's own momenta, k1, k2, … and q1, in those of the family."""
        sector, moved = self._family.sector, self._permutation.sources
        momenta = {"q1": (0,) * sector.loops + (1,)}
        for position, source in enumerate(self._denominators.sources):
            if "q1" not in source.momentum.names:
                momenta[str(source.momentum)] = sector.sources[moved[position]]
        return momenta

    def _highest_powers(self, fractions: dict[Powers, Fraction]) -> Row:
        """Return the common denominator of the lines of the bulk and some partial fractions."""
        highest = [0] * len(self._family.numbers)
        lines = tuple((number, 1) for number in self._denominators.bulk)
        for number, power in (pair for powers in (lines, *fractions) for pair in powers):
            highest[self._position[number]] = max(highest[self._position[number]], power)
        return tuple(highest)

    def _over_one_denominator(
        self, like: Polynomial, fractions: dict[Powers, Fraction], highest: Row
    ) -> Polynomial:
        """Return the sum of some partial fractions, times their common denominator and q²."""
        ring, signs = like.context(), self._permutation.signs
        x = [variable(ring, name) for name in denominator_names(self._family)]
        terms = []
        for powers, factor in fractions.items():
            left = list(highest)
            for number, power in (*powers, *((number, 1) for number in self._denominators.bulk)):
                left[self._position[number]] -= power
            factor *= self._denominators.sign * prod(signs[n] ** power for n, power in powers)
            terms.append(prod(map(pow, x, left), start=ring.constant(rational(factor))))
        return sum_of(terms, ring) * variable(ring, "qq") ** (1 - self._denominators.lines_of_q)

    def _weights(
        self, routings: Routings, below: int
    ) -> Callable[[int, Move, int], tuple[tuple[Row, int, int], ...]]:
        """Return what adds up the routings that have the same sides on some of the denominators."""
        common = lcm(*(coefficient.denominator for _, coefficient in routings))
        rows = []
        for directions, coefficient in routings:
            sides = [0] * len(self._family.numbers)
            for number, side in self._denominators.sides(directions).items():
                if number in self._position:
                    sides[self._position[number]] = side * self._permutation.signs[number]
            rows.append((sides, int(coefficient * common)))

        @cache
        def merged(positive: int) -> list[tuple[Row, int]]:
            total: dict[Row, int] = {}
            for sides, weight in rows:
                left = tuple([side if positive >> n & 1 else 0 for n, side in enumerate(sides)])
                total[left] = total.get(left, 0) + weight
            return [pair for pair in total.items() if pair[1]]

        def weights(positive: int, move: Move, sign: int) -> tuple[tuple[Row, int, int], ...]:
            return tuple(
                [(move.of_sides(s), sign * n, common * below) for s, n in merged(positive)]
            )

        return weights


def _positive(powers: Row) -> int:
    """Return the positions of the positive powers, as a mask."""
    return sum([1 << position for position, power in enumerate(powers) if power > 0])
