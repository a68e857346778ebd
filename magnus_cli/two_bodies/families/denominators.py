"""The denominators of one diagram, their partial fractions, and their sides in each routing."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache

from flint import fmpz_mat

from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram
from magnus_cli.two_bodies.families.sectors import Sector, sector_of

# The number and the power of some denominators, sorted by number.
EnergyPowers = tuple[tuple[int, int], ...]
# For each line: 1 if it is retarded from its first vertex, −1 from its second, 0 if off shell.
LineDirections = Sequence[int]


def sector_of_diagram(diagram: Diagram) -> Sector:
    """Return the sector of a diagram, which its sources on each worldline fix."""
    counts = Counter(source.worldline for source in diagram.sources)
    return sector_of(counts[1], counts[2])


class DiagramDenominators:
    """The propagators of a tree with sources, as denominators of its sector.

    In the bulk, `Gret` is 1/k². On a worldline it is −1/E².
    """

    def __init__(self, diagram: Diagram) -> None:
        self.sector = sector_of_diagram(diagram)
        self.sources = sorted(diagram.sources, key=lambda source: source.worldline)
        # For each line but that of q: its denominator, and the sign of its momentum in that.
        self._lines: dict[int, tuple[int, int]] = {}
        self.bulk = list[int]()
        energies = Counter[int]()
        self.sign = 1
        self.lines_of_q = 0
        for position, line in enumerate(diagram.lines):
            side = diagram.bridges[position].first
            carried = sum(
                1 << n for n, source in enumerate(self.sources) if side >> source.vertex & 1
            )
            found = self.sector.denominator_of(line.worldline, carried)
            if not found:
                self.lines_of_q += 1
                continue
            self._lines[position] = found
            if line.worldline == BULK:
                self.bulk.append(found[0])
            else:
                energies[found[0]] += 2
                self.sign = -self.sign
        self.fractions = partial_fractions(self.sector, tuple(sorted(energies.items())))

    def sets(self) -> list[tuple[int, ...]]:
        """Return each set of independent denominators that the partial fractions have."""
        sets = (sorted([*self.bulk, *(n for n, _ in powers)]) for powers in self.fractions)
        return list(dict.fromkeys(map(tuple, sets)))

    def sides(self, directions: LineDirections) -> dict[int, int]:
        """Return the side of each denominator in a routing.

        An energy stands with both sides only if a body radiates and absorbs again. The integral
        then vanishes as a power of that energy, so its side does not matter, and we take +1.
        """
        sides: dict[int, int] = {}
        for position, (number, sign) in self._lines.items():
            side = sign * directions[position]
            sides[number] = side if sides.get(number, side) == side else 1
        return sides


@cache
def partial_fractions(sector: Sector, powers: EnergyPowers) -> dict[EnergyPowers, Fraction]:
    """Return 1 over some powers of energies as a sum of such terms, each with independent ones.

    Each energy keeps its side. Here, 1/(E1 E2 E12) = 1/(E2 E12²) + 1/(E1 E12²):

    >>> sector = sector_of(1, 3)
    >>> e1, e2, e12 = range(6, 9)
    >>> partial_fractions(sector, ((e1, 1), (e2, 1), (e12, 1)))
    {((7, 1), (8, 2)): Fraction(1, 1), ((6, 1), (8, 2)): Fraction(1, 1)}
    """
    relation = _relation(sector, tuple(number for number, _ in powers))
    if not relation:
        return {powers: Fraction(1)}
    # By the relation, 1 is a sum of the other energies over its last one.
    *others, (last, of_last) = relation
    total: dict[EnergyPowers, Fraction] = {}
    for number, times in others:
        changed = dict(powers)
        changed[last] += 1
        changed[number] -= 1
        left = tuple(pair for pair in changed.items() if pair[1])
        for term, factor in partial_fractions(sector, left).items():
            total[term] = total.get(term, 0) - Fraction(times, of_last) * factor
    return {term: factor for term, factor in total.items() if factor}


@cache
def _relation(sector: Sector, numbers: tuple[int, ...]) -> list[tuple[int, int]]:
    """Return a linear relation among the first of some denominators that have one, if any do."""
    for count in range(2, len(numbers) + 1):
        kernel, dimension = _matrix(sector, numbers[:count]).transpose().nullspace()
        if dimension:
            return [(numbers[n], int(kernel[n, 0])) for n in range(count) if kernel[n, 0]]
    return []


def _matrix(sector: Sector, numbers: Iterable[int]) -> fmpz_mat:
    """Return a row for each denominator, with its coefficient of each scalar product."""
    return fmpz_mat([sector.in_products(number) for number in numbers])


def are_independent(sector: Sector, numbers: Sequence[int]) -> bool:
    """Whether no combination of these denominators is a multiple of q²."""
    return not numbers or _matrix(sector, numbers).rank() == len(numbers)
