"""The keys of a diagram that say what is at its vertices. Any that contradicts it is refused."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.feynman_diagrams.diagram import (
    BULK,
    Diagram,
    Interaction,
    Source,
    product_of,
    why_vanishes,
)
from magnus_cli.feynman_diagrams.ends import ends_of
from magnus_cli.feynman_diagrams.worldlines import pieces, static_lines
from magnus_cli.reading.diagrams import values
from magnus_cli.reading.graphs.records import FieldError, plain_key, unknown_key
from magnus_cli.reading.syntax.numbers import read_integer
from magnus_cli.reading.syntax.source import shown
from magnus_cli.reading.syntax.yaml_syntax import Pairs

_KEYS = ("couplings", "fields", "ends")


@contextmanager
def _in(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise FieldError(key, f"{key}: {error}") from None


def _integers(given: Any) -> list[int]:
    numbers = [read_integer(entry, "the entry") for entry in values.listed(given)]
    if None in numbers:
        raise InputError("an entry is empty")
    return [number or 0 for number in numbers]


def line_positions(fields: dict[str, Any], key: str, lines: int) -> frozenset[int]:
    given, positions = fields.get(key, ""), {str(n + 1): n for n in range(lines)}
    try:
        return frozenset(
            [] if given in values.NOTHING else map(positions.__getitem__, values.listed(given))
        )
    except (KeyError, TypeError, InputError):
        raise FieldError(key, f"{key} lists lines by their position, from 1 to {lines}") from None


def with_interactions(diagram: Diagram, fields: dict[str, Any]) -> Diagram:
    """They also say which field is at the second end of each line, and on each leg."""
    if "leg_ends" in fields:
        with _in("leg_ends"):
            ends = _integers(fields["leg_ends"])
            if len({end for end in ends if end < 0}) != len(ends) or len(ends) != len(
                diagram.legs or ()
            ):
                raise InputError("each leg needs a negative number of its own")
        diagram = diagram._replace(own_leg_ends=tuple(ends))
    if "interactions" not in fields:
        return diagram
    with _in("interactions"):
        if type(given := fields["interactions"]) is not list or len(given) != diagram.vertices:
            raise InputError(
                f"expected a list with an entry for each of the {diagram.vertices} vertices"
            )
        interactions, of_a_theory = [], False
        for name, node in zip(diagram.vertex_names, given, strict=True):
            with blamed_on(f"vertex {name}"):
                interactions.append(_interaction(keys := _keys(node)))
                of_a_theory |= "couplings" in keys
        field_at = _fields_at_ends(diagram, interactions)
        species = tuple((field_at[first], field_at[second]) for first, second in diagram.line_ends)
        _check_conjugates(species)
    legs = zip(diagram.legs or (), diagram.leg_ends, strict=True)
    if of_a_theory and diagram.couplings is None and not fields.get("worldline_lines"):
        diagram = diagram._replace(
            couplings=product_of(vertex.couplings for vertex in interactions)
        )
    return diagram._replace(
        legs=diagram.legs and tuple(leg._replace(field=field_at[end]) for leg, end in legs),
        species=species,
        # With couplings it is a theory's diagram, whose terms are those of `expand`.
        naming="start of arrow" if of_a_theory else diagram.naming,
        interactions=tuple(interactions),
    )


def _keys(node: Any) -> dict[str, Any]:
    if type(node) is not Pairs:
        raise InputError("expected {couplings: g, fields: [phi, phi, phi], ends: [1, 3, -1]}")
    keys = {plain_key(key): value for key, value, _ in node}
    for key in keys.keys() - _KEYS:
        raise unknown_key(key, _KEYS)
    if len(keys) < len(node):
        raise InputError("a key is repeated")
    return keys


def _interaction(keys: dict[str, Any]) -> Interaction:
    fields, ends = values.listed(keys.get("fields", [])), _integers(keys.get("ends", []))
    if len(fields) != len(ends) or not fields:
        raise InputError(
            f"it has {len(fields)} fields and {len(ends)} ends, but needs an end for each field"
        )
    return Interaction(
        values.couplings(keys.get("couplings", "")), tuple(map(values.field, fields)), tuple(ends)
    )


def _fields_at_ends(diagram: Diagram, interactions: list[Interaction]) -> dict[int, str]:
    field_at = {n: f for _, fields, ends in interactions for f, n in zip(fields, ends, strict=True)}
    expected: list[list[int]] = [[] for _ in interactions]
    for number, vertex, _ in (ends := ends_of(diagram)):
        expected[vertex].append(number)
    for name, given, numbers in zip(diagram.vertex_names, interactions, expected, strict=True):
        if sorted(given.ends) != sorted(numbers):
            raise InputError(
                f"vertex {name} has the ends {list(given.ends)}, "
                f"but its lines and legs make them {numbers}"
            )
    for number, _, field in ends:
        if field not in ("", field_at[number]):
            raise InputError(f"the end {number} has {field_at[number]}, but `species` says {field}")
    return field_at


def _check_conjugates(species: tuple[tuple[str, str], ...]) -> None:
    conjugate: dict[str, str] = {}
    for field, other in (pair for ends in species for pair in (ends, ends[::-1])):
        if conjugate.setdefault(field, other) != other:
            raise InputError(
                f"one line joins {field} to {conjugate[field]}, and another to {other}"
            )


def with_worldlines(
    diagram: Diagram, fields: dict[str, Any], entering: Callable[[Any], list[Source]]
) -> Diagram:
    """Static lines are off shell, whether or not the input says so."""
    if "worldlines" not in fields:
        for key in fields.keys() & {"worldline_lines", "sources"}:
            raise FieldError(key, f"{key} needs `worldlines`, with that of each vertex")
        return diagram
    with _in("worldlines"):
        on = tuple(_integers(fields["worldlines"]))
        if len(on) != diagram.vertices or min(on) < BULK:
            raise InputError(
                f"each of the {diagram.vertices} vertices needs a number; 0 is the bulk"
            )
        if reason := why_vanishes(diagram) or "it has a loop" * bool(diagram.loops):
            raise InputError(f"the diagram must be a tree, but {reason}")
    along = line_positions(fields, "worldline_lines", len(diagram.lines))
    diagram = diagram._replace(worldlines=on, worldline_lines=along, legs=diagram.legs or ())
    for line in along:
        u, v = diagram.lines[line]
        if not on[u] == on[v] != BULK:
            text = diagram.line_texts()[line]
            raise FieldError("worldline_lines", f"worldline_lines: {text} is not on one worldline")
    if "sources" in fields:
        with _in("sources"):
            diagram = diagram._replace(sources=tuple(entering(fields["sources"])))
            _check_sources(diagram)
    elif diagram.momenta and any(on):
        raise FieldError(
            "momenta", "momenta on worldlines need their `sources`; give both or neither"
        )
    return diagram._replace(off_shell=diagram.off_shell | static_lines(diagram))


def _check_sources(diagram: Diagram) -> None:
    vertices, name = [vertex for vertex, _ in diagram.sources or ()], diagram.vertex_names
    for vertex in vertices:
        if (diagram.worldlines or ())[vertex] == BULK:
            raise InputError(f"vertex {name[vertex]} is in the bulk")
    for piece in pieces(diagram):
        if (count := sum(map(vertices.count, piece))) != 1:
            names = shown(" ".join(name[vertex] for vertex in piece))
            raise InputError(f"the piece with the vertices {names} has {count}, but needs just one")
