"""P(x) of a thin graph, by summing out one vertex after another.

The sums are taken modulo several primes, in doubles, so that BLAS can multiply the matrices. They
are exact: each tensor carries a bound on its entries, and is reduced before any step could take an
entry, or a partial sum, past 2^52. A double holds every integer to 2^53.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from math import isqrt, prod
from typing import NamedTuple

import numpy as np

from magnus_cli.weights.formulas.elimination import Plan, TensorStep
from magnus_cli.weights.formulas.work import report_progress
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import PairWeights

_LARGEST_EXACT = 1 << 52
# So many entries stay in the processor's cache. Small tensors take several primes at once.
_ENTRIES_AT_ONCE = 1 << 16
# The name of the axis that runs over the primes.
_PRIMES = -1


class _Tensor(NamedTuple):
    """An array with a vertex for each axis. No entry is above `bound` in size.

    Until it is first reduced, it is the same for all primes, and has no axis for them.
    """

    entries: Array
    axes: tuple[int, ...]
    bound: int


def sums_by_plan(plan: Plan, vertices: int, wanted: Sequence[tuple[PairWeights, int]]) -> list[int]:
    """Return the sum over all maps into 1 … x, for each of some weights with their x."""
    # A rough measure of the work for each, by which the progress is told.
    shares = [x ** (plan.width + 1) for _, x in wanted]
    widest = max(step.result.bit_count() for step in plan.steps)
    done = 0.0
    values = []
    for (weights, x), share in zip(wanted, shares, strict=True):
        primes = _primes_for(x, vertices)
        at_once = max(_ENTRIES_AT_ONCE // x**widest, 1)
        residues = []
        for start in range(0, len(primes), at_once):
            some = primes[start : start + at_once]
            residues += _Sum(x, some).residues(plan.steps, weights)
            done += share * len(some) / len(primes)
            report_progress(done / sum(shares))
        values.append(_from_residues(residues, primes))
    return values


def _primes_for(x: int, vertices: int) -> list[int]:
    """Return primes whose product is above twice x^V, which bounds the sum over all maps.

    They are so small that x products of two residues add up to at most 2^52.
    """
    below = 1 << (52 - x.bit_length()) // 2 + 1
    primes: list[int] = []
    product = 1
    while product <= 2 * x**vertices:
        primes.append(_prime_below(primes[-1] if primes else below - 8))
        product *= primes[-1]
    return primes


@cache
def _prime_below(number: int) -> int:
    """Return the largest prime below a number that is far above 100."""
    divisors = np.arange(2, isqrt(number) + 1)
    return next(n for n in count(number - 1, -1) if n % 2 and (n % divisors).all())


def _from_residues(residues: Sequence[int], primes: Sequence[int]) -> int:
    """Return the integer nearest to 0 that has these residues, by the Chinese remainder theorem."""
    value = 0
    modulus = 1
    for residue, prime in zip(residues, primes, strict=True):
        value += modulus * ((residue - value) * pow(modulus, -1, prime) % prime)
        modulus *= prime
    return value - modulus if 2 * value > modulus else value


class _Sum:
    """The sum over all maps into 1 … x, modulo some primes."""

    def __init__(self, x: int, primes: Sequence[int]) -> None:
        self._x = x
        self._primes = np.array(primes, float)
        # The bound of a reduced tensor. The quotient may be rounded the wrong way near a half.
        self._reduced_bound = max(primes) // 2 + 2

    def residues(self, steps: Sequence[TensorStep], weights: PairWeights) -> list[int]:
        """Take all steps, and return the sum modulo each prime."""
        comparison = np.sign(np.subtract.outer(range(self._x), range(self._x))) + 1
        matrices = {three: np.array(three, float)[comparison] for three in {*weights.values()}}
        tensors = {
            1 << u | 1 << v: _Tensor(matrices[three], (u, v), 1)
            for (u, v), three in weights.items()
        }
        for step in steps:
            first = tensors.pop(step.first)
            if step.second is not None:
                result = self._product(first, tensors.pop(step.second), step.summed)
            else:
                assert step.summed is not None
                ones = _Tensor(np.ones(self._x), (step.summed,), 1)
                result = self._product(first, ones, step.summed)
            if step.result in tensors:
                result = self._product(result, tensors[step.result], None)
            tensors[step.result] = result
        return [int(residue) for residue in self._reduced(tensors[0]).entries]

    def _reduced(self, tensor: _Tensor) -> _Tensor:
        """Return a tensor with each entry replaced by a residue near 0."""
        entries, axes, _ = tensor
        if _PRIMES not in axes:
            entries = entries[None]
            axes = (_PRIMES, *axes)
        primes = self._primes.reshape([-1 if axis == _PRIMES else 1 for axis in axes])
        multiples = entries * (1 / primes)
        np.rint(multiples, out=multiples)
        multiples *= primes
        return _Tensor(np.subtract(entries, multiples, out=multiples), axes, self._reduced_bound)

    def _product(self, first: _Tensor, second: _Tensor, summed: int | None) -> _Tensor:
        """Multiply two tensors, and sum over any vertex `summed`."""
        terms = 1 if summed is None else self._x
        for _ in range(2):
            if first.bound < second.bound:
                first, second = second, first
            if first.bound * second.bound * terms > _LARGEST_EXACT:
                first = self._reduced(first)
        bound = first.bound * second.bound * terms
        if bound > _LARGEST_EXACT:
            raise OverflowError("a sum modulo a prime would not be exact")
        if first.entries.size < second.entries.size:
            first, second = second, first
        only_second = [axis for axis in second.axes if axis not in first.axes]
        if summed is None:
            axes = (*only_second, *first.axes)
            return _Tensor(_along(first, axes) * _along(second, axes), axes, bound)
        shared = [axis for axis in first.axes if axis in second.axes and axis != summed]
        only_first = [axis for axis in first.axes if axis not in second.axes]
        left = self._as_matrices(first, shared, only_first, [summed])
        right = self._as_matrices(second, shared, [summed], only_second)
        axes = (*shared, *only_first, *only_second)
        return _Tensor((left @ right).reshape(list(self._lengths(axes))), axes, bound)

    def _lengths(self, axes: Sequence[int]) -> Iterator[int]:
        """Yield the length of each axis."""
        return (len(self._primes) if axis == _PRIMES else self._x for axis in axes)

    def _as_matrices(self, tensor: _Tensor, *groups: list[int]) -> Array:
        """Return a tensor with three axes, each of which runs over a group of its own."""
        order = [tensor.axes.index(axis) for group in groups for axis in group]
        return tensor.entries.transpose(order).reshape([prod(self._lengths(g)) for g in groups])


def _along(tensor: _Tensor, axes: Sequence[int]) -> Array:
    """Return a view of a tensor with these axes. Those that it lacks have the length 1."""
    view = tensor.entries.transpose([tensor.axes.index(a) for a in axes if a in tensor.axes])
    return view[tuple(slice(None) if axis in tensor.axes else None for axis in axes)]
