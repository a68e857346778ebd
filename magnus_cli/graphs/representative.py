"""The labelling that a graph has in our tables, found without a call to nauty for every row.

Of all labellings on the canonical topology it has the least orientation mask, and then the least
decoration. This is the choice that `classes` makes, reached by plain search instead of arrays.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache

from magnus_cli.graphs.canonical import bundle_factor, canonical, sigma
from magnus_cli.graphs.graph import Edge, Edges, Graph, undirected
from magnus_cli.graphs.nauty import Permutation
from magnus_cli.graphs.orientations import edge_bits
from magnus_cli.graphs.topology import Topology, known_topology

# A larger group is not listed. Its graphs get nauty's labelling, which is canonical as well.
_LISTED_ORDER = 5040


@cache
def _shared(edge: Edge) -> Edge:
    """One tuple for each edge keeps a million graphs small."""
    return edge


def representative(graph: Graph) -> tuple[Graph, int]:
    """The same graph for all graphs that are isomorphic, and its σ."""
    labellings = _least_labellings(graph.vertices, tuple(sorted(graph.directed_edges)))
    if not labellings:
        return canonical(graph), sigma(graph)
    images = [_relabelled(graph, label) for label in labellings]
    least = images[0] if len(images) == 1 else min(images, key=_decoration)
    return least, images.count(least) * bundle_factor(graph)


def _relabelled(graph: Graph, label: Sequence[int]) -> Graph:
    first = sorted([(label[u], label[v]) for u, v in graph.first])
    others = [(label[u], label[v]) for u, v in graph.second]
    second = undirected(others) if graph.basis == "bw" else sorted(others)
    return Graph(
        graph.basis, graph.vertices, tuple(map(_shared, first)), tuple(map(_shared, second))
    )


def _decoration(graph: Graph) -> tuple[Edges, Edges]:
    return undirected(graph.directed_edges), undirected(graph.second)


def topology_under(vertices: int, edges: Iterable[Edge]) -> tuple[Topology, list[int]]:
    """The canonical topology under some edges, and the label that each vertex has in it."""
    return known_topology(vertices, tuple(dict.fromkeys(undirected(edges))))


def _mask(topology: Topology, arrows: Iterable[Edge], label: Sequence[int]) -> int:
    bit = edge_bits(topology)
    return sum({bit[label[u], label[v]] for u, v in arrows if label[u] > label[v]})


@lru_cache(maxsize=1 << 14)
def _least_labellings(vertices: int, arrows: Edges) -> list[list[int]]:
    topology, label = topology_under(vertices, arrows)
    labellings = [[g[v] for v in label] for g in _symmetries(topology)]
    if len(labellings) < 2:
        return labellings
    masks = [_mask(topology, arrows, labelling) for labelling in labellings]
    least = min(masks)
    return [labelling for labelling, mask in zip(labellings, masks, strict=True) if mask == least]


@lru_cache(maxsize=1 << 10)
def _symmetries(topology: Topology) -> list[Permutation]:
    group = topology.automorphisms()
    if group.order > _LISTED_ORDER:
        return []
    elements = [tuple(range(topology.vertices))]
    seen = set(elements)
    for element in elements:
        found = {tuple(g[v] for v in element) for g in group.generators} - seen
        seen |= found
        elements += found
    return elements


def in_table_order(graphs: Iterable[Graph]) -> Iterator[Graph]:
    """Representatives, in the order in which `enumerate` writes them."""
    pieces: dict[tuple[int, int, int, Topology, int], list[Graph]] = {}
    for graph in graphs:
        topology, _ = topology_under(graph.vertices, graph.directed_edges)
        piece = (graph.vertices, graph.loops, len(topology.edges), topology, len(graph.second))
        pieces.setdefault(piece, []).append(graph)
    for piece in sorted(pieces):
        yield from sorted(pieces.pop(piece), key=_place_in_piece)


def _place_in_piece(graph: Graph) -> tuple[list[Edge], tuple[Edges, Edges]]:
    # Masks compare by their highest bits, which are the last edges that point downwards.
    turned = sorted({(v, u) for u, v in graph.directed_edges if u > v}, reverse=True)
    return turned, _decoration(graph)
