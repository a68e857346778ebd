"""Few integral families that hold all diagrams of a sector, after a permutation of the sources."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from random import Random
from typing import NamedTuple

from magnus_cli.two_bodies.families.denominators import are_independent
from magnus_cli.two_bodies.families.sectors import Sector, SectorDenominator, sector_of
from magnus_cli.weights.graphs.graph import members

# The greedy cover is tried in so many orders, or in fewer if the images are very many.
_ATTEMPTS = 40
_IMAGES_IN_ALL_ATTEMPTS = 400_000


class Family(NamedTuple):
    """An integral family: its name, its sector, and the numbers of its denominators there."""

    name: str
    counts: tuple[int, int]
    numbers: tuple[int, ...]

    @property
    def sector(self) -> Sector:
        """The sector that it belongs to."""
        return sector_of(*self.counts)

    @property
    def mask(self) -> int:
        """The set of its denominators."""
        return sum(1 << number for number in self.numbers)

    @property
    def denominators(self) -> list[SectorDenominator]:
        """Its denominators, in the order of an integral's powers."""
        return [self.sector.denominators[number] for number in self.numbers]


def covering_families(sector: Sector, needed: Iterable[Sequence[int]]) -> list[tuple[int, ...]]:
    """Return the denominators of few families, so that each needed set has an image in one.

    The result depends on the sets alone, and neither on their order nor on their labels.
    """
    orbits = []
    seen = set[int]()
    for numbers in needed:
        if sector.permutations[0].image_mask(numbers) not in seen:
            images = {permutation.image_mask(numbers) for permutation in sector.permutations}
            seen |= images
            orbits.append(sorted(images))
    orbits.sort(key=lambda images: (-images[0].bit_count(), images[0]))
    fits = cache(lambda mask: are_independent(sector, list(members(mask))))
    best = _greedy_cover(sector, orbits, fits)
    chance = Random(0)
    for _ in range(min(_ATTEMPTS, _IMAGES_IN_ALL_ATTEMPTS // len(seen))):
        if len(best) == 1:
            break
        shuffled = chance.sample(orbits, len(orbits))
        shuffled.sort(key=lambda images: -images[0].bit_count())
        best = min(best, _greedy_cover(sector, shuffled, fits), key=len)
    return [tuple(members(mask)) for mask in best]


def _greedy_cover(
    sector: Sector, orbits: list[list[int]], fits: Callable[[int], bool]
) -> list[int]:
    """Fill one family after another. Each set adds the image that brings the fewest new ones."""
    families = []
    while orbits:
        family = 0
        for images in orbits:
            unions = sorted((family | image for image in images), key=int.bit_count)
            small = (union for union in unions if union.bit_count() <= sector.size)
            family = next(filter(fits, small), family)
        for number in range(len(sector.denominators)):  # The simplest ones complete it.
            if fits(family | 1 << number):
                family |= 1 << number
        families.append(family)
        orbits = [images for images in orbits if all(image & ~family for image in images)]
    return families
