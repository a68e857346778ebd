"""`magnus convert`: a table in the other basis or in another format."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

import click

from magnus_cli.commands.options import BASIS, input_or_pipe, jobs_option, output_options
from magnus_cli.commands.output import Output, note
from magnus_cli.commands.table_output import HELD_BACK_ROWS, write_bins, write_rendered
from magnus_cli.commands.work import Progress, open_pool
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.reports.report import REPORT_FORMATS
from magnus_cli.support.running.pool import Pool
from magnus_cli.support.syntax.source import open_source
from magnus_cli.tables.classifying.rows import as_jobs
from magnus_cli.tables.classifying.store import temporary_store
from magnus_cli.tables.converting.convert import Conversion
from magnus_cli.tables.converting.reweigh import Reweighing, reweigh
from magnus_cli.tables.reading.entries import TableCheck
from magnus_cli.tables.reading.in_bulk.chunks import Chunk, Rows, chunks, rows_of
from magnus_cli.tables.writing.explanations import basis_report
from magnus_cli.tables.writing.stack_rows import Rendered
from magnus_cli.tables.writing.table_formats import NEEDS_EVERY_ROW, TABLE_FORMATS
from magnus_cli.weights.arrays.basis_change import basis_terms
from magnus_cli.weights.graphs.graph import Basis
from magnus_cli.weights.paper.selection_rules import why_zero

FORMATS = ("table", *TABLE_FORMATS)
# From this many rows on, their number is told beforehand.
_LONG = 500_000


@click.command("convert")
@click.argument(
    "inputs", metavar="[INPUT]...", type=click.Path(readable=False, allow_dash=True), nargs=-1
)
@click.option("--to", type=BASIS, required=True, help="The basis of the result.")
@click.option("--nonzero", is_flag=True, help="Leave out the rows whose omega is 0.")
@jobs_option
@output_options(FORMATS)
def command(
    inputs: tuple[str, ...],
    to: Basis,
    nonzero: bool,
    jobs: int | None,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Change the basis or the format of a table.

    The new values come from those in the input; several inputs count as one table. For one graph,
    the terms of the other basis that make up its omega are shown. Only values that contradict each
    other are refused: to find a wrong one, run `magnus verify`.

    \b
    Examples:
      magnus enumerate --vertices 4 --loops 3 | magnus convert --to bw
      magnus convert --to color '{retarded: [1->2, 2->4, 1->3], cut: [3--4]}'
      magnus enumerate -V 3 -L 1 --exact | magnus convert --to color -o CL_V3_L1.m
    """
    inputs = inputs or (input_or_pipe(None),)
    out = Output(output, format_name, FORMATS, inputs)
    if nonzero and out.format == "omegadata":
        raise InputError(f"{NEEDS_EVERY_ROW}: drop --nonzero")
    # The first rows say what there is to do.
    rest = _chunks(inputs)
    start = list(islice((rows for rows in map(rows_of, rest) if rows.stacks), 1))
    if start and len(start[0].lines) == 1:
        start += islice((rows for rows in map(rows_of, rest) if rows.stacks), 1)
    with open_pool(jobs) as pool:
        if not start or start[0].stacks[0][0].basis == to:
            write_rendered(out, to, _reformatted(chain(start, rest), out, nonzero, pool))
        elif len(start) == len(start[0].lines) == 1 and (
            start[0].alone or None in start[0].omega.values
        ):
            _show_terms(start[0], to, out)
        else:
            _change_basis(chain(start, rest), to, out, nonzero, pool)


def _chunks(inputs: Iterable[str]) -> Iterator[Chunk]:
    """Yield the rows of all inputs, one after another, in chunks."""
    for given in inputs:
        with open_source(given, note) as source:
            yield from chunks(source)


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
            write_bins(out, to, conversion.bins(), nonzero, pool, size)
        except InputError as error:
            if size <= HELD_BACK_ROWS or out.path:
                raise
            raise InputError(f"{error}. The rows written so far are not the whole table") from None


def _show_terms(rows: Rows, to: Basis, out: Output) -> None:
    """Write the graphs of the other basis that make up the ω of one graph."""
    if out.format not in ("table", *REPORT_FORMATS):
        raise InputError(f"the terms of one graph are written as {', '.join(REPORT_FORMATS)}")
    graph = rows.stacks[0][0].graph(0)
    names = rows.names[0]
    for marks, _ in rows.marks:
        TableCheck().add_marks(marks, rows.place(0))
    with blamed_on(rows.place(0)):
        terms = basis_terms(graph)
    rule = why_zero(graph, names)
    if rule:
        note(f"omega is 0 by {rule}")
    out.report(basis_report(graph, names, to, terms))
