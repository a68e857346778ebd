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
    """Graphs of one size.

    Each kind of edge is an array [graph, edge, tail or head], with the edges in any order.
    """

    basis: Basis
    vertices: int
    red_or_retarded: Array
    blue_or_cut: Array
    # Most of the array code relies on an order in time.
    may_have_cycles: bool = False

    @property
    def size(self) -> int:
        """The number of graphs."""
        return len(self.red_or_retarded)

    @property
    def edges(self) -> Array:
        """The edges of both kinds."""
        return (
            np.concatenate((self.red_or_retarded, self.blue_or_cut), axis=1)
            if self.blue_or_cut.size
            else self.red_or_retarded
        )

    @property
    def directed_edges(self) -> Array:
        """All edges but the cuts."""
        return self.edges if self.basis == "color" else self.red_or_retarded

    @property
    def section(self) -> Section:
        """The V and L that the graphs share."""
        return Section(
            self.vertices,
            self.red_or_retarded.shape[1] + self.blue_or_cut.shape[1] - self.vertices + 1,
        )

    def only(self, rows: Array | slice) -> "GraphStack":
        """Return a stack with only these graphs."""
        return self._replace(
            red_or_retarded=self.red_or_retarded[rows], blue_or_cut=self.blue_or_cut[rows]
        )

    def graph(self, row: int) -> Graph:
        """Return one of the graphs as an object."""
        first, second = (
            map(tuple, edges[row].tolist()) for edges in (self.red_or_retarded, self.blue_or_cut)
        )
        return make_graph(self.basis, self.vertices, first, second)

    def graphs(self) -> Iterator[Graph]:
        """Yield each graph as an object."""
        pairs = [divmod(code, self.vertices) for code in range(self.vertices**2)]
        second = np.sort(self.blue_or_cut) if self.basis == "bw" else self.blue_or_cut
        codes = (
            np.sort(e[..., 0] * self.vertices + e[..., 1]) for e in (self.red_or_retarded, second)
        )
        for rows in zip(*(kind.tolist() for kind in codes), strict=True):
            yield Graph(self.basis, self.vertices, *(tuple([pairs[c] for c in r]) for r in rows))


def stacked(graphs: Sequence[Graph]) -> Iterator[tuple[GraphStack, Array]]:
    """Yield a stack for each size of graph, with the positions of its graphs in the list."""
    alike: dict[tuple[Basis, int, int, int], list[int]] = {}
    for position, (basis, vertices, red_or_retarded, blue_or_cut) in enumerate(graphs):
        size = (basis, vertices, len(red_or_retarded), len(blue_or_cut))
        alike.setdefault(size, []).append(position)
    for (basis, vertices, _, _), positions in alike.items():
        stack = GraphStack(
            basis,
            vertices,
            edge_array([graphs[position].red_or_retarded for position in positions]),
            edge_array([graphs[position].blue_or_cut for position in positions]),
        )
        yield stack, np.array(positions)


def unstacked(stacks: Sequence[tuple[GraphStack, Array]]) -> list[Graph]:
    """Return the graphs of some stacks, in the order of their positions."""
    placed = {p: g for s, at in stacks for p, g in zip(at.tolist(), s.graphs(), strict=True)}
    return [placed[position] for position in range(len(placed))]


def edge_array(edge_lists: Sequence[Edges]) -> Array:
    """Return equally long lists of edges as an array [list, edge, tail or head]."""
    flat = np.fromiter(chain.from_iterable(chain.from_iterable(edge_lists)), np.int32)
    return flat.reshape(len(edge_lists), len(edge_lists[0]), 2)


def pair_codes(vertices: int, edges: Array) -> Array:
    """Return the number u · V + v for the ends u < v of each edge."""
    tails = edges[..., 0]
    heads = edges[..., 1]
    codes: Array = np.minimum(tails, heads) * vertices + np.maximum(tails, heads)
    return codes


def relabelled(edges: Array, labels: Array) -> Array:
    """Return the edges of many graphs, with vertex v of graph g called labels[g, v]."""
    offsets = np.arange(0, labels.size, labels.shape[1])[:, None, None]
    return labels.ravel().take(edges + offsets)


def tails_at_heads(vertices: int, edges: Array, in_pairs: bool = False) -> Array:
    """Return masks[v, g], which has the bit u for each edge u->v of graph g.

    With `in_pairs`, two such edges cancel.
    """
    # The masks of several vertices share one integer of 64 bits.
    arcs = np.ascontiguousarray((edges[..., 1] * vertices + edges[..., 0]).T, np.intp)
    combine = np.bitwise_xor if in_pairs else np.bitwise_or
    masks = np.empty((vertices, len(edges)), np.int16 if vertices < 16 else np.int32)
    together = 64 // vertices
    for start in range(0, vertices, together):
        heads = np.arange(min(together, vertices - start), dtype=np.uint64)
        bits = np.zeros(vertices * vertices, np.uint64)
        places = np.arange(len(heads) * vertices, dtype=np.uint64)
        bits[start * vertices :][: len(places)] = 1 << places
        shared = combine.reduce(bits.take(arcs), axis=0)
        masks[start : start + together] = shared >> heads[:, None] * vertices & (1 << vertices) - 1
    return masks


def time_ranks(earlier: Array) -> tuple[Array, Array]:
    """Return each vertex's place in an order in which all edges point forward, and whether each
    graph has such an order.

    The edges are given as by `tails_at_heads`.
    """
    vertices, count = earlier.shape
    waiting = np.full(count, (1 << vertices) - 1, earlier.dtype)
    ranks = np.zeros_like(earlier)
    placed = np.zeros_like(waiting)
    for _ in range(vertices):
        for vertex in range(vertices):
            waits_for = (earlier[vertex] | 1 << vertex) & waiting
            is_ready = (waits_for == 1 << vertex).astype(ranks.dtype)
            ranks[vertex] += placed * is_ready
            placed += is_ready
            waiting ^= is_ready << vertex
        if not waiting.any():
            break
    return np.ascontiguousarray(ranks.T), waiting == 0


def are_connected(vertices: int, edges: Array, in_pairs: bool = False) -> Array:
    """Return whether each graph is connected. With `in_pairs`, two parallel edges cancel first."""
    neighbours = tails_at_heads(vertices, np.concatenate((edges, edges[..., ::-1]), 1), in_pairs)
    reached = np.ones(len(edges), np.int32)
    before = None
    while before is None or (reached != before).any():
        before = reached.copy()
        for vertex in range(vertices):
            reached |= neighbours[vertex] * (reached >> vertex & 1)
    connected: Array = reached == (1 << vertices) - 1
    return connected


def bundle_factors(stack: GraphStack) -> Array:
    """Return for each graph the product of m! over its bundles of m identical edges."""
    # 20! is the last factorial that fits into 64 bits.
    factors = np.ones(stack.size, np.int64 if stack.section.edges <= 20 else object)
    for edges in (stack.red_or_retarded, stack.blue_or_cut):
        codes = np.sort(pair_codes(stack.vertices, edges), axis=1)
        repeats = codes[:, 1:] == codes[:, :-1]
        run = np.ones(stack.size, np.int64)
        for column in repeats.T if repeats.any() else ():
            run = run * column + 1
            factors *= run.astype(factors.dtype)
    return factors
