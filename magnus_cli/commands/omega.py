"""magnus omega"""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from pathlib import Path

import click

from magnus_cli.coefficients.methods import FASTEST, METHODS
from magnus_cli.coefficients.reduction import why_zero
from magnus_cli.commands.options import Word, input_argument, input_or_pipe, output_options
from magnus_cli.commands.output import Output, note
from magnus_cli.commands.work import Progress
from magnus_cli.errors import InputError
from magnus_cli.graphs.canonical import sigma
from magnus_cli.graphs.graph import Row
from magnus_cli.reading.graphs.entries import Entry
from magnus_cli.reading.inputs import read_graphs
from magnus_cli.tables.entries import computed_omegas, in_batches, one_basis
from magnus_cli.writing.table_formats import TABLE_FORMATS

FORMATS = ("table", *TABLE_FORMATS)
_NAMED_ZEROS = 100


@click.command("omega")
@input_argument
@click.option(
    "--method",
    type=Word(list(METHODS)),
    default=FASTEST,
    help="By default the closed form, which is fastest and reaches furthest.",
)
@output_options(FORMATS)
def command(given: str | None, method: str, format_name: str | None, output: Path | None) -> None:
    """Print omega, one line for each graph.

    INPUT is a file, a pipe, or the graph itself. With a format, the whole row is written.

    \b
    Examples:
      magnus omega '{red: [1->2, 3->5], blue: [1->4, 4->3, 1->3]}'
      magnus omega '{1->2, 2->3, 1<->3}' --method murua --format yaml
    """
    given = input_or_pipe(given)
    out = Output(output, format_name, FORMATS, [given])
    with Progress("graphs") as progress:
        entries = progress.over(read_graphs(given, note))
        if not out.chosen:
            out.write((f"{omega}\n" for _, omega in _weighed(entries, method)), hold_back=True)
            return
        if not (first := next(entries, None)):
            raise InputError("the input holds no graph")
        weighed = _weighed(one_basis(chain([first], entries)), method)
        out.table(first.graph.basis, (Row(e.graph, omega, sigma(e.graph)) for e, omega in weighed))


def _weighed(entries: Iterable[Entry], method: str) -> Iterator[tuple[Entry, Fraction]]:
    zeros: Counter[str] = Counter()
    for batch in in_batches(entries):
        for entry, omega in zip(batch, computed_omegas(batch, method), strict=True):
            if not omega and (rule := why_zero(entry.graph, entry.names)):
                zeros[rule.partition(":")[0]] += 1
                if zeros.total() <= _NAMED_ZEROS:
                    note(f"{entry.place}: omega is 0 by {rule}")
            yield entry, omega
    if zeros.total() > _NAMED_ZEROS:
        note(
            "and so on; in all, omega is 0 by "
            + ", ".join(f"{r} in {n:,} graphs" for r, n in zeros.items())
        )
