"""Edges as people write them, and the numbering of named vertices."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from operator import eq
from typing import Any, NamedTuple

from magnus_cli.errors import InputError, LayoutError, blamed_on
from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.source import plain_text, shown
from magnus_cli.weights.graphs.graph import (
    Edge,
    Edges,
    Graph,
    edge_texts,
    find_cycle,
    shared_edge,
    undirected,
)

_NAME = rf"\w{{1,{limits.MAX_NAME}}}"
_GAP = r"""[\s,;{}\[\]'"]*"""
_EDGE = re.compile(rf"({_NAME})\s*(<-{{1,2}}>|-{{1,2}}>|<-{{1,2}}|-{{1,2}})\s*({_NAME})\b{_GAP}")
_REMEMBERED_LENGTH = 200
_NOTHING = ("", "null", "Null", "NULL", "~", "NA", "NaN", ".nan")


class Link(NamedTuple):
    """An edge between named vertices. `directed` is None for a pair, which serves any kind."""

    tail: str
    head: str
    directed: bool | None

    def __str__(self) -> str:
        return f"{self.tail}{'->' if self.directed else '--'}{self.head}"


def links(field: Any) -> tuple[Link, ...]:
    """Return the edges in a field: one text, or a list of texts, pairs and links."""
    if isinstance(field, str):
        return () if field in _NOTHING else _links_in_text(field)
    if type(field) in (tuple, list) and {Link}.issuperset(map(type, field)):
        return tuple(field)
    found: list[Link] = []
    for item in field:
        if isinstance(item, Link):
            found.append(item)
        elif isinstance(item, str):
            found += _links_in_text(item)
        elif isinstance(item, list) and len(item) == 2 and all(isinstance(v, str) for v in item):
            found.append(pair_link(*item))
        else:
            raise LayoutError("an edge is written 1->2, 1--2, or as a pair such as [1, 2]")
        if len(found) > limits.MAX_EDGES:
            check_graph_size(0, len(found))
    return tuple(found)


@lru_cache(maxsize=1 << 12, typed=True)
def pair_link(tail: Hashable, head: Hashable) -> Link:
    """Return the edge that a pair of vertices stands for."""
    return Link(vertex_name(str(tail)), vertex_name(str(head)), None)


def _links_in_text(text: str) -> tuple[Link, ...]:
    """Return the edges in a text such as `1->2 2--3`."""
    quick = tuple(map(_plain_link, text.split()))
    if all(quick):
        return quick  # type: ignore[return-value]
    text = plain_text(text).lstrip(" \t\n{['\"")
    found: list[Link] = []
    position = 0
    while position < len(text) and text[position:] not in ("]", "}"):
        match = _EDGE.match(text, position)
        if not match:
            raise LayoutError(
                f"{shown(text[position:])} is not an edge; write 1->2 or 1--2, "
                "with vertex names of letters, digits and _"
            )
        found.append(_link(*match.groups()))
        position = match.end()
        if len(found) > limits.MAX_EDGES:
            check_graph_size(0, len(found))
    return tuple(found)


@lru_cache(maxsize=1 << 12)
def _plain_link(word: str) -> Link | None:
    """Return the edge that a word is, or None."""
    match = _EDGE.fullmatch(word)
    return match and _link(*match.groups())


def _link(left: str, arrow: str, right: str) -> Link:
    """Return the edge with this arrow between two names.

    One that points to the left is turned round.
    """
    forward = arrow.endswith(">")
    backward = arrow.startswith("<")
    if backward and not forward:
        return Link(right, left, True)
    return Link(left, right, forward != backward)


@lru_cache(maxsize=1 << 12)
def holds_edges(text: str) -> bool:
    """Return whether an edge stands anywhere in a text."""
    return bool(re.search(r"\w\s*(->|<-|--)\s*\w", text))


def starts_with_edge(text: str) -> bool:
    """Whether a text is a list of edges, and not a sentence that may mention one."""
    return bool(re.match(r"""[\s{\[('"]*\w+\s*(-+>|<-+>?|--)\s*\w""", text))


def check_no_legs(found: Sequence[Link], cuts: Iterable[Link]) -> None:
    """Refuse the vertices e1, e2, … where they hang by one cut, as the legs of the φ³ tables do."""
    legs = leg_points(found, cuts)
    if legs:
        raise InputError(
            f"{legs[0]} hangs by one undirected edge, and so looks like a leg. If it is one, "
            "delete it with its edge, or write {Graph[...], coefficient}; if it is a vertex, "
            "rename it"
        )


def leg_points(found: Sequence[Link], cuts: Iterable[Link]) -> list[str]:
    """Return the vertices e1, e2, … whose only edge is one of the cuts."""
    ends = [end for link in cuts for end in link[:2] if end[0] == "e"]
    valence = Counter(end for link in found for end in link[:2]) if ends else {}
    return [end for end in ends if re.fullmatch(r"e\d+", end) and valence[end] == 1]


@lru_cache(maxsize=1 << 12)
def vertex_name(text: str) -> str:
    """Return a text as the name of a vertex, or refuse it."""
    if not re.fullmatch(_NAME, name := plain_text(text).strip()):
        raise LayoutError(f"{shown(text)} is not a vertex: a name has letters, digits and _")
    return name


def check_graph_size(vertices: int, edges: int) -> None:
    """Refuse a graph that is past the limits on input."""
    if vertices > limits.MAX_VERTICES or edges > limits.MAX_EDGES:
        raise InputError(
            f"the graph is past the limit of {limits.MAX_VERTICES} vertices "
            f"and {limits.MAX_EDGES:,} edges"
        )


@lru_cache(maxsize=64)
def numbering(names: frozenset[str]) -> dict[str, int]:
    """Each vertex's number from 0, in the natural order of the names: x2 before x10."""

    def natural(name: str) -> tuple[str, str]:
        return re.sub("[0-9]+", lambda digits: digits[0].zfill(limits.MAX_NAME), name), name

    check_graph_size(len(names), 0)
    return {name: number for number, name in enumerate(sorted(names, key=natural) or ["1"])}


class EdgeField:
    """The checked edges of one kind."""

    _tails: tuple[str, ...]
    _heads: tuple[str, ...]
    __slots__ = ("_heads", "_is_cut", "_last", "_tails", "links", "names")

    def __init__(self, field: Any, kind: str) -> None:
        self.links = links(field)
        self._is_cut = kind == "cut"
        check_graph_size(0, len(self.links))
        self._tails, self._heads, directions = (
            zip(*self.links, strict=True) if self.links else ((), (), ())
        )
        unwanted = kind in ("cut", "propagators")
        if unwanted in directions:
            link = self.links[directions.index(unwanted)]
            need = "have no direction" if unwanted else "need a direction"
            example = link._replace(directed=not unwanted)
            raise LayoutError(f"these edges {need}; write {example}, not {link}")
        if kind != "propagators" and any(map(eq, self._tails, self._heads)):
            link = next(link for link in self.links if link.tail == link.head)
            raise InputError(f"{link} is a self-loop, which normal ordering excludes")
        self.names = _shared_names(frozenset(self._tails + self._heads))
        self._last: tuple[frozenset[str] | None, Edges] = (None, ())

    def numbered(self, everyone: frozenset[str]) -> Edges:
        """Return the edges as a graph on these vertices holds them."""
        vertices, edges = self._last
        if vertices != everyone:
            number = numbering(everyone).__getitem__
            pairs = zip(map(number, self._tails), map(number, self._heads), strict=True)
            edges = tuple(map(shared_edge, undirected(pairs) if self._is_cut else sorted(pairs)))
            self._last = (_shared_names(everyone), edges)
        return edges


# The rows of a table repeat their fields, so each is parsed and checked only once.
_remembered = lru_cache(maxsize=1 << 17)(EdgeField)
_shared_names = lru_cache(maxsize=1 << 12)(frozenset[str])


def edge_field(field: Any, kind: str) -> EdgeField:
    """Return the checked edges of one kind.

    Short fields are remembered, since tables repeat them.
    """
    if type(field) is str and len(field) < _REMEMBERED_LENGTH:
        return _remembered(field, kind)
    try:
        is_short = type(field) is list and len("".join(field)) < _REMEMBERED_LENGTH
    except TypeError:  # Not all are texts.
        is_short = False
    if is_short:
        return _remembered(tuple(field), kind)
    return EdgeField(field, kind)


def chosen_edge(graph: Graph, names: Sequence[str], given: Any) -> tuple[Edge, bool]:
    """Return the edge of a graph that `--edge` names, and whether it is a cut."""
    with blamed_on("--edge"):
        found = links([given])
        if len(found) != 1:
            raise InputError("give one edge, such as 1->2")
        (link,) = found
        first, second = edge_texts(graph, names)
        if link.tail in names and link.head in names:
            u = names.index(link.tail)
            v = names.index(link.head)
            if link.directed is not False and (u, v) in graph.directed_edges:
                return (u, v), False
            if not link.directed and graph.basis == "bw" and (min(u, v), max(u, v)) in graph.cut:
                return (min(u, v), max(u, v)), True
        edges = ", ".join(dict.fromkeys(first + second)) or "none"
        raise InputError(f"the graph has no edge {link}; it has {edges}")


def chosen_completion(graph: Graph, names: Sequence[str], given: Sequence[str]) -> Edges:
    """Return the directions that `--completion` gives to some cuts of a graph."""
    with blamed_on("--completion"):
        cuts = edge_texts(graph, names)[1] if graph.basis == "bw" else []
        chosen = []
        for link in links(list(given)):
            if not link.directed:
                raise InputError(f"{link} has no direction; write {link._replace(directed=True)}")
            if not {f"{link.tail}--{link.head}", f"{link.head}--{link.tail}"} & {*cuts}:
                those = f"its cuts are {', '.join(dict.fromkeys(cuts))}" if cuts else "it has none"
                raise InputError(f"{link} is no cut of the graph; {those}")
            chosen.append((names.index(link.tail), names.index(link.head)))
        cycle = find_cycle(graph.vertices, [*graph.retarded, *chosen])
        if cycle:
            raise InputError(f"that closes the cycle {'->'.join(names[v] for v in cycle)} in time")
        return tuple(chosen)
