"""The terms of χ, as a report and as an expression."""

from collections import Counter
from collections.abc import Iterable, Iterator

from magnus_cli.graphs.graph import KINDS
from magnus_cli.magnusian.expand import Expansion, Term
from magnus_cli.writing import latex
from magnus_cli.writing.algebra import (
    FORM_END,
    PROPAGATORS,
    Factor,
    form_comment,
    form_declarations,
    form_names,
    latex_line,
    product,
)
from magnus_cli.writing.report import Cell, Report, graph_cells, graph_columns


def _power(base: str, exponent: int) -> str:
    return base if exponent == 1 else f"{base}^{exponent}"


def _couplings(term: Term) -> list[tuple[str, int]]:
    return [(f"lambda{n}", term.powers.count(n)) for n in sorted(set(term.powers))]


def expansion_report(expansion: Expansion, terms: Iterable[Term]) -> Report:
    def cells(term: Term) -> list[Cell]:
        row = graph_cells(term.graph)
        row += (term.omega, term.sigma, term.coefficient, term.graph.loops, term.i_power)
        row.append([_power(*coupling) for coupling in _couplings(term)])
        if expansion.legs is None:
            return [*row, [_power(f"phi(x{v})", n) for v, n in enumerate(term.fields, 1) if n]]
        legs = [f"p{leg}->{vertex + 1}" for leg, vertex in enumerate(term.legs, start=1)]
        return [*row, legs, term.family, list(term.momenta)]

    columns = graph_columns(expansion.basis)
    columns += ["omega", "sigma", "coefficient", "hbar", "i", "couplings"]
    columns += ["fields"] if expansion.legs is None else ["legs", "family", "momenta"]
    heading = {
        "basis": expansion.basis,
        "potential": expansion.potential,
        "convention": expansion.convention,
    }
    return Report("graphs", columns, map(cells, terms), heading)


def _product(notation: str, expansion: Expansion, term: Term) -> str:
    graph = term.graph
    first, second = (PROPAGATORS[kind] for kind in KINDS[graph.basis])
    names = [first] * len(graph.first) + [second] * len(graph.second)
    arguments: list[tuple[str, ...]] = [(momentum,) for momentum in term.momenta]
    if expansion.legs is None:
        # As in the paper, the later point comes first.
        ends = [
            (u, v) if name == "Gcut" else (v, u)
            for name, (u, v) in zip(names, graph.edges, strict=True)
        ]
        arguments = [(f"x{a + 1}", f"x{b + 1}") for a, b in ends]
    factors = [Factor("i", (), term.i_power), Factor("hbar", (), graph.loops)]
    factors += [Factor(name, (), power) for name, power in _couplings(term)]
    factors += [Factor(*key, n) for key, n in Counter(zip(names, arguments, strict=True)).items()]
    fields = [Factor("phi", (f"x{v}",), n) for v, n in enumerate(term.fields, start=1)]
    return product(notation, term.coefficient, factors, fields)


def _description(expansion: Expansion) -> list[str]:
    what = (
        "The Magnusian"
        if expansion.legs is None
        else f"The {expansion.legs}-point Magnus amplitude"
    )
    sign = "=" if expansion.exact else "at most"
    size = f"V {sign} {expansion.vertices}"
    size += "" if expansion.loops is None else f", L {sign} {expansion.loops}"
    return [
        f"{what} of {expansion.potential}: {size}, {expansion.basis} basis, "
        f"convention {expansion.convention}.",
        "Each term is integrated over its points x. A propagator has its later point first."
        if expansion.legs is None
        else "Each term is integrated over its loop momenta k. All p are incoming, and sum to 0.",
    ]


def expansion_text(expansion: Expansion, terms: Iterable[Term], notation: str) -> Iterator[str]:
    write = {"wolfram": _wolfram, "form": _form, "latex": _latex}[notation]
    return write(expansion, ((term, _product(notation, expansion, term)) for term in terms))


def _wolfram(expansion: Expansion, terms: Iterable[tuple[Term, str]]) -> Iterator[str]:
    yield "".join(f"(* {line} *)\n" for line in _description(expansion)) + "Plus["
    for count, (term, text) in enumerate(terms):
        family = f" (* family {term.family} *)" if term.family else ""
        yield f"{',' if count else ''}\n  {text.removeprefix('+ ')}{family}"
    yield "\n]\n"


def _form(expansion: Expansion, terms: Iterable[tuple[Term, str]]) -> Iterator[str]:
    yield from map(form_comment, _description(expansion))
    symbols = ["hbar", *(f"lambda{n}" for n in expansion.powers)]
    functions = [PROPAGATORS[kind] for kind in KINDS[expansion.basis]]
    if expansion.legs is None:
        symbols += form_names("x", expansion.vertices)
        yield form_declarations(Symbols=symbols, CFunctions=[*functions, "phi", "NO"])
    else:
        loops = expansion.vertices * (expansion.powers[-1] - 2) // 2 + 1
        vectors = form_names("k", max(loops, 1)) + form_names("p", expansion.legs)
        yield form_declarations(Symbols=symbols, Vectors=vectors, CFunctions=functions)
    yield "Local chi = 0\n"
    family = 0
    for term, text in terms:
        yield (
            form_comment(f"family {term.family}") if term.family != family else ""
        ) + f"  {text}\n"
        family = term.family
    yield "  ;\n" + FORM_END


def _latex(expansion: Expansion, terms: Iterable[tuple[Term, str]]) -> Iterator[str]:
    yield latex.PREAMBLE + "\\raggedright\n" + latex.text(" ".join(_description(expansion)))
    yield "\n\n\\medskip$\\chi =$\\par\n"
    empty = True
    for _, text in terms:
        yield latex_line(text)
        empty = False
    yield latex_line("0") * empty + latex.END
