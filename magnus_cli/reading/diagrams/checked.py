"""From a record to a checked Feynman diagram.

Its lines must be right. Its factor, legs, species and momenta matter only to some options, so
a fault in them is kept with the diagram, and is raised by whatever needs them.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.magnusian.diagram import Diagram, Leg, Momentum
from magnus_cli.reading.graphs.edges import Link, check_graph_size, numbering
from magnus_cli.reading.graphs.entries import check_count, check_no_stray_edges, checked_edges
from magnus_cli.reading.graphs.records import FieldError, Record
from magnus_cli.reading.syntax.expressions import parse
from magnus_cli.reading.syntax.source import plain_text, shown
from magnus_cli.reading.syntax.tree import Call, Expression, has_head, rational, written

_NOTHING = ("", "null", "~")


class End(NamedTuple):
    """A field at a vertex, as generators list it, with the momentum that enters there."""

    vertex: str
    field: str
    momentum: Expression | None


def diagram_from(record: Record, place: str) -> Diagram:
    fields = record.fields
    if fields.get("retarded") == [] and "cut" in fields:  # The notebook's {1 <-> 2, …}.
        fields = {k: v for k, v in fields.items() if k not in ("retarded", "cut")}
        fields["propagators"] = record.fields["cut"]
    if "propagators" not in fields or fields.keys() & {"red", "blue", "retarded", "cut"}:
        raise InputError(
            "a Feynman diagram has undirected lines alone, such as {propagators: [1--2, 1--2]}"
        )
    _check_other_keys(fields)
    field = checked_edges(fields, "propagators")
    points = field.names.union(record.points) or _lone_vertex(fields.get("legs"))
    found, number = field.links, numbering(points)
    check_graph_size(len(number), len(found))
    check_count(fields, "vertices", len(number))
    check_count(fields, "loops", len(found) - len(number) + 1)
    if not isinstance(name := fields.get("name", ""), str):
        raise FieldError("name", "the name must be text")
    lines = tuple([(number[u], number[v]) for u, v, _ in found])
    off_shell = _off_shell(fields.get("off_shell", ""), len(lines))
    bare = Diagram(tuple(number), lines, name, off_shell=off_shell, place=place)
    if insertions := fields.get("insertions"):
        inserted = tuple(_detailed(bare, fields | more, number) for more in insertions)
        bare = bare._replace(insertions=inserted)
    elif insertions is not None:
        bare = bare._replace(insertions=())
    return _detailed(bare, fields, number)


def _check_other_keys(fields: dict[str, Any]) -> None:
    check_no_stray_edges(fields)
    for key in ("sigma", "omega", "basis", "isolated"):
        if not isinstance(fields.get(key, ""), str):
            raise FieldError(key, f"{key} cannot hold lines: they all belong under propagators")


def _lone_vertex(legs: Any) -> frozenset[str]:
    """Without lines, only the legs name the vertex."""
    listed = legs if isinstance(legs, list) and all(type(leg) is str for leg in legs) else []
    names = {leg.rpartition("->")[2].strip() for leg in listed}
    is_named = len(names) == 1 and re.fullmatch(r"\w{1,100}", *names)
    return frozenset(names if is_named else ())


def _detailed(bare: Diagram, fields: dict[str, Any], number: dict[str, int]) -> Diagram:
    readers: dict[str, Callable[[Any], Any]] = {
        "factor": _factor,
        "legs": lambda given: _legs(given, number),
        "species": lambda given: tuple(map(_species, _per_line(given, bare))),
        "momenta": lambda given: tuple(map(_line_momentum, _per_line(given, bare))),
    }
    details, unread = {}, []
    for key, read in readers.items():
        if (given := fields.get(key, "")) not in _NOTHING:
            try:
                details[key] = read(given)
            except InputError as error:
                unread.append((key, f"{key}: {error}"))
    remarks = tuple(fields.get("remarks", ()))
    if "factor" in details:
        details["factor"], rest = details["factor"]
        if rest:
            remarks += (f"the factor holds only the number; multiply by {rest} yourself",)
    return bare._replace(**details, remarks=remarks, unread=tuple(unread))


def _listed(given: Any) -> list[Any]:
    """A list, or the cell of a CSV file with spaces between its entries."""
    if isinstance(given, str):
        return given.split()
    if not isinstance(given, list):
        raise InputError("expected a list")
    return given


def _per_line(given: Any, diagram: Diagram) -> list[Any]:
    if len(entries := _listed(given)) != len(diagram.lines):
        raise InputError(f"there are {len(entries)} entries for {len(diagram.lines)} propagators")
    return entries


def _tree(given: Any) -> Expression:
    if isinstance(given, Call):
        return given
    if not isinstance(given, str):
        raise InputError("expected one expression, not a list")
    try:
        return parse(given)
    except InputError as error:
        raise InputError(f"cannot read {shown(given)}: {error}") from None


def factors_of(expression: Expression) -> list[Expression]:
    if isinstance(expression, Call) and expression.head == "Times":
        return [factor for part in expression.arguments for factor in factors_of(part)]
    return [expression]


def _factor(given: Any) -> tuple[Fraction, str]:
    return _number_and_rest(_tree(given))


@lru_cache(maxsize=1 << 10)
def _number_and_rest(expression: Expression) -> tuple[Fraction, str]:
    number, rest = Fraction(1), list[str]()
    for factor in factors_of(expression):
        if (value := rational(factor)) is not None:
            number *= value
        elif has_head(factor, "Power") and [has_head(a, "Times") for a in factor.arguments] == [
            True,
            False,
        ]:
            base, exponent = factor.arguments
            powers = tuple(Call("Power", (part, exponent)) for part in base.arguments)
            value, symbols = _number_and_rest(Call("Times", powers))
            number, rest = number * value, rest + [symbols] * bool(symbols)
        elif re.match(r"[\d.]", text := written(factor)):
            raise InputError(f"{shown(text)} is not an exact number, such as -1/2")
        else:
            rest.append(text)
    return number, "*".join(rest)


def _species(given: Any) -> tuple[str, str]:
    if type(given) is tuple and isinstance(given[0], End):
        return given[0].field, given[1].field
    if not isinstance(given, str) or given.split() != [given] or not given.isprintable():
        raise InputError("a field is a name without spaces")
    return given, ""


def _line_momentum(given: Any) -> Momentum:
    if type(given) is tuple and isinstance(given[0], End):
        return _between(given[0].momentum, given[1].momentum)
    return momentum(_tree(given))


@lru_cache(maxsize=1 << 14)
def _between(first: Expression | None, second: Expression | None) -> Momentum:
    """What flows along a line, from what enters the vertices at its ends."""
    if first is None or second is None:
        raise InputError("some fields have a momentum, and others have none")
    flowing = momentum(second)
    if dict(momentum(first)) != {name: -n for name, n in flowing}:
        raise InputError(
            f"{written(first)} and {written(second)} enter at the two ends of one line, "
            "but are not opposite"
        )
    return flowing


@lru_cache(maxsize=1 << 14)
def momentum(expression: Expression) -> Momentum:
    """A sum of names with rational coefficients, in the order in which they are written."""
    total: dict[str, Fraction] = {}
    if has_head(expression, "Plus"):
        terms = [term for part in expression.arguments for term in momentum(part)]
    else:
        number, vectors = Fraction(1), []
        for factor in factors_of(expression):
            if isinstance(factor, str) and (
                glued := re.fullmatch(r"(\d{1,9})([^\W\d]\w*)", factor)
            ):
                number, factor = number * int(glued[1]), glued[2]
            if (value := rational(factor)) is None:
                vectors.append(factor)
            else:
                number *= value
        if not number:
            return ()
        if len(vectors) == 1 and has_head(vectors[0], "Plus"):
            terms = [(name, number * n) for name, n in momentum(vectors[0])]
        elif len(vectors) == 1 and re.fullmatch(r"[^\W\d][\w']*(\[[\w,]+\])?", written(vectors[0])):
            terms = [(written(vectors[0]), number)]
        else:
            raise InputError(f"{shown(written(expression))} is not a sum of momenta, such as k1-p1")
    for name, n in terms:
        total[name] = total.get(name, Fraction(0)) + n
    return tuple((name, int(n) if n.denominator == 1 else n) for name, n in total.items() if n)


def _legs(given: Any, number: dict[str, int]) -> tuple[Leg, ...]:
    ends = list(map(_leg, _listed(given)))
    for end in ends:
        if end.vertex not in number:
            raise InputError(f"{shown(end.vertex)} is not a vertex of the diagram")
    if len(named := {end.momentum is not None for end in ends}) > 1:
        raise InputError("some have a momentum, and others have none")
    if named == {True}:
        return tuple(Leg(number[v], momentum(_tree(p)), field) for v, field, p in ends)
    return tuple(Leg(number[v], ((f"p{n}", 1),), field) for n, (v, field, _) in enumerate(ends, 1))


def _leg(given: Any) -> End:
    if isinstance(given, End):
        return given
    if not isinstance(given, str):
        raise InputError("a leg is written p1->1, or as its vertex alone")
    entering, arrow, vertex = plain_text(given).rpartition("->")
    return End(vertex.strip(), "", entering if arrow else None)


def _off_shell(given: Any, lines: int) -> frozenset[int]:
    positions = {str(number): number - 1 for number in range(1, lines + 1)}
    try:
        return frozenset([] if given in _NOTHING else [positions[n] for n in _listed(given)])
    except (KeyError, TypeError, InputError):
        cause = f"off_shell lists lines by their position, from 1 to {lines}"
        raise FieldError("off_shell", cause) from None


def fields_from_ends(lines: list[tuple[End, End]], legs: list[End]) -> dict[str, Any]:
    """The fields of a record, for a generator that lists what ends at each vertex."""
    fields: dict[str, Any] = {
        "propagators": tuple([Link(a.vertex, b.vertex, None) for a, b in lines])
    }
    fields |= {"species": lines, "legs": legs}
    if any(end.momentum is not None for line in lines for end in line):
        fields["momenta"] = lines
    return fields
