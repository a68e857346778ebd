"""What lies on either side of a line of a worldline diagram, and what follows from it."""

from collections.abc import Iterator
from functools import reduce

from magnus_cli.feynman_diagrams.diagram import BULK, Diagram
from magnus_cli.graphs.graph import members
from magnus_cli.graphs.spanning import hanging_parts

# What a part of a tree touches is NOTHING, the number of its one worldline, or SEVERAL.
# A leg of the bulk counts as SEVERAL, since its momentum is orthogonal to no velocity.
NOTHING, SEVERAL = BULK, -1


def together(touched: int, other: int) -> int:
    return other if touched == NOTHING else touched if other in (NOTHING, touched) else SEVERAL


def _sides(diagram: Diagram) -> Iterator[tuple[int, int, int]]:
    """Each line, with what is touched on the side of its first vertex, and of its second."""
    own = list(diagram.worldlines or ())
    for leg in diagram.legs or ():
        if leg.momentum:
            own[leg.vertex] = SEVERAL
    vertices_with = dict.fromkeys(own, 0)
    for vertex, touched in enumerate(own):
        vertices_with[touched] |= 1 << vertex

    def touched_by(part: int) -> int:
        return reduce(together, [t for t, mask in vertices_with.items() if mask & part], NOTHING)

    for line, part in hanging_parts(diagram.vertices, diagram.lines, 0).items():
        first_side = part if part >> diagram.lines[line][0] & 1 else ~part
        yield line, touched_by(first_side), touched_by(~first_side)


def static_lines(diagram: Diagram) -> frozenset[int]:
    """The bulk lines with just one worldline, and no bulk leg, on one side.

    Their momentum is orthogonal to that velocity, so they cannot go on shell.

    >>> static_lines(Diagram(("1", "2"), ((0, 1),), worldlines=(1, 2)))
    frozenset({0})
    """
    static = [line for line, *sides in _sides(diagram) if max(sides) > NOTHING]
    return frozenset(static).difference(diagram.worldline_lines)


def is_scaleless(diagram: Diagram) -> bool:
    """Whether a body feels its own static field: beyond a line that ends on it, only it is touched.

    >>> is_scaleless(Diagram(("1", "2"), ((0, 1),), worldlines=(1, 1)))
    True
    """
    on = diagram.worldlines or ()
    return any(
        on[end] == beyond != BULK
        for line, first_side, second_side in _sides(diagram)
        for end, beyond in zip(diagram.lines[line], (second_side, first_side), strict=True)
    )


def lines_of_one_energy(diagram: Diagram) -> list[list[int]]:
    """Return the groups of two or more lines along a worldline that have the same energy.

    A body's own sources carry none of its energy. So a line's energy depends only on how it
    divides the other worldlines' vertices and the legs of the bulk.
    """
    on, groups = diagram.worldlines or (), dict[tuple[int, int], list[int]]()
    with_leg = {leg.vertex for leg in diagram.legs or () if leg.momentum}
    parts = hanging_parts(diagram.vertices, diagram.lines, 0)
    others: dict[int, int] = {}
    for line in diagram.worldline_lines - diagram.off_shell:
        if (own := on[diagram.lines[line][0]]) not in others:
            others[own] = sum(
                1 << v for v, w in enumerate(on) if w not in (own, BULK) or v in with_leg
            )
        division = min(others[own] & parts[line], others[own] & ~parts[line])
        if division:
            groups.setdefault((own, division), []).append(line)
    return [lines for lines in groups.values() if len(lines) > 1]


def pieces(diagram: Diagram) -> list[list[int]]:
    """The largest sets of vertices on a worldline that its own lines join.

    >>> lines = ((0, 1), (0, 2), (2, 3))
    >>> pieces(Diagram((*"1234",), lines, worldlines=(1, 2, 1, 2), worldline_lines=frozenset({1})))
    [[0, 2], [1], [3]]
    """
    piece = {v: 1 << v for v, worldline in enumerate(diagram.worldlines or ()) if worldline}
    for line in diagram.worldline_lines:
        u, v = diagram.lines[line]
        piece |= dict.fromkeys(members(joined := piece[u] | piece[v]), joined)
    return [list(members(mask)) for mask in dict.fromkeys(piece.values())]
