"""The diagram of `enumerate --topology`."""

from dataclasses import replace
from itertools import islice

from magnus_cli.commands.output import note
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.graphs.graph import Section, degrees, undirected
from magnus_cli.graphs.one_multigraph import most_rows_on
from magnus_cli.graphs.request import Selection
from magnus_cli.reading.inputs import read_diagrams
from magnus_cli.tables.table import Table


def table_on(
    given: str, selection: Selection, vertices: int | None, loops: int | None, exact: bool
) -> tuple[Table, int]:
    """The table on one diagram, and a bound on its rows. Other limits must leave room for it."""
    if len(diagrams := list(islice(read_diagrams(given, note), 2))) != 1:
        raise InputError(f"--topology takes one diagram, but has {'more' if diagrams else 'none'}")
    diagram = diagrams[0].diagram
    section, lines = Section(len(diagram.vertices), diagram.loops), undirected(diagram.edges)
    valence = max(degrees(section.vertices, lines))
    has_bundles = len(set(lines)) < len(lines)
    with blamed_on("--topology"):
        if reason := diagram.why_vanishes:
            raise InputError(reason)
        if selection.descendants and not has_bundles:
            raise InputError(
                "it fixes the lines, so --descendants can add none; write the parallel ones out"
            )
        for name, most, actual, must_equal in (
            ("vertices", vertices, section.vertices, exact),
            ("loops", loops, diagram.loops, exact),
            ("max-valence", selection.max_valence, valence, False),
        ):
            if most is not None and (actual > most or (must_equal and actual != most)):
                raise InputError(f"it needs --{name} {actual}, not {most}")
        most_rows = most_rows_on(selection, section.vertices, lines)
    if not selection.cuts and diagram.loops % 2:
        note("without cuts there is no row, since the topology has an odd number of loops")
    return Table(replace(selection, descendants=has_bundles), (section,), lines=lines), most_rows
