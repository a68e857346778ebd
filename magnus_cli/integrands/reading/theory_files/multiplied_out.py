"""An expression of numbers, couplings and scalar fields as a sum of products."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, product_of
from magnus_cli.integrands.theories.lagrangian import LagrangianStep
from magnus_cli.integrands.theories.theory import MAX_POWER

MAX_TERMS = 500
_LARGEST_NUMBER = 10**200


class Summand(NamedTuple):
    """A number times powers of couplings, times fields in the order in which they were written."""

    number: Fraction
    couplings: Monomial = ()
    fields: tuple[str, ...] = ()


class Polynomials:
    """The value of each step of an expression, as a list of summands."""

    def __init__(self, steps: Sequence[LagrangianStep]) -> None:
        self._steps = steps
        self._values: dict[int, list[Summand]] = {}

    def of(self, position: int) -> list[Summand]:
        """Return the value of the step at this position. What is no polynomial is refused."""
        if position not in self._values:
            self._values[position] = self._evaluate(self._steps[position])
        return self._values[position]

    def _evaluate(self, step: LagrangianStep) -> list[Summand]:
        """Multiply one step out, from the values of its operands."""
        operands = list(map(self.of, step.operands))
        if step.operation == "number":
            return _collected([Summand(step.number)])
        if step.operation == "coupling":
            return [Summand(Fraction(1), ((step.name, 1),))]
        if step.operation == "field":
            return [Summand(Fraction(1), (), (step.name,))]
        if step.operation == "sum":
            return _collected([summand for operand in operands for summand in operand])
        if step.operation == "product":
            return _collected([_times(*pair) for pair in product(*operands)])
        if step.operation == "reciprocal" and len(operands[0]) == 1:
            number, couplings, _ = operands[0][0]
            return [Summand(1 / number, tuple((name, -power) for name, power in couplings))]
        raise InputError("it is no polynomial: it has a function, or a power that is not 1, 2, …")


def _times(first: Summand, second: Summand) -> Summand:
    """Return the product of two summands, unless it is past a limit."""
    number = first.number * second.number
    fields = first.fields + second.fields
    if max(map(abs, number.as_integer_ratio())) > _LARGEST_NUMBER:
        raise InputError("the limit for the product of its numbers is 200 digits")
    if len(fields) > MAX_POWER:
        raise InputError(f"it has {len(fields)} fields or more, but the limit is {MAX_POWER}")
    return Summand(number, product_of([first.couplings, second.couplings]), fields)


def _collected(summands: list[Summand]) -> list[Summand]:
    """Add up the summands that have the same couplings and fields, and drop those that are 0."""
    totals: dict[object, Summand] = {}
    for summand in summands:
        key = (frozenset(summand.couplings), *sorted(summand.fields))
        known = totals.get(key)
        totals[key] = known._replace(number=known.number + summand.number) if known else summand
    if len(totals) > MAX_TERMS:
        raise InputError(f"the limit is {MAX_TERMS} terms")
    return [summand for summand in totals.values() if summand.number]
