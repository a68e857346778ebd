"""The rules that make ω vanish, and those that reduce a descendant (Secs. 2.4, 2.5, 3.2)."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from magnus_cli.graphs.graph import Graph, find_cycle, is_connected, make_graph, reverse


def passes_selection_rules(graph: Graph) -> bool:
    """Whether a table lists the graph: it is connected and, in BW, has the right colour parity."""
    if graph.basis == "bw" and (graph.loops - len(graph.second)) % 2:
        return False
    return is_connected(graph.vertices, tuple(sorted(graph.directed_edges)))


def why_zero(graph: Graph, names: Sequence[str] | None = None) -> str | None:
    """The rule by which ω is 0, if there is one, and after a colon how it applies."""
    if not is_connected(graph.vertices, graph.edges):
        return "connectedness: the graph falls apart"
    if graph.basis == "color":
        cycle = find_cycle(graph.vertices, graph.first + reverse(graph.second))
        name = names or range(1, graph.vertices + 1)
        return "an operator cycle: " + "->".join(str(name[v]) for v in cycle) if cycle else None
    if not is_connected(graph.vertices, graph.first):
        return "connectedness: the graph falls apart without its cuts"
    if not passes_selection_rules(graph):
        return f"colour parity: L - E_cut = {graph.loops - len(graph.second)} is odd"
    if not is_connected(graph.vertices, reduce_bananas(graph)[1].first):
        return "the banana rule: the graph falls apart when retarded edges are removed in pairs"
    return None


def reduce_bananas(graph: Graph) -> tuple[Fraction, Graph]:
    """A factor and a graph without cuts or identical edges, such that ω(G) = factor · ω(graph).

    In colour, a bundle of one colour counts as one edge; a mixed bundle is an operator cycle.
    In BW, cuts are erased, and parallel retarded edges are removed in pairs at −1/4 a pair.
    """
    if graph.basis == "color":
        return Fraction(1), make_graph("color", graph.vertices, set(graph.first), set(graph.second))
    odd = [edge for edge, size in Counter(graph.first).items() if size % 2]
    pairs = (len(graph.first) - len(odd)) // 2
    return Fraction(-1, 4) ** pairs, make_graph("bw", graph.vertices, odd)
