"""A basis of 13 integrals f, in which the differential equation is proportional to ε:

    df = ε (A dθ + B d log(γ + 1) + C d log(γ − 1)) f,        θ = arccosh γ.

Each f is 1 or p, times a combination of integrals that is rational in γ and ε. The static basis is
f3, f4, f5, f10 and f11, at γ = 1 and p = 0.
"""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from magnus_cli.errors import MagnusError
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.two_bodies.values.combinations import ONE, epsilon, gamma, p_squared
from magnus_cli.two_bodies.values.two_loops.family import Indices, is_odd, standard_name
from magnus_cli.two_bodies.values.two_loops.laporta import to_masters
from magnus_cli.two_bodies.values.two_loops.linear_system import LinearSystem, combined

# A sum of integrals.
IntegralSum = dict[Indices, Ratio]


class BasisIntegral(NamedTuple):
    """An f, which is p^`power_of_p` times a sum of integrals."""

    power_of_p: int
    integrals: IntegralSum


def _f(power_of_p: int, *terms: tuple[Ratio, str]) -> BasisIntegral:
    """Return an f, given each integral as seven digits, with m for −1."""
    sum_ = {tuple(-1 if d == "m" else int(d) for d in digits): factor for factor, digits in terms}
    return BasisIntegral(power_of_p, sum_)


BASIS = (
    _f(1, (epsilon, "1010200")),
    _f(1, (epsilon**2, "1001100")),
    _f(1, (epsilon, "1001200")),
    _f(0, (epsilon * (1 + -6 * epsilon) * gamma, "1001100"), (2 * epsilon * p_squared, "10012mm")),
    _f(0, (epsilon**2, "1001111")),
    _f(0, (epsilon**2, "1111000")),
    _f(1, (epsilon**2, "1111100")),
    _f(
        0,
        (epsilon * (1 + 2 * epsilon) * gamma, "1111100"),
        (2 * epsilon * p_squared, "11112mm"),
        (4 * epsilon * gamma, "1010200"),
        (-4 * epsilon * gamma, "1001200"),
    ),
    # The others are odd in w.
    _f(1, (epsilon, "101020m")),
    _f(1, (epsilon, "10012m0")),
    _f(0, (epsilon**2, "1001110")),
    _f(0, (epsilon**2, "1001101")),
    _f(1, (epsilon**2, "11111m0")),
)
_STATIC = (3, 4, 5, 10, 11)

# The letter of each of the three matrices.
LETTERS = "ABC"
# For each letter, the entries of its matrix that are not 0: by their row, and then their column.
Equation = dict[str, dict[int, dict[int, Ratio]]]


class InBasis(NamedTuple):
    """Some integrals as sums of the f's without their p, and the equation of those f's."""

    integrals: dict[Indices, dict[int, Ratio]]
    equation: Equation


def reduce_to_basis(targets: Collection[Indices], is_static: bool, odd: bool) -> InBasis:
    """Reduce some integrals with their standard names, all even or all `odd` in w."""
    basis = basis_sums(is_static, odd)
    derivatives = {} if is_static else {n: _derivative(total) for n, total in basis.items()}
    needed = {indices for total in (*basis.values(), *derivatives.values()) for indices in total}
    in_masters = to_masters({*targets, *needed}, is_static, len(basis))
    masters = _inverted({n: combined(total, in_masters) for n, total in basis.items()})
    integrals = {indices: combined(in_masters[indices], masters) for indices in targets}
    equation: Equation = {letter: {} for letter in LETTERS}
    for row, derivative in derivatives.items():
        for letter, column, entry in _entries(
            row, combined(combined(derivative, in_masters), masters)
        ):
            equation[letter].setdefault(row, {})[column] = entry
    return InBasis(integrals, equation)


def basis_sums(is_static: bool, odd: bool) -> dict[int, IntegralSum]:
    """Return the f's of one parity without their p, by their numbers."""
    sums = {}
    for number in _STATIC if is_static else range(len(BASIS)):
        integrals = BASIS[number].integrals
        if is_static:
            integrals = {indices: _at_gamma(factor, 1) for indices, factor in integrals.items()}
        if is_odd(next(iter(integrals))) == odd:
            sums[number] = _with_standard_names(integrals.items(), is_static)
    return sums


def _at_gamma(ratio: Ratio, value: int) -> Ratio:
    """Return a ratio with a number for γ."""
    return ratio.mapped(lambda polynomial: polynomial.subs({"gamma": value}))


def _with_standard_names(terms: Iterable[tuple[Indices, Ratio]], is_static: bool) -> IntegralSum:
    """Add up some integrals with their factors, each under its standard name."""
    total: IntegralSum = {}
    for indices, factor in terms:
        name = standard_name(indices, is_static)
        if name:
            total[name] = factor + total.get(name, 0)
    return {name: factor for name, factor in total.items() if factor}


def _derivative(total: IntegralSum) -> IntegralSum:
    """Return the derivative of a sum by γ, from ∂I/∂γ = 2 a5 I(a5 + 1, a6 − 1, a7 − 1)."""
    terms = []
    for indices, factor in total.items():
        *others, a5, a6, a7 = indices
        terms.append((indices, factor.derivative("gamma")))
        terms.append(((*others, a5 + 1, a6 - 1, a7 - 1), 2 * a5 * factor))
    return _with_standard_names(terms, is_static=False)


def _inverted(basis: dict[int, IntegralSum]) -> dict[Indices, dict[int, Ratio]]:
    """Return each master as a sum of the f's, given each f as a sum of the masters."""
    masters = sorted({master for total in basis.values() for master in total})
    # The unknown of a master is above those of all f's, so that it is solved for.
    unknowns = {master: len(BASIS) + n for n, master in enumerate(masters)}
    system = LinearSystem()
    for number, total in basis.items():
        system.add({unknowns[master]: factor for master, factor in total.items()} | {number: -ONE})
    solutions = system.solutions(unknowns.values(), ONE)
    if any(unknown >= len(BASIS) for total in solutions.values() for unknown in total):
        raise MagnusError("the basis at two loops does not span the master integrals")
    return {master: solutions[unknown] for master, unknown in unknowns.items()}


def _entries(row: int, derivative: dict[int, Ratio]) -> Iterator[tuple[str, int, Ratio]]:
    """Yield the letter, the column and the value of each entry in a row of the three matrices.

    `derivative` is that of this f without its p, in terms of the f's without theirs.
    """
    power_of_p = BASIS[row].power_of_p
    # The prefactor has dp/dγ = γ/p.
    derivative = derivative | {row: power_of_p * gamma / p_squared + derivative.get(row, 0)}
    for column, with_epsilon in derivative.items():
        entry = with_epsilon / epsilon
        if BASIS[column].power_of_p != power_of_p:  # It is A/p.
            numbers = {"A": entry * p_squared**power_of_p}
            rest = ONE * 0
        else:  # It is B/(γ + 1) + C/(γ − 1).
            numbers = {
                "B": _at_gamma(entry * (gamma + 1), -1),
                "C": _at_gamma(entry * (gamma - 1), 1),
            }
            rest = entry - numbers["B"] / (gamma + 1) - numbers["C"] / (gamma - 1)
        if rest or not all(n.above.is_constant() and n.below.is_one() for n in numbers.values()):
            raise MagnusError("the differential equation at two loops is not in its canonical form")
        yield from ((letter, column, number) for letter, number in numbers.items() if number)
