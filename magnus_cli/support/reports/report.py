"""Results with columns of their own, in CSV, YAML, JSON and LaTeX."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple

from magnus_cli.support.reports import latex
from magnus_cli.version import FORMAT_VERSION
from magnus_cli.weights.graphs.graph import KINDS, Basis, Graph, Row, edge_texts

REPORT_FORMATS = ("csv", "yaml", "json", "latex")

# How a column is titled for people; a file has the plain name.
TITLES = {
    "vertices": "V",
    "loops": "L",
    "omega": "ω",
    "sigma": "σ",
    "weight": "ω/σ",
    "hbar": "ħ",
    "blocks": "G∖p",
    "omega_blocks": "ω(G∖p)",
    "omega_tilde": "ω̃",
    "p_red": "p red",
    "p_blue": "p blue",
    "p_retarded": "p",
    "p_prime": "p′",
    "p_double_prime": "p″",
    "l": "ℓ",
    "bernoulli": "B",
    "p_size": "|p|",
}


# Any reader of YAML takes these for text, and none for a number or a truth value.
_PLAIN_WORD = re.compile(r"(?!(y|n|yes|no|on|off|true|false|null)$)[a-z][a-z0-9+]*")
FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBER = re.compile(r"-[0-9]+([./][0-9]+)?([eE][-+]?[0-9]+)?")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class UserText(str):
    """Text from the input, such as the name of a diagram."""


Cell = int | Fraction | str | list[str] | list[int]


class Report(NamedTuple):
    """A result with columns of its own.

    `key` names the list of rows in YAML and JSON, and `heading` stands above it.

    The title, the total of the last column and the summary are for people.
    """

    key: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    heading: Mapping[str, str] = MappingProxyType({})
    title: str = ""
    total: Fraction | None = None
    summary: str = ""


def graph_columns(basis: Basis) -> list[str]:
    """Return the titles of the columns that hold a graph."""
    return ["vertices", "loops", *KINDS[basis]]


def graph_cells(graph: Graph, names: Sequence[str] | None = None) -> list[Cell]:
    """Return the cells of a graph, with these names for its vertices or else with numbers."""
    return [graph.vertices, graph.loops, *edge_texts(graph, names)]


def table_report(basis: Basis, rows: Iterable[Row], value: str = "omega") -> Report:
    """Return a table as people read it. If the `value` of its rows is ω, it has ω/σ too."""
    columns = [*graph_columns(basis), value, "sigma"]
    if value != "omega":
        return Report("graphs", columns, ([*graph_cells(row[0]), *row[1:]] for row in rows))
    cells = (
        [*graph_cells(graph), omega, sigma, omega if sigma == 1 else omega / sigma]
        for graph, omega, sigma in rows
    )
    return Report("graphs", [*columns, "weight"], cells)


def cell_text(cell: Cell) -> str:
    """Return a cell as plain text. The items of a list are separated by spaces."""
    return " ".join(map(str, cell)) if type(cell) is list else str(cell)


def printable(text: str) -> str:
    """Return a user's text without the control characters that a terminal would act on."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


class RowStyle(NamedTuple):
    """A row of CSV, YAML or JSON: each cell after its entry in `before_cells`, then `row_end`."""

    header: str
    before_cells: list[str]
    cell: Callable[[Cell], str]
    row_end: str
    separator: str = ""
    footer: str = ""
    empty_footer: str = ""
    # What opens a list, parts its items and closes it; and what stands around a text.
    list_marks: tuple[str, str, str] = ("[", ", ", "]")
    quote: str = '"'


def row_style(report: Report, format_name: str) -> RowStyle:
    """Return what stands around and between the cells of a report in a format."""
    columns = report.columns
    if format_name == "csv":
        before = ["", *"," * (len(columns) - 1)]
        header = ",".join(columns) + "\n"
        return RowStyle(header, before, csv_cell, "\n", list_marks=("", " ", ""), quote="")
    if format_name == "yaml":
        heading = "".join(
            f"{key}: {value if _PLAIN_WORD.fullmatch(value) else yaml_value(value)}\n"
            for key, value in report.heading.items()
        )
        header = f"format: {FORMAT_VERSION}\n{heading}{report.key}:"
        before = [f"\n  - {{{columns[0]}: ", *(f", {column}: " for column in columns[1:])]
        return RowStyle(header, before, yaml_value, "}", "", "\n", " []\n")
    header = json.dumps({"format": FORMAT_VERSION, **report.heading})[:-1] + f', "{report.key}": ['
    before = [f'\n  {{"{columns[0]}": ', *(f', "{column}": ' for column in columns[1:])]
    return RowStyle(header, before, json_value, "}", ",", "\n]}\n", "\n]}\n")


def report_text(report: Report, format_name: str) -> Iterator[str]:
    """Yield the text of a report in a format."""
    if format_name == "latex":
        yield from _latex(report)
        return
    style = row_style(report, format_name)
    separator = ""
    footer = None
    yield style.header
    for row in report.rows:
        cells = map(str.__add__, style.before_cells, map(style.cell, row))
        yield separator + "".join(cells) + style.row_end
        separator = style.separator
        footer = style.footer
    yield style.empty_footer if footer is None else footer


def csv_cell(cell: Cell) -> str:
    """Return a cell for CSV, in which no spreadsheet takes a user's text for a formula."""
    text = cell_text(cell)
    if type(cell) is UserText:
        # A spreadsheet would run such a name as a formula.
        is_formula = text.lstrip().startswith(FORMULA_STARTS) and not _NUMBER.fullmatch(text)
        text = ("'" if is_formula else "") + text.replace("\r", "\n")
        # A terminal would act on a control character, so it is spelt out.
        text = _CONTROL_CHARACTER.sub(lambda found: f"\\x{ord(found[0]):02x}", text)
    # It may split at semicolons and tabs as well.
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"\t\n]|^ ', text) else text


def json_value(cell: Cell) -> str:
    """Return a cell as a value of JSON. A fraction is a text, so that it stays exact."""
    if type(cell) in (int, Fraction):
        return json_integer(cell) if type(cell) is int else f'"{cell}"'
    return json.dumps(cell)


def yaml_value(cell: Cell) -> str:
    """Return a cell as a value that every reader of YAML takes in the same way."""
    if isinstance(cell, str) and not cell.isascii():
        # JSON's surrogate pairs mean nothing in YAML.
        return '"' + "".join(json_value(c)[1:-1] if c < "\U00010000" else c for c in cell) + '"'
    if type(cell) is list and cell and not cell_text(cell).isascii():
        return "[" + ", ".join(map(yaml_value, cell)) + "]"
    return str(cell) if type(cell) is int else json_value(cell)


def _latex_cell(cell: Cell) -> str:
    """Return a cell for LaTeX: a number in math mode, and anything else as text."""
    if isinstance(cell, int | Fraction):
        return f"${latex.fraction(cell.numerator, cell.denominator)}$"
    return latex.text(cell_text(cell).replace("->", "→"))


def _latex(report: Report) -> Iterator[str]:
    """Yield a report as a LaTeX document with one long table."""
    rows = list(report.rows)
    wordy = [
        any(isinstance(row[i], str | list) for row in rows) for i in range(len(report.columns))
    ]
    titles = [TITLES.get(column, column) for column in report.columns]
    # The words share the line that is left by the numbers, at about 140 letters to a line.
    letters = sum(
        max([len(titles[i]) + 1, *(len(str(row[i])) for row in rows)])
        for i, is_wordy in enumerate(wordy)
        if not is_wordy
    )
    width = max((0.98 - letters / 140 - 0.017 * len(wordy)) / max(sum(wordy), 1), 0.06)
    yield latex.PREAMBLE.replace("margin=2cm", "landscape,margin=1.5cm")
    yield latex.text(report.title) + "\n\\small\n"
    yield latex.table_start(
        [f"P{{{width:.3f}}}" if is_wordy else "r" for is_wordy in wordy],
        list(map(latex.text, titles)),
    )
    yield from (" & ".join(map(_latex_cell, row)) + " \\\\\n" for row in rows)
    if report.total is not None:
        total = f"total $\\omega$}} & {_latex_cell(report.total)}"
        yield f"\\hline\n\\multicolumn{{{len(report.columns) - 1}}}{{r}}{{{total} \\\\\n"
    yield latex.TABLE_END + latex.END


# Readers of JSON such as jq and JavaScript round a whole number above this.
LARGEST_JSON_INTEGER = 1 << 53


def json_integer(number: int) -> str:
    """Return a whole number for JSON. One that a reader might round is a string, as ω is."""
    return str(number) if abs(number) <= LARGEST_JSON_INTEGER else f'"{number}"'


def wolfram_characters(text: str) -> str:
    """Return a text as it must stand inside a string of Wolfram Language."""

    def character(char: str) -> str:
        if char.isascii() and char.isprintable():
            return "\\" + char if char in '\\"' else char
        return f"\\:{ord(char):04x}" if char < "\U00010000" else f"\\|{ord(char):06x}"

    return "".join(map(character, text))
