"""A graph of the Magnusian, in either basis (Sec. 2.2)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import Literal, NamedTuple

Basis = Literal["color", "bw"]
Edge = tuple[int, int]
Edges = tuple[Edge, ...]

# For each joined pair u < v, its weight if f(u) is less than f(v), equal to it, or greater.
PairWeights = Mapping[Edge, tuple[int, int, int]]

KINDS: dict[Basis, tuple[str, str]] = {"color": ("red", "blue"), "bw": ("retarded", "cut")}


class Section(NamedTuple):
    """The graphs of one V and one L."""

    vertices: int
    loops: int

    @property
    def edges(self) -> int:
        """The number of edges, E = V − 1 + L."""
        return self.vertices - 1 + self.loops


class Graph(NamedTuple):
    """Vertices count from 0, and the edge (u, v) means that u is earlier than v.

    Both lists of edges are sorted, a parallel edge is repeated, and a cut is (u, v) with u < v.
    `make_graph` sees to that. A rule of one basis says `red` and `blue`, or `retarded` and `cut`.
    """

    basis: Basis
    vertices: int
    red_or_retarded: Edges = ()
    blue_or_cut: Edges = ()

    @property
    def red(self) -> Edges:
        """The red edges of a colour graph."""
        return self.red_or_retarded

    @property
    def blue(self) -> Edges:
        """The blue edges of a colour graph."""
        return self.blue_or_cut

    @property
    def retarded(self) -> Edges:
        """The retarded edges of a BW graph."""
        return self.red_or_retarded

    @property
    def cut(self) -> Edges:
        """The cuts of a BW graph."""
        return self.blue_or_cut

    @property
    def edges(self) -> Edges:
        """The edges of both kinds."""
        return self.red_or_retarded + self.blue_or_cut

    @property
    def loops(self) -> int:
        """The number of loops, L = E − V + 1."""
        return len(self.red_or_retarded) + len(self.blue_or_cut) - self.vertices + 1

    @property
    def directed_edges(self) -> Edges:
        """The edges that order their ends in time: all but the cuts."""
        return self.edges if self.basis == "color" else self.red_or_retarded

    @property
    def section(self) -> Section:
        """The graph's V and L."""
        return Section(self.vertices, self.loops)

    @property
    def is_primary(self) -> bool:
        """Whether no two edges join the same vertices (Sec. 2.4)."""
        return len(set(undirected(self.edges))) == len(self.edges)

    def relabelled(self, label: Sequence[int]) -> "Graph":
        """Return the graph in which vertex v is called label[v]."""
        red_or_retarded = relabel(self.red_or_retarded, label)
        blue_or_cut = relabel(self.blue_or_cut, label)
        return make_graph(self.basis, self.vertices, red_or_retarded, blue_or_cut)


class Row(NamedTuple):
    """A row of a table. ω is not divided by σ."""

    graph: Graph
    omega: Fraction
    sigma: int


def make_graph(
    basis: Basis, vertices: int, red_or_retarded: Iterable[Edge], blue_or_cut: Iterable[Edge] = ()
) -> Graph:
    """Return the graph with these edges, which may come in any order."""
    blue_or_cut = undirected(blue_or_cut) if basis == "bw" else tuple(sorted(blue_or_cut))
    return Graph(basis, vertices, tuple(sorted(red_or_retarded)), blue_or_cut)


def induced(graph: Graph, vertices: Sequence[int]) -> Graph:
    """Return the graph on some of the vertices, which are numbered anew."""
    label = {vertex: i for i, vertex in enumerate(vertices)}
    red_or_retarded, blue_or_cut = (
        [(label[u], label[v]) for u, v in edges if u in label and v in label]
        for edges in (graph.red_or_retarded, graph.blue_or_cut)
    )
    return make_graph(graph.basis, len(label), red_or_retarded, blue_or_cut)


def shrunk(graph: Graph, blocks: Sequence[Iterable[int]]) -> Graph:
    """Return the graph with each block shrunk to a point. Every edge between two blocks stays."""
    label = {vertex: i for i, block in enumerate(blocks) for vertex in block}
    red_or_retarded, blue_or_cut = (
        [(label[u], label[v]) for u, v in edges if label[u] != label[v]]
        for edges in (graph.red_or_retarded, graph.blue_or_cut)
    )
    return make_graph(graph.basis, len(blocks), red_or_retarded, blue_or_cut)


def relabel(edges: Iterable[Edge], label: Sequence[int]) -> list[Edge]:
    """Return the edges with each vertex v called label[v]."""
    return [(label[u], label[v]) for u, v in edges]


@cache
def shared_edge(edge: Edge) -> Edge:
    """Return one tuple for all equal edges, which keeps a million graphs small."""
    return edge


def reverse(edges: Iterable[Edge]) -> Edges:
    """Return the edges with their arrows turned round."""
    return tuple((v, u) for u, v in edges)


def undirected(edges: Iterable[Edge]) -> Edges:
    """Return the edges without their arrows: sorted, and each with its lower end first."""
    return tuple(sorted([(u, v) if u < v else (v, u) for u, v in edges]))


def joined_pairs(edges: Iterable[Edge]) -> Edges:
    """Return the pairs of vertices that have an edge between them, each once."""
    return tuple(dict.fromkeys(undirected(edges)))


def degrees(vertices: int, edges: Iterable[Edge]) -> list[int]:
    """Return the number of edges at each vertex."""
    degree = [0] * vertices
    for u, v in edges:
        degree[u] += 1
        degree[v] += 1
    return degree


def members(mask: int) -> Iterator[int]:
    """Yield the members of a mask, which are the positions of its set bits, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def neighbour_masks(vertices: int, edges: Iterable[Edge]) -> list[int]:
    """Return the mask of each vertex's neighbours, whichever way the edges point."""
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
    """Return whether the edges connect all vertices, whichever way they point."""
    return holds_together(neighbour_masks(vertices, edges), (1 << vertices) - 1)


def outward_order(vertices: int, edges: Iterable[Edge]) -> list[int]:
    """Return the vertices in an order in which each comes soon after a neighbour, if it has one."""
    neighbours = neighbour_masks(vertices, edges)
    order = list[int]()
    left = (1 << vertices) - 1
    for position in range(vertices):
        if position == len(order):
            order.append(next(members(left)))
            left ^= 1 << order[-1]
        order += members(neighbours[order[position]] & left)
        left &= ~neighbours[order[position]]
    return order


def time_order(vertices: int, edges: Iterable[Edge]) -> list[int]:
    """Return the vertices in an order in which every edge points forward.

    A cycle cuts the list short.
    """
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
    """Return the vertices along one directed cycle, with the first repeated at the end."""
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


def has_time_cycle(graph: Graph) -> bool:
    """Return whether the arrows of a graph go round, as in no graph of a table."""
    return len(time_order(graph.vertices, graph.directed_edges)) < graph.vertices


def reach_masks(vertices: int, arrows: Iterable[Edge]) -> list[int]:
    """Return for each vertex the mask of those that a path leads to, itself included."""
    reach = [1 << vertex for vertex in range(vertices)]
    for u, v in arrows:
        reach[u] |= 1 << v
    for middle in range(vertices):
        reach = [mask | reach[middle] if mask >> middle & 1 else mask for mask in reach]
    return reach


def without_cycles(vertices: int, arrows: Iterable[Edge]) -> Edges:
    """Return the arrows, less one from each cycle."""
    kept = tuple(arrows)
    while cycle := find_cycle(vertices, kept):
        kept = tuple(arrow for arrow in kept if arrow != (cycle[-2], cycle[-1]))
    return kept


def components(graph: Graph) -> list[Graph]:
    """Return the connected parts of a graph."""
    if is_connected(graph.vertices, graph.edges):
        return [graph]
    parts = dict.fromkeys(reach_masks(graph.vertices, graph.edges + reverse(graph.edges)))
    return [induced(graph, list(members(part))) for part in parts]


def isolated(graph: Graph) -> list[int]:
    """Return the vertices that a list of the edges would lose."""
    valences = degrees(graph.vertices, graph.edges)
    return [v for v, valence in enumerate(valences) if not valence and graph.vertices > 1]


def edge_texts(graph: Graph, names: Sequence[str] | None = None) -> tuple[list[str], list[str]]:
    """Return the edges of each kind as users write them, such as `1->2` and `1--3`."""
    name = names or range(1, graph.vertices + 1)
    link = "->" if graph.basis == "color" else "--"
    return (
        [f"{name[u]}->{name[v]}" for u, v in graph.red_or_retarded],
        [f"{name[u]}{link}{name[v]}" for u, v in graph.blue_or_cut],
    )


def describe(graph: Graph, names: Sequence[str] | None = None) -> str:
    """Return the graph as one line of YAML, which every command reads."""
    kinds = list(zip(KINDS[graph.basis], edge_texts(graph, names), strict=True))
    shown = [(kind, edges) for kind, edges in kinds if edges] or kinds[:1]
    lone = isolated(graph)
    if lone:
        shown.append(("isolated", [names[v] if names else str(v + 1) for v in lone]))
    return "{" + ", ".join(f"{kind}: [{', '.join(edges)}]" for kind, edges in shown) + "}"
