"""The coproduct, the antipode and the polynomial of a graph, for programs and for people."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import prod
from typing import NamedTuple, cast

from magnus_cli.support.reports import latex
from magnus_cli.support.reports.report import Cell, Report
from magnus_cli.version import FORMAT_VERSION
from magnus_cli.weights.formulas.polynomial import polynomial
from magnus_cli.weights.graphs.graph import KINDS, Graph, describe, edge_texts
from magnus_cli.weights.hopf import GraphProduct, SplitGraph


class HopfResult(NamedTuple):
    """A graph with the names of its vertices, and what was computed. `antipode` may be unasked."""

    graph: Graph
    names: Sequence[str]
    polynomial: list[Fraction]
    coproduct: list[SplitGraph]
    antipode: list[tuple[int, GraphProduct]] | None


@cache
def _in_json(graph: Graph) -> str:
    """Return a graph as a mapping, which is both JSON and YAML."""
    edges = dict(zip(KINDS[graph.basis], edge_texts(graph), strict=True))
    return json.dumps({"vertices": graph.vertices, **edges})


def hopf_as_data(result: HopfResult, format_name: str) -> Iterator[str]:
    """Yield the text in JSON or YAML, with a line for each term."""

    def product(graphs: GraphProduct) -> str:
        return f"[{', '.join(map(_in_json, graphs))}]"

    lists = {
        "coproduct": (
            f'{{"coefficient": {count}, "blocks": {product(blocks)}, "quotient": {_in_json(rest)}}}'
            for count, blocks, rest in result.coproduct
        )
    }
    if result.antipode:
        terms = result.antipode
        lists["antipode"] = (f'{{"coefficient": {n}, "factors": {product(f)}}}' for n, f in terms)
    coefficients = list(map(str, result.polynomial))
    heading = {"format": FORMAT_VERSION, "basis": result.graph.basis, "polynomial": coefficients}
    if format_name == "yaml":
        yield from (f"{key}: {json.dumps(value)}\n" for key, value in heading.items())
        for key, entries in lists.items():
            yield f"{key}:\n"
            yield from (f"  - {entry}\n" for entry in entries)
        return
    yield json.dumps(heading)[:-1]
    for key, entries in lists.items():
        yield f',\n "{key}": [\n  ' + ",\n  ".join(entries) + "]"
    yield "}\n"


@cache
def _in_wolfram(graph: Graph) -> str:
    """Return a graph as an association, as in our tables."""
    kinds = zip(KINDS[graph.basis], edge_texts(graph), strict=True)
    lists = (f'"{kind}" -> {{{", ".join(edges).replace("--", "<->")}}}' for kind, edges in kinds)
    return f'<|"vertices" -> {graph.vertices}, {", ".join(lists)}|>'


def hopf_in_wolfram(result: HopfResult) -> Iterator[str]:
    """Yield one association, with the keys of the JSON."""

    def product(graphs: GraphProduct) -> str:
        return f"{{{', '.join(map(_in_wolfram, graphs))}}}"

    yield f'<|"basis" -> "{result.graph.basis}", '
    yield f'"polynomial" -> {{{", ".join(map(str, result.polynomial))}}},\n"coproduct" -> {{\n  '
    yield ",\n  ".join(
        f'<|"coefficient" -> {n}, "blocks" -> {product(blocks)}, '
        f'"quotient" -> {_in_wolfram(rest)}|>'
        for n, blocks, rest in result.coproduct
    )
    if result.antipode:
        yield '},\n"antipode" -> {\n  '
        terms = (f'<|"coefficient" -> {n}, "factors" -> {product(f)}|>' for n, f in result.antipode)
        yield ",\n  ".join(terms)
    yield "}|>\n"


def signed_terms(
    terms: Iterable[tuple[Fraction | int, str]], number: Callable[[Fraction], str] = str
) -> Iterator[str]:
    """Yield each term of a sum that is not 0, with its sign and with its coefficient unless it is
    1.
    """
    is_first = True
    for coefficient, rest in terms:
        if coefficient:
            plus, minus = ("", "-") if is_first else ("+ ", "- ")
            sign = minus if coefficient < 0 else plus
            size = "" if abs(coefficient) == 1 else number(abs(Fraction(coefficient))) + " "
            yield sign + size + rest
            is_first = False
    if is_first:
        yield "0"


def polynomial_line(coefficients: Sequence[Fraction], unicode: bool) -> str:
    """Return P(x) as a line of text."""
    exponents = map(str, range(2, len(coefficients) + 1))
    powers = [
        "x",
        *("x" + n.translate(latex.AS_SUPERSCRIPT) if unicode else f"x^{n}" for n in exponents),
    ]
    return "P(x) = " + " ".join(signed_terms(zip(coefficients, powers, strict=True)))


def hopf_reports(result: HopfResult) -> Iterator[Report]:
    """Yield the tables for a terminal. The coproduct has the two factors of each term of ω̃ ⋆ ℓ."""
    coefficients = cache(polynomial)

    def product(graphs: GraphProduct) -> str:
        return " ".join(describe(graph) for graph in graphs if graph.vertices > 1) or "1"

    def cells(term: SplitGraph) -> list[Cell]:
        count, blocks, quotient = term
        of_blocks = prod((coefficients(block)[0] for block in blocks), start=Fraction(1))
        of_quotient = coefficients(quotient)[-1]
        both = count * of_blocks * of_quotient
        return [count, product(blocks), product((quotient,)), of_blocks, of_quotient, both]

    rows = list(map(cells, result.coproduct))
    total = sum(cast("Fraction", row[-1]) for row in rows)
    yield Report(
        "coproduct",
        ["times", "blocks", "quotient", "omega_tilde", "l", "product"],
        rows,
        title=f"The coproduct of {describe(result.graph, result.names)}",
        summary=f"The products add up to {total}, and D = P(1) is {sum(result.polynomial)}.",
    )
    if result.antipode:
        terms: list[list[Cell]] = [[n, product(factors)] for n, factors in result.antipode]
        yield Report("antipode", ["times", "factors"], terms, title="The antipode")


def hopf_in_latex(result: HopfResult) -> Iterator[str]:
    """Yield a document with the formulas, and a table of the graphs that they name."""
    numbers = {result.coproduct[0].quotient: 0}

    def name(graph: Graph) -> str:
        number = numbers.setdefault(graph, len(numbers))
        return f"G_{{{number}}}" if number else "G"

    def product(graphs: GraphProduct) -> str:
        powers = Counter(graph for graph in graphs if graph.vertices > 1).items()
        return r"\,".join(name(g) + (f"^{{{n}}}" if n > 1 else "") for g, n in powers) or "1"

    def formula(left: str, terms: Iterable[tuple[Fraction | int, str]]) -> Iterator[str]:
        yield rf"\par\medskip\hangindent=4em\raggedright ${left} =$"
        spelt = signed_terms(terms, lambda n: latex.fraction(n.numerator, n.denominator) + r"\,")
        for position, term in enumerate(spelt, start=1):
            # TeX holds a whole paragraph in its memory.
            yield f"\n${{}}{term}$" + (r"\par\hangindent=4em\hspace*{4em}" * (position % 200 == 0))
        yield "\n"

    yield latex.PREAMBLE
    powers = ["x", *(f"x^{{{n}}}" for n in range(2, len(result.polynomial) + 1))]
    yield from formula("P_G(x)", zip(result.polynomial, powers, strict=True))
    split = ((n, rf"{product(b)} \otimes {product((rest,))}") for n, b, rest in result.coproduct)
    yield from formula(r"\Delta(G)", split)
    if result.antipode:
        yield from formula("S(G)", ((n, product(factors)) for n, factors in result.antipode))
    titles = ["", "$V$", *KINDS[result.graph.basis]]
    yield "\\par\n" + latex.table_start(["l", "r", "P{0.38}", "P{0.38}"], titles)
    for graph in numbers:
        lists = (latex.text(", ".join(edges).replace("->", "→")) for edges in edge_texts(graph))
        yield f"${name(graph)}$ & {graph.vertices} & {' & '.join(lists)} \\\\\n"
    yield latex.TABLE_END + latex.END
