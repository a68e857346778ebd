"""The routings of a multigraph and their weights, as arrays (Secs. 2.4, 4).

Plainly: give each line every kind and direction, and keep the acyclic results with ω ≠ 0.
Here all directions of one pattern of kinds come at once, from the arrays of its topology.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import comb, factorial, prod
from threading import RLock
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from magnus_cli.coefficients.integers import numerator_bound
from magnus_cli.coefficients.weights import as_masks
from magnus_cli.graphs.arrays import Array
from magnus_cli.graphs.graph import Edges, joined_pairs
from magnus_cli.graphs.orbits import orbit_classes, orbit_leaders
from magnus_cli.graphs.orientations import edge_bits
from magnus_cli.graphs.topology import Topology, known_topology
from magnus_cli.magnusian.bases import BASES, OFF_SHELL_CODE
from magnus_cli.magnusian.filters import separations

# Two bits for each line make a routing one integer.
MAX_LINES = 31
_KEPT_BYTES = 200 << 20


class Shape(NamedTuple):
    """All of a diagram that its routings depend on.

    `alike` are the lengths of the runs of lines that are not told apart. A symmetry gives, for
    each line, the line that it becomes and whether it is turned round.
    """

    basis: str
    vertices: int
    lines: Edges
    alike: tuple[int, ...]
    off_shell: frozenset[int]
    maxcut: bool
    symmetries: tuple[tuple[tuple[int, bool], ...], ...]


class Value(NamedTuple):
    """`copies` routings of the labelled lines are this term. `firsts` are of the first kind."""

    omega: Fraction
    copies: int
    firsts: int


@dataclass(frozen=True, eq=False)
class Routings:
    """Routing r has codes[r, n] on line n, and values[value[r]]. Writers keep things in `memo`."""

    codes: Array
    value: Array
    values: list[Value]
    memo: dict[Hashable, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.value)


def _runs(shape: Shape) -> list[tuple[int, int]]:
    """The first line of each run, and how many of its lines may be of the second kind."""
    fixed = {*shape.off_shell}
    if shape.basis == "bw":  # Cutting a bridge splits the graph.
        fixed.update(separations(shape.vertices, shape.lines).by_one_line)
    starts = accumulate(shape.alike, initial=0)
    return [
        (start, n * (start not in fixed)) for start, n in zip(starts, shape.alike, strict=False)
    ]


def _allowed_seconds(shape: Shape) -> range:
    loops = len(shape.lines) - shape.vertices + 1
    if shape.basis != "bw":
        return range(len(shape.lines) + 1)
    return range(loops if shape.maxcut else loops % 2, loops + 1, 2)


def _most_orientations(shape: Shape, seconds: int) -> int:
    lines = len(shape.lines)
    directed = {"bw": lines - seconds, "color": lines, "feynman": seconds}[shape.basis]
    return min(1 << min(directed, len(joined_pairs(shape.lines))), factorial(shape.vertices))


@lru_cache(maxsize=1 << 10)
def most_routings(shape: Shape) -> int:
    """An upper bound, which is quick to find."""
    patterns = [1]  # By the number of lines of the second kind.
    for _, most in _runs(shape):
        choices = range(most + 1) if shape.basis == "bw" else {0, most}
        patterns = [
            sum(patterns[n - c] for c in choices if 0 <= n - c < len(patterns))
            for n in range(len(patterns) + most)
        ]
    allowed = (n for n in _allowed_seconds(shape) if n < len(patterns))
    return sum(patterns[n] * _most_orientations(shape, n) for n in allowed)


@lru_cache(maxsize=2)
def _patterns(shape: Shape) -> tuple[Array, Array]:
    """For each pattern its lines of the second kind, as a mask with line 0 highest; and its orbit.

    Within a run those lines stand last. Patterns with few come first, each orbit together.
    """
    lines, patterns = len(shape.lines), np.zeros(1, np.int64)
    allowed = _allowed_seconds(shape)
    for (start, most), size in zip(_runs(shape), shape.alike, strict=True):
        counts = np.arange(most + 1) if shape.basis == "bw" else np.unique([0, most])
        patterns = ((((1 << counts) - 1) << lines - start - size)[:, None] | patterns).ravel()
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


def _share(shape: Shape, part: int, parts: int) -> Array:
    """One of several parts of the patterns, of about equal work, and each of whole orbits."""
    patterns, orbit = _patterns(shape)
    if parts > 1 and len(patterns):
        sizes = np.array([_most_orientations(shape, n) for n in range(len(shape.lines) + 1)])
        work = sizes[np.bitwise_count(patterns)]
        before = np.cumsum(work) - work
        starts_orbit = np.diff(orbit, prepend=-1) != 0
        owner = np.maximum.accumulate(before * starts_orbit) // -(-int(work.sum()) // parts)
        patterns = patterns[owner == part]
    return _flags(patterns, len(shape.lines))


def _bytes_held(held: tuple[Array, Array] | Routings) -> int:
    if isinstance(held, Routings):
        return 5000 + 200 * len(held)  # With what writers add.
    return 700 + len(held[0]) * (56 if held[1].dtype == object else 16)


def _kept(function: Any) -> Any:
    return cached(LRUCache(_KEPT_BYTES, getsizeof=_bytes_held), lock=RLock())(function)


@_kept
def _weights(basis: str, topology: Topology, key: tuple[int, int, int]) -> tuple[Array, Array]:
    """The orientations of one pattern whose weight is not 0, on a canonical topology."""
    first, second, undirected = key
    masks, numerators = BASES[basis].weigh(topology, first, second)
    if undirected:  # Off shell, retarded equals advanced, so the two directions add up.
        fits = numerator_bound(topology.vertices) << len(topology.edges) < 1 << 63
        masks, position = np.unique(masks & ~undirected, return_inverse=True)
        sums = np.zeros(len(masks), np.int64 if fits else object)
        np.add.at(sums, position, numerators.astype(sums.dtype))
        numerators = sums
    kept = numerators != 0
    return masks[kept], numerators[kept]


@_kept
def routings(shape: Shape, part: int = 0, parts: int = 1) -> Routings:
    """Those with ω ≠ 0, one from each class that the shape does not tell apart."""
    basis, count = BASES[shape.basis], len(shape.lines)
    topology, label = known_topology(shape.vertices, joined_pairs(shape.lines))
    bits = [edge_bits(topology)[label[u], label[v]] for u, v in shape.lines]
    on_edge = np.equal.outer(bits, 1 << np.arange(len(topology.edges))).astype(np.uint8)

    second = _share(shape, part, parts)
    first = 1 - second
    *masks, sign = basis.reduce(topology, first @ on_edge, second @ on_edge)
    summed = np.isin(np.arange(count), list(shape.off_shell) if shape.basis == "bw" else [])
    masks.append(as_masks(summed @ on_edge > 0) & ~as_masks(first * ~summed @ on_edge > 0))
    live = np.flatnonzero(sign)
    keys = zip(*(mask[live].tolist() for mask in masks), strict=True)
    found = [_weights(shape.basis, topology, key) for key in keys]
    pattern = np.repeat(live, [len(orientations) for orientations, _ in found])
    if not len(pattern):
        return Routings(np.zeros((0, count), np.uint8), pattern, [])
    orientations, numerators = map(np.concatenate, zip(*found, strict=True))

    # From the edges of the canonical topology to the lines of this diagram.
    turned = _flags(orientations, len(topology.edges))[:, [-bit.bit_length() for bit in bits]]
    turned ^= np.array([label[u] > label[v] for u, v in shape.lines], np.uint8)
    is_directed = np.array([kind.is_directed for kind in basis.kinds])
    kinds = np.where(summed, np.uint8(OFF_SHELL_CODE // 2), second)
    codes = (2 * kinds)[pattern] | turned & is_directed[kinds][pattern]
    rows = np.lexsort((_packed(codes), pattern))
    rows, copies = _merged(shape, codes, rows)
    return _valued(
        shape, codes[rows], (numerators * sign[pattern])[rows], copies, second, pattern[rows]
    )


def _packed(codes: Array) -> Array:
    """Each routing as one integer. Off-shell lines are the same in all, and need no code."""
    packed: Array = (codes & 3) @ 4 ** np.arange(codes.shape[1])[::-1]
    return packed


def _merged(shape: Shape, codes: Array, rows: Array) -> tuple[Array, Array]:
    """One of the rows from each orbit of the symmetries, and the size of its orbit."""
    if not shape.symmetries:
        return rows, np.ones(len(rows), np.int64)
    codes = codes[rows]
    is_directed = np.repeat([kind.is_directed for kind in BASES[shape.basis].kinds], 2)[codes]
    order, images = _packed(codes).argsort(), []
    for symmetry in shape.symmetries:
        targets, turns = np.array(symmetry).T
        moved = (codes ^ (is_directed & turns.astype(bool)))[:, targets.argsort()]
        # The same routings come out in another order, so sorting both lists pairs them up.
        images.append(image := np.empty_like(order))
        image[_packed(moved).argsort()] = order
    leaders, sizes = orbit_classes(len(rows), images)
    return rows[leaders], sizes


def _valued(
    shape: Shape, codes: Array, numerators: Array, copies: Array, second: Array, pattern: Array
) -> Routings:
    """Few routings differ in their numbers, so each set of numbers is made once."""
    starts = list(accumulate(shape.alike, initial=0))
    runs = [(start, size) for start, size in zip(starts, shape.alike, strict=False) if size > 1]
    # Any of the lines of a run may be those of the second kind. That is at most 2^31 choices.
    choices = np.ones(len(second), np.int64)
    for start, size in runs:
        binomials = np.array([comb(size, n) for n in range(size + 1)])
        choices *= binomials[second[:, start : start + size].sum(axis=1)]
    firsts = len(shape.lines) - second.sum(axis=1, dtype=np.int64)
    columns = (numerators, copies, choices[pattern], firsts[pattern])

    combined = np.zeros(len(codes), np.int64)
    for column in (numerators, copies, (choices << 5 | firsts)[pattern]):
        if column.min() != column.max():
            values, index = np.unique(column, return_inverse=True)
            combined = combined * len(values) + index
    _, examples, value = np.unique(combined, return_index=True, return_inverse=True)
    denominator = BASES[shape.basis].denominator
    return Routings(
        codes,
        value,
        [
            Value(Fraction(numerator, denominator(shape.vertices, first)), prod(numbers), first)
            for numerator, *numbers, first in zip(
                *(c[examples].tolist() for c in columns), strict=True
            )
        ],
    )
