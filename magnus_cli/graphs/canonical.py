"""The canonical form and the symmetry factor σ of one graph (Sec. 2.2)."""

from collections import Counter
from collections.abc import Sequence
from math import factorial, prod
from typing import Any

from magnus_cli.graphs.graph import Edge, Graph
from magnus_cli.graphs.nauty import Group, NautyGraph, layered_graph


def _encode(graph: Graph, marks: Sequence[Any] | None = None) -> NautyGraph:
    # An arc's label counts its edges of both kinds, since nauty would merge parallel edges.
    arcs: dict[Edge, int] = {}
    for edge in graph.first:
        arcs[edge] = arcs.get(edge, 0) + 1
    weight = len(graph.first) + 1
    for u, v in graph.second:
        arcs[u, v] = arcs.get((u, v), 0) + weight
        if graph.basis == "bw":
            arcs[v, u] = arcs.get((v, u), 0) + weight
    return layered_graph(graph.vertices, arcs, marks)


def canonical_labels(graph: Graph, marks: Sequence[Any] | None = None) -> list[int]:
    """New labels under which isomorphic graphs, with their vertex `marks`, become equal."""
    return _encode(graph, marks).canonical_labels()


def canonical(graph: Graph) -> Graph:
    return graph.relabelled(canonical_labels(graph))


def automorphisms(graph: Graph) -> Group:
    """The vertex permutations that keep every edge's kind and direction."""
    return _encode(graph).group()


def bundle_factor(graph: Graph) -> int:
    """The product of m! over the bundles of m identical parallel edges."""
    _, _, first, second = graph
    if len({*first, *second}) == len(first) + len(second):
        return 1
    return prod(map(factorial, [*Counter(first).values(), *Counter(second).values()]))


def sigma(graph: Graph) -> int:
    """The symmetry factor.

    >>> sigma(Graph("bw", 3, ((0, 1), (0, 2)), ((1, 2), (1, 2))))
    4
    """
    return automorphisms(graph).order * bundle_factor(graph)
