"""The graph that users hold: checked, immutable, and with their own vertex names."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from fractions import Fraction
from functools import cache
from itertools import starmap
from typing import TYPE_CHECKING, Any

from magnus_cli.api.forms import entry_of, wanted_with
from magnus_cli.errors import InputError
from magnus_cli.support.reports.report import yaml_value
from magnus_cli.tables.reading.edges import pair_link, vertex_name
from magnus_cli.tables.reading.entries import (
    Entry,
    basis_of,
    checked_edges,
    checked_graph,
)
from magnus_cli.weights.graphs import graph as internal
from magnus_cli.weights.graphs.canonical import canonical, sigma
from magnus_cli.weights.graphs.graph import KINDS, Basis, Edges, has_time_cycle, isolated
from magnus_cli.weights.methods import omega

if TYPE_CHECKING:
    import networkx

    from magnus_cli.support.painting.scene import Panel

Vertex = int | str
Edge = tuple[Vertex, Vertex]
GivenEdges = str | Iterable[str | Sequence[Vertex]]


def given_edges(edges: GivenEdges, has_direction: bool = True) -> Any:
    """Return edges as the readers take them, so that they pass the same checks as a file's.

    A set is an edge only where the order of its two ends does not matter.
    """
    if isinstance(edges, str):
        return edges
    # The edges of a networkx graph are a mapping too, but also a set.
    if isinstance(edges, Mapping) and not isinstance(edges, Set):
        raise InputError(
            "the values of a mapping would be lost; give a list of edges, and repeat a parallel one"
        )
    try:
        if type(edges) in (list, tuple) and {tuple}.issuperset(map(type, edges)):
            return tuple(starmap(pair_link, edges))
        return [_given_edge(edge, has_direction) for edge in edges]
    except TypeError:
        raise InputError(
            'edges are a list of pairs such as (1, 2), or text such as "1->2"'
        ) from None


def _given_edge(edge: Any, has_direction: bool) -> str | list[str]:
    """Return one edge as a text, or as the names of its two ends."""
    if isinstance(edge, Mapping) or (has_direction and isinstance(edge, Set)):
        raise InputError(f"{edge!r} does not say which end is first; write a pair such as (1, 2)")
    return edge if isinstance(edge, str) else [str(vertex) for vertex in edge]


def as_nodes(names: Sequence[str]) -> list[Vertex]:
    """Return the names of vertices as users see them: those that are numbers become integers."""
    return [int(name) if name.isdecimal() and str(int(name)) == name else name for name in names]


@cache
def numbers_up_to(vertices: int) -> tuple[str, ...]:
    """Return the names 1, 2, … of so many vertices."""
    return tuple(map(str, range(1, vertices + 1)))


class Graph:
    """A graph in the colour basis (`red`, `blue`) or in the BW basis (`retarded`, `cut`).

    Sec. 2.2 defines the graphs. Two are equal if they have the same edges between the same names,
    and isomorphic ones have equal `canonical()`.

    Args:
        red: The red edges: pairs (u, v) with u earlier than v, or a text such as "1->2 2->3".
        blue: The blue edges, likewise.
        retarded: The retarded edges, likewise.
        cut: The cuts, which have no direction: pairs, or a text such as "1--3".
        isolated: Any vertices without an edge.
        name: What the graph is called. It plays no part in equality.
        allow_cycles: Whether the arrows may go round in time. In BW such a graph has no ω.

    >>> Graph(red=[(1, 2), (1, 3)], blue="2->3").loops
    1
    """

    __slots__ = ("_graph", "_has_cycle", "_name", "_names")
    _has_cycle: bool
    _name: str | None
    _graph: internal.Graph
    _names: tuple[str, ...]

    def __init__(
        self,
        *,
        red: GivenEdges | None = None,
        blue: GivenEdges | None = None,
        retarded: GivenEdges | None = None,
        cut: GivenEdges | None = None,
        isolated: Iterable[Vertex] = (),
        name: str | None = None,
        allow_cycles: bool = False,
    ) -> None:
        given = {"red": red, "blue": blue, "retarded": retarded, "cut": cut}
        fields = {
            kind: given_edges(edges, kind != "cut")
            for kind, edges in given.items()
            if edges is not None
        }
        basis = basis_of(fields)
        first_kind, second_kind = KINDS[basis]
        first = checked_edges(fields, first_kind)
        second = checked_edges(fields, second_kind)
        lone = [isolated] if isinstance(isolated, str) else map(str, isolated)
        others = second.names.union(map(vertex_name, lone))
        everyone = first.names | others if others else first.names
        self._graph, self._names = checked_graph(basis, first, second, everyone, allow_cycles)
        self._has_cycle = allow_cycles and has_time_cycle(self._graph)
        self._name = None if name is None else str(name)

    @classmethod
    def _of(
        cls, graph: internal.Graph, names: Sequence[str] = (), name: str | None = None
    ) -> "Graph":
        """Wrap an internal graph, which needs no checks."""
        made = object.__new__(cls)
        made._graph = graph
        made._names = tuple(names) or numbers_up_to(graph.vertices)
        made._name = name
        made._has_cycle = False
        return made

    @classmethod
    def _of_any(
        cls, graph: internal.Graph, names: Sequence[str] = (), name: str | None = None
    ) -> "Graph":
        """Wrap an internal graph that may have a cycle in time."""
        made = cls._of(graph, names, name)
        made._has_cycle = has_time_cycle(graph)
        return made

    @classmethod
    def _of_entry(cls, entry: Entry) -> "Graph":
        """Wrap a graph that was read."""
        return cls._of_any(entry.graph, entry.names, entry.name if entry.kept else None)

    @property
    def name(self) -> str | None:
        """What the graph is called, or None."""
        return self._name

    @property
    def basis(self) -> Basis:
        """The basis, which is "color" or "bw"."""
        return self._graph.basis

    @property
    def vertices(self) -> int:
        """V, the number of vertices."""
        return self._graph.vertices

    @property
    def loops(self) -> int:
        """The number of loops, L = E − V + 1."""
        return self._graph.loops

    @property
    def red(self) -> tuple[Edge, ...]:
        """The red edges, each as a pair whose first vertex is the earlier."""
        return self._edges("red")

    @property
    def blue(self) -> tuple[Edge, ...]:
        """The blue edges, each as a pair whose first vertex is the earlier."""
        return self._edges("blue")

    @property
    def retarded(self) -> tuple[Edge, ...]:
        """The retarded edges, each as a pair whose first vertex is the earlier."""
        return self._edges("retarded")

    @property
    def cut(self) -> tuple[Edge, ...]:
        """The cuts, each as a pair without a direction."""
        return self._edges("cut")

    @property
    def offshell(self) -> tuple[Edge, ...]:
        """The off-shell edges. Like Feynman and Wightman edges, only a term's graph has any."""
        return self._edges("offshell")

    @property
    def feynman(self) -> tuple[Edge, ...]:
        """The Feynman edges of a term's graph."""
        return self._edges("feynman")

    @property
    def wightman(self) -> tuple[Edge, ...]:
        """The Wightman edges of a term's graph."""
        return self._edges("wightman")

    def _by_kind(self) -> dict[str, Edges]:
        """Return the edges under the name of each kind."""
        first_kind, second_kind = KINDS[self.basis]
        return {first_kind: self._graph.red_or_retarded, second_kind: self._graph.blue_or_cut}

    def _edges(self, kind: str) -> tuple[Edge, ...]:
        """Return the edges of one kind, between the user's own names."""
        node = as_nodes(self._names)
        return tuple((node[u], node[v]) for u, v in self._by_kind().get(kind, ()))

    def canonical(self) -> "Graph":
        """Return one graph for all that are isomorphic. Its labels may change with the version.

        >>> Graph(red="a->b").canonical() == Graph(red="2->1").canonical()
        True
        """
        return Graph._of_any(canonical(self._graph), (), self._name)

    def to_networkx(self) -> "networkx.MultiDiGraph[Vertex]":
        """Return the graph for networkx, with the attribute `kind` on each edge.

        A cut appears once, in either direction.

        >>> list(Graph(red="a->b").to_networkx().edges(data="kind"))
        [('a', 'b', 'red')]
        """
        import networkx

        result: networkx.MultiDiGraph[Vertex] = networkx.MultiDiGraph(basis=self.basis)
        if self._name is not None:
            result.graph["name"] = self._name
        result.add_nodes_from(as_nodes(self._names))
        for kind in self._by_kind():
            result.add_edges_from(self._edges(kind), kind=kind)
        return result

    @classmethod
    def from_networkx(cls, graph: "networkx.DiGraph[Any]", kind: str | None = None) -> "Graph":
        """Return the graph that a directed graph of networkx stands for.

        Args:
            graph: A `DiGraph` or a `MultiDiGraph`, whose edges have a `kind` or a `color`.
            kind: The kind of any edge that has neither. In a tree, it is retarded by default.

        >>> import networkx
        >>> Graph.from_networkx(networkx.DiGraph([(1, 2)]), kind="retarded")
        Graph(retarded=[(1, 2)])
        """
        return cls._of_entry(entry_of(graph, wanted_with(kind)))

    def _identity(self) -> tuple[Any, ...]:
        """Return all that two equal graphs have in common."""
        return self._names, *self._by_kind().items()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Graph) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        text = internal.describe(self._graph, self._names)
        return f"{text[:-1]}, name: {yaml_value(self._name)}}}" if self._name else text

    def __repr__(self) -> str:
        kinds = [kind for kind in KINDS[self.basis] if self._edges(kind)] or KINDS[self.basis][:1]
        arguments = [f"{kind}={list(self._edges(kind))}" for kind in kinds]
        lone = [as_nodes(self._names)[vertex] for vertex in isolated(self._graph)]
        if lone:
            arguments.append(f"isolated={lone}")
        if self._has_cycle:
            arguments.append("allow_cycles=True")
        if self._name is not None:
            arguments.append(f"name={self._name!r}")
        return f"Graph({', '.join(arguments)})"

    def _panel(self, labels: Collection[str] = ()) -> "Panel":
        """Return the picture of the graph with these labels, or else with all."""
        from magnus_cli.tables.writing.sheets import ALL_LABELS, check_drawable, graph_panel

        check_drawable(self._graph)
        shown = {*(labels or ALL_LABELS)}
        if self._has_cycle and self.basis == "bw":
            shown.discard("omega")
        value = omega(self._graph) if "omega" in shown else Fraction(0)
        row = internal.Row(self._graph, value, sigma(self._graph))
        return graph_panel(row, self._names, self._name, shown)

    def _repr_svg_(self) -> str | None:
        from magnus_cli.support.painting.picture import notebook_picture

        return notebook_picture(lambda: [self._panel()])
