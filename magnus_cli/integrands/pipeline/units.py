"""Diagrams as units of work. A large diagram is dressed in parts."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, NumberedDiagram
from magnus_cli.integrands.pipeline.numerators import numerator_cost
from magnus_cli.integrands.terms.dress import Dressing
from magnus_cli.support.running.batches import batched

UNIT_TERMS = 1 << 18
# What any diagram costs, counted in terms.
DIAGRAM_COST = 400


class DiagramPart(NamedTuple):
    """One of the parts in which a diagram is dressed, with about the most terms that it has."""

    number: int
    diagram: Diagram
    part: int
    parts: int
    bound: int


def diagram_parts(dressing: Dressing, diagrams: Iterable[NumberedDiagram]) -> Iterator[DiagramPart]:
    """Yield each diagram in as many parts as its terms need to fit in memory."""
    for number, diagram in diagrams:
        bound, parts = dressing.size(diagram)
        # Each row of `dress` repeats the name, which may be of any length.
        if dressing.quantity.uses_tables and diagram.loops:
            parts += bound * len(diagram.name) >> 26
        for part in range(parts):
            yield DiagramPart(number, diagram, part, parts, bound // parts)


def diagram_units(
    dressing: Dressing, diagrams: Iterable[NumberedDiagram], has_rules: bool
) -> Iterator[tuple[list[DiagramPart], int]]:
    """Yield batches of parts that are worth sending to a worker, each with its cost."""
    parts = diagram_parts(dressing, diagrams)
    costs = ((part, part.bound if part.parts == 1 else UNIT_TERMS) for part in parts)
    if has_rules:
        costs = ((part, cost + numerator_cost(part.diagram)) for part, cost in costs)
    return batched(costs, UNIT_TERMS, DIAGRAM_COST)
