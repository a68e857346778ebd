"""How the lines of a diagram hold it together. Diagrams with the same lines share all of this."""

from functools import cached_property, lru_cache
from typing import NamedTuple

from magnus_cli.weights.graphs.graph import Edges, is_connected
from magnus_cli.weights.graphs.spanning import hanging_parts, separations


class Sides(NamedTuple):
    """The vertices on the side of a bridge's first vertex, and those of its second, as masks."""

    first: int
    second: int


class Connectivity:
    """Facts about some lines, each worked out when it is first asked for.

    All but the first need a connected diagram.
    """

    def __init__(self, vertices: int, edges: Edges) -> None:
        self._vertices = vertices
        self._edges = edges

    @cached_property
    def is_connected(self) -> bool:
        """Whether the lines connect all vertices."""
        return is_connected(self._vertices, self._edges)

    @cached_property
    def bridges(self) -> dict[int, Sides]:
        """The two sides of each bridge, by the position of its line."""
        if len(self._edges) < self._vertices:  # In a tree, every line is one.
            parts = hanging_parts(self._vertices, self._edges, 0)
        else:
            parts = separations(self._vertices, self._edges).by_one_line
        everything = (1 << self._vertices) - 1
        sides = {}
        for position, part in parts.items():
            first = part if part >> self._edges[position][0] & 1 else everything ^ part
            sides[position] = Sides(first, everything ^ first)
        return sides

    @property
    def parts_on_two_lines(self) -> list[tuple[int, tuple[int, int]]]:
        """Each connected part that hangs by just two lines, as a mask, with those lines."""
        return separations(self._vertices, self._edges).by_two_lines


@lru_cache(maxsize=1 << 10)
def connectivity(vertices: int, edges: Edges) -> Connectivity:
    """Return the facts about some lines, which diagrams with the same lines share."""
    return Connectivity(vertices, edges)
