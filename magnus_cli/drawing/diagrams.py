"""The figure of a Feynman diagram. Its routings only change the pens of its lines."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from magnus_cli.drawing.diagram_layout import between_worldlines, in_the_plane, worldline_levels
from magnus_cli.drawing.labels import Labeller
from magnus_cli.drawing.layout import Curve, route_edges
from magnus_cli.drawing.scene import (
    PENS,
    VERTEX_RADIUS,
    Label,
    Pen,
    Scene,
    Stroke,
    arrowheads,
    framed,
    vertex_name,
)
from magnus_cli.drawing.sheets import check_picture_size
from magnus_cli.errors import InputError
from magnus_cli.feynman_diagrams.diagram import BULK, Diagram, Line
from magnus_cli.feynman_diagrams.momentum import Momentum
from magnus_cli.graphs.graph import Edge
from magnus_cli.writing.latex import BAR, GREEK, SUBSCRIPTS

_LONGEST_LABEL = 24
_LOWERED = str.maketrans("0123456789", SUBSCRIPTS)
# The figure grows until all labels have room.
_SCALES = [1.2**step for step in range(7)]
_LINE, _WAVE = PENS["undirected"], PENS["undirected"]._replace(weight=0.75, wavy=True)


def pretty(name: str) -> str:
    """As one would write it by hand, and never so long as to fill the sheet.

    >>> pretty("lambda4"), pretty("k1-p2")
    ('λ₄', 'k₁−p₂')
    """

    def symbol(parts: re.Match[str]) -> str:
        stem = GREEK.get(parts[1], parts[1])
        if len(stem) > 1:
            return parts[0]
        return stem + BAR * bool(parts[2]) + parts[3].translate(_LOWERED)

    name = re.sub(r"\b([a-z]+?)(bar)?([0-9]*)\b", symbol, name).replace("-", "−")
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 3] + "..."


@lru_cache(maxsize=8)
def diagram_figure(diagram: Diagram, labels: frozenset[str], observed: int | None) -> Scene:
    """Its last strokes are its lines, each with an arrowhead from its first vertex."""
    if any(u == v for u, v in diagram.edges):
        raise InputError("a diagram with a self-loop is not drawn; it vanishes")
    check_picture_size(len(diagram.vertices), len(diagram.lines))
    for scale in _SCALES:
        figure, is_clear = _figure(diagram, labels, observed, scale)
        if is_clear:
            break
    return framed(figure)


def _legs(diagram: Diagram) -> list[tuple[int, Momentum | None, str]]:
    """In the operator, the fields that are left are drawn as legs."""
    left = [(v, None, field) for v, at in enumerate(diagram.vertices) for field in at.free_fields]
    return [*(leg[:3] for leg in diagram.legs), *left]


def _worldline_of_each(diagram: Diagram) -> tuple[int, ...]:
    return tuple(vertex.worldline for vertex in diagram.vertices)


def _figure(
    diagram: Diagram, labels: frozenset[str], observed: int | None, scale: float
) -> tuple[Scene, bool]:
    legs, vertices, on = _legs(diagram), len(diagram.vertices), _worldline_of_each(diagram)
    is_classical = diagram.has("worldlines")
    if any(on):
        along = tuple((vertex, not momentum) for vertex, momentum, _ in legs)
        bulk = [line[:2] for line in diagram.lines if line.worldline == BULK]
        arcs = tuple((u, v) for u, v in bulk if on[u] == on[v] != BULK)
        points = [p * scale for p in between_worldlines(diagram.edges, on, along, arcs)]
    else:
        at = tuple(vertex for vertex, *_ in legs)
        points = [1.3 * p * scale for p in in_the_plane(vertices, diagram.edges, at)]
    links = [*diagram.edges, *((leg[0], tip) for tip, leg in enumerate(legs, start=vertices))]
    curves = route_edges(points, links, _bulges(diagram, points), are_round=True)
    lines, leg_curves = curves[: len(diagram.lines)], curves[len(diagram.lines) :]
    strokes, names = _worldlines(diagram, points, scale)
    for curve, (_, momentum, _) in zip(leg_curves, legs, strict=True):
        pen = _WAVE if momentum else _LINE
        strokes.append(Stroke(pen if is_classical else PENS["leg"], curve))
    rings, dots = (points[:vertices], []) if "vertices" in labels else ([], points[:vertices])
    names += map(vertex_name, rings, [vertex.name for vertex in diagram.vertices])
    if observed is not None:
        rings.append(leg_curves[observed].end)
        names.append(Label(rings[-1], "×"))
    labeller = Labeller([*lines, *(stroke.curve for stroke in strokes)], rings or dots, names)
    for position, (curve, leg) in enumerate(zip(leg_curves, legs, strict=True)):
        if text := _leg_text(diagram, labels, *leg[1:]):
            labeller.at_tip(curve, text, 0.12 + VERTEX_RADIUS * (position == observed))
    for line, curve in zip(diagram.lines, lines, strict=True):
        if (label := _line_label(diagram, labels, line))[0]:
            labeller.beside(curve, *label)
    strokes += labeller.arrows
    bulk_pen = _WAVE if is_classical else _LINE
    pens = [bulk_pen if line.worldline == BULK else _LINE for line in diagram.lines]
    heads = arrowheads(curves, [1.4 if pen.wavy else 1 for pen in pens])
    strokes += map(Stroke, pens, lines, heads)
    return Scene(0, strokes, rings, labeller.labels, [], dots), labeller.is_clear


def _leg_text(
    diagram: Diagram, labels: frozenset[str], momentum: Momentum | None, field: str
) -> str:
    shows_field = "fields" in labels and (diagram.naming != "none" or momentum is None)
    shows_momentum = momentum and not labels.isdisjoint({"legs", "momenta"})
    texts = [field] if shows_field else []
    if shows_momentum:
        texts.append(str(momentum))
    return " ".join(pretty(text.replace("*", "")) for text in texts).strip()


def _line_label(diagram: Diagram, labels: frozenset[str], line: Line) -> tuple[str, bool]:
    """Its field at its first vertex and the momentum from there, and whether that end matters."""
    texts, has_direction = [], False
    if "fields" in labels and diagram.has("species") and diagram.naming != "none":
        field, conjugate = line.fields
        texts, has_direction = [field], conjugate not in ("", field)
    if "momenta" in labels and diagram.has("momenta"):
        texts.append(str(line.momentum).replace("*", ""))
        has_direction = True
    return ", ".join(map(pretty, texts)), has_direction


def _worldlines(
    diagram: Diagram, points: list[complex], scale: float
) -> tuple[list[Stroke], list[Label]]:
    """A dotted line for each body, with its number."""
    left, right = min(p.real for p in points) - 0.6, max(p.real for p in points) + 0.6
    strokes, names = [], []
    for body, level in worldline_levels(_worldline_of_each(diagram)).items():
        start, end = complex(left, level * scale), complex(right, level * scale)
        strokes.append(Stroke(PENS["worldline"], Curve(start, (start + end) / 2, end)))
        names.append(Label(start - 0.2, str(body)))
    return strokes, names


def _bulges(diagram: Diagram, points: list[complex]) -> dict[Edge, complex]:
    """On one body, a bulk line bends inwards, and a deflection past other vertices outwards."""
    on, bulges = _worldline_of_each(diagram), dict[Edge, complex]()
    for line in diagram.lines:
        u, v = line.first, line.second
        if on[u] == on[v] != BULK:
            a, b = sorted((points[u].real, points[v].real))
            outwards = 1j if on[u] == min(set(on) - {BULK}) else -1j
            if line.worldline == BULK:
                bulges[min(u, v), max(u, v)] = -outwards * min(1.15 * (b - a), 1.5)
            elif any(a < p.real < b and p.imag == points[u].imag for p in points):
                bulges[min(u, v), max(u, v)] = outwards * 0.7
    return bulges


def default_labels(diagrams: Iterable[Diagram]) -> frozenset[str]:
    """On worldlines, fields are named only if the look of a line does not tell them."""
    fields = set[tuple[int, str]]()
    for diagram in diagrams:
        if not diagram.has("worldlines"):
            return frozenset({"vertices", "legs", "fields"})
        fields.update((line.worldline, line.fields[0]) for line in diagram.lines)
    has_several = max(Counter(place for place, _ in fields).values(), default=0) > 1
    return frozenset({"legs", "fields"} if has_several else {"legs"})


def with_pens(figure: Scene, pens: list[tuple[Pen, bool]]) -> Scene:
    """Each line has a pen, and may be turned. A wavy line stays so, and takes just the arrow."""
    strokes = figure.strokes[: len(figure.strokes) - len(pens)]
    for (own, curve, corners), (pen, turned) in zip(
        figure.strokes[len(strokes) :], pens, strict=True
    ):
        if turned:
            corners = tuple(
                corners[0] + (corners[1] + corners[2]) / 2 - corner for corner in corners
            )
        pen = own._replace(arrow_fill=pen.arrow_fill) if own.wavy else pen
        strokes.append(Stroke(pen, curve, corners if pen.arrow_fill else ()))
    return figure._replace(strokes=strokes)
