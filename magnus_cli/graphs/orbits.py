"""Orbits of a group that is known only by its generators."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def distinct(values: Array) -> Array:
    """The sorted values, each once. np.unique is several times slower on small arrays."""
    ordered = np.sort(values)
    is_new = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_new[1:])
    return ordered[is_new]


def examples_and_index(numbers: Array) -> tuple[Array, Array]:
    """A position for each of the different numbers, from the least; and each one's index there.

    The numbers must not be negative. If they are small, they are counted and not sorted.
    """
    if (most := int(numbers.max(initial=0))) > 8 * len(numbers) + (1 << 14):
        return np.unique(numbers, return_index=True, return_inverse=True)[1:]
    position = np.full(most + 1, -1)
    position[numbers] = np.arange(len(numbers))
    occurs = position >= 0
    return position[occurs], (occurs.cumsum() - 1)[numbers]


def orbit_leaders(size: int, images: Sequence[Array]) -> Array:
    """For each of 0 … size − 1, the least member of its orbit under these permutations."""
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
    """The least member of each orbit, and the orbit's size."""
    sizes = np.bincount(orbit_leaders(size, images))
    leaders = np.flatnonzero(sizes)
    return leaders, sizes[leaders]
