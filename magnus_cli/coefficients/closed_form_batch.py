"""The closed form on many graphs at once: what `verify` checks tables against.

It counts the maps into 1 … x directly, and takes descendants as they are, so it shares no step
with the contraction rules, and only the overall factor with the sum over orderings that seeds them.
"""

from collections import Counter
from fractions import Fraction
from math import comb

import numpy as np

from magnus_cli.coefficients.closed_form import edge_normalisation
from magnus_cli.coefficients.exact import Fractions, fractions_of, largest, with_room
from magnus_cli.coefficients.methods import omega
from magnus_cli.coefficients.reduction import BANANA, CONNECTEDNESS, OPERATOR_CYCLE, PARITY
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.stacks import (
    GraphStack,
    are_connected,
    relabelled,
    tails_at_heads,
    time_ranks,
)

_CELLS_AT_ONCE = 1 << 18
_GRAPHS_AT_ONCE = 1 << 13
# There are at most V^V maps, which 64 bits hold to V = 15.
_MOST_VERTICES = 15
_MOST_TREE_VERTICES = 30
_FEWEST_TREE_VERTICES = 9


def has_batch(stack: GraphStack) -> bool:
    return stack.vertices <= _MOST_VERTICES or _are_large_trees(stack)


def _are_large_trees(stack: GraphStack) -> bool:
    sparse = stack.directed_edges.shape[1] == stack.vertices - 1
    return sparse and _FEWEST_TREE_VERTICES <= stack.vertices <= _MOST_TREE_VERTICES


def omegas(stack: GraphStack) -> Fractions:
    """On arrays where they reach, and else one graph at a time."""
    return (
        closed_form_batch(stack)
        if has_batch(stack)
        else fractions_of([*map(omega, stack.graphs())])
    )


def closed_form_batch(stack: GraphStack) -> Fractions:
    """ω is the slope at x = 0 of the polynomial that counts the maps, found from its values."""
    size, factor = stack.vertices, edge_normalisation(stack.graph(0))
    points = range(1, size + 1)
    slopes = [Fraction((-1) ** (x - 1) * comb(size, x), x) for x in points]
    if not factor:
        return Fractions(np.zeros(stack.size, np.int64), 1)
    if are_trees := _are_large_trees(stack):
        factor = Fraction((-1) ** stack.second.shape[1] if stack.basis == "color" else 1)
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
    counts = np.hstack([_tree_maps(p) if are_trees else _maps(p, len(slopes)) for p in parts])
    weights, denominator = fractions_of([factor * slope for slope in slopes])
    counts = with_room(counts, len(slopes) * largest(weights))
    return Fractions(weights.astype(counts.dtype) @ counts, denominator)


def _maps(stack: GraphStack, points: int) -> Array:
    """counts[x − 1, g] is the weighted number of maps of the vertices of graph g into 1 … x."""
    size, is_color = stack.vertices, stack.basis == "color"
    ranks, _ = time_ranks(size, stack.directed_edges)
    # In time order: the earlier ends of each vertex's red or retarded edges, and of its blue ones.
    first = tails_at_heads(size, relabelled(stack.first, ranks), in_pairs=not is_color)
    blue = tails_at_heads(size, relabelled(stack.second, ranks)) if is_color else first
    number_type = next(t for t in (np.int16, np.int32, np.int64) if points**size <= np.iinfo(t).max)
    counts, step = np.empty((points, stack.size), np.int64), max(_CELLS_AT_ONCE >> size, 16)
    for start in range(0, stack.size, step):
        some = slice(start, start + step)
        # The weight of placing a vertex after each set of the earlier ones.
        weights = []
        for vertex in range(size):
            placed = np.arange(1 << vertex, dtype=np.int16)[:, None]
            before, after = (masks[vertex, some].astype(np.int16) for masks in (first, blue))
            if is_color:
                weights.append(((before & ~placed | after & placed) == 0).astype(number_type))
            else:
                weights.append(1 - 2 * (np.bitwise_count(before & placed) & 1).astype(number_type))
        # maps[S, g] counts the maps of the vertex set S into 1 … x.
        maps: Array = np.zeros((1 << size, weights[0].shape[1]), number_type)
        maps[0] = 1
        for x in range(points):
            # Latest first, so that an earlier vertex is placed only if it has a smaller value.
            for vertex in reversed(range(size)):
                halves = maps.reshape(-1, 2, 1 << vertex, maps.shape[1])
                weight = weights[vertex]
                if x == 0:  # No earlier vertex has been placed yet.
                    halves, weight = halves[:, :, :1], weight[:1]
                if x == points - 1:  # The later vertices have had their last chance.
                    halves = halves[-1:]
                halves[:, 1] += halves[:, 0] * weight
            counts[x, some] = maps[-1]
    return counts


def _tree_maps(stack: GraphStack) -> Array:
    """The same for trees, by taking one leaf after another into its neighbour."""
    size, edges = stack.vertices, stack.directed_edges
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
        sums, is_earlier = own.cumsum(axis=1), later[each, leaf] & left != 0
        # The sum at the root brings a factor of x, so every inner sum is taken at x = 0.
        values[each, stem] *= np.where(is_earlier[:, None], sums - own, -sums)
        left ^= (1 << leaf).astype(np.int32)
        earlier[each, leaf] = later[each, leaf] = 0
    counts = np.zeros((size, stack.size), values.dtype)
    counts[:, is_tree] = values[each, stem].cumsum(axis=1).T
    return counts


def rules_for_zero(stack: GraphStack) -> tuple[Counter[str], Array]:
    """`why_zero` on arrays: how often each rule makes ω vanish, and where any does."""
    size, is_color = stack.vertices, stack.basis == "color"
    rules = {CONNECTEDNESS: ~are_connected(size, stack.directed_edges)}
    if is_color:
        operator_order = np.concatenate((stack.first, stack.second[..., ::-1]), axis=1)
        rules[OPERATOR_CYCLE] = ~time_ranks(size, operator_order)[1]
    else:
        rules[PARITY] = np.full(stack.size, (stack.first.shape[1] - size) % 2 == 0)
        rules[BANANA] = ~are_connected(size, stack.first, in_pairs=True)
    counts, explained = Counter[str](), np.zeros(stack.size, bool)
    for rule, applies in rules.items():
        counts[rule] = int((applies & ~explained).sum())
        explained |= applies
    return +counts, explained
