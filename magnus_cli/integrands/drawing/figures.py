"""The figure of a Feynman diagram. Its vertices and lines stay in place in all its routings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.drawing.diagram_layout import (
    between_worldlines,
    from_left_to_right,
    in_the_plane,
    worldline_levels,
)
from magnus_cli.integrands.drawing.texts import line_texts, particle_text
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.terms.quantities import Outgoing
from magnus_cli.support.painting.crossings import gaps_at_crossings
from magnus_cli.support.painting.labels import Labeller, Spot
from magnus_cli.support.painting.layout import Curve, route_edges
from magnus_cli.support.painting.limits import check_picture_size
from magnus_cli.support.painting.scene import (
    PENS,
    VERTEX_RADIUS,
    Label,
    Pen,
    Scene,
    Stroke,
    arrow_places,
    arrowhead,
    framed,
    half_size,
    vertex_label,
)
from magnus_cli.weights.graphs.graph import Edge

# The figure grows until all labels have room.
_SCALES = [1.15**step for step in range(10)]
_LINE = PENS["undirected"]
_WAVE = PENS["undirected"]._replace(weight=0.75, wavy=True)
# A wave stops this far on either side of the middle of its arrowhead.
_UNDER_AN_ARROW = 0.1


class _Leg(NamedTuple):
    """A leg as it is drawn. In the operator, a field that is left is a leg without a momentum."""

    vertex: int
    momentum: Momentum | None
    field: str
    goes_out: bool = False


class _Line(NamedTuple):
    """A line before a routing has given it a kind and a direction."""

    stroke: Stroke
    arrow_place: float
    spot: Spot | None
    # Its label along its curve, and against it.
    texts: tuple[str, str]
    # Whether it is labelled against its curve while it has no arrow of its own.
    reads_backwards: bool


class Figure(NamedTuple):
    """A diagram's lines, and all else that is drawn of it."""

    background: Scene
    lines: list[_Line]

    def with_pens(self, pens: Sequence[tuple[Pen, bool]]) -> Scene:
        """Return one routing, in which each line has a pen and may be turned.

        The lines are the last strokes. The label of a line is meant along its arrow.
        """
        names = list(self.background.names)
        small_arrows = list[Stroke]()
        strokes = []
        for line, (pen, is_turned) in zip(self.lines, pens, strict=True):
            strokes.append(_with_pen(line, pen, is_turned))
            if line.spot and pen.arrow_fill:
                centre = line.spot.label.centre + line.spot.inwards
                names.append(Label(centre, line.texts[is_turned]))
            elif line.spot:
                names.append(Label(line.spot.label.centre, line.texts[line.reads_backwards]))
                small_arrows += line.spot.small_arrow(line.reads_backwards)
        strokes = [*self.background.strokes, *small_arrows, *strokes]
        room = [corner for line in self.lines if line.spot for corner in line.spot.corners()]
        return framed(self.background._replace(strokes=strokes, names=names), room)


def _with_pen(line: _Line, pen: Pen, is_turned: bool) -> Stroke:
    """Return the stroke of a line. A wavy one stays wavy, and takes only the arrow of the pen."""
    own, curve, _, gaps = line.stroke
    if own.wavy:
        pen = own._replace(arrow_fill=pen.arrow_fill)
    if not pen.arrow_fill:
        return Stroke(pen, curve, (), gaps)
    if own.wavy:
        gaps += (curve.around(line.arrow_place, _UNDER_AN_ARROW),)
    return Stroke(pen, curve, arrowhead(curve, line.arrow_place, -1 if is_turned else 1), gaps)


@lru_cache(maxsize=8)
def diagram_figure(
    diagram: Diagram, labels: frozenset[str], observed: int | None, outgoing: Outgoing
) -> Figure:
    """Lay a diagram out, at the smallest size at which no label touches anything."""
    if any(u == v for u, v in diagram.edges):
        raise InputError("a diagram with a self-loop is not drawn; it vanishes")
    check_picture_size(len(diagram.vertices), len(diagram.lines))
    legs = _legs(diagram, outgoing)
    points = _points(diagram, legs)
    for scale in _SCALES:
        figure, is_clear = _figure(diagram, legs, labels, observed, points, scale)
        if is_clear:
            break
    return figure


def _legs(diagram: Diagram, outgoing: Outgoing) -> list[_Leg]:
    """Return the legs. Where no process is given, one with a momentum such as -q1 goes out."""
    legs = []
    leaving = dict(outgoing)
    for position, (vertex, momentum, field, *_) in enumerate(diagram.legs):
        if position in leaving and (leaving[position] or not field):
            legs.append(_Leg(vertex, -momentum, leaving[position], goes_out=True))
        elif leaving:  # Without its conjugate, an outgoing leg is labelled by what flows in.
            legs.append(_Leg(vertex, momentum, field, position in leaving))
        else:
            is_negative = bool(momentum) and all(factor < 0 for _, factor in momentum)
            legs.append(_Leg(vertex, momentum, field, is_negative))
    for vertex, at in enumerate(diagram.vertices):
        legs += [_Leg(vertex, None, field) for field in at.free_fields]
    return legs


def _worldline_of_each(diagram: Diagram) -> tuple[int, ...]:
    """Return the worldline of each vertex."""
    return tuple(vertex.worldline for vertex in diagram.vertices)


def _points(diagram: Diagram, legs: list[_Leg]) -> list[complex]:
    """Return where the vertices stand, and then the tips of the legs."""
    on = _worldline_of_each(diagram)
    if any(on):
        along = tuple((leg.vertex, not leg.momentum) for leg in legs)
        bulk = [line[:2] for line in diagram.lines if line.worldline == BULK]
        arcs = tuple((u, v) for u, v in bulk if on[u] == on[v] != BULK)
        return between_worldlines(diagram.edges, on, along, arcs)
    at = tuple(leg.vertex for leg in legs)
    goes_out = tuple(leg.goes_out for leg in legs)
    if any(goes_out) and not all(goes_out):
        points = from_left_to_right(len(on), diagram.edges, at, goes_out)
    else:
        points = in_the_plane(len(on), diagram.edges, at)
    return [1.3 * point for point in points]


def _figure(
    diagram: Diagram,
    legs: list[_Leg],
    labels: frozenset[str],
    observed: int | None,
    unscaled: list[complex],
    scale: float,
) -> tuple[Figure, bool]:
    """Return the figure at one size, and whether all of its labels have found a free place."""
    points = [point * scale for point in unscaled]
    vertices = len(diagram.vertices)
    links = [*diagram.edges, *((leg.vertex, tip) for tip, leg in enumerate(legs, start=vertices))]
    curves = route_edges(points, links, _bulges(diagram, points), are_round=True)
    line_curves = curves[: len(diagram.lines)]
    leg_curves = curves[len(diagram.lines) :]
    strokes, names = _worldlines(diagram, points, scale)
    strokes += map(Stroke, _pens(diagram, legs), [*leg_curves, *line_curves])
    gaps = gaps_at_crossings([stroke.curve for stroke in strokes])
    strokes = [
        stroke._replace(gaps=own_gaps) for stroke, own_gaps in zip(strokes, gaps, strict=True)
    ]

    rings, dots = (points[:vertices], []) if "vertices" in labels else ([], points[:vertices])
    names += map(vertex_label, rings, [vertex.name for vertex in diagram.vertices])
    if observed is not None:
        rings.append(leg_curves[observed].end)
        names.append(Label(rings[-1], "×"))
    labeller = Labeller([stroke.curve for stroke in strokes], [*rings, *dots], names)
    for position, (curve, leg) in enumerate(zip(leg_curves, legs, strict=True)):
        text = _leg_text(diagram, labels, leg)
        if text:
            distance = 0.12 + VERTEX_RADIUS if position == observed else 0.12
            names.append(labeller.at_tip(curve, text, distance))

    first_line = len(strokes) - len(line_curves)
    lines = []
    for line, stroke, t in zip(
        diagram.lines, strokes[first_line:], arrow_places(curves), strict=False
    ):
        texts = line_texts(diagram, line, labels)
        spot = None
        wider = max(texts, key=lambda text: half_size(text).real)
        if wider:
            spot = labeller.beside(stroke.curve, wider, has_direction=texts[0] != texts[1])
        # Of phi and phibar, or of F and -F, the particle is named and not its antiparticle.
        reads_backwards = line.is_charged and len(line.fields[0]) < len(line.fields[1])
        lines.append(_Line(stroke, t, spot, texts, reads_backwards))
    return Figure(Scene(0, strokes[:first_line], rings, names, [], dots), lines), labeller.is_clear


def _pens(diagram: Diagram, legs: list[_Leg]) -> list[Pen]:
    """Return the pens of the legs, and then of the lines. Beside worldlines the bulk is wavy."""
    if not diagram.has("worldlines"):
        return [PENS["leg"]] * len(legs) + [_LINE] * len(diagram.lines)
    in_bulk = [*(leg.momentum for leg in legs), *(line.worldline == BULK for line in diagram.lines)]
    return [_WAVE if is_in_bulk else _LINE for is_in_bulk in in_bulk]


def _leg_text(diagram: Diagram, labels: frozenset[str], leg: _Leg) -> str:
    """Return the label of a leg: its field and its momentum, as far as they are asked for."""
    shows_field = "fields" in labels and (diagram.naming != "none" or leg.momentum is None)
    shows_momentum = leg.momentum and not labels.isdisjoint({"legs", "momenta"})
    return particle_text(leg.field if shows_field else "", leg.momentum if shows_momentum else None)


def _worldlines(
    diagram: Diagram, points: list[complex], scale: float
) -> tuple[list[Stroke], list[Label]]:
    """Return a dotted line for each body, and its number."""
    left = min(p.real for p in points) - 0.6
    right = max(p.real for p in points) + 0.6
    strokes = []
    names = []
    for body, level in worldline_levels(_worldline_of_each(diagram)).items():
        start = complex(left, level * scale)
        end = complex(right, level * scale)
        strokes.append(Stroke(PENS["worldline"], Curve(start, (start + end) / 2, end)))
        names.append(Label(start - 0.2, str(body)))
    return strokes, names


def _bulges(diagram: Diagram, points: list[complex]) -> dict[Edge, complex]:
    """Return how lines on one body bend: a bulk line inwards, and a deflection past other vertices
    outwards.
    """
    on = _worldline_of_each(diagram)
    bulges = dict[Edge, complex]()
    for line in diagram.lines:
        u = line.first
        v = line.second
        if on[u] == on[v] != BULK:
            a, b = sorted((points[u].real, points[v].real))
            outwards = 1j if on[u] == min(set(on) - {BULK}) else -1j
            if line.worldline == BULK:
                bulges[min(u, v), max(u, v)] = -outwards * min(0.95 * (b - a), 1.5)
            elif any(a < p.real < b and p.imag == points[u].imag for p in points):
                bulges[min(u, v), max(u, v)] = outwards * 0.7
    return bulges


def default_labels(diagrams: Iterable[Diagram]) -> frozenset[str]:
    """Return the labels that a sheet gets unasked.

    On worldlines, fields are named only if the look of a line does not tell them.
    """
    fields = set[tuple[int, str]]()
    for diagram in diagrams:
        if not diagram.has("worldlines"):
            return frozenset({"vertices", "legs", "fields"})
        fields.update((line.worldline, line.fields[0]) for line in diagram.lines)
    has_several = max(Counter(place for place, _ in fields).values(), default=0) > 1
    return frozenset({"legs", "fields"} if has_several else {"legs"})
