"""The retarded contraction rule (Sec. 3.2), on all orientations of a topology at once.

Values are numerators over lcm(1 … V) · 2^E.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from magnus_cli.coefficients.closed_form import closed_form
from magnus_cli.coefficients.integers import denominator, integer_type, memoised, signs
from magnus_cli.coefficients.reduction import banana_rule
from magnus_cli.graphs.graph import Edge, Graph, is_connected, undirected
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.orientations import acyclic_orientations, transport
from magnus_cli.graphs.topology import Topology, canonical_topology, merge_labels


def _fill(topology: Topology) -> tuple[Array, Array]:
    """The sorted masks and their values, by ω(u->v) + ω(v->u) = −ω(G / e) from the mask 0."""
    masks, sign, steps = steps_from_seed(topology, lambda *step: -_contracted(topology, *step))
    return masks, (steps + _seed(topology, int(steps[-1]))) * sign


def steps_from_seed(
    topology: Topology, both_ways: Callable[[Edge, Array], Array]
) -> tuple[Array, Array, Array]:
    """For a rule ω(u->v) + ω(v->u) = both_ways(e): masks, and ω = sign · (steps + ω(mask 0))."""
    masks = acyclic_orientations(topology)
    parent, turned = _steps_to_seed(masks)

    # With the sign (−1)^(set bits), the rule says: value = its parent's value + a step.
    sign = signs(np.bitwise_count(masks))
    steps = np.zeros(len(masks), integer_type(topology.vertices))
    for index in np.flatnonzero(np.bincount(turned[1:])).tolist():
        rows = np.flatnonzero(turned == index)
        steps[rows] = both_ways(topology.edges[index], masks[rows])
    steps *= sign
    # Add up the steps along each path to the seed, doubling the stride.
    for _ in range(len(topology.edges).bit_length()):
        steps += steps[parent]
        parent = parent[parent]
    return masks, sign, steps


def _seed(topology: Topology, steps_to_reversal: int) -> int:
    """The value of the mask 0. Time reversal keeps ω, which fixes it if E is odd."""
    if len(topology.edges) % 2:
        return -steps_to_reversal // 2
    omega = closed_form(Graph("bw", *topology))
    return int(omega * (denominator(topology.vertices) << len(topology.edges)))


_memoised_fill = memoised(_fill)
# The topology being written is seldom needed again, so it stays out of the memo.
_current_fill = lru_cache(maxsize=1)(_fill)


def _steps_to_seed(masks: Array) -> tuple[Array, Array]:
    """For each mask, an acyclic one with one bit fewer, and the edge that is turned to reach it."""
    parent, turned = np.zeros(len(masks), np.int64), np.full(len(masks), -1, np.int8)
    pending = np.arange(1, len(masks))
    untried = masks[1:]
    while len(pending):
        bit = untried & -untried
        wanted = masks[pending] ^ bit
        found = masks.searchsorted(wanted)
        parent[pending], turned[pending] = found, np.bitwise_count(bit - 1)
        cyclic = np.flatnonzero(masks[found] != wanted)
        pending, untried = pending[cyclic], (untried ^ bit)[cyclic]
    return parent, turned


def _contracted(topology: Topology, edge: Edge, masks: Array) -> Array:
    """ω(G / e), over the denominator of G."""
    vertices, label = topology.vertices, merge_labels(topology.vertices, edge)
    bundles = Counter(undirected((label[u], label[v]) for u, v in topology.edges if (u, v) != edge))
    left, factor = list[Edge](), 2 * (denominator(vertices) // denominator(vertices - 1))
    for pair, size in bundles.items():
        stays, sign = banana_rule(size)
        left, factor = left + [pair] * stays, factor * sign
    values = minor_values(topology, masks, label, Topology(vertices - 1, tuple(left)))
    contracted: Array = values.astype(integer_type(vertices)) * factor
    return contracted


def minor_values(topology: Topology, masks: Array, label: Sequence[int], minor: Topology) -> Array:
    """The values of a minor, oriented as `masks` orient the topology; 0 if it falls apart."""
    if not is_connected(*minor):
        return np.zeros(masks.shape, integer_type(minor.vertices))
    known, relabelled = canonical_topology(*minor)
    known_masks, values = _memoised_fill(known)
    moved = transport(masks, topology, [relabelled[v] for v in label], known)
    return values[known_masks.searchsorted(moved)]


def bw_values(topology: Topology, masks: Array) -> Array:
    """The values of some acyclic orientations of a topology with an even number of loops."""
    all_masks, values = _current_fill(topology)
    return values[all_masks.searchsorted(masks)]
