"""Checking a table by other means than those that write one.

ω comes from the closed form, not from the contraction rules; σ from each graph's own symmetries,
not from orbits; and the number of rows from Burnside's lemma, not from listing them.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from magnus_cli.coefficients.methods import omegas
from magnus_cli.coefficients.reduction import passes_selection_rules
from magnus_cli.errors import InputError
from magnus_cli.graphs.bleached import can_orient, orientations, paintings, skeleton
from magnus_cli.graphs.counting import count_rows
from magnus_cli.graphs.graph import Basis, Graph, Section, describe
from magnus_cli.graphs.limits import can_count
from magnus_cli.graphs.representative import representative
from magnus_cli.graphs.request import Selection
from magnus_cli.reading.graphs.entries import Entry
from magnus_cli.reading.inputs import read_graphs
from magnus_cli.tables.entries import computed_omegas, in_batches, stated_omega, table_entries
from magnus_cli.tables.manifest import MANIFEST

NAMED_FAULTS = 10
_TABLE_ENDINGS = (".csv", ".tsv", ".yaml", ".yml", ".json", ".m", ".wl")


class Coverage(NamedTuple):
    """`present` of the `expected` classes, zeros included; None if they are too many to count."""

    basis: Basis
    section: Section
    present: int
    expected: int | None


@dataclass
class Verdict:
    name: str
    rows: int = 0
    fault_count: int = 0
    faults: list[str] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add_fault(self, message: str) -> None:
        self.fault_count += 1
        if len(self.faults) < NAMED_FAULTS:
            self.faults.append(message)


def table_files(given: str) -> list[str]:
    """The input itself or, for a folder, the tables anywhere in it."""
    if not os.path.isdir(given):
        return [given]
    found = [
        str(path)
        for path in sorted(Path(given).rglob("*"))
        if path.name.lower().removesuffix(".gz").endswith(_TABLE_ENDINGS)
        and path.name != MANIFEST
        and path.is_file()
        and not any(part.startswith(".") for part in path.relative_to(given).parts)
    ]
    if not found:
        raise InputError(f"{given}: the folder holds no table ({', '.join(_TABLE_ENDINGS)})")
    return found


def verify(given: str) -> Verdict:
    verdict = Verdict("standard input" if given == "-" else given)
    places: dict[Graph, str] = {}
    alone = True
    for entries in in_batches(table_entries(read_graphs(given))):
        _check_rows(entries, places, verdict)
        alone = alone and len(places) == 1 and entries[0].alone
    if places and not alone:
        _check_completeness(places, verdict)
    return verdict


def _check_rows(entries: list[Entry], places: dict[Graph, str], verdict: Verdict) -> None:
    verdict.rows += len(entries)
    for entry, omega in zip(entries, computed_omegas(entries, arrays_from=1), strict=True):
        graph, sigma = representative(entry.graph)
        faults = []
        if stated_omega(entry) != omega:
            faults.append(f"has omega {entry.omega}, but it is {omega}")
        if entry.sigma not in (None, sigma):
            faults.append(f"has sigma {entry.sigma}, but it is {sigma}")
        if graph in places:
            faults.append(f"is a duplicate of the graph in {places[graph]}")
        else:
            places[graph] = entry.place
        for fault in faults:
            verdict.add_fault(f"{entry.place}: {describe(entry.graph, entry.names)} {fault}")


def _check_completeness(graphs: dict[Graph, str], verdict: Verdict) -> None:
    basis = next(iter(graphs)).basis
    cuts = basis == "color" or any(graph.second for graph in graphs)
    selection = Selection(basis, not all(graph.is_primary for graph in graphs), cuts)
    sections: dict[Section, list[Graph]] = {}
    for graph in filter(passes_selection_rules, graphs):
        sections.setdefault(graph.section, []).append(graph)
    for section, present in sorted(sections.items()):
        expected = count_rows(selection, section) if can_count(section) else None
        verdict.coverage.append(Coverage(basis, section, len(present), expected))
        if len(present) == expected:
            continue
        touched = dict.fromkeys(map(skeleton, present))
        if not all(map(can_orient, touched)):
            verdict.notes.append(
                f"{verdict.name}: V = {section.vertices}, L = {section.loops} is past the limits "
                "of tables, so missing graphs were not looked for"
            )
        for graph, omega in _missing(selection, filter(can_orient, touched), graphs).items():
            verdict.add_fault(f"{verdict.name}: {describe(graph)} is missing; its omega is {omega}")


def _missing(
    selection: Selection, skeletons: Iterable[Graph], present: dict[Graph, str]
) -> dict[Graph, Fraction]:
    """The absent graphs with ω ≠ 0 on some topologies, or enough of them to name."""
    candidates = (
        representative(graph)[0]
        for bleached in chain.from_iterable(map(orientations, skeletons))
        for graph in (paintings(bleached, selection.basis) if selection.cuts else [bleached])
        if selection.basis == "color" or passes_selection_rules(graph)
    )
    missing: dict[Graph, Fraction] = {}
    for absent in in_batches(graph for graph in candidates if graph not in present):
        missing |= {g: omega for g, omega in zip(absent, omegas(absent), strict=True) if omega}
        if len(missing) >= NAMED_FAULTS:
            break
    return missing
