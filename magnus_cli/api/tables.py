"""The commands on tables, as functions."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from fractions import Fraction
from numbers import Rational
from typing import TYPE_CHECKING

from magnus_cli.api.arguments import as_source, plain_sizes
from magnus_cli.api.graph import GivenEdges, Graph, given_edges
from magnus_cli.api.values import Row
from magnus_cli.errors import InputError, MagnusError, blamed_on, optional_number, warn
from magnus_cli.support.reports.report import cell_text, graph_cells, graph_columns
from magnus_cli.support.running.pool import Unobserved
from magnus_cli.support.running.workers import Workers
from magnus_cli.support.syntax.records import read_basis
from magnus_cli.support.syntax.source import open_source
from magnus_cli.tables.building.one_topology import labelled_rows, table_on
from magnus_cli.tables.building.table import Table
from magnus_cli.tables.building.units import table_rows
from magnus_cli.tables.classifying.store import temporary_store
from magnus_cli.tables.converting.convert import Conversion
from magnus_cli.tables.converting.sorted_table import stacked_rows
from magnus_cli.tables.reading.edges import links
from magnus_cli.tables.reading.entries import Entry
from magnus_cli.tables.reading.in_bulk.chunks import batch_entries, table_entries
from magnus_cli.weights import methods
from magnus_cli.weights.enumeration.limits import checked_sections
from magnus_cli.weights.enumeration.request import Request, Selection
from magnus_cli.weights.graphs import canonical
from magnus_cli.weights.graphs import graph as internal
from magnus_cli.weights.graphs.graph import Basis

if TYPE_CHECKING:
    import pandas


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
        topology: Keep only the graphs on these lines: a text, a path, or a list of lines. In
            that list, a pair is a line without an arrow.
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
        return f"[{', '.join(map(str, links(given_edges(topology, has_direction=False))))}]"


def read_table(source: str | os.PathLike[str]) -> Iterator[Row]:
    """Read the graphs in a file or a text of any format. A missing ω or σ is computed.

    Args:
        source: A path, or the text itself.

    >>> list(read_table("{a -> b}"))
    [Row(graph=Graph(retarded=[('a', 'b')]), omega=Fraction(-1, 2), sigma=1)]
    """
    with open_source(as_source(source), warn) as opened:
        for graph, names, value, symmetry, place, *_ in table_entries(opened):
            if value is None:
                with blamed_on(place):
                    value = methods.omega(graph)
            symmetry = canonical.sigma(graph) if symmetry is None else symmetry
            yield Row(Graph._of(graph, names), value, symmetry)


def _exact(omega: Fraction) -> Fraction:
    """Return an ω as a `Fraction`. A float is refused."""
    if type(omega) is Fraction:
        return omega
    if not isinstance(omega, Rational):
        raise InputError("omega must be exact: a Fraction or an int")
    return Fraction(int(omega.numerator), int(omega.denominator))


def convert(rows: Iterable[Row], to: Basis) -> list[Row]:
    """Return a table in the basis `to`, from the ω values in `rows` (Sec. 3.3).

    Args:
        rows: The rows of a table, each with its graph and its exact ω.
        to: The basis of the result, "color" or "bw".

    >>> [str(row.omega) for row in convert(enumerate_graphs(2, exact=True, basis="bw"), "color")]
    ['-1/2', '1/2']
    """
    is_table = isinstance(rows, Iterable) and not isinstance(rows, str | Row)
    table = list(rows) if is_table else []
    to = read_basis(to)
    if not is_table or not all(hasattr(row, "graph") and hasattr(row, "omega") for row in table):
        raise InputError(
            "convert takes a list of rows, each with its graph and omega, as enumerate_graphs and "
            "read_table give them; `magnus convert` shows the terms of a single graph"
        )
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


def data_frame(rows: Iterable[Row]) -> "pandas.DataFrame":
    """Return rows as a pandas DataFrame with the columns of the CSV. Each ω stays a Fraction.

    Args:
        rows: Rows of one basis, as `enumerate_graphs` and `read_table` give them.

    >>> list(data_frame(enumerate_graphs(2)))
    ['vertices', 'loops', 'red', 'blue', 'omega', 'sigma']
    """
    try:
        import pandas
    except ImportError:
        raise MagnusError("data_frame needs pandas: pip install pandas") from None
    table = list(rows) if isinstance(rows, Iterable) else [rows]
    if not all(isinstance(row, Row) for row in table):
        raise InputError("data_frame takes rows, as enumerate_graphs and read_table give them")
    bases = {row.graph.basis for row in table}
    if len(bases) > 1:
        raise InputError("the rows are in both bases, but a table has the columns of one")
    records = []
    for graph, value, symmetry in table:
        first, second = (tuple(sorted(edges, key=sorted)) for edges in graph._graph[2:])
        as_in_a_file = graph._graph._replace(red_or_retarded=first, blue_or_cut=second)
        vertices, loops, *edges = graph_cells(as_in_a_file, graph._names)
        records.append([vertices, loops, *map(cell_text, edges), value, symmetry])
    columns = [*graph_columns(bases.pop() if bases else "color"), "omega", "sigma"]
    return pandas.DataFrame(records, columns=columns)
