"""The graph that users hold: checked, immutable, and with their own vertex names."""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cache
from typing import TYPE_CHECKING, Any

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.records import Record
from magnus_cli.tables.reading.entries import entry_from
from magnus_cli.weights.graphs import graph as internal
from magnus_cli.weights.graphs.canonical import canonical, sigma
from magnus_cli.weights.graphs.graph import KINDS, Basis, Edges, isolated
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
def _numbers(vertices: int) -> tuple[str, ...]:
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

    >>> Graph(red=[(1, 2), (1, 3)], blue="2->3").loops
    1
    """

    __slots__ = ("_graph", "_names")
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
    ) -> None:
        given = {"red": red, "blue": blue, "retarded": retarded, "cut": cut}
        fields: dict[str, Any] = {
            kind: given_edges(edges, kind != "cut")
            for kind, edges in given.items()
            if edges is not None
        }
        fields["isolated"] = [isolated] if isinstance(isolated, str) else list(map(str, isolated))
        self._graph, self._names, *_ = entry_from(Record(0, fields), "")

    @classmethod
    def _of(cls, graph: internal.Graph, names: Sequence[str] = ()) -> "Graph":
        """Wrap an internal graph, which needs no checks."""
        made = object.__new__(cls)
        made._graph = graph
        made._names = tuple(names) or _numbers(graph.vertices)
        return made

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
        return Graph._of(canonical(self._graph))

    def to_networkx(self) -> "networkx.MultiDiGraph[Vertex]":
        """Return the graph for networkx, with the attribute `kind` on each edge.

        A cut appears once, in either direction.

        >>> list(Graph(red="a->b").to_networkx().edges(data="kind"))
        [('a', 'b', 'red')]
        """
        import networkx

        result: networkx.MultiDiGraph[Vertex] = networkx.MultiDiGraph(basis=self.basis)
        result.add_nodes_from(as_nodes(self._names))
        for kind in self._by_kind():
            result.add_edges_from(self._edges(kind), kind=kind)
        return result

    @classmethod
    def from_networkx(cls, graph: "networkx.DiGraph[Any]", kind: str | None = None) -> "Graph":
        """Return the graph that a directed graph of networkx stands for.

        Args:
            graph: A `DiGraph` or a `MultiDiGraph`, whose edges have the attribute `kind`.
            kind: The kind of any edge without that attribute.

        >>> import networkx
        >>> Graph.from_networkx(networkx.DiGraph([(1, 2)]), kind="retarded")
        Graph(retarded=[(1, 2)])
        """
        if not graph.is_directed() or not graph:
            raise InputError("the networkx graph must be directed, and have a vertex")
        names = set(map(str, graph))
        if len(names) < len(graph):
            raise InputError("two nodes have the same name when they are written as text")
        fields: dict[str, Any] = {}
        for u, v, data in graph.edges(data=True):
            edge_kind = data.get("kind", kind)
            if edge_kind not in (*KINDS["color"], *KINDS["bw"]):
                raise InputError(f"the edge {u}->{v} needs a kind: red, blue, retarded or cut")
            if data.get("weight", 1) != 1:
                raise InputError(f"the edge {u}->{v} has a weight; repeat it in a MultiDiGraph")
            color = str(data.get("color", data.get("colour"))).lower()
            color = {"r": "red", "b": "blue"}.get(color, color)
            if color in KINDS["color"] and color != edge_kind:
                raise InputError(
                    f"the edge {u}->{v} has the color {color}, but the kind {edge_kind}"
                )
            fields.setdefault(edge_kind, []).append([str(u), str(v)])
        fields = fields or ({kind: []} if kind else {"basis": graph.graph.get("basis", "color")})
        return cls._of(*entry_from(Record(0, fields, points=tuple(names)), "")[:2])

    def _identity(self) -> tuple[Any, ...]:
        """Return all that two equal graphs have in common."""
        return self._names, *self._by_kind().items()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Graph) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        return internal.describe(self._graph, self._names)

    def __repr__(self) -> str:
        kinds = [kind for kind in KINDS[self.basis] if self._edges(kind)] or KINDS[self.basis][:1]
        arguments = [f"{kind}={list(self._edges(kind))}" for kind in kinds]
        lone = [as_nodes(self._names)[vertex] for vertex in isolated(self._graph)]
        if lone:
            arguments.append(f"isolated={lone}")
        return f"Graph({', '.join(arguments)})"

    def _panel(self) -> "Panel":
        """Return the picture of the graph, with its ω and σ."""
        from magnus_cli.tables.writing.sheets import check_drawable, graph_panel

        check_drawable(self._graph)
        row = internal.Row(self._graph, omega(self._graph), sigma(self._graph))
        return graph_panel(row, self._names)

    def _repr_svg_(self) -> str | None:
        from magnus_cli.support.painting.picture import notebook_picture

        return notebook_picture(lambda: [self._panel()])
