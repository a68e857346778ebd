"""`magnus hopf`: the coproduct of a graph, its polynomial, and its antipode."""

import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

import click

from magnus_cli.commands.options import (
    columns_option,
    input_argument,
    input_or_pipe,
    kind_option,
    output_options,
)
from magnus_cli.commands.output import READABLE_ROWS, Output, note
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.painting.picture import PICTURE_FORMATS, picture
from magnus_cli.support.syntax.wanted import GRAPH
from magnus_cli.tables.reading.inputs import one_graph, read_graphs
from magnus_cli.tables.writing import hopf_algebra
from magnus_cli.tables.writing.hopf_algebra import HopfResult
from magnus_cli.tables.writing.hopf_sheet import hopf_sheet
from magnus_cli.weights import hopf
from magnus_cli.weights.formulas.polynomial import polynomial
from magnus_cli.weights.graphs.graph import KINDS

FORMATS = ("table", "yaml", "json", "wolfram", "latex", *PICTURE_FORMATS)


@click.command("hopf")
@input_argument
@click.option("--antipode", is_flag=True, help="Write the antipode too.")
@kind_option
@columns_option
@output_options(FORMATS)
def command(
    given: str | None,
    antipode: bool,
    kind: str | None,
    columns: int | None,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Write the coproduct and the polynomial of a graph.

    The graph may have cycles in time. This Hopf algebra is ours, and not the paper's.

    \b
    Examples:
      magnus hopf '{red: [1->2, 1->3], blue: [2->3]}' --antipode
      magnus hopf '{red: [1->2, 2->3, 1->3]}' -o coproduct.pdf
    """
    given = input_or_pipe(given)
    out = Output(output, format_name, FORMATS, [given])
    if out.format in PICTURE_FORMATS:
        out.check_not_terminal()
    elif columns:
        raise InputError("--columns is for a sheet of pictures")
    wanted = GRAPH._replace(kind=kind, cyclic_bases=tuple(KINDS))
    entry = one_graph(read_graphs(given, note, wanted), "hopf")
    graph = entry.graph
    with blamed_on(entry.place):
        inverse = hopf.antipode(graph) if antipode else None
        terms = hopf.coproduct(graph)
        result = HopfResult(graph, entry.names, polynomial(graph), terms, inverse)
        match out.format:
            case "table":
                _show(result, out)
            case "yaml" | "json":
                out.write(hopf_algebra.hopf_as_data(result, out.format))
            case "wolfram":
                out.write(hopf_algebra.hopf_in_wolfram(result))
            case "latex":
                out.write(hopf_algebra.hopf_in_latex(result))
            case _:
                out.write([picture(hopf_sheet(result, columns), out.format)])


def _show(result: HopfResult, out: Output) -> None:
    """Write the polynomial and the tables for a reader, or the polynomial alone if they
    are long.
    """
    from magnus_cli.support.reports.terminal import terminal_text

    count = len(result.coproduct) + len(result.antipode or ())
    is_long = out.may_summarise and count > READABLE_ROWS

    def text(width: int, unicode: bool, styled: bool) -> Iterator[str]:
        yield textwrap.fill(hopf_algebra.polynomial_line(result.polynomial, unicode), width) + "\n"
        for report in () if is_long else hopf_algebra.hopf_reports(result):
            yield "\n"
            yield from terminal_text(report, width, unicode, styled)

    out.for_people(text)
    if is_long:
        sys.stdout.flush()
        note(
            f"{count:,} terms are too many to read here. Add -o terms.json to write them to a "
            "file, or --format table to see them all."
        )
