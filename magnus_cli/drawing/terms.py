"""Terms as pictures: each line in the style of its kind, with legs, species and coefficient."""

import re
from collections.abc import Sequence
from fractions import Fraction

from magnus_cli.drawing.scene import Panel, Scene, sheet
from magnus_cli.drawing.sheets import MAX_PANELS, check_drawable, columns_for, signed
from magnus_cli.errors import InputError
from magnus_cli.graphs.bleached import directed_completion
from magnus_cli.graphs.graph import Edge, make_graph
from magnus_cli.magnusian.bases import Kind
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dressing import Weight
from magnus_cli.magnusian.momenta import momentum_text
from magnus_cli.magnusian.theory import Monomial
from magnus_cli.writing.latex import BAR, GREEK
from magnus_cli.writing.term_subject import Subject

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_LABEL = 24
_LOOKS = {
    "retarded": "arrow: retarded",
    "cut": "dotted: cut",
    "offshell": "thick: off shell",
    "red": "full arrow: red",
    "blue": "hollow arrow: blue",
    "feynman": "plain: Feynman",
    "wightman": "dotted arrow: Wightman",
}


def pretty(name: str) -> str:
    """A Greek letter for its name, as in lambda3; and no label that would fill the sheet."""
    if parts := re.fullmatch("([a-z]+?)(bar)?([0-9]*)", name):
        name = GREEK.get(parts[1], parts[1])
        name += (BAR if len(name) == 1 else "bar") * bool(parts[2]) + parts[3]
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 3] + "..."


def coefficient_text(coefficient: Fraction, i_power: int, loops: int, couplings: Monomial) -> str:
    powers = [("i", i_power), ("ħ", loops), *couplings]
    factors = [pretty(name) + str(n).translate(_SUPERSCRIPTS) * (n > 1) for name, n in powers if n]
    if factors and abs(coefficient) == 1:
        return "−" * (coefficient < 0) + " ".join(factors)
    return " ".join([signed(coefficient), *factors])


def diagram_panel(
    diagram: Diagram, lines: Sequence[tuple[Kind, Edge]], species: Sequence[str], caption: list[str]
) -> Panel:
    """Time runs upwards along the directed lines. The fields that are left are drawn as legs."""
    if any(u == v for _, (u, v) in lines):
        raise InputError("a diagram with a self-loop is not drawn; it vanishes")
    arrows = [edge for kind, edge in lines if kind.is_directed]
    plain = [edge for kind, edge in lines if not kind.is_directed and kind.name != "cut"]
    # Lines without a direction get one for the layout alone, which spreads their vertices out.
    spread = directed_completion(make_graph("bw", diagram.vertices, arrows, plain))
    cuts = [edge for kind, edge in lines if kind.name == "cut"]
    check_drawable(frame := make_graph("bw", diagram.vertices, spread, cuts))
    legs = [
        (vertex, f"{pretty(field) * bool(species)} {pretty(momentum_text(p))}".strip())
        for vertex, p, field in diagram.legs or ()
    ]
    legs += [(v, pretty(field)) for v, fields in enumerate(diagram.free_fields) for field in fields]
    return Panel(
        [(kind.name, edge) for kind, edge in lines],
        frame,
        diagram.vertex_names,
        caption,
        legs,
        list(map(pretty, species)),
    )


def term_sheet(
    subject: Subject, terms: Sequence[tuple[int, Diagram, tuple[list[int], Weight]]]
) -> Scene:
    if not 0 < len(terms) <= MAX_PANELS:
        raise InputError(
            f"a sheet holds 1 to {MAX_PANELS} terms, but there are {'more' if terms else 'none'}; "
            "CSV and LaTeX hold any number, and --only keeps fewer"
        )
    panels = []
    has_factors = bool(subject.theory) or subject.is_integrand
    for number, diagram, (codes, weight) in terms:
        lines = [
            (subject.kinds[code // 2], (v, u) if code % 2 else (u, v))
            for code, (u, v) in zip(codes, diagram.lines, strict=True)
        ]
        ends = zip(diagram.species or (), codes, strict=False) if subject.names_species else ()
        species = [fields[code % 2 if subject.theory else 0] for fields, code in ends]
        loops, couplings = diagram.loops * has_factors, subject.couplings(diagram)
        caption = [coefficient_text(weight.coefficient, weight.i_power, loops, couplings)]
        if not subject.theory:
            caption.append(f"{pretty(diagram.name) or number}: {subject.dressing.letters(codes)}")
        elif not subject.is_operator:
            caption.append(f"family {number}")
        panels.append(diagram_panel(diagram, lines, species, caption))
    return sheet(
        panels, columns_for(len(panels)), ["; ".join(_LOOKS[k.name] for k in subject.kinds)]
    )
