"""The diagrams that are wrong because a current in them does not solve its equation of motion.

A branch is a side of a bulk line that has no bulk leg. It fails if the current with its field,
its bodies and its couplings does. One failing branch is harmless if K can be inverted, since the
error then meets a source for which the propagator is right.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, couplings_text, product_of
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram, Leg
from magnus_cli.integrands.feynman_diagrams.worldlines import pieces
from magnus_cli.integrands.rules.currents import MOST_SOURCES, Solution, sorted_product
from magnus_cli.integrands.rules.free_part import free_part
from magnus_cli.integrands.theories.lagrangian import Lagrangian
from magnus_cli.weights.graphs.graph import members

_solution = lru_cache(maxsize=8)(Solution)


class Branch(NamedTuple):
    """The field of a branch's line, the worldline of each of its sources, and its couplings."""

    field: str
    bodies: tuple[int, ...]
    couplings: Monomial


def check_branches(lagrangian: Lagrangian, diagrams: Callable[[], Iterable[Diagram]]) -> None:
    """Refuse a Lagrangian if its rules give a wrong result for one of these diagrams."""
    free_parts = {field: free_part(lagrangian, field) for field in lagrangian.fields}
    fields = {
        f for f, free in free_parts.items() if not (free.is_absent or free.is_inverse_of_propagator)
    }
    if not fields:
        return
    branches = {b for d in diagrams() for b, _ in _branches(lagrangian, d) if b.field in fields}
    most_powers = tuple(
        (name, max((dict(branch.couplings).get(name, 0) for branch in branches), default=0))
        for name in lagrangian.couplings
        if name not in lagrangian.masses
    )
    failing = {branch for branch in branches if _solution(lagrangian, most_powers).fails(*branch)}
    for diagram in diagrams() if failing else ():
        found = [pair for pair in _branches(lagrangian, diagram) if pair[0] in failing]
        found.sort(key=lambda pair: len(pair[0].bodies))
        for branch, vertices in found:
            has_second = any(not vertices & others for _, others in found)
            if free_parts[branch.field].is_singular or has_second or len(_bulk_legs(diagram)) == 1:
                raise InputError(_why_refused(lagrangian, diagram, branch))


def _bulk_legs(diagram: Diagram) -> list[Leg]:
    """Return the legs that are fields of the bulk."""
    return [leg for leg in diagram.legs if leg.momentum]


def _branches(lagrangian: Lagrangian, diagram: Diagram) -> Iterator[tuple[Branch, int]]:
    """Yield each branch with few sources, and its vertices as a mask."""
    legs = _bulk_legs(diagram)
    sides = [
        (diagram.lines[position].fields[0], side)
        for position, both in diagram.bridges.items()
        if diagram.lines[position].worldline == BULK
        for side in both
        if not any(side >> leg.vertex & 1 for leg in legs)
    ]
    if len(legs) == 1:
        sides.append((legs[0].field, (1 << len(diagram.vertices)) - 1))
    sources = [piece[0] for piece in pieces(diagram)]
    for field, side in sides:
        bodies = sorted(diagram.vertices[v].worldline for v in sources if side >> v & 1)
        if 0 < len(bodies) <= MOST_SOURCES:
            factors = [diagram.vertices[vertex].couplings for vertex in members(side)]
            factors += [
                ((lagrangian.masses[line.worldline - 1], -1),)
                for line in diagram.lines
                if line.worldline != BULK and side >> line.first & 1
            ]
            yield Branch(field, tuple(bodies), sorted_product(factors)), side


def _why_refused(lagrangian: Lagrangian, diagram: Diagram, branch: Branch) -> str:
    """Return the message that says which terms would be wrong, and the likely causes."""
    couplings = couplings_text(product_of([branch.couplings], lagrangian.couplings))
    return (
        f"{lagrangian.parts[BULK].place}: the terms with {couplings_text(diagram.couplings)} would "
        f"be wrong. The current of {branch.field} with {couplings} is one for which its propagator "
        "does not solve the equations of motion. Likely causes: a term that breaks the gauge "
        "symmetry, such as one whose indices are summed with eta and not with the metric; or a "
        "gauge-fixing term that does not fit the propagator. L needs no such term"
    )
