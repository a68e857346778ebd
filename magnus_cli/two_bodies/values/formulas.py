"""Values as products of factors: one for each product of couplings, or gathered as in a paper."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from flint import fmpq_mpoly_ctx

from magnus_cli.integrands.algebra.dimension import Polynomial
from magnus_cli.integrands.algebra.text import content
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, product_of
from magnus_cli.integrands.theories.theory import Rewriting
from magnus_cli.two_bodies.results import (
    GAMMA,
    IMAGINARY,
    LOG_B,
    PI,
    ROOT,
    ROOT_SQUARED,
    B,
    Product,
    Sum,
    Value,
)
from magnus_cli.two_bodies.values.one_loop import DIRECTIONS, Ratio, Shape


def by_couplings(values: Mapping[Shape, Ratio]) -> list[Value]:
    """Return a value for each product of couplings and each direction."""
    summands: dict[tuple[Monomial, str | None], list[Product]] = {}
    for shape, ratio in values.items():
        product = _factored(shape, [((), Fraction(1), ratio)])
        summands.setdefault((shape.couplings, shape.along), []).append(product)
    order = list(dict.fromkeys(couplings for couplings, _ in summands))
    keys = sorted(summands, key=lambda key: (order.index(key[0]), key[1] or ""))
    return [Value(*key, tuple(summands[key])) for key in keys]


def as_in_a_paper(
    values: Mapping[Shape, Ratio], masses: Collection[str], rewritings: Sequence[Rewriting]
) -> dict[str | None, list[Product]]:
    """Return the summands for each direction. Those that differ in their masses alone are one."""
    groups: dict[Shape, list[tuple[Monomial, Fraction, Ratio]]] = {}
    for shape, ratio in values.items():
        number, couplings = _rewritten(shape.couplings, rewritings)
        others = tuple(pair for pair in couplings if pair[0] not in masses)
        groups.setdefault(shape._replace(couplings=others), []).append((couplings, number, ratio))
    formulas: dict[str | None, list[Product]] = {}
    for along in (None, *DIRECTIONS):
        if found := [
            _factored(shape, its) for shape, its in groups.items() if shape.along == along
        ]:
            formulas[along] = found
    return formulas


def _rewritten(couplings: Monomial, rewritings: Sequence[Rewriting]) -> tuple[Fraction, Monomial]:
    """Return a product of couplings after rules such as κ² = 32πG, with the number they give."""
    number, factors = Fraction(1), list[Monomial]()
    for name, power in couplings:
        rule = next((r for r in rewritings if r.coupling == name and power % r.power == 0), None)
        if rule is None:
            factors.append(((name, power),))
            continue
        times = power // rule.power
        number *= rule.number**times
        factors.append(tuple((PI if its == "pi" else its, n * times) for its, n in rule.names))
    return number, product_of(factors)


def _factored(shape: Shape, terms: Sequence[tuple[Monomial, Fraction, Ratio]]) -> Product:
    """Return a sum of functions of γ, each with couplings and a number, as a product."""
    names = [*dict.fromkeys(name for couplings, _, _ in terms for name, _ in couplings)]
    lowest = {name: min(dict(its).get(name, 0) for its, _, _ in terms) for name in names}
    variables = [GAMMA, *names, IMAGINARY]
    ring = fmpq_mpoly_ctx.get(("gamma", *(f"c{n}" for n in range(len(names))), "I"), "lex")
    total = Ratio(ring.constant(0), ring.constant(1))
    for couplings, number, ratio in terms:
        powers = (dict(couplings).get(name, 0) - lowest[name] for name in names)
        above = prod(map(pow, ring.gens()[1:], powers), start=ratio.above.project_to_context(ring))
        total += Ratio(
            above * number.numerator, ratio.below.project_to_context(ring) * number.denominator
        )
    number, factors = Fraction(1), dict[str | Sum, int]({IMAGINARY: 0, PI: shape.pi})
    for name, power in lowest.items():
        factors[name] = factors.get(name, 0) + power
    for polynomial, sign in ((total.above, 1), (total.below, -1)):
        its_number, its_factors = _factors(polynomial, variables)
        number *= its_number**sign
        for factor, power in its_factors:
            factors[factor] = factors.get(factor, 0) + sign * power
    # An odd power of p is written as one factor.
    of_p = 2 * factors.pop(ROOT_SQUARED, 0) + shape.root
    factors |= {ROOT: of_p} if of_p % 2 else {ROOT_SQUARED: of_p // 2}
    factors |= {B: shape.b, LOG_B: int(shape.has_log)}
    return Product(number, tuple(pair for pair in factors.items() if pair[1]))


def _factors(
    polynomial: Polynomial, variables: Sequence[str]
) -> tuple[Fraction, list[tuple[str | Sum, int]]]:
    """Return the number and the factors of a polynomial. γ − 1 and γ + 1 are kept together."""
    found: list[tuple[Polynomial, int]] = []
    both = polynomial.context().gen(0) ** 2 - 1
    while not polynomial % both:
        polynomial /= both
        found.append((both, 1))
    number, others = polynomial.factor()
    for factor, power in others:
        number *= content(factor) ** power
        found.append((factor / content(factor), power))
    found.sort(key=lambda pair: (len(pair[0]) > 1, pair[0].degrees()[0], str(pair[0])))
    factors = [(_as_sum(factor.terms(), variables), power) for factor, power in found]
    return Fraction(int(number.p), int(number.q)), factors


def _as_sum(terms: Iterable[tuple[Sequence[Any], Any]], variables: Sequence[str]) -> str | Sum:
    """Return an irreducible polynomial as plain data, or as its name if it is a variable."""
    total = tuple(
        (int(c.p), tuple((name, int(n)) for name, n in zip(variables, powers, strict=True) if n))
        for powers, c in terms
    )
    return total[0][1][0][0] if len(total) == 1 else total
