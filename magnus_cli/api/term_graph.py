"""The graph of a term that no table has."""

from collections.abc import Collection
from typing import Any

from magnus_cli.api.graph import Graph
from magnus_cli.errors import InputError
from magnus_cli.integrands.drawing.term_sheets import lines_panel
from magnus_cli.integrands.feynman_diagrams.diagram import bare_diagram
from magnus_cli.integrands.terms.bases import BASES
from magnus_cli.support.painting.scene import Panel
from magnus_cli.weights.graphs import graph as internal
from magnus_cli.weights.graphs.graph import KINDS, Edges


class TermGraph(Graph):
    """The graph of a term with off-shell lines, or in the Feynman basis. No table has it."""

    __slots__ = ("_basis", "_kinds")
    _basis: Any
    _kinds: dict[str, Edges]

    @classmethod
    def of_kinds(cls, basis: Any, names: tuple[str, ...], kinds: dict[str, Edges]) -> Graph:
        """Return the graph with these edges, which is a plain `Graph` if a table could have it."""
        if basis in KINDS and not kinds.get("offshell"):
            first, second = (kinds[kind] for kind in KINDS[basis])
            return Graph._of(internal.Graph(basis, len(names), first, second), names)
        made = object.__new__(cls)
        made._basis = basis
        made._names = names
        made._name = None
        made._has_cycle = False
        made._kinds = kinds
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of_kinds, (self._basis, self._names, self._kinds)

    @property
    def _graph(self) -> internal.Graph:  # type: ignore[override]
        raise InputError(
            "a graph with off-shell, Feynman or Wightman lines is in neither basis of tables"
        )

    @property
    def basis(self) -> Any:
        return self._basis

    @property
    def vertices(self) -> int:
        return len(self._names)

    @property
    def loops(self) -> int:
        return sum(map(len, self._kinds.values())) - self.vertices + 1

    def _by_kind(self) -> dict[str, Edges]:
        return self._kinds

    def __str__(self) -> str:
        lists = []
        for kind in BASES[self._basis].kinds:
            link = "->" if kind.is_directed else "--"
            edges = [f"{u}{link}{v}" for u, v in self._edges(kind.name)]
            if edges:
                lists.append(f"{kind.name}: [{', '.join(edges)}]")
        return "{" + ", ".join(lists) + "}"

    def __repr__(self) -> str:
        return f"<Graph {self}>"

    def _panel(self, labels: Collection[str] = ()) -> Panel:
        kinds = BASES[self._basis].kinds
        lines = [(kind, edge) for kind in kinds for edge in self._kinds.get(kind.name, ())]
        diagram = bare_diagram(self._names, [edge for _, edge in lines])
        return lines_panel(diagram, [(kind, False) for kind, _ in lines], None, [])
