"""The connected Feynman diagrams of a theory, without self-loops, each once.

First come the bare multigraphs. Each then gets a term of the potential at every vertex and a
species on every line, which is a marking. Last, the labelled legs take the place of fields.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations
from math import comb, prod
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.couplings import product_of
from magnus_cli.integrands.feynman_diagrams.diagram import (
    Diagram,
    Key,
    Leg,
    Line,
    Vertex,
    usual_ends,
)
from magnus_cli.integrands.theories.process import Process
from magnus_cli.integrands.theories.theory import permutations_of_equals
from magnus_cli.weights.enumeration.decorations import decorations
from magnus_cli.weights.enumeration.orbits import orbit_classes
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.enumeration.topologies import topologies
from magnus_cli.weights.graphs.graph import (
    Edge,
    Edges,
    Section,
    degrees,
    outward_order,
    relabel,
    undirected,
)
from magnus_cli.weights.graphs.nauty import Group, NautyGraph, layered_graph
from magnus_cli.weights.graphs.topology import Topology

# The markings of one multigraph are remembered, so that none is given twice.
MAX_MARKINGS = 2_000_000

Fields = tuple[str, ...]
_OF_AN_OPERATOR: frozenset[Key] = frozenset({"factor", "couplings", "species", "interactions"})
_WITH_LEGS: frozenset[Key] = _OF_AN_OPERATOR | {"legs"}
# Many diagrams have a vertex or a line in common, and a worker is then sent it once.
_vertex = lru_cache(maxsize=1 << 14)(Vertex)
_line = lru_cache(maxsize=1 << 14)(Line)


def bare_topologies(section: Section, valence: int) -> list[Topology]:
    """Return the connected simple graphs under the diagrams of one V and L."""
    sizes = range(section.vertices - 1, min(section.edges, comb(section.vertices, 2)) + 1)
    return [topology for size in sizes for topology in topologies(section.vertices, size, valence)]


def multigraphs(topology: Topology, lines: int, valence: int) -> list[Edges]:
    """Return the ways to repeat the edges of a topology until there are so many lines."""
    counts = [[1] * lines]
    if lines > len(topology.edges):
        selection = Selection("bw", descendants=True, cuts=False, max_valence=valence)
        ways = decorations(selection, topology, lines, 0)
        if not ways:
            return []
        images = [ways.image(generator) for generator in topology.automorphisms().generators]
        counts = ways.red_or_retarded[orbit_classes(len(ways), images)[0]].tolist()
    # Each vertex comes after a neighbour, so that a marking that cannot work fails early.
    order = outward_order(*topology)
    pairs = relabel(topology.edges, [order.index(vertex) for vertex in range(topology.vertices)])
    return [
        undirected(pair for pair, count in zip(pairs, row, strict=True) for _ in range(count))
        for row in counts
    ]


class _Marking(NamedTuple):
    """A marking of the first few vertices: their terms, free fields, and lines' fields."""

    terms: tuple[int, ...]
    free_fields: tuple[Fields, ...]
    species: Fields
    # What the other vertices must still bring.
    legs: Fields | None
    orders: tuple[int, ...]


class DiagramsOn:
    """The diagrams on one multigraph, with some of the theory's terms."""

    def __init__(self, process: Process, usable: Sequence[int], vertices: int, lines: Edges):
        self._process = process
        self._theory = process.theory
        self._lines = lines
        self._conjugate = dict(self._theory.species)
        self._names = tuple(map(str, range(1, vertices + 1)))
        self._valences = degrees(vertices, lines)
        terms = self._theory.terms
        order = self._theory.fields.index
        self._sorted_fields = {t: tuple(sorted(terms[t].fields, key=order)) for t in usable}
        self._candidates = [
            [t for t in usable if len(terms[t].fields) >= m] for m in self._valences
        ]
        self._rooms = [
            [len(terms[t].fields) - valence for t in candidates] or [0]
            for candidates, valence in zip(self._candidates, self._valences, strict=True)
        ]
        # The lines are sorted, so those that start at one vertex stand together.
        self._arriving = [[i for i, (_, w) in enumerate(lines) if w == v] for v in range(vertices)]
        self._leaving = [
            tuple(Counter(w for u, w in lines if u == v).values()) for v in range(vertices)
        ]
        self._leg = cache(process.leg)
        self._twin = _earlier_twins(vertices, lines)
        orders = tuple(power for _, power in process.orders)
        self._start = _Marking((), (), (), process.legs, orders)

    def __iter__(self) -> Iterator[Diagram]:
        seen: set[str] = set()
        is_rigid = None
        for marking in self._completions(self._start):
            if is_rigid is None:
                bare = marking._replace(terms=(0,) * len(self._names), species=())
                is_rigid = self._encoded(bare).group().order == 1
            if not is_rigid:
                form = self._canonical_form(marking)
                if form in seen:
                    continue
                seen.add(form)
                if len(seen) > MAX_MARKINGS:
                    raise InputError(f"one graph has over {MAX_MARKINGS:,} markings, the limit")
            yield from self._with_legs(marking, is_rigid)

    def estimate_counts(self, chance: random.Random, probes: int) -> tuple[Fraction, Fraction]:
        """Estimate the markings and the diagrams, by Knuth's random descents.

        Symmetries are ignored.
        """
        markings = diagrams = 0
        for _ in range(probes):
            marking = self._start
            ways = 1
            while ways and len(marking.terms) < len(self._names):
                options = list(self._extensions(marking))
                ways = ways * len(options)
                marking = chance.choice(options or [marking])
            markings += ways
            if ways and (legs := self._process.legs):
                same_vertex = prod(map(permutations_of_equals, marking.free_fields))
                ways *= permutations_of_equals(legs) // same_vertex
            diagrams += ways
        return Fraction(markings, probes), Fraction(diagrams, probes)

    def _completions(self, marking: _Marking) -> Iterator[_Marking]:
        """Yield each way to extend a marking to all vertices."""
        if len(marking.terms) == len(self._names):
            yield marking
        else:
            for longer in self._extensions(marking):
                yield from self._completions(longer)

    def _extensions(self, marking: _Marking) -> Iterator[_Marking]:
        """Yield the ways to mark the next vertex, and the lines that start there."""
        vertex = len(marking.terms)
        arriving = tuple(
            sorted(self._conjugate[marking.species[i]] for i in self._arriving[vertex])
        )
        later_rooms = self._rooms[vertex + 1 :]
        least = sum(map(min, later_rooms))
        most = sum(map(max, later_rooms))
        twin = self._twin[vertex]
        for index in self._candidates[vertex]:
            if twin is not None and index < marking.terms[twin]:
                continue  # The same marking with the twins swapped has come already.
            term = self._theory.terms[index]
            powers = dict(term.couplings)
            wanted = zip(self._process.orders, marking.orders, strict=True)
            orders = tuple(left - powers.get(name, 0) for (name, _), left in wanted)
            if min(orders, default=0) < 0 or (any(orders) and not later_rooms):
                continue
            for species, free in _splits(
                self._sorted_fields[index], arriving, self._leaving[vertex]
            ):
                legs = None if marking.legs is None else _without(marking.legs, free)
                if marking.legs is None or (legs is not None and least <= len(legs) <= most):
                    yield _Marking(
                        (*marking.terms, index),
                        (*marking.free_fields, free),
                        marking.species + species,
                        legs,
                        orders,
                    )

    def _arcs(self, marking: _Marking) -> dict[Edge, Fields]:
        """Return, for each ordered pair of vertices, the fields of their lines at the first."""
        arcs: dict[Edge, list[str]] = {}
        for (u, v), field in zip(
            self._lines, marking.species or [""] * len(self._lines), strict=True
        ):
            arcs.setdefault((u, v), []).append(field)
            arcs.setdefault((v, u), []).append(self._conjugate.get(field, ""))
        return {arc: tuple(sorted(fields)) for arc, fields in arcs.items()}

    def _encoded(self, marking: _Marking, fixed: frozenset[int] = frozenset()) -> NautyGraph:
        """Return a marked graph as nauty takes it. The `fixed` vertices may not be moved."""
        marks = [(t, v if v in fixed else -1) for v, t in enumerate(marking.terms)]
        return layered_graph(len(marks), self._arcs(marking), marks)

    def _canonical_form(self, marking: _Marking) -> str:
        """Return a text that two markings share just if a symmetry takes one to the other."""
        label = self._encoded(marking).canonical_labels()
        arcs = sorted(
            (label[u], label[v], *f)
            for (u, v), f in self._arcs(marking).items()
            if label[u] < label[v]
        )
        terms = [t for _, t in sorted(zip(label, marking.terms, strict=True))]
        return f"{terms}{arcs}".replace(" ", "")

    def _with_legs(self, marking: _Marking, is_rigid: bool) -> Iterator[Diagram]:
        """Yield the diagram for each different way to put the labelled legs on a marking."""

        @cache
        def symmetries(fixed: frozenset[int]) -> tuple[Group, list[int]]:
            group = Group((), 1) if is_rigid else self._encoded(marking, fixed).group()
            return group, group.orbit_leaders(len(self._names))

        def placings(
            legs: tuple[Leg, ...], free: tuple[Fields, ...], fixed: frozenset[int]
        ) -> Iterator[tuple[tuple[Leg, ...], Group]]:
            """Yield the ways to place the other legs, each with the symmetries that it leaves."""
            group, leaders = symmetries(fixed)
            if len(legs) == len(fields):
                yield legs, group
                return
            field = fields[len(legs)]
            for v in leaders:
                left = _without(free[v], (field,))
                if left is not None:
                    yield from placings(
                        (*legs, self._leg(len(legs), v)),
                        (*free[:v], left, *free[v + 1 :]),
                        fixed | {v} if any(g[v] != v for g in group.generators) else fixed,
                    )

        fields = self._process.leg_fields
        unplaced = self._without_legs(marking)
        factor = unplaced.factor
        bundles = unplaced.symmetry_factor
        over = cache(lambda order: factor / order)
        for legs, group in placings((), marking.free_fields, frozenset()):
            yield replace(
                unplaced,
                factor=over(group.order),
                legs=legs,
                symmetries=group.generators,
                symmetry_factor=group.order * bundles,
            )

    def _without_legs(self, marking: _Marking) -> Diagram:
        """Return the diagram of a marking, whose factor still lacks the symmetries of its vertices.

        A vertex gives c · Π n_f!/(n_f − m_f)!, where m_f lines and legs of the field f end.
        """
        theory = self._theory
        terms = [self._theory.terms[t] for t in marking.terms]
        free_fields = marking.free_fields if self._process.legs is None else ((),) * len(terms)
        bundles = permutations_of_equals(zip(self._lines, marking.species, strict=True))
        vertex_factors = Fraction(prod(term.vertex_factor for term in terms))
        vertices = [
            _vertex(name, term.couplings, term.fields, free_fields=free)
            for name, term, free in zip(self._names, terms, free_fields, strict=True)
        ]
        lines = [
            _line(u, v, usual_ends(position), (field, self._conjugate[field]))
            for position, ((u, v), field) in enumerate(
                zip(self._lines, marking.species, strict=True)
            )
        ]
        return Diagram(
            tuple(vertices),
            tuple(lines),
            factor=vertex_factors / (bundles * prod(map(permutations_of_equals, free_fields))),
            couplings=product_of((term.couplings for term in terms), theory.couplings),
            naming="start of arrow" if theory.names_species else "none",
            known=_OF_AN_OPERATOR if self._process.legs is None else _WITH_LEGS,
            symmetry_factor=bundles,
        )


def _earlier_twins(vertices: int, lines: Edges) -> list[int | None]:
    """Return, for each vertex, the last earlier one with which it alone can swap places."""
    neighbours = [sorted(u + w - v for u, w in lines if v in (u, w)) for v in range(vertices)]

    def are_twins(a: int, b: int) -> bool:
        return [v for v in neighbours[a] if v != b] == [v for v in neighbours[b] if v != a]

    return [max((u for u in range(v) if are_twins(u, v)), default=None) for v in range(vertices)]


@lru_cache(maxsize=1 << 14)
def _without(fields: Fields, taken: Fields) -> Fields | None:
    """Return what is left of some fields, or None if they lack one of those to take."""
    left = list(fields)
    for field in taken:
        if field not in left:
            return None
        left.remove(field)
    return tuple(left)


@lru_cache(maxsize=1 << 14)
def _splits(fields: Fields, taken: Fields, bundles: tuple[int, ...]) -> list[tuple[Fields, Fields]]:
    """Share the fields that are not taken among bundles of these sizes.

    Each way has the fields of the bundles' lines, and the fields that are left over.
    """
    left = _without(fields, taken)
    if left is None:
        return []
    if not bundles:
        return [((), left)]
    return [
        (chosen + species, free)
        for chosen in dict.fromkeys(combinations(left, bundles[0]))
        for species, free in _splits(left, chosen, bundles[1:])
    ]
