"""Layouts of text in which whole rows can be cut off, and matched many at a time."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from magnus_cli.weights.graphs.arrays import Array, examples_and_index
from magnus_cli.weights.graphs.graph import Basis

VERTEX = "[1-9][0-9]?"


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


def absent(rows: int) -> Coded:
    """Return a column that a table with so many rows does not have."""
    return Coded([None], np.zeros(rows, np.int64))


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


def coded_spans(text: bytes, spans: Array) -> Coded:
    """Return some pieces of a text as a coded column. They are compared seven bytes at a time."""
    starts = spans[:, 0]
    sizes = spans[:, 1] - spans[:, 0]
    words: Array = np.ndarray((len(text) + 1,), "<i8", text + bytes(8), strides=(1,))
    codes = np.zeros(len(spans), np.int64)
    for offset in range(0, max(sizes.max(), 1), 7):
        word = words[np.minimum(starts + offset, len(text))]
        _, index = examples_and_index(word & (1 << 8 * (sizes - offset).clip(0, 7)) - 1)
        examples, codes = examples_and_index(codes * len(spans) + index)
    return Coded([text[start:stop].decode() for start, stop in spans[examples].tolist()], codes)


class Cells(NamedTuple):
    """The columns of some rows, with the values as text. `lines` count from 0 within the run.

    `kept` has the user's own columns, by their titles.
    """

    basis: Basis
    lines: Array
    vertices: Coded | None
    loops: Coded | None
    first: EdgeColumn
    second: EdgeColumn
    omega: Coded
    sigma: Coded
    under: Coded | None = None
    kept: dict[str, list[str]] | None = None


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
