"""Weighing all routings of a multigraph, one pattern of kinds at a time (Secs. 2.4, 4).

Plainly: give each line every kind and direction, and keep the acyclic results with ω ≠ 0.
A pattern gives each line its kind. All its directions come at once, from the arrays of tables.
"""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from math import factorial
from threading import RLock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from magnus_cli.coefficients.exact import with_room
from magnus_cli.coefficients.weights import as_masks
from magnus_cli.graphs.arrays import Array
from magnus_cli.graphs.graph import joined_pairs
from magnus_cli.graphs.orbits import orbit_leaders
from magnus_cli.graphs.orientations import edge_bits
from magnus_cli.graphs.spanning import separations
from magnus_cli.graphs.topology import Topology, known_topology
from magnus_cli.terms.routings import KEPT_BYTES
from magnus_cli.terms.weights import OFF_SHELL_CODE, Shape, Weighed, Weighing

_ROUTINGS_AT_ONCE = 1 << 18


class PatternWeighing(Weighing):
    uses_tables = True

    @abstractmethod
    def reduced(self, topology: Topology, first: Array, second: Array) -> tuple[Array, ...]:
        """From each pattern's lines of both kinds on each edge: two masks, and a sign or 0."""

    @abstractmethod
    def values(
        self, topology: Topology, masks: Sequence[int], marks: Hashable
    ) -> tuple[Array, Array]:
        """From those masks: the acyclic orientations of the edges, and their numerators."""

    @abstractmethod
    def denominator(self, vertices: int, firsts: int) -> int: ...

    def relabelled_marks(self, marks: Hashable, label: Sequence[int]) -> Hashable:
        return marks

    @property
    def has_cuts(self) -> bool:
        return not self.kinds[1].is_directed

    def most_routings(self, shape: Shape) -> int:
        return _most_routings(self, shape)

    def parts(self, shape: Shape) -> int:
        is_one_pattern = self.has_cuts and not shape.loops
        return 1 if is_one_pattern else _most_routings(self, shape) // _ROUTINGS_AT_ONCE + 1

    def weighed(self, shape: Shape, part: int, parts: int) -> Weighed:
        on_topology = _on_topology(shape)
        is_second = _share_of_patterns(self, shape, part, parts)
        # Off shell, retarded equals advanced, so the two directions of such a line add up.
        is_summed = np.isin(
            np.arange(len(shape.lines)), [*shape.off_shell] if self.has_cuts else []
        )
        pattern, orientations, numerators = self._oriented(shape, on_topology, is_second, is_summed)
        kinds = np.where(is_summed, np.uint8(OFF_SHELL_CODE // 2), is_second)
        is_directed = np.array([kind.is_directed for kind in self.kinds])[kinds]
        codes = (2 * kinds)[pattern] | on_topology.turned_lines(orientations) & is_directed[pattern]
        return Weighed(
            codes, numerators, partial(self.denominator, shape.vertices), is_second, pattern
        )

    def _oriented(
        self, shape: Shape, on_topology: "_OnTopology", is_second: Array, is_summed: Array
    ) -> tuple[Array, Array, Array]:
        """For each routing with a weight: its pattern, its orientation, and its numerator."""
        topology, on_edge, is_first = on_topology.topology, on_topology.on_edge(), 1 - is_second
        *masks, sign = self.reduced(topology, is_first @ on_edge, is_second @ on_edge)
        # An edge has no direction if all of its lines that would have one are off shell.
        undirected = as_masks(is_summed @ on_edge > 0) & ~as_masks(
            is_first * ~is_summed @ on_edge > 0
        )
        live, marks = np.flatnonzero(sign), self.relabelled_marks(shape.marks, on_topology.label)
        keys = zip(*(mask[live].tolist() for mask in (*masks, undirected)), strict=True)
        found = [_nonzero_values(self, topology, key, marks) for key in keys]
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
        """Whether line n lies on edge e, as [n, e]."""
        return np.equal.outer(self.edge_of_line, np.arange(len(self.topology.edges))).astype(
            np.uint8
        )

    def turned_lines(self, orientations: Array) -> Array:
        turned: Array = _flags(orientations, 32)[:, 31 - self.edge_of_line] ^ self.is_reversed
        return turned


def _on_topology(shape: Shape) -> _OnTopology:
    topology, label = known_topology(shape.vertices, joined_pairs(shape.lines))
    edges = [edge_bits(topology)[label[u], label[v]].bit_length() - 1 for u, v in shape.lines]
    is_reversed = [label[u] > label[v] for u, v in shape.lines]
    return _OnTopology(topology, label, np.array(edges, int), np.array(is_reversed, np.uint8))


def _bytes_held(held: tuple[Array, Array]) -> int:
    return 700 + len(held[0]) * (56 if held[1].dtype == object else 16)


@cached(LRUCache(KEPT_BYTES, getsizeof=_bytes_held), lock=RLock())
def _nonzero_values(
    weighing: PatternWeighing, topology: Topology, key: tuple[int, ...], marks: Hashable
) -> tuple[Array, Array]:
    """Those of one pattern, added up over the directions of the edges in the last mask."""
    masks, numerators = weighing.values(topology, key[:-1], marks)
    if undirected := key[-1]:
        numerators = with_room(numerators, 1 << undirected.bit_count())
        masks, position = np.unique(masks & ~undirected, return_inverse=True)
        np.add.at(sums := np.zeros(len(masks), numerators.dtype), position, numerators)
        numerators = sums
    kept = numerators != 0
    return masks[kept], numerators[kept]


def _choices(weighing: PatternWeighing, shape: Shape) -> list[tuple[int, Sequence[int]]]:
    """Where each run of lines ends, and how many of its lines may be of the second kind."""
    fixed = {*shape.off_shell}
    if weighing.has_cuts:  # Cutting a bridge splits the graph.
        fixed.update(separations(shape.vertices, shape.lines).by_one_line)
    # In the other bases, a bundle of both kinds has no weight.
    return [
        (stop, [0] if stop - n in fixed else range(n + 1) if weighing.has_cuts else [0, n])
        for stop, n in zip(accumulate(shape.alike), shape.alike, strict=True)
    ]


def _allowed_seconds(weighing: PatternWeighing, shape: Shape) -> range:
    """Colour parity: L − E_cut is even (Sec. 2.5)."""
    if not weighing.has_cuts:
        return range(len(shape.lines) + 1)
    return range(shape.loops if shape.maxcut else shape.loops % 2, shape.loops + 1, 2)


def _most_orientations(weighing: PatternWeighing, shape: Shape, seconds: int) -> int:
    first, second = (kind.is_directed for kind in weighing.kinds[:2])
    directed = first * (len(shape.lines) - seconds) + second * seconds
    return min(1 << min(directed, len(joined_pairs(shape.lines))), factorial(shape.vertices))


@lru_cache(maxsize=1 << 10)
def _most_routings(weighing: PatternWeighing, shape: Shape) -> int:
    if weighing.has_cuts and not shape.loops:
        return 1 << len(shape.lines) - len(shape.off_shell)
    patterns = [1]  # By the number of lines of the second kind.
    for _, choices in _choices(weighing, shape):
        patterns = [
            sum(patterns[n - c] for c in choices if 0 <= n - c < len(patterns))
            for n in range(len(patterns) + choices[-1])
        ]
    allowed = (n for n in _allowed_seconds(weighing, shape) if n < len(patterns))
    return sum(patterns[n] * _most_orientations(weighing, shape, n) for n in allowed)


@lru_cache(maxsize=2)
def _patterns(weighing: PatternWeighing, shape: Shape) -> tuple[Array, Array]:
    """For each pattern its lines of the second kind, as a mask with line 0 highest; and its orbit.

    Within a run those lines stand last. Patterns with few come first, each orbit together.
    """
    lines, patterns = len(shape.lines), np.zeros(1, np.int64)
    allowed = _allowed_seconds(weighing, shape)
    for stop, choices in _choices(weighing, shape):
        if choices[-1]:
            patterns = (
                (((1 << np.array(choices)) - 1) << lines - stop)[:, None] | patterns
            ).ravel()
            patterns = patterns[np.bitwise_count(patterns) < allowed.stop]
    patterns = np.sort(patterns[np.isin(np.bitwise_count(patterns), allowed)])
    flags, images = _flags(patterns, lines), []
    for symmetry in shape.symmetries:
        moved = flags @ (1 << lines - 1 - np.array([line for line, _ in symmetry]))
        images.append(patterns.searchsorted(moved))
    orbit = orbit_leaders(len(patterns), images)
    order = np.lexsort((-orbit, np.bitwise_count(patterns)))
    return patterns[order], orbit[order]


def _flags(masks: Array, count: int) -> Array:
    """The lowest bits of each mask, the highest of them first."""
    bits = np.unpackbits(masks.astype(">u4").view(np.uint8).reshape(-1, 4), axis=1)
    return bits[:, 32 - count :]


def _share_of_patterns(weighing: PatternWeighing, shape: Shape, part: int, parts: int) -> Array:
    """One of several parts of the patterns, of about equal work, and each of whole orbits."""
    patterns, orbit = _patterns(weighing, shape._replace(marks=None))
    if parts > 1 and len(patterns):
        sizes = [_most_orientations(weighing, shape, n) for n in range(len(shape.lines) + 1)]
        work = np.array(sizes)[np.bitwise_count(patterns)]
        before = np.cumsum(work) - work
        starts_orbit = np.diff(orbit, prepend=-1) != 0
        owner = np.maximum.accumulate(before * starts_orbit) // -(-int(work.sum()) // parts)
        patterns = patterns[owner == part]
    return _flags(patterns, len(shape.lines))
