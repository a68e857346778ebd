"""Terms and polynomials as expressions of SymPy."""

from collections.abc import Collection
from functools import lru_cache, partial
from types import ModuleType
from typing import Any

from magnus_cli.errors import MagnusError
from magnus_cli.integrands.algebra.reading import value_of
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, End
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.generation.generator import numbered
from magnus_cli.integrands.pipeline.numerators import check_rules_apply, with_numerator
from magnus_cli.integrands.reading.theory_files.theory import read_theory
from magnus_cli.integrands.terms.numerator import placeholders
from magnus_cli.integrands.terms.plain import Term

_theory_of = lru_cache(maxsize=2)(read_theory)


def loaded_sympy() -> ModuleType:
    """Import SymPy, which is an extra, or say how to get it."""
    try:
        import sympy
    except ImportError:
        raise MagnusError(
            "this needs SymPy: run `pip install sympy`, or install magnus with its extra [sympy]"
        ) from None
    module: ModuleType = sympy
    return module


def own_symbol(role: str, name: str, taken: Collection[str]) -> Any:
    """Return the symbol of a user's coupling or field, which is never one that we have taken."""
    return loaded_sympy().Symbol(role + name[0].upper() + name[1:] if name in taken else name)


def polynomial_expression(text: str) -> Any:
    """Return a numerator or a coefficient for SymPy. A product k1.v2 becomes sp(k1, v2)."""
    sympy = loaded_sympy()

    def meaning(word: str) -> Any:
        if word.isdigit():
            return sympy.Integer(int(word))
        if "." in word:
            return sympy.Function("sp")(*sympy.symbols(word.split(".")))
        return sympy.I if word == "I" else sympy.Symbol(word)

    return value_of(text, meaning, lambda terms: sympy.Add(*terms))


@lru_cache(maxsize=2)  # The terms of a diagram follow each other.
def numerator_expression(theory_text: str | None, diagram: Diagram) -> tuple[Any, frozenset[str]]:
    """Return a diagram's own numerator or else that of its theory, and the names it may use."""
    bodies = max(vertex.worldline for vertex in diagram.vertices)
    if theory_text is not None:
        theory = _theory_of(theory_text)
        bodies = len(theory.worldlines)
        if theory.lagrangian and not diagram.numerator:
            check_rules_apply(theory.lagrangian, lambda: [diagram], "rules=False")
            diagram = with_numerator(theory.lagrangian, diagram)
    names = {"D", *numbered("v", bodies), *numbered("e", len(diagram.legs))}
    return polynomial_expression(diagram.numerator), frozenset(names)


def expression(term: Term, loops: int, numerators: bool, taken: Collection[str]) -> Any:
    """Return a term for SymPy. No coupling or field keeps a name that is `taken` by a momentum."""
    sympy = loaded_sympy()
    diagram = term.diagram

    def call(name: str, *arguments: Any) -> Any:
        return sympy.Function(name)(*arguments)

    symbol = partial(own_symbol, taken=taken)

    def point(vertex: int) -> Any:
        return sympy.Symbol(f"x{vertex + 1}")

    def vector(momentum: Momentum) -> Any:
        return sympy.Add(*(sympy.Rational(n) * sympy.Symbol(name) for name, n in momentum))

    def product(couplings: Monomial) -> Any:
        return sympy.Mul(*(symbol("coupling", name) ** power for name, power in couplings))

    def fld(end: End) -> Any:
        return call("Fld", symbol("field", end.field), end.number, vector(end.momentum))

    factors = [sympy.Rational(term.numbers.coefficient), sympy.I**term.numbers.i_power]
    factors += [sympy.Symbol("hbar") ** loops, product(diagram.couplings)]
    for line in term.propagators:
        where = map(point, line.points) if line.momentum is None else [vector(line.momentum)]
        field = [symbol("field", line.field)] if line.field else []
        factors.append(call(line.kind.propagator, *field, *where))
    for source in diagram.sources:
        factors.append(call("Source", source.worldline, vector(source.momentum)))
    left = [call(f, point(v)) for v, at in enumerate(diagram.vertices) for f in at.free_fields]
    factors += [call("NO", sympy.Mul(*left))] if left else []
    vertices, lines = placeholders(diagram) if numerators else ([], [])
    for couplings, worldline, fields in vertices:
        body = [] if worldline is None else [worldline]
        factors.append(call("Vert", product(couplings), *body, *map(fld, fields)))
    return sympy.Mul(*factors, *(call("Num", fld(first), fld(second)) for first, second in lines))
