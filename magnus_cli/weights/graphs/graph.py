"""A graph of the Magnusian, in either basis (Sec. 2.2)."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import Literal, NamedTuple

Basis = Literal["color", "bw"]
Edge = tuple[int, int]
Edges = tuple[Edge, ...]

KINDS: dict[Basis, tuple[str, str]] = {"color": ("red", "blue"), "bw": ("retarded", "cut")}


class Section(NamedTuple):
    """The graphs of one V and one L."""

    vertices: int
    loops: int

    @property
    def edges(self) -> int:
        return self.vertices - 1 + self.loops


class Graph(NamedTuple):
    """Vertices count from 0, and the edge (u, v) means that u is earlier than v.

    `first` holds the red or the retarded edges, `second` the blue or the cut ones. Both are
    sorted, a parallel edge is repeated, and a cut is (u, v) with u < v. `make_graph` sees to that.
    Code for both bases says `first` and `second`; a rule of one basis calls them by their names.
    """

    basis: Basis
    vertices: int
    first: Edges = ()
    second: Edges = ()

    @property
    def red(self) -> Edges:
        return self.first

    @property
    def blue(self) -> Edges:
        return self.second

    @property
    def retarded(self) -> Edges:
        return self.first

    @property
    def cut(self) -> Edges:
        return self.second

    @property
    def edges(self) -> Edges:
        return self.first + self.second

    @property
    def loops(self) -> int:
        return len(self.first) + len(self.second) - self.vertices + 1

    @property
    def directed_edges(self) -> Edges:
        """The edges that order their ends in time: all but the cuts."""
        return self.edges if self.basis == "color" else self.first

    @property
    def section(self) -> Section:
        return Section(self.vertices, self.loops)

    @property
    def is_primary(self) -> bool:
        return len(set(undirected(self.edges))) == len(self.edges)

    def relabelled(self, label: Sequence[int]) -> "Graph":
        first, second = relabel(self.first, label), relabel(self.second, label)
        return make_graph(self.basis, self.vertices, first, second)


class Row(NamedTuple):
    """A row of a table. ω is not divided by σ."""

    graph: Graph
    omega: Fraction
    sigma: int


def make_graph(
    basis: Basis, vertices: int, first: Iterable[Edge], second: Iterable[Edge] = ()
) -> Graph:
    second = undirected(second) if basis == "bw" else tuple(sorted(second))
    return Graph(basis, vertices, tuple(sorted(first)), second)


def induced(graph: Graph, vertices: Sequence[int]) -> Graph:
    """The graph on some of the vertices, which are numbered anew."""
    label = {vertex: i for i, vertex in enumerate(vertices)}
    first, second = (
        [(label[u], label[v]) for u, v in edges if u in label and v in label]
        for edges in (graph.first, graph.second)
    )
    return make_graph(graph.basis, len(label), first, second)


def relabel(edges: Iterable[Edge], label: Sequence[int]) -> list[Edge]:
    return [(label[u], label[v]) for u, v in edges]


@cache
def shared_edge(edge: Edge) -> Edge:
    """One tuple for each edge keeps a million graphs small."""
    return edge


def reverse(edges: Iterable[Edge]) -> Edges:
    return tuple((v, u) for u, v in edges)


def undirected(edges: Iterable[Edge]) -> Edges:
    return tuple(sorted([(u, v) if u < v else (v, u) for u, v in edges]))


def joined_pairs(edges: Iterable[Edge]) -> Edges:
    """The pairs of vertices that have an edge between them, each once."""
    return tuple(dict.fromkeys(undirected(edges)))


def degrees(vertices: int, edges: Iterable[Edge]) -> list[int]:
    degree = [0] * vertices
    for u, v in edges:
        degree[u] += 1
        degree[v] += 1
    return degree


def members(mask: int) -> Iterator[int]:
    """The positions of the set bits, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def neighbour_masks(vertices: int, edges: Iterable[Edge]) -> list[int]:
    neighbours = [0] * vertices
    for u, v in edges:
        neighbours[u] |= 1 << v
        neighbours[v] |= 1 << u
    return neighbours


def holds_together(neighbours: Sequence[int], subset: int) -> bool:
    """Whether the vertices in the bit mask `subset` are connected among themselves."""
    reached = frontier = subset & -subset
    while frontier:
        vertex = frontier & -frontier
        found = neighbours[vertex.bit_length() - 1] & subset & ~reached
        reached |= found
        frontier ^= vertex | found
    return reached == subset


@lru_cache(maxsize=1 << 15)
def is_connected(vertices: int, edges: Edges) -> bool:
    return holds_together(neighbour_masks(vertices, edges), (1 << vertices) - 1)


def outward_order(vertices: int, edges: Iterable[Edge]) -> list[int]:
    """The vertices in an order in which each comes soon after a neighbour, if it has one."""
    neighbours, order, left = neighbour_masks(vertices, edges), list[int](), (1 << vertices) - 1
    for position in range(vertices):
        if position == len(order):
            order.append(next(members(left)))
            left ^= 1 << order[-1]
        order += members(neighbours[order[position]] & left)
        left &= ~neighbours[order[position]]
    return order


def time_order(vertices: int, edges: Iterable[Edge]) -> list[int]:
    """The vertices in an order in which every edge points forward. A cycle cuts the list short."""
    later: list[list[int]] = [[] for _ in range(vertices)]
    waiting = [0] * vertices
    for u, v in edges:
        later[u].append(v)
        waiting[v] += 1
    order = [v for v in range(vertices) if not waiting[v]]
    for u in order:
        for v in later[u]:
            waiting[v] -= 1
            if not waiting[v]:
                order.append(v)
    return order


def find_cycle(vertices: int, edges: Sequence[Edge]) -> list[int] | None:
    """The vertices along one directed cycle, with the first repeated at the end."""
    order = time_order(vertices, edges)
    if len(order) == vertices:
        return None
    # Every vertex that was left out waits for another, so walking back must close a cycle.
    ordered = set(order)
    earlier = {v: u for u, v in edges if u not in ordered}
    walk = [min(earlier)]
    while walk[-1] not in walk[:-1]:
        walk.append(earlier[walk[-1]])
    cycle = walk[walk.index(walk[-1]) + 1 :][::-1]
    start = cycle.index(min(cycle))
    return cycle[start:] + cycle[: start + 1]


def isolated(graph: Graph) -> list[int]:
    """The vertices that a list of the edges would lose."""
    valences = degrees(graph.vertices, graph.edges)
    return [v for v, valence in enumerate(valences) if not valence and graph.vertices > 1]


def edge_texts(graph: Graph, names: Sequence[str] | None = None) -> tuple[list[str], list[str]]:
    """The edges of each kind as users write them, such as `1->2` and `1--3`."""
    name = names or range(1, graph.vertices + 1)
    link = "->" if graph.basis == "color" else "--"
    return (
        [f"{name[u]}->{name[v]}" for u, v in graph.first],
        [f"{name[u]}{link}{name[v]}" for u, v in graph.second],
    )


def describe(graph: Graph, names: Sequence[str] | None = None) -> str:
    """The graph as one line of YAML, which every command reads."""
    kinds = list(zip(KINDS[graph.basis], edge_texts(graph, names), strict=True))
    shown = [(kind, edges) for kind, edges in kinds if edges] or kinds[:1]
    if lone := isolated(graph):
        shown.append(("isolated", [names[v] if names else str(v + 1) for v in lone]))
    return "{" + ", ".join(f"{kind}: [{', '.join(edges)}]" for kind, edges in shown) + "}"
