"""A contraction rule on the edge that a user chooses, as the paper applies it (Secs. 3.1, 3.2)."""

from collections.abc import Sequence
from fractions import Fraction

from magnus_cli.coefficients.contraction import ONE, Derivation, Step
from magnus_cli.coefficients.methods import omega
from magnus_cli.errors import InputError
from magnus_cli.graphs.graph import Edge, Edges, Graph, find_cycle, make_graph, relabel
from magnus_cli.graphs.topology import merge_labels

EdgeTerms = list[tuple[Fraction, Graph, tuple[str, ...]]]


def one_step(graph: Graph, names: Sequence[str], edge: Edge, is_cut: bool) -> list[Derivation]:
    """Return a graph with the rule on one of its edges, and then the graphs of that rule."""
    own = tuple(names)
    if graph.basis == "color":
        rule, terms = "colour rule", _color_rule_on(graph, own, edge)
    elif is_cut:
        rule, terms = "cut rule", [(ONE, graph._replace(second=_without(graph.cut, edge)), own)]
    elif graph.retarded.count(edge) > 1:
        rest = graph._replace(first=_without(_without(graph.retarded, edge), edge))
        rule, terms = "banana rule", [(Fraction(-1, 4), rest, own)]
    else:
        rule, terms = "retarded rule", _retarded_rule_on(graph, own, edge)
    step = Step(rule, tuple((factor, other) for factor, other, _ in terms), edge)
    return [
        Derivation(graph, step, omega(graph), Fraction(0), own),
        *(
            Derivation(other, Step(""), omega(other), factor * omega(other), its_names)
            for factor, other, its_names in terms
        ),
    ]


def _without(edges: Edges, edge: Edge) -> Edges:
    position = edges.index(edge)
    return edges[:position] + edges[position + 1 :]


def _color_rule_on(graph: Graph, names: tuple[str, ...], edge: Edge) -> EdgeTerms:
    """ω(e red) + ω(e blue) = ω(G − e), which is 0 if G − e falls apart."""
    if edge in graph.red:
        deleted = graph._replace(first=_without(graph.red, edge))
        recoloured = make_graph("color", graph.vertices, deleted.red, [*deleted.blue, edge])
    else:
        deleted = graph._replace(second=_without(graph.blue, edge))
        recoloured = make_graph("color", graph.vertices, [*deleted.red, edge], deleted.blue)
    return [(ONE, deleted, names), (-ONE, recoloured, names)]


def _retarded_rule_on(graph: Graph, names: tuple[str, ...], edge: Edge) -> EdgeTerms:
    """ω(u->v) + ω(v->u) = −ω(G / e). The merged vertex has the name of the first of the two."""
    (u, v), others = edge, _without(graph.retarded, edge)
    if cycle := find_cycle(graph.vertices, [*others, (v, u)]):
        raise InputError(
            f"--edge: the retarded rule turns {names[u]}->{names[v]} round, which would close the "
            f"cycle {'->'.join(names[vertex] for vertex in cycle)} in time; choose another edge"
        )
    turned = make_graph("bw", graph.vertices, [*others, (v, u)], graph.cut)
    label = merge_labels(graph.vertices, edge)
    cuts = [(a, b) for a, b in relabel(graph.cut, label) if a != b]  # The cut rule erases them.
    contracted = make_graph("bw", graph.vertices - 1, relabel(others, label), cuts)
    return [(-ONE, turned, names), (-ONE, contracted, names[: max(edge)] + names[max(edge) + 1 :])]
