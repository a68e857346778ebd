"""Orbits of a group that is known only by its generators."""

from collections.abc import Sequence

import numpy as np

from magnus_cli.weights.graphs.arrays import Array


def orbit_leaders(size: int, images: Sequence[Array]) -> Array:
    """Return for each of 0 … size − 1 the least member of its orbit under these permutations."""
    leader = np.arange(size)
    while images:
        before = leader
        for image in images:
            leader = np.minimum(leader, leader.take(image))
        if (leader == before).all():
            break
        leader = leader.take(leader)
    return leader


def orbit_classes(size: int, images: Sequence[Array]) -> tuple[Array, Array]:
    """Return the least member of each orbit, and the orbit's size."""
    sizes = np.bincount(orbit_leaders(size, images))
    (leaders,) = (sizes > 0).nonzero()
    return leaders, sizes.take(leaders)
