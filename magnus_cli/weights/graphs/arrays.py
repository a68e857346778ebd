"""The type of our arrays, and a name for the one way in which we use `np.unique`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def examples_and_index(numbers: Array) -> tuple[Array, Array]:
    """Return the first position of each different number, and each number's index among those."""
    _, examples, index = np.unique(numbers, return_index=True, return_inverse=True)
    return examples, index
