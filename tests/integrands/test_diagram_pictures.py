"""Pictures of Feynman diagrams and of their terms."""

import json
import pickle
import re
from fractions import Fraction
from itertools import combinations, groupby
from xml.etree import ElementTree

import pytest
from helpers.shell import large, output, refusal
from matplotlib.textpath import TextPath

import magnus_cli as magnus
from magnus_cli.integrands.drawing.texts import coefficient_text
from magnus_cli.support.painting.scene import NAME_POINTS, PENS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EVERYTHING = frozenset({"vertices", "fields", "momenta"})
GRAVITY = {"theory": "gravity", "order": "kappa=6", "only": "noscaleless"}


@pytest.mark.parametrize("basis", ["bw", "feynman", "color"])
def test_only_arrows_and_cuts_change_between_routings(basis):
    terms = list(magnus.expand("toy", loops=1, legs="sigma,chi,chibar", select=3, basis=basis))
    figures = [term._panel(EVERYTHING).figure for term in terms]
    assert len({str(figure.strokes) for figure in figures}) == len(figures) > 2
    lines = len(terms[0].diagram.propagators)
    places = {str((f.corner, f.vertices, [s.curve for s in f.strokes[-lines:]])) for f in figures}
    assert len(places) == 1


def test_an_arrow_points_from_the_earlier_vertex():
    for term in magnus.expand("phi3", 3, 0, legs=5, select=1):
        figure, drawn = term._panel().figure, set()
        for _, curve, (tip, back, _), _ in figure.strokes[-2:]:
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
        large(
            {"theory": "phi3", "legs": 4, "loops": 2, "exact": True, "select": range(1, 214, 12)}
        ),
        large(
            {"theory": "toy", "legs": "phi,phi,chi,chibar", "loops": 2, "select": range(1, 160, 12)}
        ),
        {"theory": "phi6", "legs": 8, "vertices": 3, "exact": True, "select": "1-4"},
        large(GRAVITY | {"order": "kappa=5", "legs": "h", "select": range(1, 27, 2)}),
    ],
)
def test_no_label_lies_on_another(options):
    routed = [list(terms)[-1] for _, terms in groupby(magnus.expand(**options), lambda t: t.family)]
    for drawn in [*magnus.diagrams(**options), *routed]:
        diagram, names = getattr(drawn, "diagram", drawn), drawn._panel(EVERYTHING).figure.names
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


def lines_of(term, figure):
    return figure.strokes[-len(term.diagram.propagators) :]


def tips_of(figure, legs):
    return [stroke.curve.end for stroke in figure.strokes[:legs]]


@pytest.mark.parametrize("incoming", [(1, 2), (2, 4), (3,), (1, 3, 4)])
def test_incoming_legs_stand_on_the_left_and_outgoing_ones_on_the_right(incoming):
    terms = list(magnus.expand("phi3", loops=1, legs=4, only="onshell", incoming=incoming))
    assert len(terms) > 10
    for term in [*terms, pickle.loads(pickle.dumps(terms[-1]))]:
        figure = term._panel().figure
        across = [vertex.real for vertex in figure.vertices]
        for number, tip in enumerate(tips_of(figure, 4), start=1):
            assert tip.real < min(across) if number in incoming else tip.real > max(across)


def test_a_leg_of_a_file_with_a_negative_momentum_goes_out():
    legs = "[p1->1, p2->3, -q1->2, -q2->4]"
    (box_diagram,) = magnus.read_diagrams(
        f"{{propagators: [1--2, 2--3, 3--4, 4--1], legs: {legs}}}"
    )
    one, two, three, four = (tip.real for tip in tips_of(box_diagram._panel().figure, 4))
    assert max(one, two) < min(three, four)


def test_the_cut_of_phi_phi_to_phi_phi_shows_phi():
    terms = magnus.expand("charged", loops=1, legs="phi,phi,phibar,phibar", incoming="p1,p2")
    (cut,) = [term for term in terms if "wightman" in str(term.graph)]
    texts = [label.text for label in cut._panel().figure.names]
    assert texts[2:] == ["φ(p₁)", "φ(p₂)", "φ(−p₃)", "φ(−p₄)", "φ", "φ"]
    assert cut._panel().caption == ["iħ/4 · λ²"]


def direction(stroke):
    """1 if its arrowhead points along its curve, and -1 if against it."""
    tip, left, right = stroke.arrowhead
    t = min((n / 50 for n in range(51)), key=lambda t: abs(stroke.curve.at(t) - tip))
    return 1 if ((tip - (left + right) / 2) / stroke.curve.heading(t)).real > 0 else -1


@pytest.mark.parametrize("basis", ["bw", "feynman"])
def test_the_charge_and_the_momentum_that_the_labels_show_are_conserved(basis):
    """Each label is read along the one arrow of its line, be that its own or a small one."""
    terms = list(magnus.expand("toy", loops=1, legs="sigma,chi,chibar", basis=basis))
    assert len(terms) > 30
    for term in terms:
        figure, count = term._panel(EVERYTHING).figure, len(term.diagram.propagators)
        if not count:
            continue
        small = iter(figure.strokes[3:-count])
        flows = [(figure.strokes[n].curve.start, 1, figure.names[-count - 3 + n]) for n in range(3)]
        for line, label in zip(lines_of(term, figure), figure.names[-count:], strict=True):
            if line.arrowhead:
                along = direction(line)
            else:
                along = (
                    1 if (next(small).curve.heading(0) / line.curve.heading(0.5)).real > 0 else -1
                )
            flows += [(line.curve.end, along, label), (line.curve.start, -along, label)]
        assert next(small, None) is None
        for vertex in figure.vertices:
            here = [
                (sign, *label.text[:-1].split("(")) for at, sign, label in flows if at == vertex
            ]
            assert sum(sign * CHARGES.get(field, 0) for sign, field, _ in here) == 0
            assert sum(sign * value_of(momentum) for sign, _, momentum in here) == 0


CHARGES = {"χ": 1, "χ\u0304": -1}


def value_of(momentum):
    values = {"k₁": 1, "p₁": 10, "p₂": 100, "p₃": -110}
    return sum(
        -values[name] if sign == "−" else values[name]
        for sign, name in re.findall("([−+]?)([kp].)", momentum)
    )


def painted(stroke):
    return [curve.at(n / 6) for path in stroke.paths() for curve in path for n in range(7)]


def test_a_wave_stops_under_its_arrowhead():
    waves = [
        stroke
        for term in magnus.expand(**GRAVITY)
        for stroke in term._panel().figure.strokes
        if stroke.pen.wavy and stroke.arrowhead
    ]
    assert len(waves) > 5
    for wave in waves:
        tip, left, right = wave.arrowhead
        middle = (tip + (left + right) / 2) / 2
        assert min(abs(point - middle) for point in painted(wave)) > 0.08


def test_lines_that_cross_do_not_touch():
    order, crossings = "kappa=8,m1=2", 0
    for diagram in magnus.diagrams(**GRAVITY | {"order": order, "select": "17,19"}):
        figure = diagram._panel().figure
        for one, other in combinations([s for s in figure.strokes if s.pen.wavy], 2):
            if {*one.curve[::2]}.isdisjoint(other.curve[::2]):
                assert min(abs(a - b) for a in painted(one) for b in painted(other)) > 0.05
        crossings += sum(len(stroke.paths()) - 1 for stroke in figure.strokes)
    assert crossings == 2


@pytest.mark.parametrize(
    ("number", "has_i", "hbar", "couplings", "text"),
    [
        ("1/2", True, 1, (), "iħ/2"),
        ("-3/8", False, 2, (("g", 2),), "−3ħ²/8 · g²"),
        ("1/2", False, 0, (("g", 1),), "1/2 · g"),
        ("-1", True, 0, (("g", 1),), "−i g"),
        ("2", False, 0, (("i", 1),), "2 couplingI"),
        ("-1", False, 0, (), "−1"),
    ],
)
def test_a_coefficient_reads_as_one_writes_it(number, has_i, hbar, couplings, text):
    assert coefficient_text(Fraction(number), couplings, has_i, hbar) == text
