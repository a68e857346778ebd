"""The commands on tables, as functions."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from fractions import Fraction
from numbers import Rational
from typing import Any, cast

from magnus_cli.api.arguments import as_source, plain_sizes
from magnus_cli.api.forms import is_of, node_texts
from magnus_cli.api.graph import GivenEdges, Graph, given_edges
from magnus_cli.api.many_graphs import is_table, read_table
from magnus_cli.api.values import Row
from magnus_cli.errors import InputError, blamed_on, optional_number, warn
from magnus_cli.support.running.pool import Unobserved
from magnus_cli.support.running.workers import Workers
from magnus_cli.support.syntax.records import read_basis
from magnus_cli.tables.building.one_topology import labelled_rows, table_on
from magnus_cli.tables.building.table import Table
from magnus_cli.tables.building.units import table_rows
from magnus_cli.tables.classifying.store import temporary_store
from magnus_cli.tables.converting.convert import Conversion
from magnus_cli.tables.converting.sorted_table import stacked_rows
from magnus_cli.tables.reading.edge_lists import as_vertex_names
from magnus_cli.tables.reading.edges import Link, links
from magnus_cli.tables.reading.entries import Entry
from magnus_cli.tables.reading.in_bulk.chunks import batch_entries
from magnus_cli.weights.enumeration.limits import checked_sections
from magnus_cli.weights.enumeration.request import Request, Selection
from magnus_cli.weights.graphs import graph as internal
from magnus_cli.weights.graphs.graph import Basis


def _as_rows(rows: Iterable[internal.Row], names: tuple[str, ...] | None = None) -> Iterator[Row]:
    """Yield internal rows as those that users hold."""
    return (Row(Graph._of(graph, names or ()), omega, sigma) for graph, omega, sigma in rows)


def enumerate_graphs(
    vertices: int | None = None,
    loops: int | None = None,
    *,
    exact: bool = False,
    topology: GivenEdges | os.PathLike[str] | None = None,
    basis: Basis = "color",
    descendants: bool = False,
    cuts: bool = True,
    nonzero: bool = False,
    max_valence: int | None = None,
) -> Iterator[Row]:
    """Yield a row for each class of connected acyclic graphs, like `magnus enumerate` (Sec. 2.2).

    Rows are computed as they are asked for.

    Args:
        vertices: The most vertices that a graph may have.
        loops: The most loops; by default, all that are possible.
        exact: Keep only the graphs with just that V and that L.
        topology: Keep only the graphs on these lines: a text, a path, a graph of networkx, or a
            list of lines. In that list, a pair is a line without an arrow.
        basis: "color" or "bw".
        descendants: Include the graphs with parallel edges.
        cuts: In the BW basis, include the graphs with cuts.
        nonzero: Leave out the rows whose ω is 0.
        max_valence: The most edges that may meet at a vertex.

    >>> [str(row.omega) for row in enumerate_graphs(3, 0, exact=True, basis="bw")]
    ['1/6', '1/3', '1/6']
    """
    vertices, loops = plain_sizes(vertices, loops)
    max_valence = optional_number("max_valence", max_valence)
    selection = Selection(read_basis(basis), descendants, cuts, nonzero, max_valence)
    if topology is not None:
        from magnus_cli.integrands.reading.topology import read_topology

        given = read_topology(_topology_text(topology), warn)
        table, _ = table_on(given, selection, vertices, loops, exact)
        return _as_rows((row for row, _ in labelled_rows(table, given)), given.names_of_rows)
    if vertices is None:
        raise InputError("give the number of vertices, or a topology")
    sections = checked_sections(Request(selection, vertices, loops, exact))
    return _as_rows(table_rows(Table(selection, tuple(sections))))


def _topology_text(topology: GivenEdges | os.PathLike[str]) -> str:
    """Return a topology as a path or a text that the readers take."""
    if isinstance(topology, str | os.PathLike):
        return as_source(topology)
    with blamed_on("topology"):
        if is_of(topology, "networkx", "Graph"):
            return _lines_of_networkx(topology)
        return f"[{', '.join(map(str, links(given_edges(topology, has_direction=False))))}]"


def _lines_of_networkx(graph: Any) -> str:
    """Return the edges of networkx as a text. Those of a directed graph keep their arrows."""
    if not graph or (len(graph) > 1 and not all(degree for _, degree in graph.degree)):
        raise InputError("the graph is empty, or falls apart")
    texts = node_texts(graph)
    names = dict(zip(texts, as_vertex_names(list(texts.values())), strict=True))
    lines = [
        Link(names[tail], names[head], graph.is_directed() and kind != "cut")
        for tail, head, kind in graph.edges(data="kind")
    ]
    return f"[{', '.join(map(str, lines))}]" if lines else "{propagators: []}"


def _exact(omega: Fraction) -> Fraction:
    """Return an ω as a `Fraction`. A float is refused."""
    if type(omega) is Fraction:
        return omega
    if not isinstance(omega, Rational):
        raise InputError("omega must be exact: a Fraction or an int")
    return Fraction(int(omega.numerator), int(omega.denominator))


def convert(rows: Iterable[Row] | str | os.PathLike[str], to: Basis) -> list[Row]:
    """Return a table in the basis `to`, from the ω values in `rows` (Sec. 3.3).

    Args:
        rows: The rows of a table, each with its graph and its exact ω; or whatever `read_table`
            takes, such as a `DataFrame`.
        to: The basis of the result, "color" or "bw".

    >>> [str(row.omega) for row in convert(enumerate_graphs(2, exact=True, basis="bw"), "color")]
    ['-1/2', '1/2']
    """
    if is_table(rows):
        rows = read_table(rows)
    is_list = isinstance(rows, Iterable) and not isinstance(rows, Row)
    table = list(cast("Iterable[Row]", rows)) if is_list else []
    to = read_basis(to)
    if not is_list or not all(hasattr(row, "graph") and hasattr(row, "omega") for row in table):
        raise InputError(
            "convert takes a list of rows, each with its graph and omega, as enumerate_graphs and "
            "read_table give them; `magnus convert` shows the terms of a single graph"
        )
    if any(row.graph._has_cycle for row in table):
        raise InputError("a graph has a cycle in time, which no graph of a table has")
    if {row.graph.basis for row in table} <= {to}:
        return table
    given = [(row.graph, _exact(row.omega)) for row in table]
    entries = (
        Entry(graph._graph, graph._names, value, None, "", False, line=number)
        for number, (graph, value) in enumerate(given, start=1)
    )
    with temporary_store() as store, closing(Workers(1)) as pool:
        bins = Conversion(batch_entries("row ", entries), to, store, pool, Unobserved()).bins()
        return list(
            _as_rows(row for part in stacked_rows(bins, nonzero=False) for row in part.rows())
        )
