"""A sheet as plain shapes, in centimetres, which matplotlib and TikZ paint alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from magnus_cli.support.painting.crossings import Gap
from magnus_cli.support.painting.layout import Curve, place_vertices, route_edges
from magnus_cli.support.reports.latex import BAR, SUBSCRIPTS
from magnus_cli.weights.graphs.graph import KINDS, Edge, Graph, joined_pairs, without_cycles

# What a picture can name.
GRAPH_LABELS = ("vertices", "name", "omega", "sigma", "none")
DIAGRAM_LABELS = ("vertices", "legs", "fields", "momenta", "none")
VERTEX_RADIUS = 0.17
DOT_RADIUS = 0.07
FONT_POINTS = 9
NAME_POINTS = 7
_LINE_HEIGHT = 0.42
_LETTER_WIDTH = 0.185
_MARGIN = 0.45
# The widths of the letters of a label, in the widest of the fonts that paint it.
_WIDTHS = {BAR: 0.0} | dict.fromkeys(SUBSCRIPTS + "(),ijl ", 0.1) | dict.fromkeys("+−mwMWω", 0.22)
_USUAL_WIDTH = 0.16
_ARROW = (0.115, -0.115 + 0.08j, -0.115 - 0.08j)
_ARROW_PLACES = (0.5, 0.6, 0.4, 0.68, 0.32)


class Pen(NamedTuple):
    """How a line is drawn.

    Blue is lighter than red and has hollow arrowheads, so that they differ in greyscale.
    """

    color: str
    arrow_fill: str | None
    dotted: bool = False
    weight: float = 1
    wavy: bool = False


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
    "worldline": Pen("#707070", None, dotted=True, weight=0.8),
    # The two ways in which the Murua formula directs the edges p.
    "p′": Pen("#1B7837", "#FFFFFF"),
    "p′ without arrows": Pen("#1B7837", None),
    "p″": Pen("#762A83", "#762A83"),
}


def edges_with_kinds(graph: Graph) -> list[tuple[str, Edge]]:
    """Return each edge of a graph with the name of its kind."""
    kinds = zip(KINDS[graph.basis], (graph.red_or_retarded, graph.blue_or_cut), strict=True)
    return [(kind, edge) for kind, edges in kinds for edge in edges]


class Stroke(NamedTuple):
    """A line on the sheet. `arrowhead` has the corners of a triangle, the tip first."""

    pen: Pen
    curve: Curve
    arrowhead: tuple[complex, ...] = ()
    gaps: tuple[Gap, ...] = ()

    def paths(self) -> list[list[Curve]]:
        """Return the curves to paint, in one list for each stretch between the gaps."""
        stretches = []
        reached = 0.0
        for first, last in [*sorted(self.gaps), (1.0, 1.0)]:
            if min(first, 1) > reached:
                stretches.append(self.curve.part(reached, min(first, 1)))
            reached = max(reached, last)
        return [stretch.waves() if self.pen.wavy else [stretch] for stretch in stretches]


class Label(NamedTuple):
    """A text, with the point on which it is centred."""

    centre: complex
    text: str


class Scene(NamedTuple):
    """Shapes between the origin at the lower left and `corner`.

    `vertices` are rings, which hold a name.
    """

    corner: complex
    strokes: list[Stroke]
    vertices: list[complex]
    names: list[Label]
    captions: list[Label]
    dots: Sequence[complex] = ()


class Panel(NamedTuple):
    """One picture, with the lines of text beneath it."""

    figure: Scene
    caption: Sequence[str]


def half_size(text: str) -> complex:
    """Return half the width and half the height of a label."""
    return complex(sum(_WIDTHS.get(letter, _USUAL_WIDTH) for letter in text) / 2, 0.135)


def vertex_label(point: complex, name: str) -> Label:
    """Return the label of a vertex: inside it if the name is short, and else beside it."""
    return Label(point + (0.25 + half_size(name).real if len(name) > 2 else 0), name)


def timed_panel(
    edges: Sequence[tuple[str, Edge]],
    frame: Graph,
    names: Sequence[str],
    caption: Sequence[str],
    weights: Sequence[float] = (),
) -> Panel:
    """Draw edges by their kind, each with its weight if there are any.

    Time runs upwards: the vertices stand where they would in `frame`.
    """
    # Of a cycle in time, one arrow must point down.
    arrows = without_cycles(frame.vertices, sorted(set(frame.directed_edges)))
    points = place_vertices(frame.vertices, arrows, joined_pairs(frame.edges))
    longest = max(map(len, names))
    stretch = 1.45 + (0.13 * longest if longest > 2 else 0)
    points = [complex(p.real * stretch, p.imag * 1.15) for p in points]
    curves = route_edges(points, [edge for _, edge in edges])
    strokes = []
    for position, (curve, t) in enumerate(zip(curves, arrow_places(curves), strict=True)):
        pen = PENS[edges[position][0]]._replace(weight=weights[position] if weights else 1)
        head = arrowhead(curve, t, pen.weight**0.5) if pen.arrow_fill else ()
        strokes.append(Stroke(pen, curve, head))
    return Panel(
        framed(Scene(0, strokes, points, list(map(vertex_label, points, names)), [])), caption
    )


def arrow_places(curves: Sequence[Curve]) -> list[float]:
    """Return for each curve a place near its middle that is away from all the others."""
    samples = [curve.samples() for curve in curves]
    points = np.array([point for along in samples for point in along])
    owners = np.repeat(np.arange(len(curves)), list(map(len, samples)))
    places = []
    for position, curve in enumerate(curves):
        others = points[owners != position]
        room = [abs(others - curve.at(t)).min(initial=0.3) for t in _ARROW_PLACES]
        places.append(_ARROW_PLACES[room.index(max(room))])
    return places


def arrowhead(curve: Curve, t: float, size: float = 1) -> tuple[complex, ...]:
    """Return a triangle that points along a curve, or against it if its size is negative."""
    return tuple(curve.at(t) + curve.heading(t) * size * corner for corner in _ARROW)


def framed(figure: Scene, also: Sequence[complex] = ()) -> Scene:
    """Return a figure with the lower left of its bounding box at the origin.

    The box holds the points `also` too.
    """
    extent = [
        *also,
        *figure.vertices,
        *figure.dots,
        *(p for s in figure.strokes for p in s.curve.samples()),
    ]
    extent += [
        at + sign * half_size(text)
        for at, text in figure.names
        for sign in (1, -1)
        if at not in figure.vertices
    ]
    low = complex(min(p.real for p in extent), min(p.imag for p in extent))
    high = complex(max(p.real for p in extent), max(p.imag for p in extent))
    return _moved(figure._replace(corner=high - low), -low)


def _moved(scene: Scene, shift: complex) -> Scene:
    """Return a scene with all its shapes shifted."""
    return scene._replace(
        strokes=[
            Stroke(pen, Curve(*(p + shift for p in curve)), tuple(p + shift for p in corners), gaps)
            for pen, curve, corners, gaps in scene.strokes
        ],
        vertices=[point + shift for point in scene.vertices],
        names=[Label(centre + shift, text) for centre, text in scene.names],
        captions=[Label(centre + shift, text) for centre, text in scene.captions],
        dots=[point + shift for point in scene.dots],
    )


def side_by_side(parts: Sequence[Scene | str]) -> Scene:
    """Return figures and texts in one row, as the factors of a formula."""
    height = max([_LINE_HEIGHT, *(part.corner.imag for part in parts if isinstance(part, Scene))])
    row = Scene(0, [], [], [], [])
    left = 0.0
    for part in parts:
        if isinstance(part, str):
            width = len(part) * _LETTER_WIDTH
            row.captions.append(Label(complex(left + width / 2, height / 2), part))
        else:
            width = part.corner.real + 2 * VERTEX_RADIUS
            moved = _moved(part, complex(left + VERTEX_RADIUS, (height - part.corner.imag) / 2))
            row.strokes.extend(moved.strokes)
            row.vertices.extend(moved.vertices)
            row.names.extend(moved.names)
        left += width + 0.25
    return row._replace(corner=complex(left - 0.25, height))


def sheet(panels: Sequence[Panel], columns: int, title: Sequence[str] = ()) -> Scene:
    """Return one scene with the panels in rows, each with its caption beneath it."""
    widths = [
        max([figure.corner.real, *(len(line) * _LETTER_WIDTH - _MARGIN for line in caption)])
        for figure, caption in panels
    ]
    cell = max(widths) + 2 * _MARGIN
    width = max([cell * min(columns, len(panels)), *(len(t) * _LETTER_WIDTH + 1 for t in title)])
    left = (width - cell * min(columns, len(panels))) / 2

    whole = Scene(0, [], [], [], [])
    dots = list[complex]()
    level = _MARGIN / 2
    for start in reversed(range(0, len(panels), columns)):
        row = panels[start : start + columns]
        base = level + max(len(caption) for _, caption in row) * _LINE_HEIGHT + 0.3
        height = max(figure.corner.imag for figure, _ in row)
        for column, (figure, caption) in enumerate(row):
            middle = left + (column + 0.5) * cell
            moved = _moved(figure, complex(middle, base + height / 2) - figure.corner / 2)
            whole.strokes.extend(moved.strokes)
            whole.vertices.extend(moved.vertices)
            whole.names.extend(moved.names)
            whole.captions.extend(moved.captions)
            dots += moved.dots
            whole.captions.extend(_lines(caption, complex(middle, base - 0.55)))
        level = base + height + 1.4 * _MARGIN
    level += len(title) * _LINE_HEIGHT
    whole.captions.extend(_lines(title, complex(width / 2, level - 0.3)))
    return whole._replace(corner=complex(width, level), dots=dots)


def _lines(texts: Sequence[str], first: complex) -> list[Label]:
    """Return labels for some lines of text, one beneath another."""
    return [Label(first - 1j * _LINE_HEIGHT * n, text) for n, text in enumerate(texts)]
