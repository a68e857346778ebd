"""FeynArts topologies: Topology[s][Propagator[type][Vertex[degree][id], Vertex[degree][id]], …]."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.reading.records import Record
from magnus_cli.reading.source import Source
from magnus_cli.reading.wolfram_syntax import Call, Parser, has_head

# A vertex's degree, any counterterm order, and its id. Old files reuse an id at another degree.
Point = tuple[str, ...]


def read_feynarts(source: Source) -> Iterator[Record]:
    parser, count = Parser(source), 0
    for _ in parser.statements():
        start = parser.token.line
        for topology in _topologies(parser.expression()):
            count += 1
            line = getattr(topology, "line", start)
            try:
                yield _record(topology, line)
            except InputError as error:
                raise source.error(line, f"topology {count}: {error}") from None


def _is(expression: Any, name: str) -> bool:
    """Whether it is name[…] or name[…][…]."""
    return isinstance(expression, Call) and (
        expression.head == name or has_head(expression.head, name)
    )


def _topologies(expression: Any) -> Iterator[Any]:
    if _is(expression, "TopologyList") or has_head(expression, "List"):
        for item in expression.arguments:
            yield from _topologies(item)
    elif has_head(expression, "Rule") and expression.arguments:  # Topology -> Insertions
        yield expression.arguments[0]
    else:
        yield expression


def _point(vertex: Any) -> Point:
    if isinstance(vertex, Call) and has_head(vertex.head, "Vertex"):
        parts = (*vertex.head.arguments, *vertex.arguments)
        if len(parts) > 1 and all(isinstance(p, str) and p.lstrip("-").isdecimal() for p in parts):
            return parts
    raise InputError("a propagator must join two of Vertex[degree][id]")


def _record(topology: Any, line: int) -> Record:
    if not _is(topology, "Topology") or not topology.arguments:
        raise InputError("expected Topology[s][Propagator[...][...], ...]")
    ends = []
    for propagator in topology.arguments:
        if not _is(propagator, "Propagator") or len(propagator.arguments) not in (2, 3):
            raise InputError("expected Propagator[type][vertex, vertex]")
        ends.append([_point(vertex) for vertex in propagator.arguments[:2]])
    valence = Counter(point for pair in ends for point in pair)
    for point, count in valence.items():
        if point[0] != str(count):
            raise InputError(f"Vertex[{point[0]}][{point[-1]}] has {count} propagators")
    inner = [point for point, count in valence.items() if count > 1]
    if not inner:
        raise InputError("it has no vertex but external points")
    ids = Counter(point[-1] for point in inner)
    name = {p: (p[-1] if ids[p[-1]] == 1 else "_".join(p)).replace("-", "m") for p in inner}
    lines = [[name[a], name[b]] for a, b in ends if a in name and b in name]
    return Record(line, {"propagators": lines}, points=tuple(name.values()))
