"""The numerator of a tree: the product of its `Vert` and `Num`, with every index summed.

The tree is multiplied out from its leaves to its centre. At each vertex, the currents of the
branches are put in for the polarisations of their ends, the smallest first.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

from magnus_cli.integrands.algebra.dimension import (
    CONSTANTS,
    Polynomial,
    ring_with,
    sum_of,
    variable,
    with_i_reduced,
)
from magnus_cli.integrands.algebra.products import ScalarProducts
from magnus_cli.integrands.algebra.text import polynomial_text
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, Vertex
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.rules.kinematics import own_products
from magnus_cli.integrands.rules.vertices import FeynmanRules
from magnus_cli.integrands.theories.lagrangian import Lagrangian

# The coefficient of each structure. A structure names a vector for each index, or is ETA.
Current = dict[tuple[str, ...], Polynomial]
ETA = ("eta",)
# What is at an end of a vertex: a current, the polarisation of a leg, or None if it is left open.
Attached = Current | str | None

rules_of = lru_cache(maxsize=2)(FeynmanRules)


class _Input(NamedTuple):
    """A current, and the polarisation in a vertex for which it is put in, if it has indices."""

    polarisation: str
    current: Current


def numerator_text(lagrangian: Lagrangian, diagram: Diagram) -> str:
    """Return the numerator of a diagram with momenta, in the products of its own vectors."""
    rules = rules_of(lagrangian)
    return polynomial_text(numerator(rules, diagram, own_products(diagram)), rules.divisors)


def numerator(rules: FeynmanRules, diagram: Diagram, products: ScalarProducts) -> Polynomial:
    """Return the numerator of a diagram with momenta, for these values of the scalar products.

    Its ring has their variables, and others that it does not use. To drop those would take longer
    than to make it.
    """
    return _Tree(rules, diagram, products).numerator()


def _centre(diagram: Diagram) -> int:
    """Return the vertex whose heaviest branch is lightest. Sources and legs weigh the most."""
    weights = [1] * len(diagram.vertices)
    for vertex in [*(end.vertex for end in diagram.sources), *(end.vertex for end in diagram.legs)]:
        weights[vertex] += 4
    heaviest = [0] * len(weights)
    for position, sides in diagram.bridges.items():
        for vertex, far_side in zip(diagram.edges[position], reversed(sides), strict=True):
            weight = sum(w for other, w in enumerate(weights) if far_side >> other & 1)
            heaviest[vertex] = max(heaviest[vertex], weight)
    return heaviest.index(min(heaviest))


class _Tree:
    """One diagram, which is multiplied out from its leaves to its centre."""

    def __init__(self, rules: FeynmanRules, diagram: Diagram, products: ScalarProducts) -> None:
        self._rules = rules
        self._diagram = diagram
        self._ends = diagram.ends()
        self._other_end = {
            line.ends[side]: (edge[1 - side], line.ends[1 - side])
            for line, edge in zip(diagram.lines, diagram.edges, strict=True)
            for side in (0, 1)
        }
        most = max(sum(rules.rank_of(end.field) > 0 for end in ends) for ends in self._ends)
        self._joiner = Joiner(rules, products, most)

    def numerator(self) -> Polynomial:
        """Return the product of all the diagram's rules."""
        total = self._branch(_centre(self._diagram), open_end=None)[()]
        total = self._rules.divisors.reduced(with_i_reduced(total))
        return self._joiner.ring.constant(0) if self._rules.divisors.vanishes(total) else total

    def _branch(self, vertex: int, open_end: int | None) -> Current:
        """Return a vertex with all that hangs from it, as a tensor for the one end left open."""
        attached: list[Attached] = []
        for end in self._ends[vertex]:
            if end.number == open_end:
                attached.append(None)
            elif end.number in self._other_end:
                branch = self._branch(*self._other_end[end.number])
                attached.append(self._joiner.times_num(end.field, branch))
            else:  # The leg at position n has the end −1 − n.
                attached.append(f"e{-end.number}")
        own = self._diagram.vertices[vertex]
        momenta = [end.momentum for end in self._ends[vertex]]
        return self._joiner.at_vertex(own, f"v{own.worldline}", momenta, attached)


class Joiner:
    """A joiner of currents at vertices, in a ring that also has the products of open polarisations.

    `most_ends` is the most ends with indices that a vertex has.
    """

    def __init__(self, rules: FeynmanRules, products: ScalarProducts, most_ends: int) -> None:
        self._rules = rules
        self._products = products
        self._open = [f"end{n}" for n in range(most_ends)]
        pairs = [*combinations_with_replacement(self._open, 2)]
        pairs += [(name, vector) for name in self._open for vector in products.vectors]
        own = products.ring.names()[: -len(CONSTANTS)]
        self.ring = ring_with([*map(".".join, pairs), *own])
        self._position = {pair: n for n, pair in enumerate(pairs)}
        self._position |= {(b, a): n for (a, b), n in self._position.items()}
        self._zero = self.ring.constant(0)
        self._dimension = variable(self.ring, "D")
        self._dot = cache(self._new_dot)

    def _new_dot(self, first: str, second: str) -> Polynomial:
        """Return the scalar product of two vectors or open polarisations."""
        if (first, second) in self._position:
            return self.ring.gen(self._position[first, second])
        return self._products.table[first, second].project_to_context(self.ring)

    def at_vertex(
        self,
        vertex: Vertex,
        velocity: str,
        momenta: Sequence[Momentum],
        attached: Sequence[Attached],
    ) -> Current:
        """Return `Vert` with what is attached to each end, as a tensor for the end that is open."""
        names = iter(self._open)
        polarisations = [next(names) if self._rules.rank_of(f) else "" for f in vertex.fields]
        inputs = []
        outer = ""
        rank = 0
        for position, at_end in enumerate(attached):
            if at_end is None:
                outer = polarisations[position]
                rank = self._rules.rank_of(vertex.fields[position])
            elif isinstance(at_end, str):
                polarisations[position] = at_end
            else:
                inputs.append(_Input(polarisations[position], at_end))
        inputs.sort(key=lambda given: sum(map(len, given.current.values())))
        value = self._vert(vertex, velocity, momenta, polarisations)
        for polarisation, current in inputs:
            value = self._with_current(value, polarisation, current)
        return dict(self._as_tensor(value, outer, rank))

    def times_num(self, field: str, branch: Current) -> Current:
        """Return the current that a line of this field makes of a branch: `Num` times it."""
        identity, trace = (c.project_to_context(self.ring) for c in self._rules.num(field))
        current = {structure: identity * c for structure, c in branch.items()}
        if trace:
            traces = (c * self._paired(ETA, structure) for structure, c in branch.items())
            current[ETA] = current.get(ETA, self._zero) + trace * sum_of(traces, self.ring)
        reduced = ((structure, self._rules.divisors.reduced(c)) for structure, c in current.items())
        return {structure: c for structure, c in reduced if c}

    def _vert(
        self,
        vertex: Vertex,
        velocity: str,
        momenta: Sequence[Momentum],
        polarisations: Sequence[str],
    ) -> Polynomial:
        """Return a vertex's `Vert`, with the momenta and the polarisations of its ends."""
        vectors = {"v": Momentum.named(velocity)}
        for n, momentum in enumerate(momenta):
            vectors |= {f"k{n}": momentum, f"e{n}": Momentum.named(polarisations[n])}
        vert = self._rules.vert(vertex)
        images = []
        for name, degree in zip(vert.context().names(), vert.degrees(), strict=True):
            if degree < 1:
                images.append(self._zero)
            elif name in CONSTANTS:
                images.append(variable(self.ring, name))
            else:
                first, second = (vectors[vector] for vector in name.split("."))
                terms = (self._dot(a, b) * int(m * n) for a, m in first for b, n in second)
                images.append(sum(terms, self._zero))
        return vert.compose(*images, ctx=self.ring)

    def _gradient(self, value: Polynomial, polarisation: str) -> dict[str, Polynomial]:
        """Return the coefficient of each vector in the derivative by a polarisation."""
        degrees = value.degrees()
        gradient = {}
        for vector in (*self._open, *self._products.vectors):
            if degrees[position := self._position[polarisation, vector]] > 0:
                gradient[vector] = value.derivative(position)
        return gradient

    def _as_tensor(
        self, value: Polynomial, polarisation: str, rank: int
    ) -> Iterator[tuple[tuple[str, ...], Polynomial]]:
        """Yield the structures of the tensor T, if a value is T(e) or T(e, e) for a polarisation e.

        Of rank 2, the structure (a, b) stands for the symmetric (a b + b a)/2.
        """
        if not rank:
            yield (), value
            return
        for first, part in self._gradient(value, polarisation).items():
            if rank == 1:
                yield (first,), part
            elif first == polarisation:
                yield ETA, part
            else:
                for second, coefficient in self._gradient(part, polarisation).items():
                    if first <= second:
                        yield (first, second), coefficient / 2 if first == second else coefficient

    def _with_current(self, value: Polynomial, polarisation: str, current: Current) -> Polynomial:
        """Return a value with a current in the place of a polarisation."""
        rank = max((2 if structure == ETA else len(structure) for structure in current), default=0)
        tensor = dict(self._as_tensor(value, polarisation, rank))

        def with_structure(structure: tuple[str, ...]) -> Polynomial:
            terms = (c * self._paired(structure, other) for other, c in tensor.items())
            return sum_of(terms, self.ring)

        return sum_of((c * with_structure(other) for other, c in current.items()), self.ring)

    def _paired(self, first: tuple[str, ...], second: tuple[str, ...]) -> Polynomial:
        """Return two structures of the same rank, with all their indices summed."""
        dot = self._dot
        if ETA in (first, second):
            other = second if first == ETA else first
            return self._dimension if other == ETA else dot(*other)
        if len(first) < 2:
            return dot(*first, *second) if first else self.ring.constant(1)
        a, b = first
        x, y = second
        return (dot(a, x) * dot(b, y) + dot(a, y) * dot(b, x)) / 2
