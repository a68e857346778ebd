"""CSV, as we write it and as spreadsheets save it."""

import csv
from collections.abc import Iterator
from typing import NamedTuple

from magnus_cli.errors import InputError, blamed_on, resembles
from magnus_cli.reading.graphs.edges import holds_edges
from magnus_cli.reading.graphs.records import (
    EDGE_FIELDS,
    FIELDS,
    OPTIONAL,
    PASSED_OVER,
    Record,
    plain_key,
)
from magnus_cli.reading.syntax.source import Source, plain_text, shown

_LINES_ABOVE_HEADER = 100
_READ = {*FIELDS, *OPTIONAL} - {*PASSED_OVER, "isolated"}
_PARTNER = {"red": "blue", "blue": "red", "retarded": "cut", "cut": "retarded"}


class Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]


def find_header(head: str) -> Header | None:
    """The first of the lines near the top that name the most columns of ours."""
    best, most = None, 0
    for number, line in enumerate(head.split("\n")[:_LINES_ABOVE_HEADER], start=1):
        if len(line) > 10_000 or line.lstrip().startswith(("#", "{", "[", "- ")):
            continue
        for delimiter in ",;\t|":
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            known = {plain_key(cell) for cell in cells}.intersection(FIELDS)
            if len(known) > most and (len(known) > 1 or known.intersection(EDGE_FIELDS)):
                best, most = Header(number, delimiter, cells), len(known)
    return best


def _columns(cells: list[str]) -> dict[str, int]:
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


def read_csv(source: Source, header: Header) -> Iterator[Record]:
    lines = source.lines()
    for number, line in zip(range(1, header.line + 1), lines, strict=False):
        line = plain_text(line)
        is_row = line.count(header.delimiter) > 2 and holds_edges(line) and line[0] != "#"
        if is_row and number < header.line:
            raise source.error(number, f"a row stands above the header in line {header.line}")
    with blamed_on(source.place(header.line)):
        columns = _columns(header.cells)
    width, needed = len(header.cells), max(i for name, i in columns.items() if name in FIELDS) + 1
    # If one kind of edge has no column, it must not be hiding under another name.
    complete = all(_PARTNER.get(name, name) in columns for name in columns)
    is_checked = not complete or "propagators" in columns
    unread = [i for i in range(width) if is_checked and i not in columns.values()]

    named = columns.get("name")
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    line_number = header.line + 1
    try:
        for cells in reader:
            number, line_number = line_number, header.line + reader.line_num + 1
            if not (joined := "".join(cells)).isascii() or "\\" in joined:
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
                if index < len(cells) and holds_edges(cells[index]):
                    name = shown(header.cells[index])
                    if not complete:
                        raise source.error(number, f"the unknown column {name} holds edges")
                    source.note(number, f"the column {name} holds edges, which were not read")
            fields = {name: cells[index] for name, index in columns.items() if index < len(cells)}
            if "".join(fields.values()).strip():
                yield Record(number, fields)
    except csv.Error as error:
        raise source.error(line_number, f"this is not valid CSV: {error}") from None


def _is_comment(cells: list[str], columns: dict[str, int], width: int) -> bool:
    """Not so a spreadsheet's #VALUE!, nor a number such as `# 12` in a column of the user's own."""
    if len(cells) != width:
        return cells[0].startswith("# ") or not any(map(holds_edges, cells))
    return cells[0].startswith("# ") and any(
        i == 0 for n, i in columns.items() if n in FIELDS and n != "name"
    )
