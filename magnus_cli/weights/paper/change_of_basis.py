"""The change of basis (Sec. 3.3): the ω of one graph as a sum over graphs of the other basis.

All graphs of a sum have the same *bleached* graph: the same arrows, without their kinds.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod

from magnus_cli.weights.graphs.graph import Edge, Edges, Graph, make_graph, time_order
from magnus_cli.weights.paper.selection_rules import has_color_parity


def directed_completion(graph: Graph, chosen: Edges = ()) -> list[Edge]:
    """Return the sorted arrows of a BW graph, in which each cut has been given a direction.

    The cuts follow one time order of the retarded edges and the `chosen` directions of some cuts,
    so they close no cycle (Sec. 3.3).

    >>> directed_completion(Graph("bw", 3, ((1, 0), (2, 1)), ((0, 2),)))
    [(1, 0), (2, 0), (2, 1)]
    """
    order = time_order(graph.vertices, graph.directed_edges + chosen)
    time = {vertex: place for place, vertex in enumerate(order)}
    return sorted((u, v) if time[u] < time[v] else (v, u) for u, v in graph.edges)


def bw_from_color(graph: Graph, chosen: Edges = ()) -> Iterator[tuple[Fraction, Graph]]:
    """Yield the factor and the colour graph of each term in the ω of a BW graph (Sec. 3.3).

        (−1)^((L − E_cut)/2) ω_bw = 2^(−ret) Σ (−1)^(ret-blue) ω_color

    The sum is over X, the colourings of a directed completion. ret-blue counts the retarded edges
    that have become blue. One retarded edge is half of red minus blue:

    >>> [(str(factor), term.blue) for factor, term in bw_from_color(Graph("bw", 2, ((0, 1),)))]
    [('1/2', ()), ('-1/2', ((0, 1),))]
    """
    if not has_color_parity(graph):
        return
    prefactor = Fraction(_parity_sign(graph), 2 ** len(graph.retarded))
    arrows = directed_completion(graph, chosen)
    for ways, blue, red in _signed_subsets(arrows, marked=graph.retarded):
        yield prefactor * ways, make_graph("color", graph.vertices, red, blue)


def color_from_bw(graph: Graph) -> Iterator[tuple[Fraction, Graph]]:
    """Yield the factor and the BW graph of each term in the ω of a colour graph (Sec. 3.3).

        ω_color = Σ (−1)^(blue-ret) 2^(−cut) (−1)^((L − E_cut)/2) ω_bw

    The sum is over Y, the ways to make each edge retarded or cut. blue-ret counts the blue edges
    that have become retarded. One blue edge is minus the retarded one:

    >>> [str(factor) for factor, _ in color_from_bw(Graph("color", 2, (), ((0, 1),)))]
    ['-1']
    """
    subsets = _signed_subsets(sorted(graph.edges), marked=graph.blue)
    for ways, retarded, cut in reversed(list(subsets)):
        term = make_graph("bw", graph.vertices, retarded, cut)
        if has_color_parity(term):
            yield Fraction(ways * _parity_sign(term), 2 ** len(cut)), term


def _parity_sign(graph: Graph) -> int:
    """Return (−1)^((L − E_cut)/2) for a BW graph."""
    return -1 if (graph.loops - len(graph.cut)) % 4 else 1


def _signed_subsets(
    arrows: Sequence[Edge], marked: Sequence[Edge]
) -> Iterator[tuple[int, list[Edge], list[Edge]]]:
    """Yield each way to choose some arrows: its signed count, those chosen, and the others.

    Each `marked` arrow that is chosen brings a sign. Choices that differ only among parallel
    arrows give the same graph, so they are counted together.
    """
    options = [
        [
            (ways, [arrow] * chosen, [arrow] * (size - chosen))
            for chosen, ways in enumerate(signed_choices(size, marked.count(arrow)))
            if ways
        ]
        for arrow, size in Counter(arrows).items()
    ]
    for choice in product(*options):
        yield (
            prod(ways for ways, _, _ in choice),
            [arrow for _, chosen, _ in choice for arrow in chosen],
            [arrow for _, _, others in choice for arrow in others],
        )


def signed_choices(size: int, marked: int) -> list[int]:
    """Count the ways to choose 0, 1, … of a bundle's edges, at −1 for each marked one chosen.

    They are the coefficients of (1 − x)^marked (1 + x)^(size − marked), by Krawtchouk's recurrence.

    >>> signed_choices(size=3, marked=1)
    [1, 1, -1, -1]
    """
    ways = [1, size - 2 * marked]
    for chosen in range(1, size):
        ways.append((ways[1] * ways[-1] - (size - chosen + 1) * ways[-2]) // (chosen + 1))
    return ways
