"""Graphs in Wolfram Language: the notebook's lists, `Graph`, and our own tables."""

import re
from collections.abc import Iterator
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.records import (
    EDGE_FIELDS,
    Record,
    check_no_keys_within,
    field_name,
    plain_key,
)
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.tree import (
    Call,
    has_head,
    is_integer,
    subexpressions,
    written,
)
from magnus_cli.tables.reading.edges import Link, check_no_legs, leg_points
from magnus_cli.tables.reading.kept import fields_and_kept
from magnus_cli.tables.reading.wolfram_edges import (
    EDGE_HEADS,
    Vertices,
    as_text,
    is_pair,
    names_a_kind,
)

_OPTIONS_OF_EDGES = ("EdgeStyle", "EdgeLabels", "Properties", "AnnotationRules")
# Mathematica copies Red as RGBColor[1, 0, 0].
_RED_OR_BLUE = re.compile(
    r"\b(Light|Dark)?(?i:red|blue)\b|RGBColor\[(?!0,0,0)([\d.]+,0\.?,0\.?|0\.?,0\.?,[\d.]+)[],]"
)


def _is_edge_list(expression: Any) -> bool:
    """Return whether an expression is a flat list, or a list of pairs."""
    if not has_head(expression, "List"):
        return False
    parts = expression.arguments
    nests = any(has_head(part, "List", "Graph", "Association") for part in parts)
    return not nests or all(map(is_pair, parts))


def _is_colored(expression: Any) -> bool:
    """Return whether an expression is two lists of edges, which the notebook takes for the red and
    the blue ones.
    """
    parts = expression.arguments if has_head(expression, "List") else ()
    if len(parts) != 2 or not all(_is_edge_list(part) and not is_pair(part) for part in parts):
        return False
    # Pairs and negative vertices belong to Feynman diagrams.
    edges = [edge for part in parts for edge in part.arguments if isinstance(edge, Call)]
    ends = (end for edge in edges for end in edge.arguments if isinstance(end, str))
    return not any(map(is_pair, edges)) and not any(end.startswith("-") for end in ends)


def has_coefficient(expression: Any) -> bool:
    """Return whether an expression is {Graph[…], coefficient}, the layout of the published φ³
    tables.
    """
    parts = expression.arguments if has_head(expression, "List") else ()
    return (
        len(parts) == 2
        and has_head(parts[0], "Graph")
        and not has_head(parts[1], "Graph", "List", "Association")
    )


def is_one_graph(expression: Any) -> bool:
    """Return whether an expression has the form of one graph, and not of a list of them."""
    return bool(
        has_head(expression, "Graph", "Association")
        or _is_edge_list(expression)
        or _is_colored(expression)
        or has_coefficient(expression)
    )


def graph_record(expression: Any, line: int, with_own_keys: bool = False) -> Record:
    """Return the record of one graph, in any of the notations of Wolfram Language.

    `with_own_keys` lets an association have keys of the user's.
    """
    vertices = Vertices()
    if has_head(expression, "Association"):
        fields, kept = fields_and_kept(_association(expression, vertices, with_own_keys))
        return Record(line, fields, kept=kept)
    if _is_colored(expression):
        red, blue = map(vertices.links, expression.arguments)
        return Record(line, {"red": _without_legs(red), "blue": _without_legs(blue)})
    points: list[str] = []
    graph = expression.arguments[0] if has_coefficient(expression) else expression
    if has_head(graph, "Graph"):
        points, links = _graph(graph, vertices)
    else:
        links = vertices.links(graph)
    cuts = [link for link in links if not link.directed]
    if graph is expression:
        check_no_legs(links, cuts)
    legs = leg_points(links, cuts)
    legs += [end for link in links for end in link[:2] if end[0] == "-"]
    if any(end[0] == "-" for end in legs) or any(link.directed is None for link in links):
        return _diagram(links, legs, points, line)
    links = [link for link in links if not {*link[:2]} & {*legs}]
    retarded = [e for e in links if e.directed]
    cut = [e for e in links if not e.directed]
    inner = tuple(point for point in points if point not in legs)
    return Record(line, {"retarded": retarded, "cut": cut}, points=inner)


def _without_legs(links: list[Link]) -> list[Link]:
    """Return some edges of a graph. A negative vertex, which is a leg, is refused."""
    for link in links:
        if "-" in (link.tail[0], link.head[0]):
            raise InputError(f"{link} has a negative vertex, which only a Feynman diagram may have")
    return links


def _diagram(links: list[Link], legs: list[str], points: list[str], line: int) -> Record:
    """Return the record of a Feynman diagram: a list of pairs, or FeynCalc's list, in which a
    negative vertex is a leg.
    """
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


def _graph(graph: Call, vertices: Vertices) -> tuple[list[str], list[Link]]:
    """Return the vertices and the edges of Graph[edges, options] or Graph[vertices, edges,
    options].
    """
    if not graph.arguments:
        raise InputError("the Graph has no vertex")
    edges, *options = graph.arguments
    points: list[str] = []
    lists_vertices = has_head(edges, "List") and not any(
        has_head(part, "List", *EDGE_HEADS) for part in edges.arguments
    )
    if lists_vertices and options and has_head(options[0], "List"):
        points = list(map(vertices.name, edges.arguments))
        edges = options.pop(0)
    if has_head(edges, "List") and any(
        part == "Null" or (has_head(part, "List") and not is_pair(part)) for part in edges.arguments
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
    """Return the edges as Mathematica copies them: {directed, undirected}, by position among the
    vertices.
    """
    position = {str(number): point for number, point in enumerate(points, start=1)}
    if len(edges.arguments) != 2:
        raise InputError("expected the directed and the undirected edges, as two lists or Null")
    links = []
    for pairs, directed in zip(edges.arguments, (True, False), strict=True):
        for u, v, kind in [] if pairs == "Null" else Vertices().links(pairs):
            if kind is not None or u not in position or v not in position:
                raise InputError(f"{{{u}, {v}}} is not a pair of positions in the list of vertices")
            links.append(Link(position[u], position[v], directed))
    return links


def _check_option(rule: Any, links: list[Link]) -> None:
    """Refuse an option of `Graph` that would change what its edges mean."""
    if not has_head(rule, "Rule") or len(rule.arguments) != 2 or is_integer(rule.arguments[0]):
        raise InputError(f"{shown(written(rule))} is not an option of Graph")
    name, value = map(written, rule.arguments)
    disagrees = any(str(bool(link.directed)) != value for link in links) and value != "Automatic"
    if (name == "EdgeTags" and names_a_kind(rule.arguments[1])) or (
        name == "DirectedEdges" and disagrees
    ):
        raise InputError(f"the option {name} changes the edges; write them as they are meant")
    if name in _OPTIONS_OF_EDGES and _RED_OR_BLUE.search(value):
        raise InputError(
            f"the option {name} has red or blue, which magnus does not read there; "
            "a colour graph is written {{red edges}, {blue edges}}"
        )
    for part in subexpressions(rule):
        if has_head(part, "Rule") and part.arguments[0] == "EdgeWeight" and _has_weight(part):
            raise InputError("an EdgeWeight is not read; repeat an edge to make it a parallel one")


def _has_weight(rule: Call) -> bool:
    """Whether a rule gives some edge a weight other than 1."""
    value = rule.arguments[-1]
    weights = value.arguments if has_head(value, "List") else [value]
    return any(
        _has_weight(weight) if has_head(weight, "Rule") else weight not in ("1", "Automatic")
        for weight in weights
    )


def _association(
    expression: Call, vertices: Vertices, with_own_keys: bool
) -> Iterator[tuple[str, Any]]:
    """Yield each key of an association with its value, as our own tables have them."""
    for rule in expression.arguments:
        if (
            not has_head(rule, "Rule")
            or len(rule.arguments) != 2
            or not isinstance(key := as_text(rule.arguments[0]), str)
        ):
            raise InputError('expected rules such as "red" -> {1 -> 2} in the association')
        name = plain_key(key) if with_own_keys else field_name(key, ())
        value = rule.arguments[1]
        if name not in EDGE_FIELDS:
            inner = (part.arguments[0] for part in subexpressions(value) if has_head(part, "Rule"))
            check_no_keys_within(name, (str(as_text(key)) for key in inner))
        yield key, _without_legs(vertices.links(value)) if name in EDGE_FIELDS else as_text(value)
