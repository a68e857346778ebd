"""How the arrays hold ω exactly: as integers over a common denominator, in a type that fits."""

from collections.abc import Callable
from functools import cache
from math import comb, factorial, lcm
from threading import RLock
from typing import Any, TypeVar, cast

import numpy as np
from cachetools import LRUCache, cached

from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.topology import Topology

MEMO_BYTES = 600 << 20


@cache
def denominator(vertices: int) -> int:
    """Return lcm(1 … V), which is a denominator of every ω in colour.

    In BW, it takes 2^E_ret more.
    """
    return lcm(*range(1, vertices + 1))


def numerator_bound(vertices: int) -> int:
    """Return a bound on every numerator: the closed form's sum over orderings, without
    its signs.
    """
    total = 0
    for ascents in range(vertices):
        eulerian = sum(
            (-1) ** j * comb(vertices + 1, j) * (ascents + 1 - j) ** vertices
            for j in range(ascents + 1)
        )
        total += eulerian * factorial(ascents) * factorial(vertices - 1 - ascents)
    return total * denominator(vertices) // factorial(vertices)


@cache
def integer_type(vertices: int) -> Any:
    """Return the narrowest type for a sum of two numerators, or Python's integers if none will do.

    The rules only add and multiply, so a partial sum that wraps around still ends up right.
    """
    bound = 2 * numerator_bound(vertices)
    return next((t for t in (np.int16, np.int32, np.int64) if bound <= np.iinfo(t).max), object)


def signs(parities: Array) -> Array:
    """Return (−1)^n for each n."""
    return 1 - 2 * (parities & 1).astype(np.int8)


def _bytes_held(arrays: tuple[Array, Array]) -> int:
    """Return about how much memory some arrays take, with any Python integers in them."""
    return sum(array.nbytes * (6 if array.dtype == object else 1) for array in arrays)


Fill = TypeVar("Fill", bound=Callable[[Topology], tuple[Array, Array]])
_MEMO: LRUCache[Any, tuple[Array, Array]] = LRUCache(MEMO_BYTES, getsizeof=_bytes_held)
_LOCK = RLock()


def memoised(fill: Fill) -> Fill:
    """Keep the arrays of recent topologies, within one budget, whatever the size of the table."""
    return cast(Fill, cached(_MEMO, key=lambda topology: (fill, topology), lock=_LOCK)(fill))
