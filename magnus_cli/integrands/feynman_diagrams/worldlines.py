"""What lies on either side of a line of a worldline tree, and what follows from it."""

from collections.abc import Iterator

from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram
from magnus_cli.weights.graphs.graph import members

# What a part of a tree touches is NOTHING, the number of its one worldline, or SEVERAL.
# A leg of the bulk counts as SEVERAL, since its momentum is orthogonal to no velocity.
NOTHING = BULK
SEVERAL = -1


def together(touched: int, other: int) -> int:
    """Return what two parts touch between them."""
    if touched == NOTHING:
        return other
    return touched if other in (NOTHING, touched) else SEVERAL


def _vertices_by_touched(diagram: Diagram) -> dict[int, int]:
    """Return the vertices of each worldline as a mask. Those with a bulk leg are under SEVERAL."""
    with_leg = {leg.vertex for leg in diagram.legs if leg.momentum}
    masks: dict[int, int] = {}
    for position, vertex in enumerate(diagram.vertices):
        touched = SEVERAL if position in with_leg else vertex.worldline
        if touched:
            masks[touched] = masks.get(touched, 0) | 1 << position
    return masks


def _touched_sides(diagram: Diagram) -> Iterator[tuple[int, int, int]]:
    """Yield each line's position, and what the sides of its first and its second vertex touch."""
    masks = _vertices_by_touched(diagram).items()

    def touched_by(side: int) -> int:
        touched = NOTHING
        for worldline, mask in masks:
            if mask & side:
                touched = SEVERAL if touched else worldline
        return touched

    for position, (first, second) in diagram.bridges.items():
        yield position, touched_by(first), touched_by(second)


def static_lines(diagram: Diagram) -> list[int]:
    """Return the bulk lines that have just one worldline, and no bulk leg, on one side.

    Their momentum is orthogonal to that velocity, so they cannot go on shell.
    """
    return [
        position
        for position, first, second in _touched_sides(diagram)
        if max(first, second) > NOTHING and diagram.lines[position].worldline == BULK
    ]


def is_scaleless(diagram: Diagram) -> bool:
    """Whether a body feels its own static field: a line from it leads to that body alone."""
    on = [vertex.worldline for vertex in diagram.vertices]
    for position, first_side, second_side in _touched_sides(diagram):
        line = diagram.lines[position]
        if on[line.first] == second_side != BULK or on[line.second] == first_side != BULK:
            return True
    return False


def has_one_energy_twice(diagram: Diagram) -> bool:
    """Whether two lines along a worldline have the same energy, up to its sign.

    A body's own sources carry none of its energy. So a line's energy depends only on how it
    divides the other worldlines' vertices and the legs of the bulk.
    """
    masks = _vertices_by_touched(diagram)
    seen = set()
    everything = sum(masks.values())
    for position, line in enumerate(diagram.lines):
        if line.worldline != BULK and not line.is_off_shell:
            others = everything ^ masks.get(line.worldline, 0)
            sides = diagram.bridges[position]
            division = min(others & sides.first, others & sides.second)
            if division and (line.worldline, division) in seen:
                return True
            seen.add((line.worldline, division))
    return False


def pieces(diagram: Diagram) -> list[list[int]]:
    """Return the vertices of each piece: a largest set that the lines along a worldline join."""
    piece = {v: 1 << v for v, vertex in enumerate(diagram.vertices) if vertex.worldline != BULK}
    for line in diagram.lines:
        if line.worldline != BULK:
            joined = piece[line.first] | piece[line.second]
            piece |= dict.fromkeys(members(joined), joined)
    return [list(members(mask)) for mask in dict.fromkeys(piece.values())]
