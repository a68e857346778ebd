"""Decorations: the ways to put edges of the two kinds on an oriented topology.

In colour, each edge of the topology becomes a bundle of red and blue edges. In BW it becomes a
bundle of retarded edges, and cuts are added. In a primary graph every bundle is one edge.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from math import comb, factorial, prod

import numpy as np

from magnus_cli.graphs.graph import Edge, Edges, Section, degrees
from magnus_cli.graphs.nauty import Permutation
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.request import Selection
from magnus_cli.graphs.topology import Topology


@dataclass(frozen=True, eq=False)
class Decorations:
    """Decoration d has first[d, i] edges on first_pairs[i], and likewise for the second kind."""

    first_pairs: Edges
    second_pairs: Edges
    first: Array
    second: Array

    def __len__(self) -> int:
        return len(self.first)

    def image(self, permutation: Permutation) -> Array:
        """How a symmetry of the oriented topology permutes the decorations."""
        first = self.first.take(_pair_images(self.first_pairs, permutation), axis=1)
        second = self.second.take(_pair_images(self.second_pairs, permutation), axis=1)
        image = np.empty(len(self), np.int64)
        # The same decorations come out in another order, so sorting both lists pairs them up.
        image[_sorting(first, second)] = self._own_sorting
        return image

    @cached_property
    def _own_sorting(self) -> Array:
        return _sorting(self.first, self.second)

    def bundle_factors(self) -> tuple[list[int], Array]:
        """The products of m! over bundles of m identical edges, and each decoration's index."""
        if max(self.first.max(initial=0), self.second.max(initial=0)) <= 1:
            return [1], np.zeros(len(self), np.int64)
        rank: dict[int, int] = {}
        index = [
            rank.setdefault(prod(factorial(m) for m in row if m > 1), len(rank))
            for row in np.hstack((self.first, self.second)).tolist()
        ]
        return list(rank), np.array(index)


@lru_cache(maxsize=64)
def _pair_images(pairs: Edges, permutation: Permutation) -> Array:
    position = {pair: i for i, (u, v) in enumerate(pairs) for pair in ((u, v), (v, u))}
    return np.array([position[permutation[u], permutation[v]] for u, v in pairs], np.intp)


def _sorting(first: Array, second: Array) -> Array:
    return np.lexsort(np.hstack((first, second)).T)


@lru_cache(maxsize=2)
def decorations(selection: Selection, topology: Topology, edges: int, seconds: int) -> Decorations:
    """Those with `edges` edges in all, of which `seconds` are blue or cut."""
    pairs, color = topology.edges, selection.basis == "color"
    if edges == len(pairs):  # Then they are the same on every topology.
        first, second = _colourings(edges, seconds)
        if color:
            return Decorations(pairs, pairs, first, second)
        return Decorations(pairs, (), first, second[:, :0])
    valence = edges if selection.max_valence is None else min(edges, selection.max_valence)
    room = valence - np.array([degrees(*topology)], np.int16)

    extra = edges - len(pairs) - (0 if color else seconds)
    _, added, room = _spread(extra, pairs, np.full((1, len(pairs)), extra), room)
    bundles = added + 1
    if color:  # Painting an edge blue takes no room at its ends.
        parent, blue, _ = _spread(seconds, pairs, bundles, np.full_like(room, edges))
        return Decorations(pairs, pairs, bundles[parent] - blue, blue)

    free = _cut_pairs(topology, selection.descendants) if seconds else ()
    most = np.full((len(bundles), len(free)), seconds if selection.descendants else 1)
    parent, cuts, _ = _spread(seconds, free, most, room)
    return Decorations(pairs, free, bundles[parent], cuts)


@lru_cache(maxsize=32)
def _colourings(edges: int, blues: int) -> tuple[Array, Array]:
    single = np.ones((1, edges), np.uint8)
    _, blue, _ = _spread(blues, ((0, 1),) * edges, single, np.full((1, 2), edges))
    return 1 - blue, blue


def _cut_pairs(topology: Topology, descendants: bool) -> Edges:
    taken: set[Edge] = set() if descendants else set(topology.edges)
    return tuple(pair for pair in combinations(range(topology.vertices), 2) if pair not in taken)


def _spread(total: int, pairs: Edges, most: Array, room: Array) -> tuple[Array, Array, Array]:
    """Every way to put `total` edges on `pairs`, for each row of `most` and `room`.

    Pair i takes at most most[row, i] edges, and vertex v at most room[row, v]. Returns, for each
    way, the row that it came from, the number of edges on each pair, and the room that is left.
    """
    parent = np.arange(len(most))
    counts = np.zeros(most.shape, np.uint8)
    if not total:
        return parent, counts, room
    tails, heads = np.array(pairs, np.int64).reshape(-1, 2).T
    last = np.zeros(len(most), np.int64)
    most = most.astype(np.int16)
    for remaining in range(total, 0, -1):
        spare = most[parent] - counts
        spare_from_here = spare[:, ::-1].cumsum(axis=1, dtype=np.int16)[:, ::-1]
        allowed = (np.arange(len(pairs)) >= last[:, None]) & (spare > 0)
        allowed &= (spare_from_here >= remaining) & (room[:, tails] > 0) & (room[:, heads] > 0)
        way, last = np.nonzero(allowed)
        parent, counts, room, each = parent[way], counts[way], room[way], np.arange(len(way))
        counts[each, last] += 1
        room[each, tails[last]] -= 1
        room[each, heads[last]] -= 1
    return parent, counts, room


@lru_cache(maxsize=256)
def most_decorations(selection: Selection, section: Section, size: int, seconds: int) -> int:
    """An upper bound on their number, for any topology with `size` edges."""
    color, pairs = selection.basis == "color", comb(section.vertices, 2)

    def ways(total: int, places: int, uses_room: bool) -> int:
        count = comb(places + total - 1, total) if total else 1
        if uses_room and selection.max_valence is not None:
            ends = max(section.vertices * selection.max_valence - 2 * size, 0)
            count = min(count, comb(ends, 2 * total) * prod(range(1, 2 * total, 2)))
        return count

    bundles = ways(section.edges - size - (0 if color else seconds), size, True)
    if color:
        fewer = min(seconds, section.edges - seconds)
        return bundles * min(comb(section.edges, fewer), ways(fewer, size, False))
    places = pairs if selection.descendants else pairs - size - seconds + 1
    return bundles * ways(seconds, places, True)
