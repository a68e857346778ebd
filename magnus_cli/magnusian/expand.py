"""The terms of χ for a polynomial potential, Σ λ_n :φ^n:/n! (Secs. 2.2, 4).

χ = Σ ω/σ · ħ^L · i^(V−1) · I(G)   in colour,        χ = Σ ω/σ · ħ^L · I(G)   in BW.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import factorial, prod
from typing import NamedTuple

from magnus_cli.coefficients.weights import table_rows
from magnus_cli.errors import InputError
from magnus_cli.graphs.canonical import automorphisms, bundle_factor
from magnus_cli.graphs.graph import Basis, Graph, Row, Section, degrees, undirected
from magnus_cli.graphs.limits import checked_sections
from magnus_cli.graphs.orbits import orbit
from magnus_cli.graphs.request import Request, Selection
from magnus_cli.magnusian.momenta import Family, edge_momenta, family_of

MAX_POWER = 12
MAX_LEGS = 10
CONVENTIONS = ("guo", "brandhuber")

# What sits at a vertex: the power n of its coupling, and its external legs.
Marks = tuple[tuple[int, tuple[int, ...]], ...]


def read_potential(text: str) -> tuple[int, ...]:
    """The powers of the field.

    >>> read_potential("phi4 + phi^3")
    (3, 4)
    """
    powers = []
    for part in unicodedata.normalize("NFKC", text).lower().replace(" ", "").split("+"):
        if not (match := re.fullmatch(r"(?:phi|φ)(?:\^|\*\*)?([0-9]{1,4})", part)):
            raise InputError(f"cannot read the potential {text!r}: write phi3, phi4 or phi3+phi4")
        if not 1 <= (power := int(match[1])) <= MAX_POWER:
            raise InputError(f"the potential has phi{power}, but powers run from 1 to {MAX_POWER}")
        if power in powers:
            raise InputError(f"the potential has phi{power} twice")
        powers.append(power)
    return tuple(sorted(powers))


class Term(NamedTuple):
    """coefficient · ħ^L · i^i_power · Π λ_powers[v] · propagators · :Π φ(x_v)^fields[v]:

    σ counts only the symmetries that keep each vertex's coupling and legs. In a matrix element
    the legs take the place of the fields, and each edge has a momentum.
    """

    graph: Graph
    omega: Fraction
    sigma: int
    coefficient: Fraction
    i_power: int
    powers: tuple[int, ...]
    fields: tuple[int, ...]
    legs: tuple[int, ...] = ()
    family: int = 0
    momenta: tuple[str, ...] = ()


@dataclass(frozen=True)
class Expansion:
    powers: tuple[int, ...]
    vertices: int
    loops: int | None = None
    exact: bool = False
    basis: Basis = "bw"
    legs: int | None = None
    convention: str = "guo"

    def __post_init__(self) -> None:
        if self.convention not in CONVENTIONS:
            raise InputError(f"unknown convention {self.convention!r}; use guo or brandhuber")
        if self.convention == "brandhuber" and self.basis != "bw":
            raise InputError("the convention brandhuber is defined in the BW basis alone")
        if self.legs is not None and not 0 <= self.legs <= MAX_LEGS:
            raise InputError(f"--legs runs from 0 to {MAX_LEGS}, but is {self.legs}")

    @property
    def potential(self) -> str:
        return "+".join(f"phi{n}" for n in self.powers)

    def terms(self) -> Iterator[Term]:
        """The terms that are not 0. A request past the limits is refused before the first."""
        selection = Selection(
            self.basis, descendants=True, nonzero=True, max_valence=self.powers[-1]
        )
        request = Request(selection, self.vertices, self.loops, self.exact)
        rows = table_rows(selection, checked_sections(request, self._has_room_for_legs))
        families: dict[Family, int] = {}
        return (term for row in rows for term in self._terms_of(row, families))

    def _has_room_for_legs(self, section: Section) -> bool:
        if self.legs is None:
            return True
        ends = 2 * section.edges + self.legs
        return self.powers[0] * section.vertices <= ends <= self.powers[-1] * section.vertices

    def _terms_of(self, row: Row, families: dict[Family, int]) -> Iterator[Term]:
        graph = row.graph
        valences = degrees(graph.vertices, graph.edges)
        factor, i_power = self._normalisation(graph)
        for marks, copies in _classes(row, list(self._markings(valences))):
            sigma, powers = row.sigma // copies, tuple(power for power, _ in marks)
            fields = tuple(n - m - len(legs) for (n, legs), m in zip(marks, valences, strict=True))
            coefficient = factor * row.omega / (sigma * prod(map(factorial, fields)))
            term = Term(graph, row.omega, sigma, coefficient, i_power, powers, fields)
            yield term if self.legs is None else _in_momentum_space(term, marks, families)

    def _normalisation(self, graph: Graph) -> tuple[Fraction | int, int]:
        """The factor beside ω/σ, and the power of i."""
        if self.convention == "guo":
            return 1, graph.vertices - 1 if graph.basis == "color" else 0
        # Their retarded propagator is minus ours, and their cut is twice ours.
        uncut_loops = graph.loops - len(graph.second)
        sign = (-1) ** (len(graph.first) + uncut_loops // 2)
        return Fraction(sign, 2 ** len(graph.second)), uncut_loops

    def _markings(self, valences: Sequence[int]) -> Iterator[Marks]:
        for powers in product(*([n for n in self.powers if n >= m] for m in valences)):
            room = [n - m for n, m in zip(powers, valences, strict=True)]
            if self.legs is None:
                yield tuple((power, ()) for power in powers)
            elif sum(room) == self.legs:
                for dealt in _deal(tuple(range(self.legs)), room):
                    yield tuple(zip(powers, dealt, strict=True))


def _deal(legs: tuple[int, ...], room: Sequence[int]) -> Iterator[tuple[tuple[int, ...], ...]]:
    """The ways to give each vertex as many legs as it has room for."""
    if not room:
        yield ()
        return
    for taken in combinations(legs, room[0]):
        for rest in _deal(tuple(leg for leg in legs if leg not in taken), room[1:]):
            yield (taken, *rest)


def _classes(row: Row, markings: list[Marks]) -> Iterator[tuple[Marks, int]]:
    """One marking from each orbit of the graph's symmetries, and the orbit's size."""
    symmetric = len(markings) > 1 and row.sigma > bundle_factor(row.graph)
    generators = automorphisms(row.graph).generators if symmetric else ()
    seen: set[Marks] = set()
    for marks in markings:
        if marks not in seen:
            alike = orbit(marks, generators)
            seen.update(alike)
            yield marks, len(alike)


def _in_momentum_space(term: Term, marks: Marks, families: dict[Family, int]) -> Term:
    places = sorted((leg, vertex) for vertex, (_, legs) in enumerate(marks) for leg in legs)
    legs = tuple(vertex for _, vertex in places)
    family, label = family_of(term.graph.vertices, undirected(term.graph.edges), legs)
    graph = term.graph.relabelled(label)
    return term._replace(
        graph=graph,
        powers=tuple(power for _, power in sorted(zip(label, term.powers, strict=True))),
        legs=family.legs,
        family=families.setdefault(family, len(families) + 1),
        momenta=edge_momenta(family, graph),
    )
