"""From the weighed routings of labelled lines to a diagram's terms, on arrays (Secs. 2.2, 4)."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from math import comb, prod
from threading import RLock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from magnus_cli.integrands.terms.weights import RoutingShape, Weighed, Weighing
from magnus_cli.weights.enumeration.orbits import orbit_classes
from magnus_cli.weights.graphs.arrays import Array, examples_and_index

KEPT_BYTES = 200 << 20


class RoutingClass(NamedTuple):
    """The numbers that some terms share.

    Each of them stands for `copies` routings of labelled lines, and has `firsts` lines of the
    first kind.
    """

    omega: Fraction
    copies: int
    firsts: int


@dataclass(frozen=True, eq=False)
class Routings:
    """The terms of a shape, as arrays.

    Term r has the code codes[r, n] on line n, and the numbers of classes[class_index[r]].
    """

    codes: Array
    class_index: Array
    classes: list[RoutingClass]

    def __len__(self) -> int:
        return len(self.codes)


def _bytes_held(found: Routings) -> int:
    """Return about how much memory some routings take."""
    return 5000 + 200 * len(found)  # Writers keep about as much for as long as it lives.


@cached(LRUCache(KEPT_BYTES, getsizeof=_bytes_held), lock=RLock())
def routings(weighing: Weighing, shape: RoutingShape, part: int = 0, parts: int = 1) -> Routings:
    """Return the routings with ω ≠ 0. Those that a symmetry exchanges are one term.

    Of the four ways to cut one line of a bubble, two are left if the lines are alike:

    >>> from magnus_cli.integrands.terms.bases import BW
    >>> found = routings(BW, RoutingShape(2, ((0, 1), (0, 1)), (2,), frozenset(), False, ()))
    >>> found.codes.tolist(), found.classes[0]
    ([[0, 2], [1, 2]], RoutingClass(omega=Fraction(-1, 2), copies=2, firsts=1))
    """
    weighed = weighing.weighed(shape, part, parts)
    if not len(weighed.codes):
        return Routings(weighed.codes, weighed.pattern, [])
    rows = np.lexsort((routing_numbers(weighed.codes), weighed.pattern))
    rows, copies = _one_from_each_orbit(weighing, shape, weighed.codes, rows)
    return _in_classes(shape, weighed, rows, copies)


def routing_numbers(codes: Array) -> Array:
    """Return each routing as one integer. Off-shell lines are the same in all, so need no code."""
    numbers: Array = (codes & 3) @ 4 ** np.arange(codes.shape[1])[::-1]
    return numbers


def _one_from_each_orbit(
    weighing: Weighing, shape: RoutingShape, codes: Array, rows: Array
) -> tuple[Array, Array]:
    """Return one of the rows from each orbit of the symmetries, and the size of its orbit."""
    if not shape.symmetries or len(rows) == 1:
        return rows, np.ones(len(rows), np.int64)
    codes = codes[rows]
    is_directed = np.repeat([kind.is_directed for kind in weighing.kinds], 2)[codes]
    order = routing_numbers(codes).argsort()
    images = []
    for symmetry in shape.symmetries:
        targets, turns = np.array(symmetry).T
        moved = (codes ^ (is_directed & turns.astype(bool)))[:, targets.argsort()]
        # The same routings come out in another order, so sorting both lists pairs them up.
        images.append(image := np.empty_like(order))
        image[routing_numbers(moved).argsort()] = order
    leaders, sizes = orbit_classes(len(rows), images)
    return rows[leaders], sizes


def _choices_within_runs(shape: RoutingShape, is_second: Array) -> Array:
    """Count the ways to choose which lines of each run are of the second kind, at most 2^31."""
    choices = np.ones(len(is_second), np.int64)
    for start, size in zip(accumulate(shape.alike, initial=0), shape.alike, strict=False):
        if size > 1:
            binomials = np.array([comb(size, n) for n in range(size + 1)])
            choices *= binomials[is_second[:, start : start + size].sum(axis=1)]
    return choices


def _in_classes(shape: RoutingShape, weighed: Weighed, rows: Array, copies: Array) -> Routings:
    """Sort the rows into classes with equal numbers, so that few fractions need to be made."""
    choices = _choices_within_runs(shape, weighed.is_second)
    pattern = weighed.pattern[rows]
    firsts = len(shape.lines) - weighed.is_second.sum(axis=1, dtype=np.int64)
    columns = (numerators := weighed.numerators[rows], copies, choices[pattern], firsts[pattern])
    examples = index = np.arange(len(rows))
    if len(rows) > 4:
        combined = np.zeros(len(rows), np.int64)
        for column in (numerators, copies, (choices << 5 | firsts)[pattern]):
            if column.min() != column.max():
                values, index = np.unique(column, return_inverse=True)
                combined = combined * len(values) + index
        examples, index = examples_and_index(combined)
    classes = [
        RoutingClass(Fraction(numerator, weighed.denominator(first)), prod(numbers), first)
        for numerator, *numbers, first in zip(*(c[examples].tolist() for c in columns), strict=True)
    ]
    return Routings(weighed.codes[rows], index, classes)


def weighed_without_patterns(
    codes: Array, numerators: Array, denominator: Callable[[int], int]
) -> Weighed:
    """Return routings that were listed without patterns, sorted by their lines of second kind."""
    is_second = codes >> 1 == 1
    order = (
        np.lexsort((routing_numbers(codes), is_second.sum(axis=1))) if len(codes) > 1 else np.s_[:]
    )
    each = np.arange(len(codes))
    return Weighed(codes[order], numerators[order], denominator, is_second[order], each)
