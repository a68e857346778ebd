"""The edge-contraction rules (Secs. 3.1, 3.2), each solved for the ω of the graph that is given.

G − e is the graph without the edge e, which the paper writes G[1|2]. G / e is the graph in which
the two ends of e have become one vertex, G[1·2].
"""

from fractions import Fraction
from typing import NamedTuple

from magnus_cli.weights.graphs.graph import Edge, Edges, Graph, find_cycle, make_graph, relabel
from magnus_cli.weights.graphs.topology import merge_labels

PLUS = Fraction(1)
MINUS = Fraction(-1)


class RuleStep(NamedTuple):
    """One use of `rule` on `edge`. It says that ω(G) = Σ factor · ω(graph), over its `terms`."""

    rule: str
    terms: tuple[tuple[Fraction, Graph], ...] = ()
    edge: Edge | None = None


def color_contraction_rule(graph: Graph, edge: Edge) -> RuleStep:
    """Apply ω(red u->v) − ω(blue v->u) = −ω(G / e), the first rule in colour (Sec. 3.1).

    Turning the edge must close no cycle in time. The red chain, with ω = 1/3, is the graph whose
    last edge is blue and turned, less a single edge:

    >>> from magnus_cli.weights.paper.murua import murua
    >>> step = color_contraction_rule(Graph("color", 3, ((0, 1), (1, 2))), (1, 2))
    >>> print(*(factor * murua(graph) for factor, graph in step.terms))
    -1/6 1/2
    """
    tail, head = edge
    is_red = edge in graph.red
    red = without_edge(graph.red, edge) if is_red else graph.red
    blue = graph.blue if is_red else without_edge(graph.blue, edge)
    if is_red:
        turned = make_graph("color", graph.vertices, red, [*blue, (head, tail)])
    else:
        turned = make_graph("color", graph.vertices, [*red, (head, tail)], blue)
    merged = merge_labels(graph.vertices, edge)
    contracted = make_graph(
        "color", graph.vertices - 1, relabel(red, merged), relabel(blue, merged)
    )
    terms = ((PLUS, turned), (MINUS if is_red else PLUS, contracted))
    return RuleStep("colour contraction", terms, edge)


def color_deletion_rule(graph: Graph, edge: Edge) -> RuleStep:
    """Apply ω(red u->v) + ω(blue u->v) = ω(G − e), the second rule in colour (Sec. 3.1).

    The red triangle is the chain of two edges, less a triangle with an operator cycle:

    >>> from magnus_cli.weights.paper.murua import murua
    >>> step = color_deletion_rule(Graph("color", 3, ((0, 1), (0, 2), (1, 2))), (0, 2))
    >>> print(*(factor * murua(graph) for factor, graph in step.terms))
    1/3 0
    """
    if edge in graph.red:
        deleted = Graph("color", graph.vertices, without_edge(graph.red, edge), graph.blue)
        recoloured = make_graph("color", graph.vertices, deleted.red, [*deleted.blue, edge])
    else:
        deleted = Graph("color", graph.vertices, graph.red, without_edge(graph.blue, edge))
        recoloured = make_graph("color", graph.vertices, [*deleted.red, edge], deleted.blue)
    return RuleStep("colour rule", ((PLUS, deleted), (MINUS, recoloured)), edge)


def colored_tree_rule(tree: Graph) -> RuleStep:
    """Give a coloured tree (−1)^blue times the ω of the tree without colours (Sec. 3.1).

    >>> ((factor, plain),) = colored_tree_rule(Graph("color", 2, (), ((0, 1),))).terms
    >>> print(factor, plain.retarded)
    -1 ((0, 1),)
    """
    plain = make_graph("bw", tree.vertices, tree.edges)
    return RuleStep("tree value", ((MINUS ** len(tree.blue), plain),))


def cut_rule(graph: Graph, edge: Edge) -> RuleStep:
    """Apply ω(cut u--v) = ω(G − e), the first rule in BW: a cut may be erased (Sec. 3.2).

    >>> ((factor, erased),) = cut_rule(Graph("bw", 2, ((0, 1),), ((0, 1),)), (0, 1)).terms
    >>> print(factor, erased.edges)
    1 ((0, 1),)
    """
    erased = Graph("bw", graph.vertices, graph.retarded, without_edge(graph.cut, edge))
    return RuleStep("cut rule", ((PLUS, erased),), edge)


def retarded_rule(graph: Graph, edge: Edge) -> RuleStep:
    """Apply ω(u->v) + ω(v->u) = −ω(G / e), the second rule in BW (Sec. 3.2).

    Turning the edge must close no cycle in time. The chain, with ω = 1/3, is minus the graph with
    one edge turned, and minus a single edge:

    >>> from magnus_cli.weights.paper.murua import murua
    >>> step = retarded_rule(Graph("bw", 3, ((0, 1), (1, 2))), (1, 2))
    >>> print(*(factor * murua(graph) for factor, graph in step.terms))
    -1/6 1/2
    """
    tail, head = edge
    others = without_edge(graph.retarded, edge)
    turned = make_graph("bw", graph.vertices, [*others, (head, tail)], graph.cut)
    merged = merge_labels(graph.vertices, edge)
    # A cut beside the edge would become a self-loop, so the cut rule erases it first.
    cuts = [(u, v) for u, v in relabel(graph.cut, merged) if u != v]
    contracted = make_graph("bw", graph.vertices - 1, relabel(others, merged), cuts)
    return RuleStep("retarded rule", ((MINUS, turned), (MINUS, contracted)), edge)


def cycle_if_turned(graph: Graph, edge: Edge) -> list[int] | None:
    """Return the cycle in time that an edge would close if it were turned round, if any.

    >>> cycle_if_turned(Graph("bw", 3, ((0, 1), (0, 2), (1, 2))), (0, 2))
    [0, 1, 2, 0]
    """
    tail, head = edge
    return find_cycle(graph.vertices, [*without_edge(graph.directed_edges, edge), (head, tail)])


def without_edge(edges: Edges, edge: Edge) -> Edges:
    """Return some edges with one copy of this edge taken out."""
    position = edges.index(edge)
    return edges[:position] + edges[position + 1 :]
