"""A theory: fields, and a normal-ordered polynomial potential (Sec. 2.1), also on worldlines."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, power_texts
from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.theories.lagrangian import Lagrangian

MAX_POWER = 12


class PotentialTerm(NamedTuple):
    """A term of a potential. Its `fields` repeat each field as often as its power says."""

    coefficient: Fraction
    couplings: Monomial
    fields: tuple[str, ...]
    worldline: int = BULK

    @property
    def vertex_factor(self) -> Fraction:
        """The term differentiated by all its fields: c · Π n_f! (Sec. 2.2).

        >>> PotentialTerm(Fraction(1, 4), (), ("chibar", "chibar", "chi", "chi")).vertex_factor
        Fraction(1, 1)
        """
        return self.coefficient * permutations_of_equals(self.fields)


class Worldline(NamedTuple):
    """A body, with the name of its deflection z and that of its mass.

    Each term on it stands for that term times zⁿ/n!, for every n. Each line along it gives 1/mass.
    """

    deflection: str
    mass: str
    # All that live on it, the deflection included.
    fields: tuple[str, ...]


class Rewriting(NamedTuple):
    """How a formula for people shows a power of a coupling, as in κ² = 32 π G. `pi` is π."""

    coupling: str
    power: int
    number: Fraction
    names: Monomial


class Theory(NamedTuple):
    """Fields, couplings and the terms of a potential, with any worldlines.

    A real field is its own conjugate. `name` is what a heading calls the theory, and is the
    text of its potential if it has one.
    Propagators name their field, except in a potential such as phi3, which has only one. With a
    Lagrangian, the terms are those of its Taylor series that the request can use.
    """

    fields: tuple[str, ...]
    conjugates: tuple[str, ...]
    couplings: tuple[str, ...]
    terms: tuple[PotentialTerm, ...]
    name: str
    names_species: bool = True
    worldlines: tuple[Worldline, ...] = ()
    lagrangian: Lagrangian | None = None
    rewritings: tuple[Rewriting, ...] = ()

    @property
    def species(self) -> list[tuple[str, str]]:
        """Each field, with its conjugate."""
        return list(zip(self.fields, self.conjugates, strict=True))

    def worldline_of(self, field: str) -> int:
        """Return the number of the worldline on which a field lives, or BULK."""
        return next((n for n, w in enumerate(self.worldlines, start=1) if field in w.fields), BULK)

    def understood(self) -> list[str]:
        """Return the theory as lines of text that have only one reading."""

        def spelt(term: PotentialTerm) -> str:
            factors = power_texts([*term.couplings, *Counter(term.fields).items()])
            if abs(term.coefficient) != 1:
                factors.insert(0, str(abs(term.coefficient)))
            return " ".join(["-" if term.coefficient < 0 else "+", *factors])

        if self.lagrangian:
            return [self._understood_lagrangian(self.lagrangian)]
        lines = []
        for number, worldline in enumerate([None, *self.worldlines]):
            fields = [
                f"{field} (real)" if field == other else f"{field} (conjugate {other})"
                for n, (field, other) in enumerate(self.species)
                if self.worldline_of(field) == number and n <= self.fields.index(other)
            ]
            potential = " ".join(spelt(term) for term in self.terms if term.worldline == number)
            place = f"worldline {number}, of mass {worldline.mass}" if worldline else "theory"
            lines.append(f"{place}: fields {', '.join(fields)}; potential {potential or 0}")
        return lines

    def _understood_lagrangian(self, lagrangian: Lagrangian) -> str:
        """Return a line with the fields of a Lagrangian, and the interactions that the request
        uses.
        """
        kinds = [("scalar", "vector", "symmetric tensor")[rank] for rank in lagrangian.ranks]
        fields = (f"{name} ({kind})" for name, kind in zip(lagrangian.fields, kinds, strict=True))
        by_place: dict[str, list[str]] = {}
        for term in self.terms:
            place = f"on worldline {term.worldline}" if term.worldline else "in the bulk"
            factors = power_texts([*term.couplings, *Counter(term.fields).items()])
            by_place.setdefault(place, []).append(" ".join(factors))
        used = "".join(f"; {place} {', '.join(terms)}" for place, terms in by_place.items())
        return f"theory: fields {', '.join(fields)}{used}"

    def why_no_diagram(self, legs: Sequence[str]) -> str | None:
        """Return the reason why no diagram of any order has these legs, if a symmetry gives one."""
        if self.lagrangian:  # Not all of its terms are known.
            return None
        legs = [leg for leg in legs if all(leg != w.deflection for w in self.worldlines)]
        for leg in legs:
            if not any(leg in term.fields for term in self.terms):
                return f"no term of the potential has the field {leg}"
        # A line takes a field and its conjugate away, so the legs are vertices less lines.
        vertices = [self._counts(term.fields) for term in self.terms]
        lines = [self._counts(pair) for pair in self.species]
        if not _is_integer_combination(self._counts(legs), vertices + lines):
            return "they break a charge or a parity that every term of the potential conserves"
        return None

    def _counts(self, fields: Sequence[str]) -> list[int]:
        """Return how often each field of the theory stands among some fields."""
        return [fields.count(field) for field in self.fields]


def permutations_of_equals(items: Iterable[object]) -> int:
    """Return Π n!, with a factor for each item that occurs n times."""
    return prod(map(factorial, Counter(items).values()))


def _is_integer_combination(target: list[int], vectors: list[list[int]]) -> bool:
    """Whether the target is a sum of the vectors with whole coefficients, by Euclid's algorithm."""
    for column in range(len(target)):
        while len(live := sorted((v for v in vectors if v[column]), key=lambda v: abs(v[column]))):
            pivot = live[0]
            for vector in [*live[1:], target]:
                times = vector[column] // pivot[column]
                vector[:] = [a - times * b for a, b in zip(vector, pivot, strict=True)]
            if len(live) == 1:
                vectors = [vector for vector in vectors if vector is not pivot]
    return not any(target)


def one_field_theory(potential: str) -> Theory:
    """Return the theory Σ λ_n φ^n/n!, from a text such as phi3+phi4.

    >>> [term.coefficient for term in one_field_theory("phi4 + phi^3").terms]
    [Fraction(1, 6), Fraction(1, 24)]
    """
    powers = []
    for part in unicodedata.normalize("NFKC", potential).lower().replace(" ", "").split("+"):
        match = re.fullmatch(r"(?:phi|φ)(?:\^|\*\*)?([0-9]{1,4})", part)
        if not match:
            raise InputError(
                f"cannot read the potential {potential!r}: write phi3, phi4 or phi3+phi4, "
                "or give any other as a --theory"
            )
        if not 1 <= (power := int(match[1])) <= MAX_POWER:
            raise InputError(f"the potential has phi{power}, but powers run from 1 to {MAX_POWER}")
        if power in powers:
            raise InputError(f"the potential has phi{power} twice")
        powers.append(power)
    powers.sort()
    terms = [
        PotentialTerm(Fraction(1, factorial(n)), ((f"lambda{n}", 1),), ("phi",) * n) for n in powers
    ]
    couplings = tuple(f"lambda{n}" for n in powers)
    text = "+".join(f"phi{n}" for n in powers)
    return Theory(("phi",), ("phi",), couplings, tuple(terms), text, names_species=False)
