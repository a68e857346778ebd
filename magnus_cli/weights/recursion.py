"""ω of one graph by the paper's contraction rules, applied again and again, with a memo.

In colour, edges are recoloured until an operator cycle makes ω vanish. In BW, edges are turned
until the graph is the *seed* of its topology, in which each edge points to its higher end. The
rules leave one value open for each topology, so the seed's comes from the closed form.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.canonical import canonical
from magnus_cli.weights.graphs.graph import (
    Edge,
    Graph,
    undirected,
)
from magnus_cli.weights.graphs.topology import (
    Topology,
    around,
    chordless_cycles,
    known_topology,
)
from magnus_cli.weights.paper.contraction_rules import (
    RuleStep,
    color_deletion_rule,
    colored_tree_rule,
    cycle_if_turned,
    retarded_rule,
)
from magnus_cli.weights.paper.function_e import ordering_arrows
from magnus_cli.weights.paper.fuzzy_propagators import reduce_bananas
from magnus_cli.weights.paper.selection_rules import why_zero

SEED = "seed of its topology"


def next_step(graph: Graph) -> RuleStep:
    """Choose the rule that brings a graph nearer to a seed, and apply it."""
    reason = why_zero(graph)
    if reason:
        return RuleStep("zero by " + reason.partition(":")[0])
    factor, primary = reduce_bananas(graph)
    if primary != graph:
        lost_only_cuts = graph.basis == "bw" and primary.retarded == graph.retarded
        return RuleStep("cut rule" if lost_only_cuts else "banana rule", ((factor, primary),))
    if graph.basis == "bw":
        edge = _edge_against_the_seed(graph)
        step = retarded_rule(graph, edge) if edge else RuleStep(SEED)
    elif graph.loops:
        step = color_deletion_rule(graph, _edge_against_an_operator_cycle(graph))
    else:
        step = colored_tree_rule(graph)
    return _with_canonical_minors(graph, step)


def _edge_against_an_operator_cycle(graph: Graph) -> Edge:
    """Return an edge to recolour, so that the graph comes nearest to an operator cycle."""
    operator_order = set(ordering_arrows(graph))
    cycles = _directed_cycles(Topology(graph.vertices, undirected(graph.edges)))
    in_the_way: set[Edge] = min((cycle - operator_order for cycle in cycles), key=len)
    u, v = min(in_the_way)
    return (u, v) if (u, v) in graph.blue else (v, u)


@lru_cache(maxsize=1 << 10)
def _directed_cycles(topology: Topology) -> list[set[Edge]]:
    """Return the edges of each cycle without a chord, in both of its directions."""
    return [set(around(way)) for c in chordless_cycles(topology) for way in (c, c[::-1])]


def _edge_against_the_seed(graph: Graph) -> Edge | None:
    """Return an edge that can be turned, and points the other way in the seed; None in the seed."""
    _, label = known_topology(graph.vertices, undirected(graph.retarded))
    for u, v in graph.retarded:
        if label[u] > label[v] and not cycle_if_turned(graph, (u, v)):
            return u, v
    return None


def _with_canonical_minors(graph: Graph, step: RuleStep) -> RuleStep:
    """Give the simpler graphs of a step their canonical labels, so that the memo finds them.

    A graph on the same topology keeps its labels, so that successive steps aim at the same seed.
    """
    terms = []
    for factor, other in step.terms:
        is_simpler = len(other.edges) < len(graph.edges) or other.basis != graph.basis
        terms.append((factor, canonical(other) if is_simpler else other))
    return step._replace(terms=tuple(terms))


class RuleRecursion:
    """A function that gives ω by the rules. `seed` gives the ω of each topology's seed."""

    def __init__(self, seed: Callable[[Graph], Fraction] = closed_form) -> None:
        self._seed = seed
        self._memo = lru_cache(maxsize=1 << 19)(self._evaluate)

    def __call__(self, graph: Graph) -> Fraction:
        return self._memo(graph)

    def _evaluate(self, graph: Graph) -> Fraction:
        step = next_step(graph)
        if step.rule == SEED:
            return self._seed(graph)
        omega = Fraction(0)
        for factor, other in step.terms:
            omega += factor * self._memo(other)
        return omega


omega_by_rules = RuleRecursion()


class Derivation(NamedTuple):
    """One line of a derivation: a graph, the rule that is applied to it, and its ω.

    Where the derivation ends, `contribution` is this graph's share of the first graph's ω.

    Without `names`, its vertices are numbered from 1.
    """

    graph: Graph
    step: RuleStep
    omega: Fraction
    contribution: Fraction
    names: tuple[str, ...] | None = None


def derivation(graph: Graph) -> list[Derivation]:
    """Return every step from a graph down to its seeds, each before the steps that it rests on."""
    steps: dict[Graph, RuleStep] = {}

    def visit(current: Graph) -> None:
        if current not in steps:
            step = next_step(current)
            for _, other in reversed(step.terms):
                visit(other)
            steps[current] = step

    visit(graph)
    share = dict.fromkeys(steps, Fraction(0)) | {graph: Fraction(1)}
    lines = []
    for current, step in reversed(steps.items()):
        for factor, other in step.terms:
            share[other] += factor * share[current]
        omega = omega_by_rules(current)
        contribution = Fraction(0) if step.terms else share[current] * omega
        lines.append(Derivation(current, step, omega, contribution))
    return lines
