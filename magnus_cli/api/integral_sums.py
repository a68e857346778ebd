"""`integrals` as a function, and the sum of scalar integrals that it returns."""

from collections.abc import Collection, Iterable
from contextlib import closing
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from magnus_cli.api.arguments import plain_sizes
from magnus_cli.api.expansions import GivenTheory, term_options, theory_of
from magnus_cli.api.symbolic import loaded_sympy, own_symbol, polynomial_expression
from magnus_cli.errors import InputError, MagnusError, counted
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.naming import Choice, Names, names_in, read_selection
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.pipeline.options import read_only
from magnus_cli.integrands.theories.process import Orders, process
from magnus_cli.support.running.pool import Unobserved
from magnus_cli.support.running.workers import Workers
from magnus_cli.two_bodies import limits, results
from magnus_cli.two_bodies.kinematics import TWO_BODIES

if TYPE_CHECKING:
    import sympy

    from magnus_cli.integrands.algebra.ratio import Ratio
    from magnus_cli.two_bodies.values.evaluation import Values
    from magnus_cli.two_bodies.writing.contents import IntegralContents

_OUR_NAMES = frozenset({"D", "b", *TWO_BODIES.invariants, *TWO_BODIES.vectors})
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


class _Origin(NamedTuple):
    """What a value needs to know beside the terms."""

    contents: "IntegralContents"
    masses: list[str]
    has_off_shell: bool
    # What the text of each coefficient stands for, if the loops are few enough for a value.
    ratios: dict[str, "Ratio"]


@dataclass(frozen=True, repr=False)
class Integrals:
    """χ, or the current J of an impulse, as a sum of scalar integrals."""

    families: list[IntegralFamily]
    terms: list[IntegralTerm]
    _origin: _Origin = field(compare=False)

    def __repr__(self) -> str:
        families = "1 family" if len(self.families) == 1 else f"{len(self.families)} families"
        terms = counted(len(self.terms), "term")
        return f"<Integrals of {self._origin.contents.symbol}: {terms} in {families}>"

    def to_sympy(self) -> "sympy.Expr":
        """Return the sum. An integral is a function of two tuples, its powers and its sides.

        >>> integrals("electrodynamics", order={"e": 2}).to_sympy()
        Q1*Q2*e**2*gamma*f1((), ())/qq
        """
        return _sum_of(self.terms)

    def evaluate(self, *, region: str | None = None) -> "sympy.Expr | dict[str, sympy.Expr]":
        """Return χ in four dimensions, or the impulse −J as its components along b, v1 and v2.

        The symbol `b` is |b|, and the key "b" stands for the unit vector. It is known to two loops.

        Args:
            region: Only the part from this region: "potential", which is the conservative part,
                or "radiation".

        >>> integrals("electrodynamics", order={"e": 2}).evaluate()
        -Q1*Q2*e**2*gamma*log(b)/(2*pi*sqrt(gamma**2 - 1))
        """
        sums = _by_direction(self._values(region), _OUR_NAMES)
        if not self._origin.contents.has_directions:
            return sums[None]
        return {along: sums[along] for along in (results.ALONG_B, *TWO_BODIES.velocities)}

    def angle(self, *, region: str | None = None) -> "sympy.Expr":
        """Return the scattering angle θ in the centre-of-mass frame, whose total energy is
        `energy`.

        Args:
            region: As for `evaluate`.

        >>> integrals("electrodynamics", order={"e": 2}).angle()
        -Q1*Q2*e**2*energy*gamma/(2*pi*b*m1*m2*(gamma**2 - 1))
        """
        from magnus_cli.two_bodies.values.angle import scattering_angle

        limits.check_angle(self._origin.contents.symbol != "chi")
        values = scattering_angle(self._values(region), self._origin.masses)
        return _by_direction(values, _OUR_NAMES | {"energy"})[None]

    def _values(self, region: str | None) -> "Values":
        """Return the values of the terms, or refuse those that cannot be right."""
        from magnus_cli.two_bodies.values.evaluation import values_of

        contents = self._origin.contents
        loops = max((len(family.loops) for family in contents.families), default=0)
        limits.check_region(region)
        limits.check_loops_of_value(loops, self._origin.has_off_shell)
        limits.check_direction_of_value(contents.symbol, contents.has_directions)
        loaded_sympy()
        terms = map(self._exact, self.terms)
        return values_of(terms, contents.families, contents.kinematics, region)

    def _exact(self, term: IntegralTerm) -> "results.SumTerm[Ratio]":
        """Return one of the terms with the ratio that its coefficient stands for."""
        if term.coefficient not in self._origin.ratios:
            raise InputError(f"the coefficient {term.coefficient} is not one that magnus found")
        integral = results.Integral(term.integral_family, term.powers, term.sides)
        ratio = self._origin.ratios[term.coefficient]
        return results.SumTerm(integral, term.couplings, ratio, term.along)

    def _repr_latex_(self) -> str | None:
        try:
            text = loaded_sympy().latex(_sum_of(self.terms[:_TERMS_SHOWN]))
        except MagnusError:
            return None
        left_out = len(self.terms) - _TERMS_SHOWN
        if left_out > 0:
            text += rf" + \dots \text{{({left_out:,} more terms)}}"
        return rf"$\displaystyle {text}$"


def _couplings(couplings: Monomial, taken: Collection[str] = _OUR_NAMES) -> Any:
    """Return a product of couplings for SymPy. None keeps a name that we have `taken`."""
    symbols = (own_symbol("coupling", name, taken) ** power for name, power in couplings)
    return loaded_sympy().Mul(*symbols)


def _by_direction(values: "Values", taken: Collection[str]) -> dict[str | None, Any]:
    """Return for SymPy the sum of some values along each direction, and of χ under None."""
    from magnus_cli.two_bodies.values.formulas import by_couplings

    sympy = loaded_sympy()
    sums = dict.fromkeys((None, results.ALONG_B, *TWO_BODIES.velocities), sympy.S.Zero)
    for couplings, along, summands in by_couplings(values):
        sums[along] += _couplings(couplings, taken) * sympy.Add(*map(_product, summands))
    return sums


def _sum_of(terms: Iterable[IntegralTerm]) -> Any:
    """Return the sum of some terms for SymPy."""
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


def _product(product: results.Factored) -> Any:
    """Return a factorised value for SymPy."""
    sympy = loaded_sympy()
    gamma, b = sympy.symbols("gamma b")
    names = {results.PI: sympy.pi, results.GAMMA: gamma, results.B: b, results.IMAGINARY: sympy.I}
    names |= {results.LOG_B: sympy.log(b), results.ROOT: sympy.sqrt(gamma**2 - 1)}
    names |= {results.ENERGY: sympy.Symbol("energy"), results.LOG_2: sympy.log(2)}
    names |= {results.ARCCOSH: sympy.acosh(gamma), results.LOG_MEAN: sympy.log((gamma + 1) / 2)}

    def value(base: str | results.Sum) -> Any:
        if isinstance(base, str):
            return names[base]
        return sum(number * sympy.Mul(*(names[x] ** n for x, n in atoms)) for number, atoms in base)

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

    Args:
        theory: A theory with two worldlines: a shipped name, a path, its YAML or a mapping.
        vertices: The most vertices of a diagram. It must not cut through a product of couplings.
        order: The powers of the couplings, such as `{"kappa": 4}` or `"kappa=2..6"`.
        legs: The field of the one leg of an impulse, such as `"z1"`. χ has none.
        observe: The leg whose current is wanted, which is `"p1"` for an impulse.
        brackets: Keep only the part of J with so many nested brackets.
        only: Filters of the diagrams, as in `expand`.
        off_shell: Fields of the bulk whose propagators have the side 0.
        select: The numbers of the diagrams to keep, such as `"1,4-6"`.
        rules: With False, every numerator is 1, and the theory needs no Lagrangian.
        no_rules: True means the same as `rules=False`.
        keep_zero: Whether to keep the integrals that vanish for want of a scale.

    >>> integrals("gravity", order={"kappa": 4})
    <Integrals of chi: 6 terms in 2 families>
    """
    # These load python-flint, for which no other function should wait.
    from magnus_cli.integrands.algebra.text import ratio_text
    from magnus_cli.two_bodies.request import IntegralOptions, IntegralStream, exact

    filters, maxcut = read_only(only)
    stream = IntegralStream(
        process(theory_of(None, theory), legs, order),
        Sizes(*plain_sizes(vertices, None)),
        Choice(filters, names_in(off_shell), read_selection(select)),
        term_options(None, "guo", (), (), observe, brackets)._replace(maxcut=maxcut),
        IntegralOptions(rules and not no_rules, keep_zero),
    )
    contents = stream.contents
    loops = max((len(family.loops) for family in contents.families), default=0)
    terms = []
    ratios = {}
    with closing(Workers(jobs=1)) as pool:
        shares = stream.shares(pool, Unobserved())
        for integral, couplings, ratio, along in stream.sums(shares, pool, exact):
            text = ratio_text(ratio)
            terms.append(IntegralTerm(*integral, couplings, text, along))
            if loops <= limits.MAX_EVALUATED_LOOPS:
                ratios[text] = ratio
    families = list(map(_family, contents.families))
    origin = _Origin(contents, stream.masses, bool(names_in(off_shell)), ratios)
    return Integrals(families, terms, origin)


def _family(definition: results.FamilyDefinition) -> IntegralFamily:
    """Return a family as the library shows it, with its momenta as texts."""
    denominators = (Denominator(worldline, str(k)) for worldline, k in definition.denominators)
    return IntegralFamily(definition.name, dict(definition.loops), tuple(denominators))
