"""A graph as one list of edges, each with its kind: in YAML, JSON or CSV, or from networkx.

Every such form comes here as plain values of YAML, and leaves with a key for each kind of edge.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from magnus_cli.errors import InputError, LayoutError, did_you_mean, resembles
from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.numbers import read_integer
from magnus_cli.support.syntax.records import (
    BESIDE_EDGE_LISTS,
    EDGE_FIELDS,
    EDGE_LISTS,
    FieldError,
    Record,
    plain_key,
    read_basis,
)
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.yaml_syntax import NULL, Pairs
from magnus_cli.tables.reading.edges import Link, check_graph_size, holds_edges, links, vertex_name
from magnus_cli.tables.reading.kept import PARTNER
from magnus_cli.weights.graphs.graph import KINDS, is_connected

KIND_WORDS = {"red": "red", "blue": "blue", "retarded": "retarded", "ret": "retarded", "cut": "cut"}
END_KEYS = (("from", "to"), ("source", "target"))
_KIND_KEYS = ("kind", "type", "color")
_COUNT_KEYS = ("weight", "multiplicity", "count")
# How matplotlib abbreviates a colour.
_COLOR_WORDS = KIND_WORDS | {"r": "red", "b": "blue"}
_NEEDS_A_KIND = (
    "has no kind, and red and retarded differ here. Give it one, or give all such arrows one "
    "by the key `kind` or by --kind red, blue or retarded"
)


class _Edge(NamedTuple):
    """An edge as it was written. Its kind is None if it has none of its own."""

    tail: str
    head: str
    kind: str | None
    line: int = 0


def read_kind(word: Any) -> str:
    """Return the kind of edge that a word names."""
    name = plain_key(word) if isinstance(word, str) else "a list"
    if name not in KIND_WORDS:
        raise LayoutError(f"{shown(name)} is not a kind of edge{did_you_mean(name, KIND_WORDS)}")
    return KIND_WORDS[name]


def is_edge(node: Any) -> bool:
    """Whether an item of a list is an edge, and not a whole graph."""
    if not isinstance(node, Pairs):
        return not isinstance(node, str) or holds_edges(node)
    keys = {plain_key(key) for key, _, _ in node}
    return keys.isdisjoint((*EDGE_FIELDS, *EDGE_LISTS)) and any(keys >= {*e} for e in END_KEYS)


def has_edge_list(fields: dict[str, Any]) -> bool:
    """Whether a record lists its edges or its vertices, so that `by_kinds` must go over it."""
    return isinstance(fields.get("vertices"), list) or not fields.keys().isdisjoint(
        (*EDGE_LISTS, *BESIDE_EDGE_LISTS)
    )


def by_kinds(record: Record, default_kind: str | None) -> Record:
    """Return a record with its edges under their kinds, and its listed vertices as `points`.

    `default_kind` is that of an arrow without one, unless the record has the key `kind`.
    """
    fields = dict(record.fields)
    kept = record.kept
    key = "directed"
    try:
        is_node_link = _take_node_link_keys(fields)
        if is_node_link and "name" in fields and "name" not in dict(kept):
            kept = (("name", str(fields["name"])), *kept)
        key = "nodes" if "nodes" in fields else "vertices"
        listed = _take_vertices(fields)
        key = "kind"
        kind = fields.pop("kind", None) or default_kind
        kind = read_kind(kind) if kind else None
        key = "links" if "links" in fields else "edges"
        edges = _take_edges(fields, kind)
        names = _vertex_names(listed, edges, may_rename=is_node_link)
        edges = [edge._replace(tail=names[edge.tail], head=names[edge.head]) for edge in edges]
        points = _all_vertices(listed, names, fields)
        if not fields.keys() & EDGE_FIELDS:
            fields |= _under_kinds(edges, points, kind, fields)
    except FieldError:
        raise
    except InputError as error:
        raise FieldError(key, error) from None
    return record._replace(fields=fields, points=(*record.points, *points), kept=kept)


def _take_node_link_keys(fields: dict[str, Any]) -> bool:
    """Take out what networkx writes beside the nodes and edges. Return whether there was any."""
    directed = fields.pop("directed", None)
    if directed is not None and str(directed).lower() != "true":
        raise LayoutError(
            "this graph is undirected, but an arrow says which end of an edge is earlier; "
            "make it a DiGraph, or give its lines to `magnus enumerate --topology`"
        )
    fields.pop("multigraph", None)
    attributes = fields.pop("graph", ())
    if attributes and not isinstance(attributes, Pairs):
        raise LayoutError("`graph` holds the attributes of a graph, such as its name")
    for key, value, _ in attributes:
        if key in ("name", "basis", "kind") and value is not NULL:
            fields.setdefault(key, value)
        elif key in (*EDGE_FIELDS, *EDGE_LISTS, "nodes", "vertices"):
            raise LayoutError(f"the key {shown(key)} stands within `graph`; leave `graph:` out")
    return directed is not None


def _take_vertices(fields: dict[str, Any]) -> list[str] | int | None:
    """Take out the vertices that a record lists, or their number."""
    if "nodes" in fields and "vertices" in fields:
        raise LayoutError("give `vertices` or `nodes`, but not both")
    given = fields.pop("nodes", None) if "nodes" in fields else fields.pop("vertices", None)
    if given is None or isinstance(given, str):
        return None if given is None else read_integer(given, "vertices")
    if isinstance(given, Pairs):
        raise LayoutError("the vertices are a list such as [a, b, c], or a number")
    check_graph_size(len(given), 0)
    listed = list(map(_node_text, given))
    for text, count in Counter(listed).items():
        if count > 1:
            raise InputError(f"the vertex {shown(text)} is listed twice")
    return listed


def _node_text(node: Any) -> str:
    """Return a vertex as one text. networkx writes it as the `id` of a mapping, or as a list."""
    if isinstance(node, Pairs):
        attributes = {plain_key(key): value for key, value, _ in node}
        if not attributes.keys() & {"id", "name"}:
            raise LayoutError("a vertex is a name, or a mapping with an `id`")
        node = attributes.get("id", attributes.get("name"))
    return node.strip() if isinstance(node, str) else f"({', '.join(map(_node_text, node))})"


def _take_edges(fields: dict[str, Any], kind: str | None) -> list[_Edge]:
    """Take out the edges of a record. Where they stand under their kinds, those stay there."""
    lists = [fields.pop(key) for key in EDGE_LISTS if key in fields]
    kinds = [key for key in PARTNER if key in fields]
    if len(lists) + bool(kinds) > 1:
        raise LayoutError("the edges stand in two places: give one list, or a key for each kind")
    if kinds:
        return [_Edge(tail, head, key) for key in kinds for tail, head, _ in links(fields[key])]
    if not lists:
        return []
    (given,) = lists
    if isinstance(given, str):
        return _edges_in_text(given, None)
    check_graph_size(0, len(given))
    items = [given] if isinstance(given, Pairs) else given
    return [edge for item in items for edge in _edges_of_item(item, kind)]


def _edges_in_text(given: Any, kind: str | None) -> list[_Edge]:
    """Return edges such as `a->b` and `a--b`, which are all of one kind or have none."""
    edges = []
    for link in links(given):
        if kind and link.directed is (kind == "cut"):
            raise LayoutError(f"{link} cannot be {kind}: a cut is written a--b, and any other a->b")
        edges.append(_Edge(link.tail, link.head, "cut" if link.directed is False else kind))
    return edges


def _edges_of_item(item: Any, default_kind: str | None) -> Iterator[_Edge]:
    """Yield the edge that an item of the list is, or all those of `red: [...]`."""
    if isinstance(item, str):
        yield from _edges_in_text([item], None)
    elif isinstance(item, Pairs) and is_edge(item):
        try:
            yield _edge_of_mapping(item, default_kind)
        except InputError as error:
            raise FieldError("edges", error, line=item[0][2]) from None
    elif isinstance(item, Pairs):
        for key, value, _ in item:
            if plain_key(key) in KIND_WORDS:
                yield from _edges_in_text(value, read_kind(key))
            elif holds_edges(key):
                yield from _edges_in_text(key, read_kind(value) if value else None)
            else:
                raise LayoutError("an edge has the keys `from` and `to`, or `source` and `target`")
    elif len(item) == 2 and isinstance(item[0], str) and holds_edges(item[0]):
        yield from _edges_in_text(item[0], read_kind(item[1]))
    elif len(item) in (2, 3) and all(isinstance(part, str) for part in item):
        tail, head, *kind = item
        yield _Edge(tail.strip(), head.strip(), read_kind(kind[0]) if kind else None)
    else:
        raise LayoutError("an edge is written [a, b, red], [a, b], a->b or a--b")


def _edge_of_mapping(item: Pairs, default_kind: str | None) -> _Edge:
    """Return an edge such as `{from: a, to: b, color: red}`. Other attributes are passed over."""
    attributes: dict[str, Any] = {}
    for key, value, _ in item:
        if plain_key(key) in attributes:
            raise InputError(f"the key {shown(key)} is repeated")
        attributes[plain_key(key)] = value
    start, end = next(ends for ends in END_KEYS if attributes.keys() >= {*ends})
    tail = _node_text(attributes.pop(start))
    head = _node_text(attributes.pop(end))
    words = {key: plain_key(v) for key, v in attributes.items() if isinstance(v, str) and v}
    words = {key: word for key, word in words.items() if word not in ("null", "na", "nan")}
    for key in _COUNT_KEYS:
        if words.get(key, "1") not in ("1", "1.0"):
            raise InputError(f"the edge {tail}->{head} has a {key}; repeat it for a parallel edge")
    if words.get("directed", "true") != "true" and "cut" not in words.values():
        raise InputError(f"the edge {tail}->{head} is undirected; give it the kind cut")
    return _Edge(tail, head, _kind_among(words, default_kind, f"{tail}->{head}"), item[0][2])


def _kind_among(words: dict[str, str], default_kind: str | None, edge: str) -> str | None:
    """Return the kind that the attributes of an edge give it, if they give any."""
    kinds = {key: _COLOR_WORDS[words[key]] for key in _KIND_KEYS if words.get(key) in _COLOR_WORDS}
    if len({*kinds.values()}) > 1:
        found = " and ".join(f"the {key} {kind}" for key, kind in kinds.items())
        raise InputError(f"the edge {edge} has {found}")
    if "kind" in words:
        return kinds.get("kind") or read_kind(words["kind"])
    if kinds:
        (kind,) = {*kinds.values()}
        if default_kind and _basis_of(kind) != _basis_of(default_kind):
            raise InputError(f"the edge {edge} is {kind}, but the kind of arrows is {default_kind}")
        return kind
    for key, word in words.items():
        # Beside a kind for all arrows, a colour such as black only says how an edge is drawn.
        if key in _KIND_KEYS and (not default_kind or resembles(word, KIND_WORDS)):
            read_kind(word)
        if key not in _KIND_KEYS and (word in KIND_WORDS or resembles(key, _KIND_KEYS)):
            raise LayoutError(f"the edge {edge} has the key {shown(key)}; call it `kind`")
    return None


def _basis_of(kind: str) -> str:
    """Return the basis that has edges of this kind."""
    return "color" if kind in KINDS["color"] else "bw"


def _vertex_names(
    listed: list[str] | int | None, edges: Sequence[_Edge], may_rename: bool
) -> dict[str, str]:
    """Return the name of each vertex, given its text. One that is not listed is refused."""
    texts = list(dict.fromkeys(end for edge in edges for end in edge[:2]))
    if isinstance(listed, list):
        for text in [text for text in texts if text not in listed][:1]:
            raise InputError(f"an edge has the vertex {shown(text)}, which is not listed")
        texts = listed
    check_graph_size(len(texts), 0)
    names = as_vertex_names(texts) if may_rename else map(vertex_name, texts)
    return dict(zip(texts, names, strict=True))


def as_vertex_names(nodes: Sequence[str]) -> list[str]:
    """Return names for the nodes of networkx, which may be anything.

    Each keeps its letters and digits. If that makes two alike, all are numbered.
    """
    names = ["_".join(re.findall(r"\w+", node))[: limits.MAX_NAME] for node in nodes]
    if all(names) and len({*names}) == len(names):
        return names
    return [str(number) for number in range(1, len(nodes) + 1)]


def _all_vertices(
    listed: list[str] | int | None, names: dict[str, str], fields: dict[str, Any]
) -> list[str]:
    """Return all vertices. Where only their number is given, the lone ones get free numbers."""
    points = list(names.values())
    if not isinstance(listed, int):
        return points
    check_graph_size(listed, 0)
    first = 0 if "0" in points else 1
    numbers = [str(number) for number in range(first, first + listed)]
    are_beyond = all(map(str.isdecimal, points)) and not {*points} <= {*numbers}
    if listed < max(len(points), 1) or (listed > len(points) and are_beyond):
        raise FieldError(
            "vertices", f"vertices is {listed}, but the edges have {', '.join(points)}"
        )
    return points + [number for number in numbers if number not in points][: listed - len(points)]


def _under_kinds(
    edges: Sequence[_Edge], points: Sequence[str], kind: str | None, fields: dict[str, Any]
) -> dict[str, list[Link]]:
    """Return the edges of each kind. `kind` is that of an arrow without one, if any was given."""
    basis = read_basis(fields["basis"]) if "basis" in fields else None
    has_colors = basis == "color" or any(edge.kind in KINDS["color"] for edge in edges)
    if not kind and (basis == "bw" or (edges and not has_colors and _is_tree(edges, points))):
        kind = "retarded"
    if not edges:
        if not points:
            raise LayoutError("the graph has no edge and no vertex")
        return {kind or "red": []}
    by_kind: dict[str, list[Link]] = {}
    for tail, head, own_kind, line in edges:
        edge_kind = own_kind or kind
        if not edge_kind:
            raise FieldError("edges", LayoutError(f"{tail}->{head} {_NEEDS_A_KIND}"), line)
        by_kind.setdefault(edge_kind, []).append(Link(tail, head, edge_kind != "cut"))
    return by_kind


def _is_tree(edges: Sequence[_Edge], points: Sequence[str]) -> bool:
    """Whether the edges connect all vertices, without a loop."""
    number = {point: n for n, point in enumerate(points)}
    pairs = tuple((number[edge.tail], number[edge.head]) for edge in edges)
    return len(edges) == len(points) - 1 and is_connected(len(points), pairs)
