"""G − e and G / e for every edge e of a topology, and their values in given orientations."""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import compress, product
from typing import Any, NamedTuple

import numpy as np

from magnus_cli.weights.enumeration.orientations import moved_bits, positions_among
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Edge, is_connected, members, shared_edge
from magnus_cli.weights.graphs.nauty import simple_graph
from magnus_cli.weights.graphs.topology import Topology, merge_labels


class Minors(NamedTuple):
    """One smaller graph for each edge e of a topology, with V vertices.

    In it, the edge j is the arc u->v with arcs[e, j] = u · V + v, or 0 if it is gone.
    For u < v, bundles[e, u · V + v] edges join these two.
    """

    vertices: int
    arcs: Array
    bundles: Array


def _minors(vertices: int, arcs: Array) -> Minors:
    """Return the minors that have these arcs, with the sizes of their bundles counted."""
    size = vertices * vertices
    pairs = _pair_of_arc(vertices).take(arcs) + np.arange(0, len(arcs) * size, size)[:, None]
    bundles = np.bincount(pairs.ravel(), minlength=len(arcs) * size).astype(np.int8)
    bundles[::size] = 0
    return Minors(vertices, arcs, bundles.reshape(-1, size))


def _arcs(topology: Topology) -> Array:
    """Return the number u · V + v of each edge (u, v)."""
    return np.array([u * topology.vertices + v for u, v in topology.edges])


def deletions(topology: Topology) -> Minors:
    """Return G − e for each edge e."""
    arcs = _arcs(topology)
    return _minors(topology.vertices, arcs * (arcs != arcs[:, None]))


def contractions(topology: Topology) -> Minors:
    """Return G / e for each edge e. Two edges become parallel where they made a triangle with e."""
    arcs = _arcs(topology)
    contracted = _contracted_arcs(topology.vertices).take(arcs, axis=0).take(arcs, axis=1)
    return _minors(topology.vertices - 1, contracted)


def without_repeats(minors: Minors) -> Minors:
    """Return the minors with only the first edge of each bundle."""
    pairs = _pair_of_arc(minors.vertices).take(minors.arcs)
    first = (pairs[:, :, None] == pairs[:, None, :]).argmax(axis=2)
    return _minors(minors.vertices, minors.arcs * (first == np.arange(len(first))))


@cache
def _every_arc(vertices: int) -> list[Edge]:
    """Return the arc (u, v) of each number u · V + v."""
    return list(map(shared_edge, product(range(vertices), repeat=2)))


@cache
def _pair_of_arc(vertices: int) -> Array:
    """Return for each arc the number of the arc between the same vertices that starts at the lower
    one.
    """
    return np.array([min(arc) * vertices + max(arc) for arc in _every_arc(vertices)])


@cache
def _contracted_arcs(vertices: int) -> Array:
    """Return what becomes of each arc, for each edge that may be contracted."""
    label = np.array([merge_labels(vertices, edge) for edge in _every_arc(vertices)])
    tails = label[:, :, None]
    heads = label[:, None, :]
    arcs: Array = (tails * (vertices - 1) + heads) * (tails != heads)
    return arcs.reshape(len(label), -1)


@lru_cache(maxsize=1 << 16)
def _canonical_minor(vertices: int, is_edge: bytes) -> tuple[Topology | None, bytes, bytes]:
    """Return what `_with_bits` gives for a minor in canonical labels, and the label of
    each vertex.
    """
    edges = list(compress(_every_arc(vertices), is_edge))
    bit = _pair_bits(vertices)
    label = simple_graph(vertices, edges).canonical_labels()
    return *_with_bits(vertices, sum([bit[label[u]][label[v]] for u, v in edges])), bytes(label)


@cache
def _pair_bits(vertices: int) -> list[list[int]]:
    """Return a bit for each pair of vertices, as [u][v]."""
    rows = _pair_of_arc(vertices).reshape(vertices, vertices).tolist()
    return [[1 << pair for pair in row] for row in rows]


@lru_cache(maxsize=1 << 15)
def _with_bits(vertices: int, pairs: int) -> tuple[Topology | None, bytes]:
    """Return the topology on a mask of pairs, or None if it falls apart.

    With it comes the bit of each arc's edge in that topology, which is negative if the arc runs
    against the edge.
    """
    edges = tuple(map(_every_arc(vertices).__getitem__, members(pairs)))
    bits = np.zeros((vertices, vertices), np.int64)
    for index, (u, v) in enumerate(edges):
        bits[u, v] = 1 << index
        bits[v, u] = -1 << index
    return Topology(vertices, edges) if is_connected(vertices, edges) else None, bits.tobytes()


def minor_terms(
    minors: Minors,
    masks: Array,
    edge: Array,
    fill: Callable[[Topology], tuple[Array, Array]],
    number_type: Any,
) -> Array:
    """Return for each orientation the value of the minor that belongs to its `edge`, or 0 if that
    falls apart.

    A bundle must be a single edge, or 0 for edges that are to be left out.
    """
    size = minors.vertices
    rows = minors.bundles.view(f"V{size * size}").ravel().tolist()
    known, bits, labels = zip(*[_canonical_minor(size, row) for row in rows], strict=True)
    label = np.frombuffer(b"".join(labels), np.uint8).astype(np.intp)
    offsets = np.arange(0, len(label), size)[:, None]
    tails, heads = np.divmod(minors.arcs, size)
    arcs = (offsets + label.take(offsets + tails)) * size + label.take(offsets + heads)
    signed = np.frombuffer(b"".join(bits), np.int64).take(arcs)

    # The masks of one minor are put together.
    order = edge.argsort(kind="stable")
    moved = moved_bits(masks, abs(signed), -np.minimum(signed, 0).sum(axis=1), edge).take(order)
    stops = np.bincount(edge).cumsum().tolist()
    ordered = np.zeros(len(masks), number_type)
    for minor, start, stop in zip(known, [0, *stops], stops, strict=False):
        if minor and stop > start:
            known_masks, values = fill(minor)
            ordered[start:stop] = values.take(positions_among(known_masks, moved[start:stop]))
    terms = np.empty_like(ordered)
    terms[order] = ordered
    return terms
