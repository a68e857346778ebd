"""The terms of one diagram as text.

A row is a template of constant texts, texts that depend on the term's numbers, and lists with an
entry for each line. `row_text` fills it for one term, and `rows_text` for all at once.
"""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import compress, pairwise
from typing import Any, NamedTuple, Protocol
from weakref import WeakKeyDictionary

import numpy as np

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.terms.dress import TermNumbers
from magnus_cli.integrands.terms.plain import Propagator, by_kind, propagator
from magnus_cli.integrands.terms.routings import Routings
from magnus_cli.integrands.terms.weights import OFF_SHELL_CODE, Kind
from magnus_cli.support.reports.columns import Column, joined_rows, text_array
from magnus_cli.weights.graphs.arrays import Array, examples_and_index

_CODES = OFF_SHELL_CODE + 1
# In the order of lines, entries exclude each other, so more of them have as few ways.
_ENTRIES_AT_ONCE = (13, 7)
# So few rows are written sooner one by one.
_FEWEST_AT_ONCE = 4
# With so few rows, the ways to route some lines are hardly fewer than the rows.
_FEW_ROWS = 100


class ByNumbers(NamedTuple):
    """A text that depends on a term's numbers. It is made anew only when `key` changes."""

    key: object
    text: Callable[[TermNumbers], str]


class IfSingular(NamedTuple):
    """A part of a template: one text for a term that is singular, and another for one
    that is not.
    """

    yes: str
    no: str = ""


class ByLine(NamedTuple):
    """A list with an entry for each propagator, but for those on the lines that are `left_out`.

    It has the edges of these `kinds` as a graph sorts them or, without any, all in the order of
    their lines. With `power`, equal entries are written once, by that template. Unless they can
    be `far_apart`, only those of parallel edges are equal.
    """

    text: Callable[[Propagator], str]
    kinds: tuple[Kind, ...]
    separator: str
    power: str = ""
    left_out: Collection[int] = ()
    far_apart: bool = False

    def chosen(self, propagators: Sequence[Propagator]) -> Sequence[Propagator]:
        """Return the propagators that get an entry, in the order of the entries."""
        if self.left_out:
            propagators = [line for line in propagators if line.line not in self.left_out]
        return by_kind(propagators, self.kinds) if self.kinds else propagators

    def joined(self, entries: Iterable[str]) -> str:
        """Return the text of the list, from those of its entries."""
        if self.power:
            counts = Counter(entries).items()
            entries = [entry + self.power.format(n) if n > 1 else entry for entry, n in counts]
        return self.separator.join(entries)


Template = list[str | ByNumbers | ByLine | IfSingular]


class Frame(NamedTuple):
    """What stands around the terms of a diagram. It is one item among those of the file."""

    opening: str = ""
    closing: str = ""


class Document(Protocol):
    """A format for terms. The separator stands between two terms, or two frames."""

    separator: str

    def header(self) -> str:
        """Return all that stands before the first term."""

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        """Return what stands around a diagram's terms, and the template of each.

        `codes` are those of all its terms, or None if it is dressed in several parts.
        """

    def footer(self, is_empty: bool) -> str:
        """Return all that stands after the last term."""


def row_text(
    template: Template, propagators: Sequence[Propagator], numbers: TermNumbers, is_singular: bool
) -> str:
    """Fill a template for one term."""
    texts = []
    for part in template:
        if isinstance(part, str):
            texts.append(part)
        elif isinstance(part, ByNumbers):
            texts.append(part.text(numbers))
        elif isinstance(part, IfSingular):
            texts.append(part.yes if is_singular else part.no)
        else:
            texts.append(part.joined(map(part.text, part.chosen(propagators))))
    return "".join(texts)


# What has been made for some routings, which the next diagram on the same lines often needs too.
_MADE: WeakKeyDictionary[Routings, dict[Hashable, Any]] = WeakKeyDictionary()


def rows_text(
    template: Template,
    diagram: Diagram,
    kinds: Sequence[Kind],
    found: Routings,
    numbers: list[TermNumbers],
    singular: Array,
    separator: str,
) -> Iterable[bytes]:
    """Fill a template for all terms of a diagram at once.

    A few lines can be routed in only a few ways, so the text of each way is made once.
    """
    if len(found) < _FEWEST_AT_ONCE:
        rows = []
        for row, codes in enumerate(found.codes.tolist()):
            lines = [propagator(diagram, kinds, line, code) for line, code in enumerate(codes)]
            rows.append(row_text(template, lines, numbers[found.class_index[row]], singular[row]))
        return [separator.join(rows).encode(errors="replace")]
    made = _MADE.get(found)
    if made is None:
        made = _MADE[found] = {"codes": _codes_that_occur(found.codes)}
    propagators = [propagator(diagram, kinds, line, code) for line, code in made["codes"]]
    columns = list[Column]()
    constant = ""
    for position, part in enumerate(template):
        if isinstance(part, str):
            constant += part
            continue
        if isinstance(part, IfSingular):
            texts = text_array([constant + part.no, constant + part.yes])
            columns.append((texts, singular.astype(np.intp)))
            constant = ""
            continue
        if isinstance(part, ByLine):
            chosen = part.chosen(propagators)
            entries = list(map(part.text, chosen))
            key: object = (constant, part[1:], entries)
        else:
            key = (constant, part.key, numbers)
        known_key, part_columns = made.get(position, (None, []))
        if known_key != key:
            if isinstance(part, ByNumbers):
                part_columns = [
                    (text_array([constant + part.text(n) for n in numbers]), found.class_index)
                ]
            else:
                which = (part.kinds, part.far_apart, *part.left_out)
                if which not in made:
                    made[which] = _stretches(part, chosen, kinds, found.codes)
                part_columns = _list_columns(part, entries, made[which], constant)
            made[position] = key, part_columns
        columns += part_columns
        constant = ""
    return joined_rows(columns, len(found), "", constant, separator)


def _codes_that_occur(codes: Array) -> list[tuple[int, int]]:
    """Return each line with each of the codes that it has in any row."""
    occurring = np.bitwise_or.reduce(np.uint8(1) << np.ascontiguousarray(codes.T), axis=1).tolist()
    return [
        (n, code) for n, mask in enumerate(occurring) for code in range(_CODES) if mask >> code & 1
    ]


class _ListStretch(NamedTuple):
    """Some entries of a list that follow each other. Row r has those in ways[way_of_row[r]].

    A way says whether an entry came before, and gives the positions of its own.
    """

    ways: list[tuple[bool, list[int]]]
    way_of_row: Array


def _list_columns(
    part: ByLine, entries: list[str], stretches: list[_ListStretch], before: str
) -> list[Column]:
    """Return a column for each stretch of a list, with a text before the first."""
    joined = part.joined if part.power and len(set(entries)) < len(entries) else part.separator.join
    entry = entries.__getitem__
    columns = []
    for ways, index in stretches:
        leads = (before, before + part.separator)
        columns.append(
            (text_array([leads[follows] + joined(map(entry, way)) for follows, way in ways]), index)
        )
        before = ""
    return columns


def _stretches(
    part: ByLine, entries: Sequence[Propagator], kinds: Sequence[Kind], codes: Array
) -> list[_ListStretch]:
    """Cut the list of all entries that any row has into stretches, each with few ways."""
    entry_codes = [2 * kinds.index(entry.kind) + entry.turned for entry in entries]
    present = codes[:, [entry.line for entry in entries]] == np.array(entry_codes, np.uint8)
    if not entries:
        return [_ListStretch([(False, [])], np.zeros(len(codes), np.intp))]
    if len(codes) <= _FEW_ROWS or part.far_apart:
        ways = [(False, list(compress(range(len(entries)), row))) for row in present.tolist()]
        return [_ListStretch(ways, np.arange(len(codes)))]
    stretches = []
    has_earlier = np.zeros(len(codes), bool)
    for start, stop in pairwise(_cuts(entries, _ENTRIES_AT_ONCE[bool(part.kinds)])):
        # A row's entries in the stretch, as the bits of one number.
        number = present[:, start:stop] @ (1 << np.arange(stop - start))
        follows = has_earlier & (number > 0)
        examples, index = examples_and_index(2 * number + follows)
        rows = zip(follows[examples].tolist(), present[examples, start:stop].tolist(), strict=True)
        ways = [(flag, list(compress(range(start, stop), row))) for flag, row in rows]
        stretches.append(_ListStretch(ways, index))
        has_earlier |= number > 0
    return stretches


def _cuts(entries: Sequence[Propagator], width: int) -> list[int]:
    """Return where stretches start and stop. Parallel edges stay together, to become a power."""
    edges = [(entry.kind, entry.start, entry.end) for entry in entries]
    cuts = [0]
    for position in range(width, len(entries)):
        if position - cuts[-1] >= width and edges[position] != edges[position - 1]:
            cuts.append(position)
    return [*cuts, len(entries)]
