"""`magnus omega`: the ω of each graph in an input."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from pathlib import Path

import click

from magnus_cli.commands.options import (
    Word,
    input_argument,
    input_or_pipe,
    jobs_option,
    output_options,
)
from magnus_cli.commands.output import Output, note
from magnus_cli.commands.work import Progress, open_pool
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.syntax.source import Source, open_source
from magnus_cli.tables.reading.entries import Entry, TableCheck
from magnus_cli.tables.reading.inputs import WORTH_ARRAYS, entries
from magnus_cli.tables.writing.table_formats import TABLE_FORMATS
from magnus_cli.weights.graphs.canonical import sigma
from magnus_cli.weights.graphs.graph import Row
from magnus_cli.weights.methods import FASTEST, METHODS, NAMED_ZEROS, omega
from magnus_cli.weights.paper.selection_rules import why_zero

FORMATS = ("table", *TABLE_FORMATS)
_NO_GRAPH = "the input holds no graph"


@click.command("omega")
@input_argument
@click.option(
    "--method",
    type=Word(list(METHODS)),
    default=FASTEST,
    help="By default the closed form, which is fastest and reaches furthest.",
)
@jobs_option
@output_options(FORMATS)
def command(
    given: str | None, method: str, jobs: int | None, format_name: str | None, output: Path | None
) -> None:
    """Print omega, one line for each graph.

    INPUT is a file, a pipe, or the graph itself. With a format, the whole row is written.

    \b
    Examples:
      magnus omega '{red: [1->2, 3->5], blue: [1->4, 4->3, 1->3]}'
      magnus omega '{1->2, 2->3, 1<->3}' --method murua --format yaml
    """
    given = input_or_pipe(given)
    out = Output(output, format_name, FORMATS, [given])
    zeros = _Zeros()
    with open_source(given, note) as source, Progress("graphs") as progress:
        if method == FASTEST and len(source.head) > WORTH_ARRAYS:
            found = _on_arrays(source, out, zeros, jobs, progress)
        else:
            found = _one_by_one(progress.over(entries(source)), out, zeros, method)
    if not found and out.chosen:
        raise InputError(_NO_GRAPH)
    if not found:
        out.write([""])
        note(_NO_GRAPH)
    zeros.sum_up()


class _Zeros:
    """The rules by which ω is 0: for the first graphs one by one, and then in sum."""

    def __init__(self) -> None:
        self._counts = Counter[str]()

    def add(self, counts: Counter[str], named: list[tuple[str, str]]) -> None:
        """Count some zeros, and note the rule for each of the first ones."""
        for place, rule in named[: max(NAMED_ZEROS - self._counts.total(), 0)]:
            note(f"{place}: omega is 0 by {rule}")
        self._counts += counts

    def sum_up(self) -> None:
        """Note the counts, if there were more zeros than have been named."""
        if self._counts.total() > NAMED_ZEROS:
            rules = ", ".join(f"{rule} in {n:,} graphs" for rule, n in self._counts.items())
            note(f"and so on; in all, omega is 0 by {rules}")


def _one_by_one(given: Iterator[Entry], out: Output, zeros: _Zeros, method: str) -> bool:
    """Write the values of a few graphs, and return whether there was any."""
    table = TableCheck()

    def weighed(some: Iterable[Entry]) -> Iterator[tuple[Entry, Fraction]]:
        for entry in some:
            if out.chosen:
                table.add_basis(entry.graph.basis, entry.place)
            with blamed_on(entry.place):
                value = omega(entry.graph, method)
            if not value and (rule := why_zero(entry.graph, entry.names)):
                zeros.add(Counter([rule.partition(":")[0]]), [(entry.place, rule)])
            yield entry, value

    first = next(given, None)
    if not first:
        return False
    values = weighed(chain([first], given))
    if out.chosen:
        out.table(first.graph.basis, (Row(e.graph, value, sigma(e.graph)) for e, value in values))
    else:
        out.write((f"{value}\n" for _, value in values), hold_back=True)
    return True


def _on_arrays(
    source: Source, out: Output, zeros: _Zeros, jobs: int | None, progress: Progress
) -> bool:
    """Write the values of many graphs, and return whether there was any."""
    from magnus_cli.commands.table_output import write_rendered
    from magnus_cli.tables.classifying.rows import as_jobs
    from magnus_cli.tables.converting.reweigh import Reweighed, Reweighing, reweigh
    from magnus_cli.tables.reading.in_bulk.chunks import chunks

    table = TableCheck()
    how = Reweighing(out.format if out.chosen else None)

    def checked(results: Iterable[Reweighed]) -> Iterator[Reweighed]:
        for result in progress.over(results, lambda result: result.traits.rows):
            for basis, place in result.traits.bases if out.chosen else ():
                table.add_basis(basis, place)
            zeros.add(result.zeros, result.named_zeros)
            if result.traits.rows:
                yield result

    with open_pool(jobs) as pool:
        results = checked(pool.map(reweigh, as_jobs(chunks(source), how)))
        first = next(results, None)
        if not first:
            return False
        parts = (result.rendered for result in chain([first], results))
        if out.chosen:
            write_rendered(out, first.traits.bases[0][0], parts)
        else:
            out.write((part.data for part in parts), hold_back=True)
    return True
