"""`magnus enumerate`: the graphs of some size, with their ω and σ."""

import sys
from collections import Counter
from pathlib import Path

import click

from magnus_cli.commands.dry_run import show_estimates, show_sizes
from magnus_cli.commands.options import (
    BASIS,
    output_options,
    single_option,
    size_options,
    work_options,
)
from magnus_cli.commands.output import READABLE_ROWS, Output, note
from magnus_cli.commands.topology import show_labelled, write_with_arrows
from magnus_cli.commands.work import Progress, note_no_descendants, open_pool, show_counts
from magnus_cli.support.reports.report import table_report
from magnus_cli.support.running.estimate import Estimate
from magnus_cli.support.running.files import is_stream
from magnus_cli.support.running.pool import Pool
from magnus_cli.tables.building.build import stream_table, unit_texts, write_table
from magnus_cli.tables.building.estimate import listed_classes, row_length
from magnus_cli.tables.building.one_topology import table_on, why_empty
from magnus_cli.tables.building.table import Table
from magnus_cli.tables.building.units import table_rows, table_units
from magnus_cli.tables.writing.table_formats import TABLE_FORMATS
from magnus_cli.weights.enumeration.counting import count_rows
from magnus_cli.weights.enumeration.limits import checked_sections
from magnus_cli.weights.enumeration.request import Request, Selection
from magnus_cli.weights.graphs.graph import Basis, Section

FORMATS = ("table", *TABLE_FORMATS)


@click.command("enumerate")
@size_options
@single_option(
    "--topology",
    metavar="DIAGRAM",
    help="Only the graphs on these lines, such as [1->2, 2--3]. A line keeps its arrow.",
)
@click.option("--basis", type=BASIS, default="color", show_default=True)
@click.option("--descendants", is_flag=True, help="Include graphs with parallel edges.")
@click.option("--no-cuts", is_flag=True, help="In the BW basis, only retarded edges.")
@click.option("--nonzero", is_flag=True, help="Leave out the rows whose omega is 0.")
@click.option(
    "--max-valence", type=click.IntRange(0), metavar="N", help="At most N edges at a vertex."
)
@work_options
@output_options(FORMATS)
def command(
    vertices: int | None,
    loops: int | None,
    exact: bool,
    topology: str | None,
    basis: Basis,
    descendants: bool,
    no_cuts: bool,
    nonzero: bool,
    max_valence: int | None,
    jobs: int | None,
    scheduler: str | None,
    dry_run: bool,
    format_name: str | None,
    output: Path | None,
) -> None:
    """List graphs with their omega and sigma.

    A run into a file that was broken off resumes when the command is repeated.

    \b
    Examples:
      magnus enumerate --vertices 4 --loops 3
      magnus enumerate --vertices 7 --basis bw --no-cuts -o bw7.csv.gz
      magnus enumerate --topology '[1--2, 2--3, 3--4, 1--4]' --nonzero
    """
    out = Output(output, format_name, FORMATS, [topology] if topology else [])
    selection = Selection(basis, descendants, not no_cuts, nonzero, max_valence)
    given = None
    if topology is not None:
        from magnus_cli.integrands.reading.topology import read_topology

        given = read_topology(topology, note)
        table, most_rows = table_on(given, selection, vertices, loops, exact)
        reason = why_empty(given, selection)
        if reason:
            note(f"there is no row: {reason}")
    elif vertices is None:
        raise click.UsageError("give --vertices, or a --topology")
    else:
        table = Table(selection, (*checked_sections(Request(selection, vertices, loops, exact)),))
        if not table.sections:
            note(f"there is no row: {_why_no_row(selection, vertices, loops or 0)}")
    table = table._replace(
        format=None if out.format == "table" else out.format, compress=out.compress
    )
    table.check()
    for section in table.sections[:1]:
        out.check_name(basis, section)
    if dry_run and topology is not None:
        size = round(most_rows * row_length(table, table.sections[0]))
        estimate = Estimate(table.sections[0], most_rows, "at most", size)
        show_sizes("table", "rows", [(basis, estimate)], out.compress)
        return
    if dry_run:
        show_estimates({basis: table})
        return
    with open_pool(jobs, scheduler) as pool:
        if given and not table.format:
            show_labelled(table, given, out, pool)
        elif given and given.arrows:
            write_with_arrows(table, given, out)
        elif table.format:
            _write(table, out, pool)
        elif out.may_summarise and (counts := _counts(table, pool)).total() > READABLE_ROWS:
            show_counts(out, counts)
        else:
            out.report(table_report(basis, table_rows(table)))
    if not descendants and not given and loops != 0 and vertices != 1:
        note_no_descendants(out, "--descendants adds them.")


def _why_no_row(selection: Selection, vertices: int, loops: int) -> str:
    """Return why no graph has this V and L."""
    most = selection.most_loops(vertices)
    if most is not None and loops > most:
        return f"these graphs with {vertices} vertices have at most {max(most, 0)} loops"
    return "without cuts, a BW graph needs an even number of loops"


def _progress(table: Table, shown: bool = True) -> Progress:
    """Return a progress bar over the graphs of a table."""
    return Progress("graphs", lambda: listed_classes(table), shown)


def _write(table: Table, out: Output, pool: Pool) -> None:
    """Write a table to a file, which can be resumed, or to a stream."""
    with _progress(table, shown=bool(out.path) or not sys.stdout.isatty()) as progress:
        if out.path and not is_stream(out.path):
            rows = write_table(table, out.path, pool, progress)
        else:
            with out.stream() as stream:
                rows = stream_table(
                    table, unit_texts(table_units(table), pool), stream.write, progress
                )
    if out.path and sys.stderr.isatty():
        note(f"wrote {rows:,} rows to {out.path}")


def _counts(table: Table, pool: Pool) -> Counter[Section]:
    """Return the rows of each V and L: by counting if that is possible, and else by
    listing them.
    """
    if not table.selection.nonzero and listed_classes(table) is not None:
        return Counter(
            {section: count_rows(table.selection, section) for section in table.sections}
        )
    counts: Counter[Section] = Counter()
    with _progress(table) as progress:
        for part in unit_texts(table_units(table), pool):
            counts[part.section] += part.rows
            progress.advance(part.listed)
    return counts
