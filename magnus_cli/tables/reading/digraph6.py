"""nauty's digraph6, with one graph to a line.

A line is `&`, the number of vertices, and the adjacency matrix row by row. Each character is 63
plus six bits. We count the vertices from 1, where nauty counts from 0.
"""

import re
from collections.abc import Iterator

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import Source, shown
from magnus_cli.tables.reading.edges import check_graph_size

HEADER = ">>digraph6<<"
OFFSET = 63
BITS = 6
_START = re.compile(rf"(\s*#.*\n)*\s*({HEADER}|&[?-~]+[ \t]*(\n\s*(&|#|{HEADER})|\s*\Z))")
_LINE = re.compile(r"&(~[?-~]{3}|[?-}])([?-~]*)")


def is_digraph6(head: str) -> bool:
    """Whether a text begins as digraph6 does."""
    return bool(_START.match(head))


def read_digraph6(source: Source) -> Iterator[Record]:
    """Yield a record for each line."""
    for number, whole_line in enumerate(source.lines(), start=1):
        line = whole_line.strip().removeprefix(HEADER)
        if line and not line.startswith("#"):
            with blamed_on(source.place(number)):
                fields = _fields(line)
            yield Record(number, fields)


def _bits(text: str) -> str:
    """Return the bits that some characters stand for."""
    return "".join(f"{ord(char) - OFFSET:06b}" for char in text)


def _fields(line: str) -> dict[str, object]:
    """Return the vertices and the arrows of one graph."""
    found = _LINE.fullmatch(line)
    if not found:
        raise InputError(f"{shown(line)} is not a graph in digraph6")
    size = int(_bits(found[1].removeprefix("~")), 2)
    check_graph_size(size, 0)
    matrix = _bits(found[2])
    if not 0 <= len(matrix) - size * size < BITS or "1" in matrix[size * size :]:
        raise InputError(f"{shown(line)} is not digraph6 for {size} vertices; is it cut off?")
    arrows = (divmod(one.start(), size) for one in re.finditer("1", matrix))
    return {"vertices": str(size), "edges": " ".join(f"{u + 1}->{v + 1}" for u, v in arrows)}
