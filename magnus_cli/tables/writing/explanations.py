"""The reports that show how one ω comes about."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from magnus_cli.support.reports.report import Cell, Report, graph_cells, graph_columns
from magnus_cli.weights.graphs.canonical import sigma
from magnus_cli.weights.graphs.graph import Basis, Edges, Graph, describe
from magnus_cli.weights.paper.murua import MuruaTerm
from magnus_cli.weights.recursion import Derivation

if TYPE_CHECKING:  # It would load numpy, which `explain` does without.
    from magnus_cli.weights.arrays.basis_change import BasisTerm


def murua_report(
    graph: Graph, names: Sequence[str], root: int, terms: Sequence[MuruaTerm]
) -> Report:
    """Return the terms of a Murua formula.

    In p, p′ and p″, a block has the name of its first vertex.
    """
    color = graph.basis == "color"

    def cells(term: MuruaTerm) -> list[Cell]:
        def edges(edges: Edges, link: str = "->") -> list[str]:
            return [f"{names[term.blocks[u][0]]}{link}{names[term.blocks[v][0]]}" for u, v in edges]

        return [
            ["{" + ",".join(names[v] for v in block) + "}" for block in term.blocks],
            term.omega_blocks,
            *(
                [edges(term.p.red_or_retarded), edges(term.p.blue_or_cut)]
                if color
                else [edges(term.p.red_or_retarded)]
            ),
            edges(term.p_prime, "->" if color else "--"),
            edges(term.web.edges),
            *(term.web.e, term.web.ell, term.web.m),
            *(term.bernoulli, len(term.blocks), term.contribution),
        ]

    columns = [
        *("blocks", "omega_blocks", *(["p_red", "p_blue"] if color else ["p_retarded"])),
        *("p_prime", "p_double_prime", "e", "l", "m", "bernoulli", "p_size", "contribution"),
    ]
    return Report(
        "terms",
        columns,
        [cells(term) for term in terms],
        title=f"The Murua formula for {describe(graph, names)}, at the semi-root {names[root]}",
        total=sum((term.contribution for term in terms), Fraction(0)),
    )


def formulas(lines: Sequence[Derivation]) -> list[str]:
    """Return the ω of each step of a derivation in terms of later steps, such as `-#2 -#5`."""
    number = {line.graph: n for n, line in enumerate(lines, start=1)}
    signs = {Fraction(1): "+", Fraction(-1): "-"}
    return [
        " ".join(f"{signs.get(f, f'({f})')}#{number[other]}" for f, other in line.step.terms)
        for line in lines
    ]


def edge_text(line: Derivation) -> str:
    """Return the edge on which a step applies its rule, as the user would write it."""
    if not line.step.edge:
        return ""
    tail, head = (line.names[v] if line.names else v + 1 for v in line.step.edge)
    return f"{tail}--{head}" if line.step.rule == "cut rule" else f"{tail}->{head}"


def contraction_report(lines: Sequence[Derivation]) -> Report:
    """Return a derivation by the contraction rules, with a row for each step."""
    rows: list[list[Cell]] = [
        [
            *(n, describe(line.graph, line.names), line.step.rule, edge_text(line)),
            *(formula, line.omega, line.contribution),
        ]
        for n, (line, formula) in enumerate(zip(lines, formulas(lines), strict=True), start=1)
    ]
    columns = ["step", "graph", "rule", "edge", "formula", "omega", "contribution"]
    first = describe(lines[0].graph, lines[0].names)
    title = f"The contraction rules for {first}; #n stands for omega of step n"
    return Report("steps", columns, rows, title=title, total=lines[0].omega)


def basis_report(
    graph: Graph, names: Sequence[str], to: Basis, terms: Sequence["BasisTerm"]
) -> Report:
    """Return the graphs of the other basis that make up the ω of one graph (Sec. 3.3)."""
    rows = [
        [
            *graph_cells(term.graph, names),
            term.omega,
            sigma(term.graph),
            term.factor,
            term.contribution,
        ]
        for term in terms
    ]
    return Report(
        "graphs",
        [*graph_columns(to), "omega", "sigma", "factor", "contribution"],
        rows,
        heading={"basis": to},
        title=f"{describe(graph, names)} in the {to} basis: contribution = factor * omega",
        total=sum((term.contribution for term in terms), Fraction(0)),
    )
