"""A closed form for ω, from the series of log(1 + T). It is not in the paper.

ω is the coefficient of x in the polynomial that counts the maps f of the vertices into 1 … x,
each weighted edge by edge: on u->v, by whether f(u) < f(v). The manual derives it.
"""

from fractions import Fraction
from math import factorial

from magnus_cli.errors import InputError
from magnus_cli.weights.formulas.orderings import orderings_by_ascents
from magnus_cli.weights.formulas.polynomial import polynomial
from magnus_cli.weights.formulas.trees import omega_of_tree
from magnus_cli.weights.graphs.graph import Graph, has_time_cycle
from magnus_cli.weights.paper.fuzzy_propagators import reduce_bananas
from magnus_cli.weights.paper.selection_rules import passes_selection_rules

# To this size, no other way is worth planning.
_FEW_VERTICES = 10


def closed_form(graph: Graph) -> Fraction:
    """Return ω. A graph past the limit of work is refused, unless a rule makes its ω vanish.

    >>> closed_form(Graph("color", 3, ((0, 1), (0, 2), (1, 2))))
    Fraction(1, 3)
    """
    if has_time_cycle(graph):
        if graph.basis == "bw":
            raise InputError("in the BW basis, a graph with a cycle in time has no omega")
        return polynomial(graph)[0] if passes_selection_rules(graph) else Fraction(0)
    factor, graph = reduce_bananas(graph)
    if not passes_selection_rules(graph):
        return Fraction(0)
    if graph.loops == 0:
        return factor * omega_of_tree(graph)
    if graph.vertices <= _FEW_VERTICES:
        return factor * edge_normalisation(graph) * _slope(orderings_by_ascents(graph))
    sign = -1 if graph.basis == "bw" and graph.loops % 4 else 1
    return factor * sign * polynomial(graph)[0]


def _slope(by_ascents: list[int]) -> Fraction:
    """Return the slope of P, in which an ordering with a ascents has (−1)^a a! (V−1−a)! / V!."""
    size = len(by_ascents)
    shares = (
        (-1) ** ascents * factorial(ascents) * factorial(size - 1 - ascents) * weight
        for ascents, weight in enumerate(by_ascents)
    )
    return Fraction(sum(shares), factorial(size))


def edge_normalisation(graph: Graph) -> Fraction:
    """What is left of the weights when a retarded edge counts −1 if f(u) < f(v), and +1 if not."""
    if graph.basis == "color":
        return Fraction(1)
    uncut_loops = graph.loops - len(graph.cut)
    if uncut_loops % 2:
        return Fraction(0)
    return Fraction(
        (-1) ** ((uncut_loops // 2 + len(graph.retarded)) % 2), 2 ** len(graph.retarded)
    )
