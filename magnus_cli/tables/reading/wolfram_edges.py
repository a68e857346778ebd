"""Vertices and edges in Wolfram Language."""

import re
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.tree import (
    STRING,
    Call,
    Expression,
    has_head,
    is_integer,
    rational,
    written,
)
from magnus_cli.tables.reading.edges import (
    Link,
    check_graph_size,
    links,
    starts_with_edge,
    vertex_name,
)

_DIRECTED = ("Rule", "DirectedEdge", "LeftArrow")
EDGE_HEADS = (*_DIRECTED, "TwoWayRule", "UndirectedEdge")
_NO_VERTEX = ("List", "Association", "Plus", "Times", "Power", *EDGE_HEADS)
_KIND = (
    "r|g?(red|blue|ret|adv|cut|off|feyn|plus)|retarded|advanced|cuts|black|white|dashed|dotted"
    "|feynman|wightman|hadamard|offshell|colou?r|hue"
)
# Mathematica writes these before names that belong to no package.
_OWN_CONTEXT = re.compile(r"(Global|\$CellContext|Notebook\$\$[\w$]*|Cell\$\$[\w$]*)`")


def as_text(expression: Expression) -> Any:
    """Return a string, a name or a number as the text that other formats have for it."""
    if isinstance(expression, str):
        return expression
    if expression.head == STRING:
        return expression.arguments[0]
    value = rational(expression)
    if value is not None:
        return str(value)
    if expression.head == "List":
        return list(map(as_text, expression.arguments))
    if expression.head in EDGE_HEADS:
        return ("->" if expression.head in _DIRECTED else "--").join(
            map(written, expression.arguments)
        )
    return written(expression)


def names_a_kind(tag: Expression) -> bool:
    """Return whether the tag of an edge names a kind, such as "blue".

    Any other only tells parallel edges apart.
    """
    words = re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", written(tag))
    return any(re.fullmatch(_KIND, word.lower()) for word in words)


def is_pair(expression: Any) -> bool:
    """Return whether an expression is a list of two vertices."""
    return (
        has_head(expression, "List")
        and len(expression.arguments) == 2
        and not any(has_head(end, "List", "Graph", *EDGE_HEADS) for end in expression.arguments)
    )


class Vertices:
    """The names of one graph's vertices.

    A vertex is its whole expression, and two that would get one name are refused.
    """

    def __init__(self) -> None:
        self._named: dict[str, str] = {}
        self._numbers: dict[int, str] = {}

    def name(self, expression: Expression) -> str:
        """Return the name of the vertex that an expression stands for."""
        if type(expression) is str and self._named.get(expression) == expression:
            return expression
        identity = _OWN_CONTEXT.sub("", written(expression))
        if is_integer(expression):
            name = identity
            other = self._numbers.setdefault(int(name), name)
            if other != name:
                raise InputError(f"{other} and {name} are one number, but two names of vertices")
        else:
            name = vertex_name(re.sub(r"[\w$]*`", "", "_".join(self._parts(expression))))
        other = self._named.setdefault(name, identity)
        if other != identity:
            raise InputError(f"the vertices {other} and {identity} would both be called {name}")
        return name

    @staticmethod
    def _parts(expression: Expression) -> list[str]:
        """Return the parts of a vertex's name: x and 1, for x[1] or Subscript[x, 1]."""
        parts: list[Any] = [expression]
        if isinstance(expression, Call) and expression.head not in (STRING, *_NO_VERTEX):
            parts = [expression.head] * (expression.head != "Subscript") + [*expression.arguments]
        parts = [part.arguments[0] if has_head(part, STRING) else part for part in parts]
        if not all(isinstance(part, str) for part in parts):
            raise InputError("an edge joins two vertices, each a number or a name")
        return parts

    def links(self, expression: Any) -> list[Link]:
        """Return the edges in a list."""
        if not has_head(expression, "List"):
            raise InputError("expected a list of edges, such as {1 -> 2, 2 <-> 3}")
        found = [link for edge in expression.arguments for link in self._chain(edge)]
        check_graph_size(0, len(found))
        return found

    def _chain(self, edge: Any) -> list[Link]:
        """Return the edges in one item of a list: 1 -> 2 -> 3 is two.

        A string may hold edges as our other formats write them.
        """
        if has_head(edge, STRING) and starts_with_edge(edge.arguments[0]):
            return list(links(edge.arguments[0]))
        if not has_head(edge, *EDGE_HEADS) or len(edge.arguments) not in (2, 3):
            if is_pair(edge):
                return [Link(self.name(edge.arguments[0]), self.name(edge.arguments[1]), None)]
            raise InputError(f"{shown(written(edge))} is not an edge such as 1 -> 2 or 1 <-> 2")
        tail, head, *tag = edge.arguments
        if tag and names_a_kind(tag[0]):
            raise InputError(
                f"the edge has the tag {written(tag[0])}, which magnus does not read; "
                "a colour graph is written {{red edges}, {blue edges}}"
            )
        rest = []
        if has_head(head, *EDGE_HEADS):
            rest = self._chain(head)
            head = head.arguments[0]
        ends = self.name(tail), self.name(head)
        u, v = ends[::-1] if edge.head == "LeftArrow" else ends
        return [Link(u, v, edge.head in _DIRECTED), *rest]
