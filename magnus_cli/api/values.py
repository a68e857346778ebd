"""ω and σ of one graph. This is all that the first call of `omega` has to load."""

import os
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from magnus_cli.api.forms import entry_of, frame_source, is_of, wanted_with
from magnus_cli.api.graph import Graph
from magnus_cli.errors import warn
from magnus_cli.tables.reading.inputs import entries, one_graph, read_graphs
from magnus_cli.weights import methods
from magnus_cli.weights.formulas import polynomial
from magnus_cli.weights.graphs import canonical
from magnus_cli.weights.graphs.graph import KINDS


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


# A graph of networkx and a row of pandas are iterables too.
GivenGraph = Graph | Row | WithOwnWeight | str | os.PathLike[str] | Iterable[Any]


def as_graph(
    given: GivenGraph, kind: str | None = None, cyclic_bases: tuple[str, ...] = ()
) -> Graph:
    """Return the graph that a user means. `kind` is that of each arrow that has none."""
    if isinstance(given, Graph):
        return given
    held = given.get("graph") if is_of(given, "pandas", "Series") else getattr(given, "graph", None)  # type: ignore[union-attr]
    if isinstance(held, Graph):
        return held
    wanted = wanted_with(kind, cyclic_bases)
    if isinstance(given, str | os.PathLike):
        found = read_graphs(os.fspath(given), warn, wanted)
    elif is_of(given, "pandas", "DataFrame"):
        found = entries(frame_source(given, wanted, with_values=False))
    else:
        return Graph._of_entry(entry_of(given, wanted))
    return Graph._of_entry(one_graph(found, "this function"))


def omega(
    graph: GivenGraph,
    method: Literal["contraction", "murua", "closed-form"] | None = None,
    *,
    kind: str | None = None,
) -> Fraction:
    """Return the weight ω of a graph in χ = Σ ω/σ · ħ^L · I(G), not divided by σ (Sec. 2.2).

    Args:
        graph: A `Graph`, a `Row`, a directed graph of networkx, a row of a `DataFrame`, a list of
            edges, a dict, or a path or a text with one graph. A `Term` gives the weight that it
            has in its own basis.
        method: "contraction" for the paper's contraction rules, "murua" for its Murua formulas,
            or "closed-form" for our formula, which is the fastest and the default.
        kind: The kind of each arrow that has none: "red", "blue" or "retarded".

    >>> omega(Graph(retarded=[(1, 2)])), omega("{red: [1->2, 2->3]}", "murua")
    (Fraction(-1, 2), Fraction(1, 3))
    """
    if isinstance(graph, WithOwnWeight) and method is None:
        return graph.omega
    return methods.omega(as_graph(graph, kind)._graph, method or methods.FASTEST)


def e(graph: GivenGraph, *, kind: str | None = None) -> Fraction:
    """Return the function e: the share of the V! orders that agree with every arrow (Sec. 3).

    In colour the arrows are those of the operator order, so a blue edge counts turned round. Cuts
    do not count. The graph may have a cycle, or fall apart.

    Args:
        graph: Whatever `omega` takes.
        kind: The kind of each arrow that has none.

    >>> e("{red: [1->2, 1->3]}"), e("{red: [1->2], blue: [2->1]}")
    (Fraction(1, 3), Fraction(1, 2))
    """
    return polynomial.e(as_graph(graph, kind, cyclic_bases=tuple(KINDS))._graph)


def sigma(graph: GivenGraph, *, kind: str | None = None) -> int:
    """Return the symmetry factor σ: a graph's symmetries, times m! for m like edges (Sec. 2.2).

    Args:
        graph: Whatever `omega` takes. For a `Term`, only those symmetries count that keep its
            couplings, species and legs.
        kind: The kind of each arrow that has none.

    >>> sigma("{retarded: [1->2, 1->3], cut: [2--3, 2--3]}")
    4
    """
    if isinstance(graph, WithOwnWeight):
        return graph.sigma
    return canonical.sigma(as_graph(graph, kind)._graph)
