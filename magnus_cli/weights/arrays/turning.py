"""A rule for turning one edge, ω(u->v) + ω(v->u) = something smaller, on all orientations at once.

The seed is the orientation with the mask 0. Every other one has a parent, which has one edge
turned back towards the seed. Plainly:

    def omega(mask):
        return both_ways(mask, edge[mask]) - omega(parent[mask]) if mask else seed
"""

from collections.abc import Callable

import numpy as np

from magnus_cli.weights.arrays.integers import integer_type, signs
from magnus_cli.weights.enumeration.orientations import acyclic_orientations
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.topology import Topology


def turned_from_seed(
    topology: Topology, both_ways: Callable[[Array, Array], Array], seed: Callable[[], int]
) -> tuple[Array, Array]:
    """Return the sorted masks of all orientations, and their ω.

    `both_ways` gives ω(u->v) + ω(v->u) for some masks and one edge in each. `seed` is asked for the
    seed's value only if the rule leaves that open.
    """
    masks = acyclic_orientations(topology)
    edges = len(topology.edges)
    if not edges:
        return masks, np.ones(1, integer_type(1))
    # Time reversal keeps ω, so half of the masks are enough: those whose last edge is not turned.
    half = masks[: len(masks) // 2]
    parent, turned = steps_to_seed(half)
    # The seed needs no step, so its place serves for one that leads into the other half.
    crossing, back = _way_across(masks, edges)
    rows = half.copy()
    rows[0] = half[crossing]
    turned[0] = edges - 1
    steps = both_ways(rows, turned)
    across = int(steps[0])
    sign = signs(np.bitwise_count(half))
    gains = gains_along_paths(steps * sign, parent, edges - 1)
    # With an odd number of edges, that step fixes the seed. With an even one, it says nothing.
    twice_the_seed = int(sign[crossing]) * across - int(gains[crossing]) - int(gains[back])
    values = (gains + (twice_the_seed // 2 if edges % 2 else seed())) * sign
    return masks, np.concatenate((values, values[::-1]))


def gains_along_paths(steps: Array, parent: Array, longest: int) -> Array:
    """Return the sum of the steps on each path to the seed. It is found by doubling the stride.

    With the sign (−1)^(set bits) on steps and values, a value is the seed's plus this sum.

    >>> gains_along_paths(np.array([9, 1, 2, 4]), parent=np.array([0, 0, 1, 2]), longest=3)
    array([0, 1, 3, 7])
    """
    steps[0] = 0
    for _ in range(longest.bit_length()):
        steps += steps.take(parent, axis=0)
        parent = parent.take(parent)
    return steps


def _way_across(masks: Array, edges: int) -> tuple[int, int]:
    """Return the position of an orientation that stays acyclic when its last edge is turned, and
    that of its time reverse after the turn.
    """
    last_edge = masks.dtype.type(1 << edges - 1)
    crossing = int(masks.searchsorted(masks[len(masks) // 2] ^ last_edge))
    return crossing, int(masks.searchsorted(masks[crossing] ^ last_edge - 1))


def steps_to_seed(masks: Array) -> tuple[Array, Array]:
    """Return for each mask the position of its parent, and the edge that is turned to
    reach that.
    """
    wanted = masks & masks - 1
    if masks[-1] < len(masks):  # On a tree, every mask occurs.
        return wanted.astype(np.intp), np.bitwise_count((masks ^ wanted) - 1)
    # The lowest bit is tried first, and then the next for those that it would make cyclic.
    parent = masks.searchsorted(wanted)
    (pending,) = (masks.take(parent) != wanted).nonzero()
    untried = wanted.take(pending)
    while len(pending):
        bit = untried & -untried
        wanted = masks.take(pending) ^ bit
        parent[pending] = found = masks.searchsorted(wanted)
        (cyclic,) = (masks.take(found) != wanted).nonzero()
        pending = pending.take(cyclic)
        untried = (untried ^ bit).take(cyclic)
    return parent, np.bitwise_count((masks ^ masks.take(parent)) - 1)
