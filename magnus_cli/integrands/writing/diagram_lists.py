"""Feynman diagrams as the YAML or JSON that `dress` reads."""

import json
import re
from dataclasses import replace
from functools import lru_cache
from typing import Any

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, couplings_text
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram
from magnus_cli.integrands.feynman_diagrams.momenta import routed
from magnus_cli.support.reports.report import Report, RowStyle, row_style, yaml_value

DIAGRAM_FORMATS = ("yaml", "json")
# Any YAML reader takes these for text, and none for a number or a truth value.
_PLAIN = re.compile(
    r"(?!(?i:y|n|yes|no|on|off|true|false|null)$)(-?[A-Za-z]|\d+(--|->))[-+>^\w ]*(?<! )", re.ASCII
)


# The couplings of a vertex, the fields that flow into it, and the number of each one's end.
_Interaction = tuple[Monomial, tuple[str, ...], tuple[int, ...]]


def _keys(diagram: Diagram) -> dict[str, Any]:
    """Return the keys of a theory's diagram, as texts, numbers and lists of those."""
    keys: dict[str, Any] = {
        "name": diagram.name,
        "factor": str(diagram.factor),
        "couplings": couplings_text(diagram.couplings),
        "legs": diagram.entering_texts(diagram.legs),
        "propagators": diagram.line_texts(),
        "species": [line.fields[0] for line in diagram.lines],
        "momenta": [str(line.momentum) for line in diagram.lines],
    }
    if diagram.off_shell:
        keys["off_shell"] = sorted(position + 1 for position in diagram.off_shell)
    keys["interactions"] = [
        (vertex.couplings, vertex.fields, numbers)
        for vertex, numbers in zip(diagram.vertices, diagram.end_numbers(), strict=True)
    ]
    if diagram.has("worldlines"):
        along = (n for n, line in enumerate(diagram.lines, start=1) if line.worldline != BULK)
        keys["worldlines"] = [vertex.worldline for vertex in diagram.vertices]
        keys["worldline_lines"] = list(along)
        keys["sources"] = diagram.entering_texts(diagram.sources)
    if diagram.numerator:
        keys["numerator"] = diagram.numerator
    return keys


def as_listed(number: int, diagram: Diagram) -> Diagram:
    """Return diagram n of a theory as it is listed: with its momenta, and with the name dn."""
    return replace(routed(diagram), name=f"d{number}")


@lru_cache(maxsize=1 << 14)
def _scalar(value: str | int) -> str:
    """Return a text or a number for YAML, without quotes where every reader allows that."""
    return value if isinstance(value, str) and _PLAIN.fullmatch(value) else yaml_value(value)


def _in_flow_style(value: Any) -> str:
    """Return a value, or a list of them in square brackets."""
    return f"[{', '.join(map(_scalar, value))}]" if type(value) is list else _scalar(value)


def _vertex_keys(vertex: _Interaction) -> dict[str, Any]:
    """Return the keys of one entry of `interactions`."""
    couplings, fields, ends = vertex
    return {"couplings": couplings_text(couplings), "fields": list(fields), "ends": list(ends)}


@lru_cache(maxsize=1 << 14)
def _vertex_as_yaml(vertex: _Interaction) -> str:
    """Return one entry of `interactions` as a line of YAML."""
    pairs = (f"{key}: {_in_flow_style(value)}" for key, value in _vertex_keys(vertex).items())
    return f"\n      - {{{', '.join(pairs)}}}"


def _value_as_yaml(key: str, value: Any) -> str:
    """Return what follows the colon of a key."""
    if key == "interactions":
        return "".join(map(_vertex_as_yaml, value))
    # A numerator may have megabytes, and has no character that needs an escape.
    return f' "{value}"' if key == "numerator" else f" {_in_flow_style(value)}"


def _as_yaml(keys: dict[str, Any]) -> str:
    """Return a diagram as an item of a YAML list."""
    return "\n  - " + "\n    ".join(f"{k}:{_value_as_yaml(k, value)}" for k, value in keys.items())


def _as_json(keys: dict[str, Any]) -> str:
    """Return a diagram as an item of a JSON list."""
    if "interactions" in keys:
        keys = keys | {"interactions": list(map(_vertex_keys, keys["interactions"]))}
    return "\n  " + json.dumps(keys)


def diagram_list_style(format_name: str) -> RowStyle:
    """Return what stands before, between and after the diagrams of a list."""
    return row_style(Report("diagrams", ["name"], ()), format_name)


def diagram_text(number: int, diagram: Diagram, format_name: str) -> str:
    """Return one entry of the list, as YAML or JSON."""
    keys = _keys(as_listed(number, diagram))
    return _as_yaml(keys) if format_name == "yaml" else _as_json(keys)
