"""Values as products of factors: one for each product of couplings, or gathered as in a paper."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq_mpoly_ctx

from magnus_cli.integrands.algebra.dimension import Polynomial
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.algebra.text import content
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, product_of
from magnus_cli.integrands.theories.theory import Rewriting
from magnus_cli.two_bodies.results import (
    ATOMS,
    ENERGY,
    FUNCTIONS,
    GAMMA,
    IMAGINARY,
    PI,
    ROOT,
    ROOT_SQUARED,
    Component,
    Factored,
    FormulaLine,
    Sum,
)
from magnus_cli.two_bodies.values.combinations import Combination
from magnus_cli.two_bodies.values.evaluation import Values

# A factor that mixes the masses with γ may have so many terms.
_SHORT = 4


def by_couplings(values: Values) -> list[Component]:
    """Return the factorised value for each product of couplings and each direction."""
    sums: dict[tuple[Monomial, str | None], Combination] = {}
    for (couplings, along, _), value in values.items():
        sums[couplings, along] = sums.get((couplings, along), Combination()) + value
    order = list(dict.fromkeys(couplings for couplings, _ in sums))
    components = []
    for couplings, along in sorted(sums, key=lambda key: (order.index(key[0]), key[1] or "")):
        terms = sorted(sums[couplings, along], key=lambda term: _functions_in(term[0]))
        if terms:
            summands = (_factored(atoms, [((), ratio)]) for atoms, ratio in terms)
            components.append(Component(couplings, along, tuple(summands)))
    return components


def _functions_in(atoms: Monomial) -> list[int]:
    """Sort the terms of a value by their functions, with those that have none first."""
    return [FUNCTIONS.index(atom) for atom, _ in atoms if atom in FUNCTIONS]


class _LineKey(NamedTuple):
    """What the summands of one line of a formula share. `order` is the couplings but the masses."""

    order: Monomial
    along: str | None
    region: str
    atoms: Monomial


def as_in_a_paper(
    values: Values, masses: Collection[str], rewritings: Sequence[Rewriting]
) -> list[FormulaLine]:
    """Return the lines of a formula: by their order, their direction, their region and function.

    Summands that differ in their masses alone share a line, if that stays short.
    """
    groups: dict[_LineKey, list[tuple[Monomial, Ratio]]] = {}
    for (own_couplings, along, region), value in values.items():
        number, couplings = _rewritten(own_couplings, rewritings)
        order = tuple(pair for pair in couplings if pair[0] not in masses)
        for atoms, ratio in value:
            key = _LineKey(order, along, region, atoms)
            groups.setdefault(key, []).append((couplings, ratio * number))
    orders = list(dict.fromkeys(key.order for key in groups))

    def place(key: _LineKey) -> tuple[int, str, str, list[int]]:
        return orders.index(key.order), key.along or "", key.region, _functions_in(key.atoms)

    return [
        FormulaLine(key.along, key.region, summand)
        for key in sorted(groups, key=place)
        for summand in _short_summands(key.atoms, groups[key])
    ]


def _short_summands(atoms: Monomial, terms: Sequence[tuple[Monomial, Ratio]]) -> list[Factored]:
    """Return a sum as one product, or else as one for each different function of γ in it."""
    whole = _factored(atoms, terms)
    sums = (factor for factor, _ in whole.factors if not isinstance(factor, str))
    long_ones = (
        {name for _, names in total for name, _ in names} for total in sums if len(total) > _SHORT
    )
    if not any(GAMMA in names and len(names) > 1 for names in long_ones):
        return [whole]
    alike: dict[Ratio, list[tuple[Monomial, Ratio]]] = {}
    for couplings, ratio in terms:
        alike.setdefault(ratio / ratio.above.leading_coefficient(), []).append((couplings, ratio))
    return [_factored(atoms, group) for group in alike.values()]


def _rewritten(couplings: Monomial, rewritings: Sequence[Rewriting]) -> tuple[Fraction, Monomial]:
    """Apply rules such as κ² = 32πG to a product of couplings. Return the number and the names."""
    number = Fraction(1)
    factors: list[Monomial] = []
    for name, power in couplings:
        fitting = (rule for rule in rewritings if rule.coupling == name and not power % rule.power)
        rule = next(fitting, None)
        if rule is None:
            factors.append(((name, power),))
            continue
        times = power // rule.power
        number *= rule.number**times
        factors.append(tuple((PI if new == "pi" else new, n * times) for new, n in rule.names))
    return number, product_of(factors)


def _factored(atoms: Monomial, terms: Sequence[tuple[Monomial, Ratio]]) -> Factored:
    """Return some atoms times a sum as one product.

    A term of the sum is couplings times a ratio.
    """
    shared, names, total = _as_one_ratio(terms)
    number = Fraction(1)
    # The order of these keys is that of the factors in a formula.
    powers = Counter[str | Sum]({IMAGINARY: 0, PI: 0})
    other_atoms = dict(atoms)
    powers.update(shared)
    powers[ENERGY] = other_atoms.pop(ENERGY, 0)
    for polynomial, sign in ((total.above, 1), (total.below, -1)):
        own_number, factors = _factors(polynomial, [GAMMA, *names])
        number *= own_number**sign
        for factor, power in factors:
            powers[factor] += sign * power
    # An odd power of p is written as one factor.
    power_of_p = 2 * powers.pop(ROOT_SQUARED, 0) + other_atoms.pop(ROOT, 0)
    powers.update({ROOT: power_of_p} if power_of_p % 2 else {ROOT_SQUARED: power_of_p // 2})
    powers.update({atom: other_atoms.get(atom, 0) for atom in ATOMS})
    return Factored(number, tuple(pair for pair in powers.items() if pair[1]))


def _as_one_ratio(
    terms: Sequence[tuple[Monomial, Ratio]],
) -> tuple[dict[str, int], list[str], Ratio]:
    """Add terms with different couplings.

    Return the powers of the couplings that all terms share, the names of all couplings, and the
    rest of the sum as a ratio in γ and in those names.
    """
    names = list(dict.fromkeys(name for couplings, _ in terms for name, _ in couplings))
    shared = {name: min(dict(couplings).get(name, 0) for couplings, _ in terms) for name in names}
    ring = fmpq_mpoly_ctx.get(("gamma", *(f"c{n}" for n in range(len(names)))), "lex")
    total = Ratio(ring.constant(0))
    for couplings, ratio in terms:
        exponents = [dict(couplings).get(name, 0) - shared[name] for name in names]
        in_ring = ratio.mapped(lambda polynomial: polynomial.project_to_context(ring))
        total += in_ring * ring.term(1, (0, *exponents))
    return shared, names, total


def _factors(
    polynomial: Polynomial, variables: Sequence[str]
) -> tuple[Fraction, list[tuple[str | Sum, int]]]:
    """Return the number and the factors of a polynomial. γ − 1 and γ + 1 are kept together."""
    found: list[tuple[Polynomial, int]] = []
    p_squared = polynomial.context().gen(0) ** 2 - 1
    while not polynomial % p_squared:
        polynomial /= p_squared
        found.append((p_squared, 1))
    number, others = polynomial.factor()
    for factor, power in others:
        number *= content(factor) ** power
        found.append((factor / content(factor), power))
    found.sort(key=lambda pair: (len(pair[0]) > 1, pair[0].degrees()[0], str(pair[0])))
    factors = [(_as_sum(factor.terms(), variables), power) for factor, power in found]
    return Fraction(int(number.p), int(number.q)), factors


def _as_sum(terms: Iterable[tuple[Sequence[Any], Any]], variables: Sequence[str]) -> str | Sum:
    """Return an irreducible polynomial as plain data, or as its name if it is a variable."""
    total = []
    for exponents, number in terms:
        powers = zip(variables, map(int, exponents), strict=True)
        total.append((int(number.p), tuple(pair for pair in powers if pair[1])))
    if len(total) > 1:
        return tuple(total)
    ((_, ((name, _),)),) = total
    return name
