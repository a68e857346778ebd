"""Checking a table of any size and in any order: its values, and what is repeated or missing.

The number of rows that a V and L should have is from Burnside's lemma. Only where rows are short
of it are the missing ones looked for.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from magnus_cli.support.running.pool import Observer, Pool
from magnus_cli.support.syntax.source import open_source
from magnus_cli.tables.classifying.bins import Bin, Skeleton, graphs_of
from magnus_cli.tables.classifying.listing import can_orient, count_paintings, skeletons
from magnus_cli.tables.classifying.rows import ROW_COST, as_jobs
from magnus_cli.tables.classifying.store import Store, first_of_each, temporary_store
from magnus_cli.tables.reading.entries import TableCheck
from magnus_cli.tables.reading.in_bulk.chunks import chunks
from magnus_cli.tables.verifying.claims import Claim
from magnus_cli.tables.verifying.row_faults import (
    FULL,
    NAMED_FAULTS,
    Fragment,
    check_chunk,
    missing_rows,
)
from magnus_cli.weights.enumeration.counting import count_rows
from magnus_cli.weights.enumeration.limits import MAX_LOOPS, MAX_VERTICES, can_count
from magnus_cli.weights.enumeration.request import Request, Selection
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Basis, Section, describe

# More ways to paint one directed graph are not gone through.
_MOST_PAINTINGS = 1 << 28


class Coverage(NamedTuple):
    """How many of the `expected` classes of a V and L are `present`, zeros included.

    `expected` is None if they are too many to count.
    """

    basis: Basis
    section: Section
    present: int
    expected: int | None


@dataclass
class Verdict:
    """What was found in one table.

    Where a table must be complete, a missing row is a fault. Any other table that lacks a row with
    ω ≠ 0 is only marked as incomplete.
    """

    name: str
    rows: int = 0
    fault_count: int = 0
    faults: list[str] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    is_incomplete: bool = False
    is_empty: bool = False
    lacks_zeros: bool = False

    def add_faults(self, messages: Iterable[str], count: int = 0) -> None:
        """Count some faults, and keep the messages of the first few."""
        named = list(messages)
        self.fault_count += max(count, len(named))
        self.faults += named[: NAMED_FAULTS - len(self.faults)]


@dataclass(slots=True)
class _BinTally:
    """What has come of one bin. Once it is full, only the span of its lines is kept."""

    is_listed: bool
    labellings: int = 0
    classes: int = 0
    full_lines: tuple[int, int] | None = None


def verify(
    given: str, claim: Claim | None, complete: bool, pool: Pool, observer: Observer
) -> Verdict:
    """Check one input, and return what was found.

    With `complete`, each V and L that it has must be whole.
    """
    with temporary_store() as store:
        check = _Verification("standard input" if given == "-" else given, store, pool, observer)
        alone = check.read(given, claim, may_be_empty=complete or bool(claim))
        if complete or claim or not alone:
            check.look_for_missing(claim, is_held=complete or bool(claim))
    return check.verdict


class _Verification:
    """The check of one input: first of its rows, and then of what it lacks."""

    def __init__(self, name: str, store: Store, pool: Pool, observer: Observer) -> None:
        self.verdict = Verdict(name)
        self._store = store
        self._pool = pool
        self._observer = observer
        self._tallies: dict[Bin, _BinTally] = {}
        self._touched: set[Skeleton] = set()
        self._prefix = ""
        self._is_omegadata = False
        self._repeats = 0

    def read(self, given: str, claim: Claim | None, may_be_empty: bool) -> bool:
        """Check every row. Returns whether the input is one graph, and no table."""
        table = TableCheck()
        alone = False
        with open_source(given, self._observer.note) as source:
            self._prefix = f"{source.name}, line "
            pieces = () if may_be_empty and not source.head.strip() else chunks(source)
            for checked in self._pool.map(check_chunk, as_jobs(pieces, claim)):
                checked.traits.check(table)
                alone = checked.alone and not self.verdict.rows
                self.verdict.rows += checked.traits.rows
                self.verdict.add_faults((text for _, text in checked.faults), checked.fault_count)
                self._touched |= checked.skeletons
                self._is_omegadata |= checked.is_omegadata
                for fragment in checked.fragments:
                    self._add(fragment)
                self._observer.advance(checked.traits.rows)
        for graph_bin, tally in self._tallies.items():
            if not tally.full_lines:
                self._store.add(graph_bin, self._put_together(graph_bin)[0])
        if self._repeats:
            self.verdict.notes.append(
                f"{self.verdict.name}: {self._repeats:,} of the graphs stand again under other "
                "labels, which the notebook allows"
            )
        return alone

    def _add(self, fragment: Fragment) -> None:
        """File some keys.

        When their bin is full, look for repeats, and keep only the span of its lines.
        """
        (graph_bin, lines, keys, _, labellings), full_at, is_listed = fragment
        tally = self._tallies.setdefault(graph_bin, _BinTally(is_listed))
        if tally.full_lines:
            where = "a graph in {}{} to {}".format(self._prefix, *tally.full_lines)
            self._repeated(graph_bin, keys, lines, [where] * NAMED_FAULTS)
            return
        self._store.add(graph_bin, (keys, lines))
        before = tally.labellings
        tally.labellings = tally.labellings + (labellings or 0)
        if before < tally.labellings == full_at:
            keys, lines, had_repeats = self._put_together(graph_bin)
            if not had_repeats:
                tally.full_lines = int(lines.min()), int(lines.max())
            self._store.add(graph_bin, (keys, lines) if had_repeats else FULL)

    def _put_together(self, graph_bin: Bin) -> tuple[Array, Array, bool]:
        """Return a bin's sorted keys, their lines, and whether any was repeated.

        Repeats are reported.
        """
        keys, lines = map(np.concatenate, zip(*self._store.take(graph_bin), strict=True))
        firsts, first = first_of_each(keys)
        self._tallies[graph_bin].classes = len(firsts)
        again = np.flatnonzero(first != np.arange(len(keys)))
        if len(again):
            places = [f"the graph in {self._prefix}{n}" for n in lines[first[again[:NAMED_FAULTS]]]]
            self._repeated(graph_bin, keys[again], lines[again], places)
        return keys[firsts], lines[firsts], bool(len(again))

    def _repeated(self, graph_bin: Bin, keys: Array, lines: Array, places: list[str]) -> None:
        """Report graphs that stand again. OmegaData may repeat them under other labels."""
        if self._is_omegadata:
            self._repeats += len(keys)
            return
        graphs = graphs_of(graph_bin, keys[:NAMED_FAULTS]).graphs()
        messages = (
            f"{self._prefix}{line}: {describe(graph)} is a duplicate of {place}"
            for graph, line, place in zip(graphs, lines, places, strict=False)
        )
        self.verdict.add_faults(messages, len(keys))

    def look_for_missing(self, claim: Claim | None, is_held: bool) -> None:
        """Count the rows of each V and L, and search for the missing ones where they fall short.

        If the table `is_held` to be complete, each missing row is a fault.
        """
        verdict = self.verdict
        bins = list(self._tallies)
        present = Counter[tuple[Basis, Section]]()
        for graph_bin, tally in self._tallies.items():
            if tally.is_listed:
                present[graph_bin.basis, graph_bin.section] += tally.classes
        if claim:
            selection = claim.selection
            sections = list(claim.sections)
        elif present:
            basis = bins[0].basis
            cuts = basis == "color" or any(graph_bin.blues_or_cuts for graph_bin in bins)
            selection = Selection(basis, any(graph_bin.has_bundles for graph_bin in bins), cuts)
            sections = _spanned({section for _, section in present}, selection)
        else:
            if is_held:
                verdict.add_faults([f"{verdict.name}: it holds no row of a table"])
            verdict.is_empty = not verdict.rows
            verdict.is_incomplete = bool(verdict.rows)
            return
        for section in sections:
            if (selection.basis, section) not in present and not is_held:
                if not verdict.is_incomplete:
                    self._search(selection, section, zeros=False, is_held=False)
                continue
            is_counted = can_count(section) or (is_held and section.vertices <= MAX_VERTICES)
            expected = count_rows(selection, section) if is_counted else None
            count = present[selection.basis, section]
            shown = expected if selection.max_valence is None else None
            verdict.coverage.append(Coverage(selection.basis, section, count, shown))
            # Rows that do not belong may make up for missing ones, but they are faults themselves.
            if count != expected:
                self._search(selection, section, bool(claim and claim.needs_zeros), is_held)

    def _search(self, selection: Selection, section: Section, zeros: bool, is_held: bool) -> None:
        """Look for missing graphs: first on the skeletons that the table touches, then on the
        others.
        """
        verdict = self.verdict
        touched = sorted(skeleton for skeleton in self._touched if skeleton.section == section)
        too_large = section.vertices > MAX_VERTICES

        def missing(candidates: Iterable[Skeleton], enough: int) -> list[str]:
            found: list[str] = []
            for messages in self._pool.map(missing_rows, jobs(candidates)):
                found += [f"{verdict.name}: {message}" for message in messages]
                if len(found) >= enough:
                    break
            return found

        def jobs(
            candidates: Iterable[Skeleton],
        ) -> Iterator[tuple[tuple[str, Skeleton, Selection, bool], int]]:
            nonlocal too_large
            for skeleton in candidates:
                paintings = count_paintings(skeleton) if selection.cuts else 1
                if not can_orient(skeleton) or paintings > _MOST_PAINTINGS:
                    too_large = True
                    return
                yield (path, skeleton, selection, zeros), ROW_COST * paintings << section.vertices

        path = self._store.share()
        faults = missing(touched, NAMED_FAULTS)
        if not faults and not too_large:
            every = skeletons(section, selection.descendants, selection.max_valence)
            absent = missing(
                (s for s in every if s not in self._touched), NAMED_FAULTS if is_held else 1
            )
            faults = absent if is_held else []
            verdict.is_incomplete |= bool(absent)
        verdict.add_faults(faults)
        verdict.lacks_zeros |= not zeros
        if too_large:
            message = (
                f"{verdict.name}: V = {section.vertices}, L = {section.loops} is past the limits "
                "of tables, so missing graphs were not looked for"
            )
            verdict.is_incomplete = True
            if is_held:
                verdict.add_faults([message])
            else:
                verdict.notes.append(message)


def _spanned(present: set[Section], selection: Selection) -> list[Section]:
    """Return each V and L that a table should have: those between the ones that occur, though
    perhaps only the even L.
    """
    vertices, loops = ({section[part] for section in present} for part in (0, 1))
    if max(vertices) > MAX_VERTICES or max(loops) > MAX_LOOPS:
        return sorted(present)
    between = {
        section
        for section in Request(selection, max(vertices), max(loops)).sections()
        if section.vertices >= min(vertices) and section.loops >= min(loops)
        if section.loops % 2 == 0 or any(count % 2 for count in loops)
    }
    return sorted(present | between)
