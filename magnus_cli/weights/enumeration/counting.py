"""The number of rows in a table, by Burnside's lemma, without listing one graph.

For each cycle type of vertex permutation, the acyclic graphs that it fixes are counted by
inclusion and exclusion on their sources (Robinson's recurrence), and the connected ones follow.
A series in y, which marks the edges, is held as one integer, at y = 2^width.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations, product
from math import comb, factorial, gcd, lcm, prod

from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.graph import Section

CycleType = tuple[int, ...]


def count_rows(selection: Selection, section: Section) -> int:
    """Count the rows of a section exactly, as if `nonzero` and `max_valence` were not set.

    >>> count_rows(Selection("color"), Section(vertices=4, loops=3))
    64
    """
    plain = Selection(selection.basis, selection.descendants, selection.cuts)
    return _count_rows(plain, section)


@cache
def _count_rows(selection: Selection, section: Section) -> int:
    """Take the coefficient of y^E from the series that counts the classes."""
    vertices = section.vertices
    edges = section.edges
    orders = 2 * factorial(vertices)
    width = (orders * comb(2 * vertices**2 + edges, edges)).bit_length()
    plus = _FixedGraphs(selection, width, edges, +1).total(vertices)
    if selection.basis == "color":
        doubled = 2 * plus
    else:  # Keep the terms in which the number of retarded edges has the parity of V − 1.
        minus = _FixedGraphs(selection, width, edges, -1).total(vertices)
        doubled = plus + (-1) ** (vertices - 1) * minus
    return (doubled >> width * edges) % (1 << width) // orders


def _cycle_types(total: int, largest: int) -> Iterator[CycleType]:
    """Yield the ways to write `total` as a sum of cycle lengths of at most `largest`."""
    if total == 0:
        yield ()
    for first in range(min(total, largest), 0, -1):
        for rest in _cycle_types(total - first, first):
            yield (first, *rest)


@cache
def _splits(cycles: CycleType) -> list[tuple[CycleType, CycleType, int]]:
    """Return the ways to take some of the cycles: those taken, those left, and in how many ways."""
    choices = [
        [((length,) * k, (length,) * (n - k), comb(n, k)) for k in range(n + 1)]
        for length, n in Counter(cycles).items()
    ]
    return [
        (sum((c[0] for c in way), ()), sum((c[1] for c in way), ()), prod(c[2] for c in way))
        for way in product(*choices)
    ]


class _FixedGraphs:
    """Series that count the graphs fixed by a permutation. A retarded edge counts as `sign` · y.

    With `copies`, every edge stands for that many: one in each of as many permuted components.
    """

    def __init__(self, selection: Selection, width: int, edges: int, sign: int) -> None:
        self.selection = selection
        self.width = width
        self.sign = sign
        self.modulus = 1 << width * (edges + 1)
        self.kept = self.modulus - 1
        self.arrows = cache(self._arrows)
        self.acyclic = cache(self._acyclic)
        self.connected = cache(self._connected)

    def total(self, vertices: int) -> int:
        """Return V! times the series that counts the classes."""
        total = 0
        for cycles in _cycle_types(vertices, vertices):
            centraliser = prod(length**n * factorial(n) for length, n in Counter(cycles).items())
            fixed = self.connected(cycles, 1)
            for length in _pair_orbits(cycles):
                fixed = fixed * self._cuts(length) & self.kept
            total += factorial(vertices) // centraliser * fixed
        return total

    def _cuts(self, length: int) -> int:
        """Return the choices of cuts on an orbit of vertex pairs."""
        if self.selection.basis == "color" or not self.selection.cuts:
            return 1
        y = 1 << self.width * length
        return pow(1 - y, -1, self.modulus) if self.selection.descendants else 1 + y

    def _arrows(self, length: int, orbits: int) -> int:
        """Return the choices of directed edges on some orbits of ordered vertex pairs."""
        y: int = self.sign**length << self.width * length
        kinds = 2 if self.selection.basis == "color" else 1
        if self.selection.descendants:
            return pow(1 - y, -kinds * orbits, self.modulus)
        # In a primary graph an arrow takes the place of a cut.
        return pow(1 + kinds * y * pow(self._cuts(length), -1, self.modulus), orbits, self.modulus)

    def _acyclic(self, cycles: CycleType, copies: int) -> int:
        """Return the series of the acyclic graphs that a permutation of this cycle type fixes."""
        total = 0 if cycles else 1
        for sources, rest, ways in _splits(cycles)[1:]:
            term = self.acyclic(rest, copies)
            for a, b in product(set(sources), set(rest)):
                orbits = gcd(a, b) * sources.count(a) * rest.count(b)
                term = term * self.arrows(lcm(a, b) * copies, orbits) & self.kept
            total += term * ways * (1 if len(sources) % 2 else -1)
        return total & self.kept

    def _connected(self, cycles: CycleType, copies: int) -> int:
        """Return the series of those fixed acyclic graphs that are connected."""
        total = self.acyclic(cycles, copies)
        # Take away the graphs in which the first cycle runs through `count` separate components.
        for others, rest, ways in _splits(cycles[1:]):
            together = (cycles[0], *others)
            for count in range(1 if rest else 2, together[-1] + 1):
                if gcd(*together) % count == 0:
                    one = self.connected(tuple(c // count for c in together), copies * count)
                    total -= ways * count ** len(others) * one * self.acyclic(rest, copies)
        return total & self.kept


def _pair_orbits(cycles: CycleType) -> Iterator[int]:
    """Yield the length of each orbit of unordered vertex pairs."""
    for a, b in combinations(cycles, 2):
        yield from [lcm(a, b)] * gcd(a, b)
    for a in cycles:
        yield from [a] * ((a - 1) // 2) + [a // 2] * (1 - a % 2)
