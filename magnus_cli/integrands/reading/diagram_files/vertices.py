"""The keys of a diagram that say what is at its vertices. Any that contradicts it is refused."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.integrands.feynman_diagrams.couplings import product_of
from magnus_cli.integrands.feynman_diagrams.diagram import (
    BULK,
    Diagram,
    Leg,
    Vertex,
    WorldlineSource,
)
from magnus_cli.integrands.feynman_diagrams.worldlines import pieces, static_lines
from magnus_cli.integrands.reading.diagram_files import values
from magnus_cli.support.syntax.numbers import read_integer
from magnus_cli.support.syntax.records import FieldError, plain_key, unknown_key
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.yaml_syntax import Pairs

_KEYS = ("couplings", "fields", "ends")


@contextmanager
def _blamed_on_key(key: str) -> Iterator[None]:
    """Blame any input error of the block on this key."""
    try:
        yield
    except InputError as error:
        raise FieldError(key, f"{key}: {error}") from None


def _integers(given: Any) -> list[int]:
    """Return a list of whole numbers, of which none may be empty."""
    numbers = [read_integer(entry, "the entry") for entry in values.listed(given)]
    if None in numbers:
        raise InputError("an entry is empty")
    return [number or 0 for number in numbers]


def line_positions(fields: dict[str, Any], key: str, lines: int) -> frozenset[int]:
    """Return the positions of the lines that a key lists by their numbers from 1."""
    given = fields.get(key, "")
    positions = {str(n + 1): n for n in range(lines)}
    try:
        return frozenset(
            [] if given in values.NOTHING else map(positions.__getitem__, values.listed(given))
        )
    except (KeyError, TypeError, InputError):
        raise FieldError(key, f"{key} lists lines by their position, from 1 to {lines}") from None


def with_interactions(diagram: Diagram, fields: dict[str, Any]) -> Diagram:
    """Read `interactions`, which also give the field at each line's second end, and on each leg."""
    if "leg_ends" in fields:
        with _blamed_on_key("leg_ends"):
            ends = _integers(fields["leg_ends"])
            if not len({end for end in ends if end < 0}) == len(ends) == len(diagram.legs):
                raise InputError("each leg needs a negative number of its own")
        legs = (leg._replace(end=end) for leg, end in zip(diagram.legs, ends, strict=True))
        diagram = replace(diagram, legs=tuple(legs))
    if "interactions" not in fields:
        return diagram
    with _blamed_on_key("interactions"):
        count = len(diagram.vertices)
        given = fields["interactions"]
        if type(given) is not list or len(given) != count:
            raise InputError(f"expected a list with an entry for each of the {count} vertices")
        vertices = []
        of_a_theory = False
        for vertex, node in zip(diagram.vertices, given, strict=True):
            with blamed_on(f"vertex {vertex.name}"):
                vertices.append(_vertex(vertex.name, keys := _keys(node)))
                of_a_theory |= "couplings" in keys
        field_at = _fields_at_ends(diagram, vertices)
        lines = [
            line._replace(fields=(field_at[line.ends[0]], field_at[line.ends[1]]))
            for line in diagram.lines
        ]
        _check_conjugates([line.fields for line in lines])
    if of_a_theory and not diagram.has("couplings") and not fields.get("worldline_lines"):
        couplings = product_of(vertex.couplings for vertex in vertices)
        diagram = diagram.knowing("couplings", couplings=couplings)
    return diagram.knowing(
        "species",
        "interactions",
        vertices=tuple(vertices),
        lines=tuple(lines),
        legs=tuple(leg._replace(field=field_at[leg.end]) for leg in diagram.legs),
        # With couplings it is a theory's diagram, whose terms are those of `expand`.
        naming="start of arrow" if of_a_theory else diagram.naming,
    )


def _keys(node: Any) -> dict[str, Any]:
    """Return the keys of one entry of `interactions`."""
    if type(node) is not Pairs:
        raise InputError("expected {couplings: g, fields: [phi, phi, phi], ends: [1, 3, -1]}")
    keys = {plain_key(key): value for key, value, _ in node}
    for key in keys.keys() - _KEYS:
        raise unknown_key(key, _KEYS)
    if len(keys) < len(node):
        raise InputError("a key is repeated")
    return keys


def _vertex(name: str, keys: dict[str, Any]) -> Vertex:
    """Return the vertex that one entry of `interactions` describes."""
    fields = values.listed(keys.get("fields", []))
    ends = _integers(keys.get("ends", []))
    if len(fields) != len(ends) or not fields:
        raise InputError(
            f"it has {len(fields)} fields and {len(ends)} ends, but needs an end for each field"
        )
    couplings = values.couplings(keys.get("couplings", ""))
    return Vertex(name, couplings, tuple(map(values.field, fields)), ends=tuple(ends))


def _fields_at_ends(diagram: Diagram, vertices: list[Vertex]) -> dict[int, str]:
    """Return the field at each end, once the vertices are known to fit the lines and legs."""
    field_at = {n: f for v in vertices for f, n in zip(v.fields, v.ends, strict=True)}
    ends = [
        end
        for line in diagram.lines
        for end in zip(line.ends, (line.first, line.second), line.fields, strict=True)
    ]
    ends += [(leg.end, leg.vertex, leg.field) for leg in diagram.legs]
    expected: list[list[int]] = [[] for _ in vertices]
    for number, position, _ in ends:
        expected[position].append(number)
    for vertex, numbers in zip(vertices, expected, strict=True):
        if sorted(vertex.ends) != sorted(numbers):
            raise InputError(
                f"vertex {vertex.name} has the ends {list(vertex.ends)}, "
                f"but its lines and legs make them {numbers}"
            )
    for number, _, field in ends:
        if field not in ("", field_at[number]):
            raise InputError(f"the end {number} has {field_at[number]}, but `species` says {field}")
    return field_at


def _check_conjugates(species: list[tuple[str, str]]) -> None:
    """Refuse lines that give one field two different conjugates."""
    conjugate: dict[str, str] = {}
    for field, other in (pair for ends in species for pair in (ends, ends[::-1])):
        if conjugate.setdefault(field, other) != other:
            raise InputError(
                f"one line joins {field} to {conjugate[field]}, and another to {other}"
            )


def with_worldlines(
    diagram: Diagram, fields: dict[str, Any], entering: Callable[[Any], tuple[Leg, ...]]
) -> Diagram:
    """Read the keys about worldlines. Static lines are off shell, whether or not they say so."""
    if "worldlines" not in fields:
        for key in fields.keys() & {"worldline_lines", "sources"}:
            raise FieldError(key, f"{key} needs `worldlines`, with that of each vertex")
        return diagram
    with _blamed_on_key("worldlines"):
        on = _integers(fields["worldlines"])
        count = len(diagram.vertices)
        if len(on) != count or min(on) < BULK:
            raise InputError(f"each of the {count} vertices needs a number; 0 is the bulk")
        if diagram.why_vanishes or diagram.loops:
            reason = diagram.why_vanishes or "it has a loop"
            raise InputError(f"the diagram must be a tree, but {reason}")
    lines = list(diagram.lines)
    for position in line_positions(fields, "worldline_lines", len(lines)):
        line = lines[position]
        if not on[line.first] == on[line.second] != BULK:
            text = diagram.line_text(line)
            raise FieldError("worldline_lines", f"worldline_lines: {text} is not on one worldline")
        lines[position] = line._replace(worldline=on[line.first])
    vertices = (v._replace(worldline=w) for v, w in zip(diagram.vertices, on, strict=True))
    diagram = diagram.knowing("worldlines", "legs", vertices=tuple(vertices), lines=tuple(lines))
    if "sources" in fields:
        with _blamed_on_key("sources"):
            ends = entering(fields["sources"])
            sources = tuple(
                WorldlineSource(end.vertex, end.momentum, on[end.vertex]) for end in ends
            )
            diagram = diagram.knowing("sources", sources=sources)
            _check_sources(diagram)
    elif diagram.has("momenta") and lines and any(on):
        raise FieldError(
            "momenta", "momenta on worldlines need their `sources`; give both or neither"
        )
    return diagram.with_off_shell(static_lines(diagram))


def _check_sources(diagram: Diagram) -> None:
    """Refuse a source in the bulk, and a piece that has not exactly one."""
    for source in diagram.sources:
        if source.worldline == BULK:
            raise InputError(f"vertex {diagram.vertices[source.vertex].name} is in the bulk")
    for piece in pieces(diagram):
        count = sum(source.vertex in piece for source in diagram.sources)
        if count != 1:
            names = shown(" ".join(diagram.vertices[vertex].name for vertex in piece))
            raise InputError(f"the piece with the vertices {names} has {count}, but needs just one")
