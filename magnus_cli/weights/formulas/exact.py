"""Arrays of fractions over one denominator, in 64 bits where they provably fit."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np

from magnus_cli.errors import InputError
from magnus_cli.weights.graphs.arrays import Array

_LONGEST_DENOMINATOR = 100_000


class Fractions(NamedTuple):
    """An array of exact fractions: whole numerators over one denominator."""

    numerators: Array
    denominator: int

    def at(self, index: int) -> Fraction:
        """Return one entry as a `Fraction`."""
        return Fraction(int(self.numerators[index]), self.denominator)

    def only(self, rows: Array) -> "Fractions":
        """Return only these entries."""
        return Fractions(self.numerators[rows], self.denominator)

    def coded(self) -> tuple[list[Fraction], Array]:
        """Return the different values, and each entry's index among them."""
        values, index = np.unique(self.numerators, return_inverse=True)
        return [Fraction(value, self.denominator) for value in values.tolist()], index


def whole_numbers(values: Sequence[int]) -> Array:
    """Return integers as an array: of 64 bits if they fit, and else of Python's own."""
    fits = max(map(abs, values), default=0) < 1 << 63
    return np.array(values, np.int64 if fits else object)


def largest(numbers: Array) -> int:
    """Return the largest absolute value in an array."""
    return max(int(numbers.max(initial=0)), -int(numbers.min(initial=0)))


def with_room(numbers: Array, factor: int) -> Array:
    """Return the same numbers, in a type that holds them multiplied by this factor."""
    return numbers.astype(np.int64 if max(largest(numbers), 1) * factor < 1 << 63 else object)


def common_denominator(denominators: set[int]) -> int:
    """Return the least common multiple of some denominators, unless it is absurdly long."""
    common = 1
    for denominator in denominators:
        common = lcm(common, denominator)
        if common.bit_length() > _LONGEST_DENOMINATOR:
            raise InputError("the values of omega have no common denominator of a sensible size")
    return common


def fractions_of(values: Sequence[Fraction]) -> Fractions:
    """Return a list of fractions over their common denominator."""
    common = common_denominator({value.denominator for value in values})
    return Fractions(
        whole_numbers([v.numerator * (common // v.denominator) for v in values]), common
    )


def concatenated(parts: Sequence[Fractions]) -> Fractions:
    """Return several arrays of fractions as one, over their common denominator."""
    common = common_denominator({part.denominator for part in parts})
    scaled = [with_room(numbers, common // d) * (common // d) for numbers, d in parts]
    return Fractions(np.concatenate(scaled), common)
