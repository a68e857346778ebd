"""Where the rows go that `omega` and `convert` make on arrays."""

import sys
from collections.abc import Iterable, Iterator

from magnus_cli.commands.output import Output
from magnus_cli.commands.work import Progress, show_rows
from magnus_cli.support.reports.report import table_report
from magnus_cli.support.running.pool import Pool
from magnus_cli.tables.classifying.bins import Bin
from magnus_cli.tables.converting.sorted_table import KeyedRows, in_batches, rendered_bins
from magnus_cli.tables.writing.stack_rows import ROW_BY_ROW, Rendered
from magnus_cli.tables.writing.table_formats import table_format
from magnus_cli.weights.graphs.graph import Basis

# A longer table is not held back until it is known to be whole.
HELD_BACK_ROWS = 2_000_000


def write_rendered(
    out: Output, basis: Basis, parts: Iterable[Rendered], hold_back: bool = True
) -> None:
    """Write a table whose parts the workers have spelt, or a summary of it at a terminal."""
    if out.format not in ROW_BY_ROW:
        out.write(_joined(out.format, basis, parts), hold_back)
        return
    rows = (row for part in parts for valued in part.valued for row in valued.rows())
    if out.may_summarise:
        show_rows(out, table_report(basis, rows))
    else:
        out.table(basis, rows)


def _joined(format_name: str, basis: Basis, parts: Iterable[Rendered]) -> Iterator[bytes]:
    """Yield the parts of a table with its header, its separators and its footer."""
    style = table_format(format_name, basis)
    before = None
    for part in parts:
        if part.rows:
            yield from (style.joint(before, ()).encode(), part.data)
            before = ()
    yield style.joint(before, None).encode()


def write_bins(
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
