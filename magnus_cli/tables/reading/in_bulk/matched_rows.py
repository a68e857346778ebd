"""Layouts in which one pattern matches every row, with a group for each column."""

import re
from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from magnus_cli.support.syntax.source import UNDECODABLE
from magnus_cli.tables.reading.in_bulk.layouts import (
    Cells,
    RunFrame,
    absent,
    coded,
    coded_spans,
    edge_columns,
)
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import KINDS, Basis

_ONE_DIGIT = bytes.maketrans(b"23456789", b"1" * 8)


class RowPattern(NamedTuple):
    """A pattern for one row, whose groups are named as our columns.

    The group `kept0` has the user's column with the first of the `titles`, and so on. `marker` is
    the text with which every row starts. Without one, a row is a line.
    """

    basis: Basis
    pattern: str
    titles: tuple[str, ...] = ()
    marker: str = ""


class MatchedRows(NamedTuple):
    """A layout. `whole_rows` gives the length of the rows that can be cut off a text.

    Without a pattern for its rows, a run is left to the general reader.
    """

    header: str
    footer: str
    whole_rows: Callable[[str], int]
    row: RowPattern | None

    def cut(self, text: str) -> tuple[RunFrame, int]:
        return self, self.whole_rows(text)

    def cells(self, run: str) -> Cells | None:
        if not self.row or UNDECODABLE in run:
            return None
        text = run.encode()
        pattern = re.compile(self.row.pattern.encode())
        spans = _spans(text, pattern, self.row.marker.encode())
        if spans is None:
            return None
        # The general reader passes over a row of CSV in which all our columns are empty.
        kept = [f"kept{n}" for n in range(len(self.row.titles))]
        ours = [n for name, n in pattern.groupindex.items() if name not in kept]
        ours += [
            pattern.groupindex[g] for g, t in zip(kept, self.row.titles, strict=True) if t == "name"
        ]
        spans = spans[np.diff(spans[:, ours]).any(axis=(1, 2))]
        if not len(spans):
            return None
        groups = {name: spans[:, number] for name, number in pattern.groupindex.items()}
        vertices, loops, omega, sigma = (
            coded_spans(text, groups[name]) if name in groups else None
            for name in ("vertices", "loops", "omega", "sigma")
        )
        nothing = np.zeros((len(spans), 2), np.int64)
        first, second = edge_columns(text, *(groups.get(k, nothing) for k in KINDS[self.row.basis]))
        line_ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
        return Cells(
            self.row.basis,
            line_ends.searchsorted(spans[:, 0, 0]),
            vertices,
            loops,
            first,
            second,
            omega or absent(len(spans)),
            sigma or absent(len(spans)),
            kept={
                title: [text[start:stop].decode() for start, stop in groups[group].tolist()]
                for group, title in zip(kept, self.row.titles, strict=True)
            },
        )


def _spans(text: bytes, pattern: re.Pattern[bytes], marker: bytes) -> Array | None:
    """Return where each group of each row starts and stops, or None unless all rows match.

    But for their digits, few rows differ. So it is their outlines that are matched.
    """
    pieces = text.translate(_ONE_DIGIT).split(marker or b"\n")
    if pieces.pop(0 if marker else -1):
        return None
    outlines = coded(pieces)
    rows = (marker + piece if marker else piece + b"\n" for piece in outlines.values)
    matches = list(takewhile(bool, map(pattern.fullmatch, rows)))
    if len(matches) < len(outlines.values):
        return None
    spans: Array = np.array([match.regs for match in matches if match]).clip(0)
    spans = spans.take(outlines.codes, axis=0)
    lengths = spans[:, 0, 1].copy()
    spans += (lengths.cumsum() - lengths)[:, None, None]
    return spans
