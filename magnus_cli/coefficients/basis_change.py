"""The change of basis (Sec. 3.3): a Walsh–Hadamard transform on one bleached graph.

    (−1)^((L−E_cut)/2) ω_bw = 2^(−ret) Σ (−1)^(ret-blue) ω_color
    ω_color = Σ (−1)^(blue-ret) 2^(−cut) (−1)^((L−E_cut)/2) ω_bw

The sums run over labelled choices. Those within a bundle of parallel edges give the same graph,
and are added up in a Krawtchouk polynomial.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, reduce
from math import comb, lcm
from typing import NamedTuple

import numpy as np

from magnus_cli.coefficients.methods import omegas
from magnus_cli.errors import InputError
from magnus_cli.graphs.bleached import bundle_sizes, count_paintings, directed_completion, paintings
from magnus_cli.graphs.graph import Basis, Graph
from magnus_cli.graphs.orbits import Array

MAX_PAINTINGS = 1 << 18


def other_basis(basis: Basis) -> Basis:
    return "bw" if basis == "color" else "color"


def check_size(graph: Graph) -> None:
    if count_paintings(graph) > MAX_PAINTINGS:
        raise InputError(
            f"changing the basis of a graph with {len(graph.edges)} edges takes more than "
            f"{MAX_PAINTINGS:,} terms, which is the limit"
        )


def _signed_choices(size: int, marked: int, chosen: int) -> int:
    """Choose some of a bundle's edges in every way, at −1 for each marked one that is chosen."""
    return sum(
        (-1) ** j * comb(marked, j) * comb(size - marked, chosen - j) for j in range(chosen + 1)
    )


@cache
def _bundle_matrix(size: int, to: Basis) -> Array:
    """2^size times the factor, by the new and the old number of blue or cut edges."""
    counts = range(size + 1)
    if to == "bw":
        rows = [[_signed_choices(size, size - c, b) << c for b in counts] for c in counts]
    else:
        rows = [[_signed_choices(size, b, size - c) << size - c for c in counts] for b in counts]
    return np.array(rows, object)


def _parity_signs(bleached: Graph) -> Array:
    """(−1)^((L−E_cut)/2) for each BW painting, or 0 where L − E_cut is odd."""
    counts = [np.arange(size + 1) for size in bundle_sizes(bleached)]
    cuts = reduce(np.add.outer, counts, np.zeros(1, np.int64)).ravel()
    signs: Array = np.array([1, 0, -1, 0], object)[(bleached.loops - cuts) % 4]
    return signs


def change_basis(bleached: Graph, values: Sequence[Fraction], to: Basis) -> list[Fraction]:
    """From ω of each of `paintings` in the other basis, ω of each of them in the basis `to`."""
    scale = lcm(*{value.denominator for value in values})
    numerators = np.array([v.numerator * (scale // v.denominator) for v in values], object)
    if to == "color":
        numerators *= _parity_signs(bleached)
    for size in bundle_sizes(bleached):
        # Transform the first bundle and move it to the end, until each has had its turn.
        numerators = _bundle_matrix(size, to).dot(numerators.reshape(size + 1, -1)).T.ravel()
    if to == "bw":
        numerators *= _parity_signs(bleached)
    fraction = cache(lambda numerator: Fraction(numerator, scale << len(bleached.first)))
    return list(map(fraction, numerators.tolist()))


class BasisTerm(NamedTuple):
    graph: Graph
    omega: Fraction
    factor: Fraction

    @property
    def contribution(self) -> Fraction:
        return self.factor * self.omega


def basis_terms(graph: Graph) -> list[BasisTerm]:
    """The graphs of the other basis whose contributions are not 0 and add up to ω."""
    bleached, other = directed_completion(graph), other_basis(graph.basis)
    check_size(bleached)
    position = next(i for i, g in enumerate(paintings(bleached, graph.basis)) if g == graph)
    sizes, signs = bundle_sizes(bleached), _parity_signs(bleached)
    painted = np.unravel_index(position, [size + 1 for size in sizes]) if sizes else ()
    rows = [_bundle_matrix(size, graph.basis)[n] for size, n in zip(sizes, painted, strict=True)]
    factors = reduce(np.multiply.outer, rows, np.ones(1, object)).ravel()
    factors = factors * (signs if other == "bw" else signs[position])
    found = {g: f for g, f in zip(paintings(bleached, other), factors.tolist(), strict=True) if f}
    return [
        BasisTerm(term, omega, Fraction(found[term], 1 << len(bleached.first)))
        for term, omega in zip(found, omegas(list(found)), strict=True)
        if omega
    ]
