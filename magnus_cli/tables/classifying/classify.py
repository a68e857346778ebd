"""Sorting graphs by their topology, and giving each class on it a key.

The key stands for the labelling that the graph has in our tables. Of its labellings on the
canonical topology, that is the one with the least orientation mask, and then with its edges on
the earliest pairs. The labellings that tie are the graph's symmetries.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from magnus_cli.tables.classifying.bins import Bin, edge_bytes
from magnus_cli.tables.classifying.least_keys import least_keys
from magnus_cli.tables.classifying.symmetries import symmetries_by_search
from magnus_cli.weights.formulas.exact import whole_numbers
from magnus_cli.weights.graphs.arrays import Array, examples_and_index
from magnus_cli.weights.graphs.canonical import bundle_factor, canonical, sigma
from magnus_cli.weights.graphs.graph import (
    Edges,
    joined_pairs,
)
from magnus_cli.weights.graphs.stacks import (
    GraphStack,
    bundle_factors,
    pair_codes,
    relabelled,
    stacked,
)
from magnus_cli.weights.graphs.topology import Topology, canonical_topology, known_topology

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


def labelled_multigraphs(vertices: int, edges: Array) -> tuple[list[Edges], Array]:
    """Return the different labelled multigraphs under some graphs, and the index of
    each graph's.
    """
    codes = pair_codes(vertices, edges)
    starts_run = np.concatenate(([True], (codes[1:] != codes[:-1]).any(axis=1)))
    number: dict[tuple[int, ...], int] = {}
    rows = np.sort(codes[starts_run], axis=1).tolist()
    runs = [number.setdefault(tuple(row), len(number)) for row in rows]
    found = [tuple([divmod(code, vertices) for code in row]) for row in number]
    return found, np.array(runs)[starts_run.cumsum() - 1]


def classify(stack: GraphStack, as_descendants: bool = False) -> Iterator[Classified]:
    """Yield the graphs of a stack, bin by bin.

    With `as_descendants`, primary graphs share their bins with those that have bundles.
    """
    vertices = stack.vertices
    if _has_many_labellings(stack):
        stack = _by_valence(stack)
    labelled, shape = labelled_multigraphs(vertices, stack.directed_edges)
    topologies, labels = zip(*(known_topology(vertices, edges) for edges in labelled), strict=True)
    number = {topology: n for n, topology in enumerate(dict.fromkeys(topologies))}
    stack = _relabelled(stack, np.array(labels, stack.red_or_retarded.dtype)[shape])
    if stack.basis == "bw" and stack.blue_or_cut.size:
        codes = np.sort(pair_codes(vertices, stack.edges), axis=1)
        has_bundles = (codes[:, 1:] == codes[:, :-1]).any(axis=1)
    else:
        has_bundles = np.array([len(set(edges)) < len(edges) for edges in labelled])[shape]
    has_bundles |= as_descendants
    group = 2 * np.array([number[topology] for topology in topologies])[shape] + has_bundles
    order = group.argsort(kind="stable")
    by_number = list(number)
    for rows in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        index, bundled = divmod(int(group[rows[0]]), 2)
        topology = by_number[index]
        blues_or_cuts = stack.blue_or_cut.shape[1]
        edges = edge_bytes(topology.edges)
        graph_bin = Bin(
            stack.section, len(topology.edges), edges, blues_or_cuts, bool(bundled), stack.basis
        )
        symmetries = symmetries_by_search(topology)
        if symmetries is None:
            yield Classified(
                graph_bin, rows, *_one_by_one(graph_bin, topology, stack.only(rows)), None
            )
            continue
        step = _CELLS_AT_ONCE // len(symmetries)
        parts = [
            least_keys(graph_bin, topology, symmetries, stack.only(rows[start : start + step]))
            for start in range(0, len(rows), step)
        ]
        keys, ties = map(np.concatenate, zip(*parts, strict=True))
        yield Classified(graph_bin, rows, keys, ties, int((len(symmetries) // ties).sum()))


def _has_many_labellings(stack: GraphStack) -> bool:
    """Whether sorting the vertices pays. In a table as we write it, runs of rows share labels."""
    many = _SAMPLED_ROWS // 2
    sample = stack.directed_edges[:_SAMPLED_ROWS]
    return stack.size > many and len(labelled_multigraphs(stack.vertices, sample)[0]) > many


def _by_valence(stack: GraphStack) -> GraphStack:
    """Return the graphs with their vertices sorted by their surroundings, which leaves nauty few
    labellings to look at.
    """
    cells = stack.size * stack.vertices
    ends = stack.directed_edges + np.arange(0, cells, stack.vertices)[:, None, None]
    valence = np.bincount(ends.ravel(), minlength=cells)
    profile = valence << 32
    np.add.at(profile, ends.ravel(), valence.take(ends[..., ::-1]).ravel() ** 3)
    order = profile.reshape(stack.size, -1).argsort(axis=1, kind="stable")
    return _relabelled(stack, order.argsort(axis=1).astype(np.int32))


def _relabelled(stack: GraphStack, labels: Array) -> GraphStack:
    """Return the graphs with vertex v of graph g called labels[g, v]."""
    return stack._replace(
        red_or_retarded=relabelled(stack.red_or_retarded, labels),
        blue_or_cut=relabelled(stack.blue_or_cut, labels),
    )


def _one_by_one(graph_bin: Bin, topology: Topology, stack: GraphStack) -> tuple[Array, Array]:
    """Return the keys and symmetries of graphs on a topology whose group is too large to list."""
    stack = _by_surroundings(stack)
    arcs = [
        edges[..., 0] * stack.vertices + edges[..., 1]
        for edges in (stack.red_or_retarded, stack.blue_or_cut)
    ]
    if stack.basis == "bw":
        arcs[1] = pair_codes(stack.vertices, stack.blue_or_cut)
    rows = np.hstack([np.sort(kind, axis=1) for kind in arcs] + [np.zeros((stack.size, 1), int)])
    as_bytes = np.ascontiguousarray(rows, np.int32).view(f"V{4 * rows.shape[1]}").ravel()
    examples, which = examples_and_index(as_bytes)
    graphs = [canonical(graph) for graph in stack.only(examples).graphs()]
    labels = [canonical_topology(g.vertices, joined_pairs(g.directed_edges))[1] for g in graphs]
    ((relabelled_stack, _),) = stacked(
        [g.relabelled(n) for g, n in zip(graphs, labels, strict=True)]
    )
    keys, _ = least_keys(graph_bin, topology, np.arange(topology.vertices)[None], relabelled_stack)
    symmetries = whole_numbers([sigma(graph) // bundle_factor(graph) for graph in graphs])
    return keys[which], symmetries[which]


def _by_surroundings(stack: GraphStack) -> GraphStack:
    """Sort each graph's vertices by the kinds and arrows near them.

    Isomorphic graphs then mostly become equal, so that nauty is asked about few of them. The hash
    wraps around on purpose, and decides nothing but the order.
    """
    cells = stack.size * stack.vertices
    offsets = np.arange(0, cells, stack.vertices)[:, None]
    hashes = np.ones(cells, np.int64)
    # The marks of a tail and a head, for each kind. A cut has no direction.
    marks = ((3, 5), (7, 11) if stack.basis == "color" else (7, 7))
    for _ in range(2):
        mixed = (hashes ^ hashes >> 7) * 0x9E3779B1
        hashes = hashes * 31
        for edges, (at_tail, at_head) in zip(
            (stack.red_or_retarded, stack.blue_or_cut), marks, strict=True
        ):
            tails = (edges[..., 0] + offsets).ravel()
            heads = (edges[..., 1] + offsets).ravel()
            np.add.at(hashes, tails, (mixed.take(heads) ^ at_tail) ** 2)
            np.add.at(hashes, heads, (mixed.take(tails) ^ at_head) ** 2)
    order = hashes.reshape(stack.size, -1).argsort(axis=1, kind="stable")
    return _relabelled(stack, order.argsort(axis=1).astype(np.int32))


def sigmas(stack: GraphStack, symmetries: Array) -> Array:
    """Return the σ of each graph, from its number of vertex symmetries."""
    factors = bundle_factors(stack)
    fits = int(factors.max()) * int(symmetries.max()) < 1 << 63
    products: Array = factors.astype(np.int64 if fits else object) * symmetries
    return products


def symmetries_of(classes: list[Classified]) -> Array:
    """Return the number of vertex symmetries of each graph, in the order of the stack that was
    classified.
    """
    ordered = np.concatenate([found.symmetries for found in classes])
    result = np.empty_like(ordered)
    result[np.concatenate([found.rows for found in classes])] = ordered
    return result
