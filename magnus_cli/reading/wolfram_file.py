"""Graphs in Wolfram Language: the notebook's lists, `Graph`, OmegaData, and our own tables."""

import re
from collections.abc import Iterator
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.reading.edges import Link, links, vertex_name
from magnus_cli.reading.records import EDGE_FIELDS, Record, field_name
from magnus_cli.reading.source import Source, shown
from magnus_cli.reading.wolfram_syntax import Call, EdgeList, Parser, has_head

_DIRECTED = ("Rule", "DirectedEdge", "LeftArrow")
_EDGE_HEADS = (*_DIRECTED, "TwoWayRule", "UndirectedEdge")


def read_wolfram(source: Source) -> Iterator[Record]:
    parser = Parser(source)
    for name in parser.statements():
        opens_list, line = parser.token.text == "{", parser.token.line
        if opens_list and (size := re.fullmatch(r'"V(\d+)_L(\d+)"', parser.following.text)):
            for mark in ("{", size[0], ","):
                parser.expect(mark)
            yield from _omegadata(parser, {"vertices": size[1], "loops": size[2]}, [])
            parser.expect("}")
        elif opens_list and parser.following.text in ("<|", "Graph"):
            for _ in parser.items("{", "}"):
                yield _record(source, parser.token.line, parser.expression())
        elif _holds_graphs(expression := parser.expression()) or (
            expression == Call("List", [], line) and not opens_list
        ):
            for item in expression.arguments:
                yield _record(source, getattr(item, "line", line), item)
        else:
            record = _record(source, line, expression)
            yield record._replace(fields={"name": name or ""} | record.fields, alone=True)


def _omegadata(parser: Parser, size: dict[str, str], keys: list[Any]) -> Iterator[Record]:
    """Topologies, then in colour the numbers of red and blue edges, then graph -> ω."""
    for _ in parser.items("<|", "|>"):
        line = parser.token.line
        if parser.token.kind == "row":
            fields = _plain_row(parser.take().text)
        else:
            key = parser.operand()
            parser.expect("->")
            if parser.token.text == "<|" and len(keys) < 2:
                yield from _omegadata(parser, size, [*keys, key])
                continue
            fields = _record(parser.source, line, key).fields
            fields["omega"] = _number(parser.expression())
        if len(keys) == 2:
            red, blue = (fields.get(kind, "") for kind in ("red", "blue"))
            counts = "R{}_B{}".format(
                *(e.count(">") if type(e) is str else len(e) for e in (red, blue))
            )
            if keys[1] != counts:
                label = shown(keys[1]) if isinstance(keys[1], str) else "another key"
                raise parser.source.error(line, f"a graph of {counts} stands under {label}")
        yield Record(line, fields | size)


def _plain_row(text: str) -> dict[str, Any]:
    *lists, omega = " ".join(text.split()).split("}")
    kinds = ("red", "blue") if len(lists) > 1 else ("retarded",)
    edges = [part.rpartition("{")[2].replace(" -> ", "->") for part in lists]
    return dict(zip(kinds, edges, strict=False), omega=omega.partition("->")[2])


def _number(expression: Any) -> Any:
    if has_head(expression, "Rational") and all(type(a) is str for a in expression.arguments):
        return "/".join(expression.arguments)
    return expression


def _is_list(expression: Any) -> bool:
    return isinstance(expression, EdgeList) or has_head(expression, "List")


def _is_edge_list(expression: Any) -> bool:
    return _is_list(expression) and not any(map(_is_list, getattr(expression, "arguments", ())))


def _is_colored(expression: Any) -> bool:
    """Two lists of edges are the red and the blue edges of one graph, as in the notebook."""
    parts = expression.arguments if has_head(expression, "List") else ()
    return len(parts) == 2 and all(map(_is_edge_list, parts))


def _holds_graphs(expression: Any) -> bool:
    return _is_list(expression) and not _is_edge_list(expression) and not _is_colored(expression)


def _record(source: Source, line: int, expression: Any) -> Record:
    try:
        if has_head(expression, "Association"):
            return Record(line, _association(expression))
        if _is_colored(expression):
            red, blue = map(_edges, expression.arguments)
            return Record(line, {"red": red, "blue": blue})
        points: tuple[str, ...] = ()
        if has_head(expression, "Graph") and expression.arguments:
            expression, *rest = expression.arguments
            if rest and _is_list(rest[0]) and has_head(expression, "List"):
                points, expression = tuple(map(_vertex, expression.arguments)), rest[0]
        edges = _edges(expression)
        retarded, cut = [e for e in edges if e.directed], [e for e in edges if not e.directed]
        return Record(line, {"retarded": retarded, "cut": cut}, points=points)
    except InputError as error:
        raise source.error(line, error) from None


def _association(expression: Call) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for rule in expression.arguments:
        if not has_head(rule, "Rule") or [type(a) for a in rule.arguments[:-1]] != [str]:
            raise InputError('expected rules such as "red" -> {1 -> 2} in the association')
        name = field_name(rule.arguments[0], fields)
        fields[name] = (_edges if name in EDGE_FIELDS else _number)(rule.arguments[1])
    return fields


def _edges(expression: Any) -> tuple[Link, ...]:
    if not _is_list(expression):
        raise InputError("expected a list of edges, such as {1 -> 2, 2 <-> 3}")
    if isinstance(expression, EdgeList):
        return links(" ".join(expression.split()))
    return links(map(_edge, expression.arguments))


def _edge(expression: Any) -> Link:
    if not has_head(expression, *_EDGE_HEADS) or len(expression.arguments) not in (2, 3):
        found = shown(expression) if isinstance(expression, str) else "an item of the list"
        raise InputError(f"{found} is not an edge such as 1 -> 2 or 1 <-> 2")
    tail, head = map(_vertex, expression.arguments[:2])
    if expression.head == "LeftArrow":
        tail, head = head, tail
    return Link(tail, head, expression.head in _DIRECTED)


def _vertex(expression: Any) -> str:
    """A name; x[1] and Subscript[x, 1] become x_1."""
    parts = [expression]
    if isinstance(expression, Call) and not has_head(
        expression, "List", "Arithmetic", *_EDGE_HEADS
    ):
        parts = [expression.head] * (expression.head != "Subscript") + expression.arguments
    if not all(isinstance(part, str) for part in parts):
        raise InputError("an edge joins two vertices, each a number or a name")
    return vertex_name("_".join(parts))
