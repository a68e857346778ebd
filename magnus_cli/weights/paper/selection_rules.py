"""The rules by which ω vanishes (Secs. 2.2, 2.4, 2.5, 3.1)."""

from collections.abc import Sequence
from itertools import pairwise

from magnus_cli.weights.graphs.graph import Graph, find_cycle, is_connected
from magnus_cli.weights.paper.function_e import ordering_arrows
from magnus_cli.weights.paper.fuzzy_propagators import reduce_bananas

CONNECTEDNESS = "connectedness"
OPERATOR_CYCLE = "an operator cycle"
PARITY = "colour parity"
BANANA = "the banana rule"


def has_color_parity(graph: Graph) -> bool:
    """Return whether L − E_cut is even, as it must be in the BW basis (Sec. 2.5).

    >>> has_color_parity(Graph("bw", 2, ((0, 1), (0, 1))))
    False
    """
    return graph.basis == "color" or (graph.loops - len(graph.cut)) % 2 == 0


def operator_cycle(graph: Graph) -> list[int] | None:
    """Return a cycle in the operator order of a colour graph, which makes ω vanish (Sec. 3.1).

    The operator order follows the red edges, and runs against the blue ones.

    >>> operator_cycle(Graph("color", 3, ((0, 1), (1, 2)), ((0, 2),)))
    [0, 1, 2, 0]
    """
    cycle = find_cycle(graph.vertices, ordering_arrows(graph))
    # Blue edges alone make a cycle only if it is one in time too, and that does not vanish.
    return cycle if cycle and any(edge in graph.red for edge in pairwise(cycle)) else None


def passes_selection_rules(graph: Graph) -> bool:
    """Return whether a table lists the graph: its arrows connect it, and it has colour parity.

    >>> passes_selection_rules(Graph("bw", 2, (), ((0, 1),)))
    False
    """
    arrows = tuple(sorted(graph.directed_edges))
    return has_color_parity(graph) and is_connected(graph.vertices, arrows)


def why_zero(graph: Graph, names: Sequence[str] | None = None) -> str | None:
    """Return the rule by which ω is 0, and after a colon how it applies; or None if none does.

    >>> why_zero(Graph("bw", 2, ((0, 1), (0, 1))))
    'colour parity: L - E_cut = 1 is odd'
    """
    if not is_connected(graph.vertices, graph.edges):
        return f"{CONNECTEDNESS}: the graph falls apart"
    if graph.basis == "color":
        cycle = operator_cycle(graph)
        name = names or range(1, graph.vertices + 1)
        return f"{OPERATOR_CYCLE}: " + "->".join(str(name[v]) for v in cycle) if cycle else None
    if not is_connected(graph.vertices, graph.retarded):
        return f"{CONNECTEDNESS}: the graph falls apart without its cuts"
    if not has_color_parity(graph):
        return f"{PARITY}: L - E_cut = {graph.loops - len(graph.cut)} is odd"
    _, primary = reduce_bananas(graph)
    if not is_connected(graph.vertices, primary.retarded):
        return f"{BANANA}: the graph falls apart when retarded edges are removed in pairs"
    return None
