"""The steps of a Lagrangian, as the parser asks for them. The rules for indices are here."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.theories.lagrangian import VELOCITY, Indices, LagrangianStep

MAX_POWER = 100
_LARGEST_NUMBER = 10**200
MAX_FREE_INDICES = 10
MAX_STEPS = 20_000
# This bounds nested powers: the factors and the digits that a term has when it is multiplied out.
MAX_LENGTH = 5_000


class Value(NamedTuple):
    """The result of a step, with a name for each of its free indices."""

    step: int
    indices: tuple[str, ...] = ()


class _Facts(NamedTuple):
    """What a step depends on: some of coupling, field and velocity. `length` is that of a term."""

    depends_on: frozenset[str]
    length: int


class Steps:
    """A growing list of steps, in which no step stands twice."""

    def __init__(self) -> None:
        self.steps = list[LagrangianStep]()
        self.places = list[str]()
        self._positions = dict[LagrangianStep, int]()
        self._facts = list[_Facts]()
        # Where the text stands that is being read.
        self.place = ""

    def add(self, step: LagrangianStep, indices: Sequence[str] = ()) -> Value:
        """Return the value of a step, which is added if it is new."""
        if step not in self._positions:
            if len(self.steps) >= MAX_STEPS:
                raise InputError(f"the theory has more than {MAX_STEPS:,} operations, the limit")
            self._facts.append(self._facts_of(step))
            self._positions[step] = len(self.steps)
            self.steps.append(step)
            self.places.append(self.place)
        return Value(self._positions[step], tuple(indices))

    def _facts_of(self, step: LagrangianStep) -> _Facts:
        """Return what a new step depends on. One whose terms would be too long is refused."""
        operands = [self._facts[operand] for operand in step.operands]
        depends_on = frozenset().union(*(facts.depends_on for facts in operands))
        if step.operation in ("coupling", "field"):
            depends_on = frozenset(["velocity" if step.name == VELOCITY else step.operation])
        lengths = [facts.length for facts in operands] or [_digits(step.number)]
        length = max(lengths) if step.operation == "sum" else sum(lengths)
        if length > MAX_LENGTH:
            raise InputError(
                f"multiplied out, a term has more than {MAX_LENGTH:,} factors and digits, the limit"
            )
        return _Facts(depends_on, length)

    def depends_on(self, value: Value) -> frozenset[str]:
        """Return which of the words coupling, field and velocity describe some part of a value."""
        return self._facts[value.step].depends_on

    def number(self, number: Fraction | int) -> Value:
        """Return the value of a rational number."""
        if max(map(abs, number.as_integer_ratio())) > _LARGEST_NUMBER:
            raise InputError("the limit for a product of numbers is 200 digits")
        return self.add(LagrangianStep("number", number=Fraction(number)))

    def _as_number(self, value: Value) -> Fraction | None:
        """Return the number that a value is, or None if it is no plain number."""
        step = self.steps[value.step]
        return step.number if step.operation == "number" else None

    def total(self, terms: Sequence[Value]) -> Value:
        """Return the sum of some terms, which have the same free indices in any order."""
        if len(terms) == 1:
            return terms[0]
        numbers = [number for term in terms if (number := self._as_number(term)) is not None]
        if len(numbers) == len(terms):
            return self.number(sum(numbers, Fraction(0)))
        indices = terms[0].indices
        operands = tuple(self.arranged(term, indices).step for term in terms)
        return self.add(LagrangianStep("sum", operands), indices)

    def arranged(self, value: Value, indices: Sequence[str]) -> Value:
        """Return a value with its free indices in another order."""
        if value.indices == tuple(indices):
            return value
        return self._times(value, self.number(1), indices)

    def traced(self, value: Value) -> Value:
        """Return a factor such as h(m,m), with the sum over each index that it has twice."""
        return self.arranged(value, _free(value.indices))

    def product(self, factors: Sequence[Value]) -> Value:
        """Return the product of some factors, in an order that keeps few indices open."""
        tensors = [factor for factor in factors if factor.indices]
        scalars = [factor for factor in factors if not factor.indices]
        # Scalars come last, and constants first among them, while their product is still small.
        scalars.sort(key=lambda factor: bool(self.depends_on(factor) - {"coupling"}))
        closed: list[Value] = []
        while tensors:
            chain = tensors.pop(0)
            while tensors and chain.indices:
                following = min(
                    tensors, key=lambda other: len(_free(chain.indices + other.indices))
                )
                tensors.remove(following)
                chain = self._times(chain, following)
            closed.append(chain)
        result, *others = scalars + closed
        for factor in others:
            result = self._times(result, factor)
        return result

    def _times(self, left: Value, right: Value, free: Sequence[str] | None = None) -> Value:
        """Return the product of two values.

        By default its free indices are those that stand once.
        """
        first = self._as_number(left)
        second = self._as_number(right)
        if first is not None and second is not None:
            return self.number(first * second)
        free = _free(left.indices + right.indices) if free is None else free
        if len(free) > MAX_FREE_INDICES:
            raise InputError(f"more than {MAX_FREE_INDICES} indices are open at once, the limit")
        names = list(dict.fromkeys(left.indices + right.indices))
        numbered = (
            tuple(map(names.index, indices)) for indices in (left.indices, right.indices, free)
        )
        return self.add(
            LagrangianStep("product", (left.step, right.step), indices=Indices(*numbered)), free
        )

    def power(self, base: Value, exponent: Value) -> Value:
        """Return a power of a scalar: a product, 1 over a constant, or else a binomial series."""
        if base.indices or exponent.indices:
            raise InputError(
                "only a scalar can have a power, be one, or divide; write a square as A(m) A(m)"
            )
        if self.depends_on(exponent):
            raise InputError("an exponent is made of numbers and D")
        number = self._as_number(exponent)
        if number is not None and abs(number) > MAX_POWER:
            raise InputError(f"the limit for a power is {MAX_POWER}")
        is_constant = not self.depends_on(base) - {"coupling"}
        if number is not None and number.denominator == 1 and (number >= 0 or is_constant):
            return self._whole_power(
                base if number >= 0 else self._reciprocal(base), abs(int(number))
            )
        if is_constant and self._as_number(base) != 1:
            raise InputError("numbers, couplings and D can have whole powers alone")
        return self.add(LagrangianStep("power", (base.step, exponent.step)))

    def _reciprocal(self, constant: Value) -> Value:
        """Return 1 over a constant."""
        number = self._as_number(constant)
        if number is None:
            return self.add(LagrangianStep("reciprocal", (constant.step,)))
        if not number:
            raise InputError("this divides by 0")
        return self.number(1 / number)

    def _whole_power(self, base: Value, exponent: int) -> Value:
        """Return a power by repeated squaring."""
        if exponent < 2:
            return base if exponent else self.number(1)
        root = self._whole_power(base, exponent // 2)
        square = self._times(root, root)
        return self._times(square, base) if exponent % 2 else square


def _free(indices: tuple[str, ...]) -> tuple[str, ...]:
    """Return the indices that stand once, and so are not summed."""
    return tuple(index for index, times in Counter(indices).items() if times == 1)


def _digits(number: Fraction) -> int:
    """Return about the digits of a number, and at least 1."""
    return 1 + (number.numerator.bit_length() + number.denominator.bit_length()) // 4
