"""Many graphs of one size as arrays, for tables that are read."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Basis, Edges, Graph, Section, make_graph

# To this V, a set of vertices is one integer of an array.
MASKED_VERTICES = 31


class GraphStack(NamedTuple):
    """Edge e of graph g runs from first[g, e, 0] to first[g, e, 1]. Edges are in any order."""

    basis: Basis
    vertices: int
    first: Array
    second: Array

    @property
    def size(self) -> int:
        return len(self.first)

    @property
    def edges(self) -> Array:
        return np.concatenate((self.first, self.second), axis=1) if self.second.size else self.first

    @property
    def directed_edges(self) -> Array:
        return self.edges if self.basis == "color" else self.first

    @property
    def section(self) -> Section:
        return Section(
            self.vertices, self.first.shape[1] + self.second.shape[1] - self.vertices + 1
        )

    def only(self, rows: Array | slice) -> "GraphStack":
        return self._replace(first=self.first[rows], second=self.second[rows])

    def graph(self, row: int) -> Graph:
        first, second = (map(tuple, edges[row].tolist()) for edges in (self.first, self.second))
        return make_graph(self.basis, self.vertices, first, second)

    def graphs(self) -> Iterator[Graph]:
        pairs = [divmod(code, self.vertices) for code in range(self.vertices**2)]
        second = np.sort(self.second) if self.basis == "bw" else self.second
        codes = (np.sort(e[..., 0] * self.vertices + e[..., 1]) for e in (self.first, second))
        for rows in zip(*(kind.tolist() for kind in codes), strict=True):
            yield Graph(self.basis, self.vertices, *(tuple([pairs[c] for c in r]) for r in rows))


def stacked(graphs: Sequence[Graph]) -> Iterator[tuple[GraphStack, Array]]:
    """The graphs of each size, with their positions in the list."""
    alike: dict[tuple[Basis, int, int, int], list[int]] = {}
    for position, (basis, vertices, first, second) in enumerate(graphs):
        alike.setdefault((basis, vertices, len(first), len(second)), []).append(position)
    for (basis, vertices, _, _), positions in alike.items():
        firsts, seconds = (
            [graphs[p].first for p in positions],
            [graphs[p].second for p in positions],
        )
        yield (
            GraphStack(basis, vertices, edge_array(firsts), edge_array(seconds)),
            np.array(positions),
        )


def unstacked(stacks: Sequence[tuple[GraphStack, Array]]) -> list[Graph]:
    """The graphs of some stacks, in the order of their positions."""
    placed = {p: g for s, at in stacks for p, g in zip(at.tolist(), s.graphs(), strict=True)}
    return [placed[position] for position in range(len(placed))]


def edge_array(edge_lists: Sequence[Edges]) -> Array:
    flat = np.fromiter(chain.from_iterable(chain.from_iterable(edge_lists)), np.int32)
    return flat.reshape(len(edge_lists), len(edge_lists[0]), 2)


def pair_codes(vertices: int, edges: Array) -> Array:
    """u · V + v for the ends u < v of each edge."""
    tails, heads = edges[..., 0], edges[..., 1]
    codes: Array = np.minimum(tails, heads) * vertices + np.maximum(tails, heads)
    return codes


def relabelled(edges: Array, labels: Array) -> Array:
    """Vertex v of graph g is called labels[g, v]."""
    offsets = np.arange(0, labels.size, labels.shape[1])[:, None, None]
    return labels.ravel().take(edges + offsets)


def tails_at_heads(vertices: int, edges: Array, in_pairs: bool = False) -> Array:
    """masks[v, g] has the bit u for each edge u->v. With `in_pairs`, two such edges cancel."""
    # The masks of several vertices share one integer of 64 bits.
    arcs = np.ascontiguousarray((edges[..., 1] * vertices + edges[..., 0]).T, np.intp)
    combine = np.bitwise_xor if in_pairs else np.bitwise_or
    masks = np.empty((vertices, len(edges)), np.int16 if vertices < 16 else np.int32)
    together = 64 // vertices
    for start in range(0, vertices, together):
        heads = np.arange(min(together, vertices - start), dtype=np.uint64)
        bits = np.zeros(vertices * vertices, np.uint64)
        bits[start * vertices :][: len(heads) * vertices] = 1 << np.arange(
            len(heads) * vertices, dtype=np.uint64
        )
        shared = combine.reduce(bits.take(arcs), axis=0)
        masks[start : start + together] = shared >> heads[:, None] * vertices & (1 << vertices) - 1
    return masks


def time_ranks(earlier: Array) -> tuple[Array, Array]:
    """Each vertex's place in an order in which all edges point forward; and if there is one.

    The edges are given as by `tails_at_heads`.
    """
    vertices, count = earlier.shape
    waiting = np.full(count, (1 << vertices) - 1, earlier.dtype)
    ranks, placed = np.zeros_like(earlier), np.zeros_like(waiting)
    for _ in range(vertices):
        for vertex in range(vertices):
            is_ready = ((earlier[vertex] | 1 << vertex) & waiting == 1 << vertex).astype(
                ranks.dtype
            )
            ranks[vertex] += placed * is_ready
            placed += is_ready
            waiting ^= is_ready << vertex
        if not waiting.any():
            break
    return np.ascontiguousarray(ranks.T), waiting == 0


def are_connected(vertices: int, edges: Array, in_pairs: bool = False) -> Array:
    neighbours = tails_at_heads(vertices, np.concatenate((edges, edges[..., ::-1]), 1), in_pairs)
    reached, before = np.ones(len(edges), np.int32), None
    while before is None or (reached != before).any():
        before = reached.copy()
        for vertex in range(vertices):
            reached |= neighbours[vertex] * (reached >> vertex & 1)
    connected: Array = reached == (1 << vertices) - 1
    return connected


def bundle_factors(stack: GraphStack) -> Array:
    """For each graph, the product of m! over its bundles of m identical edges."""
    # 20! is the last factorial that fits into 64 bits.
    factors = np.ones(stack.size, np.int64 if stack.section.edges <= 20 else object)
    for edges in (stack.first, stack.second):
        codes = np.sort(pair_codes(stack.vertices, edges), axis=1)
        repeats, run = codes[:, 1:] == codes[:, :-1], np.ones(stack.size, np.int64)
        for column in repeats.T if repeats.any() else ():
            run = run * column + 1
            factors *= run.astype(factors.dtype)
    return factors
