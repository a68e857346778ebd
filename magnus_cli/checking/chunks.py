"""A table as chunks of rows, which workers turn into arrays.

Rows in a layout that we know are matched many at a time. Whatever does not match goes through the
general readers, which also give every error its place and cause.
"""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from magnus_cli.checking.layouts import Cells, Coded, Frame, coded, row_per_line
from magnus_cli.checking.omegadata_layout import omegadata
from magnus_cli.errors import InputError
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.stacks import MASKED_VERTICES, GraphStack, stacked, time_ranks
from magnus_cli.reading.graphs.entries import Entry
from magnus_cli.reading.inputs import entries
from magnus_cli.reading.syntax import limits
from magnus_cli.reading.syntax.numbers import read_omega
from magnus_cli.reading.syntax.source import Source

_CHUNK_CHARACTERS = 3 << 20
_CHUNK_ENTRIES = 1 << 14


class Rows(NamedTuple):
    """Some rows of a table. Each stack comes with the positions of its graphs among them.

    The place of a row is `prefix` and its line. The general readers also give `names` and `marks`.
    In OmegaData, each row stands `under` a topology.
    """

    prefix: str
    lines: Array
    stacks: list[tuple[GraphStack, Array]]
    omega: Coded
    sigma: Coded
    names: Sequence[tuple[str, ...]] = ()
    marks: Sequence[tuple[frozenset[str], int]] = ()
    under: Coded | None = None
    alone: bool = False

    def place(self, position: int) -> str:
        return f"{self.prefix}{self.lines[position]}"


class Run(NamedTuple):
    """Whole rows of a file, which begin after so many of its lines."""

    name: str
    frame: Frame
    lines_before: int
    text: str


Chunk = Run | Rows


def chunks(source: Source) -> Iterator[Chunk]:
    """All rows of an input, in order."""
    if known := omegadata(source.head) or row_per_line(source.head):
        layout, start = known
        text, lines = next(source.chunks)[start:], source.head.count("\n", 0, start)
        while True:
            for more in source.chunks:
                text += more
                if len(text) > _CHUNK_CHARACTERS:
                    break
            frame, length = layout.cut(text)
            if not length:
                break
            yield Run(source.name, frame, lines, text[:length])
            lines, text = lines + text.count("\n", 0, length), text[length:]
        if not text and not frame.footer:
            return
        source.head = layout.header + text
        source.chunks = chain([source.head], source.chunks)
        source.taken_out = _taken_out(layout.header, lines)
    yield from packed(f"{source.name}, line ", entries(source))


def _taken_out(header: str, lines_before: int) -> tuple[int, int]:
    return header.count("\n"), lines_before - header.count("\n")


def packed(prefix: str, given: Iterable[Entry]) -> Iterator[Rows]:
    given = iter(given)
    while some := list(islice(given, _CHUNK_ENTRIES)):
        yield _rows_of(prefix, some)


def _rows_of(prefix: str, given: list[Entry]) -> Rows:
    first_marked = {entry.marks: n for n, entry in reversed(list(enumerate(given))) if entry.marks}
    return Rows(
        prefix,
        np.array([entry.line for entry in given], np.int64),
        list(stacked([entry.graph for entry in given])),
        coded([entry.omega for entry in given]),
        coded([entry.sigma for entry in given]),
        [entry.names for entry in given],
        sorted(first_marked.items(), key=lambda item: item[1]),
        coded([entry.under for entry in given])
        if any(e.under is not None for e in given)
        else None,
        alone=len(given) == 1 and given[0].alone,
    )


def rows_of(chunk: Chunk) -> Rows:
    if isinstance(chunk, Rows):
        return chunk
    name, frame, lines_before, text = chunk
    prefix = f"{name}, line "
    if (cells := frame.cells(text)) and (rows := _as_arrays(cells, prefix, lines_before + 1)):
        return rows
    whole = (frame.header + text + frame.footer).encode(errors="replace")
    source = Source(name, io.BytesIO(whole), lambda message: None)
    source.taken_out = _taken_out(frame.header, lines_before)
    return _rows_of(prefix, list(entries(source)))


def _as_arrays(cells: Cells, prefix: str, first_line: int) -> Rows | None:
    """None unless every row is sound, and has the vertices 1 … V."""
    try:
        omega = cells.omega._replace(values=list(map(read_omega, cells.omega.values)))
    except InputError:
        return None
    sigma = cells.sigma._replace(values=[text and int(text) for text in cells.sigma.values])
    sizes = [np.array(list(map(int, c.values)))[c.codes] for c in (cells.vertices, cells.loops)]
    edges, counts = zip(_edges(cells.first), _edges(cells.second), strict=True)
    if (counts[0] + counts[1] != sizes[0] - 1 + sizes[1]).any() or sizes[0].min() < 1:
        return None
    if sizes[0].max() > MASKED_VERTICES or (sizes[0] + sizes[1]).max() > limits.MAX_EDGES:
        return None
    starts, stacks = [np.cumsum(count) - count for count in counts], []
    shapes = sizes[0] << 40 | counts[0] << 20 | counts[1]
    for example in np.unique(shapes, return_index=True)[1].tolist():
        positions = np.flatnonzero(shapes == shapes[example])
        kinds = [
            every.take(start[positions, None] + np.arange(count[example]), axis=0)
            for every, start, count in zip(edges, starts, counts, strict=True)
        ]
        stack = GraphStack(cells.basis, int(sizes[0][example]), *kinds)
        if not _is_sound(stack):
            return None
        stacks.append((stack, positions))
    return Rows(prefix, first_line + cells.lines, stacks, omega, sigma, under=cells.under)


def _edges(cells: Sequence[str]) -> tuple[Array, Array]:
    """The edges of a column, one after another, and how many each row has."""
    text = np.frombuffer((";" + ";".join(cells) + ";").encode(), np.uint8)
    digits = text - np.uint8(ord("0"))
    is_digit = digits < 10
    last = np.flatnonzero(is_digit[:-1] > is_digit[1:])
    tens = digits.take(last - 1)
    numbers = (digits.take(last) + 10 * tens * (tens < 10)).astype(np.int32) - 1
    ends = last.searchsorted(np.flatnonzero(text == ord(";")))
    return numbers.reshape(-1, 2), np.diff(ends) // 2


def _is_sound(stack: GraphStack) -> bool:
    edges = stack.edges
    if edges.max(initial=0) >= stack.vertices or (edges[..., 0] == edges[..., 1]).any():
        return False
    named = np.bitwise_or.reduce(np.int32(1) << edges.reshape(stack.size, -1), axis=1, initial=0)
    has_all = stack.vertices == 1 or (named == (1 << stack.vertices) - 1).all()
    return bool(has_all and time_ranks(stack.vertices, stack.directed_edges)[1].all())
