"""The integrals that vanish in dimensional regularisation, since they have no scale.

This is Lee's criterion (arXiv:1310.1145), in a form that does not depend on which source is the
last. Take G = U + F, with a parameter x for each denominator of positive power and y for each δ
function. The integral is 0 if G is a combination of the x ∂G/∂x and the z ∂G/∂y, where z is the
parameter of any δ function or energy of y's worldline.
"""

from collections.abc import Iterable
from functools import cache, lru_cache

from flint import fmpq_mpoly_ctx

from magnus_cli.integrands.algebra.dimension import Polynomial, Ring, sum_of
from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.two_bodies.families.cover import Family
from magnus_cli.weights.graphs.graph import members

# Only a special value, such as γ = 1, would change which integrals vanish.
_GENERIC_GAMMA = 37


class _Zeros:
    """The sets of a family's denominators, as masks of their positions, that have no scale."""

    def __init__(self, family: Family) -> None:
        self._size = len(family.numbers)
        loops = family.sector.loop_worldlines
        # The worldline of each parameter: those of the denominators, and then of the δ functions.
        self._worldlines = [*(worldline for worldline, _ in family.denominators), *loops]
        names = [f"x{n}" for n in range(len(self._worldlines))]
        self._ring = fmpq_mpoly_ctx.get((*names, "unused"), "lex")
        self._u, self._g = _symanzik(family, self._ring)
        self._known_zeros = list[int]()
        self._known_others = list[int]()
        self.vanishes = cache(self._vanishes)

    def _vanishes(self, positive: int) -> bool:
        """Whether the integrals vanish whose positive powers are at the positions in a mask."""
        is_zero = self._implied(positive)
        if is_zero is not None:
            return is_zero
        is_zero = self._has_no_scale(positive)
        (self._known_zeros if is_zero else self._known_others).append(positive)
        return is_zero

    def _implied(self, positive: int) -> bool | None:
        """Return what earlier tests say. What has no scale has none with fewer denominators."""
        if any(not positive & ~zero for zero in self._known_zeros):
            return True
        return False if any(not other & ~positive for other in self._known_others) else None

    def _has_no_scale(self, positive: int) -> bool:
        """Apply Lee's criterion to the denominators in a mask."""
        absent: dict[str | int, int] = {n: 0 for n in range(self._size) if not positive >> n & 1}
        if not self._u.subs(absent):  # Some loop momentum is in no square.
            return True
        g = self._g.subs(absent)
        x = self._ring.gens()
        deltas = range(self._size, len(self._worldlines))
        rescalings = [x[n] * g.derivative(n) for n in members(positive)]
        for y in deltas:
            derivative = g.derivative(y)
            worldline = self._worldlines[y]
            present = (*members(positive), *deltas)
            rescalings += [x[z] * derivative for z in present if self._worldlines[z] == worldline]
        return _is_combination(g, rescalings)


def _is_combination(target: Polynomial, others: Iterable[Polynomial]) -> bool:
    """Whether a polynomial is a linear combination of others, by Gaussian elimination."""
    basis: list[tuple[tuple[int, ...], Polynomial]] = []

    def reduced(polynomial: Polynomial) -> Polynomial:
        for monomial, element in basis:
            factor = polynomial[monomial]
            if factor:
                polynomial -= element * factor
        return polynomial

    for polynomial in map(reduced, others):
        if polynomial:
            basis.append((polynomial.monomial(0), polynomial / polynomial.leading_coefficient()))
    return not reduced(target)


def _symanzik(family: Family, ring: Ring) -> tuple[Polynomial, Polynomial]:
    """Return U and U + F, from the sum k·A·k + 2 B·k + C of all parameters times their factors.

    We put q² = 1, and a number for γ.
    """
    loops = family.sector.loops
    x = ring.gens()
    zero = ring.constant(0)
    # The last row and column of the matrix belong to q.
    matrix = [[zero] * (loops + 1) for _ in range(loops + 1)]
    with_velocity = {worldline: [zero] * loops for worldline in (1, 2)}
    for position, (worldline, k) in enumerate(family.denominators):
        for i in range(loops + 1):
            if worldline == BULK:
                matrix[i] = [old + x[position] * k[i] * k[j] for j, old in enumerate(matrix[i])]
            elif k[i]:
                with_velocity[worldline][i] = with_velocity[worldline][i] - x[position] * k[i]
    for i, worldline in enumerate(family.sector.loop_worldlines):
        with_velocity[worldline][i] = x[len(family.numbers) + i]

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Polynomial:
        terms = (
            matrix[rows[0]][column] * minor(rows[1:], _without(columns, column)) * (-1) ** n
            for n, column in enumerate(columns)
        )
        return sum_of(terms, ring) if rows else ring.constant(1)

    inner = tuple(range(loops))
    first = with_velocity[1]
    second = with_velocity[2]
    of_velocities = (
        minor(_without(inner, i), _without(inner, j))
        * (first[i] * first[j] + second[i] * second[j] + 2 * _GENERIC_GAMMA * first[i] * second[j])
        * (-1) ** (i + j)
        for i in inner
        for j in inner
    )
    u = minor(inner, inner)
    return u, u + minor((*inner, loops), (*inner, loops)) + sum_of(of_velocities, ring)


def _without(items: tuple[int, ...], item: int) -> tuple[int, ...]:
    """Return a tuple without one of its items."""
    return tuple(other for other in items if other != item)


_zeros_of = lru_cache(maxsize=64)(_Zeros)


def vanishes(family: Family, positive: int) -> bool:
    """Whether the integrals vanish whose positive powers are at the positions in this mask."""
    return _zeros_of(family).vanishes(positive)
