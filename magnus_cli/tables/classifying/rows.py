"""What `verify`, `convert` and `omega` all do with the rows that they read."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.tables.classifying.bins import Skeleton, skeleton_of
from magnus_cli.tables.classifying.classify import Classified, labelled_multigraphs
from magnus_cli.tables.reading.entries import TableCheck
from magnus_cli.tables.reading.in_bulk.chunks import Chunk, Rows
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.formulas.closed_form_batch import closed_form_batch, has_batch
from magnus_cli.weights.formulas.exact import Fractions, fractions_of
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Basis, Graph, describe
from magnus_cli.weights.graphs.stacks import GraphStack

# What checking a row costs, in rows that are written.
ROW_COST = 10

Setting = TypeVar("Setting")


def as_jobs(
    chunks: Iterable[Chunk], setting: Setting
) -> Iterator[tuple[tuple[Chunk, Setting], int]]:
    """Yield each chunk as a job for `Pool.map`, with what the work needs besides, and its cost."""
    for chunk in chunks:
        rows = (
            len(chunk.lines)
            if isinstance(chunk, Rows)
            else max(len(chunk.text) // 60, chunk.text.count("&"))
        )
        yield (chunk, setting), ROW_COST * rows


def computed_omegas(rows: Rows, stack: GraphStack, positions: Array) -> Fractions:
    """Return the ω of each graph of a stack.

    One that is past the limits is refused with its place.
    """
    if has_batch(stack):
        return closed_form_batch(stack)
    return each_by_itself(rows, stack, positions, closed_form)


def each_by_itself(
    rows: Rows, stack: GraphStack, positions: Array, function: Callable[[Graph], Fraction]
) -> Fractions:
    """Return a function's value for each graph of a stack. An error gets the place of its row."""
    values = []
    for position, graph in zip(positions, stack.graphs(), strict=True):
        with blamed_on(rows.place(position)):
            values.append(function(graph))
    return fractions_of(values)


def check_stated(rows: Rows) -> None:
    """Refuse a row that has no ω."""
    if None in rows.omega.values:
        place = rows.place(int((rows.omega.codes == rows.omega.values.index(None)).argmax()))
        raise InputError(
            f"{place}: the graph has no omega; `magnus omega --format csv` computes it"
        )


def stated_omegas(rows: Rows, positions: Array) -> Fractions:
    """Return the ω that the table gives for these rows."""
    used, index = np.unique(rows.omega.codes[positions], return_inverse=True)
    values: list[Fraction] = [rows.omega.values[n] for n in used.tolist()]
    with blamed_on(rows.place(positions[0])):
        return fractions_of(values).only(index)


def described(rows: Rows, stack: GraphStack, positions: Array, row: int) -> str:
    """Return a row's place, and its graph as it was written."""
    names = rows.names[positions[row]] if rows.names else None
    return f"{rows.place(positions[row])}: {describe(stack.graph(row), names)}"


def touched_skeletons(
    stack: GraphStack, listed: list[Classified], lines: Array
) -> dict[Skeleton, int]:
    """Return the skeletons of some classified graphs, each with the first line on which
    it stands.
    """
    found = {}
    others = []
    for graph_bin, rows, *_ in listed:
        if (
            graph_bin.size == graph_bin.section.edges
        ):  # Without cuts or bundles, it is the topology.
            found[Skeleton(stack.vertices, graph_bin.edges)] = int(lines[rows].min())
        else:
            others.append(rows)
    if not others:
        return found
    rows = np.sort(np.concatenate(others))
    labelled, shape = labelled_multigraphs(stack.vertices, stack.edges[rows])
    firsts = lines[rows[np.unique(shape, return_index=True)[1]]].tolist()
    pairs = reversed(list(zip(labelled, firsts, strict=True)))
    return found | {skeleton_of(stack.vertices, edges): line for edges, line in pairs}


class Traits(NamedTuple):
    """What shows whether chunks belong to one table: each basis and mark, at its first place."""

    rows: int
    bases: list[tuple[Basis, str]]
    marks: list[tuple[frozenset[str], str]]

    def check(self, table: TableCheck) -> None:
        """Refuse the chunk if it does not belong to one table with those before it."""
        for basis, place in self.bases:
            table.add_basis(basis, place)
        for marks, place in self.marks:
            table.add_marks(marks, place)


def traits(rows: Rows) -> Traits:
    """Return the bases and the marks of some rows, each with the place where it first stands."""
    firsts = sorted((int(positions[0]), stack.basis) for stack, positions in rows.stacks)
    bases = [(basis, rows.place(position)) for position, basis in firsts]
    return Traits(len(rows.lines), bases, [(marks, rows.place(n)) for marks, n in rows.marks])
