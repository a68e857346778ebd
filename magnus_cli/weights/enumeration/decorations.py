"""Decorations: the ways to put edges of the two kinds on an oriented topology.

In colour, each edge of the topology becomes a bundle of red and blue edges. In BW it becomes a
bundle of retarded edges, and cuts are added. In a primary graph every bundle is one edge.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from math import factorial, prod

import numpy as np

from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Edge, Edges, degrees
from magnus_cli.weights.graphs.nauty import Permutation
from magnus_cli.weights.graphs.topology import Topology

# One decoration as its edges of the first and the second kind, each with its lower end first.
Example = tuple[Edges, Edges]


@dataclass(frozen=True, eq=False)
class Decorations:
    """A list of decorations.

    The d-th has red_or_retarded[d, i] such edges on the pair red_or_retarded_pairs[i], and likewise
    for blue or cut ones.
    """

    red_or_retarded_pairs: Edges
    blue_or_cut_pairs: Edges
    red_or_retarded: Array
    blue_or_cut: Array

    def __len__(self) -> int:
        return len(self.red_or_retarded)

    def image(self, permutation: Permutation) -> Array:
        """Return where a symmetry of the oriented topology takes each decoration."""
        first = self.red_or_retarded.take(
            _pair_images(self.red_or_retarded_pairs, permutation), axis=1
        )
        second = self.blue_or_cut.take(_pair_images(self.blue_or_cut_pairs, permutation), axis=1)
        image = np.empty(len(self), np.int64)
        # The same decorations come out in another order, so sorting both lists pairs them up.
        image[_sorting(first, second)] = self._own_sorting
        return image

    @cached_property
    def _own_sorting(self) -> Array:
        """The order that sorts the decorations."""
        return _sorting(self.red_or_retarded, self.blue_or_cut)

    def bundle_factors(self) -> tuple[list[int], Array]:
        """Return the products of m! over bundles of m identical edges, and each
        decoration's index.
        """
        if max(self.red_or_retarded.max(initial=0), self.blue_or_cut.max(initial=0)) <= 1:
            return [1], np.zeros(len(self), np.int64)
        rank: dict[int, int] = {}
        index = [
            rank.setdefault(prod(factorial(m) for m in row if m > 1), len(rank))
            for row in np.hstack((self.red_or_retarded, self.blue_or_cut)).tolist()
        ]
        return list(rank), np.array(index)


@lru_cache(maxsize=64)
def _pair_images(pairs: Edges, permutation: Permutation) -> Array:
    """Return the position to which a permutation of the vertices takes each pair."""
    position = {pair: i for i, (u, v) in enumerate(pairs) for pair in ((u, v), (v, u))}
    return np.array([position[permutation[u], permutation[v]] for u, v in pairs], np.intp)


def _sorting(first: Array, second: Array) -> Array:
    """Return the order that sorts some decorations by their numbers of edges."""
    columns = np.hstack((first, second)).T
    return np.lexsort(columns) if len(columns) else np.arange(len(first))


@lru_cache(maxsize=2)
def decorations(
    selection: Selection, topology: Topology, edges: int, blues_or_cuts: int
) -> Decorations:
    """Return the decorations with `edges` edges in all, of which `blues_or_cuts` are
    blue or cut.
    """
    pairs = topology.edges
    color = selection.basis == "color"
    if edges == len(pairs):  # Then they are the same on every topology.
        first, second = _colourings(edges, blues_or_cuts)
        if color:
            return Decorations(pairs, pairs, first, second)
        return Decorations(pairs, (), first, second[:, :0])
    valence = edges if selection.max_valence is None else min(edges, selection.max_valence)
    room = valence - np.array([degrees(*topology)], np.int16)

    extra = edges - len(pairs) - (0 if color else blues_or_cuts)
    _, added, room = _spread(extra, pairs, np.full((1, len(pairs)), extra), room)
    bundles = added + 1
    if color:  # Painting an edge blue takes no room at its ends.
        parent, blue, _ = _spread(blues_or_cuts, pairs, bundles, np.full_like(room, edges))
        return Decorations(pairs, pairs, bundles[parent] - blue, blue)

    free = _cut_pairs(topology, selection.descendants) if blues_or_cuts else ()
    most = np.full((len(bundles), len(free)), blues_or_cuts if selection.descendants else 1)
    parent, cuts, _ = _spread(blues_or_cuts, free, most, room)
    return Decorations(pairs, free, bundles[parent], cuts)


@lru_cache(maxsize=2)
def decorations_like(
    selection: Selection, topology: Topology, examples: tuple[Example, ...]
) -> Decorations:
    """Return the examples and their images under the topology's symmetries, in the order of a
    table.
    """
    pairs = topology.edges
    color = selection.basis == "color"
    has_cuts = any(second for _, second in examples)
    others = pairs if color else _cut_pairs(topology, selection.descendants) if has_cuts else ()
    moves = [
        np.concatenate((_pair_images(pairs, g), len(pairs) + _pair_images(others, g)))
        for g in topology.automorphisms().generators
    ]
    fresh = np.zeros((len(examples), len(pairs) + len(others)), np.uint8)
    for start, places, kind in ((0, pairs, 0), (len(pairs), others, 1)):
        column = {pair: start + n for n, pair in enumerate(places)}
        cells = [(row, column[edge]) for row, e in enumerate(examples) for edge in e[kind]]
        np.add.at(fresh, tuple(np.array(cells, int).reshape(-1, 2).T), 1)

    def as_rows(counts: set[bytes]) -> Array:
        return np.frombuffer(b"".join(counts), np.uint8).reshape(len(counts), fresh.shape[1])

    found = new = set(map(bytes, fresh))
    while new:
        new = {bytes(row) for move in moves for row in as_rows(new).take(move, axis=1)} - found
        found = found | new
    first, second = np.split(as_rows(found), [len(pairs)], axis=1)
    # As from `_spread`: more edges on the earlier pairs come first.
    order = _sorting(second[:, ::-1], (first + second if color else first)[:, ::-1])[::-1]
    return Decorations(pairs, others, first[order], second[order])


@lru_cache(maxsize=32)
def _colourings(edges: int, blues: int) -> tuple[Array, Array]:
    """Return each way to make so many of the edges blue, as flags for red and flags for blue."""
    single = np.ones((1, edges), np.uint8)
    _, blue, _ = _spread(blues, ((0, 1),) * edges, single, np.full((1, 2), edges))
    return 1 - blue, blue


def _cut_pairs(topology: Topology, descendants: bool) -> Edges:
    """Return the pairs of vertices on which a cut may lie."""
    taken: set[Edge] = set() if descendants else set(topology.edges)
    return tuple(pair for pair in combinations(range(topology.vertices), 2) if pair not in taken)


def _spread(total: int, pairs: Edges, most: Array, room: Array) -> tuple[Array, Array, Array]:
    """List every way to put `total` edges on `pairs`, for each row of `most` and `room`.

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
        parent = parent[way]
        counts = counts[way]
        room = room[way]
        each = np.arange(len(way))
        counts[each, last] += 1
        room[each, tails[last]] -= 1
        room[each, heads[last]] -= 1
    return parent, counts, room
