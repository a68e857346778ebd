"""The canonical form and the symmetry factor σ of one graph (Sec. 2.2)."""

from collections import Counter
from collections.abc import Sequence
from math import factorial, prod
from typing import Any

from magnus_cli.weights.graphs.graph import Edge, Graph, induced
from magnus_cli.weights.graphs.nauty import Group, NautyGraph, layered_graph


def _encode(graph: Graph, marks: Sequence[Any] | None = None) -> NautyGraph:
    """Return the graph as nauty takes it, with any `marks` that tell vertices apart."""
    # An arc's label counts its edges of both kinds, since nauty would merge parallel edges.
    arcs: dict[Edge, int] = {}
    for edge in graph.red_or_retarded:
        arcs[edge] = arcs.get(edge, 0) + 1
    weight = len(graph.red_or_retarded) + 1
    for u, v in graph.blue_or_cut:
        arcs[u, v] = arcs.get((u, v), 0) + weight
        if graph.basis == "bw":
            arcs[v, u] = arcs.get((v, u), 0) + weight
    return layered_graph(graph.vertices, arcs, marks)


def canonical_labels(graph: Graph, marks: Sequence[Any] | None = None) -> list[int]:
    """Return new labels under which isomorphic graphs, with their vertex `marks`, become equal."""
    return _encode(graph, marks).canonical_labels()


def canonical(graph: Graph) -> Graph:
    """Return the graph in nauty's canonical labels, which all isomorphic graphs share."""
    return graph.relabelled(canonical_labels(graph))


def automorphisms(graph: Graph) -> Group:
    """Return the vertex permutations that keep every edge's kind and direction."""
    return _encode(graph).group()


def bundle_factor(graph: Graph) -> int:
    """Return the product of m! over the bundles of m identical parallel edges."""
    _, _, first, second = graph
    if len({*first, *second}) == len(first) + len(second):
        return 1
    return prod(map(factorial, [*Counter(first).values(), *Counter(second).values()]))


def sigma(graph: Graph) -> int:
    """Return the symmetry factor: the automorphisms, times m! for each bundle of m identical edges.

    >>> sigma(Graph("bw", 3, ((0, 1), (0, 2)), ((1, 2), (1, 2))))
    4
    """
    core, marks, branch_swaps = _without_branches(graph)
    return _encode(core, marks).group().order * branch_swaps * bundle_factor(graph)


def _without_branches(graph: Graph) -> tuple[Graph, list[int], int]:
    """Peel off leaves, round by round, since nauty is slow to count the symmetries of a large tree.

    Returns what is left, a mark for what hung from each vertex, and the symmetries peeled off.
    """
    bundles: list[dict[int, list[int]]] = [{} for _ in range(graph.vertices)]
    for kind, edges in (
        (1, graph.red_or_retarded),
        (2 if graph.basis == "color" else 0, graph.blue_or_cut),
    ):
        for u, v in edges:
            bundles[u].setdefault(v, []).append(kind)
            bundles[v].setdefault(u, []).append(-kind)
    left = dict(enumerate(bundles))
    marks = [0] * graph.vertices
    swaps = 1
    shapes: dict[object, int] = {}
    while True:
        branches: dict[int, Counter[object]] = {}
        leaves = [(v, *next(iter(ends.items()))) for v, ends in left.items() if len(ends) == 1]
        for leaf, stem, bundle in [leaf for leaf in leaves if len(left[leaf[1]]) > 1]:
            branches.setdefault(stem, Counter())[marks[leaf], tuple(sorted(bundle))] += 1
            del left[leaf], left[stem][leaf]
        if not branches:
            return induced(graph, list(left)), [marks[v] for v in left], swaps
        for stem, alike in branches.items():
            swaps *= prod(map(factorial, alike.values()))
            marks[stem] = shapes.setdefault(
                (marks[stem], frozenset(alike.items())), len(shapes) + 1
            )
