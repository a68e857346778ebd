"""The Hopf algebra of graphs with loops. Its definitions are ours, and not the paper's.

The algebra is the polynomials in connected graphs of one basis, which may have cycles in time. The
lone vertex is 1. With π running over the partitions of the vertices into connected blocks B,

    Δ(G) = Σ_π (Π_B G[B]) ⊗ G/π,        S(G) = −G − Σ′_π S(Π_B G[B]) · G/π,

where Σ′ leaves out the two trivial partitions. In the paper's words, a term is G∖p ⊗ p.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.weights.graphs.canonical import canonical
from magnus_cli.weights.graphs.graph import (
    Graph,
    induced,
    is_connected,
    members,
    neighbour_masks,
    shrunk,
    time_order,
    without_cycles,
)

# The complete graph with 10 vertices has 115,975 partitions, and that with 8 has 660,032 nestings.
MOST_PARTITIONS = 150_000
MOST_NESTINGS = 1_000_000

# Some graphs, sorted. The lone vertex is left out, so the empty product is 1.
GraphProduct = tuple[Graph, ...]


class SplitGraph(NamedTuple):
    """A term of the coproduct: `coefficient` partitions have these blocks and this quotient."""

    coefficient: int
    blocks: GraphProduct
    quotient: Graph


@lru_cache(maxsize=1 << 17)
def standard(graph: Graph) -> Graph:
    """Return one graph for all that are isomorphic, with its vertices numbered along its arrows."""
    graph = canonical(graph)
    order = time_order(graph.vertices, without_cycles(graph.vertices, graph.directed_edges))
    return graph.relabelled([order.index(vertex) for vertex in range(graph.vertices)])


def coproduct(graph: Graph) -> list[SplitGraph]:
    """Return the terms of Δ(G), from 1 ⊗ G to G ⊗ 1. Isomorphic terms are merged.

    >>> [term.coefficient for term in coproduct(Graph("color", 3, ((0, 1), (1, 2))))]
    [1, 2, 1]
    """
    return list(_remembered_coproduct(graph) if graph.vertices <= 6 else _coproduct(graph))


def _coproduct(graph: Graph) -> list[SplitGraph]:
    """Return the terms of Δ(G), or refuse a graph that has too many."""
    _check_is_connected(graph)
    # Even a tree has 2^(V − 1) partitions.
    is_small = 2 ** (graph.vertices - 1) <= MOST_PARTITIONS
    partitions = list(islice(_partitions(graph), MOST_PARTITIONS + 1)) if is_small else []
    if not 0 < len(partitions) <= MOST_PARTITIONS:
        raise InputError(
            f"this graph has more than {MOST_PARTITIONS:,} partitions into connected blocks, "
            "which is the limit of the coproduct. Every graph to 10 vertices is within it"
        )
    block = cache(lambda mask: standard(induced(graph, list(members(mask)))))
    counts = Counter(
        (tuple(sorted(block(mask) for mask in masks if mask & mask - 1)), _quotient(graph, masks))
        for masks in partitions
    )
    terms = (SplitGraph(count, blocks, quotient) for (blocks, quotient), count in counts.items())
    return sorted(terms, key=lambda term: (-term.quotient.vertices, term.blocks, term.quotient))


# The same small graphs are the blocks and the quotients of many others.
_remembered_coproduct = lru_cache(maxsize=1 << 13)(_coproduct)


def antipode(graph: Graph) -> list[tuple[int, GraphProduct]]:
    """Return the terms of S(G), each a coefficient and a product, with the fewest factors first.

    >>> [coefficient for coefficient, _ in antipode(Graph("color", 3, ((0, 1), (1, 2))))]
    [-1, 2]
    """
    check_antipode(graph)
    # Each graph goes by a number, with which products are quick to sort and to look up.
    numbers: dict[Graph, int] = {}

    def number(factor: Graph) -> int:
        return numbers.setdefault(factor, len(numbers))

    @cache
    def of_graph(whole: Graph) -> Counter[tuple[int, ...]]:
        total = Counter[tuple[int, ...]]()
        for coefficient, blocks, quotient in coproduct(whole)[:-1]:
            last = number(quotient)
            for factors, times in of_product(blocks).items():
                total[tuple(sorted((*factors, last)))] -= coefficient * times
        return total

    @cache
    def of_product(blocks: GraphProduct) -> Counter[tuple[int, ...]]:
        if not blocks:
            return Counter({(): 1})
        total = Counter[tuple[int, ...]]()
        for first, m in of_graph(blocks[0]).items():
            for others, n in of_product(blocks[1:]).items():
                total[tuple(sorted(first + others))] += m * n
        return total

    found = of_product((standard(graph),) if graph.vertices > 1 else ())
    graphs = list(numbers)
    terms = ((times, tuple(sorted(graphs[n] for n in key))) for key, times in found.items())
    return sorted(terms, key=lambda term: (len(term[1]), term[1]))


def check_antipode(graph: Graph) -> None:
    """Refuse a graph whose antipode has too many terms before they are merged."""
    _check_is_connected(graph)
    # Even a chain with 12 vertices has 2,646,723.
    if graph.vertices > 11 or _count_nestings(graph) > MOST_NESTINGS:
        raise InputError(
            f"the antipode of this graph has more than {MOST_NESTINGS:,} terms before they are "
            "merged, which is the limit. Every graph to 8 vertices is within it"
        )


def _check_is_connected(graph: Graph) -> None:
    """Refuse a graph that falls apart."""
    if not is_connected(graph.vertices, graph.edges):
        raise InputError("this graph falls apart, and so is a product; give each part by itself")


def _connected_blocks(neighbours: list[int], left: int) -> Iterator[int]:
    """Yield each connected subset of the vertices `left` that has the lowest of them."""

    def grown(block: int, around: int, allowed: int) -> Iterator[int]:
        yield block
        for vertex in members(around & allowed):
            allowed ^= 1 << vertex
            yield from grown(block | 1 << vertex, around | neighbours[vertex], allowed)

    lowest = next(members(left))
    return grown(1 << lowest, neighbours[lowest], left ^ 1 << lowest)


def _partitions(graph: Graph) -> Iterator[tuple[int, ...]]:
    """Yield each partition of the vertices into connected blocks, as masks. Cuts connect too."""
    neighbours = neighbour_masks(graph.vertices, graph.edges)
    waiting: list[tuple[tuple[int, ...], int]] = [((), (1 << graph.vertices) - 1)]
    while waiting:
        blocks, left = waiting.pop()
        if not left:
            yield blocks
            continue
        waiting += [((*blocks, b), left ^ b) for b in _connected_blocks(neighbours, left)]


def _quotient(graph: Graph, blocks: tuple[int, ...]) -> Graph:
    """Return G/π. Every edge between two blocks stays, with its kind and its arrow."""
    return standard(shrunk(graph, list(map(members, blocks))))


def _count_nestings(graph: Graph) -> int:
    """Count the ways to split a graph into blocks, those again, and so on down to its vertices."""
    neighbours = neighbour_masks(graph.vertices, graph.edges)

    @cache
    def within(block: int) -> int:
        smaller = (b for b in _connected_blocks(neighbours, block) if b != block)
        return sum(within(b) * split(block ^ b) for b in smaller) or 1

    @cache
    def split(left: int) -> int:
        if not left:
            return 1
        return sum(within(b) * split(left ^ b) for b in _connected_blocks(neighbours, left))

    return within((1 << graph.vertices) - 1)
