"""`magnus convert`: a table in the other basis or in another format."""

import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

import click

from magnus_cli.commands.options import (
    BASIS,
    input_or_pipe,
    jobs_option,
    kind_option,
    output_options,
)
from magnus_cli.commands.output import Output, note
from magnus_cli.commands.table_output import write_rendered, write_with_kept
from magnus_cli.commands.work import Progress, note_no_descendants, open_pool
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.reports.report import REPORT_FORMATS
from magnus_cli.support.running.pool import Pool
from magnus_cli.support.syntax.wanted import GRAPH
from magnus_cli.tables.classifying.bins import Bin
from magnus_cli.tables.classifying.rows import as_jobs
from magnus_cli.tables.classifying.store import temporary_store
from magnus_cli.tables.converting.convert import Conversion
from magnus_cli.tables.converting.reweigh import Reweighing, reweigh
from magnus_cli.tables.converting.sorted_table import KeyedRows, in_batches, rendered_bins
from magnus_cli.tables.reading.edges import chosen_completion
from magnus_cli.tables.reading.entries import TableCheck
from magnus_cli.tables.reading.folders import table_files
from magnus_cli.tables.reading.in_bulk.chunks import Chunk, Rows, chunks, rows_of
from magnus_cli.tables.reading.inputs import sources
from magnus_cli.tables.writing.explanations import basis_report
from magnus_cli.tables.writing.rendered import Rendered
from magnus_cli.tables.writing.table_formats import NEEDS_EVERY_ROW, TABLE_FORMATS
from magnus_cli.weights.arrays.basis_change import basis_terms
from magnus_cli.weights.graphs.graph import Basis
from magnus_cli.weights.paper.selection_rules import why_zero

FORMATS = ("table", *TABLE_FORMATS)
# From this many rows on, their number is told beforehand.
_LONG = 500_000
# A longer table is not held back until it is known to be whole.
HELD_BACK_ROWS = 2_000_000


@click.command("convert")
@click.argument(
    "inputs", metavar="[INPUT]...", type=click.Path(readable=False, allow_dash=True), nargs=-1
)
@click.option("--to", type=BASIS, required=True, help="The basis of the result.")
@click.option("--nonzero", is_flag=True, help="Leave out the rows whose omega is 0.")
@kind_option
@click.option(
    "--completion",
    metavar="EDGE,...",
    multiple=True,
    help="For one graph with cuts: the direction of each cut that is named.",
)
@jobs_option
@output_options(FORMATS)
def command(
    inputs: tuple[str, ...],
    to: Basis,
    nonzero: bool,
    kind: str | None,
    completion: tuple[str, ...],
    jobs: int | None,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Change the basis or the format of a table.

    The new values come from those in the input; several inputs, or a folder, count as one table.
    For one graph, the terms of the other basis that make up its omega are shown. Only values that
    contradict each other are refused: to find a wrong one, run `magnus verify`.

    \b
    Examples:
      magnus enumerate --vertices 4 --loops 3 | magnus convert --to bw
      magnus convert --to color '{retarded: [1->2, 2->4, 1->3], cut: [3--4]}'
      magnus enumerate -V 3 -L 1 --exact | magnus convert --to color -o CL_V3_L1.m
    """
    files = [name for given in inputs or [input_or_pipe(None)] for name in table_files(given)]
    out = Output(output, format_name, FORMATS, files)
    if nonzero and out.format == "omegadata":
        raise InputError(f"{NEEDS_EVERY_ROW}: drop --nonzero")
    # The first rows say what there is to do.
    opened = sources(files, note, GRAPH._replace(kind=kind))
    rest = (chunk for source in opened for chunk in chunks(source))
    start = list(islice((rows for rows in map(rows_of, rest) if rows.stacks), 1))
    if start and len(start[0].lines) == 1:
        start += islice((rows for rows in map(rows_of, rest) if rows.stacks), 1)
    keeps_basis = not start or start[0].stacks[0][0].basis == to
    is_one_row = len(start) == 1 and len(start[0].lines) == 1
    if not keeps_basis and is_one_row and (start[0].alone or None in start[0].omega.values):
        _show_terms(start[0], to, completion, out)
        return
    if completion:
        raise InputError("--completion is for one graph with cuts, and --to color")
    with open_pool(jobs) as pool:
        if keeps_basis:
            write_with_kept(out, to, _reformatted(chain(start, rest), out, nonzero, pool), "omega")
        else:
            _change_basis(chain(start, rest), to, out, nonzero, pool)


def _reformatted(
    given: Iterable[Chunk], out: Output, nonzero: bool, pool: Pool
) -> Iterator[Rendered]:
    """Yield the rows in the output's format, with any absent values filled in."""
    table = TableCheck()
    how = Reweighing(out.format, keeps_values=True, nonzero=nonzero)
    with Progress("rows") as progress:
        for result in pool.map(reweigh, as_jobs(given, how)):
            result.traits.check(table)
            progress.advance(result.traits.rows)
            yield result.rendered


def _change_basis(
    given: Iterable[Chunk], to: Basis, out: Output, nonzero: bool, pool: Pool
) -> None:
    """Read a whole table, and write it in the other basis."""
    with temporary_store() as store:
        with Progress("rows read") as progress:
            conversion = Conversion(given, to, store, pool, progress)
        if conversion.lacks_odd_loops:
            note(
                "The input has no cuts, so the result has only even L. "
                "`magnus enumerate` writes the odd ones."
            )
        size, is_exact = conversion.size()
        if size >= _LONG:
            note(f"writing {'' if is_exact and not nonzero else 'at most '}{size:,} rows")
        try:
            _write_bins(out, to, conversion.bins(), nonzero, pool, size)
        except InputError as error:
            if size <= HELD_BACK_ROWS or out.path:
                raise
            raise InputError(f"{error}. The rows written so far are not the whole table") from None

        if conversion.lacks_descendants:
            note_no_descendants(out, "The input has none.")


def _write_bins(
    out: Output,
    basis: Basis,
    bins: Iterable[tuple[Bin, list[KeyedRows]]],
    nonzero: bool,
    pool: Pool,
    size: int,
) -> None:
    """Write a converted table, bin by bin. `size` is about the number of rows, zeros included."""
    shown = bool(out.path) or out.may_summarise or not sys.stdout.isatty()
    with Progress("rows", lambda: None if nonzero else size, shown) as progress:
        jobs = (((batch, nonzero, out.format), cost) for batch, cost in in_batches(bins))
        parts = progress.over(pool.map(rendered_bins, jobs), lambda part: part.rows)
        write_rendered(out, basis, parts, hold_back=size <= HELD_BACK_ROWS)


def _show_terms(rows: Rows, to: Basis, completion: tuple[str, ...], out: Output) -> None:
    """Write the graphs of the other basis that make up the ω of one graph."""
    if out.format not in ("table", *REPORT_FORMATS):
        raise InputError(f"the terms of one graph are written as {', '.join(REPORT_FORMATS)}")
    graph = rows.stacks[0][0].graph(0)
    names = rows.names[0] if rows.names else [str(v + 1) for v in range(graph.vertices)]
    for marks, _ in rows.marks:
        TableCheck().add_marks(marks, rows.place(0))
    with blamed_on(rows.place(0)):
        terms = basis_terms(graph, chosen_completion(graph, names, completion))
    rule = why_zero(graph, names)
    if rule:
        note(f"omega is 0 by {rule}")
    out.report(basis_report(graph, names, to, terms))
