"""One term of χ or J. Tables, expressions, pictures and the library only spell it."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.momenta import routed
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.terms.dress import Dressing, TermNumbers
from magnus_cli.integrands.terms.quantities import Outgoing
from magnus_cli.integrands.terms.tally import Tally
from magnus_cli.integrands.terms.weights import Kind

_ENDS = attrgetter("start", "end", "line")


class Propagator(NamedTuple):
    """A line of a diagram in one routing. Its momentum flows from `start` to `end`.

    `field` is empty if the diagram names none, and in position space there is no momentum.
    """

    kind: Kind
    line: int
    turned: bool
    start: int
    end: int
    field: str
    momentum: Momentum | None

    @property
    def letter(self) -> str:
        """The letter that stands for its kind and direction in a routing."""
        return self.kind.letters[self.turned and self.kind.is_directed]

    @property
    def points(self) -> tuple[int, int]:
        """The vertices that are its arguments in position space. The later one comes first."""
        return (self.end, self.start) if self.kind.is_directed else (self.start, self.end)


def oriented(diagram: Diagram, position: int, kind: Kind, turned: bool) -> Propagator:
    """Give a line its direction, and with it its field and its momentum. It is done only here."""
    line = diagram.lines[position]
    field = ""
    if diagram.naming != "none":
        field = line.fields[turned and diagram.naming == "start of arrow"]
    momentum = line.momentum if "momenta" in diagram.known else None
    if turned:
        return Propagator(
            kind, position, True, line.second, line.first, field, momentum and -momentum
        )
    return Propagator(kind, position, False, line.first, line.second, field, momentum)


def propagator(diagram: Diagram, kinds: Sequence[Kind], line: int, code: int) -> Propagator:
    """Return the propagator that a code puts on a line."""
    return oriented(diagram, line, kinds[code >> 1], bool(code & 1))


class Term(NamedTuple):
    """One term, which is coefficient · i^i · ħ^L · couplings · sources · propagators · :fields:.

    The propagators stand in the order of the lines. What all terms share, the diagram has.
    """

    diagram: Diagram
    propagators: tuple[Propagator, ...]
    numbers: TermNumbers
    singular: bool = False
    # The position of the observed leg, in a term of J.
    observed: int | None = None
    outgoing: Outgoing = ()

    @property
    def routing(self) -> str:
        """The letters of its propagators, in the order of the lines."""
        return "".join(line.letter for line in self.propagators)


def by_kind(propagators: Sequence[Propagator], kinds: Sequence[Kind]) -> list[Propagator]:
    """Return the propagators of some kinds as a graph lists its edges: by kind, then by ends."""
    return [
        line
        for kind in kinds
        for line in sorted([p for p in propagators if p.kind == kind], key=_ENDS)
    ]


def terms_of(dressing: Dressing, number: int, diagram: Diagram, tally: Tally) -> Iterator[Term]:
    """Yield the terms of a diagram one by one. The writers do the same on arrays."""
    diagram = routed(diagram)
    kinds = dressing.quantity.basis.kinds
    _, parts = dressing.size(diagram)
    tally.add_diagram(diagram)
    observed = None if diagram.why_vanishes else dressing.quantity.observed_leg(diagram)
    outgoing = () if diagram.why_vanishes else dressing.quantity.outgoing_legs(diagram)
    made: dict[tuple[int, int], Propagator] = {}
    for part in range(parts):
        found = dressing.routings(diagram, part, parts)
        if not found:
            continue
        tally.add_terms(number, diagram, dressing.quantity, found)
        numbers = dressing.term_weights(diagram, found)
        singular = dressing.quantity.is_singular(diagram, found.codes)
        columns = (found.codes, found.class_index, singular)
        for codes, index, is_singular in zip(*(c.tolist() for c in columns), strict=True):
            for key in enumerate(codes):
                if key not in made:
                    made[key] = propagator(diagram, kinds, *key)
            lines = tuple(map(made.__getitem__, enumerate(codes)))
            yield Term(diagram, lines, numbers[index], is_singular, observed, outgoing)
