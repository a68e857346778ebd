"""The user's own columns and keys, which stay with a graph. None of them may hide one of ours."""

import json
import re
from collections.abc import Collection, Iterable
from typing import Any

from magnus_cli.errors import resembles
from magnus_cli.support.syntax.records import (
    AT_VERTICES,
    BESIDE_EDGE_LISTS,
    EDGE_FIELDS,
    EDGE_LISTS,
    FIELDS,
    OPTIONAL,
    REMARKS,
    FieldError,
    Kept,
    plain_key,
    unknown_key,
)
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.yaml_syntax import NULL, Pairs
from magnus_cli.tables.reading.edges import holds_edges, starts_with_edge

PARTNER = {"red": "blue", "blue": "red", "retarded": "cut", "cut": "retarded"}
KNOWN = frozenset({*FIELDS, *OPTIONAL, *AT_VERTICES})
_OF_THE_GRAPH = frozenset({*FIELDS, "isolated"} - {"name"})
_OF_EDGE_LISTS = frozenset({*EDGE_LISTS, *BESIDE_EDGE_LISTS})
# What pandas and R call the column of row numbers.
_ROW_NUMBERS = re.compile(r"|unnamed:_\d+")


def misspelt(name: str, present: Collection[str]) -> str | None:
    """Return the key of ours that is absent, and of which an unknown one may be a misspelling."""
    absent = [key for key in ("vertices", "loops", "omega", "sigma") if key not in present]
    kinds = [key for key in EDGE_FIELDS if key in present]
    if kinds:
        absent += [PARTNER[kind] for kind in kinds if PARTNER.get(kind, kind) not in present]
    else:
        absent += [key for key in (*EDGE_FIELDS, "edges", "kind", "basis") if key not in present]
    return resembles(name, absent)


def hides_edges(text: str, present: Collection[str]) -> bool:
    """Whether the text under an unknown key has edges, which would be lost.

    Where both kinds of edge have their own key, a sentence may mention an edge.
    """
    has_both = any(kind in present and PARTNER[kind] in present for kind in PARTNER)
    return starts_with_edge(text) if has_both else holds_edges(text)


def kept_titles(titles: Iterable[str]) -> dict[str, str]:
    """Return the columns or keys that are the user's, each with the title that it is written under.

    The columns of a term of `expand` are not the user's.
    """
    names = {title: plain_key(title) for title in titles}
    is_term = {"couplings", "coefficient"} <= {*names.values()}
    return {
        title: "name" if name == "name" else title.strip()
        for title, name in names.items()
        if name not in _OF_THE_GRAPH and not _ROW_NUMBERS.fullmatch(name)
        if name in ("name", *REMARKS) or not (is_term and name in KNOWN)
    }


def fields_and_kept(pairs: Iterable[tuple[str, Any]]) -> tuple[dict[str, Any], Kept]:
    """Divide the keys of a mapping that holds a graph into ours and the user's.

    An error is a `FieldError` with the key at fault.
    """
    given: dict[str, tuple[str, Any]] = {}
    for key, value in pairs:
        name = plain_key(key)
        if name in given:
            raise FieldError(key, f"the key {shown(key)} is repeated")
        given[name] = key, value
    has_kinds = not given.keys().isdisjoint(EDGE_FIELDS)
    fields = {}
    others = {}
    for name, (key, value) in given.items():
        # Beside red and blue, a word under `kind` or a number under `edges` is the user's.
        is_own_word = has_kinds and isinstance(value, str) and not holds_edges(value)
        if name in _OF_EDGE_LISTS and not (is_own_word and (name, value) != ("directed", "false")):
            fields[name] = value
            continue
        if name in KNOWN:
            fields[name] = value
        elif name not in _OF_EDGE_LISTS:
            _check_own_key(key, value, given)
        others[key] = value
    titles = kept_titles(others).items()
    return fields, tuple((title, _as_text(others[key])) for key, title in titles)


def _check_own_key(key: str, value: Any, present: Collection[str]) -> None:
    """Refuse an unknown key, unless it is plainly a label beside a graph."""
    close = misspelt(plain_key(key), present)
    has_graph = any(name in present for name in (*EDGE_FIELDS, *EDGE_LISTS))
    if close:
        raise FieldError(key, unknown_key(key, [close]))
    is_label = isinstance(value, str) and value and not hides_edges(value, present)
    if not (has_graph and is_label) or holds_edges(key):
        raise FieldError(key, unknown_key(key, ("edges", *FIELDS)))


def _as_text(value: Any) -> str:
    """Return the value of a key as one text. A list or a mapping is written as JSON."""
    if isinstance(value, str):
        return "" if value is NULL else value
    return json.dumps(_as_plain_data(value), ensure_ascii=False, default=str)


def _as_plain_data(node: Any) -> Any:
    """Return a value of YAML as lists and dicts."""
    if isinstance(node, Pairs):
        return {key: _as_plain_data(value) for key, value, _ in node}
    return list(map(_as_plain_data, node)) if isinstance(node, list) else node
