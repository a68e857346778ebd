"""From a record to a checked graph."""

import re
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from magnus_cli.errors import InputError, LayoutError
from magnus_cli.support.syntax.numbers import read_integer, read_omega
from magnus_cli.support.syntax.records import (
    NUMBERS,
    TERM_EDGES,
    FieldError,
    Kept,
    Record,
    read_basis,
)
from magnus_cli.support.syntax.wanted import GRAPH, Wanted
from magnus_cli.tables.reading.edge_lists import by_kinds, has_edge_list
from magnus_cli.tables.reading.edges import (
    EdgeField,
    check_graph_size,
    check_no_legs,
    edge_field,
    holds_edges,
    numbering,
    vertex_name,
)
from magnus_cli.weights.graphs.graph import KINDS, Basis, Edges, Graph, find_cycle

OF_TABLES = {"vertices", "loops", "omega", "sigma", *KINDS["color"], *KINDS["bw"]}
IS_A_DIAGRAM = "this is a Feynman diagram, whose lines have no kind yet; `magnus dress` takes those"


class Entry(NamedTuple):
    """A graph as it was read. `alone` tells a graph by itself from a row of a list or table.

    `marks` are what sits on a term of `expand` and on no graph: couplings, legs and species.
    `under` is the topology under which it stands in OmegaData.
    """

    graph: Graph
    names: tuple[str, ...]
    omega: Fraction | None
    sigma: int | None
    place: str
    alone: bool
    marks: frozenset[str] = frozenset()
    under: Edges | None = None
    line: int = 0
    kept: Kept = ()

    @property
    def name(self) -> str | None:
        """The name that the user gave the graph, if any."""
        return dict(self.kept).get("name") or None


class TableCheck:
    """A check that rows make one table: they have one basis, and are graphs and not terms."""

    def __init__(self) -> None:
        self._first: tuple[Basis, str] | None = None
        self._marks: set[str] = set()

    def add_basis(self, basis: Basis, place: str) -> None:
        """Refuse a row whose basis is not that of the first."""
        self._first = self._first or (basis, place)
        if basis != self._first[0]:
            raise InputError(
                f"{place}: the two bases are mixed: this graph is in the {basis} basis, "
                f"and the one in {self._first[1]} is not"
            )

    def add_marks(self, marks: frozenset[str], place: str) -> None:
        """Refuse a row that is a term.

        With one coupling and nothing else on them, the terms of the operator are graphs.
        """
        self._marks |= marks
        if len(self._marks) > 1 or self._marks & {"legs", "species"}:
            raise InputError(
                f"{place}: this is a term of `magnus expand`, with legs, species or several "
                "couplings, and no row of a table; `magnus expand -o terms.pdf` draws terms"
            )


def checked_graph(
    basis: Basis,
    first: EdgeField,
    second: EdgeField,
    everyone: frozenset[str],
    may_have_cycles: bool = False,
) -> tuple[Graph, tuple[str, ...]]:
    """Return the graph with these edges of the two kinds on `everyone`, and its vertices' names."""
    names = tuple(numbering(everyone))
    if basis == "bw" and second.links:
        check_no_legs(first.links + second.links, second.links)
    check_graph_size(0, len(first.links) + len(second.links))
    graph = Graph(basis, len(names), first.numbered(everyone), second.numbered(everyone))
    cycle = None if may_have_cycles else find_cycle(len(names), graph.directed_edges)
    if cycle:
        path = "->".join(names[v] for v in cycle)
        way_out = "; `magnus omega --allow-cycles`, and Graph(..., allow_cycles=True), take it"
        raise InputError(
            f"the edges {path} form a cycle in time, which no graph of a table has"
            + (way_out if basis == "color" else ", and which has no omega in the BW basis")
        )
    return graph, names


def entry_from(record: Record, place: str, line: int = 0, wanted: Wanted = GRAPH) -> Entry:
    """Return the checked graph of a record, with its names and any values that it states."""
    if has_edge_list(record.fields):
        record = by_kinds(record, wanted.kind)
    fields = record.fields
    _check_no_term_edges(fields)
    basis = basis_of(fields)
    first_kind, second_kind = KINDS[basis]
    first = checked_edges(fields, first_kind)
    second = checked_edges(fields, second_kind)
    points = record.points
    marks = frozenset[str]()
    if not fields.keys() <= OF_TABLES:
        check_no_stray_edges(fields)
        points = (*points, *_isolated(fields))
        marks = _marks(fields)
    edges = len(first.links) + len(second.links)
    everyone = _with_lone_vertices(first.names.union(second.names, points), edges, fields)
    graph, names = checked_graph(basis, first, second, everyone, basis in wanted.cyclic_bases)
    key = "vertices"
    try:
        check_count(fields, "vertices", len(names))
        key = "loops"
        check_count(fields, "loops", edges - len(names) + 1)
        key = "omega"
        omega = read_omega(fields.get("omega", ""))
        key = "sigma"
        sigma = read_integer(fields.get("sigma", ""), "sigma")
        if sigma is not None and sigma < 1:
            raise InputError(f"sigma is {sigma}, but a symmetry factor is at least 1")
    except InputError as error:
        raise FieldError(key, error) from None
    return Entry(
        graph, names, omega, sigma, place, record.alone, marks, record.under, line, record.kept
    )


def _with_lone_vertices(
    names: frozenset[str], edges: int, fields: dict[str, Any]
) -> frozenset[str]:
    """Add the vertices that no edge names, if `vertices` and `loops` agree that they are there."""
    if fields.get("vertices", "") in ("", str(len(names))):
        return names
    vertices = read_integer(fields["vertices"], "vertices") or 0
    if (
        vertices <= len(names)
        or read_integer(fields.get("loops", ""), "loops") != edges - vertices + 1
    ):
        return names
    check_graph_size(vertices, edges)
    unused = (name for name in map(str, range(1, vertices + 1)) if name not in names)
    return names.union(islice(unused, vertices - len(names)))


def check_no_stray_edges(fields: dict[str, Any]) -> None:
    """Refuse edges under a key that is not for edges, where they would be lost without a word."""
    for key in fields.keys() & {*NUMBERS, "fields", "couplings", "family", "omega", "sigma"}:
        if holds_edges(str(fields[key])):
            raise FieldError(key, f"{key} holds edges, but it is not a kind of edge")
    _check_no_term_edges(fields)


def _check_no_term_edges(fields: dict[str, Any]) -> None:
    """Refuse the kinds of line that only terms have."""
    keys = [key for key in TERM_EDGES if key in fields]
    if keys:
        raise FieldError(
            keys[0],
            f"a term with {' and '.join(keys)} lines is no graph of the colour or BW basis, "
            "whose keys are red and blue, or retarded and cut",
        )


def _isolated(fields: dict[str, Any]) -> list[str]:
    """Return the vertices under the key `isolated`."""
    if "off_shell" in fields:
        raise FieldError("off_shell", "only the diagrams of `magnus dress` have off_shell lines")
    names = fields.get("isolated", [])
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise FieldError("isolated", "isolated is a list of vertices")
    return list(map(vertex_name, names))


def _marks(fields: dict[str, Any]) -> frozenset[str]:
    """Return what shows a row to be a term of `expand`: its couplings, and whether it has legs or
    species.
    """
    if "couplings" not in fields:
        return frozenset()
    couplings = re.findall(r"[^\W\d]\w*", str(fields["couplings"]))
    return frozenset([*couplings, *(key for key in ("legs", "species") if key in fields)])


def check_count(fields: dict[str, Any], key: str, actual: int) -> None:
    """Refuse a stated number of vertices or loops that is not the actual one."""
    field = fields.get(key, "")
    if field != str(actual) and (stated := read_integer(field, key)) not in (None, actual):
        raise InputError(f"{key} is {stated}, but the edges make it {actual}")


def basis_of(fields: dict[str, Any]) -> Basis:
    """Return the basis that the keys of a record show. Keys that disagree are refused."""
    if "propagators" in fields:
        raise InputError(IS_A_DIAGRAM)
    color = "red" in fields or "blue" in fields
    bw = "retarded" in fields or "cut" in fields
    if color and bw:
        raise LayoutError("the two bases are mixed: use red and blue, or retarded and cut")
    if "basis" not in fields:
        if not (color or bw or fields.get("vertices") == "1"):
            raise LayoutError("the graph has no edges")
        return "bw" if bw else "color"
    try:
        stated = read_basis(fields["basis"])
    except InputError as error:
        raise FieldError("basis", error) from None
    if color if stated == "bw" else bw:
        raise FieldError("basis", f"the basis is {stated}, but the edges are of the other one")
    return stated


def checked_edges(fields: dict[str, Any], kind: str) -> EdgeField:
    """Return the edges of one kind in a record. An error names that kind."""
    try:
        return edge_field(fields.get(kind, ""), kind)
    except InputError as error:
        raise FieldError(kind, type(error)(f"{kind}: {error}")) from None
