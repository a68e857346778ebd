"""The change of basis (Sec. 3.3): a Walsh–Hadamard transform on one bleached graph.

    (−1)^((L−E_cut)/2) ω_bw = 2^(−ret) Σ (−1)^(ret-blue) ω_color
    ω_color = Σ (−1)^(blue-ret) 2^(−cut) (−1)^((L−E_cut)/2) ω_bw

The sums run over labelled choices. Those within a bundle of parallel edges give the same graph,
and are added up in a Krawtchouk polynomial.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, reduce
from math import prod
from typing import NamedTuple

import numpy as np

from magnus_cli.errors import InputError
from magnus_cli.weights.formulas.closed_form_batch import omegas
from magnus_cli.weights.formulas.exact import Fractions, with_room
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Basis, Graph, make_graph, undirected
from magnus_cli.weights.graphs.stacks import stacked
from magnus_cli.weights.paper.change_of_basis import directed_completion, painting

MAX_TERMS = 1 << 18


def other_basis(basis: Basis) -> Basis:
    return "bw" if basis == "color" else "color"


def _signed_choices(size: int, marked: int) -> list[int]:
    """Return the ways to choose 0, 1, … of a bundle's edges, at −1 for each marked one chosen.

    They are the coefficients of (1 − x)^marked (1 + x)^(size − marked), by Krawtchouk's recurrence.

    >>> _signed_choices(size=3, marked=1)
    [1, 1, -1, -1]
    """
    ways = [1, size - 2 * marked]
    for chosen in range(1, size):
        ways.append((ways[1] * ways[-1] - (size - chosen + 1) * ways[-2]) // (chosen + 1))
    return ways


@cache
def _bundle_matrix(size: int, to: Basis) -> Array:
    """2^size times the factor, by the new and the old number of blue or cut edges."""
    counts = range(size + 1)
    if to == "bw":
        rows = [[ways << cuts for ways in _signed_choices(size, size - cuts)] for cuts in counts]
    else:
        rows = [
            [ways << retarded for retarded, ways in enumerate(_signed_choices(size, blues))][::-1]
            for blues in counts
        ]
    return np.array(rows, object)


def _parity_signs(sizes: Sequence[int], loops: int) -> Array:
    """(−1)^((L−E_cut)/2) for each BW painting. Where L − E_cut is odd, right values sum to 0."""
    counts = [np.arange(size + 1) for size in sizes]
    cuts = reduce(np.add.outer, counts, np.zeros(1, np.int64)).ravel()
    signs: Array = np.array([1, 1, -1, -1])[(loops - cuts) % 4]
    return signs


def change_basis(values: Fractions, sizes: Sequence[int], loops: int, to: Basis) -> Fractions:
    """From ω of each painting in the other basis, ω of each painting in the basis `to`.

    Each row of `values` is a bleached graph whose bundles have these sizes.
    One red edge has −1/2 and one blue edge +1/2, so one retarded edge has −1/2 and a cut 0:

    >>> change_basis(Fractions(np.array([[-1, 1]]), 2), sizes=[1], loops=0, to="bw")
    Fractions(numerators=array([[-2,  0]]), denominator=4)
    """
    numerators = with_room(values.numerators, 4 ** sum(sizes))
    count, signs = len(numerators), _parity_signs(sizes, loops).astype(numerators.dtype)
    if to == "color":
        numerators *= signs
    for size in sizes:
        # Transform the first bundle and move it to the end, until each has had its turn.
        matrix = _bundle_matrix(size, to).astype(numerators.dtype)
        numerators = numerators.reshape(count, size + 1, -1).transpose(0, 2, 1) @ matrix.T
    numerators = numerators.reshape(count, -1)
    return Fractions(
        numerators * signs if to == "bw" else numerators, values.denominator << sum(sizes)
    )


class BasisTerm(NamedTuple):
    graph: Graph
    omega: Fraction
    factor: Fraction

    @property
    def contribution(self) -> Fraction:
        return self.factor * self.omega


def basis_terms(graph: Graph) -> list[BasisTerm]:
    """The graphs of the other basis whose contributions are not 0 and add up to ω."""
    arrows, other = directed_completion(graph), other_basis(graph.basis)
    bundles, seconds = Counter(arrows), Counter(undirected(graph.second))
    sizes = list(bundles.values())
    if prod(size + 1 for size in sizes) > MAX_TERMS:
        raise InputError(
            f"changing the basis of a graph with {len(arrows)} edges takes more than "
            f"{MAX_TERMS:,} terms, which is the limit"
        )
    if graph.basis == "bw" and (graph.loops - len(graph.cut)) % 2:
        return []
    painted = [seconds[undirected([arrow])[0]] for arrow in bundles]
    rows = [_bundle_matrix(size, graph.basis)[n] for size, n in zip(sizes, painted, strict=True)]
    factors = reduce(np.multiply.outer, rows, np.ones(1, object)).ravel()
    signs = _parity_signs(sizes, graph.loops)
    own_sign = _parity_signs([], graph.loops - len(graph.second))
    factors = factors * (signs if other == "bw" else own_sign).astype(object)
    numbers = np.flatnonzero(factors).tolist()
    graphs = [make_graph(other, graph.vertices, *painting(arrows, sizes, n)) for n in numbers]
    terms: dict[int, BasisTerm] = {}
    for stack, positions in stacked(graphs):
        values = omegas(stack)
        for row in np.flatnonzero(values.numerators).tolist():
            factor = Fraction(factors[numbers[positions[row]]], 1 << len(arrows))
            terms[positions[row]] = BasisTerm(graphs[positions[row]], values.at(row), factor)
    return [terms[position] for position in sorted(terms)]
