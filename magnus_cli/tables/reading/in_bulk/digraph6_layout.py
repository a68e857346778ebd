"""The lines of digraph6, many at a time."""

from typing import NamedTuple

import numpy as np

from magnus_cli.support.syntax.wanted import Wanted
from magnus_cli.tables.reading.digraph6 import BITS, HEADER, OFFSET, is_digraph6
from magnus_cli.tables.reading.in_bulk.layouts import (
    Cells,
    Coded,
    EdgeColumn,
    Layout,
    RunFrame,
    absent,
)
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.stacks import MASKED_VERTICES


class _Digraph6(NamedTuple):
    """Graphs whose arrows are all of one kind. Without a kind, each must be looked at by itself."""

    kind: str | None
    header: str = ""
    footer: str = ""

    def cut(self, text: str) -> tuple[RunFrame, int]:
        return self, text.rfind("\n") + 1

    def cells(self, run: str) -> Cells | None:
        text = np.frombuffer(run.replace(HEADER + "&", "&").encode(), np.uint8)
        ends = np.flatnonzero(text == ord("\n"))
        starts = np.concatenate(([0], ends[:-1] + 1))
        if not self.kind or (ends - starts).min() < 3 or (text[starts] != ord("&")).any():
            return None
        sizes = text[starts + 1].astype(np.int64) - OFFSET
        lengths = -(-(sizes**2) // BITS)
        if sizes.min() < 1 or sizes.max() > MASKED_VERTICES or (ends - starts != lengths + 2).any():
            return None
        counts = np.zeros(len(starts), np.int64)
        firsts = np.zeros(len(starts), np.int64)
        numbers: list[Array] = []
        different, codes = np.unique(sizes, return_inverse=True)
        for size in different.tolist():
            rows = np.flatnonzero(sizes == size)
            sextets = text[starts[rows, None] + 2 + np.arange(lengths[rows[0]])] - np.uint8(OFFSET)
            bits = np.unpackbits(sextets[..., None], axis=2)
            matrices = bits[..., -BITS:].reshape(len(rows), -1)
            if bits[..., :-BITS].any() or matrices[:, size * size :].any():
                return None
            counts[rows] = matrices.sum(axis=1)
            firsts[rows] = sum(map(len, numbers)) + 2 * (counts[rows].cumsum() - counts[rows])
            arrows = np.divmod(matrices.nonzero()[1].astype(np.int16), size)
            numbers.append(np.stack(arrows, axis=1).ravel())
        given = EdgeColumn(np.concatenate(numbers), firsts, counts)
        none = given._replace(counts=np.zeros_like(counts))
        return Cells(
            "bw" if self.kind == "retarded" else "color",
            np.arange(len(starts)),
            Coded(different.tolist(), codes),
            None,
            *((none, given) if self.kind == "blue" else (given, none)),
            absent(len(starts)),
            absent(len(starts)),
        )


def digraph6_layout(head: str, wanted: Wanted) -> tuple[Layout, int] | None:
    """Return the layout of a text that begins as digraph6 does, and where its first row starts."""
    return (_Digraph6(wanted.kind), 0) if is_digraph6(head) else None
