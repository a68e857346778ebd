"""What `explain` shows: which method, at which semi-root, or which rule on an edge of the user's
choice.
"""

from collections.abc import Sequence
from fractions import Fraction

from magnus_cli.errors import InputError
from magnus_cli.weights.graphs.graph import Edge, Graph, has_time_cycle
from magnus_cli.weights.methods import Reach, omega
from magnus_cli.weights.paper.contraction_rules import (
    RuleStep,
    color_contraction_rule,
    color_deletion_rule,
    cut_rule,
    cycle_if_turned,
    retarded_rule,
    without_edge,
)
from magnus_cli.weights.paper.murua import semi_roots
from magnus_cli.weights.recursion import Derivation

RULES = ("delete", "contract")


def one_step(
    graph: Graph, names: Sequence[str], edge: Edge, is_cut: bool, rule: str | None = None
) -> list[Derivation]:
    """Return a graph with one of the `RULES` on an edge, and then the graphs of that rule.

    If the edge is contracted, the merged vertex has the name of the first of its two.
    """
    step = _rule_on(graph, names, edge, is_cut, rule)
    all_names = tuple(names)
    merged_names = all_names[: max(edge)] + all_names[max(edge) + 1 :]
    lines = [Derivation(graph, step, omega(graph), Fraction(0), all_names)]
    for factor, other in step.terms:
        value = omega(other)
        other_names = all_names if other.vertices == graph.vertices else merged_names
        lines.append(Derivation(other, RuleStep(""), value, factor * value, other_names))
    return lines


def _rule_on(
    graph: Graph, names: Sequence[str], edge: Edge, is_cut: bool, rule: str | None
) -> RuleStep:
    """Apply the rule that was asked for, or else the usual one for an edge of this kind."""
    if rule not in (None, *RULES):
        raise InputError(f"the rule is {' or '.join(RULES)}, not {rule!r}")
    if graph.basis == "color" and rule != "contract":
        return color_deletion_rule(graph, edge)
    if rule == "delete":
        raise InputError("--rule delete is for the colour basis; in BW there is only contract")
    if is_cut:
        return cut_rule(graph, edge)
    if graph.basis == "bw" and graph.retarded.count(edge) > 1:
        rest = without_edge(without_edge(graph.retarded, edge), edge)
        terms = ((Fraction(-1, 4), graph._replace(red_or_retarded=rest)),)
        return RuleStep("banana rule", terms, edge)
    cycle = cycle_if_turned(graph, edge)
    if cycle:
        tail, head = (names[vertex] for vertex in edge)
        name = "retarded rule" if graph.basis == "bw" else "rule"
        raise InputError(
            f"--edge: the {name} turns {tail}->{head} round, which would close the "
            f"cycle {'->'.join(names[vertex] for vertex in cycle)} in time; choose another edge"
        )
    return (retarded_rule if graph.basis == "bw" else color_contraction_rule)(graph, edge)


EXPLAINING_METHODS = ("murua", "contraction")
EXPLAINED = Reach(9, 12)


def check_explainable(graph: Graph) -> None:
    """Refuse a graph whose explanation would be too long to read or to compute."""
    if has_time_cycle(graph):
        raise InputError("the paper's rules take no cycle in time, so there is nothing to explain")
    if not EXPLAINED.covers(graph):
        raise InputError(
            f"V = {graph.vertices}, L = {graph.loops} is past the limit of explain, which takes "
            f"{EXPLAINED}; `magnus omega` gives the value of far larger ones"
        )


def explaining_method(method: str | None, has_root: bool, has_edge: bool, has_rule: bool) -> str:
    """Return the method of `explain`. A root belongs to one method, and an edge to the other."""
    method = method or ("contraction" if has_edge else "murua")
    if method not in EXPLAINING_METHODS:
        raise InputError(f"the method is {' or '.join(EXPLAINING_METHODS)}, not {method!r}")
    if has_root and method != "murua":
        raise InputError("only the Murua formula has a --root")
    if has_edge and method != "contraction":
        raise InputError("only a contraction rule has an --edge")
    if has_rule and not has_edge:
        raise InputError("--rule needs the --edge on which to apply it")
    return method


def semi_root(graph: Graph, names: Sequence[str], name: str | None) -> int:
    """Return the semi-root of this name or, without a name, the first one."""
    roots = {names[vertex]: vertex for vertex in semi_roots(graph)}
    if name is not None and name not in roots:
        cause = "has an outgoing edge" if name in names else "is not a vertex"
        raise InputError(f"--root {name} {cause}; the semi-roots are {', '.join(roots)}")
    return min(roots.values()) if name is None else roots[name]
