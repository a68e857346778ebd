"""A CSV file with one edge to a row, which is one graph."""

import csv
import re
from collections.abc import Iterator

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.syntax.records import EDGE_FIELDS, Record, plain_key
from magnus_cli.support.syntax.source import Source, plain_text, shown
from magnus_cli.support.syntax.yaml_syntax import Pairs
from magnus_cli.tables.reading.csv_file import NOT_AVAILABLE, Header, possible_headers
from magnus_cli.tables.reading.edge_lists import END_KEYS
from magnus_cli.tables.reading.edges import check_graph_size, vertex_name

# Columns that may tell the edges of several graphs apart.
_OF_GRAPHS = ("name", "id", "graph", "graph_id", "graph_name", "diagram")


def edge_header(head: str) -> Header | None:
    """Return the line near the top that names the two ends of an edge, if any does."""
    for header in possible_headers(head):
        if _end_keys(header):
            is_table = any(plain_key(cell) in EDGE_FIELDS for cell in header.cells)
            return None if is_table else header
    return None


def _end_keys(header: Header) -> tuple[str, ...]:
    """Return the names of the two columns with the ends of an edge, if a header has them."""
    names = {plain_key(cell) for cell in header.cells}
    return next((ends for ends in END_KEYS if names >= {*ends}), ())


def _vertex(cell: str) -> str:
    """Return the vertex in a cell. pandas may write a number as 1.0, and an empty cell as NaN."""
    if cell.strip() in NOT_AVAILABLE or cell.strip().lower() in ("inf", "infinity", "null"):
        raise InputError(f"{shown(cell)} stands for no value, and is not a vertex")
    return vertex_name(re.sub(r"^(\d+)[.,]0+$", r"\1", cell.strip()))


def read_edge_rows(source: Source, header: Header) -> Iterator[Record]:
    """Yield the one record of the file."""
    edges = list(_edges(source, header))
    if not edges:
        raise source.error(header.line, "the header has no edge beneath it")
    name = ""
    for title in header.cells:
        labels = [cell for edge in edges for key, cell, _ in edge if key == title and cell]
        different = len({*labels})
        # A label that differs from row to row is that of an edge.
        is_of_edges = different == len(edges) and plain_key(title) in ("name", "id")
        if plain_key(title) in _OF_GRAPHS and different > 1 and not is_of_edges:
            raise source.error(
                header.line,
                f"the column {shown(title)} has several values, but a file with one edge to a row "
                "is one graph; write one graph to a row, with the columns red and blue, or "
                "retarded and cut",
            )
        if plain_key(title) in ("name", "graph") and different == 1:
            name = labels[0]
    kept = (("name", name),) if name else ()
    yield Record(header.line, {"edges": edges}, alone=True, kept=kept)


def _edges(source: Source, header: Header) -> Iterator[Pairs]:
    """Yield each row as a mapping from the titles to its cells."""
    width = len(header.cells)
    reader = csv.reader(source.lines(), delimiter=header.delimiter, skipinitialspace=True)
    ends = [n for n, title in enumerate(header.cells) if plain_key(title) in _end_keys(header)]
    count = 0
    try:
        for cells in reader:
            line = reader.line_num
            filled = [cell for cell in cells if plain_text(cell).strip()]
            if not filled or line == header.line or cells == header.cells:
                continue
            # A spreadsheet's #VALUE! is no comment.
            if cells[0][:1] == "#" and (len(cells) != width or cells[0].startswith("# ")):
                continue
            if line < header.line:
                if len(filled) > 1 and len(cells) == width:
                    cause = f"a row stands above the header in line {header.line}"
                    raise source.error(line, f"{cause}; move the header up")
                continue
            if len(cells) < width or "".join(cells[width:]).strip():
                raise source.error(line, f"the row has {len(cells)} cells, the header {width}")
            count += 1
            with blamed_on(source.place(line)):
                check_graph_size(0, count)
                for end in ends:
                    cells[end] = _vertex(cells[end])
            titled = zip(header.cells, cells, strict=False)
            yield Pairs((title, cell, line) for title, cell in titled if title.strip())
    except csv.Error as error:
        raise source.error(reader.line_num, f"this is not valid CSV: {error}") from None
