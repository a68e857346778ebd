"""`magnus draw`: a sheet of graphs."""

from itertools import islice
from pathlib import Path

import click

from magnus_cli.commands.options import (
    columns_option,
    cycles_option,
    input_argument,
    input_or_pipe,
    kind_option,
    output_options,
)
from magnus_cli.commands.output import Output, note
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.painting.limits import MAX_PANELS
from magnus_cli.support.painting.picture import PICTURE_FORMATS, picture
from magnus_cli.support.painting.scene import GRAPH_LABELS, sheet
from magnus_cli.support.syntax.wanted import GRAPH
from magnus_cli.tables.reading.entries import Entry
from magnus_cli.tables.reading.inputs import read_graphs
from magnus_cli.tables.writing.sheets import (
    ALL_LABELS,
    check_drawable,
    chosen_labels,
    columns_for,
    graph_panel,
)
from magnus_cli.weights.graphs.canonical import sigma
from magnus_cli.weights.graphs.graph import Row
from magnus_cli.weights.methods import omega


@click.command("draw")
@input_argument
@kind_option
@cycles_option
@columns_option
@click.option(
    "--labels",
    metavar="WHAT,...",
    multiple=True,
    help=f"What a picture names: {', '.join(GRAPH_LABELS)}. By default, all.",
)
@output_options(PICTURE_FORMATS)
def command(
    given: str | None,
    kind: str | None,
    allow_cycles: bool,
    columns: int | None,
    labels: tuple[str, ...],
    format_name: str | None,
    output: Path | None,
) -> None:
    """Draw a graph or a small table. Time runs upwards.

    \b
    Examples:
      magnus draw '{retarded: [1->2, 2->3], cut: [1--3]}' -o triangle.tex
      magnus enumerate --vertices 4 --loops 3 --exact --nonzero | magnus draw -o sheet.pdf
    """
    given = input_or_pipe(given)
    out = Output(output, format_name, PICTURE_FORMATS, [given])
    out.check_not_terminal()
    shown = chosen_labels(labels, GRAPH_LABELS) or ALL_LABELS
    wanted = GRAPH._replace(kind=kind, cyclic_bases=("color",) if allow_cycles else ())
    entries = list(islice(read_graphs(given, note, wanted), MAX_PANELS + 1))
    if not entries:
        raise InputError("the input holds no graph")
    if len(entries) > MAX_PANELS:
        raise InputError(f"{entries[-1].place}: the limit for a sheet is {MAX_PANELS} graphs")
    if any(entry.marks & {"legs", "species"} for entry in entries):
        note("legs and species are not drawn; `magnus expand -o terms.pdf` draws them")
    panels = [graph_panel(_row(entry), entry.names, entry.name, shown) for entry in entries]
    out.write([picture(sheet(panels, columns or columns_for(len(panels))), out.format)])


def _row(entry: Entry) -> Row:
    """Return a graph with its ω and σ.

    A term of `expand` keeps its σ, and with legs its weight, which may be an observable's.
    """
    with blamed_on(entry.place):
        check_drawable(entry.graph)
        row = Row(entry.graph, omega(entry.graph), sigma(entry.graph))
    if entry.marks and entry.sigma:
        row = row._replace(sigma=entry.sigma)
    if "legs" in entry.marks and entry.omega:
        row = row._replace(omega=entry.omega)
    if entry.omega not in (None, row.omega) or entry.sigma not in (None, row.sigma):
        note(f"{entry.place}: the input is wrong; drawing omega {row.omega} and sigma {row.sigma}")
    return row
