"""A sheet as plain shapes, in centimetres, which matplotlib and TikZ paint alike."""

from cmath import rect, tau
from collections.abc import Sequence
from typing import NamedTuple

from magnus_cli.drawing.layout import Curve, place_vertices, route_edges
from magnus_cli.graphs.graph import KINDS, Edge, Graph, joined_pairs

VERTEX_RADIUS = 0.17
FONT_POINTS = 9
NAME_POINTS = 7
_LINE_HEIGHT = 0.42
_LETTER_WIDTH = 0.185
_MARGIN = 0.45
_LEG_LENGTH = 0.62
_HALF_SMALL_LETTER = 0.07


class Pen(NamedTuple):
    """Blue is lighter than red and has hollow arrowheads, so that they differ in greyscale."""

    color: str
    arrow_fill: str | None
    dotted: bool = False
    weight: float = 1


PENS = {
    "red": Pen("#B2182B", "#B2182B"),
    "blue": Pen("#4C9BF0", "#FFFFFF"),
    "retarded": Pen("#000000", "#000000"),
    "cut": Pen("#808080", None, dotted=True),
    "undirected": Pen("#000000", None),
    "offshell": Pen("#B86E00", None, weight=2.6),
    "feynman": Pen("#000000", None),
    "wightman": Pen("#1B7837", "#1B7837", dotted=True),
    "leg": Pen("#555555", None, weight=0.55),
}


class Panel(NamedTuple):
    """Edges by kind. The vertices stand where they would in `frame`, which is acyclic.

    A term also has a vertex and a label for each leg, and the species of each edge.
    """

    edges: Sequence[tuple[str, Edge]]
    frame: Graph
    names: Sequence[str]
    caption: Sequence[str]
    legs: Sequence[tuple[int, str]] = ()
    species: Sequence[str] = ()


def kinded(graph: Graph) -> list[tuple[str, Edge]]:
    kinds = zip(KINDS[graph.basis], (graph.first, graph.second), strict=True)
    return [(kind, edge) for kind, edges in kinds for edge in edges]


class Stroke(NamedTuple):
    pen: Pen
    curve: Curve
    arrowhead: tuple[complex, ...]


class Label(NamedTuple):
    centre: complex
    text: str


class Scene(NamedTuple):
    """From the origin at the lower left to `corner`. A long name stands beside its vertex."""

    corner: complex
    strokes: list[Stroke]
    vertices: list[complex]
    names: list[Label]
    captions: list[Label]


def _figure(panel: Panel) -> Scene:
    """One graph, with the lower left of its bounding box at the origin."""
    frame = panel.frame
    arrows = tuple(sorted(set(frame.directed_edges)))
    points = place_vertices(frame.vertices, arrows, joined_pairs(frame.edges))
    longest = max(map(len, panel.names))
    stretch = 1.45 + (0.13 * longest if longest > 2 else 0)
    room = 1.3 if panel.species else 1
    points = [complex(p.real * stretch, p.imag * 1.15) * room for p in points]
    curves = route_edges(points, [edge for _, edge in panel.edges])
    names = [
        Label(point + (0.25 + _HALF_SMALL_LETTER * len(name) if len(name) > 2 else 0), name)
        for point, name in zip(points, panel.names, strict=True)
    ]
    strokes = []
    for (kind, _), curve in zip(panel.edges, curves, strict=True):
        arrowhead = _arrowhead(curve, curves) if PENS[kind].arrow_fill else ()
        strokes.append(Stroke(PENS[kind], curve, arrowhead))
    extent = [*points, *(p for curve in curves for p in curve.samples())]
    extent += [name.centre + _HALF_SMALL_LETTER * len(name.text) for name in names if name.text[2:]]
    # Each label goes where it is furthest from all that has been drawn, and then counts as drawn.
    for vertex, text in panel.legs:
        leg, label = _leg(points[vertex], text, extent)
        strokes.append(Stroke(PENS["leg"], leg, ()))
        names.append(label)
        extent += [*leg.samples(), *_outline(label)]
    for curve, text in zip(curves, panel.species, strict=False):
        names.append(_beside(curve, text, extent))
        extent += _outline(names[-1])
    low = complex(min(p.real for p in extent), min(p.imag for p in extent))
    high = complex(max(p.real for p in extent), max(p.imag for p in extent))
    return _moved(Scene(high - low, strokes, points, names, []), -low)


def _outline(label: Label) -> list[complex]:
    half = _HALF_SMALL_LETTER * len(label.text)
    return [label.centre + x * half + y for x in (-1, 0, 1) for y in (-0.1j, 0.1j)]


def _clearance(points: Sequence[complex], drawn: Sequence[complex], enough: float) -> float:
    near = [q for q in drawn if abs(q - points[0]) < 2]
    return min([enough, *(abs(p - q) for p in points for q in near)])


def _outside(anchor: complex, direction: complex, text: str) -> Label:
    """A label that just clears a point, in this direction."""
    half_width = _HALF_SMALL_LETTER * len(text) + 0.08
    reach = min(half_width / (abs(direction.real) or 1e-9), 0.19 / (abs(direction.imag) or 1e-9))
    return Label(anchor + direction * reach, text)


def _leg(vertex: complex, text: str, drawn: Sequence[complex]) -> tuple[Curve, Label]:
    middle = sum(drawn) / len(drawn)

    def placed(direction: complex) -> tuple[Curve, Label]:
        tip = vertex + _LEG_LENGTH * direction
        return Curve(vertex, (vertex + tip) / 2, tip), _outside(tip, direction, text)

    def merit(option: tuple[Curve, Label]) -> float:
        leg, label = option
        return _clearance([leg.end, *_outline(label)], drawn, 0.36) + 0.02 * abs(leg.end - middle)

    return max((placed(rect(1, tau * step / 16)) for step in range(16)), key=merit)


def _beside(curve: Curve, text: str, drawn: Sequence[complex]) -> Label:
    options = [
        _outside(curve.at(t) + side * curve.heading(t) * 0.13, side * curve.heading(t), text)
        for t in (0.5, 0.36, 0.64)
        for side in (1j, -1j)
    ]
    others = set(drawn).difference(curve.samples())
    return max(options, key=lambda label: _clearance(_outline(label), list(others), 0.3))


def _arrowhead(curve: Curve, curves: Sequence[Curve]) -> tuple[complex, ...]:
    """A triangle near the middle, away from any crossing."""
    others = [p for c in curves if c is not curve for p in c.samples()] if len(curves) < 60 else []

    def room(t: float) -> float:
        return min([0.2, *(abs(curve.at(t) - p) for p in others)])

    t = max((0.5, 0.6, 0.4, 0.68, 0.32), key=room)
    return tuple(curve.at(t) + curve.heading(t) * c for c in (0.13, -0.1 + 0.08j, -0.1 - 0.08j))


def _moved(scene: Scene, shift: complex) -> Scene:
    return Scene(
        scene.corner,
        [
            Stroke(pen, Curve(*(p + shift for p in curve)), tuple(p + shift for p in arrowhead))
            for pen, curve, arrowhead in scene.strokes
        ],
        [point + shift for point in scene.vertices],
        [Label(centre + shift, text) for centre, text in scene.names],
        [],
    )


def sheet(panels: Sequence[Panel], columns: int, title: Sequence[str] = ()) -> Scene:
    """Panels in rows, each with its caption beneath it."""
    figures = [_figure(panel) for panel in panels]
    widths = [
        max([f.corner.real, *(len(line) * _LETTER_WIDTH - _MARGIN for line in panel.caption)])
        for f, panel in zip(figures, panels, strict=True)
    ]
    cell = max(widths) + 2 * _MARGIN
    width = max([cell * min(columns, len(panels)), *(len(t) * _LETTER_WIDTH + 1 for t in title)])
    left = (width - cell * min(columns, len(panels))) / 2

    whole, level = Scene(0, [], [], [], []), _MARGIN / 2
    for start in reversed(range(0, len(panels), columns)):
        row = list(zip(figures, panels, strict=True))[start : start + columns]
        base = level + max(len(panel.caption) for _, panel in row) * _LINE_HEIGHT + 0.3
        height = max(figure.corner.imag for figure, _ in row)
        for column, (figure, panel) in enumerate(row):
            middle = left + (column + 0.5) * cell
            moved = _moved(figure, complex(middle, base + height / 2) - figure.corner / 2)
            whole.strokes.extend(moved.strokes)
            whole.vertices.extend(moved.vertices)
            whole.names.extend(moved.names)
            whole.captions.extend(_lines(panel.caption, complex(middle, base - 0.55)))
        level = base + height + 1.4 * _MARGIN
    level += len(title) * _LINE_HEIGHT
    whole.captions.extend(_lines(title, complex(width / 2, level - 0.3)))
    return whole._replace(corner=complex(width, level))


def _lines(texts: Sequence[str], first: complex) -> list[Label]:
    return [Label(first - 1j * _LINE_HEIGHT * n, text) for n, text in enumerate(texts)]
