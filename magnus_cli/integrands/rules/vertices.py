"""The exact `Vert` of each kind of vertex, as a polynomial in scalar products.

End number n has the polarisation en and the momentum kn, which flows in. A field of rank 2 is
en en, so no index is left. On a worldline there is also its velocity v.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement

from magnus_cli.errors import blamed_on
from magnus_cli.integrands.algebra.dimension import (
    Divisors,
    Polynomial,
    rational,
    ring_with,
    sum_of,
    variable,
    with_i_reduced,
)
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Vertex
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.rules.limits import Budget, check_vertex_size, vertex_description
from magnus_cli.integrands.rules.propagators import PropagatorNumerator, propagator_numerator
from magnus_cli.integrands.rules.tensors import Algebra, Tensor
from magnus_cli.integrands.rules.waves import Evaluation, Exponents, deflection_wave, plane_wave
from magnus_cli.integrands.theories.lagrangian import Lagrangian


class _Polynomials(Algebra):
    """Coefficients as polynomials, with a variable such as e0.k1 for each pair of some vectors."""

    def __init__(self, vectors: Sequence[str], divisors: Divisors) -> None:
        super().__init__()
        pairs = combinations_with_replacement(sorted(vectors), 2)
        self.ring = ring_with(".".join(pair) for pair in pairs if pair != ("v", "v"))
        self.dimension = variable(self.ring, "D")
        self._divisors = divisors

    def number(self, value: Fraction) -> Polynomial:
        return self.ring.constant(rational(value))

    def scalar_product(self, first: str, second: str) -> Polynomial:
        if first == second == "v":
            return self.ring.constant(-1)
        return variable(self.ring, ".".join(sorted([first, second])))

    def reciprocal(self, constant: Polynomial) -> Polynomial | None:
        return self._divisors.reciprocal(constant)

    def total(self, terms: list[Polynomial]) -> Polynomial:
        return sum_of(terms, self.ring)

    def size(self, tensor: Tensor) -> int:
        return sum(map(len, tensor.values()))


def _momentum_names(fields: Sequence[str]) -> list[str]:
    """Return the name of the momentum at each end of a vertex."""
    return [f"k{n}" for n in range(len(fields))]


class FeynmanRules:
    """The `Vert` and `Num` of one theory. Each is made once."""

    def __init__(self, lagrangian: Lagrangian) -> None:
        self._lagrangian = lagrangian
        self.divisors = Divisors()
        self._constants = _Polynomials(["v"], self.divisors)
        # This meets every divisor, so that they have the same order in every process.
        evaluation = Evaluation(lagrangian, self._constants, [], Budget("a constant"))
        for position in range(len(lagrangian.steps)):
            evaluation.value(position)
        self._by_couplings = cache(self._vertices_with)
        self.num = cache(self._num)
        self._vert = cache(self._finished)

    def rank_of(self, field: str) -> int:
        """Return the number of indices of a field. A deflection has one."""
        return self._lagrangian.rank_of(field) if field in self._lagrangian.fields else 1

    def _num(self, field: str) -> PropagatorNumerator:
        """Return the `Num` of a line. That of a deflection is η."""
        if field in self._lagrangian.fields:
            return propagator_numerator(self._lagrangian, self._constants, field)
        return PropagatorNumerator(
            self._constants.ring.constant(1), self._constants.ring.constant(0)
        )

    def vert(self, vertex: Vertex) -> Polynomial:
        """Return the part of the potential −L that is linear in a wave for each end."""
        powers = dict(vertex.couplings)
        couplings = tuple(powers.get(name, 0) for name in self._lagrangian.couplings)
        return self._vert(vertex.worldline, vertex.fields, couplings)

    def _finished(
        self, worldline: int, fields: tuple[str, ...], couplings: Exponents
    ) -> Polynomial:
        """Return a `Vert`, from the part of L: with its sign, and with ik for each K of a wave."""
        part = self._by_couplings(worldline, fields)[couplings]
        ring = part.context()
        i = variable(ring, "I")
        momenta = set(_momentum_names(fields))
        images = [
            product * i ** sum(vector in momenta for vector in name.split("."))
            for product, name in zip(ring.gens(), ring.names(), strict=True)
        ]
        return with_i_reduced(-part.compose(*images))

    def _vertices_with(
        self, worldline: int, fields: tuple[str, ...]
    ) -> dict[Exponents, Polynomial]:
        """Return the part of L that is linear in a wave for each of these fields, by couplings."""
        check_vertex_size(self._lagrangian, fields)
        vectors = _momentum_names(fields)
        vectors += [f"e{n}" for n, field in enumerate(fields) if self.rank_of(field)]
        algebra = _Polynomials(vectors if worldline == BULK else [*vectors, "v"], self.divisors)
        waves = [
            plane_wave(algebra, field, self.rank_of(field), n, Momentum.named(f"k{n}"))
            if field in self._lagrangian.fields
            else deflection_wave(algebra, n, Momentum.named(f"k{n}"))
            for n, field in enumerate(fields)
        ]
        part = self._lagrangian.parts[worldline]
        with blamed_on(part.place):
            evaluation = Evaluation(
                self._lagrangian, algebra, waves, Budget(vertex_description(fields))
            )
            found = evaluation.vertex(part.step, [1] * len(waves))
        # An interaction may vanish with so few deflections, and its diagrams stay.
        return defaultdict(lambda: algebra.ring.constant(0), found)
