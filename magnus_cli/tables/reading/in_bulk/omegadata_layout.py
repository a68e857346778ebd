"""OmegaData with numbered vertices, wrapped anywhere, as runs of rows under the keys then open."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from magnus_cli.tables.reading.in_bulk.layouts import (
    VERTEX,
    Cells,
    Coded,
    EdgeColumn,
    Layout,
    RunFrame,
    coded,
    edge_columns,
)
from magnus_cli.weights.graphs.graph import Basis, Edges, undirected


def _spaced(pattern: str) -> str:
    """Return a pattern in which each space stands for any white space, or none.

    The bound keeps a search linear.
    """
    return pattern.replace(" ", r"[ \t\n]{0,100}")


def _listed(arrow: str) -> str:
    """Return a pattern for a list of edges with this arrow."""
    return f"{VERTEX} {arrow} {VERTEX} (?:, {VERTEX} {arrow} {VERTEX} )*"


_SIZE = r'\{ "V([2-9]|[1-9][0-9])_L([0-9]{1,3})" , <\| '
_TOPOLOGY = rf"\{{ {_listed('<->')}\}} -> <\| "
_COUNTS = r'"R[0-9]{1,4}_B[0-9]{1,4}" -> <\| '
_EXPORTED = r"(?:\(\*\sCreated\swith[\w\s:.]*\*\) )?"
_START = re.compile(_spaced(f" {_EXPORTED}({_SIZE}){_TOPOLOGY}({_COUNTS})?"))
# What parts two groups of rows, and a row's graph.
_JOINT = {"color": rf"\|> (?:\|> , {_TOPOLOGY}|, ){_COUNTS}", "bw": rf"\|> , {_TOPOLOGY}"}
_GRAPH = {
    "color": rf"\{{ \{{ ((?:{_listed('->')})?)\}} , \{{ ((?:{_listed('->')})?)\}} \}}",
    "bw": rf"\{{ ({_listed('->')})()\}}",
}
_OMEGA = "(-?[0-9]{1,99}(?: / [0-9]{1,99})?)"
# Without strings, comments or associations. A run ends with a row that is not its group's last.
_PLAIN = r"[-0-9\x20\t\n>{},/]*"
_ROW_END = rf"\}} -> {_OMEGA} ,"


def _compact(text: str) -> str:
    """Return a text without its white space."""
    return "".join(text.split())


class _OpenKeys(NamedTuple):
    """The frame of a run: the keys under which its first row stands."""

    basis: Basis
    vertices: str
    loops: str
    keys: str

    @property
    def header(self) -> str:
        return f'{{"V{self.vertices}_L{self.loops}", <|{self.keys}'

    @property
    def footer(self) -> str:
        return "|>" * self.header.count("<|") + "}"

    def cells(self, run: str) -> Cells | None:
        text = self.keys + run
        row = rf"( ({_TOPOLOGY})?({_COUNTS})?)({_GRAPH[self.basis]} -> {_OMEGA} (?:\|> )*,)"
        found = re.findall(_spaced(row), text)
        if not found:
            return None
        leads, topologies, counts, rows, first, second, omega = zip(*found, strict=True)
        lead_sizes, row_sizes = (np.fromiter(map(len, part), np.int64) for part in (leads, rows))
        ends = (lead_sizes + row_sizes).cumsum()
        if ends[-1] != len(text) or not _fit(_until_next(counts), first, second):
            return None
        line_ends = np.flatnonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n"))
        values = coded(omega)
        under = _until_next(topologies)
        same = np.zeros(len(rows), np.int64)
        return Cells(
            self.basis,
            line_ends.searchsorted(ends - row_sizes),
            Coded([self.vertices], same),
            Coded([self.loops], same),
            _edge_column(first),
            _edge_column(second),
            values._replace(values=list(map(_compact, values.values))),
            Coded([None], same),
            under._replace(values=list(map(_edges_of, under.values))),
        )


def _edge_column(cells: Sequence[str]) -> EdgeColumn:
    """Return the edges in some cells."""
    sizes = np.fromiter(map(len, cells), np.int64) + 1
    stops = sizes.cumsum()
    return edge_columns(" ".join(cells).encode(), np.column_stack((stops - sizes, stops)))[0]


def _until_next(keys: Sequence[str]) -> Coded:
    """Return the key of each row, given that a key stands only before the first of its rows."""
    return Coded(list(filter(None, keys)), np.fromiter(map(bool, keys), np.int64).cumsum() - 1)


def _numbers(key: str) -> list[int]:
    """Return the whole numbers in a text."""
    return list(map(int, re.findall("[0-9]+", key)))


def _fit(counts: Coded, first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether the rows under each key such as "R2_B1" have so many edges."""
    keys = [f'"R{a.count(">")}_B{b.count(">")}"' for a, b in zip(first, second, strict=True)]
    stated = np.array([key[: key.rindex('"') + 1] for key in counts.values], object)
    return not counts.values or stated[counts.codes].tolist() == keys


def _edges_of(topology: str) -> Edges:
    """Return the edges in the key of a topology, with its vertices numbered from 0."""
    ends = _numbers(topology)
    number = {name: n for n, name in enumerate(sorted(set(ends)))}
    return undirected((number[u], number[v]) for u, v in zip(ends[::2], ends[1::2], strict=True))


class _OmegaData:
    """The layout of one file.

    It keeps the keys that have come, since a later one must not repeat them.
    """

    def __init__(self, frame: _OpenKeys) -> None:
        self._frame = frame
        self._topologies = dict[str, None]()
        self._counts = list[str]()
        self._run = re.compile(_spaced(f"(?:{_PLAIN}{_JOINT[frame.basis]})*{_PLAIN}{_ROW_END}"))
        self._take_in_keys(frame.keys)

    @property
    def header(self) -> str:
        """The start of the file, in which the groups that are closed stand without their rows."""
        levels = filter(None, (self._topologies, self._counts))
        return self._frame._replace(keys="".join("|>,\n".join(keys) for keys in levels)).header

    def cut(self, text: str) -> tuple[RunFrame, int]:
        frame = self._frame
        found = self._run.match(text)
        run = found[0] if found else ""
        # A brace that is left open is an error, whose place the general reader must find.
        return frame, len(run) if run.count("{") == run.count("}") and self._take_in_keys(
            run
        ) else 0

    def _take_in_keys(self, run: str) -> bool:
        """Take in the keys of a run, and return whether none was repeated."""
        topologies = dict[str, None]()
        counts = self._counts.copy()
        for before in run.split("<|")[:-1]:
            key = _compact(before.rpartition("|>")[2]).removeprefix(",") + "<|"
            if key in self._topologies or key in topologies or key in counts:
                return False
            if key.startswith("{"):
                topologies[key] = None
                counts = []
            else:
                counts.append(key)
        self._topologies |= topologies
        self._counts = counts
        self._frame = self._frame._replace(
            keys="".join([next(reversed(self._topologies)), *counts[-1:]])
        )
        return True


def omegadata_layout(head: str) -> tuple[Layout, int] | None:
    """Return the layout of a text that begins like this, and where its first row starts."""
    start = _START.match(head)
    if not start:
        return None
    _, vertices, loops, counts = start.groups()
    keys = head[start.end(1) : start.end()]
    return _OmegaData(_OpenKeys("color" if counts else "bw", vertices, loops, keys)), start.end()
