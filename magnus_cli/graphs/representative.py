"""The labelling that a graph has in our tables, found without a call to nauty for every row.

Of all labellings on the canonical topology it has the least orientation mask, and then the least
decoration. This is the choice that `classes` makes, reached by plain search instead of arrays.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from magnus_cli.graphs.canonical import bundle_factor, canonical, sigma
from magnus_cli.graphs.graph import (
    Edge,
    Edges,
    Graph,
    joined_pairs,
    relabel,
    shared_edge,
    undirected,
)
from magnus_cli.graphs.nauty import Permutation, simple_graph
from magnus_cli.graphs.orbits import orbit
from magnus_cli.graphs.orientations import edge_bits
from magnus_cli.graphs.topology import Topology, known_topology

# A larger group is not listed. Its graphs get nauty's labelling, which is canonical as well.
_LISTED_ORDER = 5040
# The labels are right already, as in most rows of our own tables.
_AS_IT_IS: list[Permutation] = []


def representative(graph: Graph) -> tuple[Graph, int]:
    """The same graph for all graphs that are isomorphic, and its σ."""
    basis, vertices, first, second = graph
    arrows = first if basis == "bw" else tuple(sorted(first + second))
    labellings = _least_labellings(vertices, arrows)
    if labellings is _AS_IT_IS:
        return graph, bundle_factor(graph)
    if not labellings:
        return canonical(graph), sigma(graph)
    images = [
        (_relabelled(first, label, False), _relabelled(second, label, basis == "bw"))
        for label in labellings
    ]
    least = images[0]
    if len(images) > 1:
        least = min(set(images), key=lambda image: _decoration(Graph(basis, vertices, *image)))
    return Graph(basis, vertices, *least), images.count(least) * bundle_factor(graph)


@lru_cache(maxsize=1 << 14)
def _relabelled(edges: Edges, label: Permutation, are_cuts: bool) -> Edges:
    moved = relabel(edges, label)
    return tuple(map(shared_edge, undirected(moved) if are_cuts else sorted(moved)))


_pairs = lru_cache(maxsize=1 << 16)(undirected)


def _decoration(graph: Graph) -> tuple[Edges, Edges]:
    return _pairs(tuple(sorted(graph.directed_edges))), _pairs(graph.second)


@lru_cache(maxsize=1 << 14)
def _topology_under(vertices: int, edges: Edges) -> tuple[Topology, list[int]]:
    """The canonical topology under some edges, and the label that each vertex has in it."""
    return known_topology(vertices, joined_pairs(edges))


def _mask(topology: Topology, arrows: Iterable[Edge], label: Sequence[int]) -> int:
    bit = edge_bits(topology)
    return sum({bit[label[u], label[v]] for u, v in arrows if label[u] > label[v]})


@lru_cache(maxsize=1 << 14)
def _least_labellings(vertices: int, arrows: Edges) -> list[Permutation]:
    topology, label = _topology_under(vertices, arrows)
    labellings = [tuple([g[v] for v in label]) for g in _symmetries(topology)]
    masks = [_mask(topology, arrows, labelling) for labelling in labellings]
    least = min(masks, default=0)
    best = [labelling for labelling, mask in zip(labellings, masks, strict=True) if mask == least]
    return _AS_IT_IS if best == [tuple(range(vertices))] else best


@lru_cache(maxsize=1 << 10)
def _symmetries(topology: Topology) -> list[Permutation]:
    if simple_graph(*topology).has_more_symmetries_than(_LISTED_ORDER):
        return []
    return orbit(tuple(range(topology.vertices)), topology.automorphisms().generators)


def in_table_order(graphs: Iterable[Graph]) -> Iterator[Graph]:
    """Representatives, in the order in which `enumerate` writes them."""
    pieces: dict[tuple[int, int, int, Topology, int], list[Graph]] = {}
    for graph in graphs:
        topology, _ = _topology_under(graph.vertices, tuple(sorted(graph.directed_edges)))
        piece = (graph.vertices, graph.loops, len(topology.edges), topology, len(graph.second))
        pieces.setdefault(piece, []).append(graph)
    for piece in sorted(pieces):
        yield from sorted(pieces.pop(piece), key=_place_in_piece)


def _place_in_piece(graph: Graph) -> tuple[list[Edge], tuple[Edges, Edges]]:
    # Masks compare by their highest bits, which are the last edges that point downwards.
    turned = sorted({(v, u) for u, v in graph.directed_edges if u > v}, reverse=True)
    return turned, _decoration(graph)
