"""The only door to pynauty. It is given simple, undirected, vertex-coloured graphs alone."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pynauty

from magnus_cli.weights.graphs.graph import Edge

Permutation = tuple[int, ...]
NAUTY_VERSION: str = pynauty.__version__


class Group(NamedTuple):
    """A group of vertex permutations. It is never listed: a star on 14 vertices has 13! of them."""

    generators: tuple[Permutation, ...]
    order: int

    def orbit_leaders(self, vertices: int) -> list[int]:
        """Return the lowest vertex of each orbit."""
        leaders = []
        reached = set[int]()
        for vertex in range(vertices):
            if vertex not in reached:
                leaders.append(vertex)
                waiting = {vertex}
                while waiting:
                    reached |= waiting
                    waiting = {g[v] for g in self.generators for v in waiting} - reached
        return leaders


class NautyGraph(pynauty.Graph):  # type: ignore[misc]
    """A graph whose first `vertices` nodes are the real ones; any others encode its edges."""

    # Plain attributes in place of pynauty's checked ones, whose checks cost more than nauty does.
    adjacency_dict: Any = None
    vertex_coloring: Any = None
    directed = False

    def __init__(self, vertices: int, links: Iterable[Edge], colours: list[set[int]]) -> None:
        self.vertices = vertices
        self.number_of_vertices = sum(map(len, colours))
        self.vertex_coloring = colours
        self.adjacency_dict = adjacency = {node: [] for node in range(self.number_of_vertices)}  # type: ignore[var-annotated]
        for u, v in links:
            adjacency[u].append(v)

    def canonical_labels(self) -> list[int]:
        """Return the new label of each vertex."""
        label = [0] * self.vertices
        for new, old in enumerate(pynauty.canon_label(self)[: self.vertices]):
            label[old] = new
        return label

    def group(self) -> Group:
        """Return the automorphisms, with the exact order of their group."""
        generators, mantissa, exponent, orbits, _ = pynauty.autgrp(self)
        # nauty holds the order in a double, exactly until it splits off a power of ten at 10^10.
        order = self._order_by_stabiliser(orbits) if exponent else int(mantissa)
        return Group(tuple(tuple(g[: self.vertices]) for g in generators), order)

    def _order_by_stabiliser(self, orbits: Sequence[int]) -> int:
        """Fix one vertex after another: the order is the product of their orbits' sizes."""
        colours = self.vertex_coloring
        order = 1
        exponent = 1
        while exponent:
            fixed, size = Counter(orbits[: self.vertices]).most_common(1)[0]
            order *= size
            self.vertex_coloring = [c - {fixed} for c in self.vertex_coloring if c != {fixed}]
            self.vertex_coloring.append({fixed})
            _, mantissa, exponent, orbits, _ = pynauty.autgrp(self)
        self.vertex_coloring = colours
        return order * int(mantissa)


def simple_graph(vertices: int, edges: Iterable[Edge]) -> NautyGraph:
    """Return an undirected graph without parallel edges, as nauty takes it."""
    # Even one colour class is passed on, because pynauty leaks memory without any.
    return NautyGraph(vertices, edges, [set(range(vertices))])


def layered_graph(
    vertices: int, arcs: Mapping[Edge, Any], marks: Sequence[Any] | None = None
) -> NautyGraph:
    """Encode directed, labelled arcs in layers, since nauty's directed mode can be exponential.

    Each vertex is linked to its copy in a layer of tails, and in one layer of heads for each
    label. An arc links a tail to a head. `marks` tells vertices apart. Labels and marks must sort.
    """
    base = range(vertices)
    heads = {label: (2 + i) * vertices for i, label in enumerate(sorted(set(arcs.values())))}
    layers = [vertices, *heads.values()]
    links = [(v, start + v) for start in layers for v in base]
    links += [(vertices + u, heads[label] + v) for (u, v), label in arcs.items()]
    if marks is None:
        colours = [set(base)]
    else:
        colours = [{v for v in base if marks[v] == mark} for mark in sorted(set(marks))]
    colours += [set(range(start, start + vertices)) for start in layers]
    return NautyGraph(vertices, links, colours)
