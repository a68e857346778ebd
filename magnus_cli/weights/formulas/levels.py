"""P(x) as a sum over the levels of f, which are the sets of vertices with one value.

It needs no order in time, and takes up to 3^V steps. A map with k levels has C(x, k) images.
"""

from math import comb

from magnus_cli.weights.formulas.orderings import signed_digits
from magnus_cli.weights.formulas.work import Cost, report_progress
from magnus_cli.weights.graphs.graph import Graph, members


def values_by_levels(graph: Graph) -> dict[int, int]:
    """Return P(x) for x = 0 … V.

    >>> values_by_levels(Graph("color", 2, (), ((0, 1), (1, 0))))
    {0: 0, 1: 1, 2: 2}
    """
    size = graph.vertices
    everyone = (1 << size) - 1
    # The vertices whose f is compared with each vertex's: by a red or retarded edge, by a blue one.
    below = [0] * size
    not_above = [0] * size
    for u, v in graph.red_or_retarded:
        below[v] |= 1 << u
    for u, v in graph.blue if graph.basis == "color" else ():
        not_above[u] |= 1 << v
    # The sums for 0, 1, … levels are the digits of one integer. None is above V^V.
    width = (size**size).bit_length() + 1
    sums = [0] * (everyone + 1)
    sums[0] = 1
    for placed in range(everyone):
        if not sums[placed]:
            continue
        # Each possible next level: with the vertices below it, what must be there too, its weight.
        levels = [(placed, 0, sums[placed] << width)]
        for vertex in members(everyone & ~placed):
            if graph.basis == "color" and below[vertex] & ~placed:
                continue
            sign = -1 if graph.basis == "bw" and (below[vertex] & placed).bit_count() % 2 else 1
            bit = 1 << vertex
            levels += [(up | bit, needs | not_above[vertex], sign * w) for up, needs, w in levels]
        for grown, needs, weight in levels[1:]:
            if not needs & ~grown:
                sums[grown] += weight
        if len(levels) > 1000:
            report_progress(placed / everyone)
    by_levels = signed_digits(sums[everyone], width, size + 1)
    return {x: sum(w * comb(x, k) for k, w in enumerate(by_levels)) for x in range(size + 1)}


def cost_of_levels(graph: Graph) -> Cost:
    """Estimate the cost of the worst case, in which every set can follow every other."""
    size = min(graph.vertices, 100)
    return Cost(3**size * 0.35e-6, 2**size * 600)
