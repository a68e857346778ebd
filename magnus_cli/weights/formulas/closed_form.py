"""A closed form for ω, from the series of log(1 + T). It is not in the paper.

ω is the coefficient of x in the polynomial that counts the maps f of the vertices into 1 … x,
each weighted edge by edge: on u->v, by whether f(u) < f(v). The manual derives it.
"""

from fractions import Fraction
from itertools import accumulate
from math import comb, factorial, lcm

from magnus_cli.errors import InputError
from magnus_cli.weights.formulas.orderings import orderings_by_ascents
from magnus_cli.weights.formulas.polynomial import polynomial
from magnus_cli.weights.graphs.graph import Edge, Graph, has_time_cycle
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
        return factor * _tree(graph)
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


def _tree(tree: Graph) -> Fraction:
    """Sum over f from the leaves inwards, keeping each subtree's polynomial as its values.

    The sum at the root already brings a factor of x, so every inner sum is taken at x = 0.
    """
    size = tree.vertices
    neighbours: list[list[Edge]] = [[] for _ in range(size)]
    for earlier, later in tree.edges:
        neighbours[earlier].append((later, False))
        neighbours[later].append((earlier, True))
    outwards = [(0, 0, 0)]
    for vertex, parent, _ in outwards:
        outwards += [(v, vertex, early) for v, early in neighbours[vertex] if v != parent]

    # values[v][y − 1] counts the maps of v's subtree with f(v) = y, for y = 1 … V.
    values = {v: [1] * size for v in range(size)}
    for vertex, parent, is_earlier in reversed(outwards[1:]):
        sums = list(accumulate(values.pop(vertex), initial=0))
        branch = sums[:-1] if is_earlier else [-s for s in sums[1:]]
        values[parent] = [a * b for a, b in zip(values[parent], branch, strict=True)]
    counts = enumerate(accumulate(values[0]), start=1)
    scale = lcm(*range(1, size + 1))
    slope = sum((-1) ** (x - 1) * comb(size, x) * (scale // x) * count for x, count in counts)
    return Fraction(-slope if len(tree.blue_or_cut) % 2 else slope, scale)
