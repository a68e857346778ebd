"""A spanning tree of a connected multigraph, and the ways to split it by one line or two."""

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from magnus_cli.weights.graphs.graph import Edges, holds_together, neighbour_masks


@lru_cache(maxsize=1 << 10)
def hanging_parts(vertices: int, lines: Edges, root: int) -> dict[int, int]:
    """Return for each line of a spanning tree the mask of the vertices that hang from the root by
    it.

    A line comes after the one by which its own upper end hangs.
    """
    at_vertex: list[list[tuple[int, int]]] = [[] for _ in range(vertices)]
    for index, (u, v) in enumerate(lines):
        at_vertex[u].append((index, v))
        at_vertex[v].append((index, u))
    reached = [root]
    hangs_by = {}
    for vertex in reached:
        for index, other in at_vertex[vertex]:
            if other != root and other not in hangs_by:
                hangs_by[other] = index
                reached.append(other)
    below = [1 << vertex for vertex in range(vertices)]
    for vertex in reversed(reached[1:]):
        below[sum(lines[hangs_by[vertex]]) - vertex] |= below[vertex]
    return {index: below[vertex] for vertex, index in hangs_by.items()}


class Separations(NamedTuple):
    """Parts of a connected multigraph, as bit masks, with the lines that join each to the rest."""

    by_one_line: dict[int, int]
    by_two_lines: list[tuple[int, tuple[int, int]]]


@lru_cache(maxsize=1 << 10)
def separations(vertices: int, lines: Edges) -> Separations:
    """Find the parts that hang on the rest by one line, or by two.

    A bridge lies on no loop, and two lines split a diagram if they lie on the same loops.
    """
    tree = hanging_parts(vertices, lines, 0)
    everything = (1 << vertices) - 1
    chords = {index: line for index, line in enumerate(lines) if index not in tree}
    loops = {index: {index} for index in chords}
    for index, part in tree.items():
        loops[index] = {c for c, (u, v) in chords.items() if (part >> u ^ part >> v) & 1}
    neighbours = neighbour_masks(vertices, lines)
    pairs = []
    for a, b in combinations(range(len(lines)), 2):
        if loops[a] == loops[b]:
            side = tree.get(a, 0) ^ tree.get(b, 0)
            parts = (side, everything ^ side)
            pairs += [(part, (a, b)) for part in parts if holds_together(neighbours, part)]
    return Separations({index: part for index, part in tree.items() if not loops[index]}, pairs)
