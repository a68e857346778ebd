"""Graphs in Wolfram Language: the notebook's lists, `Graph`, OmegaData, and our own tables."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.graphs.graph import undirected
from magnus_cli.reading.graphs.edges import Link, check_graph_size, vertex_name
from magnus_cli.reading.graphs.records import EDGE_FIELDS, Record, field_name
from magnus_cli.reading.syntax.expressions import Parser
from magnus_cli.reading.syntax.source import shown
from magnus_cli.reading.syntax.tree import (
    STRING,
    Call,
    Expression,
    has_head,
    is_integer,
    rational,
    written,
)

_DIRECTED = ("Rule", "DirectedEdge", "LeftArrow")
EDGE_HEADS = (*_DIRECTED, "TwoWayRule", "UndirectedEdge")
_NO_VERTEX = ("List", "Association", "Plus", "Times", "Power", *EDGE_HEADS)
OMEGADATA_SIZE = re.compile(r'"V(\d+)_L(\d+)')


def omegadata(parser: Parser) -> Iterator[Record]:
    """{"V2_L0", <|topology -> <|graph -> ω|>|>}; in colour, "R1_B0" stands between the two."""
    parser.expect("{")
    size = OMEGADATA_SIZE.fullmatch(parser.take())
    assert size
    parser.expect(",")
    yield from _under_keys(parser, {"vertices": size[1], "loops": size[2]}, None, None)
    parser.expect("}")


def _under_keys(parser: Parser, size: dict[str, str], topology: Any, counts: Any) -> Iterator[Any]:
    for _ in parser.items("<|"):
        line, key = parser.line, parser.operand(1)
        parser.expect("->")
        try:
            if parser.token != "<|" or counts is not None:
                fields = graph_record(key, line).fields
                if counts is not None:
                    _check_counts(fields, counts)
            elif topology is None:
                links = undirected([link[:2] for link in _Vertices().links(key)])  # type: ignore[misc]
                fields = None
            else:
                links, fields = topology, None
        except InputError as error:
            raise parser.error(line, str(error)) from None
        if fields is None:
            yield from _under_keys(parser, size, links, None if topology is None else key)
        else:
            yield Record(line, fields | size | {"omega": _text(parser.whole(1))}, under=topology)


def _check_counts(fields: dict[str, Any], key: Expression) -> None:
    counts = "R{}_B{}".format(*(len(fields.get(kind, "")) for kind in ("red", "blue")))
    if _text(key) != counts:
        raise InputError(f"a graph of {counts} stands under {shown(written(key))}")


def _text(expression: Expression) -> Any:
    """A string, a name or a number as the text that other formats have for it."""
    if isinstance(expression, str):
        return expression
    if expression.head == STRING:
        return expression.arguments[0]
    if (value := rational(expression)) is not None:
        return str(value)
    if expression.head == "List":
        return list(map(_text, expression.arguments))
    if expression.head in EDGE_HEADS:
        return ("->" if expression.head in _DIRECTED else "--").join(
            map(written, expression.arguments)
        )
    return written(expression)


def _is_pair(expression: Any) -> bool:
    return (
        has_head(expression, "List")
        and len(expression.arguments) == 2
        and not any(has_head(end, "List", "Graph", *EDGE_HEADS) for end in expression.arguments)
    )


def _is_edge_list(expression: Any) -> bool:
    if not has_head(expression, "List"):
        return False
    parts = expression.arguments
    nests = any(has_head(part, "List", "Graph", "Association") for part in parts)
    return not nests or all(map(_is_pair, parts))


def _is_colored(expression: Any) -> bool:
    """Two lists of edges are the red and the blue edges of one graph, as in the notebook."""
    parts = expression.arguments if has_head(expression, "List") else ()
    return len(parts) == 2 and all(
        _is_edge_list(part) and not _is_pair(part) and not any(map(_is_pair, part.arguments))
        for part in parts
    )


def has_coefficient(expression: Any) -> bool:
    """{Graph[…], coefficient}, the layout of the published φ³ tables."""
    parts = expression.arguments if has_head(expression, "List") else ()
    return (
        len(parts) == 2
        and has_head(parts[0], "Graph")
        and not has_head(parts[1], "Graph", "List", "Association")
    )


def is_one_graph(expression: Any) -> bool:
    return (
        has_head(expression, "Graph", "Association")
        or _is_edge_list(expression)
        or _is_colored(expression)
        or has_coefficient(expression)
    )


class _Vertices:
    """A vertex is its whole expression. Two that would get the same name are refused."""

    def __init__(self) -> None:
        self._named: dict[str, str] = {}
        self._numbers: dict[int, str] = {}

    def name(self, expression: Expression) -> str:
        if type(expression) is str and expression in self._named:
            if self._named[expression] == expression:
                return expression
        identity = written(expression).replace("Global`", "")
        if is_integer(expression):
            name = identity
            if (other := self._numbers.setdefault(int(name), name)) != name:
                raise InputError(f"{other} and {name} are one number, but two names of vertices")
        else:
            name = vertex_name("_".join(self._parts(expression)).replace("Global`", ""))
        if (other := self._named.setdefault(name, identity)) != identity:
            raise InputError(f"the vertices {other} and {identity} would both be called {name}")
        return name

    @staticmethod
    def _parts(expression: Expression) -> list[str]:
        """x[1] and Subscript[x, 1] become x_1."""
        parts: list[Any] = [expression]
        if isinstance(expression, Call) and expression.head not in (STRING, *_NO_VERTEX):
            parts = [expression.head] * (expression.head != "Subscript") + [*expression.arguments]
        parts = [part.arguments[0] if has_head(part, STRING) else part for part in parts]
        if not all(isinstance(part, str) for part in parts):
            raise InputError("an edge joins two vertices, each a number or a name")
        return parts

    def links(self, expression: Any) -> list[Link]:
        if not has_head(expression, "List"):
            raise InputError("expected a list of edges, such as {1 -> 2, 2 <-> 3}")
        found = [link for edge in expression.arguments for link in self._chain(edge)]
        check_graph_size(0, len(found))
        return found

    def _chain(self, edge: Any) -> list[Link]:
        """1 -> 2 -> 3 is two edges."""
        if not has_head(edge, *EDGE_HEADS) or len(edge.arguments) not in (2, 3):
            if _is_pair(edge):
                return [Link(self.name(edge.arguments[0]), self.name(edge.arguments[1]), None)]
            raise InputError(f"{shown(written(edge))} is not an edge such as 1 -> 2 or 1 <-> 2")
        tail, head, *tag = edge.arguments
        # A number only tells parallel edges apart; any other tag may mean a kind.
        if tag and not is_integer(tag[0]):
            raise InputError(
                f"the edge has the tag {written(tag[0])}, which magnus does not read; "
                "a colour graph is written {{red edges}, {blue edges}}"
            )
        rest = []
        if has_head(head, *EDGE_HEADS):
            rest, head = self._chain(head), head.arguments[0]
        ends = self.name(tail), self.name(head)
        u, v = reversed(ends) if edge.head == "LeftArrow" else ends
        return [Link(u, v, edge.head in _DIRECTED), *rest]


def graph_record(expression: Any, line: int) -> Record:
    vertices = _Vertices()
    if has_head(expression, "Association"):
        return Record(line, _association(expression, vertices))
    if _is_colored(expression):
        red, blue = map(vertices.links, expression.arguments)
        return Record(line, {"red": _without_legs(red), "blue": _without_legs(blue)})
    points: list[str] = []
    graph = expression.arguments[0] if has_coefficient(expression) else expression
    if has_head(graph, "Graph"):
        points, links = _graph(graph, vertices)
    else:
        links = vertices.links(graph)
    legs = leg_points(links) if graph is not expression else []
    legs += [end for link in links for end in link[:2] if end[0] == "-"]
    if any(end[0] == "-" for end in legs) or any(link.directed is None for link in links):
        return _diagram(links, legs, points, line)
    links = [link for link in links if not {*link[:2]} & {*legs}]
    retarded, cut = [e for e in links if e.directed], [e for e in links if not e.directed]
    inner = tuple(point for point in points if point not in legs)
    return Record(line, {"retarded": retarded, "cut": cut}, points=inner)


def leg_points(links: list[Link]) -> list[str]:
    """The vertices e1, e2, … that end one undirected edge, as legs do in the φ³ tables."""
    ends = [end for link in links if not link.directed for end in link[:2] if end[0] == "e"]
    valence = Counter(end for link in links for end in link[:2]) if ends else {}
    return [end for end in ends if re.fullmatch(r"e\d+", end) and valence[end] == 1]


def _without_legs(links: list[Link]) -> list[Link]:
    for link in links:
        if "-" in (link.tail[0], link.head[0]):
            raise InputError(f"{link} has a negative vertex, which only a Feynman diagram may have")
    return links


def _diagram(links: list[Link], legs: list[str], points: list[str], line: int) -> Record:
    """A list of pairs, or FeynCalc's list, in which a negative vertex is a leg."""
    entering = {}
    for link in links:
        for outer, inner in (link[:2], link[1::-1]):
            if outer in legs:
                if inner in legs or outer in entering:
                    raise InputError(f"the leg {outer} must be joined to exactly one vertex")
                entering[outer] = inner
    if not legs and any(link.directed for link in links):
        raise InputError("the list mixes pairs with directed edges")
    lines = [[u, v] for u, v, _ in links if u not in legs and v not in legs]
    fields: dict[str, Any] = {"propagators": lines}
    if legs:
        fields["legs"] = [entering[leg] for leg in sorted(legs, key=lambda leg: (len(leg), leg))]
    inner_points = [point for point in points if point not in legs]
    return Record(line, fields, points=(*inner_points, *entering.values()))


def _graph(graph: Call, vertices: _Vertices) -> tuple[list[str], list[Link]]:
    """Graph[edges, options] or Graph[vertices, edges, options]."""
    if not graph.arguments:
        raise InputError("the Graph has no vertex")
    edges, *options = graph.arguments
    points: list[str] = []
    lists_vertices = has_head(edges, "List") and not any(
        has_head(part, "List", *EDGE_HEADS) for part in edges.arguments
    )
    if lists_vertices and options and has_head(options[0], "List"):
        points, edges = list(map(vertices.name, edges.arguments)), options.pop(0)
    if has_head(edges, "List") and any(
        part == "Null" or (has_head(part, "List") and not _is_pair(part))
        for part in edges.arguments
    ):
        links = _by_position(edges, points)
    else:
        links = vertices.links(edges)
    if not points and not links:
        raise InputError("the Graph has no vertex")
    for option in options:
        for rule in option.arguments if has_head(option, "List") else [option]:
            _check_option(rule, links)
    return points, links


def _by_position(edges: Call, points: list[str]) -> list[Link]:
    """How Mathematica copies a graph: {directed, undirected}, by position among the vertices."""
    position = {str(number): point for number, point in enumerate(points, start=1)}
    if len(edges.arguments) != 2:
        raise InputError("expected the directed and the undirected edges, as two lists or Null")
    links = []
    for pairs, directed in zip(edges.arguments, (True, False), strict=True):
        for u, v, kind in [] if pairs == "Null" else _Vertices().links(pairs):
            if kind is not None or u not in position or v not in position:
                raise InputError(f"{{{u}, {v}}} is not a pair of positions in the list of vertices")
            links.append(Link(position[u], position[v], directed))
    return links


def _check_option(rule: Any, links: list[Link]) -> None:
    if not has_head(rule, "Rule") or len(rule.arguments) != 2 or is_integer(rule.arguments[0]):
        raise InputError(f"{shown(written(rule))} is not an option of Graph")
    name, value = map(written, rule.arguments)
    disagrees = any(str(bool(link.directed)) != value for link in links) and value != "Automatic"
    if name == "EdgeTags" or (name == "DirectedEdges" and disagrees):
        raise InputError(f"the option {name} changes the edges; write them as they are meant")


def _association(expression: Call, vertices: _Vertices) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for rule in expression.arguments:
        key, value = rule.arguments if has_head(rule, "Rule") and len(rule[1]) == 2 else ((), ())
        if not (has_head(key, STRING) or isinstance(key, str)):
            raise InputError('expected rules such as "red" -> {1 -> 2} in the association')
        name = field_name(_text(key), fields)
        fields[name] = _without_legs(vertices.links(value)) if name in EDGE_FIELDS else _text(value)
    return fields
