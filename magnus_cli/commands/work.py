"""What the commands that do long work share: workers, progress, and counts by V and L."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import cache
from typing import TYPE_CHECKING, TypeVar, cast

from magnus_cli.commands.output import READABLE_ROWS, Output, note, speaks_unicode
from magnus_cli.support.reports.report import Cell, Report
from magnus_cli.support.running.pool import Pool
from magnus_cli.weights.graphs.graph import Section

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

_QUIET_SECONDS = 0.5

Item = TypeVar("Item")


@contextmanager
def open_pool(
    jobs: int | None, scheduler: str | None = None, prints_polynomials: bool = False
) -> Iterator[Pool]:
    """Provide the workers of this machine, or those of a cluster."""
    if scheduler is None:
        from magnus_cli.support.running.workers import Workers, keep_freed_memory

        keep_freed_memory()
        # python-flint 0.9 never frees the buffer in which it has printed a polynomial.
        with closing(Workers(jobs, leaks=prints_polynomials)) as workers:
            yield workers
        return
    import logging

    from magnus_cli.support.running.cluster import Cluster

    logging.disable()  # Dask logs tracebacks for faults that we report in one line.
    with closing(Cluster(scheduler, leaks=prints_polynomials)) as cluster:
        if not cluster.threads():
            note(f"waiting for workers to join the scheduler at {scheduler}")
        yield cluster


class Progress:
    """A bar on standard error, which appears once the work has taken a while at a terminal."""

    def __init__(
        self, unit: str, total: Callable[[], int | None] = lambda: None, shown: bool = True
    ) -> None:
        self._unit = unit
        self._total = cache(total)
        self.done = 0
        self._due = time.monotonic() + _QUIET_SECONDS if shown and sys.stderr.isatty() else None
        self._bar: Bar | None = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Take the bar away."""
        self._due = None
        if self._bar:
            self._bar.stop()
            self._bar = None

    def advance(self, amount: int) -> None:
        """Count some more work, and show the bar if it is due."""
        self.done += amount
        if self._due and time.monotonic() > self._due:
            self._show(self.done, self._total(), f"{self.done:,} {self._unit}")

    def show_share(self, share: float) -> None:
        """Show how far the work on one large graph has come, if the bar is due."""
        if self._due and time.monotonic() > self._due:
            self._show(share, 1, "of a large graph")

    def _show(self, completed: float, total: float | None, text: str) -> None:
        """Bring the bar up to date, and start it if this is the first time."""
        self._bar = self._bar or self._start()
        self._bar.tasks[0].total = total
        self._bar.update(self._bar.task_ids[0], completed=completed, description=text)

    def note(self, message: str) -> None:
        """Print a message for the user."""
        note(message)

    def over(
        self, items: Iterable[Item], amount: Callable[[Item], int] = lambda item: 1
    ) -> Iterator[Item]:
        """Yield the same items, and count them.

        The bar is gone before whatever follows them is shown.
        """
        for item in items:
            yield item
            self.advance(amount(item))
        self.close()

    def _start(self) -> "Bar":
        """Make the bar, and show it."""
        from rich.console import Console
        from rich.progress import BarColumn, TaskProgressColumn, TimeRemainingColumn
        from rich.progress import Progress as Bar

        bar = Bar(
            *([BarColumn()] if speaks_unicode() else []),
            TaskProgressColumn(),
            "{task.description}",
            TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        bar.add_task("")
        bar.start()
        return bar


def show_counts(
    output: Output,
    counts: Mapping[Section, int],
    unit: str = "rows",
    example: str = "table.csv",
    summary: str = "",
) -> None:
    """Print the counts by V and L, in place of a table that is too long to read."""
    rows = [[*section, count] for section, count in sorted(counts.items()) if count]
    output.report(Report("counts", ["vertices", "loops", unit], rows, summary=summary))
    sys.stdout.flush()
    note(
        f"{sum(counts.values()):,} {unit} are too many to read here. Add -o {example} to write "
        "them to a file, or --format table to see them all."
    )


def note_no_descendants(output: Output, advice: str) -> None:
    """Tell somebody who reads a table at a terminal that it has no parallel edges."""
    if sys.stderr.isatty() and (output.path or sys.stdout.isatty()):
        sys.stdout.flush()
        note(f"The descendants, which have parallel edges, are left out. {advice}")


def show_rows(output: Output, report: Report, hold_back: bool = False) -> None:
    """Print a report whose rows begin with V and L, or their counts if it is too long to read."""
    if not output.may_summarise:
        output.report(report, hold_back)
        return
    first = list[Sequence[Cell]]()
    counts = Counter[Section]()
    for row in report.rows:
        counts[Section(*cast("list[int]", row[:2]))] += 1
        if len(first) <= READABLE_ROWS:
            first.append(row)
    if len(first) > READABLE_ROWS:
        show_counts(output, counts)
    else:
        output.report(report._replace(rows=first))
