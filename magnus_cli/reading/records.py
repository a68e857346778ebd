"""What every format is parsed into: the fields of one graph or diagram, still as text."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.graphs.graph import KINDS, Basis
from magnus_cli.reading.source import shown

EDGE_FIELDS = ("red", "blue", "retarded", "cut", "propagators")
FIELDS = (*EDGE_FIELDS, "vertices", "loops", "omega", "sigma", "basis", "name")
# What other commands write beside a graph, and room for remarks.
PASSED_OVER = (
    *("coefficient", "hbar", "i", "couplings", "fields", "legs", "family", "momenta"),
    *("factor", "contribution", "terms", "comment", "note", "notes", "source"),
)
_SPELLINGS = {
    "ω": "omega",
    "σ": "sigma",
    "colour": "color",
    "max-valence": "max_valence",
}


class Record(NamedTuple):
    """A field is text or a list. `points` are the vertices, where a format lists them."""

    line: int
    fields: dict[str, Any]
    alone: bool = False
    points: tuple[str, ...] = ()
    field_lines: Mapping[str, int] = MappingProxyType({})


@lru_cache(maxsize=256)
def plain_key(key: str) -> str:
    """A key or a choice in the one spelling that the program knows."""
    key = re.sub(r"\s+", "_", key.strip().lower())
    return _SPELLINGS.get(key, key)


def read_basis(field: Any) -> Basis:
    name = plain_key(field) if isinstance(field, str) else None
    if name not in KINDS:
        raise InputError("the basis must be color or bw")
    return "bw" if name == "bw" else "color"


def resembles(key: str, known: Collection[str]) -> str | None:
    """The known key of which this may be a misspelling."""
    key = key[:50]
    close = get_close_matches(key, known, n=1, cutoff=0.65)
    return close[0] if close else next((k for k in known if sorted(k) == sorted(key)), None)


def unknown_key(key: str, known: Collection[str]) -> InputError:
    close = resembles(plain_key(key), known)
    advice = f"did you mean {close!r}?" if close else f"the keys are {', '.join(known)}"
    return InputError(f"unknown key {shown(key)}; {advice}")


def field_name(key: str, taken: Collection[str]) -> str:
    """The field of a graph that a key stands for."""
    name = plain_key(key)
    if name in taken:
        raise InputError(f"the key {shown(key)} is repeated")
    if name not in FIELDS and name not in PASSED_OVER:
        raise unknown_key(key, FIELDS)
    return name
