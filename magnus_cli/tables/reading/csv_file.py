"""CSV, as we write it and as spreadsheets save it."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from magnus_cli.errors import InputError, LayoutError, blamed_on
from magnus_cli.support.reports.report import FORMULA_STARTS
from magnus_cli.support.syntax.records import (
    AT_VERTICES,
    EDGE_FIELDS,
    FIELDS,
    OPTIONAL,
    PASSED_OVER,
    Record,
    plain_key,
)
from magnus_cli.support.syntax.source import Source, plain_text, shown
from magnus_cli.tables.reading.edges import holds_edges, starts_with_edge
from magnus_cli.tables.reading.kept import hides_edges, kept_titles, misspelt

_LINES_ABOVE_HEADER = 100
_READ = {*FIELDS, *OPTIONAL, *AT_VERTICES} - {*PASSED_OVER, "isolated"}
# Our own tables of terms have lines in this column, and a name may be anything.
_MAY_HOLD_EDGES = ("name", "lines")
# How R and pandas write an empty cell.
NOT_AVAILABLE = frozenset({"NA", "NaN", "nan", "<NA>"})
_NUMBER = re.compile(r"\s*[-+]?[0-9]+(/[0-9]+)?\s*")


class Header(NamedTuple):
    """The line of a CSV file that names its columns."""

    line: int
    delimiter: str
    cells: list[str]


def possible_headers(head: str) -> Iterator[Header]:
    """Yield each line near the top of a text, split at each delimiter."""
    for number, line in enumerate(head.split("\n", _LINES_ABOVE_HEADER)[:_LINES_ABOVE_HEADER], 1):
        if len(line) <= 10_000 and not line.lstrip().startswith(("#", "{", "[", "- ")):
            for delimiter in ",;\t|":
                reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
                yield Header(number, delimiter, next(reader, []))


def find_header(head: str) -> Header | None:
    """Return the line near the top that names the most columns of ours, if any does."""
    best = None
    most = 0
    for header in possible_headers(head):
        known = {plain_key(cell) for cell in header.cells}.intersection(FIELDS)
        if len(known) <= most:
            continue
        # One kind of edge among other cells may be a row, as 1,3,cut is, unless edges follow.
        rows = head.split("\n")[header.line :]
        names_edges = known.intersection(EDGE_FIELDS) and (
            len(header.cells) == 1 or any(holds_edges(plain_text(row)) for row in rows)
        )
        if len(known) > 1 or names_edges:
            best = header
            most = len(known)
    return best


class Columns(NamedTuple):
    """The position of each column of a table, by what becomes of it."""

    # Those of ours, by their plain names.
    read: dict[str, int]
    # The user's own, by their titles.
    kept: dict[str, int]
    # Those in which edges would be lost.
    unread: list[int]


def columns_of(cells: list[str]) -> Columns:
    """Return the columns of a header. A repeated or misspelt one is refused."""
    names = [plain_key(cell) for cell in cells]
    read = {name: index for index, name in enumerate(names) if name in _READ}
    titles = kept_titles(cells)
    kept: dict[str, int] = {}
    for index, (cell, name) in enumerate(zip(cells, names, strict=True)):
        if read.get(name, index) != index:
            raise InputError(f"the column {shown(cell)} is repeated")
        close = None if name in (*FIELDS, *OPTIONAL) else misspelt(name, read)
        if close:
            raise LayoutError(f"unknown column {shown(cell)}; did you mean {close!r}?")
        if cell in titles:
            # As pandas does, a title that is repeated gets a number.
            kept[f"{titles[cell]}.{index}" if titles[cell] in kept else titles[cell]] = index
    if not read.keys() & {*EDGE_FIELDS, "feynman"}:
        raise LayoutError("no column holds edges: expected red and blue, or retarded and cut")
    unread = [n for n, name in enumerate(names) if name not in (*read, *_MAY_HOLD_EDGES)]
    return Columns(read, kept, unread)


def own_text(cell: str) -> str:
    """Return a user's text without the mark by which we keep a spreadsheet from running it."""
    return cell[1:] if cell[:1] == "'" and cell[1:].lstrip().startswith(FORMULA_STARTS) else cell


def _is_row(line: str, header: Header) -> bool:
    """Whether a line above the header is data that was sorted there, and not a title."""
    if line.startswith("#") or len(line) > 10_000:
        return False
    cells = next(csv.reader([line], delimiter=header.delimiter, skipinitialspace=True), [])
    has_numbers = (
        len(cells) == len(header.cells) and sum(map(bool, map(_NUMBER.fullmatch, cells))) > 1
    )
    return has_numbers or any(map(starts_with_edge, cells))


def read_csv(source: Source, header: Header) -> Iterator[Record]:
    """Yield a record for each row of a CSV file."""
    lines = source.lines()
    for number, line in zip(range(1, header.line + 1), lines, strict=False):
        if number < header.line and _is_row(plain_text(line), header):
            cause = f"a row stands above the header in line {header.line}; move the header up"
            raise source.error(number, cause)
    with blamed_on(source.place(header.line)):
        columns, kept_columns, unread = columns_of(header.cells)
    width = len(header.cells)
    needed = max(i for name, i in columns.items() if name in FIELDS) + 1
    named = columns.get("name")
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    line_number = header.line + 1
    try:
        for cells in reader:
            number = line_number
            line_number = header.line + reader.line_num + 1
            as_written = cells
            joined = "".join(cells)
            if not joined.isascii() or "\\" in joined:
                cells = [c if i == named else plain_text(c) for i, c in enumerate(cells)]
            if (
                not cells
                or cells == header.cells
                or (cells[0][:1] == "#" and _is_comment(cells, columns, width))
            ):
                continue
            if len(cells) != width:
                if not "".join(cells).strip():
                    continue
                if len(cells) < needed or "".join(cells[width:]).strip():
                    raise source.error(
                        number, f"the row has {len(cells)} cells, the header {width}"
                    )
            for index in unread:
                if index < len(cells) and hides_edges(cells[index], columns):
                    kinds = " and ".join(name for name in columns if name in EDGE_FIELDS)
                    raise source.error(
                        number,
                        f"the unknown column {shown(header.cells[index])} holds edges; move them "
                        f"to {kinds}, or call that column `name` if they are only a label",
                    )
            if not NOT_AVAILABLE.isdisjoint(cells):
                cells = [
                    "" if c in NOT_AVAILABLE and i != named else c for i, c in enumerate(cells)
                ]
            fields = {name: cells[index] for name, index in columns.items() if index < len(cells)}
            if "".join(fields.values()).strip():
                kept = [
                    (title, own_text(as_written[index]) if index < len(cells) else "")
                    for title, index in kept_columns.items()
                ]
                yield Record(number, fields, kept=tuple(kept))
    except csv.Error as error:
        raise source.error(line_number, f"this is not valid CSV: {error}") from None


def _is_comment(cells: list[str], columns: dict[str, int], width: int) -> bool:
    """Return whether a row that starts with # is a comment.

    A spreadsheet's #VALUE! is none, nor is `# 12` in a user's own column.
    """
    if len(cells) != width:
        return cells[0].startswith("# ") or not any(map(holds_edges, cells))
    return cells[0].startswith("# ") and any(
        i == 0 for n, i in columns.items() if n in FIELDS and n != "name"
    )
