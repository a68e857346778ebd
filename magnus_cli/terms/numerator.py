"""The numerator of a diagram, which all its routings share, since ω does not depend on it.

Π_vertices Vert(couplings, Fld(field, end, momentum), …) · Π_lines Num(Fld(…), Fld(…))
"""

from typing import NamedTuple

from magnus_cli.feynman_diagrams.diagram import Diagram, Momentum, Monomial
from magnus_cli.feynman_diagrams.ends import with_ends
from magnus_cli.feynman_diagrams.momenta import opposite


class Fld(NamedTuple):
    """One end of a line, or a leg. Its field and its momentum flow into the vertex."""

    field: str
    end: int
    momentum: Momentum


class Vert(NamedTuple):
    """`worldline` is None in a theory that has none."""

    couplings: Monomial
    worldline: int | None
    fields: list[Fld]


def numerator(diagram: Diagram) -> tuple[list[Vert], list[tuple[Fld, Fld]]]:
    """Its vertices, and the two ends of each line.

    >>> from magnus_cli.feynman_diagrams.diagram import Interaction
    >>> vertices = (Interaction((), ("a",), (1,)), Interaction((), ("b",), (2,)))
    >>> line = Diagram(("1", "2"), ((0, 1),), momenta=((("k", 1),),), interactions=vertices)
    >>> numerator(line)[1][0][0]
    Fld(field='a', end=1, momentum=(('k', -1),))
    """
    entering, line_ends = dict[int, Momentum](), diagram.line_ends
    for (first, second), momentum in zip(line_ends, diagram.momenta or (), strict=True):
        entering[first], entering[second] = opposite(momentum), momentum
    for end, leg in zip(diagram.leg_ends, diagram.legs or (), strict=True):
        entering[end] = leg.momentum if leg.by_others is None else leg.by_others
    vertices, at = [], dict[int, Fld]()
    for vertex, (couplings, fields, ends) in enumerate(with_ends(diagram).interactions or ()):
        here = [Fld(field, end, entering[end]) for field, end in zip(fields, ends, strict=True)]
        at.update(zip(ends, here, strict=True))
        vertices.append(
            Vert(couplings, diagram.worldlines[vertex] if diagram.worldlines else None, here)
        )
    return vertices, [(at[first], at[second]) for first, second in line_ends]
