"""Oscillators, with [a, a†] = ħ and mode functions f that are constant on four time slices.

A real field is f̄ a + f a†. A complex one is f̄ a + f b†, and its conjugate f̄ b + f a†.
Here χ = iħ log S is computed exactly and without graphs, and so is the integral of any term.
An operator is a dict from (couplings, powers of each a†, powers of each a) to its coefficient.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations, product
from math import comb, factorial, prod
from typing import NamedTuple


@dataclass(frozen=True, slots=True)
class Complex:
    real: Fraction
    imag: Fraction = 0

    def __add__(self, other):
        return Complex(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other):
        real = self.real * other.real - self.imag * other.imag
        return Complex(real, self.real * other.imag + self.imag * other.real)

    def __pow__(self, n):
        return prod([self] * n, start=Complex(1))

    def conjugate(self):
        return Complex(self.real, -self.imag)


ZERO, UNIT = Complex(0), Complex(0, 1)
HBAR = 3
MODES = [Complex(1, 2), Complex(-2, 3), Complex(3, -1), Complex(4, 1)]
DURATIONS = [1, 2, 5, 3]
LATE = 3


class Model(NamedTuple):
    """Each term is its coefficient, its one coupling, and its fields."""

    fields: tuple
    conjugates: tuple
    terms: tuple

    def mode(self, field, piece):
        """It differs from species to species, so that a wrong species shows."""
        index = self.fields.index(field)
        return MODES[piece] + Complex(
            0, piece * min(index, self.fields.index(self.conjugates[index]))
        )

    def fields_at(self, placed, couplings=()):
        """The normal-ordered product of some fields, each in its slice."""
        none = (0,) * len(self.fields)
        result = {(couplings, none, none): Complex(1)}
        for field, piece in placed:
            f, conjugate = self.mode(field, piece), self.conjugates[self.fields.index(field)]
            down, up = (tuple(int(x == name) for x in self.fields) for name in (field, conjugate))
            linear = {((), none, down): f.conjugate(), ((), up, none): f}
            result = _product(result, linear, len(couplings), commutator=0)
        return result


def one_field(powers):
    terms = tuple((Fraction(1, factorial(n)), f"lambda{n}", ("phi",) * n) for n in powers)
    return Model(("phi",), ("phi",), terms)


def total(scaled_operators):
    result = defaultdict(lambda: ZERO)
    for factor, operator in scaled_operators:
        for key, value in operator.items():
            result[key] += value * factor
    return {key: value for key, value in result.items() if value != ZERO}


@cache
def _reordered(down, up, commutator):
    """a^down a†^up in normal order: how many pairs of each mode contract, and in how many ways."""
    most = [range(min(d, u) + 1 if commutator else 1) for d, u in zip(down, up, strict=True)]
    return [
        (
            pairs,
            prod(
                comb(d, k) * comb(u, k) * factorial(k) * commutator**k
                for d, u, k in zip(down, up, pairs, strict=True)
            ),
        )
        for pairs in product(*most)
    ]


def _product(left, right, order, commutator=HBAR):
    """In normal order, dropping what is past `order` in the couplings."""
    result = defaultdict(lambda: ZERO)
    for (c1, up1, down1), x in left.items():
        for (c2, up2, down2), y in right.items():
            if len(c1 + c2) <= order:
                xy = x * y
                for pairs, ways in _reordered(down1, up2, commutator):
                    up, down = (
                        tuple(a + b - k for a, b, k in zip(first, second, pairs, strict=True))
                        for first, second in ((up1, up2), (down1, down2))
                    )
                    result[tuple(sorted(c1 + c2)), up, down] += xy * ways
    return result


def _series(operator, coefficient, order):
    powers = [operator]
    while len(powers) < order:
        powers.append(_product(powers[-1], operator, order))
    return total((coefficient(n), power) for n, power in enumerate(powers, start=1))


@cache
def magnusian(model, order):
    t_matrix = {}
    for piece, duration in enumerate(DURATIONS):
        step = UNIT * Fraction(-duration, HBAR)
        exponent = total(
            (step * coefficient, model.fields_at([(f, piece) for f in fields], (coupling,)))
            for coefficient, coupling, fields in model.terms
        )
        later = _series(exponent, lambda n: Fraction(1, factorial(n)), order)
        t_matrix = total((1, x) for x in (later, t_matrix, _product(later, t_matrix, order)))
    return _series(t_matrix, lambda n: UNIT * Fraction(HBAR * (-1) ** (n - 1), n), order)


def nested_brackets(model, field, order):
    """[… [φ, χ]/iħ …, χ]/(iħ N!) for N = 1, 2, …, with φ as it is in the last slice."""
    chi, operator = magnusian(model, order), model.fields_at([(field, LATE)])
    for count in range(1, order + 1):
        over = UNIT * Fraction(-1, HBAR * count)
        both_ways = _product(operator, chi, order), _product(chi, operator, order)
        yield (operator := total(zip((over, over * -1), both_ways, strict=True)))


@cache
def _propagator(model, kind, field, start, end):
    forward = model.mode(field, end).conjugate() * model.mode(field, start)
    backward = forward.conjugate()
    return {
        "red": forward,
        "blue": backward,
        "retarded": UNIT * (forward + backward * -1),
        "cut": (forward + backward) * Fraction(1, 2),
        "wightman": forward,
        "feynman": UNIT * (forward if start < end else backward),
    }[kind]


@cache
def _volumes(vertices, arrows):
    """For each way to put the vertices into slices, the volume in which all arrows hold."""
    volumes = Counter()
    for place in permutations(range(vertices)):
        if all(place[u] < place[v] for u, v in arrows):
            for pieces in combinations_with_replacement(range(len(MODES)), vertices):
                sizes = Counter(pieces).items()
                volume = prod(Fraction(DURATIONS[p] ** n, factorial(n)) for p, n in sizes)
                volumes[tuple(pieces[p] for p in place)] += volume
    return volumes


class Integrand(NamedTuple):
    """`edges` are (kind, field, u, v), and `fields` (field, vertex), with vertices from 0."""

    coefficient: Fraction
    i: int
    couplings: tuple
    edges: list
    fields: list


def integrand(term, legs=None):
    """Of a public `Term`. In a matrix element, the fields of the legs are put back."""
    kinds = ("red", "blue", "retarded", "cut", "feynman", "wightman")
    edges = [(kind, u - 1, v - 1) for kind in kinds for u, v in getattr(term.graph, kind)]
    species = term.species or ["phi"] * len(edges)
    fields = [(f, v) for v, names in enumerate(term.field_names) for f in names]
    fields += [(f, v - 1) for f, v in zip(legs or (), term.legs, strict=True)]
    return Integrand(
        term.coefficient / prod(map(factorial, Counter(legs).values())),
        term.i,
        tuple(sorted(name for name, power in term.couplings for _ in range(power))),
        [(kind, field, u, v) for (kind, u, v), field in zip(edges, species, strict=True)],
        fields,
    )


def graph_sum(model, integrands, observed=False):
    """If the first field is `observed`, −Gret to a late point stands in its place."""
    weights = defaultdict(lambda: ZERO)
    for coefficient, i_power, couplings, edges, fields in integrands:
        vertices = len(couplings)
        factor = UNIT**i_power * (coefficient * HBAR ** (len(edges) - vertices + 1))
        arrows = frozenset((u, v) for kind, _, u, v in edges if kind in ("red", "blue", "retarded"))
        for piece, volume in _volumes(vertices, arrows).items():
            values = (_propagator(model, kind, f, piece[u], piece[v]) for kind, f, u, v in edges)
            if observed:
                volume = (
                    _propagator(model, "retarded", fields[0][0], piece[fields[0][1]], LATE)
                    * -volume
                )
            placed = tuple(sorted((field, piece[v]) for field, v in fields[observed:]))
            weights[couplings, placed] += prod(values, start=Complex(1)) * volume * factor
    return total((weight, model.fields_at(placed, c)) for (c, placed), weight in weights.items())
