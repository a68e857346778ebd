"""A report as a rich table, in the colours of the edges."""

import io
from collections.abc import Iterator, Sequence
from itertools import islice

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from magnus_cli.writing.report import TITLES, Cell, Report, cell_text, printable

_STYLES = {"red": "red", "blue": "bright_blue", "retarded": "bold", "cut": "dim"}
_ROWS_PER_TABLE = 1000


def terminal_text(report: Report, width: int, unicode: bool, styled: bool) -> Iterator[str]:
    def rendered(content: Table | Text, least_width: int = 0) -> str:
        # Rather than break a number, let a narrow terminal wrap the line.
        page = io.TextIOWrapper(io.BytesIO(), "utf-8" if unicode else "ascii")
        console = Console(
            file=page, width=max(width, least_width), height=24, force_terminal=styled
        )
        with console.capture() as capture:
            console.print(content)
        return "".join(line.rstrip() + "\n" for line in capture.get().splitlines())

    if report.title:
        yield rendered(Text(printable(report.title) + "\n"))
    rows = iter(report.rows)
    yield rendered(*_table(report, list(islice(rows, _ROWS_PER_TABLE)), unicode))
    while some := list(islice(rows, _ROWS_PER_TABLE)):
        yield rendered(*_table(report, some, unicode))
    total = "" if report.total is None else f"Total: {'ω' if unicode else 'omega'} = {report.total}"
    if ending := total or report.summary:
        yield "\n" + rendered(Text(ending, "bold"))


def _table(report: Report, rows: list[Sequence[Cell]], unicode: bool) -> tuple[Table, int]:
    """The table, and the least width at which no word of it is broken."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    texts = [[printable(cell_text(cell)) for cell in row] for row in rows]
    least_width = 0
    for index, column in enumerate(report.columns):
        title = TITLES.get(column, column)
        if not unicode and not title.isascii():
            title = "omega/sigma" if column == "weight" else column
        words = [word for row in texts for word in row[index].split()]
        width = max(map(len, [*title.split(), *words]))
        wordy = any(isinstance(row[index], str | list) for row in rows)
        style = _STYLES.get(column.removeprefix("p_"), "")
        table.add_column(
            Text(title, style),
            style=style,
            justify="left" if wordy else "right",
            no_wrap=not wordy,
            min_width=width,
            overflow="fold",
        )
        least_width += width + 2
    for row in texts:
        table.add_row(*map(Text, row))
    return table, least_width
