"""A rule for turning one edge, ω(u->v) + ω(v->u) = something smaller, on all orientations at once.

Plainly: turn one edge after another until the seed, the orientation with the mask 0, is reached.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import compress, product
from typing import Any, NamedTuple

import numpy as np

from magnus_cli.coefficients.integers import integer_type, signs
from magnus_cli.graphs.graph import Edge, is_connected
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.orientations import (
    acyclic_orientations,
    mapped,
    positions_among,
)
from magnus_cli.graphs.topology import Topology, canonical_topology


class Minors(NamedTuple):
    """One smaller graph for each edge e of a topology, with so many vertices.

    In it, the edge j runs from tails[e, j] to heads[e, j], if it is kept[e, j].
    """

    vertices: int
    tails: Array
    heads: Array
    kept: Array

    @property
    def pairs(self) -> Array:
        low, high = np.minimum(self.tails, self.heads), np.maximum(self.tails, self.heads)
        codes: Array = low * self.vertices + high
        return codes

    def are_parallel(self) -> Array:
        """Whether the edges j and k join the same vertices in the minor e."""
        pairs = self.pairs
        same: Array = pairs[:, :, None] == pairs[:, None, :]
        return same


def deletions(topology: Topology) -> Minors:
    """G − e"""
    count = len(topology.edges)
    tails, heads = np.tile(np.array(topology.edges).T[:, None], (1, count, 1))
    return Minors(topology.vertices, tails, heads, ~np.eye(count, dtype=bool))


def contractions(topology: Topology) -> Minors:
    """G / e, with any parallel edges. Its vertices are numbered as by `merge_labels`."""
    ends = np.array(topology.edges).T
    kept, merged = ends[:, :, None]
    tails, heads = np.where(ends[:, None] == merged, kept, ends[:, None] - (ends[:, None] > merged))
    return Minors(topology.vertices - 1, tails, heads, tails != heads)


def turned_from_seed(
    topology: Topology, both_ways: Callable[[Array, Array], Array], seed: Callable[[], int]
) -> tuple[Array, Array]:
    """The sorted masks and their values. `both_ways` is the rule, for masks and an edge of each."""
    masks, edges = acyclic_orientations(topology), len(topology.edges)
    if not edges:
        return masks, np.ones(1, integer_type(1))
    # Time reversal keeps ω, so half of the masks are enough: those whose last edge is not turned.
    half = masks[: len(masks) // 2]
    parent, turned = _steps_to_seed(half)
    # One more step leads from this half to the other, and so back into it.
    crossing = _crossing(masks, edges)
    turned[0] = edges - 1
    rows = half.copy()
    rows[0] = half[crossing]
    steps = both_ways(rows, turned)
    across, steps[0] = int(steps[0]), 0

    # With the sign (−1)^(set bits), the rule says: value = its parent's value + a step.
    sign = signs(np.bitwise_count(half))
    steps *= sign
    # Add up the steps along each path to the seed, doubling the stride.
    for _ in range((edges - 1).bit_length()):
        steps += steps.take(parent)
        parent = parent.take(parent)

    if edges % 2:  # Then that last step fixes the seed.
        back = int(half.searchsorted(half[crossing] ^ half.dtype.type((1 << edges - 1) - 1)))
        start = (int(sign[crossing]) * across - int(steps[crossing]) - int(steps[back])) // 2
    else:
        start = seed()
    values = (steps + start) * sign
    return masks, np.concatenate((values, values[::-1]))


def _crossing(masks: Array, edges: int) -> int:
    """The position of an orientation that stays acyclic when its last edge is turned."""
    return int(masks.searchsorted(masks[len(masks) // 2] ^ masks.dtype.type(1 << edges - 1)))


def _steps_to_seed(masks: Array) -> tuple[Array, Array]:
    """For each mask, an acyclic one with one bit fewer, and the edge that is turned to reach it."""
    parent, turned = np.zeros(len(masks), np.int64), np.zeros(len(masks), np.uint8)
    pending = np.arange(1, len(masks))
    untried = masks[1:]
    while len(pending):
        bit = untried & -untried
        wanted = masks[pending] ^ bit
        found = wanted if masks[-1] < len(masks) else masks.searchsorted(wanted)
        parent[pending], turned[pending] = found, np.bitwise_count(bit - 1)
        cyclic = np.flatnonzero(masks[found] != wanted)
        pending, untried = pending[cyclic], (untried ^ bit)[cyclic]
    return parent, turned


@lru_cache(maxsize=1 << 16)
def _known(vertices: int, pairs: bytes) -> tuple[Topology | None, Array, bytes]:
    """A minor's canonical topology, or None if it falls apart; its bits; and the labels in it."""
    edges = list(compress(_every_pair(vertices), pairs))
    known, label = canonical_topology(vertices, edges)
    return *_with_bits(known), bytes(label)


@cache
def _every_pair(vertices: int) -> list[Edge]:
    return list(product(range(vertices), range(vertices)))


@lru_cache(maxsize=1 << 15)
def _with_bits(topology: Topology) -> tuple[Topology | None, Array]:
    """For each u · V + v, the bit of that edge, negative if u->v is the turned one."""
    bits = np.zeros((topology.vertices,) * 2, np.int64)
    for index, (u, v) in enumerate(topology.edges):
        bits[u, v], bits[v, u] = 1 << index, -1 << index
    return topology if is_connected(*topology) else None, bits.ravel()


def minor_terms(
    minors: Minors,
    masks: Array,
    edge: Array,
    fill: Callable[[Topology], tuple[Array, Array]],
    number_type: Any,
) -> Array:
    """For each mask, the value of the minor of its edge in that orientation; 0 if disconnected."""
    size, each = minors.vertices, np.arange(len(minors.kept))[:, None]
    is_edge = np.zeros((len(each), size * size), bool)
    is_edge[each, minors.pairs * minors.kept] = minors.kept
    known, bits, labels = zip(*[_known(size, row.tobytes()) for row in is_edge], strict=True)
    label = np.frombuffer(b"".join(labels), np.uint8).reshape(-1, size).astype(np.intp)
    # A contracted edge has no bit of its own.
    arcs = label[each, minors.tails] * size + label[each, minors.heads]
    signed = np.array(bits)[each, arcs] * minors.kept
    # The masks of one minor are put together.
    order = edge.argsort(kind="stable")
    moved = mapped(masks, abs(signed), -np.minimum(signed, 0).sum(axis=1), edge)[order]
    stops, ordered = np.bincount(edge).cumsum().tolist(), np.zeros(len(masks), number_type)
    for minor, start, stop in zip(known, [0, *stops], stops, strict=False):
        if minor and stop > start:
            known_masks, values = fill(minor)
            ordered[start:stop] = values.take(positions_among(known_masks, moved[start:stop]))
    terms = np.empty_like(ordered)
    terms[order] = ordered
    return terms
