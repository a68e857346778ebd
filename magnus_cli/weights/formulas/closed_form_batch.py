"""The closed form on many graphs at once: what `verify` checks tables against.

It counts the maps into 1 … x directly, and takes descendants as they are, so it shares no step
with the contraction rules, and only the overall factor with the sum over orderings that seeds them.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import comb
from typing import Any

import numpy as np

from magnus_cli.weights.formulas.closed_form import closed_form, edge_normalisation
from magnus_cli.weights.formulas.exact import Fractions, fractions_of, largest, with_room
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.stacks import (
    GraphStack,
    are_connected,
    relabelled,
    tails_at_heads,
    time_ranks,
)
from magnus_cli.weights.paper.selection_rules import BANANA, CONNECTEDNESS, OPERATOR_CYCLE, PARITY

_CELLS_AT_ONCE = 1 << 18
_GRAPHS_AT_ONCE = 1 << 14
# There are at most V^V maps, which 64 bits hold to V = 15.
_MOST_VERTICES = 15
_MOST_TREE_VERTICES = 30
_FEWEST_TREE_VERTICES = 9


def has_batch(stack: GraphStack) -> bool:
    """Return whether the arrays reach graphs of this size."""
    is_small = stack.vertices <= _MOST_VERTICES or _are_large_trees(stack)
    return is_small and not stack.may_have_cycles


def _are_large_trees(stack: GraphStack) -> bool:
    """Return whether the graphs have as many arrows as a tree, at a size at which the method for
    trees is faster.
    """
    sparse = stack.directed_edges.shape[1] == stack.vertices - 1
    return sparse and _FEWEST_TREE_VERTICES <= stack.vertices <= _MOST_TREE_VERTICES


def omegas(stack: GraphStack) -> Fractions:
    """Return the ω of each graph of a stack: on arrays where they reach, and else one graph at a
    time.
    """
    return (
        closed_form_batch(stack)
        if has_batch(stack)
        else fractions_of([*map(closed_form, stack.graphs())])
    )


def closed_form_batch(stack: GraphStack) -> Fractions:
    """Return each graph's ω, as the slope at x = 0 of the polynomial that counts its maps."""
    size = stack.vertices
    factor = edge_normalisation(stack.graph(0))
    points = range(1, size + 1)
    slopes = [Fraction((-1) ** (x - 1) * comb(size, x), x) for x in points]
    if not factor:
        return Fractions(np.zeros(stack.size, np.int64), 1)
    are_trees = _are_large_trees(stack)
    if are_trees:
        factor = Fraction((-1) ** stack.blue_or_cut.shape[1] if stack.basis == "color" else 1)
    elif stack.basis == "bw":
        # With the right colour parity the polynomial is odd, so half of the values are enough.
        half = (size + 1) // 2
        slopes = [
            Fraction((-1) ** (x - 1) * 2 * comb(2 * half, half + x), x * comb(2 * half, half))
            for x in points[:half]
        ]
    parts = [
        stack.only(slice(n, n + _GRAPHS_AT_ONCE)) for n in range(0, stack.size, _GRAPHS_AT_ONCE)
    ]
    counts = np.hstack(
        [_count_tree_maps(p) if are_trees else _count_maps(p, len(slopes)) for p in parts]
    )
    weights, denominator = fractions_of([factor * slope for slope in slopes])
    counts = with_room(counts, len(slopes) * largest(weights))
    return Fractions(weights.astype(counts.dtype) @ counts, denominator)


def _count_maps(stack: GraphStack, points: int) -> Array:
    """Return counts[x − 1, g], the weighted number of maps of the vertices of graph g
    into 1 … x.
    """
    size = stack.vertices
    is_color = stack.basis == "color"
    ranks, _ = time_ranks(tails_at_heads(size, stack.directed_edges))
    # In time order: the earlier ends of each vertex's red or retarded edges, and of its blue ones.
    first = tails_at_heads(size, relabelled(stack.red_or_retarded, ranks), in_pairs=not is_color)
    bits = np.arange(size, dtype=np.int16)[:, None]
    has_first = first[:, None] >> bits & 1
    # The weight of the edges from u to v, as [v, u, g], if f(u) < f(v) and if not.
    if is_color:
        blue = tails_at_heads(size, relabelled(stack.blue_or_cut, ranks))
        if_smaller = 1 - (blue[:, None] >> bits & 1)
        otherwise = 1 - has_first
    else:
        if_smaller = 1 - 2 * has_first
        otherwise = None
    counts = []
    step = max(_CELLS_AT_ONCE >> size, 16)
    for start in range(0, stack.size, step):
        some = np.s_[..., start : start + step]
        weights = _placing_weights(if_smaller[some], None if otherwise is None else otherwise[some])
        counts.append((_counts_in_turn if is_color else _counts_by_halves)(weights, points))
    return np.hstack(counts)


def _placing_weights(if_smaller: Array, otherwise: Array | None) -> list[Array]:
    """Return weights[v][S, g] for placing vertex v when, of the earlier vertices, just those in S
    have smaller f.
    """
    weights = []
    for vertex in range(len(if_smaller)):
        weights.append(weight := np.empty((1 << vertex, if_smaller.shape[-1]), np.int16))
        weight[0] = 1
        for earlier in range(vertex):
            known = weight[: 1 << earlier]
            more = weight[1 << earlier : 2 << earlier]
            np.multiply(known, if_smaller[vertex, earlier], out=more)
            if otherwise is not None:
                known *= otherwise[vertex, earlier]
    return weights


def _maps_of_subsets(weights: list[Array], points: int, last_is_whole: bool) -> Iterator[Array]:
    """Yield for x = 1, 2, … the array maps[S, g], which counts the maps of the vertex set S into 1
    … x.
    """
    size = len(weights)
    maps: Array = np.zeros((1 << size, weights[0].shape[1]), np.int16)
    maps[0] = 1
    for x in range(1, points + 1):
        maps = maps.astype(_type_for(x**size), copy=False)
        # Latest first, so that an earlier vertex is placed only if it has a smaller value.
        for vertex in reversed(range(size)):
            halves = maps.reshape(-1, 2, 1 << vertex, maps.shape[1])
            weight = weights[vertex]
            if x == 1:  # No earlier vertex has been placed yet.
                halves = halves[:, :, :1]
                weight = weight[:1]
            if x == points and last_is_whole:  # The later vertices have had their last chance.
                halves = halves[-1:]
            halves[:, 1] += halves[:, 0] * weight
        yield maps


def _type_for(bound: int) -> Any:
    """Return the narrowest integer type that holds this bound."""
    return next(t for t in (np.int16, np.int32, np.int64) if bound < 1 << 8 * t().nbytes - 1)


def _counts_in_turn(weights: list[Array], points: int) -> Array:
    """Count the maps of all vertices for one x after another."""
    whole = _maps_of_subsets(weights, points, last_is_whole=True)
    return np.array([maps[-1].astype(np.int64) for maps in whole])


def _counts_by_halves(weights: list[Array], points: int) -> Array:
    """Count the maps in BW from those for half as large an x.

    A map into 1 … a + b is one of a set S into 1 … a, and one of the rest into 1 … b.
    """
    size = len(weights)
    graphs = weights[0].shape[1]
    across = np.ones((1 << size, graphs), np.int16)  # The edges that leave S.
    for vertex, weight in enumerate(weights):
        across[1 << vertex : 2 << vertex] = across[: 1 << vertex]
        across[: 1 << vertex] *= weight
    counts = list[Array]()
    before = None
    for maps in _maps_of_subsets(weights, (points + 1) // 2, last_is_whole=False):
        lower = maps * across
        for upper in (before, maps)[: points - len(counts)]:
            wide = _type_for((len(counts) + 1) ** size)
            total = (
                maps[-1] if upper is None else np.einsum("sg,sg->g", lower, upper[::-1], dtype=wide)
            )
            counts.append(total.astype(np.int64))
        before = maps.copy()
    return np.array(counts)


def _count_tree_maps(stack: GraphStack) -> Array:
    """Count the maps of trees, by taking one leaf after another into its neighbour."""
    size = stack.vertices
    edges = stack.directed_edges
    is_tree = are_connected(size, edges)
    edges = edges[is_tree]
    each = np.arange(len(edges))
    earlier, later = (tails_at_heads(size, e).T.copy() for e in (edges, edges[..., ::-1]))
    left = np.full(len(edges), (1 << size) - 1, np.int32)
    # values[g, v, y − 1] counts the maps of what v has taken in, with f(v) = y.
    values = np.ones((len(edges), size, size), np.int64 if size <= _MOST_VERTICES else object)
    stem = np.zeros(len(edges), np.int64)
    for _ in range(size - 1):
        neighbours = (earlier | later) & left[:, None]
        leaf = (np.bitwise_count(neighbours) == 1).argmax(axis=1)
        stem = np.bitwise_count(neighbours[each, leaf] - 1).astype(np.int64)
        own = values[each, leaf]
        sums = own.cumsum(axis=1)
        is_earlier = later[each, leaf] & left != 0
        # The sum at the root brings a factor of x, so every inner sum is taken at x = 0.
        values[each, stem] *= np.where(is_earlier[:, None], sums - own, -sums)
        left ^= (1 << leaf).astype(np.int32)
        earlier[each, leaf] = later[each, leaf] = 0
    counts = np.zeros((size, stack.size), values.dtype)
    counts[:, is_tree] = values[each, stem].cumsum(axis=1).T
    return counts


def rules_for_zero(stack: GraphStack) -> tuple[Counter[str], Array]:
    """Apply `why_zero` to a stack: return how often each rule makes ω vanish, and for which graphs
    any does.
    """
    size = stack.vertices
    is_color = stack.basis == "color"
    rules = {CONNECTEDNESS: ~are_connected(size, stack.directed_edges)}
    if is_color:
        operator_order = np.concatenate(
            (stack.red_or_retarded, stack.blue_or_cut[..., ::-1]), axis=1
        )
        rules[OPERATOR_CYCLE] = ~time_ranks(tails_at_heads(size, operator_order))[1]
    else:
        rules[PARITY] = np.full(stack.size, (stack.red_or_retarded.shape[1] - size) % 2 == 0)
        rules[BANANA] = ~are_connected(size, stack.red_or_retarded, in_pairs=True)
    counts = Counter[str]()
    explained = np.zeros(stack.size, bool)
    for rule, applies in rules.items():
        counts[rule] = int((applies & ~explained).sum())
        explained |= applies
    return +counts, explained
