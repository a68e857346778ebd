"""The graphs on a skeleton, and the skeletons of a V and L, by plain search.

Tables are listed otherwise: by adding vertices, by chordless cycles and by orbits.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from math import comb, prod
from typing import NamedTuple

import numpy as np

from magnus_cli.tables.classifying.bins import Bin, Skeleton, edges_in, skeleton_of
from magnus_cli.tables.classifying.classify import classify
from magnus_cli.weights.enumeration.limits import fits_in_arrays
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import (
    Basis,
    Edge,
    Edges,
    Section,
    degrees,
    relabel,
    undirected,
)
from magnus_cli.weights.graphs.stacks import GraphStack, are_connected, edge_array
from magnus_cli.weights.graphs.topology import Topology, canonical_topology, merge_labels

GRAPHS_AT_ONCE = 1 << 17


def skeletons(section: Section, descendants: bool, max_valence: int | None) -> Iterator[Skeleton]:
    """Yield the connected skeletons of a V and L: trees by adding leaves, and the rest by adding
    edges to those.
    """
    seen: set[Skeleton] = set()

    def grown(vertices: int, edges: Edges) -> Iterator[Skeleton]:
        skeleton = skeleton_of(vertices, edges)
        if skeleton in seen:
            return
        seen.add(skeleton)
        if len(edges) == section.edges:
            yield skeleton
            return
        valences = enumerate(degrees(vertices, edges))
        free = [v for v, valence in valences if max_valence is None or valence < max_valence]
        if vertices < section.vertices:
            for vertex in free:
                yield from grown(vertices + 1, undirected([*edges, (vertex, vertices)]))
            return
        for pair in combinations(free, 2):
            if descendants or pair not in edges:
                yield from grown(vertices, undirected([*edges, pair]))

    return grown(1, ())


@lru_cache(maxsize=1 << 17)
def count_orientations(topology: Topology) -> int:
    """Count the acyclic orientations, by Stanley's rule: those without an edge, and those with it
    contracted.
    """
    vertices, edges = topology
    if not edges:
        return 1
    valences = degrees(vertices, edges)
    edge = min(edges, key=lambda e: min(valences[e[0]], valences[e[1]]))
    others = [other for other in edges if other != edge]
    merged = relabel(others, merge_labels(vertices, edge))
    contracted = count_orientations(canonical_topology(vertices - 1, set(undirected(merged)))[0])
    if min(valences[edge[0]], valences[edge[1]]) == 1:
        return 2 * contracted
    return contracted + count_orientations(canonical_topology(vertices, others)[0])


def count_labellings(graph_bin: Bin) -> int | None:
    """Return the labelled graphs that a bin of primary graphs has when it is full."""
    vertices = graph_bin.section.vertices
    size = graph_bin.size
    if graph_bin.has_bundles or not fits_in_arrays("bw", vertices, size):
        return None
    places = size if graph_bin.basis == "color" else comb(vertices, 2) - size
    return count_orientations(graph_bin.topology) * comb(places, graph_bin.blues_or_cuts)


def can_orient(skeleton: Skeleton) -> bool:
    """Return whether the orientations of a skeleton fit in memory."""
    return fits_in_arrays("bw", skeleton.vertices, len(set(edges_in(skeleton.edges))))


def bundle_sizes(skeleton: Skeleton) -> list[int]:
    """Return the number of edges in each bundle of a skeleton."""
    return list(Counter(edges_in(skeleton.edges)).values())


def count_paintings(skeleton: Skeleton) -> int:
    """Count the ways to make some edges of each bundle blue or cut."""
    return prod(size + 1 for size in bundle_sizes(skeleton))


def orientations(skeleton: Skeleton) -> Array:
    """Return the edges of one bleached graph from each class of acyclic orientation (Sec. 3.3)."""
    vertices = skeleton.vertices
    edges = edges_in(skeleton.edges)
    bundles = Counter(edges)
    # later[n, v] has the vertices that v reaches in the n-th way to direct the edges so far.
    later = (1 << np.arange(vertices, dtype=np.int32))[None]
    turned = np.zeros((1, 0), bool)
    valences = degrees(vertices, bundles)
    last_leaf = dict[tuple[int, int], tuple[int, int]]()
    for column, (pair, size) in enumerate(bundles.items()):
        ways = []
        for is_turned, (u, v) in enumerate((pair, pair[::-1])):
            allowed = later[:, v] >> u & 1 == 0
            reach = later[allowed]
            flags = np.column_stack((turned[allowed], np.full(len(reach), bool(is_turned))))
            ways.append((reach | (reach >> u & 1) * reach[:, v, None], flags))
        later, turned = map(np.concatenate, zip(*ways, strict=True))
        leaf_end = int(valences[pair[1]] == 1)
        if valences[pair[leaf_end]] == 1:
            # Leaves on one stem are alike, so those that point to the stem may come first.
            stem = pair[1 - leaf_end], size
            if stem in last_leaf:
                other, other_end = last_leaf[stem]
                in_order = (turned[:, other] == other_end) >= (turned[:, column] == leaf_end)
                later = later[in_order]
                turned = turned[in_order]
            last_leaf[stem] = column, leaf_end
    pairs = edge_array([edges])
    turned = turned.repeat(list(bundles.values()), axis=1)
    arrows = np.where(turned[..., None], pairs[..., ::-1], pairs)
    (found,) = classify(GraphStack("bw", vertices, arrows, arrows[:, :0]))
    one_of_each: Array = arrows[np.unique(found.keys, return_index=True)[1]]
    return one_of_each


class Painted(NamedTuple):
    """Graph g of the stack is the painting paintings[g] of the bleached graph bleached[g]."""

    stack: GraphStack
    bleached: Array
    paintings: Array


def painted(
    skeleton: Skeleton, arrows: Array, basis: Basis, cuts: bool = True
) -> Iterator[Painted]:
    """Yield the sets X or Y of Sec. 3.3 for some bleached graphs, as far as the selection rules
    allow them.
    """
    sizes = bundle_sizes(skeleton)
    vertices, loops = skeleton.section
    total = count_paintings(skeleton) if cuts else 1
    for start in range(0, total, GRAPHS_AT_ONCE):
        numbers = rest = np.arange(start, min(start + GRAPHS_AT_ONCE, total))
        is_second = np.zeros((len(numbers), 0), bool)
        for size in reversed(sizes):
            rest, in_bundle = np.divmod(rest, size + 1)
            is_second = np.hstack((np.arange(size) < in_bundle[:, None], is_second))
        blues_or_cuts = is_second.sum(axis=1)
        allowed = range(sum(sizes) + 1) if basis == "color" else range(loops % 2, loops + 1, 2)
        for count in allowed:
            chosen = np.flatnonzero(blues_or_cuts == count)
            lines = is_second[chosen].argsort(axis=1, kind="stable")
            first, second = np.split(lines, [sum(sizes) - count], axis=1)
            if basis == "bw":
                holds = are_connected(vertices, arrows[0][first])
                chosen = chosen[holds]
                first = first[holds]
                second = second[holds]
            step = max(GRAPHS_AT_ONCE // max(len(chosen), 1), 1)
            for low in range(0, len(arrows) if len(chosen) else 0, step):
                some = arrows[low : low + step]
                shape = (len(some) * len(chosen), -1, 2)
                stack = GraphStack(
                    basis, vertices, some[:, first].reshape(shape), some[:, second].reshape(shape)
                )
                bleached = np.repeat(np.arange(low, low + len(some)), len(chosen))
                yield Painted(stack, bleached, np.tile(numbers[chosen], len(some)))


def painting(
    arrows: Sequence[Edge], sizes: Sequence[int], number: int
) -> tuple[list[Edge], list[Edge]]:
    """Return the red or retarded edges, and the blue or cut ones, of the painting of this number.

    `sizes` are those of the bundles. Paintings are numbered by how many edges of each bundle are
    blue or cut, and the last bundle changes fastest.
    """
    red_or_retarded: list[Edge] = []
    blue_or_cut: list[Edge] = []
    stop = len(arrows)
    for size in reversed(sizes):
        number, count = divmod(number, size + 1)
        start = stop - size
        blue_or_cut += arrows[start : start + count]
        red_or_retarded += arrows[start + count : stop]
        stop = start
    return red_or_retarded, blue_or_cut
