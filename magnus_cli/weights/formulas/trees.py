"""P(x) of a tree, from the leaves inwards. Running sums take the place of matrices."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from math import comb, lcm
from operator import mul

from magnus_cli.weights.formulas.work import Cost, report_progress
from magnus_cli.weights.graphs.graph import Edge, Graph, PairWeights, members, neighbour_masks


def _leaves_first(vertices: int, pairs: Sequence[Edge]) -> list[Edge]:
    """Return each vertex but the root 0 with its parent, after all that hang from it."""
    neighbours = neighbour_masks(vertices, pairs)
    outwards = [(0, 0)]
    for vertex, parent in outwards:
        outwards += [(child, vertex) for child in members(neighbours[vertex] & ~(1 << parent))]
    return outwards[:0:-1]


def omega_of_tree(tree: Graph) -> Fraction:
    """Return the slope of P in V² steps, keeping each subtree's polynomial as its values.

    The sum at the root already brings a factor of x, so every inner sum is taken at x = 0.
    """
    size = tree.vertices
    arrows = set(tree.edges)
    # values[v][y − 1] counts the maps of v's subtree with f(v) = y, for y = 1 … V.
    values = {v: [1] * size for v in range(size)}
    for vertex, parent in _leaves_first(size, tree.edges):
        sums = list(accumulate(values.pop(vertex), initial=0))
        branch = sums[:-1] if (vertex, parent) in arrows else [-s for s in sums[1:]]
        values[parent] = list(map(mul, values[parent], branch))
    counts = enumerate(accumulate(values[0]), start=1)
    scale = lcm(*range(1, size + 1))
    slope = sum((-1) ** (x - 1) * comb(size, x) * (scale // x) * count for x, count in counts)
    return Fraction(-slope if len(tree.blue_or_cut) % 2 else slope, scale)


def sums_on_tree(vertices: int, wanted: Sequence[tuple[PairWeights, int]]) -> list[int]:
    """Return the sum over all maps into 1 … x, for each of some weights with their x."""
    order = _leaves_first(vertices, list(wanted[0][0]))
    totals = []
    for weights, x in wanted:
        values: dict[int, list[int]] = {}
        for vertex, parent in order:
            three = weights[vertex, parent] if vertex < parent else weights[parent, vertex][::-1]
            less, equal, greater = three
            # Each weight is that for a greater f, but for what a running sum corrects.
            sums = list(accumulate(values.pop(vertex, [1] * x), initial=0))
            all_greater = greater * sums[-1]
            running = sums[:-1] if equal == greater else sums[1:]
            branch = [all_greater + (less - greater) * below for below in running]
            values[parent] = list(map(mul, values[parent], branch)) if parent in values else branch
        totals.append(sum(values[0]))
        report_progress((len(totals) / len(wanted)) ** 2)
    return totals


def cost_on_tree(vertices: int, points: Sequence[int]) -> Cost:
    """Estimate the cost of the sums at these x."""
    return Cost(vertices * sum(map(abs, points)) * (0.15e-6 + vertices * 0.3e-9), 0)
