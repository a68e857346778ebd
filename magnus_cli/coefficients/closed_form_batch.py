"""The closed form on many graphs at once: what `verify` checks tables against.

It counts the maps into 1 … x directly, and takes descendants as they are, so it shares no step
with the contraction rules, and only the overall factor with the sum over orderings that seeds them.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import chain
from math import comb, lcm

import numpy as np

from magnus_cli.coefficients.closed_form import edge_normalisation
from magnus_cli.graphs.graph import Edges, Graph
from magnus_cli.graphs.orbits import Array

_CELLS_AT_ONCE = 1 << 17


def closed_form_batch(graphs: Sequence[Graph]) -> list[Fraction]:
    """For graphs of at most 15 vertices, whose V^V maps can be counted in 64 bits."""
    omegas = [Fraction(0)] * len(graphs)
    alike: dict[tuple[str, int, int, int], list[int]] = {}
    for index, graph in enumerate(graphs):
        shape = (graph.basis, graph.vertices, len(graph.first), len(graph.second))
        alike.setdefault(shape, []).append(index)
    for (_, vertices, _, _), indices in alike.items():
        step = max(_CELLS_AT_ONCE >> vertices, 1)
        for start in range(0, len(indices), step):
            chunk = indices[start : start + step]
            for index, value in zip(chunk, _alike([graphs[i] for i in chunk]), strict=True):
                omegas[index] = value
    return omegas


def _alike(graphs: list[Graph]) -> list[Fraction]:
    size = graphs[0].vertices
    weights = _placement_weights(graphs)
    # maps[S, g] counts the maps of the vertex set S into 1 … x. It is at most V^V.
    maps = np.zeros((1 << size, len(graphs)), np.int32 if size**size < 2**31 else np.int64)
    maps[0] = 1
    scale, slope = lcm(*range(1, size + 1)), np.zeros(len(graphs), object)
    for x in range(1, size + 1):
        # Latest first, so that an earlier vertex is placed only if it has a smaller value.
        for vertex in reversed(range(size)):
            halves = maps.reshape(-1, 2, 1 << vertex, len(graphs))
            halves[:, 1] += halves[:, 0] * weights[vertex]
        slope += maps[-1].astype(object) * ((-1) ** (x - 1) * comb(size, x) * (scale // x))
    factor = edge_normalisation(graphs[0]) / scale
    return list(map(cache(lambda numerator: factor * numerator), slope.tolist()))


def _placement_weights(graphs: list[Graph]) -> list[Array]:
    """For each vertex, in time order, its weight when it is placed after each set of others."""
    size, color, each = graphs[0].vertices, graphs[0].basis == "color", np.arange(len(graphs))
    arrows = _ends([graph.directed_edges for graph in graphs])
    depth = np.zeros((len(graphs), size), np.int64)
    for _ in range(size - 1):
        for u, v in arrows:
            depth[each, v] = np.maximum(depth[each, v], depth[each, u] + 1)
    label = depth.argsort(axis=1).argsort(axis=1)

    # The earlier ends of each vertex's red or retarded edges, and of its blue ones, as bit masks.
    first, blue = np.zeros((2, size, len(graphs)), np.int16)
    for index, (u, v) in enumerate(arrows):
        bit, head = 1 << label[each, u], (label[each, v], each)
        if not color:
            first[head] ^= bit
        else:
            (first if index < len(graphs[0].first) else blue)[head] |= bit

    weights = []
    for vertex in range(size):
        placed = np.arange(1 << vertex, dtype=np.int16)[:, None]
        if color:
            weights.append((first[vertex] & ~placed | blue[vertex] & placed) == 0)
        else:
            weights.append(1 - 2 * (np.bitwise_count(first[vertex] & placed) & 1).astype(np.int8))
    return weights


def _ends(edge_lists: list[Edges]) -> Array:
    """An array indexed by edge, end and graph."""
    flat = np.fromiter(chain.from_iterable(chain.from_iterable(edge_lists)), np.int64)
    return flat.reshape(len(edge_lists), len(edge_lists[0]), 2).transpose(1, 2, 0)
