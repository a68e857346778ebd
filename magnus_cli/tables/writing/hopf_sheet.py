"""The coproduct and the antipode of a graph as pictures."""

from collections.abc import Iterable, Sequence
from functools import cache

from magnus_cli.errors import InputError
from magnus_cli.support.painting.limits import MAX_PANELS
from magnus_cli.support.painting.scene import (
    Panel,
    Scene,
    edges_with_kinds,
    sheet,
    side_by_side,
    timed_panel,
)
from magnus_cli.tables.writing.hopf_algebra import HopfResult, polynomial_line
from magnus_cli.tables.writing.sheets import check_drawable
from magnus_cli.weights.graphs.graph import Graph

_COLUMNS = 4


def hopf_sheet(result: HopfResult, columns: int | None) -> Scene:
    """Return a sheet with a panel for each term. Each sum starts a new row."""
    check_drawable(result.graph)
    count = len(result.coproduct) + len(result.antipode or ())
    if count > MAX_PANELS:
        raise InputError(f"{count:,} terms are past the {MAX_PANELS} of a sheet; LaTeX holds them")
    columns = columns or _COLUMNS

    @cache
    def figure(graph: Graph) -> Scene:
        return timed_panel(edges_with_kinds(graph), graph, [""] * graph.vertices, []).figure

    def product(graphs: Iterable[Graph]) -> list[Scene | str]:
        return [figure(graph) for graph in graphs if graph.vertices > 1] or ["1"]

    terms = [(n, [*product(b), "⊗", *product([rest])]) for n, b, rest in result.coproduct]
    panels = _sum("Δ(G) =", terms)
    if result.antipode:
        panels += [Panel(side_by_side([" "]), [])] * (-len(panels) % columns)
        panels += _sum("S(G) =", [(n, product(factors)) for n, factors in result.antipode])
    return sheet(panels, columns, [polynomial_line(result.polynomial, True).replace("-", "−")])


def _sum(left_side: str, terms: Sequence[tuple[int, list[Scene | str]]]) -> list[Panel]:
    """Return a panel for each term of a sum, with its sign and its coefficient."""
    panels = []
    for position, (coefficient, parts) in enumerate(terms):
        sign = "−" if coefficient < 0 else "+" if position else ""
        size = str(abs(coefficient)) if abs(coefficient) > 1 else ""
        start = " ".join(filter(None, ["" if position else left_side, sign, size]))
        panels.append(Panel(side_by_side([start, *parts]), []))
    return panels
