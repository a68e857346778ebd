"""A sector: its loop momenta, all its denominators, and how permutations move them."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations_with_replacement, permutations, product
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.two_bodies.kinematics import TWO_BODIES

# The coefficient of each loop momentum, and then that of q.
Vector = tuple[int, ...]


class SectorDenominator(NamedTuple):
    """The square of a momentum, or its energy on a worldline. Its first coefficient is positive."""

    worldline: int
    vector: Vector


class SourcePermutation(NamedTuple):
    """Where each source goes, and with it each denominator, whose momentum may be turned round."""

    sources: tuple[int, ...]
    images: tuple[int, ...]
    signs: tuple[int, ...]

    def image_mask(self, numbers: Iterable[int]) -> int:
        """Return the mask of the images of some denominators."""
        return sum(1 << self.images[number] for number in numbers)


class Sector:
    """The sector with so many sources on each worldline, which are numbered from those of body 1.

    The sources are the loop momenta, but for the last on each worldline. That is q, or −q on
    worldline 2, less the others.

    >>> one_loop = sector_of(1, 2)
    >>> [(worldline, str(one_loop.momentum(k))) for worldline, k in one_loop.denominators]
    [(0, 'k1'), (0, 'k1+q1'), (1, 'k1')]
    """

    def __init__(self, first: int, second: int) -> None:
        self.counts = (first, second)
        self.loops = first + second - 2
        # The worldline of each loop momentum's δ function.
        self.loop_worldlines = (1,) * (first - 1) + (2,) * (second - 1)
        self.names = (*(f"k{n + 1}" for n in range(self.loops)), TWO_BODIES.transfer)
        self.sources = [*self._sources(1, 1), *self._sources(2, -1)]
        # For each denominator, a set of sources whose momentum it has.
        carried: dict[SectorDenominator, int] = {}
        for worldline, sources in product((BULK, 1, 2), range(1 << len(self.sources))):
            denominator, sign = self._oriented(worldline, sources)
            if sign > 0:
                carried.setdefault(denominator, sources)
        self.denominators = sorted(carried, key=_simplest_first)
        self._numbers = {denominator: n for n, denominator in enumerate(self.denominators)}
        self.denominator_of = cache(self._denominator_of)
        orders = product(permutations(range(first)), permutations(range(first, first + second)))
        self.permutations = [self._permutation((*a, *b), carried) for a, b in orders]
        # The scalar products that the δ functions leave: k·k and k·q, and then the energies.
        self.pairs = list(combinations_with_replacement(range(self.loops + 1), 2))[:-1]
        self.size = len(self.pairs) + self.loops

    def _sources(self, worldline: int, of_q: int) -> list[Vector]:
        """Return the momentum of each source on a worldline. They add up to `of_q` times q."""
        own = [int(owner == worldline) for owner in self.loop_worldlines]
        units = [
            tuple(int(n == loop) for n in range(self.loops + 1))
            for loop, is_own in enumerate(own)
            if is_own
        ]
        return [*units, (*(-n for n in own), of_q)]

    def _oriented(self, worldline: int, sources: int) -> tuple[SectorDenominator, int]:
        """Return the denominator of a line that carries some sources, and its sign in that line.

        The sign is 0 if the line depends on no loop momentum.
        """
        chosen = [vector for n, vector in enumerate(self.sources) if sources >> n & 1]
        vector = [sum(source[n] for source in chosen) for n in range(self.loops + 1)]
        if worldline != BULK:  # A body's own sources and q carry none of its energy.
            pairs = zip(vector, (*self.loop_worldlines, worldline), strict=True)
            vector = [0 if owner == worldline else times for times, owner in pairs]
        sign = next((times for times in vector[:-1] if times), 0)
        return SectorDenominator(worldline, tuple(sign * times for times in vector)), sign

    def _denominator_of(self, worldline: int, sources: int) -> tuple[int, int] | None:
        """Return the number and the sign of a line's denominator, or None if that is q²."""
        denominator, sign = self._oriented(worldline, sources)
        return (self._numbers[denominator], sign) if sign else None

    def _permutation(
        self, order: tuple[int, ...], carried: dict[SectorDenominator, int]
    ) -> SourcePermutation:
        """Return what an order of the sources does to each denominator."""
        moved = []
        for denominator in self.denominators:
            sources = sum(1 << to for n, to in enumerate(order) if carried[denominator] >> n & 1)
            found = self.denominator_of(denominator.worldline, sources)
            assert found
            moved.append(found)
        return SourcePermutation(
            order, tuple(n for n, _ in moved), tuple(sign for _, sign in moved)
        )

    def momentum(self, vector: Sequence[int]) -> Momentum:
        """Return a vector of coefficients as a momentum with names."""
        return Momentum([pair for pair in zip(self.names, vector, strict=True) if pair[1]])

    def in_products(self, number: int) -> list[int]:
        """Return the coefficient of each scalar product in a denominator, which leaves out q².

        They are those of `pairs`, and then the energy of each loop momentum on the other body.
        """
        worldline, k = self.denominators[number]
        if worldline != BULK:
            return [0] * len(self.pairs) + list(k[:-1])
        return [k[i] * k[j] * (1 if i == j else 2) for i, j in self.pairs] + [0] * self.loops


def _simplest_first(denominator: SectorDenominator) -> tuple[int, int, int, list[int], Vector]:
    """Sort denominators by their worldline, and then by how many momenta they have."""
    worldline, vector = denominator
    loops = sum(map(abs, vector[:-1]))
    return worldline, loops, abs(vector[-1]), [-abs(times) for times in vector], vector


sector_of = cache(Sector)
