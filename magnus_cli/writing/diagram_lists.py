"""Feynman diagrams as the YAML or JSON that `dress` reads."""

import json
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from magnus_cli.feynman_diagrams.diagram import (
    Diagram,
    Interaction,
    Monomial,
    Numbered,
    power_texts,
)
from magnus_cli.feynman_diagrams.ends import with_ends
from magnus_cli.feynman_diagrams.momenta import entering_texts, momentum_text, with_momenta
from magnus_cli.running.batches import batched
from magnus_cli.running.pool import Observer, Pool
from magnus_cli.running.program import packed
from magnus_cli.terms.tally import Tally
from magnus_cli.terms.units import DIAGRAM_COST, UNIT_TERMS
from magnus_cli.writing.report import Report, row_style, yaml_value

DIAGRAM_FORMATS = ("yaml", "json")
# Any YAML reader takes these for text, and none for a number or a truth value.
_PLAIN = re.compile(
    r"(?!(?i:y|n|yes|no|on|off|true|false|null)$)(-?[A-Za-z]|\d+(--|->))[-+>^\w ]*(?<! )", re.ASCII
)


def couplings_text(couplings: Monomial) -> str:
    return " ".join(power_texts(couplings)) or "1"


def _keys(diagram: Diagram) -> dict[str, Any]:
    """Those that apply to it, as texts, whole numbers and lists, but for its interactions."""
    keys: dict[str, Any] = {"name": diagram.name or None}
    keys["factor"] = None if diagram.factor is None else str(diagram.factor)
    keys["couplings"] = None if diagram.couplings is None else couplings_text(diagram.couplings)
    keys["legs"] = None if diagram.legs is None else entering_texts(diagram, diagram.legs)
    keys["leg_ends"] = diagram.own_leg_ends and list(diagram.own_leg_ends)
    keys["propagators"] = diagram.line_texts()
    keys["species"] = None if diagram.species is None else [f for f, _ in diagram.species]
    keys["momenta"] = None if diagram.momenta is None else list(map(momentum_text, diagram.momenta))
    keys["off_shell"] = sorted(line + 1 for line in diagram.off_shell) or None
    if diagram.interactions and diagram.legs is not None:
        keys["interactions"] = with_ends(diagram).interactions
    if diagram.worldlines is not None:
        keys["worldlines"] = list(diagram.worldlines)
        keys["worldline_lines"] = sorted(line + 1 for line in diagram.worldline_lines)
        keys["sources"] = (
            None if diagram.sources is None else entering_texts(diagram, diagram.sources)
        )
    return {key: value for key, value in keys.items() if value is not None}


def named(number: int, diagram: Diagram) -> Diagram:
    """Diagram n of a theory, as it is listed."""
    return with_momenta(diagram)._replace(name=f"d{number}")


@lru_cache(maxsize=1 << 14)
def _scalar(value: str | int) -> str:
    return value if isinstance(value, str) and _PLAIN.fullmatch(value) else yaml_value(value)


def _in_flow_style(value: Any) -> str:
    return f"[{', '.join(map(_scalar, value))}]" if type(value) is list else _scalar(value)


def _vertex_keys(vertex: Interaction) -> dict[str, Any]:
    couplings, fields, ends = vertex
    return {"couplings": couplings_text(couplings), "fields": list(fields), "ends": list(ends)}


@lru_cache(maxsize=1 << 14)
def _vertex_as_yaml(vertex: Interaction) -> str:
    pairs = (f"{key}: {_in_flow_style(value)}" for key, value in _vertex_keys(vertex).items())
    return f"\n      - {{{', '.join(pairs)}}}"


def _as_yaml(keys: dict[str, Any]) -> str:
    lines = [
        f"{key}:{''.join(map(_vertex_as_yaml, value))}"
        if key == "interactions"
        else f"{key}: {_in_flow_style(value)}"
        for key, value in keys.items()
    ]
    return "\n  - " + "\n    ".join(lines)


def _as_json(keys: dict[str, Any]) -> str:
    if "interactions" in keys:
        keys = keys | {"interactions": list(map(_vertex_keys, keys["interactions"]))}
    return "\n  " + json.dumps(keys)


def _unit_text(unit: tuple[str, bool, list[Numbered]]) -> tuple[bytes, Tally]:
    (format_name, compress, batch), tally = unit, Tally()
    every = [_keys(named(number, diagram)) for number, diagram in tally.over(batch)]
    if format_name == "yaml":
        text = "".join(map(_as_yaml, every))
    else:
        text = ",".join(map(_as_json, every))
    return packed(text.encode(errors="replace"), compress), tally


def write_diagrams(
    diagrams: Iterable[Numbered],
    format_name: str,
    compress: bool,
    pool: Pool,
    write: Callable[[bytes], object],
    observer: Observer,
) -> Tally:
    style, tally = row_style(Report("diagrams", ["name"], ()), format_name), Tally()
    write(packed(style.header.encode(), compress))
    batches = batched(((diagram, 0) for diagram in diagrams), UNIT_TERMS, DIAGRAM_COST)
    jobs = (((format_name, compress, batch), cost // 4) for batch, cost in batches)
    for data, done in pool.map(_unit_text, jobs):
        write(packed(style.separator.encode() * bool(tally.diagrams), compress) + data)
        tally.update(done)
        observer.advance(done.diagrams)
    write(packed((style.footer if tally.diagrams else style.empty_footer).encode(), compress))
    return tally
