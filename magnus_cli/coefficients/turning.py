"""A rule for turning one edge, ω(u->v) + ω(v->u) = something smaller, on all orientations at once.

Plainly: turn one edge after another until the seed, the orientation with the mask 0, is reached.
"""

from collections.abc import Callable

import numpy as np

from magnus_cli.coefficients.integers import integer_type, signs
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.orientations import acyclic_orientations
from magnus_cli.graphs.topology import Topology


def turned_from_seed(
    topology: Topology, both_ways: Callable[[Array, Array], Array], seed: Callable[[], int]
) -> tuple[Array, Array]:
    """The sorted masks and their values. `both_ways` is the rule, for masks and an edge of each."""
    masks, edges = acyclic_orientations(topology), len(topology.edges)
    if not edges:
        return masks, np.ones(1, integer_type(1))
    # Time reversal keeps ω, so half of the masks are enough: those whose last edge is not turned.
    half = masks[: len(masks) // 2]
    parent, turned = _steps_to_seed(half)
    # One more step leads from this half to the other, and so back into it.
    crossing = _crossing(masks, edges)
    turned[0] = edges - 1
    rows = half.copy()
    rows[0] = half[crossing]
    steps = both_ways(rows, turned)
    across, steps[0] = int(steps[0]), 0

    # With the sign (−1)^(set bits), the rule says: value = its parent's value + a step.
    sign = signs(np.bitwise_count(half))
    steps *= sign
    # Add up the steps along each path to the seed, doubling the stride.
    for _ in range((edges - 1).bit_length()):
        steps += steps.take(parent)
        parent = parent.take(parent)

    if edges % 2:  # Then that last step fixes the seed.
        back = int(half.searchsorted(half[crossing] ^ half.dtype.type((1 << edges - 1) - 1)))
        start = (int(sign[crossing]) * across - int(steps[crossing]) - int(steps[back])) // 2
    else:
        start = seed()
    values = (steps + start) * sign
    return masks, np.concatenate((values, values[::-1]))


def _crossing(masks: Array, edges: int) -> int:
    """The position of an orientation that stays acyclic when its last edge is turned."""
    return int(masks.searchsorted(masks[len(masks) // 2] ^ masks.dtype.type(1 << edges - 1)))


def _steps_to_seed(masks: Array) -> tuple[Array, Array]:
    """For each mask, an acyclic one with one bit fewer, and the edge that is turned to reach it."""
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
        pending, untried = pending.take(cyclic), (untried ^ bit).take(cyclic)
    return parent, np.bitwise_count((masks ^ masks.take(parent)) - 1)
