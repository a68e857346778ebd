"""The polynomial P(x) of any graph, by the cheapest way. It is the graph's weight in S^x."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from math import factorial, prod
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.weights.formulas.elimination import Plan, cheapest_plan
from magnus_cli.weights.formulas.levels import cost_of_levels, values_by_levels
from magnus_cli.weights.formulas.orderings import (
    cost_of_orderings,
    count_beginnings,
    values_by_orderings,
)
from magnus_cli.weights.formulas.trees import cost_on_tree, sums_on_tree
from magnus_cli.weights.formulas.work import Cost
from magnus_cli.weights.graphs.graph import (
    Edge,
    Graph,
    PairWeights,
    components,
    find_cycle,
    has_time_cycle,
    joined_pairs,
    make_graph,
    reach_masks,
    relabel,
)
from magnus_cli.weights.paper.function_e import function_e, ordering_arrows

# A way that takes no longer than this is taken at once. Loading numpy alone costs as much.
_QUICK_SECONDS = 0.03


class Way(NamedTuple):
    """A way to the P of a connected graph. `values` gives it at V + 1 or more integers in a row."""

    cost: Cost
    values: Callable[[], Mapping[int, int]]


def polynomial(graph: Graph) -> list[Fraction]:
    """Return the coefficients of x, x², …, x^V in P. A graph past the limit of work is refused.

    >>> [str(c) for c in polynomial(Graph("color", 3, ((0, 1), (0, 2), (1, 2))))]
    ['1/3', '-1/2', '1/6']
    """
    factor, simpler = simplified(graph)
    parts = [(part.vertices, cheapest_way(part)) for part in components(simpler)] if factor else []
    # The polynomial of a graph that falls apart is the product of those of its parts.
    total = [factor]
    for size, way in parts:
        own = _interpolated(way.values())[: size + 1]
        total = [
            sum(
                (total[n - k] * c for k, c in enumerate(own) if 0 <= n - k < len(total)), Fraction()
            )
            for n in range(len(total) + size)
        ]
    return [*total[1:], *[Fraction(0)] * (graph.vertices + 1 - len(total))]


def e(graph: Graph) -> Fraction:
    """Return the function e, which is the highest coefficient in the P of the arrows, all red."""
    if graph.vertices <= 10:
        return function_e(graph)
    all_red = make_graph("color", graph.vertices, ordering_arrows(graph))
    factor, simpler = simplified(all_red)
    values = []
    for part in components(simpler) if factor else ():
        subsets = count_beginnings(part) or float("inf")
        counting = Cost(subsets * part.vertices * 0.25e-6, subsets * 100)
        if counting.seconds > _QUICK_SECONDS and (way := _best(_ways(part))).cost < counting:
            values.append(partial(_highest_coefficient, part, _within_limit(way, part)))
        else:
            _within_limit(Way(counting, dict), part)
            values.append(partial(function_e, part))
    return prod((value() for value in values), start=factor)


def _highest_coefficient(graph: Graph, way: Way) -> Fraction:
    """Return the coefficient of x^V in the P of a connected graph."""
    return _interpolated(way.values())[graph.vertices]


def simplified(graph: Graph) -> tuple[Fraction, Graph]:
    """Return a factor and a graph without needless edges, with P(G) = factor · P(graph).

    In that graph a retarded edge counts −1 if f(u) < f(v), and +1 if not.
    """
    if graph.basis == "bw":
        odd_bundles = [edge for edge, size in Counter(graph.retarded).items() if size % 2]
        factor = Fraction(-1, 2) ** len(graph.retarded)
        return factor, make_graph("bw", graph.vertices, odd_bundles)
    if find_cycle(graph.vertices, ordering_arrows(graph)):
        graph = _with_cycles_shrunk(graph)
        if any(u == v for u, v in graph.red):
            return Fraction(0), graph
    return Fraction(1), _without_implied_edges(graph)


def _with_cycles_shrunk(graph: Graph) -> Graph:
    """Shrink each cycle of the operator order, since f is the same all along it.

    A red edge on such a cycle becomes a self-loop, and leaves no map at all.
    """
    reach = reach_masks(graph.vertices, ordering_arrows(graph))
    number = {mask: n for n, mask in enumerate(dict.fromkeys(reach))}
    label = [number[mask] for mask in reach]
    blue = [(u, v) for u, v in relabel(graph.blue, label) if u != v]
    return make_graph("color", len(number), relabel(graph.red, label), blue)


def _without_implied_edges(graph: Graph) -> Graph:
    """Drop each edge that follows from a path of others. Its operator order has no cycle."""
    red = set(graph.red)
    arrows = set(ordering_arrows(graph))
    reach = reach_masks(graph.vertices, arrows)
    # What a path of two or more edges reaches from each vertex; and one with a red edge in it.
    further = [0] * graph.vertices
    strictly = [0] * graph.vertices
    strictly_further = [0] * graph.vertices
    for u, v in sorted(arrows, key=lambda arrow: reach[arrow[0]].bit_count()):
        beyond = reach[v] ^ 1 << v
        further[u] |= beyond
        strictly_further[u] |= beyond if (u, v) in red else strictly[v]
        strictly[u] |= reach[v] if (u, v) in red else strictly[v]
    return make_graph(
        "color",
        graph.vertices,
        [(u, v) for u, v in red if not strictly_further[u] >> v & 1],
        [(v, u) for u, v in arrows - red if not further[u] >> v & 1],
    )


def cheapest_way(graph: Graph) -> Way:
    """Return the cheapest way for a connected, simplified graph.

    Refuse it if none is cheap enough.
    """
    return _within_limit(_best(_ways(graph)), graph)


def _ways(graph: Graph) -> Iterator[Way]:
    """Yield the ways that are worth a look."""
    if has_time_cycle(graph):
        over_subsets = Way(cost_of_levels(graph), partial(values_by_levels, graph))
    else:
        over_subsets = Way(cost_of_orderings(graph), partial(values_by_orderings, graph))
    yield over_subsets
    if over_subsets.cost.seconds <= _QUICK_SECONDS:
        return
    if graph.loops == 0:
        cost = cost_on_tree(graph.vertices, _points(graph))
        yield Way(cost, partial(_values_from_sums, graph, partial(sums_on_tree, graph.vertices)))
    else:
        plan = plan_for(graph)
        with_start = plan.cost._replace(seconds=plan.cost.seconds + _QUICK_SECONDS)
        yield Way(with_start, partial(values_by_plan, graph, plan))


def _best(ways: Iterator[Way]) -> Way:
    """Return the quickest way, and if possible one that is within the limit."""
    return min(ways, key=lambda way: (not way.cost.is_within_limit, way.cost))


def _within_limit(way: Way, graph: Graph) -> Way:
    """Return the way for a graph, or say what makes that graph too hard."""
    if way.cost.is_within_limit:
        return way
    width = plan_for(graph).width
    subsets = "too many subsets of its vertices"
    if graph.basis == "color" and not has_time_cycle(graph):
        subsets += " that respect the operator order"
    raise InputError(
        f"this graph is past the limit of work, which is about a minute and 2 GiB. With "
        f"{graph.vertices} vertices it has {subsets} to sum over them, and it is not thin enough "
        f"for its size: summed out one by one, a vertex has {width} or more neighbours left"
    )


def _points(graph: Graph) -> list[int]:
    """Return the x at which P is summed out, beside 0.

    Without a cycle in time, P(−x) is (−1)^V times the P(x) in which each < is ≤. So x need go only
    half as far. In BW that is the P(x) of the graph with time reversed, which is known.
    """
    if has_time_cycle(graph):
        return list(range(1, graph.vertices + 1))
    half = range(1, (graph.vertices + 3) // 2)
    return [*half] if graph.basis == "bw" else [sign * x for x in half for sign in (1, -1)]


@lru_cache(maxsize=2)
def plan_for(graph: Graph) -> Plan:
    """Return the plan by which a connected, simplified graph is summed out."""
    return cheapest_plan(graph.vertices, joined_pairs(graph.edges), list(map(abs, _points(graph))))


def values_by_plan(graph: Graph, plan: Plan) -> dict[int, int]:
    """Return P at integers in a row, by summing out the vertices."""
    from magnus_cli.weights.formulas.summing_out import sums_by_plan  # It loads numpy.

    return _values_from_sums(graph, partial(sums_by_plan, plan, graph.vertices))


def _values_from_sums(
    graph: Graph, sums_for: Callable[[Sequence[tuple[PairWeights, int]]], list[int]]
) -> dict[int, int]:
    """Return P at integers in a row. `sums_for` sums over the maps into 1 … x, for some weights."""

    weights = _pair_weights(graph)
    with_ties_turned = {
        pair: (less, less + greater - equal, greater)
        for pair, (less, equal, greater) in weights.items()
    }
    points = _points(graph)
    wanted = [(weights if x > 0 else with_ties_turned, abs(x)) for x in points]
    sums = sums_for(wanted)
    sign = (-1) ** graph.vertices
    values = {x: total if x > 0 else sign * total for x, total in zip(points, sums, strict=True)}
    if graph.basis == "bw" and not has_time_cycle(graph):
        values |= {-x: sign * (-1) ** len(graph.retarded) * value for x, value in values.items()}
    return values | {0: 0}


def _pair_weights(graph: Graph) -> PairWeights:
    """Return for each joined pair u < v its weight if f(u) is less, equal or greater."""
    first = (1, 0, 0) if graph.basis == "color" else (-1, 1, 1)
    weights: dict[Edge, tuple[int, int, int]] = {}
    for edges, three in ((graph.red_or_retarded, first), (graph.blue_or_cut, (0, 1, 1))):
        for u, v in edges:
            pair, own = ((u, v), three) if u < v else ((v, u), three[::-1])
            less, equal, greater = weights.get(pair, (1, 1, 1))
            weights[pair] = less * own[0], equal * own[1], greater * own[2]
    return weights


def _interpolated(values: Mapping[int, int]) -> list[Fraction]:
    """Return the coefficients of 1, x, x², … in the polynomial with these values, by Newton."""
    points = sorted(values)
    row = [values[x] for x in points]
    differences = []
    while row:
        differences.append(row[0])
        row = [after - before for before, after in pairwise(row)]
    scale = factorial(len(points) - 1)
    scaled: list[int] = []
    for order in reversed(range(len(points))):  # Multiply by x − point, and add the next term.
        lowered = [*(points[order] * c for c in scaled), 0]
        term = differences[order] * (scale // factorial(order))
        scaled = [up - down for up, down in zip([term, *scaled], lowered, strict=True)]
    return [Fraction(c, scale) for c in scaled]
