"""One name for all integrals that a permutation of the sources takes into each other."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from operator import itemgetter, mul
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.two_bodies.families.cover import Family

# A power, or a side, for each denominator of a family.
PerDenominator = tuple[int, ...]


class Move(NamedTuple):
    """A permutation that takes some denominators of one family to those of another, `family`.

    `pick` reorders powers or sides, to which a 0 has been appended. `signs` are −1 where the
    momentum is turned round, and `turned_energies` are the positions of the energies among those.
    """

    family: int
    pick: Callable[[PerDenominator], PerDenominator]
    signs: PerDenominator
    turned_energies: tuple[int, ...]

    def of_sides(self, sides: PerDenominator) -> PerDenominator:
        """Return the sides after the move. A side changes with the sign of its momentum."""
        return tuple(map(mul, self.pick((*sides, 0)), self.signs))

    def sign(self, moved_powers: PerDenominator) -> int:
        """Return the factor that an integral gets, since an odd power of −E is minus that of E."""
        return -1 if sum([moved_powers[n] for n in self.turned_energies]) & 1 else 1


class _StandardNames:
    """The standard names of the integrals in the families of one sector.

    Of all images of an integral, it is the one in the first family, with the largest powers, and
    then with the largest sides.
    """

    def __init__(self, families: Sequence[Family]) -> None:
        self._families = families
        self._sector = families[0].sector
        self._masks = [family.mask for family in families]
        self._move = cache(self._new_move)
        self._moves = cache(self._find_moves)
        self.standard_powers = lru_cache(maxsize=1 << 17)(self._standard_powers)

    def _new_move(self, start: int, permutation: int, target: int) -> Move:
        """Return the move from the family `start` to the family `target`, all given by number."""
        _, images, signs = self._sector.permutations[permutation]
        numbers = self._families[start].numbers
        family = self._families[target]
        origin = {images[n]: (position, signs[n]) for position, n in enumerate(numbers)}
        # A denominator that is the image of none takes the appended 0.
        origins = [origin.get(number, (len(numbers), 1)) for number in family.numbers]
        positions = [position for position, _ in origins]
        moved_signs = tuple(sign for _, sign in origins)
        turned_energies = tuple(
            position
            for position, denominator in enumerate(family.denominators)
            if moved_signs[position] < 0 and denominator.worldline != BULK
        )
        pick = itemgetter(*positions) if positions else lambda _: ()
        return Move(target, pick, moved_signs, turned_energies)

    def _find_moves(self, start: int, is_present: tuple[bool, ...]) -> list[Move]:
        """Return the moves of some denominators into the first family that can hold them all."""
        pairs = zip(self._families[start].numbers, is_present, strict=True)
        numbers = [number for number, present in pairs if present]
        images = [permutation.image_mask(numbers) for permutation in self._sector.permutations]
        for target, mask in enumerate(self._masks):
            fitting = [n for n, image in enumerate(images) if not image & ~mask]
            if fitting:
                return [self._move(start, permutation, target) for permutation in fitting]
        raise AssertionError("its own family holds them")

    def _standard_powers(self, family: int, powers: PerDenominator) -> tuple[PerDenominator, Move]:
        """Return the standard powers of an integral, whatever its sides, and a move to them."""
        padded = (*powers, 0)
        moves = self._moves(family, tuple(map(bool, powers)))
        images = [move.pick(padded) for move in moves]
        largest = max(images)
        return largest, moves[images.index(largest)]

    def standard_sides(
        self, family: int, powers: PerDenominator
    ) -> Callable[[PerDenominator], tuple[PerDenominator, int]]:
        """Return a function from the sides of an integral to its standard sides and a factor.

        The `powers` are standard. The factor is 0 if a permutation turns the integral into minus
        itself.
        """
        padded = (*powers, 0)
        moves = self._moves(family, tuple(map(bool, powers)))
        symmetries = [(move, move.sign(powers)) for move in moves if move.pick(padded) == powers]

        def standard(sides: PerDenominator) -> tuple[PerDenominator, int]:
            if len(symmetries) == 1:
                return sides, 1
            images = {(move.of_sides(sides), sign) for move, sign in symmetries}
            largest, sign = max(images)
            return largest, 0 if (largest, -sign) in images else sign

        return cache(standard)


names_in = lru_cache(maxsize=8)(_StandardNames)
