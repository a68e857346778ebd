"""The labelling that a graph has in our tables, one graph at a time.

Of its labellings on the canonical topology, it is that with the least orientation mask, and then
with its edges on the earliest pairs. The labellings that tie are the graph's symmetries.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.canonical import bundle_factor, canonical, sigma
from magnus_cli.weights.graphs.graph import (
    Edges,
    Graph,
    degrees,
    joined_pairs,
    outward_order,
    relabel,
    undirected,
)
from magnus_cli.weights.graphs.topology import Topology, known_topology

# A larger group is not listed. Its graphs get nauty's labelling, which is canonical as well.
_LISTED_ORDER = 5040


class _LeastArrows(NamedTuple):
    topology: Topology
    mask: int
    labellings: list[tuple[int, ...]]


def representative(graph: Graph) -> tuple[Graph, int]:
    """The same graph for all that are isomorphic, and its σ.

    >>> representative(Graph("bw", 3, ((1, 0), (2, 0))))
    (Graph(basis='bw', vertices=3, first=((0, 2), (1, 2)), second=()), 2)
    """
    if (least := _least_arrows(graph.vertices, tuple(sorted(graph.directed_edges)))) is None:
        known = canonical(graph)
        _, label = known_topology(graph.vertices, joined_pairs(known.directed_edges))
        return known.relabelled(label), sigma(graph)
    if least.labellings == [tuple(range(graph.vertices))]:  # As for most rows of a table.
        return graph, bundle_factor(graph)
    basis, vertices, first, second = graph
    images = [
        Graph(basis, vertices, _moved(first, label, False), _moved(second, label, basis == "bw"))
        for label in least.labellings
    ]
    best = min(images, key=_decoration) if len(images) > 1 else images[0]
    return best, images.count(best) * bundle_factor(graph)


def _decoration(graph: Graph) -> tuple[Edges, Edges]:
    return _pairs(graph.directed_edges), _pairs(graph.second)


# The graphs of a table have their lists of edges in common.
_pairs = lru_cache(maxsize=1 << 14)(undirected)


@lru_cache(maxsize=1 << 14)
def _moved(edges: Edges, label: tuple[int, ...], are_cuts: bool) -> Edges:
    return undirected(relabel(edges, label)) if are_cuts else tuple(sorted(relabel(edges, label)))


@lru_cache(maxsize=1 << 14)
def _least_arrows(vertices: int, arrows: Edges) -> _LeastArrows | None:
    """Bit i of the mask is set if the topology's i-th edge points to its lower end."""
    topology, label = known_topology(vertices, joined_pairs(arrows))
    if (symmetries := symmetries_by_search(topology)) is None:
        return None
    bit = {(v, u): 1 << index for index, (u, v) in enumerate(topology.edges)}
    labellings = list(map(tuple, symmetries.take(label, axis=1).tolist()))
    masks = [sum({bit.get(arrow, 0) for arrow in relabel(arrows, n)}) for n in labellings]
    least = min(masks)
    tied = [n for n, mask in zip(labellings, masks, strict=True) if mask == least]
    return _LeastArrows(topology, least, tied)


@lru_cache(maxsize=1 << 12)
def symmetries_by_search(topology: Topology) -> Array | None:
    """All of them, by trying every image for one vertex after another; None if they are many."""
    size = topology.vertices
    adjacent = np.zeros((size, size), bool)
    for u, v in topology.edges:
        adjacent[u, v] = adjacent[v, u] = True
    valences = np.array(degrees(*topology))
    # Vertices can be images of each other only if their surroundings are alike.
    profile = valences + size * (adjacent @ valences)
    order, images = outward_order(*topology), np.zeros((1, 0), np.int16)
    for done, vertex in enumerate(order):
        alike = np.flatnonzero(profile == profile[vertex])
        fits = adjacent[images[:, :, None], alike] == adjacent[order[:done], vertex][:, None]
        partial, image = np.nonzero((fits & (images[:, :, None] != alike)).all(axis=1))
        if len(partial) > 4 * _LISTED_ORDER or len(partial) * size * size > 1 << 26:
            return None
        images = np.column_stack((images[partial], alike[image].astype(np.int16)))
    return images[:, np.argsort(order)] if len(images) <= _LISTED_ORDER else None
