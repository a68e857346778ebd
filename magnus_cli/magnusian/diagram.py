"""A user's Feynman diagram."""

from typing import NamedTuple

from magnus_cli.graphs.graph import Edges


class Diagram(NamedTuple):
    """Its lines are labelled: they keep the order, and the order of ends, of the input."""

    name: str
    vertex_names: tuple[str, ...]
    lines: Edges
    place: str

    @property
    def vertices(self) -> int:
        return len(self.vertex_names)

    @property
    def loops(self) -> int:
        return len(self.lines) - self.vertices + 1

    def line_texts(self) -> list[str]:
        return [f"{self.vertex_names[u]}--{self.vertex_names[v]}" for u, v in self.lines]
