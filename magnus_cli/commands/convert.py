"""magnus convert"""

from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path

import click

from magnus_cli.coefficients.basis_change import basis_terms
from magnus_cli.coefficients.reduction import why_zero
from magnus_cli.commands.options import BASIS, input_or_pipe, output_options
from magnus_cli.commands.output import Output, note
from magnus_cli.commands.work import Progress, show_rows
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.graphs.graph import Basis, Row, describe
from magnus_cli.reading.graphs.entries import Entry
from magnus_cli.reading.inputs import read_graphs
from magnus_cli.tables.convert import Conversion
from magnus_cli.tables.entries import completed_row, one_basis, stated_omega, table_entries
from magnus_cli.writing.explanations import basis_report
from magnus_cli.writing.report import REPORT_FORMATS, table_report
from magnus_cli.writing.table_formats import TABLE_FORMATS

FORMATS = ("table", *TABLE_FORMATS)


@click.command("convert")
@click.argument(
    "inputs", metavar="[INPUT]...", type=click.Path(readable=False, allow_dash=True), nargs=-1
)
@click.option("--to", type=BASIS, required=True, help="The basis of the result.")
@click.option("--nonzero", is_flag=True, help="Leave out the rows whose omega is 0.")
@output_options(FORMATS)
def command(
    inputs: tuple[str, ...], to: Basis, nonzero: bool, format_name: str | None, output: Path | None
) -> None:
    """Change the basis or the format of a table.

    The new values come from those in the input; several inputs count as one table. For one graph,
    the terms of the other basis that make up its omega are shown.

    \b
    Examples:
      magnus enumerate --vertices 4 --loops 3 | magnus convert --to bw
      magnus convert --to color '{retarded: [1->2, 2->4, 1->3], cut: [3--4]}'
      magnus convert --to bw tables/bw/V4_L2.csv -o BW_V4_L2.m
    """
    inputs = inputs or (input_or_pipe(None),)
    out = Output(output, format_name, FORMATS, inputs)
    with Progress("rows read") as progress:
        entries = progress.over(chain.from_iterable(map(read_graphs, inputs)))
        start = list(islice(entries, 2))
        if not start or start[0].graph.basis == to:
            rows: Iterable[Row] = map(completed_row, one_basis(chain(start, entries)))
        elif len(start) == 1 and (start[0].alone or start[0].omega is None):
            _show_terms(start[0], to, out)
            return
        else:
            rows = _converted(chain(start, entries), to)
        kept = (row for row in rows if row.omega or not nonzero)
        if out.may_summarise:
            show_rows(out, table_report(to, kept))
        else:
            out.table(to, kept)


def _converted(entries: Iterable[Entry], to: Basis) -> Iterable[Row]:
    conversion = Conversion(
        ((e.graph, stated_omega(e), e.place) for e in table_entries(entries)), to
    )
    if conversion.lacks_odd_loops:
        note("the table has no cuts, so the cut rule was used; it touches no topology of odd L")
    if conversion.inconsistent:
        note(
            "warning: the input's values contradict each other at "
            f"{describe(conversion.inconsistent)}; "
            "`magnus verify` finds the wrong ones"
        )
    return conversion.rows()


def _show_terms(entry: Entry, to: Basis, out: Output) -> None:
    if out.format not in ("table", *REPORT_FORMATS):
        raise InputError(f"the terms of one graph are written as {', '.join(REPORT_FORMATS)}")
    with blamed_on(entry.place):
        terms = basis_terms(entry.graph)
    if rule := why_zero(entry.graph, entry.names):
        note(f"omega is 0 by {rule}")
    out.report(basis_report(entry.graph, entry.names, to, terms))
