"""A contraction rule on the edge that a user chooses, as the paper applies it (Secs. 3.1, 3.2)."""

from collections.abc import Sequence
from fractions import Fraction

from magnus_cli.errors import InputError
from magnus_cli.weights.graphs.graph import Edge, Graph
from magnus_cli.weights.methods import omega
from magnus_cli.weights.recursion import (
    ONE,
    Derivation,
    Step,
    color_rule_on,
    cycle_if_turned,
    retarded_rule_on,
    without_edge,
)


def one_step(graph: Graph, names: Sequence[str], edge: Edge, is_cut: bool) -> list[Derivation]:
    """Return a graph with the rule on one of its edges, and then the graphs of that rule.

    If the edge is contracted, the merged vertex has the name of the first of its two.
    """
    own, step = tuple(names), _rule_on(graph, names, edge, is_cut)
    merged = own[: max(edge)] + own[max(edge) + 1 :]
    lines = [Derivation(graph, step, omega(graph), Fraction(0), own)]
    for factor, other in step.terms:
        value, its_names = omega(other), own if other.vertices == graph.vertices else merged
        lines.append(Derivation(other, Step(""), value, factor * value, its_names))
    return lines


def _rule_on(graph: Graph, names: Sequence[str], edge: Edge, is_cut: bool) -> Step:
    """Return the one rule that applies to an edge of this kind."""
    if graph.basis == "color":
        return color_rule_on(graph, edge)
    if is_cut:
        erased = graph._replace(second=without_edge(graph.cut, edge))
        return Step("cut rule", ((ONE, erased),), edge)
    if graph.retarded.count(edge) > 1:
        rest = graph._replace(first=without_edge(without_edge(graph.retarded, edge), edge))
        return Step("banana rule", ((Fraction(-1, 4), rest),), edge)
    if cycle := cycle_if_turned(graph, edge):
        tail, head = (names[vertex] for vertex in edge)
        raise InputError(
            f"--edge: the retarded rule turns {tail}->{head} round, which would close the "
            f"cycle {'->'.join(names[vertex] for vertex in cycle)} in time; choose another edge"
        )
    return retarded_rule_on(graph, edge)
