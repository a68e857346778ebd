"""The free part of a field, held against its propagator.

K is the part of −L without couplings that is bilinear in two waves of the momenta ±k. By Lorentz
invariance, K and `Num` do not mix the spins that a field has. So both are small matrices: a number
for each spin, but 2 × 2 for the two parts of spin 0 in a symmetric tensor.
"""

from collections.abc import Iterator
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.rules.limits import Budget
from magnus_cli.integrands.rules.propagators import propagator_numerator
from magnus_cli.integrands.rules.random_point import PRIME, RandomPoint
from magnus_cli.integrands.rules.tensors import ETA, Tensor
from magnus_cli.integrands.rules.waves import Evaluation, Wave, plane_wave
from magnus_cli.integrands.theories.lagrangian import Lagrangian

Matrix = list[list[int]]
_MOMENTUM = Momentum.named("k")


class _Block(NamedTuple):
    """K/k² and `Num` on the parts of one spin, and which of those parts are conserved sources."""

    kinetic: Matrix
    num: Matrix
    conserved: list[int]


class FreePart:
    """The free part of one field, at a random point. D is random too, unless it is given."""

    def __init__(self, lagrangian: Lagrangian, field: str, dimension: int | None = None) -> None:
        self._lagrangian = lagrangian
        self._field = field
        # e0 and e1 are null and transverse, so each makes a polarisation of the highest spin.
        self._algebra = RandomPoint([("e0", "k"), ("e1", "k"), ("e0", "e0"), ("e1", "e1")])
        if dimension is not None:
            self._algebra.dimension = dimension
        self._blocks = list(self._make_blocks())

    @property
    def is_absent(self) -> bool:
        """Whether the Lagrangian has no free part for this field."""
        return not any(any(row) for block in self._blocks for row in block.kinetic)

    @property
    def is_singular(self) -> bool:
        """Whether K has no inverse, as that of a gauge field without a gauge-fixing term."""
        return any(_determinant(block.kinetic) == 0 for block in self._blocks)

    @property
    def is_inverse_of_propagator(self) -> bool:
        """Whether K Num = k², so that the propagator solves the equations for any current."""
        return all(
            _product(block.kinetic, block.num) == _identity(len(block.num))
            for block in self._blocks
        )

    def ratio_to_propagator(self) -> int | None:
        """Return the r by which K is too large, which is 1 if it fits; None if no r makes it fit.

        It fits if K Num J = k² J for every conserved J, or if K Num K = k² K.
        """
        on_conserved = list[tuple[int, int]]()
        on_itself = list[tuple[int, int]]()
        for kinetic, num, conserved in self._blocks:
            solved = _product(kinetic, num)
            parts = range(len(num))
            twice = _product(solved, kinetic)
            on_conserved += [(solved[i][j], int(i == j)) for i in parts for j in conserved]
            on_itself += [(twice[i][j], kinetic[i][j]) for i in parts for j in parts]
        ratios = [_common_ratio(on_conserved), _common_ratio(on_itself)]
        return 1 if 1 in ratios else next(filter(None, ratios), None)

    def mixes_with(self, other: str) -> bool:
        """Whether the free part has a term with this field and another."""
        first, second = (
            plane_wave(self._algebra, field, self._lagrangian.rank_of(field), number, momentum)
            for field, number, momentum in ((self._field, 2, _MOMENTUM), (other, 3, -_MOMENTUM))
        )
        return bool(self._bilinear(first, second))

    def _bilinear(self, first: Wave, second: Wave) -> int:
        """Return the part of L without couplings that is linear in each of two waves."""
        waves = [first, second]
        step = self._lagrangian.parts[BULK].step
        evaluation = Evaluation(self._lagrangian, self._algebra, waves, Budget("the free part"))
        return int(evaluation.vertex(step, [1, 1]).get(evaluation.no_couplings, 0))

    def _make_blocks(self) -> Iterator[_Block]:
        """Yield K/k² and `Num` for each spin that the field has."""
        algebra = self._algebra
        rank = self._lagrangian.rank_of(self._field)
        e0, e1, k = map(algebra.named, ("e0", "e1", "k"))
        square = algebra.dot(k, k)
        overlap = algebra.dot(e0, e1)
        identity, trace = propagator_numerator(self._lagrangian, algebra, self._field)

        def entry(first: Tensor, second: Tensor, norm: int) -> int:
            """Return an entry of K/k². A wave has K = ik, so L and k² both have the other sign."""
            waves = Wave(self._field, first, _MOMENTUM), Wave(self._field, second, -_MOMENTUM)
            return self._bilinear(*waves) * _inverse(norm * square) % PRIME

        def single(first: Tensor, second: Tensor, norm: int, conserved: list[int]) -> _Block:
            return _Block([[entry(first, second, norm)]], [[identity % PRIME]], conserved)

        yield single({(e0,) * rank: 1}, {(e1,) * rank: 1}, overlap**rank, [0])
        if rank == 1:
            yield single({(k,): 1}, {(k,): 1}, square, [])
        if rank == 2:
            yield single(
                {(k, e0): 1, (e0, k): 1}, {(k, e1): 1, (e1, k): 1}, 2 * square * overlap, []
            )
            # The longitudinal part kk/k², and the transverse part η − kk/k², with their traces.
            parts: list[Tensor] = [{(k, k): _inverse(square)}, {ETA: 1, (k, k): -_inverse(square)}]
            traces = [1, algebra.dimension - 1]
            yield _Block(
                [
                    [entry(row, column, n) for column in parts]
                    for row, n in zip(parts, traces, strict=True)
                ],
                [
                    [(identity * (i == j) + trace * traces[j]) % PRIME for j in (0, 1)]
                    for i in (0, 1)
                ],
                conserved=[1],
            )


free_part = lru_cache(maxsize=32)(FreePart)


def _inverse(residue: int) -> int:
    """Return 1 over a residue."""
    return pow(residue, -1, PRIME)


def _identity(size: int) -> Matrix:
    """Return the unit matrix."""
    return [[int(i == j) for j in range(size)] for i in range(size)]


def _product(left: Matrix, right: Matrix) -> Matrix:
    """Return the product of two matrices of residues."""
    return [
        [sum(map(mul, row, column)) % PRIME for column in zip(*right, strict=True)] for row in left
    ]


def _determinant(matrix: Matrix) -> int:
    """Return the determinant of a matrix of size 1 or 2."""
    if len(matrix) == 1:
        return matrix[0][0]
    return (matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0]) % PRIME


def _common_ratio(pairs: list[tuple[int, int]]) -> int | None:
    """Return the r with found = r · expected in every pair, if there is one."""
    ratio = next(found * _inverse(expected) % PRIME for found, expected in pairs if expected)
    return ratio if all(found == ratio * expected % PRIME for found, expected in pairs) else None
