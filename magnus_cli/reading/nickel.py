"""Nickel indices, one to a line: for each vertex from 0, its neighbours of no lower number."""

import re
from collections.abc import Iterator

from magnus_cli.errors import InputError
from magnus_cli.reading.records import Record
from magnus_cli.reading.source import Source, shown


def looks_like_nickel(line: str) -> bool:
    return bool(re.fullmatch(r"[e\dA-F]\w*(\|[\w|]*|-([e\dA-F-]*-)?)(:.*)?", line.strip()))


def read_nickel(source: Source) -> Iterator[Record]:
    for number, line in enumerate(source.lines(), start=1):
        if index := line.partition("#")[0].strip():
            try:
                yield _record(index, number)
            except InputError as error:
                raise source.error(number, f"Nickel index {shown(index)}: {error}") from None


def _record(index: str, line: int) -> Record:
    *groups, unclosed = re.split(r"[|-]", index.partition(":")[0].rstrip())
    if stray := re.search(r"[^e0-9A-F]", "".join(groups) + unclosed):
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
    fields = {"name": index, "propagators": [[str(u), str(v)] for u, v in lines]}
    return Record(line, fields, points=tuple(map(str, vertices)))
