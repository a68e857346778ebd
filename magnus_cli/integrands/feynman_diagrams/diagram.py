"""A Feynman diagram: its vertices, lines, legs and sources, with all that its terms need."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from magnus_cli.integrands.feynman_diagrams.connectivity import Connectivity, Sides, connectivity
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.momentum import ZERO, Momentum
from magnus_cli.weights.graphs.graph import Edges
from magnus_cli.weights.graphs.nauty import Permutation

# What the maker of a diagram may or may not say. They are keys of our YAML.
Key = Literal[
    "factor",
    "couplings",
    "legs",
    "species",
    "momenta",
    "interactions",
    "worldlines",
    "sources",
    "numerator",
]
# Which field a propagator shows: none, that at the line's first vertex, or that where it starts.
Naming = Literal["none", "first vertex", "start of arrow"]
# The worldline of a vertex or a line that is on none. The others are counted from 1.
BULK = 0


class Vertex(NamedTuple):
    """A vertex, with its couplings and the fields that flow into it, in the order of its rule."""

    name: str
    couplings: Monomial = ()
    fields: tuple[str, ...] = ()
    worldline: int = BULK
    # The number of each field's end, if the input says which is which.
    ends: tuple[int, ...] = ()
    # In the operator, the normal-ordered fields that no line takes.
    free_fields: tuple[str, ...] = ()


class Line(NamedTuple):
    """A line from the vertex `first` to the vertex `second`, which is how its momentum flows."""

    first: int
    second: int
    # The numbers of its two ends, and the fields that flow into the vertices there.
    ends: tuple[int, int]
    fields: tuple[str, str] = ("", "")
    worldline: int = BULK
    is_off_shell: bool = False
    momentum: Momentum = ZERO

    @property
    def is_charged(self) -> bool:
        """Whether its two ends are known to have different fields."""
        return all(self.fields) and self.fields[0] != self.fields[1]


class Leg(NamedTuple):
    """An external leg, with the momentum and the field that flow in by it."""

    vertex: int
    momentum: Momentum
    field: str
    end: int
    # If conservation has eliminated its momentum, this is minus the sum of the other legs'.
    by_others: Momentum | None = None


class WorldlineSource(NamedTuple):
    """The momentum that a worldline gives to one of its vertices."""

    vertex: int
    momentum: Momentum
    worldline: int


class End(NamedTuple):
    """One end of a line, or a leg, with the field and the momentum that flow into its vertex."""

    field: str
    number: int
    momentum: Momentum


@dataclass(frozen=True)
class Diagram:
    """A diagram whose lines are labelled: they keep their order, and the order of their ends.

    What its maker does not say has a neutral value: the factor 1, no legs, empty fields. `known`
    has the keys that the maker did give, for the few places that must tell the difference.
    """

    vertices: tuple[Vertex, ...]
    lines: tuple[Line, ...]
    legs: tuple[Leg, ...] = ()
    sources: tuple[WorldlineSource, ...] = ()
    name: str = ""
    # The sign and the symmetry factor, and for a theory the numbers in its potential.
    factor: Fraction = Fraction(1)
    couplings: Monomial = ()
    naming: Naming = "first vertex"
    known: frozenset[Key] = frozenset()
    # Routings are one term if one of these symmetries of the vertices exchanges them, or if they
    # differ in the order of like parallel lines. Both kinds together make the symmetry factor S.
    symmetries: tuple[Permutation, ...] = ()
    symmetry_factor: int = 1
    # The product of its Feynman rules as a text, once they have been applied.
    numerator: str = ""
    # The symbols in a user's factor, such as nf or i. An integrand has them among its couplings.
    prefactor: Monomial = ()
    # The power of i in an integrand's factor.
    i_power: int = 0

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker is sent the fields alone, and none of what was worked out from them."""
        return Diagram, tuple([getattr(self, name) for name in self.__dataclass_fields__])

    def has(self, key: Key) -> bool:
        """Return whether the diagram's maker has given this key."""
        return key in self.known

    def knowing(self, *keys: Key, **changes: Any) -> "Diagram":
        """Return the diagram with some attributes changed, by which these keys have
        become known.
        """
        return replace(self, known=self.known.union(keys), **changes)

    @property
    def loops(self) -> int:
        """The number of loops of a connected diagram."""
        return len(self.lines) - len(self.vertices) + 1

    @cached_property
    def edges(self) -> Edges:
        """The first and the second vertex of each line."""
        return tuple([line[:2] for line in self.lines])

    @cached_property
    def connectivity(self) -> Connectivity:
        """How its lines hold it together."""
        return connectivity(len(self.vertices), self.edges)

    @property
    def bridges(self) -> dict[int, Sides]:
        """The two sides of each bridge, by the position of its line."""
        return self.connectivity.bridges

    @cached_property
    def off_shell(self) -> frozenset[int]:
        """The positions of the lines that cannot go on shell."""
        return frozenset([n for n, line in enumerate(self.lines) if line.is_off_shell])

    @cached_property
    def why_vanishes(self) -> str | None:
        """Why it is no part of χ, if it is none: χ has only connected graphs, without self-loops
        (Sec. 2.2).

        >>> bare_diagram(["a"], [(0, 0)]).why_vanishes
        'it has the self-loop a--a, so it vanishes under normal ordering'
        """
        for line in self.lines:
            if line.first == line.second:
                text = self.line_text(line)
                return f"it has the self-loop {text}, so it vanishes under normal ordering"
        if not self.connectivity.is_connected:
            return "it falls apart, and the Magnusian has only connected graphs"
        return None

    def end_numbers(self) -> list[tuple[int, ...]]:
        """Return, for each vertex, the number of the end by which each of its `fields` flows in.

        Unless the vertex says so itself, each field takes the first end that has that field.
        """
        waiting: dict[tuple[int, str], list[int]] = {}
        for leg in reversed(self.legs):
            waiting.setdefault((leg.vertex, leg.field), []).append(leg.end)
        for line in reversed(self.lines):
            waiting.setdefault((line.second, line.fields[1]), []).append(line.ends[1])
            waiting.setdefault((line.first, line.fields[0]), []).append(line.ends[0])
        return [
            vertex.ends or tuple([waiting[position, field].pop() for field in vertex.fields])
            for position, vertex in enumerate(self.vertices)
        ]

    def ends(self) -> list[list[End]]:
        """Return, for each vertex, what flows into it, in the order of its `fields`."""
        entering = {}
        for line in self.lines:
            entering[line.ends[0]] = -line.momentum
            entering[line.ends[1]] = line.momentum
        for leg in self.legs:
            entering[leg.end] = leg.momentum if leg.by_others is None else leg.by_others
        return [
            [End(field, n, entering[n]) for field, n in zip(vertex.fields, numbers, strict=True)]
            for vertex, numbers in zip(self.vertices, self.end_numbers(), strict=True)
        ]

    def line_text(self, line: Line) -> str:
        """Return a line as our files write it, such as 1--2."""
        return f"{self.vertices[line.first].name}--{self.vertices[line.second].name}"

    def line_texts(self) -> list[str]:
        """Return all lines as our files write them."""
        return list(map(self.line_text, self.lines))

    def entering_texts(self, entering: Iterable[Leg | WorldlineSource]) -> list[str]:
        """Return its legs or its sources as our files write them, such as p1->1."""
        return [f"{end.momentum}->{self.vertices[end.vertex].name}" for end in entering]

    def with_off_shell(self, positions: Iterable[int]) -> "Diagram":
        """Return the diagram with these lines off shell as well."""
        lines = list(self.lines)
        for position in positions:
            lines[position] = lines[position]._replace(is_off_shell=True)
        return replace(self, lines=tuple(lines))

    def with_momenta(self, momenta: Iterable[Momentum], **changes: Any) -> "Diagram":
        """Return the diagram with these momenta on its lines, and with any other attributes
        changed.
        """
        pairs = zip(self.lines, momenta, strict=True)
        lines = tuple([Line._make((*line[:-1], momentum)) for line, momentum in pairs])
        return self.knowing("momenta", lines=lines, **changes)


NumberedDiagram = tuple[int, Diagram]


def usual_ends(position: int) -> tuple[int, int]:
    """Return the ends of the line at a position. Counted from 1, line n has 2n − 1 and 2n."""
    return 2 * position + 1, 2 * position + 2


def bare_diagram(names: Iterable[str], edges: Iterable[tuple[int, int]], name: str = "") -> Diagram:
    """Return a diagram of which only the names of the vertices and the lines are known."""
    lines = [Line(u, v, usual_ends(position)) for position, (u, v) in enumerate(edges)]
    return Diagram(tuple(map(Vertex, names)), tuple(lines), name=name)
