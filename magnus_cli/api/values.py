"""ω and σ of one graph. This is all that the first call of `omega` has to load."""

import os
from fractions import Fraction
from itertools import islice
from typing import Literal, NamedTuple

from magnus_cli.api.graph import Graph
from magnus_cli.errors import InputError, warn
from magnus_cli.tables.reading.inputs import read_graphs
from magnus_cli.weights import methods
from magnus_cli.weights.graphs import canonical


class Row(NamedTuple):
    """A row of a table. ω is not divided by σ."""

    graph: Graph
    omega: Fraction
    sigma: int

    def _repr_svg_(self) -> str | None:
        return self.graph._repr_svg_()


class WithOwnWeight:
    """The base of `Term`: a graph with an ω and a σ that are not those of the graph alone."""

    graph: Graph
    omega: Fraction
    sigma: int


GivenGraph = Graph | Row | WithOwnWeight | str | os.PathLike[str]


def as_graph(given: GivenGraph) -> Graph:
    """Return the graph that a user means by a graph, a row, a term, a dict or a text."""
    if isinstance(given, Graph | Row | WithOwnWeight):
        return given if isinstance(given, Graph) else given.graph
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"expected a Graph, a Row, a Term or a text, not a {type(given).__name__}")
    entries = list(islice(read_graphs(os.fspath(given), warn), 2))
    if len(entries) != 1:
        raise InputError(
            f"expected one graph, but there {'are more' if entries else 'is none'}; "
            "read_table takes any number"
        )
    return Graph._of(entries[0].graph, entries[0].names)


def omega(
    graph: GivenGraph, method: Literal["contraction", "murua", "closed-form"] | None = None
) -> Fraction:
    """Return the weight ω of a graph in χ = Σ ω/σ · ħ^L · I(G), not divided by σ (Sec. 2.2).

    Args:
        graph: A `Graph`, a `Row`, or a path or a text with one graph. A `Term` gives the weight
            that it has in its own basis.
        method: "contraction" for the paper's contraction rules, "murua" for its Murua formulas,
            or "closed-form" for our formula, which is the fastest and the default.

    >>> omega(Graph(retarded=[(1, 2)])), omega("{red: [1->2, 2->3]}", "murua")
    (Fraction(-1, 2), Fraction(1, 3))
    """
    if isinstance(graph, WithOwnWeight) and method is None:
        return graph.omega
    return methods.omega(as_graph(graph)._graph, method or methods.FASTEST)


def sigma(graph: GivenGraph) -> int:
    """Return the symmetry factor σ: a graph's symmetries, times m! for m like edges (Sec. 2.2).

    Args:
        graph: Whatever `omega` takes. For a `Term`, only those symmetries count that keep its
            couplings, species and legs.

    >>> sigma("{retarded: [1->2, 1->3], cut: [2--3, 2--3]}")
    4
    """
    if isinstance(graph, WithOwnWeight):
        return graph.sigma
    return canonical.sigma(as_graph(graph)._graph)
