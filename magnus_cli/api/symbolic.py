"""A term as an expression of SymPy."""

from collections.abc import Collection
from typing import Any

from magnus_cli.errors import MagnusError
from magnus_cli.feynman_diagrams.couplings import Monomial
from magnus_cli.feynman_diagrams.diagram import End
from magnus_cli.feynman_diagrams.momentum import Momentum
from magnus_cli.terms.numerator import placeholders
from magnus_cli.terms.plain import Term


def expression(term: Term, loops: int, numerators: bool, taken: Collection[str]) -> Any:
    """Return a term for SymPy. No coupling or field keeps a name that is `taken` by a momentum."""
    try:
        import sympy
    except ImportError:
        raise MagnusError(
            "to_sympy needs SymPy: run `pip install sympy`, "
            "or install magnus with its extra [sympy]"
        ) from None
    diagram = term.diagram

    def call(name: str, *arguments: Any) -> Any:
        return sympy.Function(name)(*arguments)

    def symbol(role: str, name: str) -> Any:
        """A coupling or a field never shares its symbol with ħ, a momentum or a point."""
        return sympy.Symbol(role + name[0].upper() + name[1:] if name in taken else name)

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
