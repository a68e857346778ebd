"""What every format is parsed into: the fields of one graph or diagram, still as text."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple

from magnus_cli.errors import InputError, LayoutError, resembles
from magnus_cli.support.syntax.source import UNDECODABLE, NotUnderstood, Source, plain_text, shown
from magnus_cli.weights.graphs.graph import KINDS, Basis

EDGE_FIELDS = ("red", "blue", "retarded", "cut", "propagators")
FIELDS = (*EDGE_FIELDS, "vertices", "loops", "omega", "sigma", "basis", "name")
# What a generator knows of a diagram, and what `expand` says of a term. None of it changes ω.
DETAILS = ("factor", "legs", "species", "momenta", "couplings")
AT_VERTICES = ("interactions", "leg_ends", "worldlines", "worldline_lines", "sources")
# Edges that no graph of a table has.
TERM_EDGES = ("offshell", "feynman", "wightman")
# What other commands write beside a graph, and room for remarks.
NUMBERS = ("coefficient", "hbar", "i", "contribution")
REMARKS = ("comment", "note", "notes", "source")
PASSED_OVER = (*NUMBERS, "family", "fields", "terms", "singular", *REMARKS)
OPTIONAL = (*DETAILS, *TERM_EDGES, "off_shell", "isolated", "numerator", *PASSED_OVER)
# The keys of a graph that is a list of edges, those of networkx's node-link JSON included.
EDGE_LISTS = ("edges", "links")
BESIDE_EDGE_LISTS = ("nodes", "kind", "directed", "multigraph", "graph")
# The user's own columns or keys of a graph, its name among them: each title with its text.
Kept = tuple[tuple[str, str], ...]
_MEANINGFUL = {
    *EDGE_LISTS,
    *FIELDS,
    *DETAILS,
    *AT_VERTICES,
    "off_shell",
    "isolated",
    "graphs",
    "diagrams",
} - {"name"}

_SPELLINGS = {
    "ω": "omega",
    "σ": "sigma",
    "colour": "color",
    "max-valence": "max_valence",
    "off-shell": "off_shell",
}


class FieldError(InputError):
    """A fault in one field of a record, which may stand on a line of its own."""

    def __init__(self, key: str, cause: object, line: int = 0) -> None:
        super().__init__(str(cause))
        self.key = key
        self.line = line
        self.is_of_layout = isinstance(cause, LayoutError)


class Record(NamedTuple):
    """The fields of one graph or diagram, each a text or a list.

    `points` are its vertices, where a format lists them.

    `alone` tells a graph by itself from a row of a table, and `under` is its key in OmegaData.
    """

    line: int
    fields: dict[str, Any]
    alone: bool = False
    points: tuple[str, ...] = ()
    field_lines: Mapping[str, int] = MappingProxyType({})
    under: Any = None
    kept: Kept = ()


@lru_cache(maxsize=256)
def plain_key(key: str) -> str:
    """Return a key or a choice in the one spelling that the program knows."""
    key = re.sub(r"\s+", "_", plain_text(key).strip().lower())
    return _SPELLINGS.get(key, key)


def read_basis(field: Any) -> Basis:
    """Return the basis that a field names."""
    name = plain_key(field) if isinstance(field, str) else None
    if name not in KINDS:
        raise InputError("the basis must be color or bw")
    return "bw" if name == "bw" else "color"


def unknown_key(key: str, known: Collection[str]) -> InputError:
    """Return the error for an unknown key, with the known one that it resembles."""
    close = resembles(plain_key(key), known)
    advice = f"did you mean {close!r}?" if close else f"the keys are {', '.join(known)}"
    return NotUnderstood(f"unknown key {shown(key)}; {advice}")


def field_name(key: str, taken: Collection[str]) -> str:
    """Return the field that a key stands for. An unknown or repeated key is refused."""
    name = plain_key(key)
    if name in taken:
        raise InputError(f"the key {shown(key)} is repeated")
    if name not in FIELDS and name not in OPTIONAL and name not in AT_VERTICES:
        raise unknown_key(key, (*FIELDS, *DETAILS, "off_shell", *AT_VERTICES))
    return name


def check_no_keys_within(
    outer: str, keys: Iterable[str], ours: Collection[str] = _MEANINGFUL
) -> None:
    """Refuse one of our keys that has slipped under a remark, where it would be lost."""
    for key in keys:
        if plain_key(key) in ours:
            raise InputError(
                f"the key {shown(key)} stands within `{outer}`, where it is not read; "
                f"put it beside `{outer}`, with the same indentation"
            )


def check_is_decoded(record: Record) -> None:
    """Refuse a record in which a name had bytes that are not UTF-8. In a remark they do no harm."""
    for key, value in record.fields.items():
        if key not in REMARKS and UNDECODABLE in str(value):
            raise FieldError(key, f"{key} has the character {UNDECODABLE}")


def placed(source: Source, record: Record, error: FieldError) -> InputError:
    """Return the error for a fault in a field, with the line on which that stands."""
    line = error.line or record.field_lines.get(plain_key(error.key), record.line)
    return source.error(line, LayoutError(error) if error.is_of_layout else error)


def kept_columns(rows: Sequence[Kept]) -> dict[str, list[str]]:
    """Return the user's own columns of some rows, by their titles. An absent cell is empty."""
    columns: dict[str, list[str]] = {}
    for position, kept in enumerate(rows):
        for title, text in kept:
            if title not in columns:
                columns[title] = [""] * len(rows)
            columns[title][position] = text
    return columns
