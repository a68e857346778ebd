"""The acyclic orientations of a topology, as an array of bit masks.

Bit i is clear if the topology's i-th edge (u, v) points u->v, and set if it points v->u.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from magnus_cli.graphs.graph import Edge
from magnus_cli.graphs.nauty import Group
from magnus_cli.graphs.orbits import Array, orbit_classes
from magnus_cli.graphs.topology import Topology, around, chordless_cycles

_BITS_OF_BYTE = np.arange(256) >> np.arange(8)[:, None] & 1


@lru_cache(maxsize=1 << 10)
def edge_bits(topology: Topology) -> dict[Edge, int]:
    """The bit of each edge, whichever way round it is named."""
    return {edge: 1 << i for i, (u, v) in enumerate(topology.edges) for edge in ((u, v), (v, u))}


def mask_of(topology: Topology, edges: Iterable[Edge]) -> int:
    """The bits that are set when these edges point as given."""
    bit = edge_bits(topology)
    return sum(bit[u, v] for u, v in edges if u > v)


def edges_of(topology: Topology, mask: int) -> list[Edge]:
    return [(v, u) if mask >> i & 1 else (u, v) for i, (u, v) in enumerate(topology.edges)]


@lru_cache(maxsize=4)
def acyclic_orientations(topology: Topology) -> Array:
    """All of them, sorted. A directed cycle implies a chordless one, so only those are tested."""
    bit = edge_bits(topology)
    closed_by: list[list[tuple[int, int]]] = [[] for _ in topology.edges]
    for cycle in map(around, chordless_cycles(topology)):
        bits = sum(bit[edge] for edge in cycle)
        closed_by[bits.bit_length() - 1].append((bits, mask_of(topology, cycle)))

    masks = np.zeros(1, np.int64)
    for index, cycles in enumerate(closed_by):
        clear, flipped = masks, masks | 1 << index
        for bits, one_way in cycles:
            other_way = one_way ^ bits
            clear = clear[clear & bits != min(one_way, other_way)]
            flipped = flipped[flipped & bits != max(one_way, other_way)]
        masks = np.concatenate((clear, flipped))
    return masks


def transport(masks: Array, source: Topology, label: Sequence[int], target: Topology) -> Array:
    """The same orientations in the edge order of `target`, where vertex v is called label[v].

    Edges that `target` lacks are dropped, so this also deletes and contracts.
    """
    bit = edge_bits(target)
    weights, turned = [], 0
    for u, v in source.edges:
        # Edges that become parallel point the same way, so the first speaks for all.
        weight = bit.get((label[u], label[v]), 0)
        weights.append(0 if weight in weights else weight)
        if label[u] > label[v]:
            turned |= weights[-1]
    return _with_bits_moved(masks, weights, turned)


def pull_back(masks: Array, minor: Topology, label: Sequence[int], topology: Topology) -> Array:
    """Orientations of a contraction, on the edges that it has kept. The other bits are clear."""
    bit, weights, turned = edge_bits(minor), [0] * len(minor.edges), 0
    for index, (u, v) in enumerate(topology.edges):
        if label[u] != label[v]:
            weights[bit[label[u], label[v]].bit_length() - 1] |= 1 << index
            turned |= (label[u] > label[v]) << index
    return _with_bits_moved(masks, weights, turned)


def _with_bits_moved(masks: Array, weights: list[int], turned: int) -> Array:
    """Bit i becomes the bits weights[i], by one table for each byte. Then `turned` are flipped."""
    weights += [0] * (-len(weights) % 8)
    tables = np.array(weights or [0] * 8, np.int64).reshape(-1, 8).dot(_BITS_OF_BYTE)
    by_byte = np.ascontiguousarray(masks, "<i8").ravel().view(np.uint8)
    moved: Array = tables[0].take(by_byte[::8]) ^ turned
    for byte in range(1, len(tables)):
        moved ^= tables[byte].take(by_byte[byte::8])
    return moved.reshape(masks.shape)


def orientation_classes(topology: Topology, group: Group) -> tuple[Array, Array]:
    """One orientation from each orbit of `group`, and the order of its stabiliser."""
    masks = acyclic_orientations(topology)
    images = [masks.searchsorted(transport(masks, topology, g, topology)) for g in group.generators]
    leaders, sizes = orbit_classes(len(masks), images)
    return masks[leaders], group.order // sizes
