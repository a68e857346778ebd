"""CSV, as we write it and as spreadsheets save it."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from magnus_cli.errors import InputError, blamed_on, resembles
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

_LINES_ABOVE_HEADER = 100
_READ = {*FIELDS, *OPTIONAL, *AT_VERTICES} - {*PASSED_OVER, "isolated"}
# Our own tables of terms have lines in this column, and a name may be anything.
_MAY_HOLD_EDGES = ("name", "lines")
# How R and pandas write an empty cell.
_NOT_AVAILABLE = frozenset({"NA", "NaN", "nan", "<NA>"})
_NUMBER = re.compile(r"\s*[-+]?[0-9]+(/[0-9]+)?\s*")
_PARTNER = {"red": "blue", "blue": "red", "retarded": "cut", "cut": "retarded"}


class Header(NamedTuple):
    """The line of a CSV file that names its columns."""

    line: int
    delimiter: str
    cells: list[str]


def find_header(head: str) -> Header | None:
    """Return the line near the top that names the most columns of ours, if any does."""
    best = None
    most = 0
    lines = head.split("\n")
    for number, line in enumerate(lines[:_LINES_ABOVE_HEADER], start=1):
        if len(line) > 10_000 or line.lstrip().startswith(("#", "{", "[", "- ")):
            continue
        for delimiter in ",;\t|":
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            known = {plain_key(cell) for cell in cells}.intersection(FIELDS)
            if len(known) <= most:
                continue
            # One kind of edge among other cells may be a row, as 1,3,cut is, unless edges follow.
            names_edges = known.intersection(EDGE_FIELDS) and (
                len(cells) == 1 or any(holds_edges(plain_text(row)) for row in lines[number:])
            )
            if len(known) > 1 or names_edges:
                best = Header(number, delimiter, cells)
                most = len(known)
    return best


def _columns(cells: list[str]) -> dict[str, int]:
    """Return the position of each column that is read. A repeated or misspelt one is refused."""
    names = [plain_key(cell) for cell in cells]
    columns = {name: index for index, name in enumerate(names) if name in _READ}
    absent = [f for f in ("vertices", "loops", "omega", "sigma") if f not in columns]
    kinds = [name for name in columns if name in EDGE_FIELDS]
    absent += (
        [_PARTNER[k] for k in kinds if _PARTNER.get(k, k) not in columns] if kinds else EDGE_FIELDS
    )
    for index, (cell, name) in enumerate(zip(cells, names, strict=True)):
        if columns.get(name, index) != index:
            raise InputError(f"the column {shown(cell)} is repeated")
        if name not in (*FIELDS, *OPTIONAL) and (close := resembles(name, absent)):
            raise InputError(f"unknown column {shown(cell)}; did you mean {close!r}?")
    if not kinds and "feynman" not in columns:
        raise InputError("no column holds edges: expected red and blue, or retarded and cut")
    return columns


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
        columns = _columns(header.cells)
    width = len(header.cells)
    needed = max(i for name, i in columns.items() if name in FIELDS) + 1
    # If one kind of edge has no column, it must not be hiding under another name.
    complete = all(_PARTNER.get(name, name) in columns for name in columns)
    has_stray_edges = starts_with_edge if complete else holds_edges
    unread = [
        index
        for index, cell in enumerate(header.cells)
        if index not in columns.values() and plain_key(cell) not in _MAY_HOLD_EDGES
    ]

    named = columns.get("name")
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    line_number = header.line + 1
    try:
        for cells in reader:
            number = line_number
            line_number = header.line + reader.line_num + 1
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
                if index < len(cells) and has_stray_edges(cells[index]):
                    kinds = " and ".join(name for name in columns if name in EDGE_FIELDS)
                    raise source.error(
                        number,
                        f"the unknown column {shown(header.cells[index])} holds edges; move them "
                        f"to {kinds}, or call that column `name` if they are only a label",
                    )
            if not _NOT_AVAILABLE.isdisjoint(cells):
                cells = [
                    "" if c in _NOT_AVAILABLE and i != named else c for i, c in enumerate(cells)
                ]
            fields = {name: cells[index] for name, index in columns.items() if index < len(cells)}
            if "".join(fields.values()).strip():
                yield Record(number, fields)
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
