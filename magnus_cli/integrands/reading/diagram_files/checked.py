"""From a record to a checked Feynman diagram.

Its lines must be right. Its factor, legs, species and momenta matter only to some options, so
a fault in them is kept with the diagram, and is raised by whatever needs them.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, Key, Leg, bare_diagram
from magnus_cli.integrands.feynman_diagrams.given import GivenDiagram, ListedEnd
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.reading.diagram_files import values
from magnus_cli.integrands.reading.diagram_files.agreement import contradictions, doubts
from magnus_cli.integrands.reading.diagram_files.numerator import read_numerator
from magnus_cli.integrands.reading.diagram_files.values import NOTHING, listed, momentum, tree
from magnus_cli.integrands.reading.diagram_files.vertices import (
    line_positions,
    with_interactions,
    with_worldlines,
)
from magnus_cli.support.syntax.records import AT_VERTICES, FieldError, Record
from magnus_cli.support.syntax.source import plain_text, shown
from magnus_cli.support.syntax.tree import Expression, written
from magnus_cli.tables.reading.edges import Link, check_graph_size, numbering
from magnus_cli.tables.reading.entries import check_count, check_no_stray_edges, checked_edges


def diagram_from(record: Record, place: str) -> GivenDiagram:
    """Return the checked diagram of a record, with what its other keys say."""
    fields = record.fields
    if fields.get("retarded") == [] and "cut" in fields:  # The notebook's {1 <-> 2, …}.
        fields = {k: v for k, v in fields.items() if k not in ("retarded", "cut")}
        fields["propagators"] = record.fields["cut"]
    _check_other_keys(fields)
    if "propagators" not in fields or fields.keys() & {"red", "blue", "retarded", "cut"}:
        raise InputError(
            "a Feynman diagram has undirected lines alone, such as {propagators: [1--2, 1--2]}"
        )
    field = checked_edges(fields, "propagators")
    points = field.names.union(record.points) or _lone_vertex(fields.get("legs"))
    found = field.links
    number = numbering(points)
    check_graph_size(len(number), len(found))
    check_count(fields, "vertices", len(number))
    check_count(fields, "loops", len(found) - len(number) + 1)
    name = fields.get("name", "")
    if not isinstance(name, str):
        raise FieldError("name", "the name must be text")
    bare = bare_diagram(number, [(number[u], number[v]) for u, v, _ in found], name)
    off_shell = line_positions(fields, "off_shell", len(found))
    if off_shell:
        bare = bare.with_off_shell(off_shell)
    given = _detailed(bare, fields, number, place)
    insertions = fields.get("insertions")
    if insertions is not None:
        inserted = tuple(_detailed(bare, fields | more, number, place) for more in insertions)
        return given._replace(insertions=inserted)
    if fields.keys().isdisjoint(AT_VERTICES):
        return given
    for key, cause in given.unread:  # Those keys say more of the legs, the fields and the momenta.
        if key in ("legs", "species", "momenta"):
            raise FieldError(key, cause)
    diagram = with_interactions(given.diagram, fields)
    diagram = with_worldlines(diagram, fields, partial(_sources, number))
    return given._replace(
        diagram=diagram,
        doubts=tuple(doubts(diagram)),
        no_integrand=(*given.no_integrand, *contradictions(diagram, fields.keys())),
    )


def _check_other_keys(fields: dict[str, Any]) -> None:
    """Refuse lines under any key but `propagators`."""
    check_no_stray_edges(fields)
    for key in ("sigma", "omega", "basis", "isolated", "numerator"):
        if not isinstance(fields.get(key, ""), str):
            raise FieldError(key, f"{key} cannot hold lines: they all belong under propagators")


def _lone_vertex(legs: Any) -> frozenset[str]:
    """Return the name of the one vertex of a diagram without lines, which only its legs give."""
    texts = legs if isinstance(legs, list) and all(type(leg) is str for leg in legs) else []
    names = {leg.rpartition("->")[2].strip() for leg in texts}
    is_named = len(names) == 1 and re.fullmatch(r"\w{1,100}", *names)
    return frozenset(names if is_named else ())


def _detailed(
    bare: Diagram, fields: dict[str, Any], number: dict[str, int], place: str
) -> GivenDiagram:
    """Return a bare diagram with its factor, couplings, numerator, legs, species and momenta, as
    far as they can be read.
    """
    readers: dict[Key, Callable[[Any], Any]] = {
        "factor": lambda given: values.number_and_symbols(tree(given)),
        "couplings": values.number_and_couplings,
        "numerator": read_numerator,
        "legs": lambda given: _legs(given, number),
        "species": lambda given: tuple(map(_species, _per_line(given, bare))),
        "momenta": lambda given: tuple(map(_line_momentum, _per_line(given, bare))),
    }
    details = dict[Key, Any]()
    unread = {}
    remarks = list(fields.get("remarks", ()))
    for key, read in readers.items():
        given = fields.get(key, "")
        if given not in NOTHING:
            try:
                details[key] = read(given)
            except InputError as error:
                unread[key] = f"{key}: {error}"
    if "numerator" in details and "momenta" not in details:
        unread["numerator"] = "numerator: it needs the `momenta` in which it is written"
    # The numbers of these two keys make up the factor.
    of_factor, symbols = details.get("factor", (Fraction(1), ()))
    of_couplings, couplings = details.get("couplings", (Fraction(1), ()))
    if "factor" in details or of_couplings != 1:
        details["factor"] = of_factor * of_couplings
    if "couplings" in details:
        details["couplings"] = couplings
    labels = fields.get("vertex_labels", {})
    named = [leg.momentum for leg in details.get("legs", ()) if leg.momentum]
    if len(set(named)) < len(named):
        remarks.append("two legs have one name")
    return GivenDiagram(
        replace(_with_details(bare, details), prefactor=symbols),
        place,
        (*remarks,),
        (*unread.items(),),
        no_integrand=(fields["no_integrand"],) if "no_integrand" in fields else (),
        ends=(*fields.get("ends", ()),),
        vertex_labels=tuple(labels[v.name] for v in bare.vertices if v.name in labels),
    )


def _with_details(bare: Diagram, details: dict[Key, Any]) -> Diagram:
    """Put what was read under each key where it belongs: on the lines, or on the diagram."""
    if not details:
        return bare
    lines = bare.lines
    if "species" in details:
        pairs = zip(lines, details["species"], strict=True)
        lines = tuple([line._replace(fields=fields) for line, fields in pairs])
    own = {str(key): details[key] for key in details if key not in ("species", "momenta")}
    diagram = bare.knowing(*details, lines=lines, **own)
    return diagram.with_momenta(details["momenta"]) if "momenta" in details else diagram


def _per_line(given: Any, diagram: Diagram) -> list[Any]:
    """Return a list that must have an entry for each line."""
    entries = listed(given)
    if len(entries) != len(diagram.lines):
        raise InputError(f"there are {len(entries)} entries for {len(diagram.lines)} propagators")
    return entries


def _species(given: Any) -> tuple[str, str]:
    """Return the fields at the two ends of a line.

    The second is empty if the input does not give it.
    """
    if type(given) is tuple and isinstance(given[0], ListedEnd):
        return given[0].field, given[1].field
    return values.field(given), ""


def _line_momentum(given: Any) -> Momentum:
    """Return the momentum of a line, from a text or from what enters at its two ends."""
    if type(given) is tuple and isinstance(given[0], ListedEnd):
        return _momentum_between(given[0].momentum, given[1].momentum)
    return momentum(tree(given))


@lru_cache(maxsize=1 << 14)
def _momentum_between(first: Expression | None, second: Expression | None) -> Momentum:
    """What flows along a line, from what enters the vertices at its ends."""
    if first is None or second is None:
        raise InputError("some fields have a momentum, and others have none")
    flowing = momentum(tree(second))
    if dict(momentum(first)) != {name: -n for name, n in flowing}:
        raise InputError(
            f"{written(first)} and {written(second)} enter at the two ends of one line, "
            "but are not opposite"
        )
    return flowing


def _legs(given: Any, number: dict[str, int]) -> tuple[Leg, ...]:
    """Return the legs in a list. If none has a momentum, they get p1, p2, …."""
    ends = list(map(_leg, listed(given)))
    for end in ends:
        if end.vertex not in number:
            raise InputError(f"{shown(end.vertex)} is not a vertex of the diagram")
    named = {end.momentum is not None for end in ends}
    if len(named) > 1:
        raise InputError("some have a momentum, and others have none")
    if named == {True}:
        momenta = [momentum(tree(end.momentum)) for end in ends]
    else:
        momenta = [Momentum.named(f"p{n}") for n in range(1, len(ends) + 1)]
    return tuple(Leg(number[e.vertex], momenta[n], e.field, -1 - n) for n, e in enumerate(ends))


def _leg(given: Any) -> ListedEnd:
    """Return one leg, which is written p1->1 or as its vertex alone."""
    if isinstance(given, ListedEnd):
        return given
    if not isinstance(given, str):
        raise InputError("a leg is written p1->1, or as its vertex alone")
    entering, arrow, vertex = plain_text(given).rpartition("->")
    return ListedEnd(vertex.strip(), "", entering if arrow else None)


def _sources(number: dict[str, int], given: Any) -> tuple[Leg, ...]:
    """Return the sources in a list, each of which must have a momentum."""
    if not all(isinstance(entry, str) and "->" in plain_text(entry) for entry in listed(given)):
        raise InputError("a source is written q1->1")
    return _legs(given, number)


def fields_from_ends(
    lines: list[tuple[ListedEnd, ListedEnd]], legs: list[ListedEnd]
) -> dict[str, Any]:
    """Return the fields of a record, for a generator that lists what ends at each vertex."""
    links = [Link(a.vertex, b.vertex, None) for a, b in lines]
    ends = [e for line in lines for e in line]
    fields: dict[str, Any] = {"propagators": tuple(links), "legs": legs, "ends": ends + legs}
    if all(end.field for end in ends):
        fields["species"] = lines
    if any(end.momentum is not None for end in ends):
        fields["momenta"] = lines
    return fields
