"""Weighing all routings of a multigraph, one pattern of kinds at a time (Secs. 2.4, 4).

Plainly: give each line every kind and direction, and keep the acyclic results with ω ≠ 0.
A pattern gives each line its kind. All its directions come at once, from the arrays of tables.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import accumulate
from math import factorial
from threading import RLock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from magnus_cli.integrands.terms.routings import KEPT_BYTES
from magnus_cli.integrands.terms.weights import (
    OFF_SHELL_CODE,
    Kind,
    RoutingShape,
    Weighed,
    Weighing,
)
from magnus_cli.weights.arrays.blocks import as_masks
from magnus_cli.weights.enumeration.orbits import orbit_leaders
from magnus_cli.weights.enumeration.orientations import edge_bits
from magnus_cli.weights.formulas.exact import with_room
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import joined_pairs
from magnus_cli.weights.graphs.spanning import separations
from magnus_cli.weights.graphs.topology import Topology, known_topology

_ROUTINGS_AT_ONCE = 1 << 18

Kinds = tuple[Kind, ...]


class PatternWeighing(Weighing):
    """A weighing whose weights come from the arrays by which the tables are made."""

    @abstractmethod
    def reduced(self, topology: Topology, first: Array, second: Array) -> tuple[Array, ...]:
        """Reduce each pattern to what its weights depend on: some masks of edges, and a sign.

        `first` and `second` count the lines of either kind on each edge. The sign is 0 for a
        pattern whose weights all vanish.
        """

    @abstractmethod
    def values(self, topology: Topology, masks: Sequence[int]) -> tuple[Array, Array]:
        """Return the acyclic orientations of a reduced pattern, and the numerator of each."""

    @abstractmethod
    def denominator(self, vertices: int, firsts: int) -> int:
        """Return the common denominator of the routings with so many lines of the first kind."""

    def relabelled(self, label: Sequence[int]) -> "PatternWeighing":
        """Return the same rule for a diagram whose vertex v has become label[v]."""
        return self

    @property
    def has_cuts(self) -> bool:
        """Whether the second kind of line has no direction, as in BW."""
        return _has_cuts(self.kinds)

    def most_routings(self, shape: RoutingShape) -> int:
        return _most_routings(self.kinds, shape)

    def parts(self, shape: RoutingShape) -> int:
        is_one_pattern = self.has_cuts and not shape.loops
        return 1 if is_one_pattern else self.most_routings(shape) // _ROUTINGS_AT_ONCE + 1

    def weighed(self, shape: RoutingShape, part: int, parts: int) -> Weighed:
        on_topology = _on_topology(shape)
        is_second = _share_of_patterns(self.kinds, shape, part, parts)
        # Off shell, retarded equals advanced, so the two directions of such a line add up.
        is_summed = np.zeros(len(shape.lines), bool)
        if self.has_cuts:
            is_summed[list(shape.off_shell)] = True
        pattern, orientations, numerators = self._oriented(shape, on_topology, is_second, is_summed)
        kinds = np.where(is_summed, np.uint8(OFF_SHELL_CODE // 2), is_second)
        is_directed = np.array([kind.is_directed for kind in self.kinds])[kinds]
        codes = (2 * kinds)[pattern] | on_topology.turned_lines(orientations) & is_directed[pattern]
        return Weighed(
            codes, numerators, partial(self.denominator, shape.vertices), is_second, pattern
        )

    def _oriented(
        self, shape: RoutingShape, on_topology: "_OnTopology", is_second: Array, is_summed: Array
    ) -> tuple[Array, Array, Array]:
        """Return the pattern, the orientation and the numerator of each routing with a weight."""
        topology = on_topology.topology
        on_edge = on_topology.on_edge()
        is_first = 1 - is_second
        *masks, sign = self.reduced(topology, is_first @ on_edge, is_second @ on_edge)
        # An edge has no direction if all of its lines that would have one are off shell.
        has_direction = np.where(is_summed, 0, is_first) @ on_edge > 0
        undirected = as_masks(is_summed @ on_edge > 0) & ~as_masks(has_direction)
        live = np.flatnonzero(sign)
        relabelled = self.relabelled(on_topology.label)
        keys = zip(*(mask[live].tolist() for mask in (*masks, undirected)), strict=True)
        found = [_nonzero_values(relabelled, topology, key) for key in keys]
        pattern = np.repeat(live, [len(orientations) for orientations, _ in found])
        if not len(pattern):
            return pattern, pattern, pattern
        orientations, numerators = map(np.concatenate, zip(*found, strict=True))
        return pattern, orientations, numerators * sign[pattern]


class _OnTopology(NamedTuple):
    """The canonical topology under a diagram, each vertex's label in it, and each line's edge."""

    topology: Topology
    label: list[int]
    edge_of_line: Array
    is_reversed: Array

    def on_edge(self) -> Array:
        """Return a matrix whose entry [n, e] says whether line n lies on edge e."""
        return np.equal.outer(self.edge_of_line, np.arange(len(self.topology.edges))).astype(
            np.uint8
        )

    def turned_lines(self, orientations: Array) -> Array:
        """Return a matrix whose entry [r, n] says whether orientation r turns line n round."""
        turned: Array = _flags(orientations, 32)[:, 31 - self.edge_of_line] ^ self.is_reversed
        return turned


def _on_topology(shape: RoutingShape) -> _OnTopology:
    """Return how the lines of a shape lie on their canonical topology."""
    topology, label = known_topology(shape.vertices, joined_pairs(shape.lines))
    edges = [edge_bits(topology)[label[u], label[v]].bit_length() - 1 for u, v in shape.lines]
    is_reversed = [label[u] > label[v] for u, v in shape.lines]
    return _OnTopology(topology, label, np.array(edges, int), np.array(is_reversed, np.uint8))


def _bytes_held(held: tuple[Array, Array]) -> int:
    """Return about how much memory the values of one pattern take."""
    return 700 + len(held[0]) * (56 if held[1].dtype == object else 16)


@cached(LRUCache(KEPT_BYTES, getsizeof=_bytes_held), lock=RLock())
def _nonzero_values(
    weighing: PatternWeighing, topology: Topology, key: tuple[int, ...]
) -> tuple[Array, Array]:
    """Return the orientations and numerators of one reduced pattern, where they are not 0.

    The last mask of `key` has the edges over whose directions the numerators are added up.
    """
    masks, numerators = weighing.values(topology, key[:-1])
    undirected = key[-1]
    if undirected:
        numerators = with_room(numerators, 1 << undirected.bit_count())
        masks, position = np.unique(masks & ~undirected, return_inverse=True)
        np.add.at(sums := np.zeros(len(masks), numerators.dtype), position, numerators)
        numerators = sums
    kept = numerators != 0
    return masks[kept], numerators[kept]


def _has_cuts(kinds: Kinds) -> bool:
    """Return whether the second of these kinds has no direction."""
    return not kinds[1].is_directed


def _choices(kinds: Kinds, shape: RoutingShape) -> list[tuple[int, Sequence[int]]]:
    """Return where each run of lines ends, and how many of them may be of the second kind."""
    fixed = {*shape.off_shell}
    if _has_cuts(kinds):  # Cutting a bridge splits the graph.
        fixed.update(separations(shape.vertices, shape.lines).by_one_line)
    choices: list[tuple[int, Sequence[int]]] = []
    for stop, length in zip(accumulate(shape.alike), shape.alike, strict=True):
        if stop - length in fixed:
            choices.append((stop, [0]))
        elif _has_cuts(kinds):
            choices.append((stop, range(length + 1)))
        else:  # In the other bases, a bundle of both kinds has no weight.
            choices.append((stop, [0, length]))
    return choices


def _allowed_seconds(kinds: Kinds, shape: RoutingShape) -> range:
    """Return how many lines may be of the second kind.

    By colour parity, L − E_cut is even (Sec. 2.5).
    """
    if not _has_cuts(kinds):
        return range(len(shape.lines) + 1)
    return range(shape.loops if shape.maxcut else shape.loops % 2, shape.loops + 1, 2)


def _most_orientations(kinds: Kinds, shape: RoutingShape, seconds: int) -> int:
    """Return a bound on the orientations of a pattern with so many lines of the second kind."""
    counts = zip(kinds, (len(shape.lines) - seconds, seconds), strict=False)
    directed = sum(count for kind, count in counts if kind.is_directed)
    return min(1 << min(directed, len(joined_pairs(shape.lines))), factorial(shape.vertices))


@lru_cache(maxsize=1 << 10)
def _most_routings(kinds: Kinds, shape: RoutingShape) -> int:
    """Return a bound on the routings: each pattern with the most orientations that it can have."""
    if _has_cuts(kinds) and not shape.loops:
        return 1 << len(shape.lines) - len(shape.off_shell)
    patterns = [1]  # By the number of lines of the second kind.
    for _, choices in _choices(kinds, shape):
        patterns = [
            sum(patterns[n - c] for c in choices if 0 <= n - c < len(patterns))
            for n in range(len(patterns) + choices[-1])
        ]
    allowed = (n for n in _allowed_seconds(kinds, shape) if n < len(patterns))
    return sum(patterns[n] * _most_orientations(kinds, shape, n) for n in allowed)


@lru_cache(maxsize=2)
def _patterns(kinds: Kinds, shape: RoutingShape) -> tuple[Array, Array]:
    """Return every pattern of a shape, and the number of its orbit under the symmetries.

    A pattern is the mask of its lines of the second kind, with line 0 as the highest bit.

    Within a run those lines stand last. Patterns with few come first, each orbit together.
    """
    lines = len(shape.lines)
    patterns = np.zeros(1, np.int64)
    allowed = _allowed_seconds(kinds, shape)
    for stop, choices in _choices(kinds, shape):
        if choices[-1]:
            patterns = (
                (((1 << np.array(choices)) - 1) << lines - stop)[:, None] | patterns
            ).ravel()
            patterns = patterns[np.bitwise_count(patterns) < allowed.stop]
    patterns = np.sort(patterns[np.isin(np.bitwise_count(patterns), allowed)])
    flags = _flags(patterns, lines)
    images = []
    for symmetry in shape.symmetries:
        moved = flags @ (1 << lines - 1 - np.array([line for line, _ in symmetry]))
        images.append(patterns.searchsorted(moved))
    orbit = orbit_leaders(len(patterns), images)
    order = np.lexsort((-orbit, np.bitwise_count(patterns)))
    return patterns[order], orbit[order]


def _flags(masks: Array, count: int) -> Array:
    """Return the lowest `count` bits of each mask as a row, the highest of them first."""
    bits = np.unpackbits(masks.astype(">u4").view(np.uint8).reshape(-1, 4), axis=1)
    return bits[:, 32 - count :]


def _share_of_patterns(kinds: Kinds, shape: RoutingShape, part: int, parts: int) -> Array:
    """Return one part of the patterns. The parts are about equal work, and hold whole orbits."""
    patterns, orbit = _patterns(kinds, shape)
    if parts > 1 and len(patterns):
        sizes = [_most_orientations(kinds, shape, n) for n in range(len(shape.lines) + 1)]
        work = np.array(sizes)[np.bitwise_count(patterns)]
        before = np.cumsum(work) - work
        share = -(-int(work.sum()) // parts)
        starts_orbit = np.diff(orbit, prepend=-1) != 0
        owner = np.maximum.accumulate(np.where(starts_orbit, before, 0)) // share
        patterns = patterns[owner == part]
    return _flags(patterns, len(shape.lines))
