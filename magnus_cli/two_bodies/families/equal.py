"""One name for all integrals that a permutation of the sources takes into each other."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from operator import itemgetter, mul
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.two_bodies.families.cover import Family

# A power, or a side, for each denominator of a family.
Row = tuple[int, ...]


class Move(NamedTuple):
    """A permutation that takes some denominators of one family to those of another, `family`.

    `pick` reorders a row, to which a 0 has been appended. `signs` are −1 where the momentum is
    turned round, and `turned_energies` are the positions of the energies among those.
    """

    family: int
    pick: Callable[[Row], Row]
    signs: Row
    turned_energies: tuple[int, ...]

    def of_sides(self, sides: Row) -> Row:
        return tuple(map(mul, self.pick((*sides, 0)), self.signs))

    def sign(self, moved_powers: Row) -> int:
        """Return the factor that an integral gets, since an odd power of −E is minus that of E."""
        return -1 if sum([moved_powers[n] for n in self.turned_energies]) & 1 else 1


class _Names:
    """The names of the integrals in the families of one sector."""

    def __init__(self, families: Sequence[Family]) -> None:
        self._families, self._sector = families, families[0].sector
        self._moves, self._move = cache(self._moves_of), cache(self._new_move)
        self.first_name = lru_cache(maxsize=1 << 17)(self._first_name)
        self._masks = [family.mask for family in families]

    def _new_move(self, start: int, permutation: int, target: int) -> Move:
        _, images, signs = self._sector.permutations[permutation]
        numbers = self._families[start].numbers
        origin = {images[n]: (position, signs[n]) for position, n in enumerate(numbers)}
        family = self._families[target]
        found = [origin.get(number, (len(numbers), 1)) for number in family.numbers]
        turned = [
            position
            for position, (denominator, (_, sign)) in enumerate(
                zip(family.denominators, found, strict=True)
            )
            if sign < 0 and denominator.worldline != BULK
        ]
        pick = itemgetter(*(position for position, _ in found)) if found else lambda row: ()
        return Move(target, pick, tuple(sign for _, sign in found), tuple(turned))

    def _moves_of(self, start: int, is_present: tuple[bool, ...]) -> list[Move]:
        """Return the moves of some denominators into the first family that can hold them all."""
        pairs = zip(self._families[start].numbers, is_present, strict=True)
        numbers = [number for number, present in pairs if present]
        images = [permutation.of_mask(numbers) for permutation in self._sector.permutations]
        for target, mask in enumerate(self._masks):
            if fitting := [n for n, image in enumerate(images) if not image & ~mask]:
                return [self._move(start, permutation, target) for permutation in fitting]
        raise AssertionError("its own family holds them")

    def _first_name(self, family: int, powers: Row) -> tuple[Row, Move]:
        """Return the powers by which an integral goes, whatever its sides, and a move to them."""
        padded, moves = (*powers, 0), self._moves(family, tuple(map(bool, powers)))
        images = [move.pick(padded) for move in moves]
        return (best := max(images)), moves[images.index(best)]

    def sides_name(self, family: int, powers: Row) -> Callable[[Row], tuple[Row, int]]:
        """Return what gives the sides by which an integral with these powers goes, and a factor.

        The factor is 0 if a permutation turns the integral into minus itself.
        """
        padded, moves = (*powers, 0), self._moves(family, tuple(map(bool, powers)))
        symmetries = [(move, move.sign(powers)) for move in moves if move.pick(padded) == powers]

        def name(sides: Row) -> tuple[Row, int]:
            if len(symmetries) == 1:
                return sides, 1
            images = {(move.of_sides(sides), sign) for move, sign in symmetries}
            best, sign = max(images)
            return best, 0 if (best, -sign) in images else sign

        return cache(name)


names_in = lru_cache(maxsize=8)(_Names)
