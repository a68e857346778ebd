"""G − e and G / e for every edge e of a topology, and their values in given orientations."""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import compress, product
from typing import Any, NamedTuple

import numpy as np

from magnus_cli.weights.enumeration.orientations import mapped, positions_among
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
    size = vertices * vertices
    pairs = _pair_of_arc(vertices).take(arcs) + np.arange(0, len(arcs) * size, size)[:, None]
    bundles = np.bincount(pairs.ravel(), minlength=len(arcs) * size).astype(np.int8)
    bundles[::size] = 0
    return Minors(vertices, arcs, bundles.reshape(-1, size))


def _arcs(topology: Topology) -> Array:
    return np.array([u * topology.vertices + v for u, v in topology.edges])


def deletions(topology: Topology) -> Minors:
    """G − e"""
    arcs = _arcs(topology)
    return _minors(topology.vertices, arcs * (arcs != arcs[:, None]))


def contractions(topology: Topology) -> Minors:
    """G / e. Two edges become parallel where they made a triangle with e."""
    arcs = _arcs(topology)
    contracted = _contracted_arcs(topology.vertices).take(arcs, axis=0).take(arcs, axis=1)
    return _minors(topology.vertices - 1, contracted)


def without_repeats(minors: Minors) -> Minors:
    """Only the first edge of each bundle."""
    pairs = _pair_of_arc(minors.vertices).take(minors.arcs)
    first = (pairs[:, :, None] == pairs[:, None, :]).argmax(axis=2)
    return _minors(minors.vertices, minors.arcs * (first == np.arange(len(first))))


@cache
def _every_arc(vertices: int) -> list[Edge]:
    return list(map(shared_edge, product(range(vertices), repeat=2)))


@cache
def _pair_of_arc(vertices: int) -> Array:
    return np.array([min(arc) * vertices + max(arc) for arc in _every_arc(vertices)])


@cache
def _contracted_arcs(vertices: int) -> Array:
    """For each edge that is contracted, what becomes of each arc."""
    label = np.array([merge_labels(vertices, edge) for edge in _every_arc(vertices)])
    tails, heads = label[:, :, None], label[:, None, :]
    arcs: Array = (tails * (vertices - 1) + heads) * (tails != heads)
    return arcs.reshape(len(label), -1)


@lru_cache(maxsize=1 << 16)
def _canonical(vertices: int, is_edge: bytes) -> tuple[Topology | None, bytes, bytes]:
    """A minor's canonical topology, or None if it falls apart; its bits; and the labels in it."""
    edges, bit = list(compress(_every_arc(vertices), is_edge)), _pair_bits(vertices)
    label = simple_graph(vertices, edges).canonical_labels()
    return *_with_bits(vertices, sum([bit[label[u]][label[v]] for u, v in edges])), bytes(label)


@cache
def _pair_bits(vertices: int) -> list[list[int]]:
    rows = _pair_of_arc(vertices).reshape(vertices, vertices).tolist()
    return [[1 << pair for pair in row] for row in rows]


@lru_cache(maxsize=1 << 15)
def _with_bits(vertices: int, pairs: int) -> tuple[Topology | None, bytes]:
    """The topology on these pairs. For each arc, its edge's bit, negative if it is turned."""
    edges = tuple(map(_every_arc(vertices).__getitem__, members(pairs)))
    bits = np.zeros((vertices, vertices), np.int64)
    for index, (u, v) in enumerate(edges):
        bits[u, v], bits[v, u] = 1 << index, -1 << index
    return Topology(vertices, edges) if is_connected(vertices, edges) else None, bits.tobytes()


def minor_terms(
    minors: Minors,
    masks: Array,
    edge: Array,
    fill: Callable[[Topology], tuple[Array, Array]],
    number_type: Any,
) -> Array:
    """For each mask, the value of the minor of its edge in that orientation; 0 if disconnected.

    A bundle must be a single edge, or 0 for edges that are to be left out.
    """
    size = minors.vertices
    rows = minors.bundles.view(f"V{size * size}").ravel().tolist()
    known, bits, labels = zip(*[_canonical(size, row) for row in rows], strict=True)
    label = np.frombuffer(b"".join(labels), np.uint8).astype(np.intp)
    first, (tails, heads) = np.arange(0, len(label), size)[:, None], np.divmod(minors.arcs, size)
    arcs = (first + label.take(first + tails)) * size + label.take(first + heads)
    signed = np.frombuffer(b"".join(bits), np.int64).take(arcs)

    # The masks of one minor are put together.
    order = edge.argsort(kind="stable")
    moved = mapped(masks, abs(signed), -np.minimum(signed, 0).sum(axis=1), edge).take(order)
    stops, ordered = np.bincount(edge).cumsum().tolist(), np.zeros(len(masks), number_type)
    for minor, start, stop in zip(known, [0, *stops], stops, strict=False):
        if minor and stop > start:
            known_masks, values = fill(minor)
            ordered[start:stop] = values.take(positions_among(known_masks, moved[start:stop]))
    terms = np.empty_like(ordered)
    terms[order] = ordered
    return terms
