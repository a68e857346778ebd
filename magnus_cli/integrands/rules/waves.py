"""The value of a Lagrangian when each field is a sum of waves, as a Taylor series in the waves."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import count
from operator import add
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.momentum import ZERO, Momentum, total_of
from magnus_cli.integrands.rules.limits import TERMS_PER_PRODUCT, Budget
from magnus_cli.integrands.rules.tensors import (
    ETA,
    Algebra,
    Coefficient,
    IndexContraction,
    Tensor,
    TensorTerms,
)
from magnus_cli.integrands.theories.lagrangian import VELOCITY, Indices, Lagrangian, LagrangianStep

# The power of each coupling of the theory.
Exponents = tuple[int, ...]
# The tensor for each product of waves and of couplings. The powers of the waves are one integer.
Series = dict[tuple[int, Exponents], Tensor]

_SCALARS = Indices()
_MATRICES = Indices((0, 1), (1, 2), (0, 2))
_TRACE = Indices((0, 0), (), ())
_BITS = 8


class Wave(NamedTuple):
    """A tensor times exp(K·x) that is added to a field, and the highest power of it to keep."""

    field: str
    tensor: Tensor
    momentum: Momentum = ZERO
    most: int = 1


def plane_wave(algebra: Algebra, field: str, rank: int, number: int, momentum: Momentum) -> Wave:
    """Return wave number n of a bulk field. It has the vector en for each of its indices."""
    structure = tuple(algebra.named(f"e{number}") for _ in range(rank))
    return Wave(field, {structure: algebra.number(Fraction(1))}, momentum)


def deflection_wave(algebra: Algebra, number: int, momentum: Momentum) -> Wave:
    """Return what the deflection z = en exp(K·vτ) adds to the velocity, which is ż = (v·K) z."""
    frequency = algebra.dot(algebra.named("v"), algebra.label(momentum))
    return Wave(VELOCITY, {(algebra.named(f"e{number}"),): frequency}, momentum)


class Evaluation:
    """The steps of a Lagrangian on some waves. Terms with more than `most` waves are dropped."""

    def __init__(
        self,
        lagrangian: Lagrangian,
        algebra: Algebra,
        waves: Sequence[Wave],
        budget: Budget,
        most: int | None = None,
    ) -> None:
        self._lagrangian = lagrangian
        self._algebra = algebra
        self._waves = waves
        self._budget = budget
        self._values: dict[int, Series] = {}
        self._contraction = cache(lambda indices: IndexContraction(indices, algebra))
        self.no_couplings: Exponents = (0,) * len(lagrangian.couplings)
        # Each wave has a byte for its power, and the last byte has the sum of those. A power is
        # too high if it carries into the top bit of its byte, once the headroom is added.
        highest = [wave.most for wave in waves]
        highest.append(sum(highest) if most is None else most)
        self._headroom = sum(127 - power << _BITS * n for n, power in enumerate(highest))
        self._top_bits = sum(128 << _BITS * n for n in range(len(highest)))

    def value(self, step: int) -> Series:
        """Return the whole series of one step."""
        for position in self._lagrangian.needed_for(step) if step not in self._values else ():
            if position not in self._values:
                self._values[position] = self._computed(position)
        return self._values[step]

    def part(self, step: int, powers: Sequence[int]) -> dict[Exponents, Tensor]:
        """Return the terms of a step that have these powers of the waves, by their couplings."""
        wanted = self._packed(powers)
        return {
            couplings: tensor
            for (waves, couplings), tensor in self.value(step).items()
            if waves == wanted
        }

    def vertex(self, step: int, powers: Sequence[int]) -> dict[Exponents, Coefficient]:
        """Return a part of a scalar step, taken at x + z, where z is the sum of the deflections.

        Each deflection stands either in the velocity, or in the factor exp(K·z) of the bulk waves.
        """
        pairs = list(zip(self._waves, powers, strict=True))
        bulk = total_of(wave.momentum for wave, n in pairs if n and wave.field != VELOCITY)
        ways = [(list(powers), self._algebra.number(Fraction(1)))]
        for position, (wave, power) in enumerate(pairs):
            if power and wave.field == VELOCITY and wave.momentum:
                ((deflection,),) = wave.tensor
                shift = self._algebra.dot(self._algebra.label(bulk), deflection)
                ways += [([*way[:position], 0, *way[position + 1 :]], f * shift) for way, f in ways]
        terms: dict[Exponents, list[Coefficient]] = {}
        for wave_powers, factor in ways:
            for couplings, tensor in self.part(step, wave_powers).items():
                terms.setdefault(couplings, []).append(factor * tensor[()])
        return {key: c for key, way in terms.items() if (c := self._algebra.total(way))}

    def _packed(self, powers: Sequence[int]) -> int:
        """Return the powers of the waves as one integer."""
        return sum(power << _BITS * n for n, power in enumerate([*powers, sum(powers)]))

    def _computed(self, position: int) -> Series:
        """Return the series of one step, from those of its operands."""
        step = self._lagrangian.steps[position]
        operands = [self._values[operand] for operand in step.operands]
        match step.operation:
            case "number":
                return self._total([self._constant({(): self._algebra.number(step.number)})])
            case "dimension":
                return self._constant({(): self._algebra.dimension})
            case "coupling":
                powers = tuple(int(name == step.name) for name in self._lagrangian.couplings)
                return {(0, powers): {(): self._number(1)}}
            case "metric":
                return self._constant({ETA: self._number(1)})
            case "field":
                return self._field(step)
            case "sum":
                return self._total(operands)
            case "product":
                return self._product(operands[0], operands[1], step.indices)
            case "derivative":
                return self._derivative(operands[0])
            case "reciprocal":
                return self._reciprocal(operands[0], self._lagrangian.places[position])
            case "power":
                return self._power(_varying(operands[0]), operands[1])
            case "exp":
                return self._exp(_varying(operands[0]))
            case "inverse":
                return self._inverse(_varying(operands[0]))
            case "sqrtdet":
                return self._sqrtdet(_varying(operands[0]))

    def _number(self, numerator: int, denominator: int = 1) -> Coefficient:
        """Return a rational number as a coefficient."""
        return self._algebra.number(Fraction(numerator, denominator))

    def _constant(self, tensor: Tensor) -> Series:
        """Return the series of a tensor that has no wave and no coupling."""
        return {(0, self.no_couplings): tensor}

    def _added_up(self, terms: dict[tuple[int, Exponents], TensorTerms]) -> Series:
        """Return the series that some terms add up to, without the parts that cancel."""
        return {
            key: left for key, of_key in terms.items() if (left := self._algebra.added_up(of_key))
        }

    def _total(self, summands: Iterable[Series]) -> Series:
        """Return the sum of some series."""
        terms: dict[tuple[int, Exponents], TensorTerms] = {}
        for series in summands:
            for key, tensor in series.items():
                for structure, c in tensor.items():
                    terms.setdefault(key, {}).setdefault(structure, []).append(c)
        return self._added_up(terms)

    def _field(self, step: LagrangianStep) -> Series:
        """Return the series of a field: its waves and, for the velocity, v."""
        series: Series = {}
        if step.name == VELOCITY:
            series = self._constant({(self._algebra.named("v"),): self._number(1)})
        for position, wave in enumerate(self._waves):
            if wave.field == step.name and wave.most:
                alone = [int(n == position) for n in range(len(self._waves))]
                series[self._packed(alone), self.no_couplings] = wave.tensor
        return series

    def _product(self, left: Series, right: Series, indices: Indices) -> Series:
        """Return the product of two series, without the terms in which a wave has too
        high a power.
        """
        contraction = self._contraction(indices)
        size = self._algebra.size
        right_parts = [(*key, tensor, size(tensor)) for key, tensor in right.items()]
        self._budget.spend(len(left) * len(right) // TERMS_PER_PRODUCT)
        product: dict[tuple[int, Exponents], TensorTerms] = {}
        for (left_waves, left_powers), first in left.items():
            first_size = size(first)
            room = left_waves + self._headroom
            for right_waves, right_powers, second, second_size in right_parts:
                if room + right_waves & self._top_bits:
                    continue
                terms = first_size * second_size
                self._budget.spend(len(first) * len(second) + terms // TERMS_PER_PRODUCT)
                key = left_waves + right_waves, tuple(map(add, left_powers, right_powers))
                contraction.add_product(product.setdefault(key, {}), first, second)
        return self._added_up(product)

    def _derivative(self, series: Series) -> Series:
        """Return ∂_m of a series, in which each term gives the sum of the K of its waves."""
        derivative: Series = {}
        for (waves, couplings), tensor in series.items():
            present = (wave for n, wave in enumerate(self._waves) if waves >> _BITS * n & 1)
            momentum = total_of(wave.momentum for wave in present)
            if momentum:
                label = self._algebra.label(momentum)
                derivative[waves, couplings] = {
                    (label, *(entry if entry >= 0 else entry - 1 for entry in structure)): c
                    for structure, c in tensor.items()
                }
        return derivative

    def _reciprocal(self, constant: Series, place: str) -> Series:
        """Return 1 over a constant, which must be one product of couplings."""
        inverted: Series = {
            (0, tuple(-power for power in couplings)): {(): reciprocal}
            for (_, couplings), tensor in constant.items()
            if (reciprocal := self._algebra.reciprocal(tensor[()])) is not None
        }
        if not inverted:
            raise InputError(f"{place}: this divides by 0")
        if len(inverted) > 1:
            raise InputError(
                f"{place}: a divisor may be a product of couplings, but no sum of them"
            )
        return inverted

    def _taylor(
        self, x: Series, ratio: Callable[[int], Coefficient], indices: Indices = _SCALARS
    ) -> Iterator[Series]:
        """Yield c_1 x, c_2 x², …, where c_0 = 1 and c_n = ratio(n) c_(n−1), until they vanish."""
        term = self._constant({() if indices == _SCALARS else ETA: self._number(1)})
        for n in count(1):
            factor = ratio(n)
            scaled = {key: {s: factor * c for s, c in tensor.items()} for key, tensor in x.items()}
            term = self._product(term, scaled, indices)
            if not term:
                return
            yield term

    def _power(self, x: Series, exponent: Series) -> Series:
        """Return (1 + x)^exponent, by the binomial series."""
        a = exponent.get((0, self.no_couplings), {(): self._number(0)})[()]
        terms = self._taylor(x, lambda n: (a - (n - 1)) * self._number(1, n))
        return self._total([self._constant({(): self._number(1)}), *terms])

    def _exp(self, x: Series) -> Series:
        """Return exp(x), by its Taylor series."""
        terms = self._taylor(x, lambda n: self._number(1, n))
        return self._total([self._constant({(): self._number(1)}), *terms])

    def _inverse(self, x: Series) -> Series:
        """Return the inverse of the matrix η + x, which is η − x + x² − …."""
        terms = self._taylor(x, lambda n: self._number(-1), _MATRICES)
        return self._total([self._constant({ETA: self._number(1)}), *terms])

    def _sqrtdet(self, x: Series) -> Series:
        """Return √−det(η + x), which is exp(½ tr log(η + x))."""
        terms = self._taylor(x, lambda n: self._number(1 - n, n) if n > 1 else 1, _MATRICES)
        half = self._constant({(): self._number(1, 2)})
        return self._exp(self._product(self._total(terms), half, _TRACE))


def _varying(series: Series) -> Series:
    """Return a series without its constant term, which `guards.py` has checked."""
    return {key: tensor for key, tensor in series.items() if key[0]}
