"""Whether the diagrams solve a Lagrangian's equations of motion, for a few sources.

The diagrams build the field h = −Num J/k² from its current J. That solves K h + J = 0 only if
K Num J = k² J. Here J is the sum of all trees with one open end and some sources, each of which is
a body with a velocity and a momentum of its own. The trees are added up from their leaves, as in
the recursion of Berends and Giele, with random numbers for the scalar products.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations_with_replacement, product
from random import Random
from typing import NamedTuple

from flint import fmpq

from magnus_cli.integrands.algebra.dimension import ring_with, with_i_reduced
from magnus_cli.integrands.algebra.products import ScalarProducts
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, product_of
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Vertex
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum, total_of
from magnus_cli.integrands.generation.tree_generator import MAX_TREE_VERTICES
from magnus_cli.integrands.rules.interactions import small_interactions
from magnus_cli.integrands.rules.numerators import Current, Joiner, rules_of
from magnus_cli.integrands.theories.lagrangian import Lagrangian
from magnus_cli.integrands.theories.theory import PotentialTerm

MOST_SOURCES = 3
# It stands for the deflection of whichever body a vertex is on. No field has this name.
_DEFLECTION = "<deflection>"

# Some sources, each as its place among at most three, and the worldline of which it is a copy.
Sources = tuple[tuple[int, int], ...]
# A current for each product of couplings, whose names are sorted.
Currents = dict[Monomial, Current]


class Solution:
    """The fields that sources make, up to some powers of the couplings that are no masses."""

    def __init__(self, lagrangian: Lagrangian, most_powers: Monomial) -> None:
        self._lagrangian = lagrangian
        self._rules = rules_of(lagrangian)
        self._most_powers = dict(most_powers)
        self._terms = small_interactions(lagrangian, MOST_SOURCES + 1, self._most_powers)
        self._numbers = _random_products()
        ring = ring_with([])
        table = {pair: ring.constant(number) for pair, number in self._numbers.items()}
        vectors = tuple(dict.fromkeys(first for first, _ in table))
        self._joiner = Joiner(self._rules, ScalarProducts(ring, vectors, table), MOST_SOURCES + 1)
        self._currents = cache(self._bulk_currents)
        self._deflection = cache(self._deflection_of)
        self._field = cache(
            lambda field, sources: self._propagated(field, sources, self._currents(sources)[field])
        )
        self.fails = cache(self._fails)

    def _fails(self, field: str, bodies: tuple[int, ...], couplings: Monomial) -> bool:
        """Whether a field's current, from these bodies and couplings, breaks K Num J = k² J."""
        sources = tuple(enumerate(bodies))
        current = self._currents(sources)[field].get(couplings)
        if not current:
            return False
        momentum = _momentum(sources)
        free_part = Vertex("", fields=(field, field))
        attached = [None, self._joiner.times_num(field, current)]
        residual = self._joiner.at_vertex(free_part, "", [-momentum, momentum], attached)
        _add_to(residual, current, -self._dot(momentum, momentum))
        divisors = self._rules.divisors
        return not all(
            divisors.vanishes(divisors.reduced(with_i_reduced(c))) for c in residual.values()
        )

    def _dot(self, first: Momentum, second: Momentum) -> fmpq:
        """Return the scalar product of two vectors at the random point."""
        return fmpq(sum(self._numbers[a, b] for a in first.names for b in second.names))

    def _bulk_currents(self, sources: Sources) -> dict[str, Currents]:
        """Return J of each field. Its last vertex is in the bulk, or on one of the bodies."""
        currents: dict[str, Currents] = {field: {} for field in self._lagrangian.fields}
        for field, total in currents.items():
            for parts in _partitions(sources):
                if len(parts) > 1:
                    self._add_vertices(total, field, sources, None, parts)
            for body in sources:
                for parts in _partitions(tuple(other for other in sources if other != body)):
                    self._add_vertices(total, field, sources, body, parts)
        self._add_two_point_vertices(currents, sources)
        return currents

    def _add_two_point_vertices(self, currents: dict[str, Currents], sources: Sources) -> None:
        """Add the chains of vertices with two fields, such as masses, that the couplings allow."""
        terms = [term for term in self._terms if term.worldline == BULK and len(term.fields) == 2]
        newest = currents
        for _ in range(MAX_TREE_VERTICES if terms else 0):
            longer: dict[str, Currents] = {field: {} for field in currents}
            for term in terms:
                for outer, inner in dict.fromkeys([term.fields, term.fields[::-1]]):
                    branch = _FieldValue(
                        inner, sources, self._propagated(inner, sources, newest[inner])
                    )
                    self._add_vertex(longer[outer], term, outer, sources, None, [branch])
            for field, by_couplings in longer.items():
                for couplings, current in by_couplings.items():
                    _add_to(currents[field].setdefault(couplings, {}), current)
            newest = longer

    def _propagated(self, field: str, sources: Sources, currents: Currents) -> Currents:
        """Return the field −Num J/k² of some currents."""
        momentum = _momentum(sources)
        fields = Currents()
        for couplings, current in currents.items():
            factor = -1 / self._dot(momentum, momentum)
            _add_to(
                fields.setdefault(couplings, {}), self._joiner.times_num(field, current), factor
            )
        return fields

    def _deflection_of(self, body: tuple[int, int], sources: Sources) -> Currents:
        """Return the deflection of a body by the other sources: the force over m (v·k)²."""
        forces = Currents()
        deflections = Currents()
        for parts in _partitions(sources):
            self._add_vertices(forces, _DEFLECTION, sources, body, parts)
        place, worldline = body
        energy = self._dot(Momentum.named(f"v{place}"), _momentum(sources))
        per_mass = ((self._lagrangian.masses[worldline - 1], -1),)
        for couplings, force in forces.items():
            _add_to(
                deflections.setdefault(sorted_product([couplings, per_mass]), {}),
                force,
                1 / energy**2,
            )
        return deflections

    def _add_vertices(
        self,
        total: Currents,
        open_field: str,
        sources: Sources,
        body: tuple[int, int] | None,
        parts: list[Sources],
    ) -> None:
        """Add each vertex, in the bulk or on a body, at which a branch from each part ends."""
        choices = [*self._lagrangian.fields, _DEFLECTION] if body else self._lagrangian.fields
        for fields in product(choices, repeat=len(parts)):
            in_bulk = sorted(field for field in (open_field, *fields) if field != _DEFLECTION)
            for term in self._terms:
                if term.worldline != (body[1] if body else BULK) or sorted(term.fields) != in_bulk:
                    continue
                branches = [
                    _FieldValue(
                        field,
                        part,
                        self._deflection(body, part)
                        if field == _DEFLECTION
                        else self._field(field, part),
                    )
                    for field, part in zip(fields, parts, strict=True)
                ]
                self._add_vertex(total, term, open_field, sources, body, branches)

    def _add_vertex(
        self,
        total: Currents,
        term: PotentialTerm,
        open_field: str,
        sources: Sources,
        body: tuple[int, int] | None,
        branches: list["_FieldValue"],
    ) -> None:
        """Add one vertex, for each way to take a product of couplings from each of its branches."""
        open_end = _FieldValue(open_field, sources, {})
        order = [*self._lagrangian.fields, _DEFLECTION]
        ends = sorted([open_end, *branches], key=lambda end: order.index(end.field))
        vertex = Vertex("", term.couplings, tuple(end.field for end in ends), term.worldline)
        momenta = [
            -_momentum(sources) if end is open_end else _momentum(end.sources) for end in ends
        ]
        choices = [[((), None)] if end is open_end else end.currents.items() for end in ends]
        for choice in product(*choices):
            couplings = sorted_product([term.couplings, *(of_end for of_end, _ in choice)])
            if all(power <= self._most_powers.get(name, power) for name, power in couplings):
                attached = [current for _, current in choice]
                current = self._joiner.at_vertex(
                    vertex, f"v{body[0]}" if body else "", momenta, attached
                )
                _add_to(total.setdefault(couplings, {}), current)


class _FieldValue(NamedTuple):
    """The value of a field, or of a body's deflection, that some sources make."""

    field: str
    sources: Sources
    currents: Currents


def sorted_product(monomials: Iterable[Monomial]) -> Monomial:
    """Multiply some products of couplings, and sort the names."""
    return tuple(sorted(product_of(monomials)))


def _momentum(sources: Sources) -> Momentum:
    """Return the total momentum of some sources."""
    return total_of(Momentum.named(f"l{place}") for place, _ in sources)


def _random_products() -> dict[tuple[str, str], int]:
    """Return random scalar products of the sources' vectors, with v² = −1 and v·ℓ = 0 for each."""
    chance = Random(0)
    products = {}
    vectors = [(letter, place) for letter in "lv" for place in range(MOST_SOURCES)]
    for (first, i), (second, j) in combinations_with_replacement(vectors, 2):
        number = chance.randrange(1, 1 << 30)
        if i == j and second == "v":
            number = -1 if first == "v" else 0
        products[f"{first}{i}", f"{second}{j}"] = products[f"{second}{j}", f"{first}{i}"] = number
    return products


def _partitions(sources: Sources) -> Iterator[list[Sources]]:
    """Yield each way to divide some sources into groups."""
    if not sources:
        yield []
        return
    for groups in _partitions(sources[1:]):
        yield [sources[:1], *groups]
        for position, group in enumerate(groups):
            yield [sources[:1] + group, *groups[:position], *groups[position + 1 :]]


def _add_to(total: Current, current: Current, factor: fmpq | int = 1) -> None:
    """Add a multiple of a current to a total, in place."""
    for structure, coefficient in current.items():
        term = with_i_reduced(coefficient) * factor
        total[structure] = total[structure] + term if structure in total else term
