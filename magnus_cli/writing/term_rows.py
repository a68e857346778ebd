"""The terms of one diagram as text, all at once.

A row is a template of constant texts, texts that depend on the term's numbers, and lists with an
entry for each line. A few lines can be routed in only a few ways, so the text of each way is made
once, and each row picks its pieces by index.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress, pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np

from magnus_cli.graphs.arrays import Array, examples_and_index
from magnus_cli.graphs.graph import Edges
from magnus_cli.magnusian.bases import OFF_SHELL_CODE, Kind
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dressing import Weight
from magnus_cli.magnusian.routings import Routings
from magnus_cli.writing.bulk import Column, joined_rows, objects

_CODES = OFF_SHELL_CODE + 1
# In the order of lines, entries exclude each other, so more of them have as few ways.
_ENTRIES_AT_ONCE = (13, 7)
# With so few rows, the ways to route some lines are hardly fewer than the rows.
_FEW_ROWS = 100


class ByWeight(NamedTuple):
    """A text that depends on a term's numbers. It is made anew only when `key` changes."""

    key: object
    text: Callable[[Weight], str]


class ByLine(NamedTuple):
    """A list with an entry for each line, which depends on its code.

    It has the sorted edges of each of `kinds` in turn or, without any, all lines in their order.
    With `power`, equal neighbours are written once, by that template.
    """

    entries: tuple[str, ...]
    kinds: tuple[int, ...]
    separator: str
    power: str = ""


Template = list[str | ByWeight | ByLine]
# Whether a separator comes first, and the positions of the entries.
Way = tuple[bool, list[int]]


class Document(Protocol):
    """A format for terms. If `restarts`, the separator stands only within a diagram."""

    separator: str
    restarts: bool

    def header(self) -> str: ...

    def opening(self, number: int, diagram: Diagram) -> str: ...

    def template(self, number: int, diagram: Diagram) -> Template: ...

    def closing(self, is_empty: bool) -> str: ...

    def footer(self, is_empty: bool) -> str: ...


def entries(
    lines: int, kinds: Sequence[Kind], text: Callable[[int, Kind, bool], str]
) -> tuple[str, ...]:
    """For `ByLine`: the text of each line in each kind, forwards and turned."""
    made = [""] * (lines * _CODES)
    for position, kind in enumerate(kinds):
        for turned in range(len(kind.letters)):
            made[2 * position + turned :: _CODES] = [
                text(n, kind, bool(turned)) for n in range(lines)
            ]
    return tuple(made)


def rows_text(
    template: Template, lines: Edges, found: Routings, weights: list[Weight], separator: str
) -> Iterable[bytes]:
    columns: list[Column] = []
    constant = ""
    for position, part in enumerate(template):
        if isinstance(part, str):
            constant += part
            continue
        # The next diagram on the same lines often has the same texts in this place.
        key = (constant, part if isinstance(part, ByLine) else (part.key, weights))
        if found.memo.get(position, (None,))[0] != key:
            if isinstance(part, ByLine):
                made = _list_columns(part, lines, found)
            else:
                made = [(objects(list(map(part.text, weights))), found.value)]
            if constant:
                made[0] = (constant + made[0][0], made[0][1])
            found.memo[position] = key, made
        columns += found.memo[position][1]
        constant = ""
    return joined_rows(columns, len(found), "", constant, separator)


def _list_columns(part: ByLine, lines: Edges, found: Routings) -> list[Column]:
    if (key := ("ways", part.kinds)) not in found.memo:
        found.memo[key] = _ways(part.kinds, lines, found.codes)
    entry, separator = part.entries.__getitem__, part.separator

    def joined(way: list[int]) -> str:
        texts = list(map(entry, way))
        starts = [i for i in range(len(texts)) if not i or texts[i] != texts[i - 1]]
        return separator.join(
            texts[a] + (part.power.format(b - a) if b - a > 1 else "")
            for a, b in pairwise([*starts, len(texts)])
        )

    # Equal entries can only be on parallel lines.
    may_repeat = part.power and len(set(lines)) < len(lines)
    return [
        (
            objects(
                [
                    separator * follows
                    + (joined(way) if may_repeat else separator.join(map(entry, way)))
                    for follows, way in ways
                ]
            ),
            index,
        )
        for ways, index in found.memo[key]
    ]


def _slots(kinds: tuple[int, ...], lines: Edges) -> list[tuple[Any, int, int]]:
    """Each entry that the list can have, in order: what it sorts by, its line and its code."""
    if not kinds:
        return [(line, line, code) for line in range(len(lines)) for code in range(_CODES)]
    return sorted(
        ((kind, *(ends[::-1] if turned else ends)), line, 2 * kind + turned)
        for kind in kinds
        for line, ends in enumerate(lines)
        for turned in (0, 1)
    )


def _ways(kinds: tuple[int, ...], lines: Edges, codes: Array) -> list[tuple[list[Way], Array]]:
    """For each stretch of the list: its ways, and each row's index among them."""
    slots = _slots(kinds, lines)
    line, code = np.array([slot[1:] for slot in slots], int).reshape(-1, 2).T
    present = codes[:, line] == code.astype(np.uint8)
    used = np.flatnonzero(present.any(axis=0)).tolist()
    present, positions = present[:, used], (line * _CODES + code)[used].tolist()
    if len(codes) <= _FEW_ROWS or not used:
        rows = present[: len(codes) if used else 1].tolist()
        ways = [(False, list(compress(positions, row))) for row in rows]
        return [(ways, np.arange(len(codes)) * bool(used))]
    starts, width = [0], _ENTRIES_AT_ONCE[bool(kinds)]
    for n in range(len(used)):  # Parallel edges stay together, since they may become a power.
        if n - starts[-1] >= width and slots[used[n]][0] != slots[used[n - 1]][0]:
            starts.append(n)
    stretches, before = [], np.zeros(len(codes), bool)
    for start, stop in pairwise([*starts, len(used)]):
        number = present[:, start:stop] @ (1 << np.arange(stop - start))
        follows = before & (number > 0)
        examples, index = examples_and_index(2 * number + follows)
        found = [
            list(compress(positions[start:stop], row))
            for row in present[examples, start:stop].tolist()
        ]
        stretches.append((list(zip(follows[examples].tolist(), found, strict=True)), index))
        before |= number > 0
    return stretches
