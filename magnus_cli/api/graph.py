"""The graph that users hold: checked, immutable, and with their own vertex names."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from magnus_cli.coefficients.methods import omega
from magnus_cli.drawing.picture import can_paint, picture
from magnus_cli.drawing.sheets import check_drawable, graph_sheet
from magnus_cli.errors import InputError
from magnus_cli.graphs import graph as internal
from magnus_cli.graphs.canonical import sigma
from magnus_cli.graphs.graph import KINDS, Basis
from magnus_cli.graphs.representative import representative
from magnus_cli.reading.graphs.entries import entry_from
from magnus_cli.reading.graphs.records import Record

if TYPE_CHECKING:
    import networkx

Vertex = int | str
Edge = tuple[Vertex, Vertex]
GivenEdges = str | Iterable[str | Sequence[Vertex]]


def given_edges(edges: GivenEdges) -> Any:
    """Edges as the reading layer takes them, so that they pass the same checks as a file's."""
    try:
        if isinstance(edges, str):
            return edges
        return [edge if isinstance(edge, str) else [str(v) for v in edge] for edge in edges]
    except TypeError:
        raise InputError(
            'edges are a list of pairs such as (1, 2), or text such as "1->2"'
        ) from None


class Graph:
    """A graph in the colour basis (`red`, `blue`) or in the BW basis (`retarded`, `cut`).

    An edge is a pair (u, v) with u earlier than v, or text such as "1->2". Two graphs are equal
    if they have the same edges between the same names; isomorphic ones have equal `canonical()`.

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
    ) -> None:
        given = {"red": red, "blue": blue, "retarded": retarded, "cut": cut}
        fields = {kind: given_edges(edges) for kind, edges in given.items() if edges is not None}
        self._graph, self._names, *_ = entry_from(Record(0, fields), "")

    @classmethod
    def _of(cls, graph: internal.Graph, names: Sequence[str] = ()) -> "Graph":
        made = object.__new__(cls)
        made._graph, made._names = graph, tuple(names or map(str, range(1, graph.vertices + 1)))
        return made

    @property
    def basis(self) -> Basis:
        return self._graph.basis

    @property
    def vertices(self) -> int:
        """V, the number of vertices."""
        return self._graph.vertices

    @property
    def loops(self) -> int:
        """L = E − V + 1."""
        return self._graph.loops

    @property
    def red(self) -> tuple[Edge, ...]:
        return self._edges("red")

    @property
    def blue(self) -> tuple[Edge, ...]:
        return self._edges("blue")

    @property
    def retarded(self) -> tuple[Edge, ...]:
        return self._edges("retarded")

    @property
    def cut(self) -> tuple[Edge, ...]:
        return self._edges("cut")

    def _nodes(self) -> list[Vertex]:
        return [int(n) if n.isdecimal() and str(int(n)) == n else n for n in self._names]

    def _edges(self, kind: str) -> tuple[Edge, ...]:
        by_kind = dict(zip(KINDS[self.basis], (self._graph.first, self._graph.second), strict=True))
        node = self._nodes()
        return tuple((node[u], node[v]) for u, v in by_kind.get(kind, ()))

    def canonical(self) -> "Graph":
        """The same graph for all that are isomorphic. Its labels may change with the version."""
        return self._of(representative(self._graph)[0])

    def to_networkx(self) -> "networkx.MultiDiGraph[Vertex]":
        """Each edge has the attribute `kind`. A cut appears once, in an arbitrary direction."""
        import networkx

        result: networkx.MultiDiGraph[Vertex] = networkx.MultiDiGraph(basis=self.basis)
        result.add_nodes_from(self._nodes())
        for kind in KINDS[self.basis]:
            result.add_edges_from(self._edges(kind), kind=kind)
        return result

    @classmethod
    def from_networkx(cls, graph: "networkx.DiGraph[Any]", kind: str | None = None) -> "Graph":
        """From a directed graph whose edges have the attribute `kind`, or else take this `kind`."""
        if not graph.is_directed() or not graph:
            raise InputError("the networkx graph must be directed, and have a vertex")
        if len(names := set(map(str, graph))) < len(graph):
            raise InputError("two nodes have the same name when they are written as text")
        fields: dict[str, Any] = {}
        for u, v, data in graph.edges(data=True):
            if (edge_kind := data.get("kind", kind)) not in (*KINDS["color"], *KINDS["bw"]):
                raise InputError(f"the edge {u}->{v} needs a kind: red, blue, retarded or cut")
            fields.setdefault(edge_kind, []).append([str(u), str(v)])
        fields = fields or ({kind: []} if kind else {"basis": graph.graph.get("basis", "color")})
        return cls._of(*entry_from(Record(0, fields, points=tuple(names)), "")[:2])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Graph) and (self._graph, self._names) == (
            other._graph,
            other._names,
        )

    def __hash__(self) -> int:
        return hash((self._graph, self._names))

    def __str__(self) -> str:
        return internal.describe(self._graph, self._names)

    def __repr__(self) -> str:
        kinds = [kind for kind in KINDS[self.basis] if self._edges(kind)] or KINDS[self.basis][:1]
        return f"Graph({', '.join(f'{kind}={list(self._edges(kind))}' for kind in kinds)})"

    def _repr_svg_(self) -> str | None:
        """Jupyter shows this picture, or the text if there can be none."""
        try:
            check_drawable(self._graph)
            row = internal.Row(self._graph, omega(self._graph), sigma(self._graph))
        except InputError:
            return None
        return picture(graph_sheet([(row, self._names)]), "svg").decode() if can_paint() else None
