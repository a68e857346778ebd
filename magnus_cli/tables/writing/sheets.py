"""What goes on a sheet: graphs with ω and σ, the terms of a Murua formula, or rule steps."""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from math import ceil, sqrt

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.support.painting.limits import MAX_PANELS, check_picture_size
from magnus_cli.support.painting.scene import (
    GRAPH_LABELS,
    Panel,
    Scene,
    edges_with_kinds,
    sheet,
    timed_panel,
)
from magnus_cli.tables.writing.explanations import edge_text, formulas
from magnus_cli.weights.graphs.graph import Graph, Row, make_graph
from magnus_cli.weights.paper.murua import MuruaTerm
from magnus_cli.weights.recursion import Derivation

ALL_LABELS = frozenset(GRAPH_LABELS) - {"none"}
_LONGEST_NAME = 40
_THIN = 0.5
_THICK = 1.7


def check_drawable(graph: Graph) -> None:
    """Refuse a graph that is too large to draw."""
    check_picture_size(graph.vertices, len(graph.edges))


def _check_count(count: int, what: str, most: int = MAX_PANELS) -> None:
    """Refuse more panels than a sheet holds."""
    if count > most:
        raise InputError(
            f"{count:,} {what} are past the {most} of a sheet; CSV or LaTeX holds them"
        )


def _numbers(graph: Graph) -> list[str]:
    """Return the names 1, 2, … of a graph's vertices."""
    return [str(v + 1) for v in range(graph.vertices)]


def signed(value: Fraction) -> str:
    """Return a number with a true minus sign."""
    return str(value).replace("-", "−")


def columns_for(count: int) -> int:
    """Return how many columns suit a sheet with so many panels."""
    columns = count if count <= 6 else ceil(sqrt(2 * count))
    return next((c for c in (columns, columns + 1, columns - 1) if count % c == 0), columns)


def chosen_labels(given: str | Iterable[str], choices: Sequence[str]) -> frozenset[str]:
    """Read `--labels`, which may be repeated, or have commas."""
    texts = [given] if isinstance(given, str) else map(str, given)
    labels = [label.strip() for text in texts for label in text.split(",")]
    for label in labels:
        if label not in choices:
            raise InputError(f"--labels: {label!r} is not a choice{did_you_mean(label, choices)}")
    return frozenset(labels)


def graph_panel(
    row: Row, names: Sequence[str], name: str | None, labels: Collection[str] = ALL_LABELS
) -> Panel:
    """Return the picture of a graph with the `names` of its vertices, and its caption."""
    graph, omega, sigma = row
    if name and len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 3] + "..."
    lines = {"name": name, "omega": f"ω = {signed(omega)}", "sigma": f"σ = {sigma}"}
    caption = [line for label, line in lines.items() if label in labels and line]
    shown = names if "vertices" in labels else [""] * graph.vertices
    return timed_panel(edges_with_kinds(graph), graph, shown, caption)


def murua_sheet(
    graph: Graph, names: Sequence[str], root: int, terms: Sequence[MuruaTerm], columns: int | None
) -> Scene:
    """Return a sheet with a row for each term of the Murua formula: G, G∖p, p, p′ and p″."""
    check_drawable(graph)
    _check_count(len(terms), "terms", MAX_PANELS // 5)
    total = sum((term.contribution for term in terms), Fraction(0))
    panels = [] if terms else [timed_panel(edges_with_kinds(graph), graph, names, ["G"])]
    for term in terms:
        block = {v: index for index, members in enumerate(term.blocks) for v in members}
        inside = [
            (k, (u, v))
            for k, (u, v) in edges_with_kinds(graph)
            if block[u] == block[v] and k != "cut"
        ]
        web = make_graph("bw", len(term.blocks), term.web.edges)
        edges, e, ell, m = term.web
        points = [names[members[0]] for members in term.blocks]
        p_prime = [
            ("p′" if graph.basis == "color" else "p′ without arrows", x) for x in term.p_prime
        ]
        weights = [
            _THIN if block[u] == block[v] else _THICK for _, (u, v) in edges_with_kinds(graph)
        ]
        whole = ["G", f"term: {signed(term.contribution)}"]
        size = f"|p| = {len(points)}"
        bernoulli = f"B = {signed(term.bernoulli)}"
        panels += [
            timed_panel(edges_with_kinds(graph), graph, names, whole, weights),
            timed_panel(inside, graph, names, ["G∖p", f"ω = {signed(term.omega_blocks)}"]),
            timed_panel(edges_with_kinds(term.p), web, points, ["p", size]),
            timed_panel(p_prime, web, points, ["p′", bernoulli]),
            timed_panel(
                [("p″", x) for x in edges],
                web,
                points,
                ["p″", f"e = {e}", f"ℓ = {ell}, m = {m}"],
            ),
        ]
    title = [f"The Murua formula at the semi-root {names[root]}", f"total: ω = {signed(total)}"]
    if terms:
        title.append("in G, thick: p; thin: G∖p.  green, hollow: p′; purple, full: p″")
    return sheet(panels, columns or 5, title)


def contraction_sheet(lines: Sequence[Derivation], columns: int | None) -> Scene:
    """Return a sheet with a panel for each step of a derivation."""
    check_drawable(lines[0].graph)
    _check_count(len(lines), "steps")
    panels = []
    for number, (line, formula) in enumerate(zip(lines, formulas(lines), strict=True), start=1):
        rule = f"{line.step.rule} {edge_text(line).replace('->', '→')}".strip()
        caption = [f"#{number}: ω = {signed(line.omega)}", rule, formula.replace("-", "−")]
        names = line.names or _numbers(line.graph)
        panels.append(timed_panel(edges_with_kinds(line.graph), line.graph, names, caption))
    return sheet(panels, columns or 6, ["The contraction rules"])
