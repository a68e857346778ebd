"""The rules that make ω vanish, and those that reduce a descendant (Secs. 2.4, 2.5, 3.2)."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from magnus_cli.weights.graphs.graph import Graph, find_cycle, is_connected, make_graph, reverse

CONNECTEDNESS = "connectedness"
OPERATOR_CYCLE = "an operator cycle"
PARITY = "colour parity"
BANANA = "the banana rule"
# For so many graphs of an input, users are told which of these applies.
NAMED_ZEROS = 100


def passes_selection_rules(graph: Graph) -> bool:
    """Whether a table lists the graph: it is connected and, in BW, L − E_cut is even (Sec. 2.5).

    >>> passes_selection_rules(Graph("bw", 2, ((0, 1), (0, 1))))
    False
    """
    if graph.basis == "bw" and (graph.loops - len(graph.cut)) % 2:
        return False
    return is_connected(graph.vertices, tuple(sorted(graph.directed_edges)))


def why_zero(graph: Graph, names: Sequence[str] | None = None) -> str | None:
    """The rule by which ω is 0, if there is one, and after a colon how it applies."""
    if not is_connected(graph.vertices, graph.edges):
        return f"{CONNECTEDNESS}: the graph falls apart"
    if graph.basis == "color":
        cycle = find_cycle(graph.vertices, graph.red + reverse(graph.blue))
        name = names or range(1, graph.vertices + 1)
        return f"{OPERATOR_CYCLE}: " + "->".join(str(name[v]) for v in cycle) if cycle else None
    if not is_connected(graph.vertices, graph.retarded):
        return f"{CONNECTEDNESS}: the graph falls apart without its cuts"
    if not passes_selection_rules(graph):
        return f"{PARITY}: L - E_cut = {graph.loops - len(graph.cut)} is odd"
    if not is_connected(graph.vertices, reduce_bananas(graph)[1].retarded):
        return f"{BANANA}: the graph falls apart when retarded edges are removed in pairs"
    return None


def banana_rule(size: Any) -> tuple[Any, Any]:
    """Parallel retarded edges are removed in pairs, at −1/4 a pair (Sec. 2.4).

    For a bundle of this size, or an array of sizes: the edges that are left, and the sign.
    Each edge that goes leaves a factor 1/2, which the arrays hold in their denominator.

    >>> banana_rule(3)
    (1, -1)
    """
    return size & 1, 1 - (size & 2)


def reduce_bananas(graph: Graph) -> tuple[Fraction, Graph]:
    """A factor and a graph without cuts or identical edges, such that ω(G) = factor · ω(graph).

    In colour, a bundle of one colour counts as one edge; a mixed bundle is an operator cycle.
    In BW, the cut rule erases the cuts, and the banana rule the pairs of retarded edges.
    These are the fuzzy propagators of Sec. 2.4.

    >>> reduce_bananas(Graph("bw", 2, ((0, 1),) * 3))
    (Fraction(-1, 4), Graph(basis='bw', vertices=2, first=((0, 1),), second=()))
    """
    if graph.basis == "color":
        return Fraction(1), make_graph("color", graph.vertices, set(graph.red), set(graph.blue))
    factor, kept = Fraction(1), []
    for edge, size in Counter(graph.retarded).items():
        left, sign = banana_rule(size)
        factor *= Fraction(sign, 2 ** (size - left)) if size > 1 else 1
        kept += [edge] * left
    return factor, make_graph("bw", graph.vertices, kept)
