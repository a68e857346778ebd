"""Bleached graphs: directed graphs whose edges have no kind yet (Sec. 3.3).

A bleached graph is held as a BW graph whose edges are all retarded.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from math import prod

from magnus_cli.graphs.canonical import automorphisms, canonical
from magnus_cli.graphs.graph import Basis, Edge, Edges, Graph, make_graph, time_order, undirected
from magnus_cli.graphs.limits import fits_in_arrays
from magnus_cli.graphs.orientations import edges_of, orientation_classes
from magnus_cli.graphs.representative import representative
from magnus_cli.graphs.topology import Topology


def skeleton(graph: Graph) -> Graph:
    """The topology of all edges, parallel ones kept, held as a canonical graph of cuts."""
    return _skeleton(graph.vertices, tuple(sorted(graph.edges)))


@lru_cache(maxsize=1 << 16)
def _skeleton(vertices: int, edges: Edges) -> Graph:
    return _canonical(Graph("bw", vertices, (), undirected(edges)))


_canonical = lru_cache(maxsize=1 << 16)(canonical)


def can_orient(skeleton: Graph) -> bool:
    return fits_in_arrays("bw", skeleton.vertices, len(set(skeleton.edges)))


def orientations(skeleton: Graph) -> Iterator[Graph]:
    """One bleached graph from each class of acyclic orientation."""
    sizes = Counter(skeleton.edges)
    topology = Topology(skeleton.vertices, tuple(sizes))
    masks, _ = orientation_classes(topology, automorphisms(skeleton))
    for mask in masks.tolist():
        arrows = zip(edges_of(topology, mask), sizes.values(), strict=True)
        edges = [edge for edge, size in arrows for _ in range(size)]
        yield representative(make_graph("bw", skeleton.vertices, edges))[0]


def directed_completion(graph: Graph) -> Graph:
    """The bleached graph in which the cuts follow one time order of the other edges."""
    time = {v: i for i, v in enumerate(time_order(graph.vertices, graph.directed_edges))}
    arrows = [(u, v) if time[u] < time[v] else (v, u) for u, v in graph.edges]
    return make_graph("bw", graph.vertices, arrows)


def bundle_sizes(bleached: Graph) -> list[int]:
    return list(Counter(bleached.first).values())


def count_paintings(bleached: Graph) -> int:
    return prod(size + 1 for size in Counter(bleached.edges).values())


def paintings(bleached: Graph, basis: Basis) -> Iterator[Graph]:
    """X or Y of Sec. 3.3: each number of blue or cut edges in each bundle, the last fastest."""
    bundles = list(Counter(bleached.first).items())
    half, vertices = len(bundles) // 2, bleached.vertices
    for (first, second), (more_first, more_second) in product(
        _paint(bundles[:half], basis), _paint(bundles[half:], basis)
    ):
        painted = second + more_second
        yield Graph(
            basis,
            vertices,
            first + more_first,
            tuple(sorted(painted)) if basis == "bw" else painted,
        )


def _paint(bundles: list[tuple[Edge, int]], basis: Basis) -> list[tuple[Edges, Edges]]:
    ways: list[tuple[Edges, Edges]] = [((), ())]
    for edge, size in bundles:
        painted = undirected([edge]) if basis == "bw" else (edge,)
        ways = [
            (a + (edge,) * (size - n), b + painted * n) for a, b in ways for n in range(size + 1)
        ]
    return ways
