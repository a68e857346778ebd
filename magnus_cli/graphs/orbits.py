"""Orbits of a group that is known only by its generators."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def orbit_leaders(size: int, images: Sequence[Array]) -> Array:
    """For each of 0 … size − 1, the least member of its orbit under these permutations."""
    leader = np.arange(size)
    while images:
        before = leader
        for image in images:
            leader = np.minimum(leader, leader[image])
        leader = leader[leader]
        if np.array_equal(leader, before):
            break
    return leader


def orbit_classes(size: int, images: Sequence[Array]) -> tuple[Array, Array]:
    """The least member of each orbit, and the orbit's size."""
    sizes = np.bincount(orbit_leaders(size, images))
    leaders = np.flatnonzero(sizes)
    return leaders, sizes[leaders]
