"""magnus enumerate --topology"""

from dataclasses import replace
from itertools import islice

from magnus_cli.checking.bins import skeleton_of
from magnus_cli.checking.sorted_table import check_limits, most_rows, on_skeleton
from magnus_cli.commands.dry_run import show_sizes
from magnus_cli.commands.output import Output, note
from magnus_cli.commands.table_output import write_bins
from magnus_cli.commands.work import open_pool
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.graphs.graph import degrees, undirected
from magnus_cli.graphs.limits import MAX_ROWS
from magnus_cli.graphs.request import Selection
from magnus_cli.magnusian.dressing import why_vanishes
from magnus_cli.reading.inputs import read_diagrams
from magnus_cli.running.estimate import Estimate
from magnus_cli.tables.estimate import row_length
from magnus_cli.tables.units import Table


def enumerate_on(
    given: str,
    selection: Selection,
    vertices: int | None,
    loops: int | None,
    exact: bool,
    out: Output,
    jobs: int | None,
    scheduler: str | None,
    dry_run: bool,
) -> None:
    """The rows of a table on one topology. Any other limits must leave room for it."""
    if len(diagrams := list(islice(read_diagrams(given, note), 2))) != 1:
        raise InputError(f"--topology takes one diagram, but has {'more' if diagrams else 'none'}")
    (diagram,) = diagrams
    valence = max(degrees(diagram.vertices, diagram.lines))
    with blamed_on("--topology"):
        if reason := why_vanishes(diagram):
            raise InputError(reason)
        for name, most, actual, must_equal in (
            ("vertices", vertices, diagram.vertices, exact),
            ("loops", loops, diagram.loops, exact),
            ("max-valence", selection.max_valence, valence, False),
        ):
            if most is not None and (actual > most or (must_equal and actual != most)):
                raise InputError(f"it needs --{name} {actual}, not {most}")
        skeleton = skeleton_of(diagram.vertices, undirected(diagram.lines))
        check_limits(skeleton, selection.cuts)
        if (size := most_rows([skeleton], selection.basis, selection.cuts)) > MAX_ROWS:
            raise InputError(f"by estimate, the table would pass the limit of {MAX_ROWS:,} rows")

    selection = replace(
        selection, descendants=len(set(undirected(diagram.lines))) < len(diagram.lines)
    )
    table = Table(selection, (skeleton.section,), None if out.format == "table" else out.format)
    table.check()
    if out.format == "omegadata":
        note("warning: the file holds one topology, and the notebook expects all of its V and L")
    if dry_run:
        size_in_bytes = round(size * row_length(table, skeleton.section))
        estimate = Estimate(skeleton.section, size, "at most", size_in_bytes)
        show_sizes("table", "rows", [(selection.basis, estimate)], out.compress)
        return
    if not selection.cuts and diagram.loops % 2:
        note("without cuts there is no row, since the topology has an odd number of loops")
    with open_pool(jobs, scheduler) as pool:
        bins = on_skeleton(skeleton, selection, pool)
        write_bins(out, selection.basis, bins, selection.nonzero, pool, size)
