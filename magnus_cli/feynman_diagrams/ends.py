"""The ends of lines and legs, and which of them meet at each vertex."""

from magnus_cli.feynman_diagrams.diagram import Diagram, Interaction

# One end of a line, or a leg: its number, its vertex, and the field that flows in there.
LineEnd = tuple[int, int, str]


def ends_of(diagram: Diagram) -> list[LineEnd]:
    """Those of the lines in their order, and then the legs."""
    species = diagram.species or [("", "")] * len(diagram.lines)
    ends: list[LineEnd] = []
    for (first, second), (u, v), (at_u, at_v) in zip(
        diagram.line_ends, diagram.lines, species, strict=True
    ):
        ends += ((first, u, at_u), (second, v, at_v))
    legs = zip(diagram.leg_ends, diagram.legs or (), strict=True)
    return ends + [(number, leg.vertex, leg.field) for number, leg in legs]


def with_ends(diagram: Diagram) -> Diagram:
    """Each field of a theory's interactions gets an end that has it: lines first, then legs."""
    interactions = diagram.interactions
    if not interactions or interactions[0].ends or diagram.legs is None:
        return diagram
    waiting: dict[tuple[int, str], list[int]] = {}
    for number, vertex, field in reversed(ends_of(diagram)):
        waiting.setdefault((vertex, field), []).append(number)
    numbered = [
        Interaction(couplings, fields, tuple([waiting[vertex, field].pop() for field in fields]))
        for vertex, (couplings, fields, _) in enumerate(interactions)
    ]
    return diagram._replace(interactions=tuple(numbered))
