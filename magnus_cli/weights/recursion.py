"""The edge-contraction rules on one graph: the plain, memoised recursion (Secs. 3.1, 3.2)."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.canonical import canonical
from magnus_cli.weights.graphs.graph import (
    Edge,
    Edges,
    Graph,
    find_cycle,
    make_graph,
    relabel,
    reverse,
    undirected,
)
from magnus_cli.weights.graphs.topology import (
    Topology,
    around,
    chordless_cycles,
    known_topology,
    merge_labels,
)
from magnus_cli.weights.paper.selection_rules import reduce_bananas, why_zero

ONE = Fraction(1)
SEED = "seed of its topology"


class Step(NamedTuple):
    """ω(G) = Σ factor · ω(graph) over `terms`, by `rule` on `edge`. A seed or a zero has none."""

    rule: str
    terms: tuple[tuple[Fraction, Graph], ...] = ()
    edge: Edge | None = None


def next_step(graph: Graph) -> Step:
    """The rule that brings a graph nearer to a seed.

    A smaller graph is canonicalised, for the memo. One on the same topology keeps its labels, so
    that successive steps aim at the same seed.
    """
    if reason := why_zero(graph):
        return Step("zero by " + reason.partition(":")[0])
    factor, primary = reduce_bananas(graph)
    if primary != graph:
        rule = "cut rule" if primary.first == graph.first and graph.basis == "bw" else "banana rule"
        return Step(rule, ((factor, primary),))
    if graph.basis == "bw":
        return retarded_rule(graph)
    return color_rule(graph) if graph.loops else colored_tree_rule(graph)


def colored_tree_rule(tree: Graph) -> Step:
    """A coloured tree has (−1)^blue times the value of the plain tree (Sec. 3.1).

    >>> [factor for factor, _ in colored_tree_rule(Graph("color", 2, (), ((0, 1),))).terms]
    [Fraction(-1, 1)]
    """
    plain = canonical(make_graph("bw", tree.vertices, tree.edges))
    return Step("tree value", (((-ONE) ** len(tree.blue), plain),))


def color_rule(graph: Graph) -> Step:
    """ω(e red) + ω(e blue) = ω(G − e), on an edge in the way of an operator cycle (Sec. 3.1).

    The red triangle is the chain of two edges, less a triangle with an operator cycle:

    >>> step = color_rule(Graph("color", 3, ((0, 1), (0, 2), (1, 2))))
    >>> print(*(factor * contraction(graph) for factor, graph in step.terms))
    1/3 0
    """
    red, blue = set(graph.red), set(graph.blue)
    operator_order = red | set(reverse(blue))
    cycles = _directed_cycles(Topology(graph.vertices, undirected(graph.edges)))
    in_the_way: set[Edge] = min((cycle - operator_order for cycle in cycles), key=len)
    u, v = min(in_the_way)
    edge = (u, v) if (u, v) in blue else (v, u)
    return _for_the_memo(graph, color_rule_on(graph, edge))


def color_rule_on(graph: Graph, edge: Edge) -> Step:
    """Return ω(G) as ω(G − e), less ω of G with the other colour on this edge."""
    if edge in graph.red:
        deleted = graph._replace(first=without_edge(graph.red, edge))
        recoloured = make_graph("color", graph.vertices, deleted.red, [*deleted.blue, edge])
    else:
        deleted = graph._replace(second=without_edge(graph.blue, edge))
        recoloured = make_graph("color", graph.vertices, [*deleted.red, edge], deleted.blue)
    return Step("colour rule", ((ONE, deleted), (-ONE, recoloured)), edge)


@lru_cache(maxsize=1 << 10)
def _directed_cycles(topology: Topology) -> list[set[Edge]]:
    return [set(around(way)) for c in chordless_cycles(topology) for way in (c, c[::-1])]


def retarded_rule(graph: Graph) -> Step:
    """ω(u->v) + ω(v->u) = −ω(G / e), on an edge that points against the seed (Sec. 3.2).

    The chain is a single edge with the opposite sign, less the graph with one edge turned:

    >>> step = retarded_rule(Graph("bw", 3, ((0, 1), (1, 2))))
    >>> print(*(factor * contraction(graph) for factor, graph in step.terms))
    -1/6 1/2
    """
    _, label = known_topology(graph.vertices, undirected(graph.retarded))
    for u, v in graph.retarded:
        if label[u] > label[v] and not cycle_if_turned(graph, (u, v)):
            return _for_the_memo(graph, retarded_rule_on(graph, (u, v)))
    return Step(SEED)


def retarded_rule_on(graph: Graph, edge: Edge) -> Step:
    """Return ω(G) as −ω(G / e), less ω of G with this edge turned, which must close no cycle."""
    (u, v), others = edge, without_edge(graph.retarded, edge)
    turned = make_graph("bw", graph.vertices, [*others, (v, u)], graph.cut)
    label = merge_labels(graph.vertices, edge)
    cuts = [(a, b) for a, b in relabel(graph.cut, label) if a != b]  # The cut rule erases them.
    contracted = make_graph("bw", graph.vertices - 1, relabel(others, label), cuts)
    return Step("retarded rule", ((-ONE, turned), (-ONE, contracted)), edge)


def cycle_if_turned(graph: Graph, edge: Edge) -> list[int] | None:
    """Return the cycle in time that a retarded edge would close if it were turned, if any."""
    return find_cycle(graph.vertices, [*without_edge(graph.retarded, edge), (edge[1], edge[0])])


def without_edge(edges: Edges, edge: Edge) -> Edges:
    """Return some edges with one copy of this edge taken out."""
    position = edges.index(edge)
    return edges[:position] + edges[position + 1 :]


def _for_the_memo(graph: Graph, step: Step) -> Step:
    """Return a step from a graph, in which the smaller graph is canonical."""
    terms = (
        (factor, canonical(other) if len(other.edges) < len(graph.edges) else other)
        for factor, other in step.terms
    )
    return step._replace(terms=tuple(terms))


class Contraction:
    """ω by the rules. `seed` gives the value of one BW orientation of each topology."""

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


contraction = Contraction()


class Derivation(NamedTuple):
    """One graph on the way down. Where it ends, `contribution` is its share of the first ω.

    Without `names`, its vertices are numbered from 1.
    """

    graph: Graph
    step: Step
    omega: Fraction
    contribution: Fraction
    names: tuple[str, ...] | None = None


def derivation(graph: Graph) -> list[Derivation]:
    """Every step from a graph down to its seeds, each before the steps that it rests on."""
    steps: dict[Graph, Step] = {}

    def visit(current: Graph) -> None:
        if current not in steps:
            step = next_step(current)
            for _, other in reversed(step.terms):
                visit(other)
            steps[current] = step

    visit(graph)
    share = dict.fromkeys(steps, Fraction(0)) | {graph: ONE}
    lines = []
    for current, step in reversed(steps.items()):
        for factor, other in step.terms:
            share[other] += factor * share[current]
        omega = contraction(current)
        contribution = Fraction(0) if step.terms else share[current] * omega
        lines.append(Derivation(current, step, omega, contribution))
    return lines
