"""From records to checked graphs and Feynman diagrams: what every command reads through."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from magnus_cli.errors import InputError
from magnus_cli.graphs.graph import KINDS, Basis, Graph, find_cycle
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.reading.detect import records
from magnus_cli.reading.edges import EdgeField, check_graph_size, edge_field, numbering
from magnus_cli.reading.numbers import read_integer, read_omega
from magnus_cli.reading.records import Record, read_basis
from magnus_cli.reading.source import open_source

Read = TypeVar("Read")

_cycle = lru_cache(maxsize=1 << 12)(find_cycle)


class Entry(NamedTuple):
    """A graph as it was read. `alone` tells a graph by itself from a row of a list or table."""

    graph: Graph
    names: tuple[str, ...]
    omega: Fraction | None
    sigma: int | None
    place: str
    alone: bool


class _FieldError(InputError):
    def __init__(self, key: str, cause: object) -> None:
        super().__init__(str(cause))
        self.key = key


def read_graphs(given: str) -> Iterator[Entry]:
    """The graphs in a file, on standard input (`-`), or in the text itself."""
    return _read(given, entry_from)


def read_diagrams(given: str) -> Iterator[Diagram]:
    return _read(given, diagram_from)


def _read(given: str, convert: Callable[[Record, str], Read]) -> Iterator[Read]:
    with open_source(given) as source:
        for record in records(source):
            try:
                yield convert(record, source.place(record.line))
            except InputError as error:
                line = record.field_lines.get(getattr(error, "key", ""), record.line)
                raise source.error(line, error) from None


def entry_from(record: Record, place: str) -> Entry:
    fields = record.fields
    basis = _basis(fields)
    first_kind, second_kind = KINDS[basis]
    first, second = _edge_field(fields, first_kind), _edge_field(fields, second_kind)
    everyone = first.names.union(second.names, record.points)
    names = tuple(numbering(everyone))
    edges = len(first.links) + len(second.links)
    check_graph_size(0, edges)
    graph = Graph(basis, len(names), first.numbered(everyone), second.numbered(everyone))
    if cycle := _cycle(graph.vertices, tuple(sorted(graph.directed_edges))):
        path = "->".join(names[v] for v in cycle)
        raise InputError(f"the edges {path} form a cycle in time, which no graph may have")
    key = "vertices"
    try:
        _check_count(fields, "vertices", len(names))
        _check_count(fields, key := "loops", edges - len(names) + 1)
        omega = read_omega(fields.get(key := "omega", ""))
        sigma = read_integer(fields.get(key := "sigma", ""), "sigma")
    except InputError as error:
        raise _FieldError(key, error) from None
    return Entry(graph, names, omega, sigma, place, record.alone)


def _check_count(fields: dict[str, Any], key: str, actual: int) -> None:
    field = fields.get(key, "")
    if field != str(actual) and (stated := read_integer(field, key)) not in (None, actual):
        raise InputError(f"{key} is {stated}, but the edges make it {actual}")


def _basis(fields: dict[str, Any]) -> Basis:
    if "propagators" in fields:
        raise InputError(
            "this is a Feynman diagram, whose lines have no kind yet; `magnus dress` takes those"
        )
    color, bw = "red" in fields or "blue" in fields, "retarded" in fields or "cut" in fields
    if color and bw:
        raise InputError("the two bases are mixed: use red and blue, or retarded and cut")
    if "basis" not in fields:
        if not (color or bw or fields.get("vertices") == "1"):
            raise InputError("the graph has no edges: give red and blue, or retarded and cut")
        return "bw" if bw else "color"
    try:
        stated = read_basis(fields["basis"])
    except InputError as error:
        raise _FieldError("basis", error) from None
    if color if stated == "bw" else bw:
        raise _FieldError("basis", f"the basis is {stated}, but the edges are of the other one")
    return stated


def _edge_field(fields: dict[str, Any], kind: str) -> EdgeField:
    try:
        return edge_field(fields.get(kind, ""), kind)
    except InputError as error:
        raise _FieldError(kind, f"{kind}: {error}") from None


def diagram_from(record: Record, place: str) -> Diagram:
    fields = record.fields
    if fields.get("retarded") == [] and "cut" in fields:  # The notebook's {1 <-> 2, …}.
        fields = {"name": fields.get("name", ""), "propagators": fields["cut"]}
    if "propagators" not in fields or fields.keys() & {"red", "blue", "retarded", "cut"}:
        raise InputError(
            "a Feynman diagram has undirected lines alone, such as {propagators: [1--2, 1--2]}"
        )
    field = _edge_field(fields, "propagators")
    found, number = field.links, numbering(field.names.union(record.points))
    check_graph_size(len(number), len(found))
    _check_count(fields, "vertices", len(number))
    _check_count(fields, "loops", len(found) - len(number) + 1)
    if not isinstance(name := fields.get("name", ""), str):
        raise _FieldError("name", "the name must be text")
    lines = tuple((number[u], number[v]) for u, v, _ in found)
    return Diagram(name, tuple(number), lines, place)
