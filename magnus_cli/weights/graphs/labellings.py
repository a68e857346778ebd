"""The ways to lay a graph on a user's own lines, so that it agrees with their arrows.

A row of a table stands for a class of graphs. A sum rule runs over labelled graphs instead: over
each choice of a kind and a direction for every single line. A class has as many of those as it has
ways to lie on the lines, divided by its σ.
"""

from collections import Counter
from functools import lru_cache
from math import factorial, perm, prod
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.weights.graphs.canonical import automorphisms, canonical_labels
from magnus_cli.weights.graphs.graph import Edges, Graph, Section, relabel, undirected
from magnus_cli.weights.graphs.nauty import Permutation

MAX_IMAGES = 100_000


class GivenTopology(NamedTuple):
    """A multigraph in a user's own labels. Each of the `arrows` lies on one of its lines."""

    names: tuple[str, ...]
    lines: Edges
    arrows: Edges = ()

    @property
    def names_of_rows(self) -> tuple[str, ...] | None:
        """Rows have the user's labels only if there are arrows, and else those of the tables."""
        return self.names if self.arrows else None

    @property
    def section(self) -> Section:
        """The V and L of the graphs on these lines."""
        return Section(len(self.names), len(self.lines) - len(self.names) + 1)


class Ways(NamedTuple):
    """How often a graph fits, and the labels that make it fit in one of those ways, if any."""

    number: int
    labels: Permutation = ()


@lru_cache(maxsize=1 << 10)
def _canonical_labels(vertices: int, lines: Edges) -> list[int]:
    """Return the canonical labels of a multigraph without arrows."""
    return canonical_labels(Graph("bw", vertices, (), lines))


def _inverse(permutation: list[int] | Permutation) -> list[int]:
    """Return the permutation that undoes this one."""
    return sorted(range(len(permutation)), key=permutation.__getitem__)


class Labellings:
    """A counter of the ways in which graphs lie on one topology."""

    def __init__(self, topology: GivenTopology) -> None:
        vertices = len(topology.names)
        lines = topology.lines
        self._from_canonical = _inverse(_canonical_labels(vertices, lines))
        symmetries = automorphisms(Graph("bw", vertices, (), lines))
        images = _images(topology.arrows, vertices, symmetries.generators)
        self._images = [(Counter(arrows), _inverse(moved)) for arrows, moved in images.items()]
        without_arrow = Counter(lines) - Counter(undirected(topology.arrows))
        self._ways_of_the_rest = (
            symmetries.order // len(images) * prod(map(factorial, without_arrow.values()))
        )

    def ways(self, graph: Graph) -> Ways:
        """Return the one-to-one maps of a graph's vertices and edges that keep the arrows.

        >>> fork = GivenTopology(("a", "b", "c"), ((0, 1), (1, 2)), arrows=((1, 0),))
        >>> Labellings(fork).ways(Graph("bw", 3, ((0, 1), (0, 2)))).number
        2
        """
        canonical = _canonical_labels(graph.vertices, undirected(graph.edges))
        on_lines = [self._from_canonical[label] for label in canonical]
        directed = Counter(relabel(graph.directed_edges, on_lines))
        number = 0
        labels = Permutation()
        for arrows, moved_back in self._images:
            choices = prod(perm(directed[edge], count) for edge, count in arrows.items())
            if choices:
                number += choices
                labels = labels or tuple(moved_back[label] for label in on_lines)
        return Ways(number * self._ways_of_the_rest, labels)


def _images(
    arrows: Edges, vertices: int, generators: tuple[Permutation, ...]
) -> dict[Edges, Permutation]:
    """Return each image of the arrows under a group, with a permutation that gives it."""
    waiting = [tuple(sorted(arrows))]
    found = {waiting[0]: tuple(range(vertices))}
    for current in waiting:
        for generator in generators:
            image = tuple(sorted(relabel(current, generator)))
            if image not in found:
                found[image] = tuple(generator[label] for label in found[current])
                waiting.append(image)
        if len(found) > MAX_IMAGES:
            raise InputError(
                f"symmetries move its arrows to over {MAX_IMAGES:,} places, which is the limit"
            )
    return found
