"""What the branches of a worldline tree can add up to, so that none is grown in vain.

A branch hangs by one line. Its grade has the power of each coupling whose order is asked for,
with 1/mass for each line on a worldline, and then a 1 for each leg that it holds.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import product
from math import comb
from operator import add, le
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.feynman_diagrams.worldlines import NOTHING, SEVERAL, together
from magnus_cli.integrands.theories.process import Process
from magnus_cli.integrands.theories.theory import PotentialTerm, permutations_of_equals

Grade = tuple[int, ...]
# The grade of some branches together, and what they touch.
Total = tuple[Grade, int]


class Stem(NamedTuple):
    """The top vertex of a branch, with its legs, and the fields of its term that need branches."""

    term: PotentialTerm
    legs: tuple[int, ...]
    slots: tuple[str, ...]
    grade: Grade
    touched: int
    # The term's vertex factor, as numerator and denominator.
    factor: tuple[int, int]


class BranchKind(NamedTuple):
    """What like branches have in common. `field` is at the upper end of the line they hang by."""

    field: str
    vertices: int
    grade: Grade
    touched: int


class Grades:
    """Counts of the branches of each size and grade, before any of them is listed.

    Each count is that of trees with labelled vertices, which is V! · Σ 1/S.
    """

    def __init__(self, process: Process, keeps_scaleless: bool) -> None:
        self._process = process
        self._keeps_scaleless = keeps_scaleless
        theory = process.theory
        self._legs = process.leg_fields
        self.wanted = (*(power for _, power in process.orders), *(1 for _ in self._legs))
        self.deflections = ["", *(worldline.deflection for worldline in theory.worldlines)]
        # A line may take a mass away again, so only the other powers grow with a branch.
        masses = {worldline.mass for worldline in theory.worldlines}
        bounds = [1 << 62 if name in masses else power for name, power in process.orders]
        self._most = (*bounds, *(1 for _ in self._legs))
        self.stems = cache(self._stems)
        self.kinds = cache(self._kinds)
        self.forests = cache(self._forests)
        self.first_branches = cache(self._first_branches)

    def _stems(self, field: str | None) -> list[Stem]:
        """Return the stems that can hang by a field. For None, they are roots, with leg 1."""
        theory = self._process.theory
        found = []
        on = BULK if field is None else theory.worldline_of(field)
        upwards = [] if field is None else [dict(theory.species)[field]]
        at_root = [0] if field is None and self._legs else []
        for term, legs in product(theory.terms, _subsets(range(1, len(self._legs)))):
            legs = (*at_root, *legs)
            slots = Counter(term.fields)
            slots.subtract([*upwards, *(self._legs[leg] for leg in legs)])
            del slots[self.deflections[term.worldline]]
            powers = Counter(dict(term.couplings))
            if on:
                powers[theory.worldlines[on - 1].mass] -= 1
            orders = [powers[name] for name, _ in self._process.orders]
            grade = (*orders, *(int(leg in legs) for leg in range(len(self._legs))))
            if min(slots.values()) >= 0 and all(map(le, grade, self._most)):
                radiates = any(not theory.worldline_of(self._legs[leg]) for leg in legs)
                touched = SEVERAL if radiates else term.worldline
                left = tuple(sorted(slots.elements()))
                factor = term.vertex_factor.as_integer_ratio()
                found.append(Stem(term, legs, left, grade, touched, factor))
        return found

    def count_trees(self, field: str | None, vertices: int) -> Counter[tuple[Grade, int]]:
        """Count the trees of a size that hang by a field, by their grade and what they touch."""
        counts = Counter[tuple[Grade, int]]()
        for stem in self.stems(field):
            alike = permutations_of_equals(stem.slots)
            below = self.forests(stem.slots, stem.term.worldline, vertices - 1)
            for (grade, touched), count in below.items():
                if all(map(le, total := tuple(map(add, grade, stem.grade)), self._most)):
                    counts[total, together(touched, stem.touched)] += vertices * count // alike
        return counts

    def _kinds(self, field: str, vertices: int, worldline: int) -> dict[BranchKind, int]:
        """Count, kind by kind, the branches of a size that may hang from this worldline."""
        return {
            BranchKind(field, vertices, grade, touched): count
            for (grade, touched), count in self.count_trees(field, vertices).items()
            if self._keeps_scaleless or not touched == worldline != BULK
        }

    def _forests(
        self, slots: tuple[str, ...], worldline: int, vertices: int
    ) -> Counter[tuple[Grade, int]]:
        """Count the forests of a size that can hang from a stem, by their totals.

        A forest has a branch for each slot and, on a worldline, any number on deflections.
        """
        counts = Counter[tuple[Grade, int]]()
        if not slots and not vertices:
            counts[(0,) * len(self.wanted), NOTHING] = 1
        for total, _, _, count in self._forest_ways(slots, worldline, vertices):
            counts[total] += count
        return counts

    def _first_branches(
        self, slots: tuple[str, ...], worldline: int, vertices: int
    ) -> dict[Total, dict[tuple[BranchKind, Total], int]]:
        """Count the forests of each total by their first branch and the total of the others."""
        ways: dict[Total, dict[tuple[BranchKind, Total], int]] = {}
        for total, first, others, count in self._forest_ways(slots, worldline, vertices):
            ways.setdefault(total, {})[first, others] = count
        return ways

    def _forest_ways(
        self, slots: tuple[str, ...], worldline: int, vertices: int
    ) -> Iterator[tuple[Total, BranchKind, Total, int]]:
        field = slots[0] if slots else self.deflections[worldline]
        for size in range(1, vertices + 1) if field else ():
            # Deflected branches have no order, so the first is that with the lowest label.
            labels = comb(vertices, size) if slots else comb(vertices - 1, size - 1)
            rest = self.forests(slots[1:], worldline, vertices - size)
            for kind, count in self.kinds(field, size, worldline).items() if rest else ():
                for (grade, touched), others in rest.items():
                    if all(map(le, summed := tuple(map(add, grade, kind.grade)), self._most)):
                        total = summed, together(touched, kind.touched)
                        yield total, kind, (grade, touched), labels * count * others


def _subsets(items: range) -> Iterator[tuple[int, ...]]:
    """Yield every subset of some numbers."""
    for chosen in product((False, True), repeat=len(items)):
        yield tuple(item for item, is_in in zip(items, chosen, strict=True) if is_in)
