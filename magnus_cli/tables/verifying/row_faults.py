"""The part of `verify` that workers do: on the rows of one chunk, and on one skeleton.

ω comes from the closed form, not from the contraction rules; σ from counting relabellings, not
from orbits; and the graphs that should be there from a search of their own.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from magnus_cli.tables.classifying.bins import Skeleton, graphs_of, skeleton_of
from magnus_cli.tables.classifying.classify import (
    Classified,
    classify,
    labelled_multigraphs,
    sigmas,
    symmetries_of,
)
from magnus_cli.tables.classifying.listing import count_labellings, orientations, painted
from magnus_cli.tables.classifying.rows import (
    Traits,
    check_stated,
    computed_omegas,
    described,
    touched_skeletons,
    traits,
)
from magnus_cli.tables.classifying.store import positions_in, shared_fragment
from magnus_cli.tables.reading.in_bulk.chunks import Chunk, rows_of
from magnus_cli.tables.reading.in_bulk.layouts import Coded
from magnus_cli.tables.verifying.claims import Claim
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.formulas.closed_form_batch import omegas
from magnus_cli.weights.formulas.exact import Fractions, whole_numbers
from magnus_cli.weights.graphs.arrays import Array, examples_and_index
from magnus_cli.weights.graphs.graph import Edges, describe
from magnus_cli.weights.graphs.stacks import GraphStack

NAMED_FAULTS = 10
# What stands in the store for a bin that is full, and whose keys are no longer needed.
FULL = "full"


class Fragment(NamedTuple):
    """Rows of one bin, with their lines in place of their positions, and what a full bin has."""

    found: Classified
    full_at: int | None
    is_listed: bool


class Checked(NamedTuple):
    """What was found in one chunk: its faults, its keys by bin, and the skeletons that
    it touches.
    """

    traits: Traits
    fault_count: int
    faults: list[tuple[int, str]]
    fragments: list[Fragment]
    skeletons: set[Skeleton]
    is_omegadata: bool
    alone: bool


def check_chunk(job: tuple[Chunk, Claim | None]) -> Checked:
    """Check the values and the places of the rows in one chunk. This is what a worker does."""
    rows = rows_of(job[0])
    claim = job[1]
    check_stated(rows)
    count = 0
    faults = []
    fragments = []
    skeletons = set[Skeleton]()
    is_omegadata = rows.under is not None
    for stack, positions in rows.stacks:
        classes = list(classify(stack))
        lines = rows.lines[positions]
        omega = computed_omegas(rows, stack, positions)
        symmetries = symmetries_of(classes)
        has_bundles = any(c.bin.has_bundles for c in classes)
        sigma = Fractions(sigmas(stack, symmetries) if has_bundles else symmetries, 1)
        for name, stated, computed in (("omega", rows.omega, omega), ("sigma", rows.sigma, sigma)):
            wrong = _differing(stated, positions, computed)
            count += len(wrong)
            for row in wrong[:NAMED_FAULTS].tolist():
                value = stated.values[stated.codes[positions[row]]]
                fault = f"has {name} {value}, but it is {computed.at(row)}"
                faults.append((lines[row], f"{described(rows, stack, positions, row)} {fault}"))
        misplaced = [*(_strangers(claim, stack, classes, omega) if claim else ())]
        if rows.under:
            misplaced.append(_under_other_topologies(rows.under, stack, positions))
        for wrong, fault in misplaced:
            count += len(wrong)
            for row in wrong[:NAMED_FAULTS].tolist():
                faults.append((lines[row], f"{described(rows, stack, positions, row)} {fault}"))
        listed = [found for found in classes if found.bin.is_listed]
        skeletons.update(touched_skeletons(stack, listed, lines))
        for found in classes:
            is_listed = found.bin.is_listed
            full_at = count_labellings(found.bin) if is_listed and found.labellings else None
            fragments.append(Fragment(found._replace(rows=lines[found.rows]), full_at, is_listed))
    first_faults = sorted(faults)[:NAMED_FAULTS]
    return Checked(
        traits(rows), count, first_faults, fragments, skeletons, is_omegadata, rows.alone
    )


def _differing(stated: Coded, positions: Array, computed: Fractions) -> Array:
    """Return the rows whose stated value is there, and is not the computed one."""
    examples, index = examples_and_index(codes := stated.codes[positions])
    values = [stated.values[n] for n in codes[examples].tolist()]
    scaled = [
        divmod((v or 0).numerator * computed.denominator, (v or 0).denominator) for v in values
    ]
    numerators, remainders = (whole_numbers(column)[index] for column in zip(*scaled, strict=True))
    is_given = np.array([value is not None for value in values])[index]
    return np.flatnonzero(is_given & ((numerators != computed.numerators) | (remainders != 0)))


def _strangers(
    claim: Claim, stack: GraphStack, classes: list[Classified], omega: Fractions
) -> Iterator[tuple[Array, str]]:
    """Yield the rows that do not belong in the claimed table, each under the first
    reason for it.
    """
    selection = claim.selection
    section = stack.section
    ends = stack.edges.reshape(stack.size, -1)
    has_bundles, unlisted, crowded = np.zeros((3, stack.size), bool)
    for found in classes:
        has_bundles[found.rows] = found.bin.has_bundles
        unlisted[found.rows] = not found.bin.is_listed
    for vertex in range(stack.vertices) if selection.max_valence is not None else ():
        crowded |= (ends == vertex).sum(axis=1) > selection.max_valence
    reasons = {
        f"it is in the {stack.basis} basis": stack.basis != selection.basis,
        f"it has V = {section.vertices}, L = {section.loops}": section not in claim.sections,
        "it has cuts": not selection.cuts and stack.blue_or_cut.shape[1] > 0,
        "it has parallel edges": has_bundles & (not selection.descendants),
        "a selection rule forbids it": unlisted,
        "a vertex has too many edges": crowded,
        "its omega is 0": (omega.numerators == 0) & selection.nonzero,
    }
    left = np.ones(stack.size, bool)
    for reason, applies in reasons.items():
        yield np.flatnonzero(left & applies), f"is not of the table that {claim.by} says: {reason}"
        left &= np.logical_not(applies)


def _under_other_topologies(under: Coded, stack: GraphStack, positions: Array) -> tuple[Array, str]:
    """Return the rows of OmegaData that stand under the wrong topology, with the words for that
    fault.
    """
    size = stack.vertices
    labelled, shape = labelled_multigraphs(stack.vertices, stack.edges)
    pairs, pair = np.unique(under.codes[positions] * len(labelled) + shape, return_inverse=True)

    def fits(key: Edges | None, own: Edges) -> bool:
        if key is None or not all(u < v < size for u, v in key):
            return False
        return skeleton_of(size, key) == skeleton_of(size, own)

    indices = (divmod(both, len(labelled)) for both in pairs.tolist())
    is_right = np.array([fits(under.values[key], labelled[own]) for key, own in indices])
    fault = "stands under another topology, so the notebook would not find it"
    return np.flatnonzero(~is_right[pair]), fault


def missing_rows(job: tuple[str, Skeleton, Selection, bool]) -> list[str]:
    """Return a message for each of the first graphs on a skeleton that the store lacks.

    Those with ω = 0 count only if asked for.
    """
    path, skeleton, selection, needs_zeros = job
    missing: dict[str, None] = {}
    for stack, _, _ in painted(skeleton, orientations(skeleton), selection.basis, selection.cuts):
        for found in classify(stack):
            present = shared_fragment(path, found.bin)
            if isinstance(present, str):
                continue
            keys = (
                found.keys if present is None else found.keys[~positions_in(present, found.keys)[1]]
            )
            if not len(keys):
                continue
            absent = graphs_of(found.bin, np.unique(keys))
            omega = omegas(absent)
            counting = np.flatnonzero((omega.numerators != 0) | needs_zeros)
            for row in counting[:NAMED_FAULTS].tolist():
                graph = describe(absent.graph(row))
                missing[f"{graph} is missing; its omega is {omega.at(row)}"] = None
            if len(missing) >= NAMED_FAULTS:
                return list(missing)
    return list(missing)
