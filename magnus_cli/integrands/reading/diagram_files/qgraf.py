"""QGRAF output that lists each vertex as a call on fields: vx(phi(1), phi(-1), phi(2)).

Every group has its own style, so the calls may have any names. Those are the vertices with which
every index has its two ends.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from importlib.resources import files
from itertools import combinations

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.given import ListedEnd, VertexLabel
from magnus_cli.integrands.reading.diagram_files.checked import fields_from_ends
from magnus_cli.integrands.reading.diagram_files.products import FieldCall, Product
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import Source
from magnus_cli.support.syntax.tree import STRING, Call, has_head, is_integer, written
from magnus_cli.support.syntax.wanted import USE_OUR_STYLE

_VERTEX_NAME = re.compile(r"\w*(vx|vrtx|vtx|vertex|vert)", re.IGNORECASE)
_PROPAGATOR_NAME = re.compile(r"\w*prop\w*", re.IGNORECASE)
_MOST_DOUBTFUL = 6
_OUR_FIRST_LINE = re.compile(
    r"^\s*# Written by qgraf[^,\n]*(, for magnus)?", re.MULTILINE | re.IGNORECASE
)
_OUR_LAST_LINE = "# end of the diagrams for magnus"

Wiring = tuple[list[tuple[ListedEnd, ListedEnd]], list[ListedEnd], list[FieldCall]]


class Unwired(InputError):
    """The indices of a product do not join up into a diagram."""


def our_style() -> str:
    """Return the style file with which QGRAF writes our YAML."""
    return (files(__package__) / "magnus.sty").read_text()


def check_our_style_is_whole(source: Source) -> None:
    """Count the first and last lines of our style while the text is read."""
    first = _OUR_FIRST_LINE.search(source.head)
    if not first:
        return
    if not first[1]:
        source.note(
            None,
            "this style has no last line, so a run that was cut off would not show; "
            "that of `magnus dress --qgraf-style` has one",
        )
        return

    def counted(chunks: Iterable[str]) -> Iterator[str]:
        unfinished = 0
        for chunk in chunks:
            unfinished += sum(map(bool, _OUR_FIRST_LINE.findall(chunk))) - chunk.count(
                _OUR_LAST_LINE
            )
            yield chunk
        if unfinished > 0:
            raise source.error(None, f"it lacks the last line {_OUR_LAST_LINE!r}, so it is cut off")

    source.chunks = counted(source.chunks)


class Style:
    """What the calls of a whole file show about their names."""

    def __init__(self, calls: Iterable[FieldCall]) -> None:
        names = set()
        large = set()
        unlike_propagators = set()
        # The fields that stand in the first two places of any call, and each name's later ones.
        species = set[str]()
        later = defaultdict[str, set[str]](set)
        for call in calls:
            names.add(call.name)
            if call.name in unlike_propagators and call.name in large:
                continue
            fields = [field for field in call.fields if field]
            numbers = [field.number for field in fields]
            species.update(field.name for field in fields[:2])
            later[call.name].update(field.name for field in fields[2:])
            if len(numbers) > 2:
                large.add(call.name)
            if len(numbers) < 2 or min(numbers) < 0 or _partner(numbers[0]) != numbers[1]:
                unlike_propagators.add(call.name)
        unlike_propagators.update(name for name, fields in later.items() if fields & species)
        named = set(filter(_VERTEX_NAME.fullmatch, names))
        self._propagators = set(filter(_PROPAGATOR_NAME.fullmatch, names - named))
        self._propagators -= large & unlike_propagators
        self._vertices = named | large - self._propagators
        # prop[h[1], h[2], m[25]] has three calls with a number, and is no vertex.
        self._doubtful = self._vertices - named - unlike_propagators

    def record(self, product: Product) -> Record:
        """Return the record of the diagram that a product stands for."""
        lines, legs, vertices = self._wiring(product.calls)
        points = tuple(map(str, range(1, len(vertices) + 1)))
        fields = fields_from_ends(lines, legs)
        fields["vertex_labels"] = dict(zip(points, map(_label, vertices), strict=True))
        # As in s(ix(1), k), where the field would pass for a vertex, and its index for a field.
        if len(points) == 2 * len(lines) + len(legs) > len(lines) + 1:
            raise InputError(f"each vertex seems to have one field; {USE_OUR_STYLE}")
        if (
            "momenta" in fields
            and len(lines) >= len(points)
            and all(b.momentum == "0" for _, b in lines)
        ):
            del fields["momenta"]  # A loop has a momentum, so these are other numbers.
            fields["legs"] = [leg._replace(momentum=None) for leg in legs]
        elif (
            "momenta" not in fields
            and any(f and f.momentum for c in product.calls for f in c.fields)
            and lines
        ):
            fields["remarks"] = ["momenta are read from the vertices alone, and these have none"]
        return Record(product.line, fields, points=points)

    def _wiring(self, calls: Sequence[FieldCall]) -> Wiring:
        """Return the lines, legs and vertices of a product, under the one choice of vertex names
        that fits.
        """
        names = {call.name for call in calls}
        doubtful = sorted(names & self._doubtful)
        readings = _readings(
            calls, (self._vertices.difference(less) for less in _subsets(doubtful))
        )
        if not readings:
            # Vertices with one or two fields look like polarisations and propagators.
            small = sorted(names - self._vertices - self._propagators)
            more = [self._vertices | {*some} for some in _subsets(small)]
            readings = _readings(calls, more)[:1] or [_wire(calls, self._vertices)]
        if len(readings) > 1:
            readings = [reading for reading in readings if reading[1]] or readings
        if len(readings) > 1:
            raise InputError(f"{doubtful[0]} may be a vertex or a propagator; {USE_OUR_STYLE}")
        return readings[0][0]


@lru_cache(maxsize=1 << 14)
def _label(vertex: FieldCall) -> VertexLabel:
    """Return the label of a vertex: its name, with any arguments that are neither fields nor
    numbers.
    """
    others = [
        written(argument)
        for argument in vertex.call.arguments
        if not is_integer(argument)
        and (type(argument) is not Call or has_head(argument, "Times", "Power", STRING))
    ]
    return VertexLabel(f"{vertex.name}({','.join(others)})" if others else vertex.name)


def _subsets(names: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Yield the subsets of the first few names, from the smallest."""
    for size in range(len(names) + 1):
        yield from combinations(names[:_MOST_DOUBTFUL], size)


def _readings(calls: Sequence[FieldCall], choices: Iterable[set[str]]) -> list[tuple[Wiring, bool]]:
    """Return the diagram for each choice of vertex names under which the indices join up."""
    found = []
    for vertex_names in choices:
        try:
            found.append(_wire(calls, vertex_names))
        except InputError:
            continue
    return found


def _partner(index: int) -> int:
    """Return the index at the other end of a line, if its ends are 2k − 1 and 2k."""
    return index + 1 if index % 2 else index - 1


def _wire(calls: Sequence[FieldCall], vertex_names: set[str]) -> tuple[Wiring, bool]:
    """Return the diagram if these are the vertices, and whether its indices run from 1 without a
    gap.
    """
    vertices = [call for call in calls if call.name in vertex_names]
    if not vertices:
        raise InputError(f"found no vertex, such as vx(phi(1), phi(2), phi(-1)); {USE_OUR_STYLE}")
    ends: dict[int, list[ListedEnd]] = {}
    for number, vertex in enumerate(vertices, start=1):
        for place, field in enumerate(vertex.fields):
            if not field or not field.number:
                raise Unwired(f"vertex {number} has a field without an index")
            end = ListedEnd(str(number), field.name, field.momentum, field.number, place)
            ends.setdefault(field.number, []).append(end)
    for index, found in ends.items():
        if len(found) > (2 if index > 0 else 1):
            raise Unwired(f"the index {index} occurs too often")
    inner = sorted(index for index in ends if index > 0)
    shared = any(len(ends[index]) == 2 for index in inner)
    # Either each index stands at both ends of its propagator, or 2k − 1 and 2k do.
    for index in inner:
        if len(ends[index]) == 1 and (shared or _partner(index) not in ends):
            raise Unwired(f"the propagator with index {index} has only one end")
    _check_other_calls([call for call in calls if call.name not in vertex_names], ends, shared)
    if shared:
        lines = [(ends[index][0], ends[index][1]) for index in inner]
    else:
        lines = [(ends[index][0], ends[index + 1][0]) for index in inner[::2]]
    # Incoming legs have the odd indices.
    outer = sorted((index for index in ends if index < 0), key=lambda n: (n % 2 == 0, -n))
    legs = [ends[index][0] for index in outer]
    return (lines, legs, vertices), inner[-1:] in ([], [len(inner)])


def _check_other_calls(
    calls: list[FieldCall], ends: dict[int, list[ListedEnd]], shared: bool
) -> None:
    """Refuse a propagator or a polarisation that does not repeat what the vertices say."""
    species = {end.field for found in ends.values() for end in found} if calls else set()
    for call in calls:
        fields = [field for field in call.fields if field]
        numbers = [f.number for f in fields if f.name in species or f is fields[0]]
        for number in numbers:
            if number and number not in ends:
                raise Unwired(f"the index {number} of {call.name} is at no vertex")
        if len(numbers) == 2 and min(numbers) > 0 and fields[0].name in species:
            first, second = numbers
            if second != first and (shared or second != _partner(first)):
                raise Unwired(f"{call.name} joins {first} and {second}, which are not one line")
