"""The change of basis (Sec. 3.3) on arrays: a Walsh–Hadamard transform for each bleached graph.

`paper/change_of_basis.py` has the formulas. A *painting* gives a kind to each edge of a bleached
graph.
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
from magnus_cli.weights.graphs.graph import Basis, Edges, Graph, undirected
from magnus_cli.weights.graphs.stacks import stacked
from magnus_cli.weights.paper.change_of_basis import bw_from_color, color_from_bw, signed_choices

MAX_TERMS = 1 << 18


def other_basis(basis: Basis) -> Basis:
    """Return the basis that is not this one."""
    return "bw" if basis == "color" else "color"


@cache
def _bundle_matrix(size: int, to: Basis) -> Array:
    """Return the factors for one bundle, times 2^size, as [new, old] numbers of its blue or cut
    edges.
    """
    counts = range(size + 1)
    if to == "bw":
        rows = [[ways << cuts for ways in signed_choices(size, size - cuts)] for cuts in counts]
    else:
        rows = [
            [ways << retarded for retarded, ways in enumerate(signed_choices(size, blues))][::-1]
            for blues in counts
        ]
    return np.array(rows, object)


def _parity_signs(sizes: Sequence[int], loops: int) -> Array:
    """Return (−1)^((L−E_cut)/2) for each BW painting.

    Where L − E_cut is odd, right values sum to 0.
    """
    counts = [np.arange(size + 1) for size in sizes]
    cuts = reduce(np.add.outer, counts, np.zeros(1, np.int64)).ravel()
    signs: Array = np.array([1, 1, -1, -1])[(loops - cuts) % 4]
    return signs


def change_basis(values: Fractions, sizes: Sequence[int], loops: int, to: Basis) -> Fractions:
    """Return the ω of each painting in the basis `to`, from the ω of each painting in the other.

    Each row of `values` is a bleached graph whose bundles have these sizes.
    One red edge has −1/2 and one blue edge +1/2, so one retarded edge has −1/2 and a cut 0:

    >>> change_basis(Fractions(np.array([[-1, 1]]), 2), sizes=[1], loops=0, to="bw")
    Fractions(numerators=array([[-2,  0]]), denominator=4)
    """
    numerators = with_room(values.numerators, 4 ** sum(sizes))
    count = len(numerators)
    signs = _parity_signs(sizes, loops).astype(numerators.dtype)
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
    """A graph of the other basis, with its ω and its factor in the change of basis."""

    graph: Graph
    omega: Fraction
    factor: Fraction

    @property
    def contribution(self) -> Fraction:
        """This graph's share of the ω that is sought."""
        return self.factor * self.omega


def basis_terms(graph: Graph, completion: Edges = ()) -> list[BasisTerm]:
    """Return the graphs of the other basis whose contributions are not 0, and add up to ω.

    `completion` has the directions that were chosen for some cuts.
    """
    if prod(size + 1 for size in Counter(undirected(graph.edges)).values()) > MAX_TERMS:
        raise InputError(
            f"changing the basis of a graph with {len(graph.edges)} edges takes more than "
            f"{MAX_TERMS:,} terms, which is the limit"
        )
    summands = list(
        bw_from_color(graph, completion) if graph.basis == "bw" else color_from_bw(graph)
    )
    terms: dict[int, BasisTerm] = {}
    for stack, positions in stacked([other for _, other in summands]):
        values = omegas(stack)
        for row in np.flatnonzero(values.numerators).tolist():
            factor, other = summands[positions[row]]
            terms[positions[row]] = BasisTerm(other, values.at(row), factor)
    return [terms[position] for position in sorted(terms)]
