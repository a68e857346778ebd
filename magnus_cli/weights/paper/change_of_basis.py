"""Bleached graphs: directed graphs whose edges have no kind yet (Sec. 3.3)."""

from collections.abc import Sequence

from magnus_cli.weights.graphs.graph import Edge, Graph, time_order


def directed_completion(graph: Graph) -> list[Edge]:
    """The sorted edges of a bleached graph in which the cuts follow one time order of the rest."""
    time = {v: i for i, v in enumerate(time_order(graph.vertices, graph.directed_edges))}
    return sorted((u, v) if time[u] < time[v] else (v, u) for u, v in graph.edges)


def painting(
    arrows: Sequence[Edge], sizes: Sequence[int], number: int
) -> tuple[list[Edge], list[Edge]]:
    """The edges of both kinds in one member of X or Y, for bundles of these sizes.

    Paintings are numbered by the blue or cut edges in each bundle, the last bundle fastest.
    """
    first, second, stop = list[Edge](), list[Edge](), len(arrows)
    for size in reversed(sizes):
        number, count = divmod(number, size + 1)
        first += arrows[stop - size + count : stop]
        second += arrows[stop - size : stop - size + count]
        stop -= size
    return first, second
