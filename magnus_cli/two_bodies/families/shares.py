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
    Ring,
    rational,
    sum_of,
    variable,
)
from magnus_cli.integrands.algebra.grouping import ExponentList, grouped_terms
from magnus_cli.integrands.algebra.products import ScalarProducts
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.two_bodies.families.cover import Family
from magnus_cli.two_bodies.families.denominators import (
    DiagramDenominators,
    EnergyPowers,
    LineDirections,
)
from magnus_cli.two_bodies.families.equal import Move, PerDenominator, names_in
from magnus_cli.two_bodies.families.products import (
    denominator_names,
    direction_names,
    products_in,
    with_polarisation,
)
from magnus_cli.two_bodies.families.sectors import SourcePermutation, Vector
from magnus_cli.two_bodies.families.zeros import vanishes
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import positive_mask

# It returns a diagram's numerator, for these values of the scalar products.
Numerator = Callable[[Diagram, ScalarProducts], Polynomial]
# The directions and the coefficient of each routing.
WeightedRoutings = Sequence[tuple[LineDirections, Fraction]]
# For each list of sides, the numerator and the denominator of its weight.
SideWeights = tuple[tuple[PerDenominator, int, int], ...]


class Share(NamedTuple):
    """A diagram's part in the integrals with some powers: a polynomial over q², times a weight.

    The polynomial has integer coefficients, in the invariants and `CONSTANTS`. `along` is empty
    for χ.
    """

    family: int
    powers: PerDenominator
    along: str
    polynomial: dict[ExponentList, int]
    weights: SideWeights


class ShareOptions(NamedTuple):
    """The kinematics, whether numerators have a polarisation, and whether zeros are kept."""

    kinematics: Kinematics
    is_impulse: bool
    keep_zero: bool


def shares_of(
    diagram: Diagram,
    routings: WeightedRoutings,
    numerator: Numerator,
    families: tuple[Family, ...],
    options: ShareOptions,
) -> Iterator[Share]:
    """Yield the shares of a diagram with momenta. `families` are those of its sector."""
    denominators = DiagramDenominators(diagram)
    for family, permutation, fractions in _placements(denominators, families):
        placed = _PlacedDiagram(denominators, families, family, permutation, options)
        yield from placed.shares(diagram, fractions, routings, numerator)


def _placements(
    denominators: DiagramDenominators, families: Sequence[Family]
) -> Iterator[tuple[int, SourcePermutation, dict[EnergyPowers, Fraction]]]:
    """Share out a diagram's partial fractions among few pairs of a family and a permutation.

    Each pair costs one numerator, so the next is always the one that takes the most fractions.
    """
    masks = [family.mask for family in families]
    candidates = [
        (family, permutation)
        for family, mask in enumerate(masks)
        for permutation in denominators.sector.permutations
        if not permutation.image_mask(denominators.bulk) & ~mask
    ]
    waiting = dict(denominators.fractions)

    def fitting(candidate: tuple[int, SourcePermutation]) -> list[EnergyPowers]:
        family, permutation = candidate
        return [
            powers
            for powers in waiting
            if not permutation.image_mask(number for number, _ in powers) & ~masks[family]
        ]

    while waiting:
        best = max(candidates, key=lambda candidate: len(fitting(candidate)))
        assert fitting(best)
        yield *best, {powers: waiting.pop(powers) for powers in fitting(best)}


class _PlacedDiagram:
    """A diagram whose sources have been permuted, so that its denominators are in a family."""

    def __init__(
        self,
        denominators: DiagramDenominators,
        families: tuple[Family, ...],
        family: int,
        permutation: SourcePermutation,
        options: ShareOptions,
    ) -> None:
        self._denominators = denominators
        self._permutation = permutation
        self._options = options
        self._family_number = family
        self._family = families[family]
        self._names = names_in(families)
        positions = {number: position for position, number in enumerate(self._family.numbers)}
        # The position in the family of each denominator whose image is there.
        self._position = {
            number: positions[image]
            for number, image in enumerate(permutation.images)
            if image in positions
        }

    def shares(
        self,
        diagram: Diagram,
        fractions: dict[EnergyPowers, Fraction],
        routings: WeightedRoutings,
        numerator: Numerator,
    ) -> Iterator[Share]:
        """Yield a share for each product of denominators in the numerator times the fractions."""
        family = self._family
        kinematics, is_impulse, keep_zero = self._options
        highest = self._highest_powers(fractions)
        if not keep_zero and vanishes(family, positive_mask(highest)):
            return
        products = self._scalar_products(positive_mask(highest))
        above = numerator(diagram, products)
        above *= self._over_one_denominator(above.context(), fractions, highest)
        outer = [*denominator_names(family), *direction_names(kinematics)]
        below, groups = grouped_terms(above, outer, (*kinematics.invariants, *CONSTANTS))
        weights_for = cache(self._side_weights(routings, below))
        directions = kinematics.vectors
        for exponents, polynomial in groups.items():
            powers = tuple(map(sub, highest, exponents))
            positive = positive_mask(powers)
            if keep_zero or not vanishes(family, positive):
                powers, move = self._names.standard_powers(self._family_number, powers)
                weights = weights_for(positive, move, move.sign(powers))
                if weights:
                    along = directions[exponents[len(highest) :].index(1)] if is_impulse else ""
                    yield Share(move.family, powers, along, polynomial, weights)

    def _scalar_products(self, positive: int) -> ScalarProducts:
        """Return the diagram's scalar products, given the mask of all its denominators."""
        kinematics, is_impulse, keep_zero = self._options
        # A line stands once. If nothing is left without it, its denominator may as well be 0 above.
        lines = [] if keep_zero else [self._position[n] for n in self._denominators.bulk]
        dropped = [line for line in lines if vanishes(self._family, positive & ~(1 << line))]
        products = products_in(self._family, kinematics, self._momenta(), dropped)
        return with_polarisation(products, kinematics) if is_impulse else products

    def _momenta(self) -> dict[str, Vector]:
        """Return each of the diagram's own momenta, k1, k2, … and q, in those of the family."""
        sector = self._family.sector
        transfer = self._options.kinematics.transfer
        momenta = {transfer: (0,) * sector.loops + (1,)}
        for source, image in zip(
            self._denominators.sources, self._permutation.sources, strict=True
        ):
            if transfer not in source.momentum.names:
                momenta[str(source.momentum)] = sector.sources[image]
        return momenta

    def _highest_powers(self, fractions: dict[EnergyPowers, Fraction]) -> PerDenominator:
        """Return the common denominator of the lines of the bulk and some partial fractions."""
        highest = [0] * len(self._family.numbers)
        for number in self._denominators.bulk:
            highest[self._position[number]] = 1
        for powers in fractions:
            for number, power in powers:
                position = self._position[number]
                highest[position] = max(highest[position], power)
        return tuple(highest)

    def _over_one_denominator(
        self, ring: Ring, fractions: dict[EnergyPowers, Fraction], highest: PerDenominator
    ) -> Polynomial:
        """Return the sum of some partial fractions, times their common denominator and q²."""
        signs = self._permutation.signs
        variables = [variable(ring, name) for name in denominator_names(self._family)]
        lines = [(number, 1) for number in self._denominators.bulk]
        terms = []
        for powers, factor in fractions.items():
            left = list(highest)
            for number, power in (*powers, *lines):
                left[self._position[number]] -= power
            factor *= self._denominators.sign * prod(signs[n] ** power for n, power in powers)
            terms.append(prod(map(pow, variables, left), start=ring.constant(rational(factor))))
        qq = variable(ring, self._options.kinematics.transfer_squared)
        return sum_of(terms, ring) * qq ** (1 - self._denominators.lines_of_q)

    def _side_weights(
        self, routings: WeightedRoutings, below: int
    ) -> Callable[[int, Move, int], SideWeights]:
        """Return a function that adds up the routings for one integral, each divided by `below`.

        It takes the mask of the integral's positive powers, since only those have sides, and the
        move to the integral's standard name with the sign that this gives.
        """
        common = lcm(*(coefficient.denominator for _, coefficient in routings))
        weighted_sides = []
        for directions, coefficient in routings:
            sides = [0] * len(self._family.numbers)
            for number, side in self._denominators.sides(directions).items():
                if number in self._position:
                    sides[self._position[number]] = side * self._permutation.signs[number]
            weighted_sides.append((sides, int(coefficient * common)))

        @cache
        def merged(positive: int) -> list[tuple[PerDenominator, int]]:
            total: dict[PerDenominator, int] = {}
            for sides, weight in weighted_sides:
                left = tuple([side if positive >> n & 1 else 0 for n, side in enumerate(sides)])
                total[left] = total.get(left, 0) + weight
            return [pair for pair in total.items() if pair[1]]

        def weights_for(positive: int, move: Move, sign: int) -> SideWeights:
            return tuple(
                [
                    (move.of_sides(sides), sign * weight, common * below)
                    for sides, weight in merged(positive)
                ]
            )

        return weights_for
