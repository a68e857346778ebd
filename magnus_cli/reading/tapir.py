"""QGRAF output in the style of tapir and q2e, which names both vertices of each propagator."""

import re
from collections.abc import Iterator

from magnus_cli.reading.records import Record
from magnus_cli.reading.source import Source, shown


def looks_like_tapir(head: str) -> bool:
    return bool(
        re.search(
            r"^[ \t{]*diagram[ \t]+\d+\s+(pre_factor|number_|external_|momentum)",
            head,
            re.MULTILINE,
        )
    )


def read_tapir(source: Source) -> Iterator[Record]:
    block: list[tuple[int, str, str]] = []
    for number, line in enumerate(source.lines(), start=1):
        key, value = [*line.strip("{} \t\n").split(None, 1), "", ""][:2]
        if key == "diagram" and block:
            break
        if key in ("diagram", "number_propagators", "external_leg", "momentum"):
            block.append((number, key, value))
        elif "|" in value and not key.startswith(("*", "#")):
            raise source.error(number, f"unknown entry {shown(key)}; expected momentum")
        if line.rstrip().endswith("}") and block:
            yield _record(source, block)
            block = []
    if block:
        raise source.error(block[0][0], f"diagram {shown(block[0][2])} is not closed with }}")


def _record(source: Source, block: list[tuple[int, str, str]]) -> Record:
    start, first_key, name = block[0]
    if first_key != "diagram":
        raise source.error(start, "the block does not begin with `diagram`")
    lines: list[list[str]] = []
    points: list[str] = []
    for number, key, value in block:
        if key in ("momentum", "external_leg"):
            pattern = r"[^|]*\|\s*(\w+)\s*" + r",\s*(\w+)\s*" * (key == "momentum") + r"(?:\|.*)?"
            if not (ends := re.fullmatch(pattern, value)):
                raise source.error(number, f"diagram {shown(name)}: cannot read {shown(value)}")
            points += ends.groups()
            lines += [list(ends.groups())] * (key == "momentum")
    for number, key, value in block:
        if key == "number_propagators" and value != str(len(lines)):
            cause = f"diagram {shown(name)} lists {len(lines)} propagators, not {shown(value)}"
            raise source.error(number, cause)
    if not points:
        raise source.error(start, f"diagram {shown(name)} has no vertex")
    return Record(start, {"name": name, "propagators": lines}, points=tuple(points))
