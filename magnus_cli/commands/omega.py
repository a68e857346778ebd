"""`magnus omega`: the ω of each graph in an input."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import click

from magnus_cli.commands.options import (
    Word,
    cycles_option,
    input_argument,
    input_or_pipe,
    jobs_option,
    kind_option,
    output_options,
)
from magnus_cli.commands.output import Output, note
from magnus_cli.commands.work import Progress, open_pool
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.syntax.records import kept_columns
from magnus_cli.support.syntax.source import Source
from magnus_cli.support.syntax.wanted import GRAPH
from magnus_cli.tables.reading.entries import Entry, TableCheck
from magnus_cli.tables.reading.folders import table_files
from magnus_cli.tables.reading.inputs import entries, is_worth_arrays, sources
from magnus_cli.tables.writing.table_formats import TABLE_FORMATS, table_format
from magnus_cli.weights.formulas.polynomial import e
from magnus_cli.weights.formulas.work import reporting_to
from magnus_cli.weights.graphs.canonical import sigma
from magnus_cli.weights.graphs.graph import KINDS, Row
from magnus_cli.weights.methods import FASTEST, METHODS, NAMED_ZEROS, omega
from magnus_cli.weights.paper.selection_rules import why_zero

FORMATS = ("table", *TABLE_FORMATS)
_NO_GRAPH = "the input holds no graph"
_ROWS_AT_ONCE = 1000


@click.command("omega")
@input_argument
@kind_option
@click.option(
    "--function",
    type=Word(["omega", "e"]),
    default="omega",
    help="The paper's function e in place of omega.",
)
@click.option(
    "--method",
    type=Word(list(METHODS)),
    default=FASTEST,
    help="By default the closed form, which is fastest and reaches furthest.",
)
@cycles_option
@jobs_option
@output_options(FORMATS)
def command(
    given: str | None,
    kind: str | None,
    function: str,
    method: str,
    allow_cycles: bool,
    jobs: int | None,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Print the omega of each of your graphs.

    INPUT is a file, a folder, a pipe, or the graph itself. With a format, the whole row is written,
    with its name and your other columns.

    \b
    Examples:
      magnus omega 'edges: [[a, b, red], [b, c, blue]]'
      magnus omega '{1->2, 2->3, 1<->3}' --method murua --format yaml
      magnus omega '{red: [1->2, 1->3]}' --function e
    """
    given = input_or_pipe(given)
    files = table_files(given)
    out = Output(output, format_name, FORMATS, files)
    if function == "e" and (method != FASTEST or out.format == "omegadata"):
        raise InputError("--method and OmegaData are for omega, and not for --function e")
    if allow_cycles and out.format == "omegadata":
        raise InputError("OmegaData has no graph with a cycle in time; drop --allow-cycles")
    cyclic_bases = tuple(KINDS) if function == "e" else ("color",) if allow_cycles else ()
    wanted = GRAPH._replace(kind=kind, cyclic_bases=cyclic_bases)
    opened = sources(files, note, wanted)
    first = next(opened)
    with Progress("graphs") as progress, reporting_to(progress.show_share):
        job = _Job(out, function, _Zeros(), progress)
        if method == FASTEST and (is_worth_arrays(first) or os.path.isdir(given)):
            found = _on_arrays(chain([first], opened), job, jobs, bool(wanted.cyclic_bases))
        else:
            every = (entry for source in chain([first], opened) for entry in entries(source))
            found = _one_by_one(progress.over(every), job, method)
    if not found and out.chosen:
        raise InputError(_NO_GRAPH)
    if not found:
        out.write([""])
        note(_NO_GRAPH)
    job.zeros.sum_up()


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
            rules = ", ".join(f"{rule} in {n:,} graphs" for rule, n in sorted(self._counts.items()))
            note(f"and so on; in all, omega is 0 by {rules}")


class _Job(NamedTuple):
    """Where the values of a `function` go, and what is told beside them."""

    out: Output
    function: str
    zeros: _Zeros
    progress: Progress


def _one_by_one(given: Iterator[Entry], job: _Job, method: str) -> bool:
    """Write the values of a few graphs, and return whether there was any."""
    out = job.out
    table = TableCheck()

    def weighed(some: Iterable[Entry]) -> Iterator[tuple[Entry, Fraction]]:
        for entry in some:
            if out.chosen:
                table.add_basis(entry.graph.basis, entry.place)
            with blamed_on(entry.place):
                value = e(entry.graph) if job.function == "e" else omega(entry.graph, method)
            rule = None if value or job.function == "e" else why_zero(entry.graph, entry.names)
            if rule:
                job.zeros.add(Counter([rule.partition(":")[0]]), [(entry.place, rule)])
            yield entry, value

    first = next(given, None)
    if not first:
        return False
    values = weighed(chain([first], given))
    if not out.chosen:
        out.write((f"{value}\n" for _, value in values), hold_back=True)
        return True
    from magnus_cli.commands.table_output import write_with_kept
    from magnus_cli.tables.writing.rendered import ROW_BY_ROW, Rendered

    basis = first.graph.basis

    def parts() -> Iterator[Rendered]:
        while some := list(islice(values, _ROWS_AT_ONCE)):
            rows = [Row(entry.graph, value, sigma(entry.graph)) for entry, value in some]
            kept = kept_columns([entry.kept for entry, _ in some])
            if out.format in ROW_BY_ROW:
                yield Rendered(len(rows), b"", [partial(iter, rows)], kept)
            else:
                style = table_format(out.format, basis, None, job.function)
                text = style.separator.join(map(style.row, rows))
                yield Rendered(len(rows), text.encode(), (), kept)

    write_with_kept(out, basis, parts(), job.function)
    return True


def _on_arrays(given: Iterable[Source], job: _Job, jobs: int | None, may_have_cycles: bool) -> bool:
    """Write the values of many graphs, and return whether there was any."""
    from magnus_cli.commands.table_output import write_with_kept
    from magnus_cli.tables.classifying.rows import as_jobs
    from magnus_cli.tables.converting.reweigh import Reweighed, Reweighing, reweigh
    from magnus_cli.tables.reading.in_bulk.chunks import chunks

    out = job.out
    table = TableCheck()
    how = Reweighing(
        out.format if out.chosen else None, value=job.function, may_have_cycles=may_have_cycles
    )

    def checked(results: Iterable[Reweighed]) -> Iterator[Reweighed]:
        for result in job.progress.over(results, lambda result: result.traits.rows):
            for basis, place in result.traits.bases if out.chosen else ():
                table.add_basis(basis, place)
            job.zeros.add(result.zeros, result.named_zeros)
            if result.traits.rows:
                yield result

    with open_pool(jobs) as pool:
        every = (chunk for source in given for chunk in chunks(source))
        results = checked(pool.map(reweigh, as_jobs(every, how)))
        first = next(results, None)
        if not first:
            return False
        parts = (result.rendered for result in chain([first], results))
        if out.chosen:
            write_with_kept(out, first.traits.bases[0][0], parts, job.function)
        else:
            out.write((part.data for part in parts), hold_back=True)
    return True
