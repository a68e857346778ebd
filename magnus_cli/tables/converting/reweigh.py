"""The rows of a table as they stand, with ω and σ computed where they are wanted."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from magnus_cli.tables.classifying.classify import classify, sigmas, symmetries_of
from magnus_cli.tables.classifying.rows import Traits, computed_omegas, traits
from magnus_cli.tables.reading.in_bulk.chunks import Chunk, Rows, rows_of
from magnus_cli.tables.reading.in_bulk.layouts import Coded
from magnus_cli.tables.writing.stack_rows import Rendered, StackedRows, rows_in_format
from magnus_cli.weights.formulas.closed_form_batch import rules_for_zero
from magnus_cli.weights.formulas.exact import Fractions
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.stacks import MASKED_VERTICES, GraphStack
from magnus_cli.weights.methods import NAMED_ZEROS
from magnus_cli.weights.paper.selection_rules import why_zero


class Reweighing(NamedTuple):
    """What is wanted of the rows.

    Without a format, ω alone is written. If `keeps_values`, only absent values are computed.
    """

    format: str | None
    keeps_values: bool = False
    nonzero: bool = False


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
    rows = rows_of(job[0])
    how = job[1]
    nothing = Coded([None], np.zeros(len(rows.lines), np.int64))
    omega = _filled(rows, rows.omega if how.keeps_values else nothing, computed_omegas)
    sigma = nothing
    if how.format:
        sigma = _filled(rows, rows.sigma if how.keeps_values else nothing, _computed_sigmas)
    is_zero = np.array([not value for value in omega.values], bool)[omega.codes]
    zeros, named = (Counter[str](), []) if how.keeps_values else _reasons_for_zeros(rows, is_zero)
    stacks = rows.stacks
    if how.nonzero:
        new_position = np.cumsum(~is_zero) - 1
        stacks = [(s.only(~is_zero[p]), new_position[p[~is_zero[p]]]) for s, p in stacks]
        omega, sigma = (Coded(values, index[~is_zero]) for values, index in (omega, sigma))
    return Reweighed(
        traits(rows), rows_in_format([StackedRows(stacks, omega, sigma)], how.format), zeros, named
    )


def _computed_sigmas(rows: Rows, stack: GraphStack, positions: Array) -> Fractions:
    """Return the σ of each graph of a stack."""
    return Fractions(sigmas(stack, symmetries_of(list(classify(stack)))), 1)


def _filled(
    rows: Rows, stated: Coded, compute: Callable[[Rows, GraphStack, Array], Fractions]
) -> Coded:
    """Return a column in which each absent value has been computed."""
    values: list[Any] = [value or 0 for value in stated.values]
    is_absent = np.array([value is None for value in stated.values], bool)[stated.codes]
    index = stated.codes.copy()
    for stack, positions in rows.stacks:
        absent = is_absent[positions]
        if absent.any():
            more, more_index = compute(rows, stack.only(absent), positions[absent]).coded()
            index[positions[absent]] = more_index + len(values)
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
