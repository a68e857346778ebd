"""`magnus explain`: how one ω comes about."""

from pathlib import Path

import click

from magnus_cli.commands.options import (
    Word,
    columns_option,
    input_argument,
    input_or_pipe,
    kind_option,
    output_options,
    single_option,
)
from magnus_cli.commands.output import Output, note
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.painting.picture import PICTURE_FORMATS, picture
from magnus_cli.support.reports.report import REPORT_FORMATS, Report
from magnus_cli.support.syntax.wanted import GRAPH
from magnus_cli.tables.reading.edges import chosen_edge
from magnus_cli.tables.reading.inputs import one_graph, read_graphs
from magnus_cli.tables.writing.explanations import contraction_report, murua_report
from magnus_cli.tables.writing.sheets import contraction_sheet, murua_sheet
from magnus_cli.weights.explaining import (
    EXPLAINING_METHODS,
    RULES,
    check_explainable,
    explaining_method,
    one_step,
    semi_root,
)
from magnus_cli.weights.paper.murua import murua_terms
from magnus_cli.weights.paper.selection_rules import why_zero
from magnus_cli.weights.recursion import derivation

FORMATS = ("table", *REPORT_FORMATS, *PICTURE_FORMATS)


@click.command("explain")
@input_argument
@single_option("--root", metavar="VERTEX", help="The semi-root; by default, the first.")
@click.option(
    "--method", type=Word(EXPLAINING_METHODS), help="By default murua, or contraction with --edge."
)
@single_option("--edge", metavar="EDGE", help="Apply the contraction rule once, on this edge.")
@click.option(
    "--rule", type=Word(RULES), help="With --edge: in colour, delete by default; in BW, contract."
)
@kind_option
@columns_option
@output_options(FORMATS)
def command(
    given: str | None,
    root: str | None,
    method: str | None,
    edge: str | None,
    rule: str | None,
    kind: str | None,
    columns: int | None,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Show how one omega comes about, term by term.

    \b
    Examples:
      magnus explain '{retarded: [3->1, 3->4, 4->2, 5->4, 2->1, 5->3]}' --root 1
      magnus explain '{red: [1->2, 1->3], blue: [2->3]}' --method contraction
      magnus explain '{retarded: [1->2, 2->3]}' --edge '1->2'
      magnus explain '{red: [1->2, 1->3], blue: [2->3]}' -o terms.pdf
    """
    given = input_or_pipe(given)
    out = Output(output, format_name, FORMATS, [given])
    is_picture = out.format in PICTURE_FORMATS
    if is_picture:
        out.check_not_terminal()
    elif columns:
        raise InputError("--columns is for a sheet of pictures")
    method = explaining_method(method, root is not None, edge is not None, rule is not None)
    entry = one_graph(read_graphs(given, note, GRAPH._replace(kind=kind)), "explain")
    graph = entry.graph
    names = entry.names
    with blamed_on(entry.place):
        check_explainable(graph)
        if method == "murua":
            vertex = semi_root(graph, names, root)
            terms = (graph, names, vertex, list(murua_terms(graph, vertex)))
            result = murua_sheet(*terms, columns) if is_picture else murua_report(*terms)
        else:
            if edge is None:
                steps = derivation(graph)
            else:
                steps = one_step(graph, names, *chosen_edge(graph, names, edge), rule)
            result = contraction_sheet(steps, columns) if is_picture else contraction_report(steps)
    reason = why_zero(graph, names)
    if reason:
        note(f"omega is 0 by {reason}")
    if isinstance(result, Report):
        out.report(result)
    else:
        out.write([picture(result, out.format)])
