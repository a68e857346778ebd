"""Sheets of Feynman diagrams and of their terms, each line in the style of its kind."""

from collections.abc import Iterable, Sequence
from itertools import islice
from math import ceil, sqrt
from typing import TypeVar

from magnus_cli.errors import InputError
from magnus_cli.integrands.drawing.figures import default_labels, diagram_figure
from magnus_cli.integrands.drawing.texts import coefficient_text
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, NumberedDiagram
from magnus_cli.integrands.feynman_diagrams.momenta import routed
from magnus_cli.integrands.feynman_diagrams.naming import Names, names_in
from magnus_cli.integrands.terms.bases import FEYNMAN
from magnus_cli.integrands.terms.plain import Term
from magnus_cli.integrands.terms.quantities import Outgoing
from magnus_cli.integrands.terms.weights import Kind
from magnus_cli.integrands.writing.contents import Contents
from magnus_cli.support.painting.limits import MAX_PANELS
from magnus_cli.support.painting.scene import DIAGRAM_LABELS, PENS, Panel, Scene, sheet
from magnus_cli.support.reports.report import printable
from magnus_cli.tables.writing.sheets import chosen_labels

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
    """Read `--labels`. Return None if it was not given."""
    return chosen_labels(names_in(given), DIAGRAM_LABELS) or (
        None if isinstance(given, tuple) else frozenset({"none"})
    )


def lines_panel(
    diagram: Diagram,
    lines: Sequence[tuple[Kind, bool]],
    labels: Labels,
    caption: list[str],
    observed: int | None = None,
    outgoing: Outgoing = (),
) -> Panel:
    """Draw a diagram in which each line has a kind, and may be turned."""
    figure = diagram_figure(diagram, labels or default_labels([diagram]), observed, outgoing)
    return Panel(figure.with_pens([(PENS[kind.name], turned) for kind, turned in lines]), caption)


def diagram_panel(diagram: Diagram, title: str, labels: Labels = None) -> Panel:
    """Return the picture of a diagram, with its factor and a title beneath it."""
    caption = [coefficient_text(diagram.factor, diagram.couplings)] if diagram.has("factor") else []
    plain = [(FEYNMAN.kinds[0], False)] * len(diagram.lines)
    return lines_panel(
        diagram, plain, labels, [*caption, printable(title[:40])] if title else caption
    )


def term_panel(term: Term, title: str, labels: Labels = None, has_factors: bool = True) -> Panel:
    """Return the picture of a term, with its coefficient and a title beneath it."""
    diagram = term.diagram
    coefficient, has_i = term.numbers.with_i_reduced()
    hbar = diagram.loops if has_factors else 0
    caption = [
        coefficient_text(coefficient, diagram.couplings, has_i, hbar),
        *filter(None, [title]),
    ]
    lines = [(line.kind, line.turned) for line in term.propagators]
    return lines_panel(diagram, lines, labels, caption, term.observed, term.outgoing)


def _on_one_sheet(items: Iterable[Item], noun: str) -> list[Item]:
    """Return the items for a sheet. None, or too many, are refused."""
    if not 0 < len(some := list(islice(items, MAX_PANELS + 1))) <= MAX_PANELS:
        raise InputError(
            f"a sheet holds 1 to {MAX_PANELS} {noun}, but there are {'more' if some else 'none'}; "
            "other formats hold any number, and --select or --only keeps fewer"
        )
    return some


def _columns_for(panels: Sequence[Panel]) -> int:
    """Return the number of columns that makes a sheet a little wider than it is high."""
    width = max(panel.figure.corner.real for panel in panels) + 1
    height = max(panel.figure.corner.imag for panel in panels) + 1.5
    return max(ceil(sqrt(1.2 * len(panels) * height / width)), min(len(panels), 4))


def diagram_sheet(
    diagrams: Iterable[NumberedDiagram], columns: int | None, labels: Labels
) -> Scene:
    """Return a sheet with a panel for each diagram."""
    some = _on_one_sheet(diagrams, "diagrams")
    labels = labels or default_labels(diagram for _, diagram in some)
    panels = [diagram_panel(routed(d), f"diagram {number}", labels) for number, d in some]
    return sheet(panels, columns or _columns_for(panels))


def term_sheet(
    contents: Contents, terms: Iterable[tuple[int, Term]], columns: int | None, labels: Labels
) -> Scene:
    """Return a sheet with a panel for each term, under a legend."""
    some = _on_one_sheet(terms, "terms")
    panels = []
    labels = labels or default_labels(term.diagram for _, term in some)
    for number, term in some:
        title = printable(contents.sums.title(number, term))
        if contents.marks_singular and term.singular:
            title = f"{title} (singular)".strip()
        panels.append(term_panel(term, title, labels, contents.has_factors))
    looks = [_LOOKS[kind.name] for kind in contents.kinds]
    if all(term.diagram.has("worldlines") for _, term in some):
        looks = [_LOOKS["retarded"], "no arrow: static"]
    if some[0][1].observed is not None:
        looks.append("cross: observed")
    if some[0][1].outgoing:
        looks.append("left: incoming")
    return sheet(panels, columns or _columns_for(panels), ["; ".join(looks)])
