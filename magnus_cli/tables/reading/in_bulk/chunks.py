"""A table as chunks of rows, which workers turn into arrays.

Rows in a layout that we know are matched many at a time. Whatever does not match goes through the
general readers, which also give every error its place and cause.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from magnus_cli.errors import InputError
from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.numbers import read_omega
from magnus_cli.support.syntax.records import kept_columns
from magnus_cli.support.syntax.source import Source, text_source
from magnus_cli.support.syntax.wanted import Wanted
from magnus_cli.tables.reading.entries import Entry
from magnus_cli.tables.reading.in_bulk.digraph6_layout import digraph6_layout
from magnus_cli.tables.reading.in_bulk.layouts import Cells, Coded, RunFrame, coded
from magnus_cli.tables.reading.in_bulk.omegadata_layout import omegadata_layout
from magnus_cli.tables.reading.in_bulk.row_patterns import learnt_layout
from magnus_cli.tables.reading.inputs import entries
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.stacks import (
    MASKED_VERTICES,
    GraphStack,
    stacked,
    tails_at_heads,
    time_ranks,
    unstacked,
)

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
    # The user's own columns, by their titles.
    kept: dict[str, list[str]] | None = None

    def entries(self) -> Iterator[Entry]:
        """Yield each row as an object."""
        omega, sigma = ([c.values[n] for n in c.codes.tolist()] for c in (self.omega, self.sigma))
        kept = self.kept or {}
        for n, graph in enumerate(unstacked(self.stacks)):
            names = self.names[n] if self.names else ()
            cells = tuple([(title, column[n]) for title, column in kept.items()])
            yield Entry(graph, names, omega[n], sigma[n], self.place(n), self.alone, kept=cells)

    def place(self, position: int) -> str:
        """Return the place of a row, for a message."""
        return f"{self.prefix}{self.lines[position]}"


class Run(NamedTuple):
    """Whole rows of a file, which begin after so many of its lines."""

    name: str
    frame: RunFrame
    lines_before: int
    text: str
    wanted: Wanted


Chunk = Run | Rows


def chunks(source: Source) -> Iterator[Chunk]:
    """Yield all rows of an input in chunks, in order."""
    yield from _runs(source)
    yield from batch_entries(f"{source.name}, line ", _left_over(source))


def _left_over(source: Source) -> Iterator[Entry]:
    """Yield the rows that are left when the runs have been taken out."""
    return iter(()) if source.is_used_up else entries(source)


def _runs(source: Source) -> Iterator[Run]:
    """Yield the leading rows in runs, as far as their layout is known.

    The rest stays in the source.
    """
    head = source.head
    known = digraph6_layout(head, source.wanted) or omegadata_layout(head) or learnt_layout(head)
    if known:
        layout, start = known
        text = next(source.chunks)[start:]
        lines = source.head.count("\n", 0, start)
        while True:
            for more in source.chunks:
                text += more
                if len(text) > _CHUNK_CHARACTERS:
                    break
            frame, length = layout.cut(text)
            if not length:
                break
            yield Run(source.name, frame, lines, text[:length], source.wanted)
            lines = lines + text.count("\n", 0, length)
            text = text[length:]
        source.is_used_up = not text and not frame.footer
        source.head = layout.header + text
        source.chunks = chain([source.head], source.chunks)
        source.taken_out = _taken_out(layout.header, lines)


def _taken_out(header: str, lines_before: int) -> tuple[int, int]:
    """Return the line after which rows are missing from a text, and how many."""
    return header.count("\n"), lines_before - header.count("\n")


def batch_entries(error_prefix: str, parsed: Iterable[Entry]) -> Iterator[Rows]:
    """Group parsed graphs into arrays of rows for the workers."""
    parsed = iter(parsed)
    while some := list(islice(parsed, _CHUNK_ENTRIES)):
        yield _rows_of(error_prefix, some)


def _rows_of(prefix: str, given: list[Entry]) -> Rows:
    """Return some parsed graphs as arrays."""
    first_marked = {entry.marks: n for n, entry in reversed(list(enumerate(given))) if entry.marks}
    return Rows(
        prefix,
        np.array([entry.line for entry in given], np.int64),
        list(stacked([entry.graph for entry in given])),
        _coded_fractions([entry.omega for entry in given]),
        coded([entry.sigma for entry in given]),
        [entry.names for entry in given],
        sorted(first_marked.items(), key=lambda item: item[1]),
        coded([entry.under for entry in given])
        if any(e.under is not None for e in given)
        else None,
        alone=len(given) == 1 and given[0].alone,
        kept=kept_columns([entry.kept for entry in given]),
    )


def _coded_fractions(cells: list[Fraction | None]) -> Coded:
    """Return a column of fractions as its different values, and the index of each row's."""
    # A Fraction is slow to hash and to compare, and a pair of integers is not.
    ratios, codes = coded([None if cell is None else cell.as_integer_ratio() for cell in cells])
    return Coded([None if ratio is None else Fraction(*ratio) for ratio in ratios], codes)


def rows_of(chunk: Chunk) -> Rows:
    """Return a chunk as arrays: by matching its text if that works, and else by the
    general reader.
    """
    if isinstance(chunk, Rows):
        return chunk
    return _as_arrays(chunk) or _rows_of(f"{chunk.name}, line ", list(_by_general_reader(chunk)))


def _by_general_reader(run: Run) -> Iterator[Entry]:
    """Parse a run as a file of its own, with the line numbers of the whole input."""
    name, frame, lines_before, text, wanted = run
    source = text_source(name, frame.header + text + frame.footer, wanted)
    source.taken_out = _taken_out(frame.header, lines_before)
    return entries(source)


def _as_arrays(run: Run) -> Rows | None:
    """Return a run as arrays, or None unless every row is sound and has the vertices 1 … V."""
    cells = run.frame.cells(run.text)
    if not cells:
        return None
    try:
        # pandas writes the slash of a fraction in JSON after a backslash.
        omegas = [
            read_omega(text.replace("\\", "")) if text else None for text in cells.omega.values
        ]
    except InputError:
        return None
    sigmas = [int(text) if text else None for text in cells.sigma.values]
    stacks = _stacks(cells)
    if 0 in sigmas or not stacks or not all(_is_sound(stack) for stack, _ in stacks):
        return None
    return Rows(
        f"{run.name}, line ",
        run.lines_before + 1 + cells.lines,
        stacks,
        Coded(omegas, cells.omega.codes),
        Coded(sigmas, cells.sigma.codes),
        under=cells.under,
        kept=cells.kept,
    )


def _stacks(cells: Cells) -> list[tuple[GraphStack, Array]] | None:
    """Return the graphs by their sizes, or None if any size is wrong or too large for arrays."""
    vertices, loops = (
        column and np.array(list(map(int, column.values)))[column.codes]
        for column in (cells.vertices, cells.loops)
    )
    edges = cells.first.counts + cells.second.counts
    if edges.max() > limits.MAX_EDGES:
        return None
    stacks = []
    for positions in _groups(cells.first.counts << 20 | cells.second.counts):
        kinds = cells.first.stacked(positions), cells.second.stacked(positions)
        alike = GraphStack(cells.basis, 0, *kinds)
        sizes = (
            alike.edges.max(axis=(1, 2), initial=0) + 1 if vertices is None else vertices[positions]
        )
        if sizes.min() < 1 or sizes.max() > MASKED_VERTICES:
            return None
        if loops is not None and (loops[positions] != edges[positions] - sizes + 1).any():
            return None
        for rows in _groups(sizes):
            stack = alike if len(rows) == alike.size else alike.only(rows)
            stacks.append((stack._replace(vertices=int(sizes[rows[0]])), positions[rows]))
    return stacks


def _groups(numbers: Array) -> Iterator[Array]:
    """Yield the positions of each different number."""
    for number in np.unique(numbers).tolist():
        yield np.flatnonzero(numbers == number)


def _is_sound(stack: GraphStack) -> bool:
    """Return whether each graph has the vertices 1 … V, and neither a self-loop nor a cycle in
    time.
    """
    edges = stack.edges
    if edges.max(initial=0) >= stack.vertices or (edges[..., 0] == edges[..., 1]).any():
        return False
    earlier = tails_at_heads(stack.vertices, stack.directed_edges)
    linked = (
        earlier
        if stack.basis == "color"
        else earlier | tails_at_heads(stack.vertices, stack.blue_or_cut)
    )
    heads = ((linked > 0) << np.arange(stack.vertices)[:, None]).sum(axis=0)
    named = np.bitwise_or.reduce(linked, axis=0) | heads
    has_all = stack.vertices == 1 or (named == (1 << stack.vertices) - 1).all()
    return bool(has_all and time_ranks(earlier)[1].all())
