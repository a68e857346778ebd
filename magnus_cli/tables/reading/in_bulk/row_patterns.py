"""The layout of a table in CSV, YAML, JSON or Wolfram Language, learnt from its beginning.

So the columns may come in any order, and the text may be laid out by pandas, `json` or PyYAML.
A pattern is narrow: what it does not match goes to the general reader.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.records import BESIDE_EDGE_LISTS, EDGE_LISTS, REMARKS
from magnus_cli.tables.reading.csv_file import columns_of, find_header
from magnus_cli.tables.reading.edge_rows import edge_header
from magnus_cli.tables.reading.entries import OF_TABLES
from magnus_cli.tables.reading.in_bulk.layouts import VERTEX, Layout
from magnus_cli.tables.reading.in_bulk.matched_rows import MatchedRows, RowPattern
from magnus_cli.tables.reading.kept import KNOWN
from magnus_cli.tables.writing.table_formats import table_format
from magnus_cli.weights.graphs.graph import KINDS, Basis

_NUMBERS = {
    "vertices": "[0-9]{1,4}",
    "loops": "[0-9]{1,4}",
    "omega": r"-?[0-9]+(?:\\?/[0-9]+)?",
    "sigma": "[0-9]{1,99}",
}
# A label without edges in it, which the general reader would have to judge.
_PLAIN_LETTER = r"(?:(?![-<>\\\"'{0}])[ -~]|-(?!-))"
_SETTING = r'"(?:format|basis)"\s*:\s*"?\w+"?\s*,\s*'
_JSON_START = re.compile(rf'\s*(\{{\s*(?:{_SETTING})*"graphs"\s*:\s*)?\[\s*(?P<marker>\{{\s*"\w+")')
_YAML_START = re.compile(
    r"(?:(?:format|basis): \w+\n)*(?:graphs:\n)?(?P<marker>(?P<indent> *)- (?P<brace>\{?)\w+:)"
)
# After an anchor, an alias, a comment or the end of a document, rows cannot be read by themselves.
_NOT_BY_ITSELF = ("&", "*", "#", "\n---", "\n...")


def learnt_layout(head: str) -> tuple[Layout, int] | None:
    """Return the layout of a text that begins like this, and where its first row starts."""
    head = head[: 1 << 16]
    layout = _json_layout(head) or _yaml_layout(head) or _wolfram_layout(head) or _csv_layout(head)
    return (layout, len(layout.header)) if layout else None


def _edge(kind: str) -> str:
    """Return the pattern of one edge."""
    return VERTEX + ("--" if kind == "cut" else "->") + VERTEX


def _row_pattern(titles: Sequence[str], cell: Callable[[str, str], str]) -> RowPattern | None:
    """Return the basis and the user's titles, and as the pattern the cells with \\0 between them.

    `cell` makes the pattern of a cell from its title and the name of its group.
    """
    try:
        read, kept, _ = columns_of(list(titles))
    except InputError:
        return None
    bases = [basis for basis, kinds in KINDS.items() if read.keys() & kinds]
    if len(bases) != 1 or not read.keys() <= {*OF_TABLES, "name", "basis"}:
        return None
    groups = {index: name for name, index in read.items()}
    groups |= {index: f"kept{number}" for number, index in enumerate(kept.values())}
    cells = [cell(title, groups.get(index, "")) for index, title in enumerate(titles)]
    return RowPattern(bases[0], "\0".join(cells).replace("BASIS", bases[0]), tuple(kept))


def _csv_layout(head: str) -> MatchedRows | None:
    """Return the layout of a CSV file whose first line is its header."""
    header = find_header(head)
    if not header or header.line > 1 or "\n" not in head or edge_header(head):
        return None
    delimiter = re.escape(header.delimiter)

    def cell(title: str, group: str) -> str:
        if group in _NUMBERS:
            content = _NUMBERS[group].replace(r"\\?", "")
            content = f"(?:{content})?" if group in ("omega", "sigma") else content
        elif group == "basis":
            content = "BASIS"
        elif group in OF_TABLES:
            content = f"(?:{_edge(group)}(?: {_edge(group)})*)?"
        elif title == "name":
            content = f"(?![ '])[^\"\\n{delimiter}]*"
        else:
            content = f"(?! ){_PLAIN_LETTER.format(delimiter)}*"
        # A cell has a quote at both ends or at neither.
        named = f"(?P<{group}>{content})" if group else content
        return f'(?="[^"\\n]*"[{delimiter}\\n]|[^"\\n{delimiter}]*[{delimiter}\\n])"?{named}"?'

    row = _row_pattern(header.cells, cell)
    if row:
        row = row._replace(pattern='(?!"?#)' + row.pattern.replace("\0", delimiter) + "\n")
    # Only quotes can make a row span lines, so each must be closed in its line.
    quoted = rf'(?<![^{delimiter}\n])(?:"[^"\n]*")+(?!")'
    whole_rows = partial(_length_of_match, rf'[^"]*(?:{quoted}[^"]*)*\n')
    return MatchedRows(head[: head.index("\n") + 1], "", whole_rows, row)


def _length_of_match(pattern: str, text: str) -> int:
    """Return the length of the beginning of a text that a pattern matches."""
    found = re.match(pattern, text)
    return found.end() if found else 0


def _up_to_the_last_row(marker: str, before: str, text: str) -> int:
    """Return the length of all rows but the last, which the general reader needs for the end."""
    limits = [position for sign in _NOT_BY_ITSELF if (position := text.find(sign)) >= 0]
    position = text.rfind(before + marker, 0, min(limits, default=len(text)))
    return position + len(before) if position > 0 else 0


def _value(title: str, group: str, list_indent: str | None = None) -> str:
    """Return the pattern of a value in YAML or JSON, with the space before it.

    `list_indent` stands before each dash of a list that has a line for each item.
    """
    space = r"\s*" if list_indent is None else " "
    if group in _NUMBERS:
        number = _NUMBERS[group]
        # A number has the same quote at both ends, or none.
        is_whole = rf"""(?="{number}"|'{number}'|{number}[\s,}}])"""
        return rf"""{space}{is_whole}["']?(?P<{group}>{number})["']?"""
    if group not in OF_TABLES:
        letter = r'[^"\\\n]' if title == "name" else _PLAIN_LETTER.format("")
        text = rf'(?<="){letter}+(?=")|(?<!")(?!null\b)[A-Za-z0-9_]+(?!")'
        return rf'{space}"?(?P<{group}>{text})"?'
    edge = _edge(group)
    edges = f"{edge}(?: {edge})*"
    item = rf"""(?:{edge}|"{edge}"|'{edge}'|\[\s*{VERTEX},\s*{VERTEX}\s*\])"""
    forms = rf"""\[\s*(?:{item}(?:,\s*{item})*\s*)?\]|{edges}|"(?:{edges})?"|''|null"""
    in_lines = "" if list_indent is None else f"|(?:\n{list_indent}- {item})+"
    return f"(?P<{group}>{space}(?:{forms}){in_lines})"


def _keyed_layout(
    head: str,
    start: re.Match[str],
    footer: str,
    pair: Callable[[str, str], str],
    frame: tuple[str, str, str],
) -> MatchedRows | None:
    """Return the layout of rows that are mappings, each with the keys of the first.

    `pair` makes the pattern of a key with its value. `frame` has the patterns of what opens a row,
    parts its keys and closes it.
    """
    marker = start["marker"]
    header = head[: start.start("marker")]
    rows = head[len(header) :].split(marker, 2)
    keys = re.findall(r'(\w+)"?\s*:', marker + rows[1])
    # Keys that YAML reads in another way than CSV reads the columns of the same name.
    special = {*KNOWN, *EDGE_LISTS, *BESIDE_EDGE_LISTS} - {*OF_TABLES, "name", *REMARKS}
    if len(rows) < 3 or not all(re.fullmatch("[a-z_]+", key) for key in keys) or special & {*keys}:
        return None
    row = _row_pattern(keys, pair)
    if not row or len({*keys}) < len(keys):
        return None
    opening, between, closing = frame
    row = row._replace(
        pattern=opening + row.pattern.replace("\0", between) + closing, marker=marker
    )
    whole_rows = partial(_up_to_the_last_row, marker, "" if footer else "\n")
    return MatchedRows(header, footer or "\n", whole_rows, row)


def _json_layout(head: str) -> MatchedRows | None:
    """Return the layout of a list of graphs in JSON, by itself or under the key `graphs`."""
    start = _JSON_START.match(head)
    if not start:
        return None

    def pair(key: str, group: str) -> str:
        return f'"{key}":{_value(key, group)}'

    footer = "]}" if start[1] else "]"
    return _keyed_layout(head, start, footer, pair, (r"\{\s*", r",\s*", r"\s*\},\s*"))


def _yaml_layout(head: str) -> MatchedRows | None:
    """Return the layout of a list of graphs in YAML: each in braces, or with a line for a key."""
    start = _YAML_START.match(head)
    if not start:
        return None
    dash = start["indent"] + "- "
    inside = " " * len(dash)
    if start["brace"]:
        frame = (dash + r"\{", r",\s+", "\\}\n")
        return _keyed_layout(head, start, "", lambda k, group: f"{k}: {_value(k, group)}", frame)
    frame = (dash, "\n" + inside, "\n")
    return _keyed_layout(head, start, "", lambda k, group: f"{k}:{_value(k, group, inside)}", frame)


def _wolfram_layout(head: str) -> MatchedRows | None:
    """Return the layout of a table in Wolfram Language, as we write it."""
    for basis in KINDS:
        style = table_format("wolfram", basis)
        start = re.escape(style.opening).replace("%d", "[0-9]+")
        # Without comments; and never the last row, which the general reader needs.
        whole_rows = partial(_length_of_match, rf"(?:{start}[^*\n]*\|>,\n(?={start}))*")
        if head.startswith(style.header) and whole_rows(head[len(style.header) :]):
            return MatchedRows(style.header, style.footer, whole_rows, _wolfram_row(basis))
    return None


def _wolfram_row(basis: Basis) -> RowPattern:
    """Return the pattern of what the writer's own templates give."""
    style = table_format("wolfram", basis)
    lists = []
    for kind, template in zip(KINDS[basis], (style.arrow, style.blue_or_cut_edge), strict=True):
        edge = re.escape(template).replace("%d", VERTEX)
        lists.append(f"(?P<{kind}>(?:{edge}(?:{re.escape(style.comma)}{edge})*)?)")
    vertices, loops, omega, sigma = (f"(?P<{name}>{x})" for name, x in _NUMBERS.items())
    opening = re.escape(style.opening).replace("%d", "%s") % (vertices, loops)
    values = style.weight.format("%s") + style.closing.format("%s") + style.separator
    closing = re.escape(values) % (omega.replace(r"\\?", ""), sigma)
    return RowPattern(basis, opening + re.escape(style.middle).join(lists) + closing)
