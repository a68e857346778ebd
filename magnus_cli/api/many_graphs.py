"""Many graphs at once, however users hold them: reading them, weighing them, and pandas."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from magnus_cli.api.arguments import as_source
from magnus_cli.api.forms import frame_source, is_of, wanted_with
from magnus_cli.api.graph import Graph, numbers_up_to
from magnus_cli.api.values import GivenGraph, Row, as_graph, omega, sigma
from magnus_cli.errors import InputError, MagnusError, warn
from magnus_cli.support.reports.report import cell_text, graph_cells, graph_columns
from magnus_cli.tables.classifying.rows import traits
from magnus_cli.tables.converting.reweigh import split_by_cycles, with_values
from magnus_cli.tables.reading.entries import TableCheck
from magnus_cli.tables.reading.in_bulk.chunks import Rows, batch_entries, chunks, rows_of
from magnus_cli.tables.reading.in_bulk.layouts import Coded, absent
from magnus_cli.tables.reading.inputs import entries, is_worth_arrays, sources
from magnus_cli.tables.reading.kept import PARTNER
from magnus_cli.tables.writing.kept_columns import check_are_decoded, in_order
from magnus_cli.tables.writing.stack_rows import edge_cells
from magnus_cli.weights.formulas.exact import whole_numbers
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Basis
from magnus_cli.weights.graphs.graph import Graph as PlainGraph
from magnus_cli.weights.graphs.stacks import stacked, unstacked

if TYPE_CHECKING:
    import pandas


_WORTH_ARRAYS = 20


def is_table(given: object) -> bool:
    """Whether something is a path, a text or a DataFrame, which the readers take."""
    return isinstance(given, str | os.PathLike) or is_of(given, "pandas", "DataFrame")


def _read(given: Any, kind: str | None, keeps_values: bool = True) -> Iterator[Rows]:
    """Yield the rows of a path, a text or a DataFrame as arrays, each with its ω and σ."""
    wanted = wanted_with(kind)
    if is_of(given, "pandas", "DataFrame"):
        opened = iter([frame_source(given, wanted, keeps_values)] if len(given) else [])
    else:
        opened = sources([as_source(given)], warn, wanted)
    for source in opened:
        if is_worth_arrays(source):
            parts = map(rows_of, chunks(source))
        else:
            parts = batch_entries(f"{source.name}, line ", entries(source))  # type: ignore[assignment]
        for rows in parts:
            if not keeps_values:
                rows = rows._replace(omega=absent(len(rows.lines)), sigma=absent(len(rows.lines)))
            if rows.stacks:
                yield with_values(rows)


def _cells(column: Coded, kind: type) -> list[Any]:
    """Return the value of each row, as a Fraction or an int."""
    values = [kind(value) for value in column.values]
    return [values[code] for code in column.codes.tolist()]


def _as_objects(rows: Rows) -> Iterator[Row]:
    """Return arrays of rows as the objects that users hold."""
    count = len(rows.lines)
    names = (rows.kept or {}).get("name") or [""] * count
    vertex_names = rows.names or [()] * count
    graphs = map(Graph._of, unstacked(rows.stacks), vertex_names, [name or None for name in names])
    return map(Row, graphs, _cells(rows.omega, Fraction), _cells(rows.sigma, int))


def _holds_graphs(given: Any) -> bool:
    """Whether something is a DataFrame with objects in a column `graph`, as `Row`s give it."""
    return is_of(given, "pandas", "DataFrame") and all(
        isinstance(graph, Graph) for graph in given.get("graph", [None])
    )


def read_table(
    source: "str | os.PathLike[str] | pandas.DataFrame", *, kind: str | None = None
) -> Iterator[Row]:
    """Read the graphs in a file, a folder or a text of any format. A missing ω or σ is computed.

    Args:
        source: A path, the text itself, or a `DataFrame` with the columns of a table.
        kind: The kind of each arrow that has none: "red", "blue" or "retarded".

    >>> list(read_table("{a -> b}"))
    [Row(graph=Graph(retarded=[('a', 'b')]), omega=Fraction(-1, 2), sigma=1)]
    """
    if _holds_graphs(source):
        frame: Any = source
        has_values = {"omega", "sigma"} <= {*frame.columns}
        yield from map(Row, frame.graph, frame.omega, frame.sigma) if has_values else weigh(frame)
        return
    for rows in _read(source, kind):
        yield from _as_objects(rows)


def weigh(graphs: Iterable[GivenGraph], *, kind: str | None = None) -> list[Row]:
    """Return a row with ω and σ for each graph, in the order given. They are computed on arrays.

    Args:
        graphs: Any number of what `omega` takes; or a `DataFrame`, a path or a text with graphs.
        kind: The kind of each arrow that has none: "red", "blue" or "retarded".

    >>> [(str(row.omega), row.sigma) for row in weigh([[(1, 2)], [(1, 2), (1, 3)]], kind="red")]
    [('-1/2', 1), ('1/6', 2)]
    """
    if _holds_graphs(graphs):
        graphs = graphs["graph"].tolist()  # type: ignore[index]
    if is_table(graphs):
        return [row for rows in _read(graphs, kind, False) for row in _as_objects(rows)]
    if is_one_graph(graphs) or not isinstance(graphs, Iterable):
        raise InputError("weigh takes a list of graphs; for one graph, there are omega and sigma")
    held = []
    for number, given in enumerate(graphs, start=1):
        try:
            held.append(given if type(given) is Graph else as_graph(given, kind))
        except InputError as error:
            raise InputError(f"graph {number}: {error}") from None
    count = len(held)
    if count < _WORTH_ARRAYS:
        return [Row(graph, omega(graph), sigma(graph)) for graph in held]
    stacks = list(split_by_cycles(stacked([graph._graph for graph in held])))
    rows = with_values(
        Rows("graph ", np.arange(1, count + 1), stacks, absent(count), absent(count))
    )
    return list(map(Row, held, _cells(rows.omega, Fraction), _cells(rows.sigma, int)))


def is_one_graph(given: object) -> bool:
    """Whether something is one graph, though it may be iterable."""
    if is_of(given, "pandas", "Series"):
        return any(key in given for key in (*PARTNER, "graph"))  # type: ignore[operator]
    is_row = isinstance(given, Graph | Row | Mapping) or hasattr(given, "_asdict")
    return is_row or is_of(given, "networkx", "Graph")


def data_frame(
    rows: "Iterable[Row] | str | os.PathLike[str]", *, kind: str | None = None
) -> "pandas.DataFrame":
    """Return a table as a pandas DataFrame with the columns of the CSV. Each ω stays a Fraction.

    The names of the graphs, and your other columns in a file, come after ours.

    Args:
        rows: Rows of one basis, as `enumerate_graphs` and `weigh` give them; or whatever
            `read_table` takes, which is read without an object for each row.
        kind: The kind of each arrow that has none: "red", "blue" or "retarded".

    >>> list(data_frame(weigh(["{red: [1->2]}"])))
    ['vertices', 'loops', 'red', 'blue', 'omega', 'sigma']
    """
    try:
        import pandas
    except ImportError:
        raise MagnusError("data_frame needs pandas: pip install pandas") from None
    if _holds_graphs(rows):
        rows = list(read_table(rows))
    table = TableCheck()
    basis: Basis = "color"
    frames = []
    for part in _read(rows, kind) if is_table(rows) else _as_arrays(rows):
        for basis, place in traits(part).bases:
            table.add_basis(basis, place)
        frames.append(pandas.DataFrame(_columns(part, basis)))
    ours = [*graph_columns(basis), "omega", "sigma"]
    if not frames:
        return pandas.DataFrame(columns=ours)
    whole = pandas.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]
    return whole[[*ours, *in_order(title for title in whole if title not in ours)]]


def _as_arrays(rows: Any) -> list[Rows]:
    """Return the rows that a user holds as arrays."""
    table = list(rows) if isinstance(rows, Iterable) else [rows]
    if not all(isinstance(row, Row) for row in table):
        raise InputError(
            "data_frame takes rows, as enumerate_graphs and weigh give them, or a path"
        )
    if not table:
        return []
    graphs, omegas, sigmas = zip(*table, strict=True)
    each = np.arange(len(table))
    names = [graph.name or "" for graph in graphs]
    stacks = list(stacked([graph._graph for graph in graphs]))
    values = Coded(list(omegas), each), Coded(list(sigmas), each)
    vertex_names = [graph._names for graph in graphs]
    kept = {"name": names} if any(names) else None
    return [Rows("row ", each + 1, stacks, *values, vertex_names, kept=kept)]


def _columns(rows: Rows, basis: Basis) -> dict[str, Any]:
    """Return the columns of a DataFrame for some rows."""
    count = len(rows.lines)
    sizes = np.zeros((2, count), np.int64)
    for stack, positions in rows.stacks:
        sizes[:, positions] = np.array(stack.section)[:, None]
    first, second = edge_cells(rows.stacks, count)
    own_names = {names for names in {*rows.names} if names != numbers_up_to(len(names))}
    if own_names:
        _put_in_names(first, second, unstacked(rows.stacks), rows.names)
    omegas = np.array([Fraction(value) for value in rows.omega.values], object)[rows.omega.codes]
    sigmas = whole_numbers([int(value) for value in rows.sigma.values])[rows.sigma.codes]
    ours = dict(zip(graph_columns(basis), (*sizes, first, second), strict=True))
    check_are_decoded(rows.kept or {})
    kept = {title: [cell or None for cell in cells] for title, cells in (rows.kept or {}).items()}
    return ours | {"omega": omegas, "sigma": sigmas} | kept


def _put_in_names(
    first: Array, second: Array, graphs: Sequence[PlainGraph], names: Sequence[Sequence[str]]
) -> None:
    """Write the cells of the two kinds of edge anew, with the user's names for the vertices."""
    for position, (graph, own) in enumerate(zip(graphs, names, strict=True)):
        red_or_retarded, blue_or_cut = (tuple(sorted(edges, key=sorted)) for edges in graph[2:])
        as_in_a_file = graph._replace(red_or_retarded=red_or_retarded, blue_or_cut=blue_or_cut)
        first[position], second[position] = map(cell_text, graph_cells(as_in_a_file, own)[2:])
