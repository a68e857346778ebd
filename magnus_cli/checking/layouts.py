"""Layouts of text in which whole rows can be cut off, and matched many at a time."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple, Protocol

import numpy as np

from magnus_cli.graphs.graph import KINDS, Basis
from magnus_cli.graphs.orbits import Array
from magnus_cli.reading.graphs.csv_file import find_header
from magnus_cli.writing.table_formats import table_format

VERTEX = "[1-9][0-9]?"


class Coded(NamedTuple):
    """Row r has values[codes[r]], which is None where the table leaves it out."""

    values: list[Any]
    codes: Array


def coded(cells: Sequence[Any]) -> Coded:
    number = {cell: n for n, cell in enumerate(dict.fromkeys(cells))}
    return Coded(list(number), np.fromiter(map(number.__getitem__, cells), np.int64, len(cells)))


class Cells(NamedTuple):
    """The columns of some rows, still as text. `lines` count from 0, at the first row's run."""

    basis: Basis
    lines: Array
    vertices: Coded
    loops: Coded
    first: Sequence[str]
    second: Sequence[str]
    omega: Coded
    sigma: Coded
    under: Coded | None = None


class Frame(Protocol):
    """Between its header and its footer, a run of rows is a file by itself."""

    @property
    def header(self) -> str: ...

    @property
    def footer(self) -> str: ...

    def cells(self, run: str) -> Cells | None:
        """None unless every character of the run is accounted for."""


class Layout(Protocol):
    @property
    def header(self) -> str:
        """What stands for all that has been cut off."""

    def cut(self, text: str) -> tuple[Frame, int]:
        """The length of the next run, which is 0 if there is none, and its frame."""


class RowPerLine(NamedTuple):
    """`run` matches the lines that can be read by themselves, and `row` one as we write it."""

    header: str
    footer: str
    run: str
    basis: Basis | None = None
    row: str = ""

    def cut(self, text: str) -> tuple[Frame, int]:
        found = re.match(self.run, text)
        return self, found.end() if found else 0

    def cells(self, run: str) -> Cells | None:
        if not self.basis or len(found := re.findall(self.row, run)) != run.count("\n"):
            return None
        vertices, loops, first, second, omega, sigma = zip(*found, strict=True)
        size, values = (coded(vertices), coded(loops)), (coded(omega), coded(sigma))
        return Cells(self.basis, np.arange(len(found)), *size, first, second, *values)


def _row_pattern(format_name: str, basis: Basis) -> str:
    """What the writer's own templates give, with a group for each of the six columns."""
    style = table_format(format_name, basis)
    comma, lists = re.escape(style.comma), []
    for template in (style.arrow, style.second_edge):
        edge = re.escape(template).replace("%d", VERTEX)
        lists.append(f"((?:{edge}(?:{comma}{edge})*)?)")
    opening = re.escape(style.opening).replace("%d", "([0-9]{1,4})")
    values = style.weight.format("%s") + style.closing.format("%s") + style.separator
    closing = re.escape(values.removesuffix("\n")) % ("([-0-9/]+)", "([0-9]{1,99})")
    return f"(?m)^{opening}{re.escape(style.middle).join(lists)}{closing}$"


def _csv_run(delimiter: str) -> str:
    """Only quotes can make a row span lines. Here each is closed in its line."""
    quoted = rf'(?<![^{re.escape(delimiter)}\n])(?:"[^"\n]*")+(?!")'
    return rf'[^"]*(?:{quoted}[^"]*)*\n'


@cache
def _own_layouts() -> list[RowPerLine]:
    layouts = []
    for name, basis in product(("csv", "yaml", "json", "wolfram"), KINDS):
        style, run = table_format(name, basis), _csv_run(",")
        if name != "csv":
            # Without comments or aliases; and never the last row, which the general reader needs.
            start = re.escape(style.opening).replace("%d", "[0-9]+")
            end = re.escape(style.closing.format("")[-2:].strip() + style.separator.strip())
            run = rf"(?:{start}[^&*#\n]*{end}\n(?={start}))*"
        row = _row_pattern(name, basis)
        layouts.append(RowPerLine(style.header, style.footer, run, basis, row))
    return layouts


def row_per_line(head: str) -> tuple[Layout, int] | None:
    """The layout of a text that begins like this, and where its first row starts."""
    for layout in _own_layouts():
        if head.startswith(layout.header) and layout.cut(head[len(layout.header) :])[1]:
            return layout, len(layout.header)
    header = find_header(head[: 1 << 16])
    if header and header.line == 1 and (start := head.find("\n") + 1):
        return RowPerLine(head[:start], "", _csv_run(header.delimiter)), start
    return None
