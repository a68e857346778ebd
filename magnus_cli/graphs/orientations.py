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

_BITS_OF_NIBBLE = np.arange(16) >> np.arange(4)[:, None] & 1


@lru_cache(maxsize=1 << 12)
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
    """Those of a connected topology, sorted. Every directed cycle implies a chordless one."""
    if topology.is_tree:
        return np.arange(1 << len(topology.edges), dtype=np.int32)
    bit = edge_bits(topology)
    # For the cycles that each edge closes: their other edges, and the way round that forbids it
    # to point forward. The other way round forbids it to be turned.
    closed_by: list[list[tuple[int, int]]] = [[] for _ in topology.edges]
    for cycle in chordless_cycles(topology):
        bits = one_way = 0
        for u, v in around(cycle):
            bits |= bit[u, v]
            one_way |= bit[u, v] if u > v else 0
        last = bits.bit_length() - 1
        closed_by[last].append((bits ^ (1 << last), min(one_way, one_way ^ bits)))

    # The first edge points forward. The other half of the orientations are these, reversed.
    masks: Array = np.zeros(1, np.int32 if len(closed_by) < 32 else np.int64)
    for index, cycles in enumerate(closed_by[1:], start=1):
        forward = turned = masks
        if cycles:
            others, way = np.array(cycles, masks.dtype).T[:, :, None]
            present = masks & others
            forward = masks.compress(np.logical_and.reduce(present != way))
            turned = masks.compress(np.logical_and.reduce(present != way ^ others))
        masks = np.concatenate((forward, turned | (1 << index)))
    masks = np.concatenate((masks, (masks ^ ((1 << len(closed_by)) - 1))[::-1]))
    masks.sort(kind="stable")  # It merges the two sorted halves.
    return masks


def positions_among(masks: Array, wanted: Array) -> Array:
    """Where some acyclic orientations stand among all."""
    span = int(masks[-1]) + 1
    if span == len(masks):  # On a tree, every mask occurs.
        return wanted
    if span > 64 * wanted.size or wanted.size < len(masks) // 2:
        return masks.searchsorted(wanted)
    table = np.empty(span, np.int32)
    table[masks] = np.arange(len(masks), dtype=np.int32)
    return table.take(wanted)


def mapped(masks: Array, weights: Array, turned: Array, which: Array | int = 0) -> Array:
    """Bit i of each mask becomes the bits weights[which, i]; then turned[which] are flipped.

    Few masks are taken bit by bit. Many repay a table for each of their bytes.
    """
    if masks.size < 200 and len(weights) == 1:
        bits = masks[..., None] >> np.arange(weights.shape[1]) & 1
        return np.asarray(bits @ weights[0] ^ turned[0], masks.dtype)
    size = -(-max(weights.shape[1], 1) // 8)
    padded = np.zeros((len(weights), 8 * size), np.int64)
    padded[:, : weights.shape[1]] = weights
    nibbles = (padded.reshape(-1, size, 2, 4) @ _BITS_OF_NIBBLE).transpose(1, 2, 0, 3)
    nibbles[0, 0] ^= turned[:, None]
    nibbles = nibbles.astype(masks.dtype)
    tables = (nibbles[:, 1, :, :, None] ^ nibbles[:, 0, :, None, :]).reshape(size, -1)
    offsets = np.intp(256) * which
    moved: Array = tables[0].take((masks & 255) + offsets)
    for byte in range(1, size):
        moved ^= tables[byte].take((masks >> 8 * byte & 255) + offsets)
    return moved


def _onto(
    source: Topology, labels: Sequence[Sequence[int]], target: Topology
) -> tuple[Array, Array]:
    """For `mapped`: to the edges of `target`, under each of these relabellings."""
    bit, weights, turned = edge_bits(target), [], []
    for label in labels:
        arrows = [(label[u], label[v]) for u, v in source.edges]
        weights.append([bit.get(arrow, 0) for arrow in arrows])
        turned.append(sum([bit.get((u, v), 0) for u, v in arrows if u > v]))
    return np.array(weights, np.int64), np.array(turned, np.int64)


def transport(masks: Array, source: Topology, label: Sequence[int], target: Topology) -> Array:
    """The same orientations in the edge order of `target`, where vertex v is called label[v].

    Edges that `target` lacks are dropped.
    """
    return mapped(masks, *_onto(source, [label], target))


def pull_back(masks: Array, minor: Topology, label: Sequence[int], topology: Topology) -> Array:
    """Orientations of a contraction, on the edges that it has kept. The other bits are clear."""
    bit, weights, turned = edge_bits(minor), [0] * len(minor.edges), 0
    for index, (u, v) in enumerate(topology.edges):
        if label[u] != label[v]:
            weights[bit[label[u], label[v]].bit_length() - 1] |= 1 << index
            turned |= (label[u] > label[v]) << index
    return mapped(masks.astype(np.int64), np.array([weights], np.int64), np.array([turned]))


def orientation_classes(topology: Topology, group: Group) -> tuple[Array, Array]:
    """One orientation from each orbit of `group`, and the order of its stabiliser."""
    masks = acyclic_orientations(topology)
    images = []
    if generators := group.generators:
        moved = mapped(
            masks, *_onto(topology, generators, topology), np.arange(len(generators))[:, None]
        )
        images = list(positions_among(masks, moved).reshape(len(generators), -1))
    leaders, sizes = orbit_classes(len(masks), images)
    return masks[leaders], group.order // sizes
