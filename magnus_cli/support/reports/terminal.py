"""A report as a rich table, in the colours of the edges."""

import io
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from magnus_cli.support.reports.report import TITLES, Cell, Report, cell_text, printable

_STYLES = {"red": "red", "blue": "bright_blue", "retarded": "bold", "cut": "dim"}
_ROWS_PER_TABLE = 1000
_ASCII_RULE = box.Box(str(box.SIMPLE_HEAD).replace("─", "-"), ascii=True)


def terminal_text(report: Report, width: int, unicode: bool, styled: bool) -> Iterator[str]:
    """Yield a report as tables that fit the width of a terminal."""

    def rendered(content: Table | Text) -> str:
        # A table has fitted itself already, and rich must not cut it any further.
        room = 1 << 16 if isinstance(content, Table) else width
        console = Console(file=io.StringIO(), width=room, height=24, force_terminal=styled)
        with console.capture() as capture:
            console.print(content)
        return "".join(line.rstrip() + "\n" for line in capture.get().splitlines())

    if report.title:
        yield rendered(Text(printable(report.title) + "\n"))
    rows = iter(report.rows)
    yield rendered(_table(report, list(islice(rows, _ROWS_PER_TABLE)), width, unicode))
    while some := list(islice(rows, _ROWS_PER_TABLE)):
        yield rendered(_table(report, some, width, unicode))
    total = "" if report.total is None else f"Total: {'ω' if unicode else 'omega'} = {report.total}"
    ending = total or report.summary
    if ending:
        yield "\n" + rendered(Text(ending, "bold"))


def _table(report: Report, rows: list[Sequence[Cell]], width: int, unicode: bool) -> Table:
    """Return some rows as a rich table that fits the width."""
    texts = [[printable(cell_text(cell)) for cell in row] for row in rows]
    titles = [_title(column, unicode) for column in report.columns]
    widths = _widths(list(zip(titles, *texts, strict=True)), width)
    table = Table(
        box=box.SIMPLE_HEAD if unicode else _ASCII_RULE,
        show_edge=False,
        padding=(0, 1, 0, 0),
        pad_edge=True,
    )
    for index, column in enumerate(report.columns):
        style = _STYLES.get(column.removeprefix("p_"), "")
        wordy = any(isinstance(row[index], str | list) for row in rows)
        justify: Literal["left", "right"] = "left" if wordy else "right"
        table.add_column(
            Text(titles[index], style), style=style, justify=justify, width=widths[index]
        )
    for row in texts:
        table.add_row(*map(Text, row))
    return table


def _title(column: str, unicode: bool) -> str:
    """Return the title of a column, in ASCII if the terminal needs that."""
    title = TITLES.get(column, column)
    return title if unicode or title.isascii() else column.replace("weight", "omega/sigma")


def _widths(columns: Sequence[Sequence[str]], available: int) -> list[int]:
    """Return the width of each column.

    The widest are narrowed until all fit, but no word, edge or number is broken.
    """
    widths = [max(map(cell_len, column)) for column in columns]
    least = [max(map(cell_len, " ".join(column).split())) for column in columns]
    for _ in range(sum(widths) + 2 * len(widths) - 1 - available):
        spare = [i for i, width in enumerate(widths) if width > least[i]]
        if not spare:
            break
        widths[max(spare, key=widths.__getitem__)] -= 1
    return widths
