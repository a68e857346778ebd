"""Small tools for arrays of integers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# 2^64 over the golden ratio. Products with it wrap around on purpose.
_SCATTER = np.uint64(0x9E3779B97F4A7C15)


def distinct(values: Array) -> Array:
    """The sorted values, each once. np.unique is several times slower on small arrays."""
    ordered = np.sort(values)
    is_new = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_new[1:])
    return ordered[is_new]


def examples_and_index(numbers: Array) -> tuple[Array, Array]:
    """A position for each of the different numbers, in any order; and each one's index there.

    This is np.unique without the sorting. Numbers that lie close together are counted. Others each
    claim a slot of a hash table, and the few that lose it to another number go round again.
    """
    if numbers.dtype == object:
        return np.unique(numbers, return_index=True, return_inverse=True)[1:]
    each = np.arange(len(numbers))
    least, most = int(numbers.min(initial=0)), int(numbers.max(initial=0))
    if most - least < 2 * len(numbers) + 4096:
        slot = numbers.astype(np.int64, copy=False)  # Negative ones count from the table's end.
        table = np.full(most - least + 1, -1)
        table[slot] = each
        (used,) = (table >= 0).nonzero()
        examples = table.take(used)
        table[used] = each[: len(used)]
        return examples, table.take(slot)

    bits = len(numbers).bit_length() + 2
    slot = (numbers.astype(np.uint64) * _SCATTER >> 64 - bits).view(np.int64)
    table = np.empty(1 << bits, np.int64)
    table[slot] = each
    example = table.take(slot)
    (lost,) = (numbers.take(example) != numbers).nonzero()
    if len(lost):
        examples, index = examples_and_index(numbers.take(lost))
        example[lost] = lost.take(examples).take(index)
    (examples,) = (example == each).nonzero()
    table[examples] = each[: len(examples)]
    return examples, table.take(example)
