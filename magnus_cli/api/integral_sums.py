"""`integrals` as a function, and the sum of scalar integrals that it returns."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from magnus_cli.api.arguments import plain_sizes
from magnus_cli.api.expansions import GivenTheory, term_options, theory_of
from magnus_cli.api.symbolic import loaded_sympy, own_symbol, polynomial_expression
from magnus_cli.errors import MagnusError, counted
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.naming import Choice, Names, names_in, read_selection
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.pipeline.options import read_only
from magnus_cli.integrands.theories.process import Orders, process
from magnus_cli.support.running.pool import Unobserved
from magnus_cli.support.running.workers import Workers
from magnus_cli.two_bodies import results

if TYPE_CHECKING:
    import sympy

_OUR_NAMES = frozenset({"D", "gamma", "qq", "b", "q1", "v1", "v2"})
_TERMS_SHOWN = 20


class Denominator(NamedTuple):
    """The square of a momentum if `worldline` is 0, and else its energy −v_W·k."""

    worldline: int
    momentum: str


class IntegralFamily(NamedTuple):
    """An integral family. `loops` has the worldline of each loop momentum's δ function."""

    name: str
    loops: dict[str, int]
    denominators: tuple[Denominator, ...]


class IntegralTerm(NamedTuple):
    """A term of the sum, with the keys that it has in JSON. For χ, `along` is None."""

    integral_family: str
    powers: tuple[int, ...]
    sides: tuple[int, ...]
    couplings: tuple[tuple[str, int], ...]
    coefficient: str
    along: str | None


@dataclass(frozen=True, repr=False)
class Integrals:
    """χ, or the current J of an impulse, as a sum of scalar integrals."""

    families: list[IntegralFamily]
    terms: list[IntegralTerm]
    # The name of the sum, chi or J, and whether its terms lie along vectors.
    _symbol: str = field(compare=False)
    _has_directions: bool = field(compare=False)

    def __repr__(self) -> str:
        families = "1 family" if len(self.families) == 1 else f"{len(self.families)} families"
        return f"<Integrals of {self._symbol}: {counted(len(self.terms), 'term')} in {families}>"

    def to_sympy(self) -> "sympy.Expr":
        """Return the sum. An integral is a function of two tuples, its powers and its sides."""
        return _sum_of(self.terms)

    def evaluate(self) -> "sympy.Expr | dict[str, sympy.Expr]":
        """Return χ in four dimensions, or the impulse −J as its components along b, v1 and v2.

        The symbol `b` is |b|, and the key "b" stands for the unit vector. It is known to one loop.
        """
        from magnus_cli.two_bodies.request import check_can_be_evaluated, values_by_couplings

        loops = [len(family.loops) for family in self.families]
        check_can_be_evaluated(loops, self._symbol, self._has_directions)
        sympy = loaded_sympy()
        directions = ("b", "v1", "v2") if self._has_directions else (None,)
        sums: dict[Any, Any] = dict.fromkeys(directions, sympy.S.Zero)
        terms = (results.IntegralTerm(*term) for term in self.terms)
        for couplings, along, summands in values_by_couplings(terms):
            sums[along] += _couplings(couplings) * sympy.Add(*map(_product, summands))
        return sums if self._has_directions else sums[None]

    def _repr_latex_(self) -> str | None:
        try:
            text = loaded_sympy().latex(_sum_of(self.terms[:_TERMS_SHOWN]))
        except MagnusError:
            return None
        if (left_out := len(self.terms) - _TERMS_SHOWN) > 0:
            text += rf" + \dots \text{{({left_out:,} more terms)}}"
        return rf"$\displaystyle {text}$"


def _couplings(couplings: Monomial) -> Any:
    symbols = (own_symbol("coupling", name, _OUR_NAMES) ** power for name, power in couplings)
    return loaded_sympy().Mul(*symbols)


def _sum_of(terms: Iterable[IntegralTerm]) -> Any:
    sympy = loaded_sympy()
    return sympy.Add(
        *(
            _couplings(couplings)
            * polynomial_expression(coefficient)
            * sympy.Function(family)(sympy.Tuple(*powers), sympy.Tuple(*sides))
            * (sympy.Symbol(along) if along else 1)
            for family, powers, sides, couplings, coefficient, along in terms
        )
    )


def _product(product: results.Product) -> Any:
    sympy = loaded_sympy()
    gamma, b = sympy.symbols("gamma b")
    names = {results.PI: sympy.pi, results.GAMMA: gamma, results.B: b, results.IMAGINARY: sympy.I}
    names |= {results.LOG_B: sympy.log(b), results.ROOT: sympy.sqrt(gamma**2 - 1)}

    def value(base: str | results.Sum) -> Any:
        if isinstance(base, str):
            return names[base]
        return sum(number * sympy.Mul(*(names[x] ** n for x, n in its)) for number, its in base)

    factors = (value(base) ** power for base, power in product.factors)
    return sympy.Mul(sympy.Rational(product.number), *factors)


def integrals(
    theory: GivenTheory,
    vertices: int | None = None,
    *,
    order: Orders = (),
    legs: Names | None = None,
    observe: str | int | None = None,
    brackets: int | None = None,
    only: str | Iterable[str] = (),
    off_shell: Names = (),
    select: Names = (),
    rules: bool = True,
    no_rules: bool = False,
    keep_zero: bool = False,
) -> Integrals:
    """Return χ, or the J of an impulse, as a sum of scalar integrals, as `magnus integrals` does.

    `rules=False` and `no_rules=True` both make every numerator 1.

    >>> integrals("electrodynamics", order={"e": 2}).evaluate()
    -Q1*Q2*e**2*gamma*log(b)/(2*pi*sqrt(gamma**2 - 1))
    """
    # This loads python-flint, for which no other function should wait.
    from magnus_cli.two_bodies.request import IntegralOptions, IntegralStream

    filters, maxcut = read_only(only)
    stream = IntegralStream(
        process(theory_of(None, theory), legs, order),
        Sizes(*plain_sizes(vertices, None)),
        Choice(filters, names_in(off_shell), read_selection(select)),
        term_options(None, "guo", (), (), observe, brackets)._replace(maxcut=maxcut),
        IntegralOptions(rules and not no_rules, keep_zero),
    )
    with closing(Workers(jobs=1)) as pool:
        terms = [IntegralTerm(*its) for its in stream.sums(stream.shares(pool, Unobserved()), pool)]
    families = [
        IntegralFamily(name, dict(loops), tuple(Denominator(on, str(k)) for on, k in denominators))
        for name, loops, denominators in stream.contents.families
    ]
    return Integrals(families, terms, stream.contents.symbol, stream.contents.has_directions)
