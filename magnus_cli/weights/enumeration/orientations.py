"""The acyclic orientations of a topology, as an array of bit masks.

Bit i is clear if the topology's i-th edge (u, v) points u->v, and set if it points v->u.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from magnus_cli.weights.enumeration.orbits import orbit_classes
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Edge, Edges
from magnus_cli.weights.graphs.nauty import Group, Permutation
from magnus_cli.weights.graphs.topology import Topology

_BITS = np.arange(16) >> np.arange(4)[:, None] & 1


@lru_cache(maxsize=1 << 12)
def edge_bits(topology: Topology) -> dict[Edge, int]:
    """Return the bit of each edge, whichever way round it is named."""
    return {edge: 1 << i for i, (u, v) in enumerate(topology.edges) for edge in ((u, v), (v, u))}


def mask_of(topology: Topology, edges: Iterable[Edge]) -> int:
    """Return the mask of the orientation in which these edges point as given, and no other edge is
    turned.
    """
    bit = edge_bits(topology)
    return sum(bit[u, v] for u, v in edges if u > v)


def edges_of(topology: Topology, mask: int) -> list[Edge]:
    """Return the arrows of the orientation with this mask."""
    return [(v, u) if mask >> i & 1 else (u, v) for i, (u, v) in enumerate(topology.edges)]


@lru_cache(maxsize=4)
def acyclic_orientations(topology: Topology) -> Array:
    """Return the sorted masks of all acyclic orientations of a connected topology."""
    if topology.is_tree:
        return np.arange(1 << len(topology.edges), dtype=np.int32)
    half, _ = _grown(*topology, with_past=False)
    reversed_in_time = half[::-1] ^ (1 << len(topology.edges)) - 1
    dtype = np.int32 if len(topology.edges) < 32 else np.int64
    return np.concatenate((half, reversed_in_time), dtype=dtype)


def _grown(vertices: int, edges: Edges, with_past: bool = True) -> tuple[Array, Array]:
    """Return the sorted acyclic masks whose last edge points forward, and the past of each vertex
    in each.

    A vertex's past is the set of those from which a path leads to it, with itself. The first vertex
    is added to the orientations of the rest, in every way that keeps its future out of its past.
    """
    if not edges:
        return np.zeros(1, np.int64), 1 << np.arange(vertices, dtype=np.int32)[:, None]
    new = edges[0][0]
    neighbours = tuple([v for u, v in edges if u == new])
    degree = len(neighbours)
    rest = edges[len(neighbours) :]
    masks, past = (_grown_small if len(rest) <= _SMALL_EDGES else _grown)(vertices, rest)

    # A way has the bit i set if the i-th neighbour comes before the new vertex.
    later = _later_neighbours(neighbours)
    own_past = np.empty((1 << degree, len(masks)), np.int32)
    own_past[0] = 1 << new
    for i, neighbour in enumerate(neighbours):
        np.bitwise_or(own_past[: 1 << i], past[neighbour], out=own_past[1 << i : 2 << i])
    (kept,) = (own_past & later[:, None] == 0).T.ravel().nonzero()
    if not rest:
        kept = kept[: len(kept) // 2]
    row = kept >> degree
    way = kept & (1 << degree) - 1
    if with_past:
        past = past.take(row, axis=1)
        gained = own_past[way, row]
        past |= gained * (past & later.take(way) != 0)
        past[new] = gained
    return masks.take(row) << degree | way, past


# Many topologies end in the same few edges.
_SMALL_EDGES = 10
_grown_small = lru_cache(maxsize=1 << 12)(_grown)


@lru_cache(maxsize=1 << 10)
def _later_neighbours(neighbours: tuple[int, ...]) -> Array:
    """Return for each way to direct a new vertex's edges the mask of the neighbours that come after
    it.
    """
    later = [0]
    for neighbour in neighbours:
        later = [others | 1 << neighbour for others in later] + later
    return np.array(later, np.int32)


def positions_among(masks: Array, wanted: Array) -> Array:
    """Return where the `wanted` orientations stand among all `masks`.

    A cyclic one gets an arbitrary position.
    """
    span = int(masks[-1]) + 1
    if span == len(masks):  # On a tree, every mask occurs.
        return wanted
    if span > 64 * wanted.size or wanted.size < len(masks) // 2:
        return masks.searchsorted(wanted)
    table = np.empty(span, np.int32)
    table[masks] = np.arange(len(masks), dtype=np.int32)
    return table.take(wanted)


def moved_bits(masks: Array, weights: Array, turned: Array, which: Array | None = None) -> Array:
    """Move the bits of many masks: in map k, bit i becomes the bits weights[k, i], and then
    turned[k] are flipped.

    `which` gives each mask its map. Without it, the result has a row for each map.
    Few masks are taken bit by bit. Many repay a table for each part of up to 8 bits, which is
    made from those of its two halves.
    """
    if masks.size < 200 and which is None:
        bits = masks.reshape(-1) >> np.arange(weights.shape[1])[:, None] & 1
        flat = weights @ bits ^ turned[:, None]
        return np.asarray(flat, masks.dtype).reshape(len(weights), *masks.shape)
    size = -(-max(weights.shape[1], 1) // 8)
    half = -(-max(weights.shape[1], 1) // (2 * size))
    padded = np.zeros((len(weights), size * 2 * half), np.int64)
    padded[:, : weights.shape[1]] = weights
    halves = padded.reshape(-1, size, 2, half) @ _BITS[:half, : 1 << half]
    halves[:, 0, 0] ^= turned[:, None]
    low, high = halves.transpose(2, 1, 0, 3).astype(masks.dtype, order="C")
    tables = (high[..., None] ^ low[..., None, :]).reshape(size, len(weights), -1)
    wide = masks.astype(np.intp)
    parts = [wide >> 2 * half * n & (1 << 2 * half) - 1 for n in range(size)]
    if which is None:
        images = [table.take(part, axis=1) for table, part in zip(tables, parts, strict=True)]
    else:
        offsets = which.astype(np.intp) << 2 * half
        images = [table.take(part + offsets) for table, part in zip(tables, parts, strict=True)]
    moved: Array = images[0]
    for image in images[1:]:
        moved ^= image
    return moved


def _bit_maps(
    source: Topology, labels: Sequence[Sequence[int]], target: Topology
) -> tuple[Array, Array]:
    """Return the arguments of `moved_bits` that take masks of `source` to masks of `target`, under
    each of these relabellings.
    """
    bit = edge_bits(target)
    weights = []
    turned = []
    for label in labels:
        arrows = [(label[u], label[v]) for u, v in source.edges]
        weights.append([bit.get(arrow, 0) for arrow in arrows])
        turned.append(sum([bit.get((u, v), 0) for u, v in arrows if u > v]))
    return np.array(weights, np.int64), np.array(turned, np.int64)


def transport(masks: Array, source: Topology, label: Sequence[int], target: Topology) -> Array:
    """Return the same orientations in the edge order of `target`, where vertex v is called
    label[v].

    Edges that `target` lacks are dropped.
    """
    moved: Array = moved_bits(masks, *_bit_maps(source, [label], target))[0]
    return moved


def pull_back(masks: Array, minor: Topology, label: Sequence[int], topology: Topology) -> Array:
    """Return orientations of a contracted topology as masks of the whole one.

    The bits of contracted edges are clear.
    """
    bit = edge_bits(minor)
    weights = [0] * len(minor.edges)
    turned = 0
    for index, (u, v) in enumerate(topology.edges):
        if label[u] != label[v]:
            weights[bit[label[u], label[v]].bit_length() - 1] |= 1 << index
            turned |= (label[u] > label[v]) << index
    pulled: Array = moved_bits(
        masks.astype(np.int64), np.array([weights], int), np.array([turned])
    )[0]
    return pulled


def _images(topology: Topology, masks: Array, generators: Sequence[Permutation]) -> list[Array]:
    """Return how each generator permutes the positions of all acyclic orientations."""
    weights, turned = _bit_maps(topology, generators, topology)
    if not topology.is_tree:
        # Time reversal turns the list of masks round, and commutes with a symmetry.
        half = positions_among(masks, moved_bits(masks[: len(masks) // 2], weights, turned))
        return list(np.concatenate((half, len(masks) - 1 - half[:, ::-1]), axis=1, dtype=np.intp))
    # On a tree, every mask occurs: it is any high bits with any low ones.
    step = 1 << len(topology.edges) // 2
    low = moved_bits(np.arange(step), weights, turned)
    high = moved_bits(np.arange(0, len(masks), step), weights, 0 * turned)
    return list((high[:, :, None] ^ low[:, None, :]).reshape(len(generators), -1))


def orientation_classes(topology: Topology, group: Group) -> tuple[Array, Array, Array]:
    """Return one orientation from each orbit of a group: its mask, its position among all, and the
    order of its stabiliser.
    """
    masks = acyclic_orientations(topology)
    images = _images(topology, masks, group.generators) if group.generators else []
    leaders, sizes = orbit_classes(len(masks), images)
    return masks.take(leaders), leaders, group.order // sizes
