"""Sheets of Feynman diagrams and of their terms, each line in the style of its kind."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from math import ceil, sqrt
from typing import TypeVar

from magnus_cli.drawing.diagrams import default_labels, diagram_figure, pretty, with_pens
from magnus_cli.drawing.scene import PENS, Panel, Scene, sheet
from magnus_cli.drawing.sheets import MAX_PANELS, signed
from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.feynman_diagrams.couplings import Monomial
from magnus_cli.feynman_diagrams.diagram import Diagram, Numbered
from magnus_cli.feynman_diagrams.momenta import routed
from magnus_cli.feynman_diagrams.naming import Names, names_in
from magnus_cli.terms.bases import FEYNMAN
from magnus_cli.terms.plain import Term
from magnus_cli.terms.weights import Kind
from magnus_cli.writing.contents import Contents
from magnus_cli.writing.latex import SUPERSCRIPTS

LABELS = ("vertices", "legs", "fields", "momenta", "none")
_RAISED = str.maketrans("0123456789-", SUPERSCRIPTS)
_LOOKS = {
    "retarded": "arrow: retarded",
    "cut": "dotted: cut",
    "offshell": "thick: off shell",
    "red": "full arrow: red",
    "blue": "hollow arrow: blue",
    "feynman": "plain: Feynman",
    "wightman": "dotted arrow: Wightman",
}

# Without any, each sheet has those that it needs.
Labels = frozenset[str] | None
Item = TypeVar("Item")


def read_labels(given: Names) -> Labels:
    for name in (names := names_in(given)):
        if name not in LABELS:
            raise InputError(f"--labels: {name!r} is not a choice{did_you_mean(name, LABELS)}")
    return frozenset(names) or (None if isinstance(given, tuple) else frozenset({"none"}))


def _exponent(power: int) -> str:
    return "" if power == 1 else str(power).translate(_RAISED)


def _product(number: Fraction, powers: Monomial) -> str:
    factors = [pretty(name) + _exponent(power) for name, power in powers if power]
    if factors and abs(number) == 1:
        return ("−" if number < 0 else "") + " ".join(factors)
    return " ".join([signed(number), *factors])


def lines_panel(
    diagram: Diagram,
    lines: Sequence[tuple[Kind, bool]],
    labels: Labels,
    caption: list[str],
    observed: int | None = None,
) -> Panel:
    """Each line has its kind, and may be turned."""
    figure = diagram_figure(diagram, labels or default_labels([diagram]), observed)
    return Panel(with_pens(figure, [(PENS[kind.name], turned) for kind, turned in lines]), caption)


def diagram_panel(diagram: Diagram, title: str, labels: Labels = None) -> Panel:
    caption = [_product(diagram.factor, diagram.couplings)] if diagram.has("factor") else []
    plain = [(FEYNMAN.kinds[0], False)] * len(diagram.lines)
    return lines_panel(diagram, plain, labels, [*caption, title[:40]] if title else caption)


def term_panel(term: Term, title: str, labels: Labels = None, has_factors: bool = True) -> Panel:
    diagram, (coefficient, has_i) = term.diagram, term.numbers.with_i_reduced()
    couplings = [("couplingI" if name == "i" else name, n) for name, n in diagram.couplings]
    powers = (("i", int(has_i)), ("ħ", diagram.loops if has_factors else 0), *couplings)
    caption = [_product(coefficient, powers), *filter(None, [title])]
    lines = [(line.kind, line.turned) for line in term.propagators]
    return lines_panel(diagram, lines, labels, caption, term.observed)


def _on_one_sheet(items: Iterable[Item], noun: str) -> list[Item]:
    if not 0 < len(some := list(islice(items, MAX_PANELS + 1))) <= MAX_PANELS:
        raise InputError(
            f"a sheet holds 1 to {MAX_PANELS} {noun}, but there are {'more' if some else 'none'}; "
            "other formats hold any number, and --select or --only keeps fewer"
        )
    return some


def _columns_for(panels: Sequence[Panel]) -> int:
    """So that the sheet is a little wider than it is high."""
    width = max(panel.figure.corner.real for panel in panels) + 1
    height = max(panel.figure.corner.imag for panel in panels) + 1.5
    return max(ceil(sqrt(1.2 * len(panels) * height / width)), min(len(panels), 4))


def diagram_sheet(diagrams: Iterable[Numbered], columns: int | None, labels: Labels) -> Scene:
    some = _on_one_sheet(diagrams, "diagrams")
    labels = labels or default_labels(diagram for _, diagram in some)
    panels = [diagram_panel(routed(d), f"diagram {number}", labels) for number, d in some]
    return sheet(panels, columns or _columns_for(panels))


def term_sheet(
    contents: Contents, terms: Iterable[tuple[int, Term]], columns: int | None, labels: Labels
) -> Scene:
    some, panels = _on_one_sheet(terms, "terms"), []
    labels = labels or default_labels(term.diagram for _, term in some)
    for number, term in some:
        title = contents.sums.title(number, term)
        panels.append(term_panel(term, title, labels, contents.has_factors))
    looks = [_LOOKS[kind.name] for kind in contents.kinds]
    if all(term.diagram.has("worldlines") for _, term in some):
        looks = [_LOOKS["retarded"], "no arrow: static"]
    if some[0][1].observed is not None:
        looks.append("cross: observed")
    return sheet(panels, columns or _columns_for(panels), ["; ".join(looks)])
