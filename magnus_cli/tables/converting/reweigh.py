"""The rows of a table as they stand, with ω and σ computed where they are wanted."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from magnus_cli.tables.classifying.classify import classify, sigmas, symmetries_of
from magnus_cli.tables.classifying.rows import Traits, computed_omegas, each_by_itself, traits
from magnus_cli.tables.reading.in_bulk.chunks import Chunk, Rows, rows_of
from magnus_cli.tables.reading.in_bulk.layouts import Coded, absent
from magnus_cli.tables.writing.rendered import Rendered
from magnus_cli.tables.writing.stack_rows import StackedRows, rows_in_format
from magnus_cli.weights.formulas import orders_batch
from magnus_cli.weights.formulas.closed_form_batch import rules_for_zero
from magnus_cli.weights.formulas.exact import Fractions, whole_numbers
from magnus_cli.weights.formulas.polynomial import e
from magnus_cli.weights.graphs import canonical
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.stacks import MASKED_VERTICES, GraphStack, tails_at_heads, time_ranks
from magnus_cli.weights.methods import NAMED_ZEROS
from magnus_cli.weights.paper.selection_rules import why_zero

# For fewer graphs of one size, nauty is quicker than listing the symmetries of their topologies.
_WORTH_CLASSIFYING = 20


class Reweighing(NamedTuple):
    """What is wanted of the rows.

    Without a format, ω alone is written. If `keeps_values`, only absent values are computed.
    """

    format: str | None
    keeps_values: bool = False
    nonzero: bool = False
    # The function of a graph that is wanted: omega, or e.
    value: str = "omega"
    may_have_cycles: bool = False


class Reweighed(NamedTuple):
    """The text of a chunk.

    `zeros` counts the rules by which ω vanishes, and `named_zeros` has the first cases.
    """

    traits: Traits
    rendered: Rendered
    zeros: Counter[str]
    named_zeros: list[tuple[str, str]]


def reweigh(job: tuple[Chunk, Reweighing]) -> Reweighed:
    """Compute the values of one chunk, and spell its rows. This is what a worker does."""
    chunk, how = job
    rows = rows_of(chunk)
    if not how.keeps_values:
        rows = rows._replace(omega=absent(len(rows.lines)), sigma=absent(len(rows.lines)))
    if how.may_have_cycles:
        rows = rows._replace(stacks=list(split_by_cycles(rows.stacks)))
    omega = _filled(rows, rows.omega, _computed_es if how.value == "e" else computed_omegas)
    sigma = _filled(rows, rows.sigma, _computed_sigmas) if how.format else rows.sigma
    is_zero = np.array([not value for value in omega.values], bool)[omega.codes]
    zeros = Counter[str]()
    named: list[tuple[str, str]] = []
    if how.value == "omega" and not how.keeps_values:
        zeros, named = _reasons_for_zeros(rows, is_zero)
    stacks = rows.stacks
    kept = rows.kept if how.format else None
    if how.nonzero:
        new_position = np.cumsum(~is_zero) - 1
        stacks = [(s.only(~is_zero[p]), new_position[p[~is_zero[p]]]) for s, p in stacks]
        omega, sigma = (Coded(values, index[~is_zero]) for values, index in (omega, sigma))
        kept = {title: list(compress(cells, ~is_zero)) for title, cells in (kept or {}).items()}
    rendered = rows_in_format([StackedRows(stacks, omega, sigma)], how.format, how.value)
    return Reweighed(traits(rows), rendered._replace(kept=kept), zeros, named)


def with_values(rows: Rows) -> Rows:
    """Return some rows in which each absent ω and σ has been computed."""
    return rows._replace(
        omega=_filled(rows, rows.omega, computed_omegas),
        sigma=_filled(rows, rows.sigma, _computed_sigmas),
    )


def split_by_cycles(
    stacks: Iterable[tuple[GraphStack, Array]],
) -> Iterator[tuple[GraphStack, Array]]:
    """Split each stack into the graphs that are known to have no cycle in time, and the others."""
    for stack, positions in stacks:
        is_acyclic = np.zeros(stack.size, bool)
        if stack.vertices <= MASKED_VERTICES:
            is_acyclic = time_ranks(tails_at_heads(stack.vertices, stack.directed_edges))[1]
        for rows, may_have_cycles in ((is_acyclic, False), (~is_acyclic, True)):
            if rows.any():
                yield stack.only(rows)._replace(may_have_cycles=may_have_cycles), positions[rows]


def _computed_es(rows: Rows, stack: GraphStack, positions: Array) -> Fractions:
    """Return the e of each graph of a stack."""
    if stack.vertices <= orders_batch.MOST_VERTICES:
        return orders_batch.e_batch(stack)
    return each_by_itself(rows, stack, positions, e)


def _computed_sigmas(rows: Rows, stack: GraphStack, positions: Array) -> Fractions:
    """Return the σ of each graph of a stack."""
    if stack.may_have_cycles or stack.size < _WORTH_CLASSIFYING:
        return Fractions(whole_numbers(list(map(canonical.sigma, stack.graphs()))), 1)
    return Fractions(sigmas(stack, symmetries_of(list(classify(stack)))), 1)


def _filled(
    rows: Rows, stated: Coded, compute: Callable[[Rows, GraphStack, Array], Fractions]
) -> Coded:
    """Return a column in which each absent value has been computed."""
    values: list[Any] = [value or 0 for value in stated.values]
    is_absent = np.array([value is None for value in stated.values], bool)[stated.codes]
    index = stated.codes.copy()
    for stack, positions in rows.stacks:
        lacking = is_absent[positions]
        if lacking.any():
            more, more_index = compute(rows, stack.only(lacking), positions[lacking]).coded()
            index[positions[lacking]] = more_index + len(values)
            values += more
    return Coded(values, index)


def _reasons_for_zeros(rows: Rows, is_zero: Array) -> tuple[Counter[str], list[tuple[str, str]]]:
    """Return how often each rule makes ω vanish, and the place and the rule of the
    first few rows.
    """
    counts = Counter[str]()
    named = []
    for whole, everywhere in rows.stacks:
        stack = whole.only(is_zero[everywhere])
        positions = everywhere[is_zero[everywhere]]
        has_rule = np.ones(stack.size, bool)
        if stack.vertices <= MASKED_VERTICES:
            more, has_rule = rules_for_zero(stack)
            counts += more
            has_rule &= has_rule.cumsum() <= NAMED_ZEROS
        for row in np.flatnonzero(has_rule).tolist():
            names = rows.names[positions[row]] if rows.names else None
            rule = why_zero(stack.graph(row), names)
            if rule:
                counts[rule.partition(":")[0]] += stack.vertices > MASKED_VERTICES
                named.append((positions[row], rule))
    return counts, [(rows.place(position), rule) for position, rule in sorted(named)[:NAMED_ZEROS]]
