"""The function e (Sec. 3): the share of the V! orders of the vertices that agree with
all arrows.
"""

from collections import Counter
from fractions import Fraction
from math import factorial

from magnus_cli.weights.graphs.graph import Edges, Graph, members, reverse


def ordering_arrows(graph: Graph) -> Edges:
    """Return the arrows that e counts: the operator order in colour, and else the retarded edges.

    >>> ordering_arrows(Graph("color", 3, ((0, 1),), ((1, 2),)))
    ((0, 1), (2, 1))
    """
    return graph.red + reverse(graph.blue) if graph.basis == "color" else graph.retarded


def function_e(graph: Graph) -> Fraction:
    """Return e(G) = (the number of linear extensions of G) / V!. A cycle gives 0 (Sec. 3).

    The orders are built up vertex by vertex, and those that have placed the same set go on
    together.

    >>> function_e(Graph("color", 3, ((0, 1), (0, 2))))
    Fraction(1, 3)
    """
    before = [0] * graph.vertices
    for tail, head in ordering_arrows(graph):
        before[head] |= 1 << tail
    everyone = (1 << graph.vertices) - 1
    orders = Counter({0: 1})
    for _ in range(graph.vertices):
        longer = Counter[int]()
        for placed, count in orders.items():
            for vertex in members(everyone & ~placed):
                if not before[vertex] & ~placed:
                    longer[placed | 1 << vertex] += count
        orders = longer
    return Fraction(orders[everyone], factorial(graph.vertices))
