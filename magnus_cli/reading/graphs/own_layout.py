"""A short cut through YAML and JSON tables that are laid out exactly as we write them.

The YAML parser makes an object for every edge, which doubles the time to read a large table. So
leading rows in our own layout are matched here, and the parser gets all the rest.
"""

import re
from collections.abc import Iterator
from itertools import chain

from magnus_cli.graphs.graph import KINDS
from magnus_cli.reading.graphs.records import Record, read_basis
from magnus_cli.reading.syntax.source import Source

_HEADER = re.compile(
    r'format: 1\nbasis: (color|bw)\ngraphs:\n|\{"format": 1, "basis": "(color|bw)", "graphs": \[\n'
)


def _row_pattern(keys: tuple[str, ...], is_json: bool) -> re.Pattern[str]:
    """A row that another one follows, so that the parser is never left an empty list."""
    quote, start, end = ('"', "  ", ",") if is_json else ("", "  - ", "")
    edge = rf"{quote}[0-9]+-[->][0-9]+{quote}"
    number, edges = "([0-9]+)", rf"\[((?:{edge}(?:, {edge}){{0,1000}})?)\]"
    values = (number, number, edges, edges, '"([-0-9/]+)"', number)
    fields = ", ".join(f"{quote}{k}{quote}: {v}" for k, v in zip(keys, values, strict=True))
    return re.compile(rf"{start}\{{{fields}\}}{end}\n(?={start}\{{)")


def leading_rows(source: Source) -> Iterator[Record]:
    if not (header := _HEADER.match(source.head)):
        return
    keys = ("vertices", "loops", *KINDS[read_basis(header[1] or header[2])], "omega", "sigma")
    pattern, header_lines = _row_pattern(keys, bool(header[2])), header[0].count("\n")
    text, rows = next(source.chunks)[header.end() :], 0
    while True:
        position = 0
        while row := pattern.match(text, position):
            position, rows = row.end(), rows + 1
            values = (value.replace('"', "").replace(",", "") for value in row.groups())
            yield Record(header_lines + rows, dict(zip(keys, values, strict=True)))
        text = text[position:]
        if not position or not (more := next(source.chunks, "")):
            break
        text += more
    source.chunks = chain([header[0] + text], source.chunks)
    source.taken_out = (header_lines, rows)
