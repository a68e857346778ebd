"""The change of basis (Sec. 3.3) one graph at a time: the plain statement of `Conversion`.

On a few small graphs it is done before the arrays would have been set up.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from math import lcm
from operator import mul
from typing import NamedTuple

from magnus_cli.classifying.bins import Skeleton, edges_in, skeleton_of
from magnus_cli.classifying.representative import place_in_table, representative
from magnus_cli.coefficients.basis_change import other_basis
from magnus_cli.coefficients.closed_form import closed_form
from magnus_cli.graphs.graph import (
    Basis,
    Edges,
    Graph,
    Row,
    Section,
    find_cycle,
    is_connected,
    make_graph,
    undirected,
)

# By the new basis. The work goes with the colour graphs, about twelve to each BW graph.
_MOST_ROWS = {"bw": 3000, "color": 250}
_MOST_EDGES = 6


class _Formula(NamedTuple):
    """2^E ω(graph) = Σ factor · ω(source). σ is 0 if the selection rules forbid the graph."""

    graph: Graph
    sigma: int
    factors: list[int]


def convert_few(table: Sequence[tuple[Graph, Fraction]], to: Basis) -> list[Row] | None:
    """None if the table is large or faulty. `Conversion` then does it, or names the fault."""
    if len(table) > _MOST_ROWS[to] or any(len(graph.edges) > _MOST_EDGES for graph, _ in table):
        return None
    common, given = lcm(*(omega.denominator for _, omega in table)), dict[Graph, int]()
    for graph, omega in table:
        numerator = omega.numerator * (common // omega.denominator)
        if graph.basis == to or not _is_listed(graph):
            return None
        if given.setdefault(representative(graph)[0], numerator) != numerator:
            return None
    uses_cut_rule = to == "color" and not any(graph.second for graph in given)
    found: dict[Graph, tuple[int, int, int]] = {}
    for skeleton in {skeleton_of(graph.vertices, undirected(graph.edges)) for graph in given}:
        denominator = common << skeleton.section.edges
        for sources, formulas in _formulas(skeleton, to, uses_cut_rule):
            if any(closed_form(source) for source in sources if source and source not in given):
                return None
            values = [given.get(source, 0) if source else 0 for source in sources]
            for graph, sigma, factors in formulas:
                numerator = sum(map(mul, values, factors))
                row = numerator, denominator, sigma
                contradicts = found.setdefault(graph, row) != row if sigma else numerator != 0
                if contradicts:
                    return None
    in_order = ((graph, *found[graph]) for graph in sorted(found, key=place_in_table))
    return [Row(graph, Fraction(n, d), sigma) for graph, n, d, sigma in in_order]


def _is_listed(graph: Graph) -> bool:
    return _has_parity(graph.basis, graph.loops, len(graph.second)) and _holds_together(graph)


def _has_parity(basis: Basis, loops: int, cuts: int) -> bool:
    """In BW, L − E_cut is even."""
    return basis == "color" or (loops - cuts) % 2 == 0


def _holds_together(graph: Graph) -> bool:
    """A colour graph always does."""
    return graph.basis == "color" or is_connected(graph.vertices, graph.first)


@lru_cache(maxsize=64)
def _formulas(
    skeleton: Skeleton, to: Basis, uses_cut_rule: bool
) -> list[tuple[list[Graph | None], list[_Formula]]]:
    """For each bleached graph: its paintings in the old basis, and the formulas of the new ones.

    A painting that falls apart without its cuts is None.
    """
    vertices, found = skeleton.vertices, []
    for arrows in _bleached_graphs(skeleton):
        sources, formulas = [], []
        for old in _paintings(other_basis(to), skeleton.section):
            graph = _painted(other_basis(to), vertices, arrows, old)
            if uses_cut_rule:
                graph = graph._replace(second=())
            sources.append(representative(graph)[0] if _holds_together(graph) else None)
        for new, factors in _factors(to, skeleton.section).items():
            graph = _painted(to, vertices, arrows, new)
            known = representative(graph) if _is_listed(graph) else (graph, 0)
            formulas.append(_Formula(*known, factors))
        found.append((sources, formulas))
    return found


def _paintings(basis: Basis, section: Section) -> list[int]:
    """As masks of the edges that are blue or cut."""
    every = range(1 << section.edges)
    return [mask for mask in every if _has_parity(basis, section.loops, mask.bit_count())]


@cache
def _factors(to: Basis, section: Section) -> dict[int, list[int]]:
    """For each painting of the new basis, 2^E times the factor of each one of the old."""

    def factor(old: int, new: int) -> int:
        blue, cut = (new, old) if to == "color" else (old, new)
        flips = (blue & ~cut).bit_count() + (section.loops - cut.bit_count()) // 2
        doublings = section.edges - cut.bit_count() if to == "color" else cut.bit_count()
        return (-1 if flips % 2 else 1) << doublings

    sources = _paintings(other_basis(to), section)
    return {new: [factor(old, new) for old in sources] for new in range(1 << section.edges)}


def _bleached_graphs(skeleton: Skeleton) -> Iterator[Edges]:
    bundles, seen = Counter(edges_in(skeleton.edges)), set()
    for ways in product(*([(pair,) * n, (pair[::-1],) * n] for pair, n in bundles.items())):
        if not find_cycle(skeleton.vertices, arrows := sum(ways, ())):
            known, _ = representative(make_graph("bw", skeleton.vertices, arrows))
            if known not in seen:
                seen.add(known)
                yield known.first


def _painted(basis: Basis, vertices: int, arrows: Edges, painting: int) -> Graph:
    first = [arrow for n, arrow in enumerate(arrows) if not painting >> n & 1]
    second = [arrow for n, arrow in enumerate(arrows) if painting >> n & 1]
    return make_graph(basis, vertices, first, second)
