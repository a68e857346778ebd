"""A small cache for functions of a polynomial, which cannot be the key of a dict."""

from collections import deque
from collections.abc import Callable
from typing import TypeVar

from flint import fmpq_mpoly

Result = TypeVar("Result")


def remembering(
    function: Callable[[fmpq_mpoly], Result], count: int
) -> Callable[[fmpq_mpoly], Result]:
    """Return a function that keeps its results for the last `count` different polynomials."""
    recent: deque[tuple[fmpq_mpoly, Result]] = deque(maxlen=count)

    def remembered(polynomial: fmpq_mpoly) -> Result:
        for known, result in tuple(recent):
            if known == polynomial:
                return result
        result = function(polynomial)
        recent.appendleft((polynomial, result))
        return result

    return remembered
