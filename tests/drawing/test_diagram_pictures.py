"""Pictures of Feynman diagrams and of their terms."""

import json
from itertools import combinations
from xml.etree import ElementTree

import pytest
from matplotlib.textpath import TextPath
from support.shell import output, refusal

import magnus_cli as magnus
from magnus_cli.drawing.scene import NAME_POINTS, PENS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EVERYTHING = frozenset({"vertices", "fields", "momenta"})
GRAVITY = {"theory": "gravity", "order": "kappa=6", "only": "noscaleless"}


@pytest.mark.parametrize("basis", ["bw", "feynman", "color"])
def test_only_arrows_and_cuts_change_between_routings(basis):
    terms = magnus.expand("toy", loops=1, legs="sigma,chi,chibar", select=3, basis=basis)
    figures = [term._panel(EVERYTHING).figure for term in terms]
    assert len({str(figure.strokes) for figure in figures}) == len(figures) > 2
    assert len({str(f._replace(strokes=[s.curve for s in f.strokes])) for f in figures}) == 1


def test_an_arrow_points_from_the_earlier_vertex():
    for term in magnus.expand("phi3", 3, 0, legs=5, select=1):
        figure, drawn = term._panel().figure, set()
        for _, curve, (tip, back, _) in figure.strokes[-2:]:
            ends = sorted(
                (curve.start, curve.end), key=lambda end: abs(end - back) - abs(end - tip)
            )
            drawn.add(tuple(figure.vertices.index(end) + 1 for end in ends))
        assert drawn == set(term.graph.retarded)


def box(label):
    """In centimetres, by the font itself."""
    size = TextPath((0, 0), label.text, size=NAME_POINTS).get_extents().size * 2.54 / 72
    return label.centre, complex(*size) / 2


@pytest.mark.parametrize(
    "options",
    [
        {"theory": "phi3", "legs": 4, "loops": 2, "exact": True, "select": range(1, 214, 12)},
        {"theory": "toy", "legs": "phi,phi,chi,chibar", "loops": 2, "select": range(1, 160, 12)},
        {"theory": "phi6", "legs": 8, "vertices": 3, "exact": True, "select": "1-4"},
        GRAVITY | {"order": "kappa=5", "legs": "h", "select": range(1, 27, 2)},
    ],
)
def test_no_label_lies_on_another(options):
    for diagram in magnus.diagrams(**options):
        names = diagram._panel(EVERYTHING).figure.names
        assert len(names) >= diagram.vertices + len(diagram.propagators) + len(diagram.legs)
        for (a, half_a), (b, half_b) in combinations(map(box, names), 2):
            gap, reach = a - b, half_a + half_b
            assert abs(gap.real) > reach.real or abs(gap.imag) > reach.imag


def test_worldlines_are_drawn_as_in_the_literature():
    for term in magnus.expand(**GRAVITY, legs="z1", observe="p1"):
        figure, diagram = term._panel().figure, term.diagram
        bodies = [stroke.curve for stroke in figure.strokes if stroke.pen == PENS["worldline"]]
        top, bottom = (curve.start.imag for curve in bodies if curve.start.imag == curve.end.imag)
        for dot, body in zip(figure.dots, diagram.worldlines, strict=True):
            assert (
                dot.imag == pytest.approx((top, bottom)[body - 1])
                if body
                else bottom < dot.imag < top
            )
        lines = figure.strokes[-len(diagram.species) :]
        assert [stroke.pen.wavy for stroke in lines] == [field == "h" for field in diagram.species]
        assert [label.text for label in figure.names if label.centre in figure.vertices] == ["×"]


@pytest.mark.parametrize(
    "command",
    [
        "diagrams --potential phi3 --legs 4 -L 0",
        "expand --potential phi3 --legs 4 -L 0",
        "dress [1--2,2--3]",
        "explain --method contraction {red:[1->2,2->3]}",
    ],
)
def test_columns_shape_every_sheet(command):
    def height(columns):
        text = output(f"{command} --format tikz --columns {columns}")
        return float(text.partition("paperheight=")[2].partition("cm")[0])

    assert height(1) > 1.4 * height(3)


def test_a_coupling_has_its_number_below_and_its_power_above():
    request = "expand --potential phi4 --legs 4 -L 1 --exact --format"
    assert "λ₄²" in output(f"{request} svg")
    assert r"\lambda_{4}^{2}" in output(f"{request} tikz")


def test_a_control_character_leaves_an_svg_valid():
    text = output(
        "dress --format svg", json.dumps({"name": "a\x01--b\x1b", "propagators": ["1--2"]})
    )
    assert ElementTree.fromstring(text).tag.endswith("svg")


def test_an_unknown_label():
    assert "'momenta'" in refusal("dress [1--2] --labels momentum -o a.svg")
