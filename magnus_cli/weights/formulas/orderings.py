"""P(x) as a sum over the orderings of the vertices, for a graph without a cycle in time.

Sorting the vertices by f, with ties latest first, gives an ordering that fixes the weight of f. An
ordering with a ascents in time comes from C(x + V − 1 − a, V) maps.

Here and in the other ways, a retarded edge counts −1 if f(u) < f(v), and +1 if not.
"""

from collections.abc import Callable
from functools import cache
from math import comb, factorial, log2

from magnus_cli.weights.formulas.work import OUT_OF_REACH, Cost, report_progress
from magnus_cli.weights.graphs.graph import Graph, members, reach_masks, relabel, time_order
from magnus_cli.weights.paper.function_e import ordering_arrows

# Counting the subsets takes about a second for so many steps.
_MOST_COUNTING_STEPS = 400_000


def orderings_by_ascents(graph: Graph) -> list[int]:
    """Return the sum of the weights of the orderings with 0, 1, …, V − 1 ascents.

    The orderings that have placed the same set and end in the same vertex go on together.

    >>> orderings_by_ascents(Graph("color", 3, ((0, 1), (0, 2))))
    [0, 1, 1]
    """
    size = graph.vertices
    weight = _placement_weight(graph)
    # A polynomial in the number of ascents is held as its value at 2^width, so that adding two is
    # one addition of integers, and one more ascent is a shift. No coefficient is above V!.
    width = factorial(size).bit_length() + 1
    nothing = [0] * size
    # For each set of placed vertices, the polynomial of the orderings that end in each vertex.
    layer = {0: [*nothing[1:], 1]}
    for step in range(size):
        following: dict[int, list[int]] = {}
        for placed, endings in layer.items():
            total = sum(filter(None, endings))
            below = 0
            for vertex, ending in enumerate(endings):
                if placed >> vertex & 1:
                    if ending:
                        below += ending
                elif sign := weight(placed, vertex):
                    grown = placed | 1 << vertex
                    if grown not in following:
                        following[grown] = nothing.copy()
                    following[grown][vertex] = sign * ((below << width) + total - below)
        layer = following
        if len(layer) > 1000:
            report_progress(sum(comb(size, n) for n in range(step + 1)) / 2**size)

    return signed_digits(sum(map(sum, layer.values())), width, size)


def signed_digits(number: int, width: int, count: int) -> list[int]:
    """Return the coefficients of a polynomial that is packed into one number, the lowest first."""
    half = 1 << width - 1
    digits = []
    for _ in range(count):
        number, shifted = divmod(number + half, 1 << width)
        digits.append(shifted - half)
    return digits


def values_by_orderings(graph: Graph) -> dict[int, int]:
    """Return P(x) for x = 0 … V."""
    size = graph.vertices
    counts = list(enumerate(orderings_by_ascents(graph)))
    return {
        x: sum(count * comb(x + size - 1 - ascents, size) for ascents, count in counts[:x])
        for x in range(size + 1)
    }


def _placement_weight(graph: Graph) -> Callable[[int, int], int]:
    """Return the weight of placing a vertex after a set of others, with vertices in time order."""
    label = [0] * graph.vertices
    for position, vertex in enumerate(time_order(graph.vertices, graph.directed_edges)):
        label[vertex] = position
    before = [0] * graph.vertices
    for u, v in relabel(ordering_arrows(graph), label):
        before[v] |= 1 << u
    if graph.basis == "bw":
        return lambda placed, vertex: -1 if (before[vertex] & placed).bit_count() & 1 else 1
    return lambda placed, vertex: not before[vertex] & ~placed


def cost_of_orderings(graph: Graph) -> Cost:
    """Estimate the cost from the number of subsets that an ordering can begin with."""
    size = graph.vertices
    subsets = 2**size if graph.basis == "bw" else count_beginnings(graph)
    if subsets is None:
        return OUT_OF_REACH
    # How many vertices can end such a subset, and the bytes of the polynomial for each.
    endings = max(log2(subsets) / 2, 1) if graph.basis == "bw" else max(log2(subsets / size), 1)
    length = size * factorial(size).bit_length() / 15
    seconds = subsets * (size * 0.2e-6 + endings * (0.5e-6 + length * 4e-9))
    # Only two sizes of subset are held at a time.
    held = subsets * min(0.4, 8 * endings / size)
    return Cost(seconds, held * (8 * size + 150 + endings * (length + 32)))


def count_beginnings(graph: Graph) -> int | None:
    """Count the subsets of the vertices that respect the operator order, which has no cycle.

    Return None if even that would take long.

    >>> count_beginnings(Graph("color", 3, ((0, 1), (0, 2))))
    5
    """
    arrows = ordering_arrows(graph)
    later = reach_masks(graph.vertices, arrows)
    earlier = reach_masks(graph.vertices, [(v, u) for u, v in arrows])
    steps = 0

    @cache
    def count(free: int) -> int:
        """Count within some undecided vertices.

        One is out with all after it, or in with all before.
        """
        nonlocal steps
        steps += free.bit_count()
        if steps > _MOST_COUNTING_STEPS:
            raise OverflowError
        related = {v: ((later[v] | earlier[v]) & free).bit_count() for v in members(free)}
        alone = sum(1 << vertex for vertex, others in related.items() if others == 1)
        if alone or not free:
            return count(free ^ alone) << alone.bit_count() if alone else 1
        # The vertex that splits the others most evenly, among those that are related to most.
        vertex = max(
            related, key=lambda v: (later[v] & free).bit_count() * (earlier[v] & free).bit_count()
        )
        return count(free & ~later[vertex]) + count(free & ~earlier[vertex])

    try:
        return count((1 << graph.vertices) - 1)
    except (OverflowError, RecursionError):
        return None
