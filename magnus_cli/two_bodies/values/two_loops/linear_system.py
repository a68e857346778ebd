"""Gaussian elimination of sparse equations, with numbers modulo a prime or with exact ratios."""

from collections.abc import Iterable, Mapping
from heapq import heapify, heappop, heappush
from typing import Any

# A sum of unknowns, each with its coefficient. Of two unknowns, the higher is eliminated first.
LinearSum = dict[int, Any]


class LinearSystem:
    """Equations, each solved for its highest unknown, which is its *pivot*."""

    def __init__(self) -> None:
        self._solved: dict[int, LinearSum] = {}
        # For each pivot: the label of its equation, and the pivots that were put into that.
        self._origins: dict[int, tuple[Any, list[int]]] = {}
        self._final: dict[int, LinearSum] = {}

    def add(self, equation: LinearSum, label: Any = None) -> None:
        """Take a sum that is 0, and solve it unless it follows from the equations before it."""
        rest, used = self.substituted(equation)
        if rest:
            pivot = max(rest)
            factor = -(rest.pop(pivot) ** -1)
            self._solved[pivot] = {unknown: c * factor for unknown, c in rest.items()}
            self._origins[pivot] = label, used
            self._final.clear()

    def substituted(self, given: LinearSum) -> tuple[LinearSum, list[int]]:
        """Put all known pivots into a sum, the highest first. Return it, and which were used."""
        solved = self._solved
        total = dict(given)
        waiting = [-unknown for unknown in total if unknown in solved]
        heapify(waiting)
        used = []
        while waiting:
            pivot = -heappop(waiting)
            factor = total.pop(pivot)
            if not factor:
                continue
            used.append(pivot)
            for unknown, coefficient in solved[pivot].items():
                if unknown in total:
                    total[unknown] += factor * coefficient
                else:
                    total[unknown] = factor * coefficient
                    if unknown in solved:
                        heappush(waiting, -unknown)
        return {unknown: c for unknown, c in total.items() if c}, used

    def solutions(self, wanted: Iterable[int], one: Any) -> dict[int, LinearSum]:
        """Substitute back, and return some unknowns in terms of those that are no pivots."""
        wanted = list(wanted)
        final = self._final
        for unknown in sorted(self._reached(wanted, self._solved) - final.keys()):
            if unknown in self._solved:
                final[unknown] = combined(self._solved[unknown], final)
            else:
                final[unknown] = {unknown: one}
        return {unknown: final[unknown] for unknown in wanted}

    def needed_for(self, wanted: Iterable[int]) -> list[Any]:
        """Return the labels of the equations on which the solutions of some unknowns rest."""
        in_solutions = self._reached(wanted, self._solved)
        pivots = self._reached(in_solutions, {p: used for p, (_, used) in self._origins.items()})
        return [label for pivot, (label, _) in self._origins.items() if pivot in pivots]

    @staticmethod
    def _reached(start: Iterable[int], steps: Mapping[int, Iterable[int]]) -> set[int]:
        """Return the unknowns to which any number of steps lead from some others."""
        reached = set(start)
        waiting = list(reached)
        while waiting:
            new = set(steps.get(waiting.pop(), ())) - reached
            reached |= new
            waiting += new
        return reached


def combined(factors: Mapping[Any, Any], sums: Mapping[Any, Mapping[Any, Any]]) -> dict[Any, Any]:
    """Return the sum of some `sums`, each times its factor."""
    total: dict[Any, Any] = {}
    for name, factor in factors.items():
        for unknown, coefficient in sums[name].items():
            term = factor * coefficient
            total[unknown] = total[unknown] + term if unknown in total else term
    return {unknown: coefficient for unknown, coefficient in total.items() if coefficient}
