"""A diagram as a reader hands it over, with what only that reader knows."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.naming import Species

_NO_INTERACTIONS = (
    "--numerators needs the field at every end, which the input does not give. Add the key "
    "`interactions`, as `magnus diagrams` writes it; or run QGRAF with today's style of "
    "`magnus dress --qgraf-style`; or save FeynArts' topologies with their insertions"
)


class ListedEnd(NamedTuple):
    """A field at a vertex, as another program lists it, with the momentum that enters there.

    `number` is that program's own index, and `place` says where the field stands at its vertex.
    The field of a leg that is `outgoing` flows in as its conjugate.
    """

    vertex: str
    field: str
    momentum: Any = None
    number: int = 0
    place: int | None = None
    outgoing: bool = False


class VertexLabel(NamedTuple):
    """What a program says of a vertex besides its fields. `couplings` is that, fit for `Vert`."""

    text: str
    couplings: Monomial | None = None
    is_counterterm: bool = False


class GivenDiagram(NamedTuple):
    """A user's diagram, and beside it what only its reader knows."""

    diagram: Diagram
    place: str = ""
    # What the user should know before taking it for an integrand.
    remarks: tuple[str, ...] = ()
    # The keys that could not be read, each with the cause. That matters only if it is asked for.
    unread: tuple[tuple[str, str], ...] = ()
    # FeynArts' insertions of fields into this topology.
    insertions: "tuple[GivenDiagram, ...] | None" = None
    # The two ends of each line as another program lists them, and then its legs.
    ends: tuple[ListedEnd, ...] = ()
    vertex_labels: tuple[VertexLabel, ...] = ()
    # What looks like a slip, though it has only one meaning. The user is told whatever is asked.
    doubts: tuple[str, ...] = ()
    # Why it has no right integrand. Its weights are right all the same.
    no_integrand: tuple[str, ...] = ()
    # What the user should know of the first argument of `Vert`.
    vertex_remarks: tuple[str, ...] = ()


def with_insertions(given: Iterable[GivenDiagram]) -> Iterator[GivenDiagram]:
    """Yield the diagrams, with each FeynArts topology replaced by its insertions of fields."""
    for one in given:
        yield from [one] if one.insertions is None else one.insertions


def has_more_than_lines(given: Iterable[GivenDiagram]) -> bool:
    """Whether any diagram has a factor, fields or momenta, which a bare sum would leave out."""
    keys = {"factor", "couplings", "species", "momenta", "numerator"}
    return any(
        one.no_integrand or keys & one.diagram.known or keys & dict(one.unread).keys()
        for one in with_insertions(given)
    )


def species_of(given: Iterable[GivenDiagram]) -> frozenset[tuple[str, str]]:
    """Return the pairs of fields that stand at the two ends of any line."""
    diagrams = (one.diagram for one in with_insertions(given) if one.diagram.has("species"))
    return frozenset(line.fields for diagram in diagrams for line in diagram.lines)


def check_names_every_end(given: GivenDiagram) -> None:
    """Refuse a diagram whose input does not say which field is at every end."""
    if not given.diagram.has("interactions") and not _lists_every_end(given):
        raise InputError(_NO_INTERACTIONS)


def _lists_every_end(given: GivenDiagram) -> bool:
    """Return whether another program has listed a field for both ends of each line, and for each
    leg.
    """
    count = 2 * len(given.diagram.lines) + len(given.diagram.legs)
    return 0 < count == len(given.ends) and all(end.field for end in given.ends)


def with_interactions(given: GivenDiagram, species: Species) -> Diagram:
    """Return the diagram with the fields at each vertex, if another program has listed its ends.

    They keep that program's order and numbers, since the sign of a diagram with fermions needs it.
    """
    if given.diagram.has("interactions") or not _lists_every_end(given):
        return given.diagram
    diagram = _with_listed_numbers(given)
    numbers = [number for line in diagram.lines for number in line.ends]
    numbers += [leg.end for leg in diagram.legs]
    at_vertex: dict[str, dict[int, str]] = {vertex.name: {} for vertex in diagram.vertices}
    for end, number in sorted(zip(given.ends, numbers, strict=True), key=lambda e: e[0].place or 0):
        field = end.field
        if end.outgoing:
            field = conjugate_of(field, species) or f"-{field}"
        at_vertex[end.vertex][number] = field
    vertices = [
        vertex._replace(fields=tuple(fields.values()), ends=tuple(fields))
        for vertex, fields in zip(diagram.vertices, at_vertex.values(), strict=True)
    ]
    return diagram.knowing("interactions", vertices=tuple(vertices))


def _with_listed_numbers(given: GivenDiagram) -> Diagram:
    """Return the diagram with the program's numbers on its ends, where these tell them apart."""
    lines = given.diagram.lines
    legs = given.diagram.legs
    of_lines = [end.number for end in given.ends[: 2 * len(lines)]]
    of_legs = [end.number for end in given.ends[2 * len(lines) :]]
    if all(of_lines) and len(set(of_lines)) == len(of_lines):
        pairs = zip(of_lines[::2], of_lines[1::2], strict=True)
        lines = tuple(line._replace(ends=ends) for line, ends in zip(lines, pairs, strict=True))
    if all(of_legs):
        legs = tuple(leg._replace(end=end) for leg, end in zip(legs, of_legs, strict=True))
    return replace(given.diagram, lines=lines, legs=legs)


def conjugate_of(field: str, species: Species) -> str:
    """Return the field at the other end of a line with this field, or "" if no line shows it."""
    return max((b for ends in species for a, b in (ends, ends[::-1]) if a == field), default="")
