"""The one family of two loops, and its static limit.

Take q² = 1, and a unit vector n with n·q = 0. The integral I(a1 … a7) has the denominators

    D1 = k1²    D2 = k2²    D3 = (k1 − q)²    D4 = (k2 + q)²    D5 = (k1 + k2)² − 2(γ − 1) w1 w2
    D6 = w1 = n·k2    D7 = w2 = −n·k1

The *static* family has γ = 1 in D5. A *line* is a denominator with a positive power, and a *dot* is
each power above 1.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.two_bodies.results import FamilyDefinition, Integral, positive_mask

# The powers a1 … a7.
Indices = tuple[int, ...]


def _sets_of_lines(*sets: str) -> list[int]:
    """Return sets of lines such as "145" as masks."""
    return [sum(1 << int(digit) - 1 for digit in lines) for lines in sets]


# An integral is 0 unless it has all lines of one of these sets.
_WITH_A_SCALE = _sets_of_lines("145", "235", "1234", "135", "245")
_STATIC_WITH_A_SCALE = _sets_of_lines("145", "235", "1234", "1356", "2457")
# With all lines of one of these, it needs further master integrals.
_OUTSIDE_THE_BASIS = _sets_of_lines("1356", "2457", "12346", "12347")


class Sides(NamedTuple):
    """The sides of D5, D6 and D7. No other matters."""

    s5: int
    s6: int
    s7: int


class StandardIntegral(NamedTuple):
    """An integral of the sum, which is `sign` · p^(−a6−a7) · a power of q² · I(indices)."""

    is_static: bool
    indices: Indices
    sides: Sides
    sign: int


def is_static_family(family: FamilyDefinition) -> bool:
    """Return whether one of our families is the static one, and not the other. Refuse a third."""
    worldlines = [worldline for _, worldline in family.loops]
    found = [(worldline, str(momentum)) for worldline, momentum in family.denominators]
    if worldlines == [1, 2]:
        squares = ["k1", "k2", "k1-q1", "k2+q1", "k1+k2"]
        energies = [(1, "k2"), (2, "k1")]
    else:
        q = "-q1" if worldlines[0] == 1 else "+q1"
        squares = ["k1", "k2", f"k1{q}", f"k2{q}", f"k1+k2{q}"]
        energies = [(3 - worldlines[0], "k1"), (3 - worldlines[0], "k2")]
    if found != [(0, square) for square in squares] + energies:
        raise InputError(
            f"the integral family {family.name} is not one of the three whose values are known at "
            "two loops; export the integrals for a reduction program"
        )
    return worldlines[0] == worldlines[1]


def in_the_family(integral: Integral, is_static: bool) -> StandardIntegral:
    """Return an integral of one of our families as one of this family."""
    if not is_static:
        return StandardIntegral(False, integral.powers, Sides(*integral.sides[4:]), 1)
    b1, b2, b3, b4, b5, b6, b7 = integral.powers
    t6, t7 = integral.sides[5:]
    sign = -1 if b6 % 2 else 1
    return StandardIntegral(True, (b3, b2, b1, b4, b5, b7, b6), Sides(0, t7, -t6), sign)


def _has_all_of_one(lines: int, sets: Iterable[int]) -> bool:
    """Whether some lines include one of these sets."""
    return any(not needed & ~lines for needed in sets)


def check_is_within_the_basis(indices: Indices) -> None:
    """Refuse an integral that the 13 integrals f do not span."""
    if _has_all_of_one(positive_mask(indices), _OUTSIDE_THE_BASIS):
        raise InputError(
            f"the integral with the powers {list(indices)} needs master integrals that are not in "
            "our basis at two loops; export the integrals for a reduction program"
        )


def is_odd(indices: Indices) -> bool:
    """Whether an integral is odd in w. No identity mixes the odd ones with the even ones."""
    return (indices[5] + indices[6]) % 2 == 1


@cache
def complexity(indices: Indices) -> tuple[int, int, int, int, int, Indices]:
    """Order the integrals: by their lines, their dots on D1 … D5, their rank, and all
    their dots.
    """
    lines = positive_mask(indices)
    dots = [max(power - 1, 0) for power in indices]
    numerators = [max(-power, 0) for power in indices]
    rank = 2 * sum(numerators[:5]) + sum(numerators[5:])
    return lines.bit_count(), lines, sum(dots[:5]), rank, sum(dots), indices


@cache
def standard_name(indices: Indices, is_static: bool) -> Indices | None:
    """Return the least image of an integral under the symmetries that keep every side.

    Return None if it has no scale, and so is 0.

    >>> standard_name((0, 1, 1, 0, 1, 0, 0), False), standard_name((1, 1, 0, 0, 1, 0, 0), False)
    ((0, 1, 1, 0, 1, 0, 0), None)
    """
    if not _has_all_of_one(
        positive_mask(indices), _STATIC_WITH_A_SCALE if is_static else _WITH_A_SCALE
    ):
        return None
    a1, a2, a3, a4, a5, a6, a7 = indices
    images = [indices, (a3, a4, a1, a2, a5, a6, a7)]
    # The exchange of the two loops would move a pole of an energy.
    if a6 <= 0 and a7 <= 0:
        images += [(a2, a1, a4, a3, a5, a7, a6), (a4, a3, a2, a1, a5, a7, a6)]
    return min(images, key=complexity)
