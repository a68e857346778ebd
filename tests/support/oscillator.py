"""One oscillator, φ(t) = f̄(t) a + f(t) a† with [a, a†] = ħ, and f constant on four time slices.

Here χ = iħ log S is computed exactly and without graphs, and so is the integral of any graph.
An operator is a dict from (couplings, power of a†, power of a) to its coefficient.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations
from math import comb, factorial, prod


@dataclass(frozen=True)
class Complex:
    real: Fraction
    imag: Fraction = Fraction(0)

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


def total(scaled_operators):
    result = defaultdict(lambda: ZERO)
    for factor, operator in scaled_operators:
        for key, value in operator.items():
            result[key] += value * factor
    return {key: value for key, value in result.items() if value != ZERO}


def _product(left, right, order, commutator=HBAR):
    """In normal order, dropping what is past `order` in the couplings."""
    result = defaultdict(lambda: ZERO)
    for (c1, up1, down1), x in left.items():
        for (c2, up2, down2), y in right.items():
            if len(c1 + c2) <= order:
                xy = x * y
                for k in range(min(down1, up2) + 1 if commutator else 1):
                    ways = comb(down1, k) * comb(up2, k) * factorial(k) * commutator**k
                    result[tuple(sorted(c1 + c2)), up1 + up2 - k, down1 + down2 - k] += xy * ways
    return result


def _field_power(piece, n, couplings=()):
    f = MODES[piece]
    return {
        (couplings, k, n - k): f**k * f.conjugate() ** (n - k) * comb(n, k) for k in range(n + 1)
    }


def _series(operator, coefficient, order):
    powers = [operator]
    while len(powers) < order:
        powers.append(_product(powers[-1], operator, order))
    return total((coefficient(n), power) for n, power in enumerate(powers, start=1))


@cache
def magnusian(powers, order):
    t_matrix = {}
    for piece, duration in enumerate(DURATIONS):
        step = UNIT * Fraction(-duration, HBAR)
        exponent = total(
            (step * Fraction(1, factorial(n)), _field_power(piece, n, (n,))) for n in powers
        )
        later = _series(exponent, lambda n: Fraction(1, factorial(n)), order)
        t_matrix = total((1, x) for x in (later, t_matrix, _product(later, t_matrix, order)))
    return _series(t_matrix, lambda n: UNIT * Fraction(HBAR * (-1) ** (n - 1), n), order)


@cache
def _propagator(kind, earlier, later):
    red = MODES[later].conjugate() * MODES[earlier]
    blue = red.conjugate()
    retarded, cut = UNIT * (red + blue * -1), (red + blue) * Fraction(1, 2)
    return {"red": red, "blue": blue, "retarded": retarded, "cut": cut}[kind]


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


def graph_sum(terms):
    """Terms are (graph, coefficient, power of i, each vertex's coupling, its leftover fields)."""
    weights = defaultdict(lambda: ZERO)
    for graph, coefficient, i_power, couplings, fields in terms:
        kinds = ("red", "blue") if graph.basis == "color" else ("retarded", "cut")
        edges = [(kinds[0], e) for e in graph.first] + [(kinds[1], e) for e in graph.second]
        factor = UNIT**i_power * (coefficient * HBAR**graph.loops)
        for piece, volume in _volumes(graph.vertices, frozenset(graph.directed_edges)).items():
            value = prod(
                (_propagator(k, piece[u], piece[v]) for k, (u, v) in edges), start=Complex(1)
            )
            left = tuple(
                sum(n for n, p in zip(fields, piece, strict=True) if p == s)
                for s in range(len(MODES))
            )
            weights[tuple(sorted(couplings)), left] += value * factor * volume

    def normal_ordered(couplings, left):
        operator = {(couplings, 0, 0): Complex(1)}
        for piece, n in enumerate(left):
            operator = _product(operator, _field_power(piece, n), len(couplings), commutator=0)
        return operator

    return total((weight, normal_ordered(*key)) for key, weight in weights.items())
