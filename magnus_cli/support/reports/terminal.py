"""A report as a table for a terminal, in the colours of the edges."""

import os
import textwrap
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

from magnus_cli.support.reports.report import TITLES, Cell, Report, cell_text, printable

# The codes by which a terminal is told a style.
_BOLD = "1"
_SHADES = {"retarded": _BOLD, "cut": "2"}
_COLORS = {"red": "31", "blue": "94"}
_ROWS_PER_TABLE = 1000
_GAP = "  "


def terminal_text(report: Report, width: int, unicode: bool, styled: bool) -> Iterator[str]:
    """Yield a report as tables that fit the width of a terminal."""
    if report.title:
        yield "".join(line + "\n" for line in _wrapped(printable(report.title), width)) + "\n"
    rows = iter(report.rows)
    yield _table(report.columns, list(islice(rows, _ROWS_PER_TABLE)), width, unicode, styled)
    while some := list(islice(rows, _ROWS_PER_TABLE)):
        yield _table(report.columns, some, width, unicode, styled)
    total = "" if report.total is None else f"Total: {'ω' if unicode else 'omega'} = {report.total}"
    ending = total or report.summary
    if ending:
        lines = _wrapped(ending, width)
        yield "\n" + "".join(_in_style(line, _BOLD if styled else "") + "\n" for line in lines)


def _table(
    names: Sequence[str], rows: list[Sequence[Cell]], width: int, unicode: bool, styled: bool
) -> str:
    """Return some rows under their titles. A text that is too wide takes several lines."""
    cells = [[row[index] for row in rows] for index in range(len(names))]
    columns = [
        [_title(name, unicode), *map(printable, map(cell_text, column))]
        for name, column in zip(names, cells, strict=True)
    ]
    natural = [_widest(column) for column in columns]
    widths = _narrowed(columns, natural, width)
    title_lines = 1
    if widths != natural:
        wrapped = [[_wrapped(t, most) for t in c] for c, most in zip(columns, widths, strict=True)]
        by_row = [list(zip_longest(*row, fillvalue="")) for row in zip(*wrapped, strict=True)]
        title_lines = len(by_row[0])
        columns = list(map(list, zip(*(line for row in by_row for line in row), strict=True)))
    styles = _SHADES if os.environ.get("NO_COLOR") else _SHADES | _COLORS
    padded = []
    for name, column, texts, column_width in zip(names, cells, columns, widths, strict=True):
        is_wordy = any(isinstance(cell, str | list) for cell in column)
        texts = _padded(texts, column_width, to_the_left=is_wordy)
        if styled:
            style = styles.get(name.removeprefix("p_"), "")
            bold = f"{_BOLD};{style}" if style not in ("", _BOLD) else _BOLD
            texts = [_in_style(t, bold if n < title_lines else style) for n, t in enumerate(texts)]
        padded.append(texts)
    lines = [_GAP.join(line).rstrip() for line in zip(*padded, strict=True)]
    rule = ("─" if unicode else "-") * (sum(widths) + len(_GAP) * len(widths) - 1)
    lines.insert(title_lines, rule)
    return "\n".join(lines) + "\n"


def _title(column: str, unicode: bool) -> str:
    """Return the title of a column, in ASCII if the terminal needs that."""
    title = printable(TITLES.get(column, column))
    return (
        title if unicode or title.isascii() else printable(column).replace("weight", "omega/sigma")
    )


def _width_of(text: str) -> int:
    """Return how many places a text takes. A letter of Chinese takes two."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _widest(texts: Sequence[str]) -> int:
    """Return the width of the widest text."""
    return max(map(_width_of, {*texts}), default=0)


def _narrowed(columns: Sequence[Sequence[str]], natural: list[int], available: int) -> list[int]:
    """Narrow the widest columns until all fit. No word, edge or number is broken."""
    excess = sum(natural) + len(_GAP) * len(natural) - 1 - available
    if excess <= 0:
        return natural
    widths = natural.copy()
    least = [_widest(" ".join(column).split()) for column in columns]
    for _ in range(excess):
        spare = [i for i, width in enumerate(widths) if width > least[i]]
        if not spare:
            break
        widths[max(spare, key=widths.__getitem__)] -= 1
    return widths


def _wrapped(text: str, width: int) -> list[str]:
    """Return the lines into which a text must be broken."""
    if len(text) <= width:
        return [text]
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False) or [""]


def _padded(texts: Sequence[str], width: int, to_the_left: bool) -> list[str]:
    """Return the texts of a column, each filled up to its width."""
    spaces = {text: " " * (width - _width_of(text)) for text in {*texts}}
    return [text + spaces[text] if to_the_left else spaces[text] + text for text in texts]


def _in_style(text: str, style: str) -> str:
    """Return a text between the codes that turn a style on and off."""
    return f"\x1b[{style}m{text}\x1b[0m" if style and text.strip() else text
