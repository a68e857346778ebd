"""Layouts of text in which whole rows can be cut off, and matched many at a time."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple, Protocol

import numpy as np

from magnus_cli.tables.reading.csv_file import find_header
from magnus_cli.tables.writing.table_formats import table_format
from magnus_cli.weights.graphs.arrays import Array, examples_and_index
from magnus_cli.weights.graphs.graph import KINDS, Basis

VERTEX = "[1-9][0-9]?"
_ONE_DIGIT = bytes.maketrans(b"23456789", b"1" * 8)


class Coded(NamedTuple):
    """A column with few different values.

    Row r has values[codes[r]], which is None where the table leaves it out.
    """

    values: list[Any]
    codes: Array


def coded(cells: Sequence[Any]) -> Coded:
    """Return a list as its different values, and the index of each entry's."""
    number = {cell: n for n, cell in enumerate(dict.fromkeys(cells))}
    return Coded(list(number), np.fromiter(map(number.__getitem__, cells), np.int64, len(cells)))


class EdgeColumn(NamedTuple):
    """The edges of one kind.

    Row r has counts[r] of them, whose vertices stand in `numbers` from starts[r] on.
    """

    numbers: Array
    starts: Array
    counts: Array

    def stacked(self, rows: Array) -> Array:
        """Return the edges of some rows that have the same count, as [row, edge, end]."""
        ends = np.arange(2 * self.counts[rows[0]])
        return self.numbers.take(self.starts[rows, None] + ends).reshape(len(rows), -1, 2)


def edge_columns(text: bytes, *spans: Array) -> list[EdgeColumn]:
    """Return the edges in some columns of a text.

    For each column, spans[r] are where those of row r start and stop.
    """
    digits = np.frombuffer(b" " + text + b" ", np.uint8) - np.uint8(ord("0"))
    is_digit = digits < 10
    # A vertex has one digit or two, and is known by the place of its last.
    last = np.flatnonzero(is_digit[1:-1] > is_digit[2:])
    numbers = (digits[1:] + np.uint8(10) * digits[:-1] * is_digit[:-1]).take(last)
    vertices = numbers.astype(np.int16) - 1
    found = (last.searchsorted(s).T if np.diff(s).any() else 0 * s.T for s in spans)
    return [EdgeColumn(vertices, start, (stop - start) // 2) for start, stop in found]


def _coded_spans(text: bytes, spans: Array) -> Coded:
    """Return some pieces of a text as a coded column. They are compared seven bytes at a time."""
    starts = spans[:, 0]
    sizes = spans[:, 1] - spans[:, 0]
    words: Array = np.ndarray((len(text) + 1,), "<i8", text + bytes(8), strides=(1,))
    codes = np.zeros(len(spans), np.int64)
    for offset in range(0, sizes.max(), 7):
        word = words[np.minimum(starts + offset, len(text))]
        _, index = examples_and_index(word & (1 << 8 * (sizes - offset).clip(0, 7)) - 1)
        examples, codes = examples_and_index(codes * len(spans) + index)
    return Coded([text[start:stop].decode() for start, stop in spans[examples].tolist()], codes)


class Cells(NamedTuple):
    """The columns of some rows, with the values as text. `lines` count from 0 within the run."""

    basis: Basis
    lines: Array
    vertices: Coded
    loops: Coded
    first: EdgeColumn
    second: EdgeColumn
    omega: Coded
    sigma: Coded
    under: Coded | None = None


class RunFrame(Protocol):
    """What makes a run of rows a file by itself: a header and a footer."""

    @property
    def header(self) -> str: ...

    @property
    def footer(self) -> str: ...

    def cells(self, run: str) -> Cells | None:
        """Return the columns of a run, or None unless every character of it is accounted for."""


class Layout(Protocol):
    """A way in which a text can be cut into runs of whole rows."""

    @property
    def header(self) -> str:
        """What stands for all that has been cut off."""

    def cut(self, text: str) -> tuple[RunFrame, int]:
        """Return the frame of the next run and its length, which is 0 if there is none."""


class RowPerLine(NamedTuple):
    """A layout with a row on each line.

    `run` matches the lines that can be read by themselves, and `row` one as we write it.
    """

    header: str
    footer: str
    run: str
    basis: Basis | None = None
    row: str = ""

    def cut(self, text: str) -> tuple[RunFrame, int]:
        found = re.match(self.run, text)
        return self, found.end() if found else 0

    def cells(self, run: str) -> Cells | None:
        if not self.basis or not run.isascii() or not run.endswith("\n"):
            return None
        # But for their digits, few rows differ. So it is their outlines that are matched.
        text = run.encode()
        outlines = coded(text.translate(_ONE_DIGIT).split(b"\n")[:-1])
        matches = list(filter(None, map(re.compile(self.row.encode()).fullmatch, outlines.values)))
        if len(matches) < len(outlines.values):
            return None
        spans = np.array([match.regs for match in matches]).take(outlines.codes, axis=0)
        lengths = spans[:, 0, 1] + 1
        spans += (lengths.cumsum() - lengths)[:, None, None]
        vertices, loops, omega, sigma = (_coded_spans(text, spans[:, n]) for n in (1, 2, 5, 6))
        first, second = edge_columns(text, spans[:, 3], spans[:, 4])
        return Cells(
            self.basis, np.arange(len(spans)), vertices, loops, first, second, omega, sigma
        )


def _row_pattern(format_name: str, basis: Basis) -> str:
    """Return a pattern for what the writer's own templates give, with a group for each of the six
    columns.
    """
    style = table_format(format_name, basis)
    comma = re.escape(style.comma)
    lists = []
    for template in (style.arrow, style.blue_or_cut_edge):
        edge = re.escape(template).replace("%d", VERTEX)
        lists.append(f"((?:{edge}(?:{comma}{edge})*)?)")
    opening = re.escape(style.opening).replace("%d", "([0-9]{1,4})")
    values = style.weight.format("%s") + style.closing.format("%s") + style.separator
    closing = re.escape(values.removesuffix("\n")) % ("([-0-9/]+)", "([0-9]{1,99})")
    return f"{opening}{re.escape(style.middle).join(lists)}{closing}"


def _csv_run(delimiter: str) -> str:
    """Return a pattern for whole rows of CSV.

    Only quotes can make a row span lines, so each must be closed in its line.
    """
    quoted = rf'(?<![^{re.escape(delimiter)}\n])(?:"[^"\n]*")+(?!")'
    return rf'[^"]*(?:{quoted}[^"]*)*\n'


@cache
def _own_layouts() -> list[RowPerLine]:
    """Return the layout of each format that we write, in each basis."""
    layouts = []
    for name, basis in product(("csv", "yaml", "json", "wolfram"), KINDS):
        style = table_format(name, basis)
        run = _csv_run(",")
        if name != "csv":
            # Without comments or aliases; and never the last row, which the general reader needs.
            start = re.escape(style.opening).replace("%d", "[0-9]+")
            end = re.escape(style.closing.format("")[-2:].strip() + style.separator.strip())
            run = rf"(?:{start}[^&*#\n]*{end}\n(?={start}))*"
        row = _row_pattern(name, basis)
        layouts.append(RowPerLine(style.header, style.footer, run, basis, row))
    return layouts


def row_per_line(head: str) -> tuple[Layout, int] | None:
    """Return the layout of a text that begins like this, and where its first row starts."""
    for layout in _own_layouts():
        if head.startswith(layout.header) and layout.cut(head[len(layout.header) :])[1]:
            return layout, len(layout.header)
    header = find_header(head[: 1 << 16])
    if header and header.line == 1 and (start := head.find("\n") + 1):
        return RowPerLine(head[:start], "", _csv_run(header.delimiter)), start
    return None
