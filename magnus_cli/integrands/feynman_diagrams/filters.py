"""The filters on diagrams: QGRAF's, and one for worldlines."""

from collections.abc import Callable
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.naming import Species, fields_named
from magnus_cli.integrands.feynman_diagrams.worldlines import is_scaleless


def _leg_masks(diagram: Diagram) -> list[int]:
    """Return the vertex of each leg as a mask. In the operator, the free fields count as legs."""
    if diagram.has("legs"):
        return [1 << leg.vertex for leg in diagram.legs]
    return [1 << v for v, vertex in enumerate(diagram.vertices) for _ in vertex.free_fields]


def bridges_before(diagram: Diagram, legs: int) -> set[int]:
    """Return the bridges that have just so many legs on one side.

    With 0 legs there, a bridge holds a tadpole. With 1, it carries the momentum of that leg.
    """
    masks = _leg_masks(diagram)
    found = set()
    for position, sides in diagram.bridges.items():
        on_first_side = len([mask for mask in masks if mask & sides.first])
        if legs in (on_first_side, len(masks) - on_first_side):
            found.add(position)
    return found


def has_self_energy_on_a_leg(diagram: Diagram, species: Species) -> bool:
    """Whether a bridge is the propagator of a leg, which has no value on the mass shell.

    It has just that leg on one side, and carries the leg's field, its conjugate, or no species.
    A bridge of another field is none, since fields may mix.
    """
    for position, sides in diagram.bridges.items():
        fields = diagram.lines[position].fields
        for side in sides:
            legs = [leg for leg in diagram.legs if side >> leg.vertex & 1]
            if len(legs) != 1:
                continue
            if not any(fields) or fields_named(legs[0].field, {fields, *species}) & {*fields}:
                return True
    return False


def off_shell_lines_in_loops(diagram: Diagram) -> list[int]:
    """Return the positions of the off-shell lines that are no bridges."""
    if not diagram.off_shell or diagram.why_vanishes:
        return []
    return sorted(diagram.off_shell.difference(diagram.bridges))


def has_off_shell_loop(diagram: Diagram) -> bool:
    """Whether some loop is made of off-shell lines alone."""
    part_of = [1 << vertex for vertex in range(len(diagram.vertices))]
    for position in diagram.off_shell:
        first, second = (part_of[vertex] for vertex in diagram.edges[position])
        if first == second:
            return True
        part_of = [first | second if part in (first, second) else part for part in part_of]
    return False


def around_self_energies(diagram: Diagram) -> list[tuple[int, int]]:
    """Return the pairs of lines by which a part without legs hangs. Each pair has one momentum."""
    with_legs = sum(set(_leg_masks(diagram)))
    parts = diagram.connectivity.parts_on_two_lines
    return [lines for part, lines in parts if not part & with_legs]


class Filter(NamedTuple):
    """`drops` says in words which diagrams a filter drops, and `applies` says it of one diagram."""

    drops: str
    applies: Callable[[Diagram], object]
    needs_legs: bool = False


FILTERS = {
    "onepi": Filter("diagrams that one line holds together", lambda diagram: diagram.bridges),
    "notadpole": Filter("diagrams with a line of momentum 0", lambda d: bridges_before(d, 0), True),
    "onshell": Filter("diagrams with a self-energy on a leg", lambda d: bridges_before(d, 1), True),
    "nosigma": Filter(
        "diagrams with any self-energy, also a regular one",
        lambda diagram: bridges_before(diagram, 1) or around_self_energies(diagram),
        True,
    ),
    "noscaleless": Filter(
        "worldline diagrams in which a body feels its own static field, and keeps those in which "
        "it meets its own radiation",
        is_scaleless,
    ),
}


def check_filters(filters: frozenset[str], has_worldlines: bool) -> None:
    """Refuse a filter that has no meaning for diagrams with worldlines, or for those without."""
    if has_worldlines and (others := sorted(filters - {"noscaleless"})):
        raise InputError(f"--only {others[0]} is not for worldlines; their filter is noscaleless")
    if "noscaleless" in filters and not has_worldlines:
        raise InputError("--only noscaleless needs `worldlines`, which the input does not give")


def keeps(diagram: Diagram, filters: frozenset[str]) -> bool:
    """Whether the diagram passes all of these filters."""
    return not any(FILTERS[name].applies(diagram) for name in filters)


def with_fields_off_shell(diagram: Diagram, fields: frozenset[str]) -> Diagram:
    """Return the diagram with the lines of these fields off shell (Sec. 3.2)."""
    if not fields:
        return diagram
    return diagram.with_off_shell(
        position for position, line in enumerate(diagram.lines) if fields.intersection(line.fields)
    )
