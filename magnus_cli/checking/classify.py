"""Sorting graphs by their topology, and giving each class on it a key.

Of a graph's labellings on the canonical topology, the key is that with the least orientation mask
and then the least decoration. Tables have these labels, and this order. The number of labellings
that tie is the number of the graph's symmetries.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from magnus_cli.checking.bins import Bin, edge_bytes, graphs_of
from magnus_cli.coefficients.exact import whole_numbers
from magnus_cli.graphs.canonical import bundle_factor, canonical, sigma
from magnus_cli.graphs.graph import (
    Edges,
    Graph,
    degrees,
    joined_pairs,
    outward_order,
)
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.stacks import GraphStack, bundle_factors, pair_codes, relabelled, stacked
from magnus_cli.graphs.topology import Topology, canonical_topology, known_topology

# A larger group is not listed. Its graphs get nauty's labelling, which is canonical as well.
_LISTED_ORDER = 5040
_CELLS_AT_ONCE = 1 << 22
_SAMPLED_ROWS = 100


class Classified(NamedTuple):
    """The graphs of a stack that are in one bin, with their keys and their vertex symmetries.

    `labellings` is how many labelled graphs on the topology they stand for, if that is known.
    """

    bin: Bin
    rows: Array
    keys: Array
    symmetries: Array
    labellings: int | None


def shapes(vertices: int, edges: Array) -> tuple[list[Edges], Array]:
    """The different labelled multigraphs under some graphs, and the index of each graph's."""
    codes = np.sort(pair_codes(vertices, edges), axis=1)
    starts_run = np.concatenate(([True], (codes[1:] != codes[:-1]).any(axis=1)))
    number: dict[tuple[int, ...], int] = {}
    runs = [number.setdefault(tuple(row), len(number)) for row in codes[starts_run].tolist()]
    found = [tuple([divmod(code, vertices) for code in row]) for row in number]
    return found, np.array(runs)[starts_run.cumsum() - 1]


def classify(stack: GraphStack, as_descendants: bool = False) -> Iterator[Classified]:
    """With `as_descendants`, primary graphs share their bins with those that have bundles."""
    vertices = stack.vertices
    if _has_many_labellings(stack):
        stack = _by_valence(stack)
    labelled, shape = shapes(vertices, stack.directed_edges)
    topologies, labels = zip(*(known_topology(vertices, edges) for edges in labelled), strict=True)
    number = {topology: n for n, topology in enumerate(dict.fromkeys(topologies))}
    stack = _relabelled(stack, np.array(labels, np.int32)[shape])
    codes = np.sort(pair_codes(vertices, stack.edges), axis=1)
    has_bundles = (codes[:, 1:] == codes[:, :-1]).any(axis=1) | as_descendants
    group = 2 * np.array([number[topology] for topology in topologies])[shape] + has_bundles
    order, by_number = group.argsort(kind="stable"), list(number)
    for rows in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        index, bundled = divmod(int(group[rows[0]]), 2)
        topology, seconds = by_number[index], stack.second.shape[1]
        edges = edge_bytes(topology.edges)
        its_bin = Bin(
            stack.section, len(topology.edges), edges, seconds, bool(bundled), stack.basis
        )
        if (symmetries := _symmetries(topology)) is None:
            yield Classified(its_bin, rows, *_one_by_one(its_bin, topology, stack.only(rows)), None)
            continue
        step = _CELLS_AT_ONCE // len(symmetries)
        parts = [
            _least(its_bin, topology, symmetries, stack.only(rows[start : start + step]))
            for start in range(0, len(rows), step)
        ]
        keys, ties = map(np.concatenate, zip(*parts, strict=True))
        yield Classified(its_bin, rows, keys, ties, int((len(symmetries) // ties).sum()))


def _has_many_labellings(stack: GraphStack) -> bool:
    """Whether sorting the vertices pays. In a table as we write it, runs of rows share labels."""
    many, sample = _SAMPLED_ROWS // 2, stack.directed_edges[:_SAMPLED_ROWS]
    return stack.size > many and len(shapes(stack.vertices, sample)[0]) > many


def _by_valence(stack: GraphStack) -> GraphStack:
    """The vertices sorted by their surroundings, which leaves nauty few labellings to look at."""
    cells = stack.size * stack.vertices
    ends = stack.directed_edges + np.arange(0, cells, stack.vertices)[:, None, None]
    valence = np.bincount(ends.ravel(), minlength=cells)
    profile = valence << 32
    np.add.at(profile, ends.ravel(), valence.take(ends[..., ::-1]).ravel() ** 3)
    order = profile.reshape(stack.size, -1).argsort(axis=1, kind="stable")
    return _relabelled(stack, order.argsort(axis=1).astype(np.int32))


def _relabelled(stack: GraphStack, labels: Array) -> GraphStack:
    return stack._replace(
        first=relabelled(stack.first, labels), second=relabelled(stack.second, labels)
    )


@lru_cache(maxsize=1 << 12)
def _symmetries(topology: Topology) -> Array | None:
    """All of them, by trying every image for one vertex after another; None if they are many."""
    size = topology.vertices
    adjacent = np.zeros((size, size), bool)
    for u, v in topology.edges:
        adjacent[u, v] = adjacent[v, u] = True
    valences = np.array(degrees(*topology))
    # Vertices can be images of each other only if their surroundings are alike.
    profile = valences + size * (adjacent @ valences)
    order, images = outward_order(*topology), np.zeros((1, 0), np.int16)
    for done, vertex in enumerate(order):
        alike = np.flatnonzero(profile == profile[vertex])
        fits = adjacent[images[:, :, None], alike] == adjacent[order[:done], vertex][:, None]
        partial, image = np.nonzero((fits & (images[:, :, None] != alike)).all(axis=1))
        if len(partial) > 4 * _LISTED_ORDER or len(partial) * size * size > 16 * _CELLS_AT_ONCE:
            return None
        images = np.column_stack((images[partial], alike[image].astype(np.int16)))
    return images[:, np.argsort(order)] if len(images) <= _LISTED_ORDER else None


def _one_by_one(its_bin: Bin, topology: Topology, stack: GraphStack) -> tuple[Array, Array]:
    graphs = [canonical(graph) for graph in stack.graphs()]
    labels = [canonical_topology(g.vertices, joined_pairs(g.directed_edges))[1] for g in graphs]
    ((relabelled_stack, _),) = stacked(
        [g.relabelled(n) for g, n in zip(graphs, labels, strict=True)]
    )
    keys, _ = _least(its_bin, topology, np.arange(topology.vertices)[None], relabelled_stack)
    return keys, whole_numbers([sigma(graph) // bundle_factor(graph) for graph in graphs])


def _least(
    its_bin: Bin, topology: Topology, group: Array, stack: GraphStack
) -> tuple[Array, Array]:
    """The least key of each graph under a group of relabellings, and how many of them give it."""
    vertices, size = topology.vertices, len(topology.edges)
    (_, extra_base), (places, second_base) = its_bin.digits()
    extra_span, second_span = extra_base**size, second_base**places
    key_type = np.int64 if extra_span * second_span << size < 1 << 63 else object
    pairs = np.array([u * vertices + v for u, v in topology.edges], np.int64)

    def arcs_of(edges: Array) -> Array:
        codes: Array = edges[..., 0] * vertices + edges[..., 1]
        return codes

    def images(arcs: Array) -> tuple[Array, Array, Array]:
        """For each arc that occurs and each relabelling, its ends; and each arc's row there."""
        occurs = np.zeros(vertices * vertices, bool)
        occurs[arcs] = True
        tails, heads = np.divmod(np.flatnonzero(occurs), vertices)
        return group.T[tails].astype(int), group.T[heads].astype(int), (occurs.cumsum() - 1)[arcs]

    def edge_index(tails: Array, heads: Array) -> Array:
        return np.asarray(pairs.searchsorted(pair_codes(vertices, np.stack((tails, heads), -1))))

    def powers(base: int, exponents: Array) -> Array:
        result: Array = base ** exponents.astype(key_type)
        return result

    arrows, extras = arcs_of(stack.directed_edges), np.zeros((stack.size, 0), np.int32)
    if its_bin.extras:
        arrows = np.sort(arrows, axis=1)
        repeats = np.diff(arrows, axis=1, prepend=-1) == 0
        arrows, extras = (arrows[kept].reshape(stack.size, -1) for kept in (~repeats, repeats))

    # First the orientations. Only the relabellings that give the least one go on.
    tails, heads, arrows = images(arrows)
    turned = powers(2, edge_index(tails, heads)) * (tails > heads)
    is_decorated = bool(its_bin.extras or its_bin.seconds)
    which = examples = np.arange(stack.size)
    if is_decorated:
        _, examples, which = np.unique(turned[:, 0][arrows].sum(axis=1), True, True)
    masks = np.zeros((len(examples), len(group)), key_type)
    for column in arrows[examples].T:
        masks += turned.take(column, axis=0)
    least = masks.min(axis=1)
    is_least = masks == least[:, None]
    ties = is_least.sum(axis=1)
    if not is_decorated:
        return least, ties

    tried = ties[which]
    row, starts = np.repeat(np.arange(stack.size), tried), np.cumsum(tried) - tried
    offset = (np.cumsum(ties) - ties)[which] - starts
    relabelling = np.nonzero(is_least)[1][np.arange(len(row)) + offset[row]]
    # Edges on the first pairs come first in a table, so the greatest number wins here.
    tails, heads, extras = images(extras)
    weights = [(powers(extra_base, size - 1 - edge_index(tails, heads)) * second_span, extras)]
    tails, heads, seconds = images(arcs_of(stack.second))
    low, high = np.minimum(tails, heads), np.maximum(tails, heads)
    among_all = low * (2 * vertices - low - 3) // 2 + high - 1
    place = edge_index(tails, heads) if stack.basis == "color" else among_all
    weights.append((powers(second_base, places - 1 - place), seconds))
    numbers = np.zeros(len(row), key_type)
    for weight, arcs in weights:
        for column in arcs.T:
            numbers += weight.take(column[row] * len(group) + relabelling)
    best = np.maximum.reduceat(numbers, starts)
    span = extra_span * second_span
    keys = least[which] * span + (span - 1 - best)
    return keys, np.add.reduceat(numbers == best[row], starts, dtype=np.int64)


def sigmas(stack: GraphStack, symmetries: Array) -> Array:
    """σ, from the number of vertex symmetries of each graph."""
    factors = bundle_factors(stack)
    fits = int(factors.max()) * int(symmetries.max()) < 1 << 63
    products: Array = factors.astype(np.int64 if fits else object) * symmetries
    return products


def symmetries_of(classes: list[Classified]) -> Array:
    """In the order of the stack that was classified."""
    ordered = np.concatenate([found.symmetries for found in classes])
    result = np.empty_like(ordered)
    result[np.concatenate([found.rows for found in classes])] = ordered
    return result


def as_in_tables(graph: Graph) -> Graph:
    """The same graph for all that are isomorphic, with the labels that it has in a table."""
    ((stack, _),) = stacked([graph])
    (found,) = classify(stack)
    return graphs_of(found.bin, found.keys).graph(0)
