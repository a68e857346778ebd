"""The reduction to master integrals, by Laporta's method (arXiv:hep-ph/0102033).

The identities are first solved with numbers, modulo a prime. That shows the few that are needed,
and only those are solved again with exact ratios of polynomials in γ and ε.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from operator import add
from typing import Any

from flint import nmod

from magnus_cli.errors import InputError
from magnus_cli.integrands.algebra.dimension import Polynomial
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.two_bodies.values.combinations import ONE
from magnus_cli.two_bodies.values.two_loops.family import Indices, complexity, standard_name
from magnus_cli.two_bodies.values.two_loops.identities import identities
from magnus_cli.two_bodies.values.two_loops.linear_system import LinearSum, LinearSystem

_PRIME = 2**61 - 1
# ε and γ. An unlucky point could only lose an equation, which the count of the masters would show.
_POINT = (1_234_567_891_011, 9_876_543_210_987)
_MOST_ROUNDS = 5
# The impulse of gravity needs about 700.
MOST_SEEDS = 15_000

# Each integral as a sum of others.
Reductions = dict[Indices, dict[Indices, Ratio]]


def to_masters(targets: Collection[Indices], is_static: bool, masters: int) -> Reductions:
    """Reduce some integrals, which have their standard names, to at most so many masters."""
    equations = _Equations(is_static)
    unknowns = list(map(equations.unknown, targets))
    with_numbers = LinearSystem()
    seeds: set[Indices] = set()
    new_seeds = _closure(targets, is_static)
    for extra in range(1, _MOST_ROUNDS + 2):
        for seed in sorted(new_seeds - seeds, key=complexity):
            for number in range(len(identities(is_static))):
                with_numbers.add(equations.modulo_prime(seed, number), (seed, number))
        seeds |= new_seeds
        solutions = with_numbers.solutions(unknowns, nmod(1, _PRIME)).values()
        left = {equations.integrals[unknown] for total in solutions for unknown in total}
        if len(left) <= masters:
            break
        new_seeds = _closure(_with_more_numerators(left, extra), is_static)
    else:
        raise InputError("the integrals at two loops do not reduce to our basis")
    exact = LinearSystem()
    for seed, number in with_numbers.needed_for(unknowns):
        exact.add(equations.exactly(seed, number))
    return {
        equations.integrals[target]: {equations.integrals[u]: ratio for u, ratio in total.items()}
        for target, total in exact.solutions(unknowns, ONE).items()
    }


def _closure(integrals: Iterable[Indices], is_static: bool) -> set[Indices]:
    """Return the seeds for some integrals: all that any number of `_moves` lead to."""
    seeds: set[Indices] = set()
    waiting = list(integrals)
    while waiting:
        seed = standard_name(waiting.pop(), is_static)
        if seed and seed not in seeds:
            seeds.add(seed)
            waiting += _moves(seed)
        if len(seeds) > MOST_SEEDS:
            raise InputError(
                f"the reduction at two loops needs more than {MOST_SEEDS:,} seeds, which is the "
                "limit; export the integrals for a reduction program"
            )
    return seeds


def _moves(indices: Indices) -> Iterator[Indices]:
    """Take one power a step towards 0, or move one unit of a numerator to another free place."""
    for position, power in enumerate(indices):
        if power:
            nearer = _changed(indices, position, -1 if power > 0 else 1)
            yield nearer
            if power < 0:
                yield from _with_one_more_numerator(nearer)


def _changed(indices: Indices, position: int, change: int) -> Indices:
    """Return the powers with one of them changed."""
    return (*indices[:position], indices[position] + change, *indices[position + 1 :])


def _with_one_more_numerator(indices: Indices) -> Iterator[Indices]:
    """Yield an integral with one more factor above, at each place that has no line."""
    return (_changed(indices, place, -1) for place, power in enumerate(indices) if power <= 0)


def _with_more_numerators(integrals: Iterable[Indices], count: int) -> set[Indices]:
    """Return some integrals with so many more factors above, in every way."""
    found = set(integrals)
    for _ in range(count):
        found = {more for indices in found for more in _with_one_more_numerator(indices)}
    return found


class _Equations:
    """The identities at any seed.

    An integral's unknown is a number that grows with its complexity.
    """

    def __init__(self, is_static: bool) -> None:
        self._is_static = is_static
        self.integrals: dict[int, Indices] = {}
        self.unknown = cache(self._unknown)
        self._exact = identities(is_static)
        self._at_point = [
            [
                (change, _at_point(constant), [(place, _at_point(s)) for place, s in slopes])
                for change, constant, slopes in identity
            ]
            for identity in self._exact
        ]

    def _unknown(self, indices: Indices) -> int:
        """Return the number of an integral, or 0 if it vanishes."""
        name = standard_name(indices, self._is_static)
        if name is None:
            return 0
        *sizes, powers = complexity(name)
        number = 0
        for digit in (*sizes, *powers):
            number = (number << 10) + 512 + digit
        self.integrals[number] = name
        return number

    def modulo_prime(self, seed: Indices, number: int) -> LinearSum:
        """Return one of the identities at a seed, with numbers for ε and γ."""
        return self._at_seed(seed, self._at_point[number], lambda value: nmod(value, _PRIME))

    def exactly(self, seed: Indices, number: int) -> LinearSum:
        """Return one of the identities at a seed."""
        return self._at_seed(seed, self._exact[number], Ratio)

    def _at_seed(
        self, seed: Indices, identity: Iterable[Any], in_field: Callable[[Any], Any]
    ) -> LinearSum:
        """Return the terms of an identity at a seed.

        `in_field` makes a coefficient that can divide.
        """
        total: LinearSum = {}
        for change, coefficient, slopes in identity:
            for position, slope in slopes:
                coefficient = coefficient + slope * seed[position]
            if coefficient:
                unknown = self.unknown(tuple(map(add, seed, change)))
                total[unknown] = total.get(unknown, 0) + coefficient
        return {unknown: in_field(value) for unknown, value in total.items() if unknown and value}


def _at_point(polynomial: Polynomial) -> int:
    """Return the value of a polynomial in ε and γ, whose coefficients are integers."""
    return int(polynomial(*_POINT))
