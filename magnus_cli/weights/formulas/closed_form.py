"""A closed form for ω, from the series of log(1 + T). It is not in the paper.

ω is the coefficient of x in the polynomial that counts the maps f of the vertices into 1 … x,
each weighted edge by edge: on u->v, by whether f(u) < f(v). The manual derives it.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from math import comb, factorial, lcm

from magnus_cli.errors import InputError
from magnus_cli.weights.graphs.graph import Edge, Graph, relabel, time_order
from magnus_cli.weights.paper.fuzzy_propagators import reduce_bananas
from magnus_cli.weights.paper.selection_rules import passes_selection_rules, why_zero

MAX_VERTICES = 18
CLOSED_FORM_REACH = f"any graph to {MAX_VERTICES} vertices, and any tree"


def closed_form_reaches(graph: Graph) -> bool:
    """Whether a graph is small enough for the closed form, or is a tree."""
    return graph.vertices <= MAX_VERTICES or reduce_bananas(graph)[1].loops == 0


def checked_closed_form(graph: Graph) -> Fraction:
    """Return ω by the closed form.

    Refuse a graph that is too large, unless a rule makes its ω vanish.
    """
    if closed_form_reaches(graph):
        return closed_form(graph)
    if why_zero(graph):
        return Fraction(0)
    raise InputError(
        f"V = {graph.vertices}, L = {graph.loops} is past the limit of the method closed-form, "
        f"which takes {CLOSED_FORM_REACH}; no method goes further"
    )


def closed_form(graph: Graph) -> Fraction:
    """ω, in polynomial time on a tree and in about V · 2^V steps otherwise.

    >>> closed_form(Graph("color", 3, ((0, 1), (0, 2), (1, 2))))
    Fraction(1, 3)
    """
    factor, graph = reduce_bananas(graph)
    if not passes_selection_rules(graph):
        return Fraction(0)
    if graph.loops == 0:
        return factor * _tree(graph)
    return factor * edge_normalisation(graph) * _sum_over_orderings(graph)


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


def _sum_over_orderings(graph: Graph) -> Fraction:
    """Sum (−1)^a a! (V−1−a)! / V! over the weighted orderings of the vertices with a ascents.

    Sorting the vertices by f, with ties latest first, gives the ordering that fixes f's weight.
    Plainly, with w the product of `_placement_weight` along an ordering:

        sum(w * (-1)**a * factorial(a) * factorial(V - 1 - a) for each ordering) / factorial(V)

    Here the orderings that have placed the same set and end in the same vertex go on together.
    """
    size = graph.vertices
    weight = _placement_weight(graph)
    # A polynomial in the number of ascents is held as its value at 2^width, so that adding two is
    # one addition of integers, and one more ascent is a shift. No coefficient is above V!.
    width = factorial(size).bit_length() + 1
    nothing = [0] * size
    # For each set of placed vertices, the polynomial of the orderings that end in each vertex.
    layer = {0: [*nothing[1:], 1]}
    for _ in range(size):
        following: dict[int, list[int]] = {}
        for placed, endings in layer.items():
            total = sum(endings)
            below = 0
            for vertex, ending in enumerate(endings):
                if placed >> vertex & 1:
                    below += ending
                elif sign := weight(placed, vertex):
                    grown = placed | 1 << vertex
                    if grown not in following:
                        following[grown] = nothing.copy()
                    following[grown][vertex] = sign * ((below << width) + total - below)
        layer = following

    polynomial = sum(map(sum, layer.values()))
    half = 1 << width - 1
    numerator = 0
    for ascents in range(size):
        polynomial, count = divmod(polynomial + half, 1 << width)
        share = factorial(ascents) * factorial(size - 1 - ascents)
        numerator += (-1) ** ascents * (count - half) * share
    return Fraction(numerator, factorial(size))


def _placement_weight(graph: Graph) -> Callable[[int, int], int]:
    """Return the weight of placing a vertex after a set of others, with vertices in time order."""
    label = [0] * graph.vertices
    for position, vertex in enumerate(time_order(graph.vertices, graph.edges)):
        label[vertex] = position
    before = [0] * graph.vertices
    for u, v in relabel(graph.red_or_retarded, label):
        before[v] |= 1 << u
    if graph.basis == "bw":
        return lambda placed, vertex: -1 if (before[vertex] & placed).bit_count() & 1 else 1
    for u, v in relabel(graph.blue_or_cut, label):
        before[u] |= 1 << v
    return lambda placed, vertex: not before[vertex] & ~placed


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
