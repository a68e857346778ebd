"""A theory of real and complex scalars with a normal-ordered polynomial potential (Sec. 2.1)."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean

MAX_POWER = 12

# Names with their powers, such as (("g", 1), ("mu", 2)).
Monomial = tuple[tuple[str, int], ...]


class Interaction(NamedTuple):
    """One term of the potential. `fields` repeats a field as often as its power says."""

    coefficient: Fraction
    couplings: Monomial
    fields: tuple[str, ...]

    @property
    def vertex_factor(self) -> Fraction:
        """The term differentiated by all its fields: c · Π n_f!."""
        return self.coefficient * permutations_of_equals(self.fields)


class Theory(NamedTuple):
    """A real field is its own conjugate. Terms name their species unless it is a bare potential."""

    fields: tuple[str, ...]
    conjugates: tuple[str, ...]
    couplings: tuple[str, ...]
    interactions: tuple[Interaction, ...]
    potential: str
    names_species: bool = True

    def conjugate(self, field: str) -> str:
        return self.conjugates[self.fields.index(field)]

    def check_field(self, name: str, option: str) -> None:
        if name not in self.fields:
            raise InputError(f"{option}: {name!r} is not a field{did_you_mean(name, self.fields)}")

    def couplings_of(self, interactions: Iterable[int]) -> Monomial:
        """The product of the couplings at some vertices."""
        total: Counter[str] = Counter()
        for index in interactions:
            for name, power in self.interactions[index].couplings:
                total[name] += power
        return tuple((name, total[name]) for name in self.couplings if total[name])

    def why_no_diagram(self, legs: Sequence[str]) -> str | None:
        """The reason why no diagram of any order has these legs, if a symmetry gives one."""
        for leg in legs:
            if not any(leg in interaction.fields for interaction in self.interactions):
                return f"no term of the potential has the field {leg}"
        # A line takes a field and its conjugate away, so the legs are vertices less lines.
        vertices = [self._counts(interaction.fields) for interaction in self.interactions]
        lines = [self._counts(pair) for pair in zip(self.fields, self.conjugates, strict=True)]
        if not _is_integer_combination(self._counts(legs), vertices + lines):
            return "they break a charge or a parity that every term of the potential conserves"
        return None

    def _counts(self, fields: Sequence[str]) -> list[int]:
        return [fields.count(field) for field in self.fields]


def permutations_of_equals(items: Iterable[object]) -> int:
    """Π n! over the items that occur n times."""
    return prod(map(factorial, Counter(items).values()))


def _is_integer_combination(target: list[int], vectors: list[list[int]]) -> bool:
    """Euclid's algorithm, one column after another."""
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
    """Σ λ_n φ^n/n!, from a text such as phi3+phi4.

    >>> [term.coefficient for term in one_field_theory("phi4 + phi^3").interactions]
    [Fraction(1, 6), Fraction(1, 24)]
    """
    powers = []
    for part in unicodedata.normalize("NFKC", potential).lower().replace(" ", "").split("+"):
        if not (match := re.fullmatch(r"(?:phi|φ)(?:\^|\*\*)?([0-9]{1,4})", part)):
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
        Interaction(Fraction(1, factorial(n)), ((f"lambda{n}", 1),), ("phi",) * n) for n in powers
    ]
    couplings, text = tuple(f"lambda{n}" for n in powers), "+".join(f"phi{n}" for n in powers)
    return Theory(("phi",), ("phi",), couplings, tuple(terms), text, names_species=False)
