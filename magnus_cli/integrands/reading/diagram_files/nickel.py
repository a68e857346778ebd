"""Nickel indices, one to a line: for each vertex from 0, its neighbours of no lower number."""

import re
from collections.abc import Iterator

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import Source, plain_text, shown

# Properties may hold spaces, but only in brackets.
_LINE = re.compile(r"((?:\([^()]*\)|[^\s(])+)(?:\s+([-+]?[0-9]+(?:/[0-9]+)?))?")


def looks_like_nickel(line: str) -> bool:
    """Return whether a line has the form of a Nickel index."""
    return bool(re.fullmatch(r"[e\dA-F]\w*(\|[\w|]*|-([e\dA-F-]*-)?)([:\s].*)?", line.strip()))


def read_nickel(source: Source) -> Iterator[Record]:
    """Yield a record for each index in a file."""
    for number, line in enumerate(source.lines(), start=1):
        if text := plain_text(line).partition("#")[0].strip():
            try:
                yield _record(text, number)
            except InputError as error:
                raise source.error(number, f"Nickel index {shown(text)}: {error}") from None


def _record(text: str, line: int) -> Record:
    """Return the record of one index, with any factor after it."""
    parts = _LINE.fullmatch(text)
    if not parts:
        raise InputError("a line holds one index, and perhaps a factor such as 3/2")
    index, factor = parts.groups("")
    edges, *properties = index.split(":")
    *groups, unclosed = re.split(r"[|-]", edges)
    stray = re.search(r"[^e0-9A-F]", "".join(groups) + unclosed)
    if stray:
        raise InputError(f"{stray[0]!r} is neither a vertex (0-9, A-F) nor an external leg (e)")
    if unclosed or not groups:
        raise InputError("its last group is not closed with |")
    lines = []
    for vertex, group in enumerate(groups):
        for neighbour in (int(digit, 16) for digit in group if digit != "e"):
            if neighbour < vertex:
                raise InputError(f"vertex {vertex} lists {neighbour}, which is lower")
            lines.append((vertex, neighbour))
    # Empty groups at the end are often left out.
    vertices = set(range(len(groups))).union(*lines)
    if max(vertices) >= len(vertices):
        raise InputError(f"it names vertex {max(vertices)}, but has only {len(vertices)} vertices")
    if any(part.count("|") > len(vertices) for part in properties):
        raise InputError("its properties have more groups than it has vertices")
    fields = {"name": index, "propagators": [[str(u), str(v)] for u, v in lines], "factor": factor}
    fields["legs"] = [str(v) for v, group in enumerate(groups) for _ in range(group.count("e"))]
    return Record(line, fields, points=tuple(map(str, vertices)))
