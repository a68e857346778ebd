"""The placeholders for the numerator of a diagram, which all its routings share.

It is  Π_vertices Vert(couplings, Fld(field, end, momentum), …) · Π_lines Num(Fld(…), Fld(…)),
where each Fld is an `End`. The weight ω does not depend on it.
"""

from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, End


class Vert(NamedTuple):
    """The arguments of one `Vert`. In a theory without worldlines, `worldline` is None."""

    couplings: Monomial
    worldline: int | None
    ends: list[End]


def placeholders(diagram: Diagram) -> tuple[list[Vert], list[tuple[End, End]]]:
    """Return the arguments of each `Vert`, and those of each `Num`: the two ends of a line."""
    ends = diagram.ends()
    has_worldlines = diagram.has("worldlines")
    by_number = {end.number: end for at_vertex in ends for end in at_vertex}
    vertices = [
        Vert(vertex.couplings, vertex.worldline if has_worldlines else None, at_vertex)
        for vertex, at_vertex in zip(diagram.vertices, ends, strict=True)
    ]
    return vertices, [(by_number[line.ends[0]], by_number[line.ends[1]]) for line in diagram.lines]
