"""Rows of a table that were read or converted, as text, many at once."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from magnus_cli.support.reports.columns import Column, joined_rows, text_array
from magnus_cli.tables.writing.rendered import ROW_BY_ROW, Rendered
from magnus_cli.tables.writing.table_formats import TableFormat, table_format
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Basis, Row
from magnus_cli.weights.graphs.stacks import GraphStack, pair_codes, unstacked


class StackedRows(NamedTuple):
    """Stacks with the positions of their graphs.

    `omega` and `sigma` each have the different values, and each row's index.
    """

    stacks: list[tuple[GraphStack, Array]]
    omega: tuple[list[Any], Array]
    sigma: tuple[list[Any], Array]

    def rows(self) -> Iterator[Row]:
        """Yield each row as an object."""
        omegas, omega = self.omega
        sigmas, sigma = self.sigma
        for graph, o, s in zip(unstacked(self.stacks), omega.tolist(), sigma.tolist(), strict=True):
            yield Row(graph, Fraction(omegas[o]), int(sigmas[s]))


def rows_in_format(
    parts: Iterable[StackedRows], format_name: str | None, value: str = "omega"
) -> Rendered:
    """Return the text of a stack of graphs with their values. Without a format, a row is its ω."""
    kept = [part for part in parts if len(part.omega[1])]
    count = sum(len(part.omega[1]) for part in kept)
    if format_name in ROW_BY_ROW or not kept:
        return Rendered(count, b"", [part.rows for part in kept])
    if format_name is None:
        lines = (
            text_array([f"{value}\n" for value in values])[index] for _, (values, index), _ in kept
        )
        return Rendered(count, "".join(np.concatenate(list(lines)).tolist()).encode())
    basis: Basis = kept[0].stacks[0][0].basis
    style = table_format(format_name, basis, None, value)
    return Rendered(count, style.separator.encode().join(_text(style, part) for part in kept))


def edge_cells(stacks: Sequence[tuple[GraphStack, Array]], count: int) -> tuple[Array, Array]:
    """Return the cell of each of so many rows in the two columns of edges, as CSV has them."""
    cells = np.full((2, count), "", object)
    for stack, positions in stacks:
        style = table_format("csv", stack.basis)
        kinds = (style.arrow, stack.red_or_retarded), (style.blue_or_cut_edge, stack.blue_or_cut)
        for column, (template, edges) in zip(cells, kinds, strict=True):
            if edges.size:
                pieces = list(_edge_columns(template, style.comma, stack, edges))
                text = b"".join(joined_rows(pieces, stack.size, "", "", "\n")).decode()
                column[positions] = text.split("\n")
    return cells[0], cells[1]


def _text(style: TableFormat, part: StackedRows) -> bytes:
    """Return the text of some rows, with separators between them."""
    omegas, omega = part.omega
    sigmas, sigma = part.sigma
    both, index = np.unique(omega * len(sigmas) + sigma, return_inverse=True)
    pairs = (divmod(code, len(sigmas)) for code in both.tolist())
    closings = text_array(
        [style.row_end(omegas[o].numerator, omegas[o].denominator, sigmas[s]) for o, s in pairs]
    )
    texts = np.empty(len(index), object)
    for stack, positions in part.stacks:
        columns = [
            *_edge_columns(style.arrow, style.comma, stack, stack.red_or_retarded),
            (text_array([style.middle]), np.zeros(stack.size, np.int64)),
            *_edge_columns(style.blue_or_cut_edge, style.comma, stack, stack.blue_or_cut),
            (closings, index[positions]),
        ]
        separator = style.separator if len(part.stacks) == 1 else "\0"
        text = b"".join(
            joined_rows(columns, stack.size, style.row_start(stack.section), "", separator)
        )
        if len(part.stacks) == 1:
            return text
        texts[positions] = text.split(b"\0")[: stack.size]
    return style.separator.encode().join(texts.tolist())


def _edge_columns(template: str, comma: str, stack: GraphStack, edges: Array) -> Iterator[Column]:
    """Return the columns for the edges of one kind, in the order of their pairs of vertices."""
    size = stack.vertices
    is_cut = stack.basis == "bw" and edges is stack.blue_or_cut
    is_turned = (edges[..., 0] > edges[..., 1]) & (not is_cut)
    codes = np.sort(2 * pair_codes(size, edges) + is_turned, axis=1)
    texts = np.full(2 * size * size, "", object)
    for code in np.flatnonzero(np.bincount(codes.ravel())).tolist():
        u, v = divmod(code // 2, size)
        texts[code] = template % ((v + 1, u + 1) if code % 2 else (u + 1, v + 1))
    later = (
        text_array([text and comma + text for text in texts.tolist()])
        if edges.shape[1] > 1
        else texts
    )
    for number, column in enumerate(codes.T):
        yield later if number else texts, column
