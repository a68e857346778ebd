"""Topologies: the simple undirected graphs that are left when kinds and arrows are forgotten."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from magnus_cli.weights.graphs.graph import Edge, Edges, members, neighbour_masks, shared_edge
from magnus_cli.weights.graphs.nauty import Group, simple_graph


class Topology(NamedTuple):
    """A simple undirected graph. Its edges are sorted pairs (u, v) with u < v."""

    vertices: int
    edges: Edges

    @property
    def is_tree(self) -> bool:
        """Whether this connected topology has no loop."""
        return len(self.edges) == self.vertices - 1

    def with_edges(self, mask: int) -> "Topology":
        """Return the subgraph with all vertices, and the edges in a mask."""
        return Topology(self.vertices, tuple([self.edges[index] for index in members(mask)]))

    def automorphisms(self) -> Group:
        """Return the permutations of the vertices that keep the edges."""
        return simple_graph(*self).group()


@lru_cache(maxsize=32)
def _pairs(vertices: int) -> list[list[Edge]]:
    """Return the undirected edge between each two vertices, as [u][v]."""
    return [[shared_edge((min(u, v), max(u, v))) for v in range(vertices)] for u in range(vertices)]


def canonical_topology(vertices: int, edges: Iterable[Edge]) -> tuple[Topology, list[int]]:
    """Return the canonical topology under some edges, and the label that each vertex has in it."""
    edges = list(edges)
    label = simple_graph(vertices, edges).canonical_labels()
    pair = _pairs(vertices)
    return Topology(vertices, tuple(sorted({pair[label[u]][label[v]] for u, v in edges}))), label


known_topology = lru_cache(maxsize=1 << 16)(canonical_topology)


def merge_labels(vertices: int, edge: Edge) -> list[int]:
    """Return the label of each vertex in G / e."""
    kept, merged = sorted(edge)
    return [kept if v == merged else v - (v > merged) for v in range(vertices)]


def chordless_cycles(topology: Topology) -> Iterator[list[int]]:
    """Each cycle without a chord, once, as the list of its vertices."""
    neighbours = neighbour_masks(*topology)
    # A path starts at its lowest vertex, and may not come near its own inner vertices.
    paths = [([u, v], (2 << u) - 1 | 1 << v) for u, v in topology.edges]
    while paths:
        path, barred = paths.pop()
        onward = neighbours[path[-1]]
        for vertex in members(onward & ~barred):
            if not neighbours[path[0]] >> vertex & 1:
                paths.append(([*path, vertex], barred | onward))
            elif path[1] < vertex:
                yield [*path, vertex]


def around(cycle: list[int]) -> list[Edge]:
    """Return the edges that run once around a cycle."""
    return list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
