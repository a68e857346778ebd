"""Fuzzy propagators (Sec. 2.4): the ω of a descendant follows from that of a primary graph."""

from collections import Counter
from fractions import Fraction
from typing import Any

from magnus_cli.weights.graphs.graph import Graph, make_graph


def banana_rule(size: Any) -> tuple[Any, Any]:
    """Remove parallel retarded edges in pairs, at a factor −1/4 for each pair (Sec. 2.4).

    `size` is the number of edges in a bundle, or an array of such numbers. The result is how many
    are left, and the sign. The caller supplies the factor 1/2 for each edge that was removed.

    >>> banana_rule(3)
    (1, -1)
    """
    pairs = size // 2
    return size % 2, 1 - 2 * (pairs % 2)


def reduce_bananas(graph: Graph) -> tuple[Fraction, Graph]:
    """Return a factor and a graph without cuts or banana loops, with ω(G) = factor · ω(graph).

    In colour, a bundle of one colour counts as one edge (Sec. 2.4). In BW, the cut rule erases the
    cuts (Sec. 3.2), and the banana rule the pairs of retarded edges.

    >>> factor, primary = reduce_bananas(Graph("bw", 2, ((0, 1),) * 3))
    >>> print(factor, primary.retarded)
    -1/4 ((0, 1),)
    """
    if graph.basis == "color":
        return Fraction(1), make_graph("color", graph.vertices, set(graph.red), set(graph.blue))
    factor = Fraction(1)
    kept = []
    for edge, size in Counter(graph.retarded).items():
        left, sign = banana_rule(size)
        if left < size:
            factor *= Fraction(sign, 2 ** (size - left))
        kept += [edge] * left
    return factor, make_graph("bw", graph.vertices, kept)
