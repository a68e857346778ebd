"""How graphs that are read are filed: by their bin and a key in it, and by their skeleton."""

from functools import lru_cache
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.canonical import canonical
from magnus_cli.weights.graphs.graph import (
    Basis,
    Edges,
    Graph,
    Section,
    is_connected,
    undirected,
)
from magnus_cli.weights.graphs.stacks import GraphStack
from magnus_cli.weights.graphs.topology import Topology, known_topology


def edge_bytes(edges: Edges) -> bytes:
    """Return edges as bytes, which take little room and sort as the edges do."""
    return b"".join([(u << 16 | v).to_bytes(4, "big") for u, v in edges])


def edges_in(packed: bytes) -> Edges:
    """Return the edges that `edge_bytes` has packed."""
    return tuple(map(tuple, np.frombuffer(packed, ">u2").reshape(-1, 2).tolist()))


class Bin(NamedTuple):
    """The graphs on one topology with so many blue or cut edges. Bins sort as tables do.

    In BW the topology is that of the retarded edges.
    """

    section: Section
    size: int
    edges: bytes
    blues_or_cuts: int
    has_bundles: bool
    basis: Basis

    @property
    def topology(self) -> Topology:
        """The topology on which its graphs lie."""
        return Topology(self.section.vertices, edges_in(self.edges))

    @property
    def is_listed(self) -> bool:
        """Whether its graphs pass the selection rules."""
        has_parity = self.basis == "color" or (self.section.loops - self.blues_or_cuts) % 2 == 0
        return has_parity and is_connected(*self.topology)

    @property
    def extras(self) -> int:
        """The number of directed edges that repeat another."""
        return self.section.edges - self.size - self.blues_or_cuts * (self.basis == "bw")

    def digits(self) -> list[tuple[int, int]]:
        """Return the layout of a key, which is the mask, then the repeated edges on each pair, then
        the blue or cut ones.

        For each of the last two it gives the number of pairs, and the base in which their counts
        stand.
        """
        places = self.size if self.basis == "color" else comb(self.section.vertices, 2)
        most = self.blues_or_cuts if self.has_bundles else min(self.blues_or_cuts, 1)
        return [(self.size, self.extras + 1), (places, most + 1)]


def graphs_of(graph_bin: Bin, keys: Array) -> GraphStack:
    """Return the graphs that these keys stand for."""
    counts: list[Array] = []
    for places, base in reversed(graph_bin.digits()):
        digits = np.zeros((len(keys), places if base > 1 else 0), np.int16)
        for place in reversed(range(digits.shape[1])):
            keys, digits[:, place] = keys // base, base - 1 - keys % base
        counts.append(digits if base > 1 else np.zeros(1, np.int16))
    blues_or_cuts, extras = counts
    pairs = np.array(graph_bin.topology.edges, np.int32).reshape(-1, 2)
    turned = (keys[:, None] >> np.arange(len(pairs)).astype(keys.dtype) & 1).astype(bool)
    arrows = np.where(turned[..., None], pairs[:, ::-1], pairs)

    def repeated(edges: Array, times: Array) -> Array:
        flat = np.broadcast_to(edges, (len(keys), *edges.shape[-2:])).reshape(-1, 2)
        times = np.broadcast_to(times, (len(keys), edges.shape[-2])).ravel()
        return flat.repeat(times, axis=0).reshape(len(keys), -1, 2)

    vertices = graph_bin.section.vertices
    if graph_bin.basis == "color":
        return GraphStack(
            "color",
            vertices,
            repeated(arrows, 1 + extras - blues_or_cuts),
            repeated(arrows, blues_or_cuts),
        )
    every_pair = np.array(
        [*combinations(range(vertices), 2)] if graph_bin.blues_or_cuts else [], np.int32
    )
    cuts = repeated(every_pair.reshape(-1, 2), blues_or_cuts)
    return GraphStack("bw", vertices, repeated(arrows, 1 + extras), cuts)


class Skeleton(NamedTuple):
    """The canonical multigraph of all edges of a graph, whatever their kinds and directions."""

    vertices: int
    edges: bytes

    @property
    def section(self) -> Section:
        """The V and L of the graphs on it."""
        return Section(self.vertices, len(self.edges) // 4 - self.vertices + 1)


@lru_cache(maxsize=1 << 16)
def skeleton_of(vertices: int, edges: Edges) -> Skeleton:
    """Return the skeleton of some sorted edges (u, v) with u < v."""
    if len(set(edges)) == len(edges):
        return Skeleton(vertices, edge_bytes(known_topology(vertices, edges)[0].edges))
    return Skeleton(
        vertices, edge_bytes(canonical(Graph("bw", vertices, (), undirected(edges))).blue_or_cut)
    )
