"""A table as chunks of rows, which workers turn into arrays.

Rows that are laid out exactly as we write them are matched many at a time. Whatever does not
match goes through the general readers, which also give every error its place and cause.
"""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import chain, islice, product
from typing import Any, NamedTuple

import numpy as np

from magnus_cli.errors import InputError
from magnus_cli.graphs.graph import KINDS, Basis, Edges
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.stacks import MASKED_VERTICES, GraphStack, stacked, time_ranks
from magnus_cli.reading.graphs.csv_file import find_header
from magnus_cli.reading.graphs.entries import Entry
from magnus_cli.reading.inputs import entries
from magnus_cli.reading.syntax import limits
from magnus_cli.reading.syntax.numbers import read_omega
from magnus_cli.reading.syntax.source import Source
from magnus_cli.writing.table_formats import table_format

_CHUNK_CHARACTERS = 3 << 20
_CHUNK_ENTRIES = 1 << 14


class Coded(NamedTuple):
    """Row r has values[codes[r]], which is None where the table leaves it out."""

    values: list[Any]
    codes: Array


class Rows(NamedTuple):
    """Some rows of a table. Each stack comes with the positions of its graphs among them.

    The place of a row is `prefix` and its line. The general readers also give `names` and `marks`
    and, in OmegaData, the topology `under` which each row stands.
    """

    prefix: str
    lines: Array
    stacks: list[tuple[GraphStack, Array]]
    omega: Coded
    sigma: Coded
    names: Sequence[tuple[str, ...]] = ()
    marks: Sequence[tuple[frozenset[str], int]] = ()
    under: Sequence[Edges | None] = ()
    alone: bool = False

    def place(self, position: int) -> str:
        return f"{self.prefix}{self.lines[position]}"


class Layout(NamedTuple):
    """Text with one row to a line. `run` matches the lines that can be read by themselves."""

    header: str
    footer: str
    run: str
    basis: Basis | None = None
    row: str = ""


class Lines(NamedTuple):
    """Whole rows of a file, with so many other rows between the header and them."""

    name: str
    layout: Layout
    rows_before: int
    text: str


Chunk = Lines | Rows


def _row_pattern(format_name: str, basis: Basis) -> str:
    """What the writer's own templates give, with a group for each of the six columns."""
    style = table_format(format_name, basis)
    comma, lists = re.escape(style.comma), []
    for template in (style.arrow, style.second_edge):
        edge = re.escape(template).replace("%d", "[1-9][0-9]?")
        lists.append(f"((?:{edge}(?:{comma}{edge})*)?)")
    opening = re.escape(style.opening).replace("%d", "([0-9]{1,4})")
    values = style.weight.format("%s") + style.closing.format("%s") + style.separator
    closing = re.escape(values.removesuffix("\n")) % ("([-0-9/]+)", "([0-9]{1,99})")
    return f"(?m)^{opening}{re.escape(style.middle).join(lists)}{closing}$"


@cache
def _own_layouts() -> list[Layout]:
    layouts = []
    for name, basis in product(("csv", "yaml", "json", "wolfram"), KINDS):
        style, run = table_format(name, basis), ""
        if name != "csv":
            # Without comments or aliases; and never the last row, which the general reader needs.
            start = re.escape(style.opening).replace("%d", "[0-9]+")
            end = re.escape(style.closing.format("")[-2:].strip() + style.separator.strip())
            run = rf"(?:{start}[^&*#\n]*{end}\n(?={start}))*"
        layouts.append(Layout(style.header, style.footer, run, basis, _row_pattern(name, basis)))
    return layouts


def _layout(head: str) -> Layout | None:
    for layout in _own_layouts():
        if head.startswith(layout.header) and _run_length(layout, head[len(layout.header) :]):
            return layout
    header = find_header(head[: 1 << 16])
    if header and header.line == 1 and "\n" in head:
        return Layout(head[: head.index("\n") + 1], "", "")
    return None


def _run_length(layout: Layout, text: str) -> int:
    if not layout.run:  # In CSV, only quotes can make a row span lines.
        return text.rfind("\n", 0, text.find('"') % (len(text) + 1)) + 1
    found = re.match(layout.run, text)
    return found.end() if found else 0


def chunks(source: Source) -> Iterator[Chunk]:
    """All rows of an input, in order."""
    if layout := _layout(source.head):
        text, count = next(source.chunks)[len(layout.header) :], 0
        while True:
            for more in source.chunks:
                text += more
                if len(text) > _CHUNK_CHARACTERS:
                    break
            if not (length := _run_length(layout, text)):
                break
            yield Lines(source.name, layout, count, text[:length])
            count, text = count + text.count("\n", 0, length), text[length:]
        if not text:
            return
        source.head = layout.header + text
        source.chunks = chain([source.head], source.chunks)
        source.taken_out = (layout.header.count("\n"), count)
    yield from packed(f"{source.name}, line ", entries(source))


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
        _coded([entry.omega for entry in given]),
        _coded([entry.sigma for entry in given]),
        [entry.names for entry in given],
        sorted(first_marked.items(), key=lambda item: item[1]),
        [entry.under for entry in given],
        alone=len(given) == 1 and given[0].alone,
    )


def _coded(cells: Sequence[Any]) -> Coded:
    number = {cell: n for n, cell in enumerate(dict.fromkeys(cells))}
    return Coded(list(number), np.fromiter(map(number.__getitem__, cells), np.int64, len(cells)))


def rows_of(chunk: Chunk) -> Rows:
    if isinstance(chunk, Rows):
        return chunk
    name, layout, rows_before, text = chunk
    header_lines = layout.header.count("\n")
    if layout.row and (rows := _matched(chunk, header_lines + rows_before + 1)):
        return rows
    whole = (layout.header + text + layout.footer).encode(errors="replace")
    source = Source(name, io.BytesIO(whole), lambda message: None)
    source.taken_out = (header_lines, rows_before)
    return _rows_of(f"{name}, line ", list(entries(source)))


def _matched(chunk: Lines, first_line: int) -> Rows | None:
    """None unless every row is in our layout, is sound, and has the vertices 1 … V."""
    found = re.findall(chunk.layout.row, chunk.text)
    if len(found) != chunk.text.count("\n") or not chunk.layout.basis:
        return None
    vertices, loops, first, second, omega, sigma = zip(*found, strict=True)
    omegas, sigmas = _coded(omega), _coded(sigma)
    try:
        values: list[Fraction | None] = list(map(read_omega, omegas.values))
    except InputError:
        return None
    sizes = [np.array(list(map(int, c.values)))[c.codes] for c in map(_coded, (vertices, loops))]
    edges, counts = zip(_edges(first), _edges(second), strict=True)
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
        stack = GraphStack(chunk.layout.basis, int(sizes[0][example]), *kinds)
        if not _is_sound(stack):
            return None
        stacks.append((stack, positions))
    return Rows(
        f"{chunk.name}, line ",
        first_line + np.arange(len(found)),
        stacks,
        Coded(values, omegas.codes),
        Coded(list(map(int, sigmas.values)), sigmas.codes),
    )


def _edges(cells: Sequence[str]) -> tuple[Array, Array]:
    """The edges of a column, one after another, and how many each row has."""
    text = np.frombuffer(("\n" + "\n".join(cells) + "\n").encode(), np.uint8)
    digits = text - np.uint8(ord("0"))
    is_digit = digits < 10
    last = np.flatnonzero(is_digit[:-1] > is_digit[1:])
    tens = digits.take(last - 1)
    numbers = (digits.take(last) + 10 * tens * (tens < 10)).astype(np.int32) - 1
    return numbers.reshape(-1, 2), np.diff(
        last.searchsorted(np.flatnonzero(text == ord("\n")))
    ) // 2


def _is_sound(stack: GraphStack) -> bool:
    edges = stack.edges
    if edges.max(initial=0) >= stack.vertices or (edges[..., 0] == edges[..., 1]).any():
        return False
    named = np.bitwise_or.reduce(np.int32(1) << edges.reshape(stack.size, -1), axis=1, initial=0)
    has_all = stack.vertices == 1 or (named == (1 << stack.vertices) - 1).all()
    return bool(has_all and time_ranks(stack.vertices, stack.directed_edges)[1].all())
