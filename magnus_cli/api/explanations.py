"""`explain` as a function, and the parts of ω that it returns."""

from fractions import Fraction
from typing import Literal, NamedTuple, overload

from magnus_cli.api.graph import Edge, Graph, Vertex, as_nodes, given_edges
from magnus_cli.api.values import GivenGraph, as_graph
from magnus_cli.tables.reading.edges import chosen_edge
from magnus_cli.weights.explaining import check_explainable, explaining_method, one_step, semi_root
from magnus_cli.weights.paper.murua import murua_terms
from magnus_cli.weights.recursion import Derivation, derivation


class Contribution(NamedTuple):
    """contribution = (−1)^ell (−1/4)^m · e · bernoulli · len(blocks) · omega_blocks.

    The first block is the semi-root. In `p_double_prime`, a block goes by its first vertex.
    """

    blocks: tuple[tuple[Vertex, ...], ...]
    omega_blocks: Fraction
    p_double_prime: tuple[Edge, ...]
    e: Fraction
    ell: int
    m: int
    bernoulli: Fraction
    contribution: Fraction


class Step(NamedTuple):
    """A graph of a derivation. Its ω is the sum of factor · ω over `terms`, by `rule` on `edge`.

    A term is a factor and a place in the list of steps. Only a step without terms contributes.
    """

    graph: Graph
    rule: str
    edge: Edge | None
    terms: tuple[tuple[Fraction, int], ...]
    omega: Fraction
    contribution: Fraction


@overload
def explain(
    graph: GivenGraph,
    root: Vertex | None = None,
    *,
    method: Literal["murua"] | None = None,
    edge: None = None,
    kind: str | None = None,
) -> list[Contribution]: ...


@overload
def explain(
    graph: GivenGraph,
    *,
    method: Literal["contraction"],
    edge: str | Edge | None = None,
    rule: str | None = None,
    kind: str | None = None,
) -> list[Step]: ...


@overload
def explain(
    graph: GivenGraph, *, edge: str | Edge, rule: str | None = None, kind: str | None = None
) -> list[Step]: ...


def explain(
    graph: GivenGraph,
    root: Vertex | None = None,
    *,
    method: str | None = None,
    edge: str | Edge | None = None,
    rule: str | None = None,
    kind: str | None = None,
) -> list[Contribution] | list[Step]:
    """Return the parts of ω, as `magnus explain` does. Their contributions add up to it (Sec. 3).

    Args:
        graph: Whatever `omega` takes.
        root: The semi-root of the Murua formula; by default, the first.
        method: "murua" for the terms of the Murua formula, which is the default, or "contraction"
            for the steps of the contraction rules.
        edge: Apply a contraction rule just once, on this edge.
        rule: With `edge`, "contract" or "delete". The second is for colour, and the default there.
        kind: The kind of each arrow that has none.

    >>> [str(term.contribution) for term in explain("{retarded: [1->2, 2->3]}")]
    ['1/12', '1/4']
    >>> [str(step.contribution) for step in explain("{retarded: [1->2, 2->3]}", edge=(1, 2))]
    ['0', '-1/6', '1/2']
    """
    method = explaining_method(method, root is not None, edge is not None, rule is not None)
    graph = as_graph(graph, kind)
    plain = graph._graph
    names = graph._names
    check_explainable(plain)
    if method == "murua":
        return _contributions(graph, semi_root(plain, names, None if root is None else str(root)))
    if edge is None:
        return _steps(derivation(plain))
    chosen = chosen_edge(plain, names, given_edges([edge])[0])
    return _steps(one_step(plain, names, *chosen, rule))


def _contributions(graph: Graph, root: int) -> list[Contribution]:
    """Return the terms of the Murua formula, with the user's names for the vertices."""
    node = as_nodes(graph._names)
    contributions = []
    for term in murua_terms(graph._graph, root):
        blocks = tuple(tuple(node[v] for v in block) for block in term.blocks)
        web = tuple((blocks[u][0], blocks[v][0]) for u, v in term.web.edges)
        contributions.append(
            Contribution(
                blocks, term.omega_blocks, web, *term.web[1:], term.bernoulli, term.contribution
            )
        )
    return contributions


def _steps(lines: list[Derivation]) -> list[Step]:
    """Return the lines of a derivation as the steps that users hold."""
    place = {line.graph: n for n, line in enumerate(lines)}
    steps = []
    for line in lines:
        graph = Graph._of(line.graph, line.names or ())
        rule, terms, edge = line.step
        node = as_nodes(graph._names)
        named = (node[edge[0]], node[edge[1]]) if edge else None
        placed = tuple((factor, place[other]) for factor, other in terms)
        steps.append(Step(graph, rule, named, placed, line.omega, line.contribution))
    return steps
