"""QGRAF output in the style of tapir and q2e, which names both vertices of each propagator."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

from magnus_cli.integrands.feynman_diagrams.given import ListedEnd
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import CutOff, NotUnderstood, Source, plain_text, shown

_COUNTS = ("number_propagators", "number_loops", "number_legs_in", "number_legs_out")
_ENTRIES = {
    "diagram": re.compile(r"(\w+)"),
    "pre_factor": re.compile(r"([^|]+)"),
    "external_leg": re.compile(r"([^|]*)\|\s*(\w+)\s*(?:\|\s*([^\s|]*))?"),
    "momentum": re.compile(
        r"([^|]*)\|\s*(\w+)\s*,\s*(\w+)\s*(?:\|\s*([^\s|,]*)(?:,\s*([^\s|]*))?)?"
    ),
} | dict.fromkeys(_COUNTS, re.compile(r"([0-9]{1,9})"))

# For each key, the line and the parts of each of its entries.
Block = dict[str, list[tuple[Any, ...]]]


def looks_like_tapir(head: str) -> bool:
    """Return whether a text has the first lines of a block in tapir's style."""
    pattern = r"^[ \t{]*diagram[ \t]+\d+\s+(?:[*#%].*\s+)*(pre_factor|number_|external_|momentum)"
    return bool(re.search(pattern, head, re.MULTILINE))


def read_tapir(source: Source) -> Iterator[Record]:
    """Yield a record for each block of a file."""
    block: Block = {}
    opened_in = 0
    for number, line in enumerate(source.lines(), start=1):
        line = plain_text(line).strip()
        if line.startswith(("*", "#", "%", "//")) and not line.startswith("*--#"):
            continue
        key, value = [*line.strip("{} \t").split(None, 1), "", ""][:2]
        if (line.startswith("{") and opened_in) or (key == "diagram" and block):
            break
        opened_in = opened_in or (number if line else 0)
        if key:
            _add(source, block, number, key, value)
        if line.endswith("}"):
            if not block:
                raise source.error(number, "the block holds no diagram")
            yield _record(source, block)
            block = {}
            opened_in = 0
    if opened_in:
        what = f"diagram {_name(block)}" if block else "the block"
        raise source.error(opened_in, CutOff(f"{what} is not closed with }}"))


def _name(block: Block) -> str:
    """Return the name of a block's diagram, for a message."""
    return shown(block["diagram"][0][1])


def _add(source: Source, block: Block, number: int, key: str, value: str) -> None:
    """Add one line to its block. An unknown, unreadable or repeated entry is refused."""
    if key not in _ENTRIES:
        known = ", ".join(_ENTRIES)
        cause = f"unknown entry {shown(key)}; the tapir style has {known}"
        raise source.error(number, NotUnderstood(cause))
    if not block and key != "diagram":
        raise source.error(number, "the block does not begin with `diagram`")
    where = f"diagram {_name(block)}: " if block else ""
    parts = _ENTRIES[key].fullmatch(value)
    if not parts:
        raise source.error(number, f"{where}cannot read {shown(value)}")
    if key in block and key not in ("external_leg", "momentum"):
        raise source.error(number, f"{where}{key} is repeated")
    block.setdefault(key, []).append((number, *parts.groups()))


def _record(source: Source, block: Block) -> Record:
    """Return the record of a whole block."""
    ((start, name),) = block["diagram"]
    lines = block.get("momentum", [])
    legs = block.get("external_leg", [])
    points = {*(leg[2] for leg in legs), *(vertex for line in lines for vertex in line[2:4])}
    stated = {key: int(block[key][0][1]) for key in _COUNTS if key in block}
    if stated.get("number_propagators", len(lines)) != len(lines):
        number, value = block["number_propagators"][0]
        cause = f"diagram {shown(name)} lists {len(lines)} propagators, not {shown(value)}"
        raise source.error(number, cause)
    if not points:
        raise source.error(start, f"diagram {shown(name)} has no vertex")

    fields: dict[str, Any] = {"name": name, "propagators": [[u, v] for _, _, u, v, _, _ in lines]}
    fields["momenta"] = [momentum.strip() for _, momentum, *_ in lines]
    if all(field for *_, field, _ in lines):
        fields["species"] = [
            (ListedEnd(u, a, None), ListedEnd(v, b or "", None)) for *_, u, v, a, b in lines
        ]
    incoming = stated.get("number_legs_in", len(legs))
    if len(legs) == incoming + stated.get("number_legs_out", 0) and (legs or len(stated) > 2):
        fields["legs"] = [
            ListedEnd(vertex, field or "", p if n < incoming else f"-({p})", outgoing=n >= incoming)
            for n, (_, p, vertex, field) in enumerate(legs)
        ]
        fields["ends"] = [*chain(*fields.get("species", ())), *fields["legs"]]
        for leg, count in Counter(momentum.strip() for _, momentum, *_ in legs).items():
            if leg and count > 1:
                cause = "the style may write the incoming legs again in place of the outgoing ones"
                fields["no_integrand"] = f"two legs have the name {leg}; {cause}"
    if "pre_factor" in block:
        fields["factor"] = block["pre_factor"][0][1]
    if "number_loops" in stated:
        fields["loops"] = str(stated["number_loops"])
    return Record(start, fields, points=tuple(points))
