"""Dressing a Feynman diagram: its routings and their numbers, in `expand` and `dress` alike.

A term is  factor · ω · i^i · ħ^L · propagators,  summed over the routings (Secs. 2.2, 4).
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.terms.quantities import Quantity
from magnus_cli.integrands.terms.routings import RoutingClass, Routings, routings
from magnus_cli.integrands.terms.weights import RoutingShape
from magnus_cli.weights.graphs.nauty import Permutation

CONVENTIONS = ("guo", "brandhuber")


class TermNumbers(NamedTuple):
    """The numbers of a term.

    `coefficient` is its rational factor: ω/σ times the numbers of its diagram.
    """

    omega: Fraction
    sigma: int
    coefficient: Fraction
    i_power: int

    def with_i_reduced(self) -> tuple[Fraction, bool]:
        """Return the rational factor after i² = −1, and whether an i is left.

        >>> TermNumbers(Fraction(1), 1, Fraction(1, 2), 3).with_i_reduced()
        (Fraction(-1, 2), True)
        """
        return -self.coefficient if self.i_power & 2 else self.coefficient, bool(self.i_power & 1)


@dataclass(frozen=True)
class Dressing:
    """How diagrams are turned into terms. With `maxcut`, only those with L cuts are kept.

    `instantaneous` says that the off-shell lines are so, and may therefore stand in a loop.
    """

    quantity: Quantity
    convention: str = "guo"
    maxcut: bool = False
    instantaneous: bool = False

    def has_no_terms(self, diagram: Diagram) -> bool:
        """Whether a diagram vanishes, or is no part of the sum."""
        return bool(diagram.why_vanishes) or self.quantity.drops(diagram)

    def shape(self, diagram: Diagram, with_symmetries: bool = True) -> RoutingShape:
        """Return what the routings of a diagram depend on."""
        alike = (1,) * len(diagram.lines)
        if diagram.symmetry_factor > 1 and diagram.loops:
            lines = ((line.first, line.second, line.fields) for line in diagram.lines)
            alike = tuple(len(list(run)) for _, run in groupby(lines))
        of_vertices = diagram.symmetries if with_symmetries else ()
        symmetries = tuple([_on_lines(diagram, symmetry) for symmetry in of_vertices])
        return RoutingShape(
            len(diagram.vertices), diagram.edges, alike, diagram.off_shell, self.maxcut, symmetries
        )

    def size(self, diagram: Diagram) -> tuple[int, int]:
        """Return a rough bound on the routings, and the number of parts to list them in."""
        if self.has_no_terms(diagram):
            return 0, 1
        shape = self.shape(diagram, with_symmetries=False)
        weighing = self.quantity.weighing(diagram)
        return weighing.most_routings(shape), weighing.parts(shape)

    def routings(self, diagram: Diagram, part: int, parts: int) -> Routings | None:
        """Return one part of the routings that have a weight, or None if it has none."""
        if self.has_no_terms(diagram):
            return None
        return routings(self.quantity.weighing(diagram), self.shape(diagram), part, parts) or None

    def term_weights(self, diagram: Diagram, routings: Routings) -> list[TermNumbers]:
        """Return ω, σ, the coefficient and the power of i for each group of routings that share
        them.
        """
        numbers = _term_weights(
            self, routings, len(diagram.vertices), diagram.factor, diagram.symmetry_factor
        )
        if diagram.i_power:
            return [term._replace(i_power=(term.i_power + diagram.i_power) % 4) for term in numbers]
        return numbers


# Diagrams that differ in their legs alone follow each other, and have the same numbers.
@lru_cache(maxsize=32)
def _term_weights(
    dressing: Dressing, found: Routings, vertices: int, factor: Fraction, symmetry_factor: int
) -> list[TermNumbers]:
    """Return the numbers of each group of routings, for a diagram with this factor and symmetry
    factor.
    """

    def of_class(routing_class: RoutingClass) -> TermNumbers:
        omega, copies, firsts = routing_class
        coefficient = Fraction(
            omega.numerator * copies * factor.numerator, omega.denominator * factor.denominator
        )
        i_power = dressing.quantity.basis.i_power(vertices, firsts)
        if dressing.convention == "brandhuber":
            # Their retarded propagator is minus ours, and their cut is twice ours (Sec. 2.4).
            cuts = found.codes.shape[1] - firsts
            i_power = firsts - vertices + 1
            coefficient *= Fraction((-1) ** (firsts + i_power // 2), 2**cuts)
        return TermNumbers(omega, symmetry_factor // copies, coefficient, i_power)

    return list(map(of_class, found.classes))


def _on_lines(diagram: Diagram, symmetry: Permutation) -> tuple[tuple[int, bool], ...]:
    """Return the line that a symmetry takes each line to, and whether it turns it round."""
    lines = [(line.first, line.second, *line.fields) for line in diagram.lines]
    start_of_run = {line: index for index, line in reversed(list(enumerate(lines)))}
    moved = []
    for index, (u, v, at_u, at_v) in enumerate(lines):
        a = symmetry[u]
        b = symmetry[v]
        place_in_run = index - start_of_run[u, v, at_u, at_v]
        image = (a, b, at_u, at_v) if a < b else (b, a, at_v, at_u)
        moved.append((start_of_run[image] + place_in_run, a > b))
    return tuple(moved)
