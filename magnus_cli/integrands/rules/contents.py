"""Which fields and couplings the terms of a Lagrangian can hold, before any cancellation."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from operator import add, mul
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, power_texts
from magnus_cli.integrands.rules.limits import MAX_FIELDS, Budget
from magnus_cli.integrands.rules.random_point import RandomPoint
from magnus_cli.integrands.rules.waves import Evaluation, Exponents
from magnus_cli.integrands.theories.lagrangian import SERIES, VELOCITY, Lagrangian


class Content(NamedTuple):
    """The power of each bulk field in a term, and that of each coupling."""

    fields: Exponents
    couplings: Exponents

    def field_names(self, lagrangian: Lagrangian) -> tuple[str, ...]:
        """Return each field as often as it stands."""
        pairs = zip(lagrangian.fields, self.fields, strict=True)
        return tuple(field for field, power in pairs for _ in range(power))

    def monomial(self, lagrangian: Lagrangian) -> Monomial:
        """Return the couplings by name."""
        pairs = zip(lagrangian.couplings, self.couplings, strict=True)
        return tuple((name, power) for name, power in pairs if power)

    def text(self, lagrangian: Lagrangian) -> str:
        """Return words such as `kappa h^3`."""
        fields = (pair for pair in zip(lagrangian.fields, self.fields, strict=True) if pair[1])
        return " ".join(power_texts([*self.monomial(lagrangian), *fields]))


@lru_cache(maxsize=4)
def _constants(lagrangian: Lagrangian) -> dict[int, list[Exponents]]:
    """Return the couplings in the terms of each step that depends on no field."""
    evaluation = Evaluation(lagrangian, RandomPoint(), [], Budget("a constant"))
    constants: dict[int, list[Exponents]] = {}
    for position, step in enumerate(lagrangian.steps):
        if step.operation != "field" and all(operand in constants for operand in step.operands):
            constants[position] = list(evaluation.part(position, []))
    return constants


def possible_contents(
    lagrangian: Lagrangian, last: int, weights: Mapping[str, int], most: int
) -> set[Content]:
    """Return all contents that a step may have, up to a weight. Some of them may cancel.

    A field weighs 1, and a coupling what `weights` says, or else nothing.
    """
    return _Search(lagrangian, weights).contents(last, most)


class _Search:
    """Sets of contents, step by step. Each content is mapped to its weight."""

    def __init__(self, lagrangian: Lagrangian, weights: Mapping[str, int]) -> None:
        self._lagrangian = lagrangian
        self._constants = _constants(lagrangian)
        self._weights = [weights.get(name, 0) for name in lagrangian.couplings]
        self._one = Content((0,) * len(lagrangian.fields), (0,) * len(lagrangian.couplings))
        self._budget = Budget("the list of interactions")

    def contents(self, last: int, most: int) -> set[Content]:
        """Return the contents of a step, up to a weight."""
        bounds = self._bounds(last, most)
        found = dict[int, dict[Content, int]]()
        for position in sorted(bounds):
            weighed = self._of_step(position, found, bounds[position]).items()
            found[position] = {
                content: weight for content, weight in weighed if weight <= bounds[position]
            }
        return set(found[last])

    def _bounds(self, last: int, most: int) -> dict[int, int]:
        """Return the weight to which each step is needed. A factor such as 1/κ² raises it."""
        steps = self._lagrangian.steps
        lowest = dict[int, int]()
        for position in self._lagrangian.needed_for(last):
            of_operands = [lowest[operand] for operand in steps[position].operands]
            if position in self._constants:
                lowest[position] = min(map(self._weight, self._constants[position]), default=0)
            elif steps[position].operation == "product":
                lowest[position] = sum(of_operands)
            elif steps[position].operation in ("sum", "derivative"):
                lowest[position] = min(of_operands)
            else:
                lowest[position] = 0
        bounds = {last: most}
        for position in reversed(lowest):
            if position in bounds and position not in self._constants:
                step = steps[position]
                for operand in step.operands:
                    other = lowest[position] - lowest[operand] if step.operation == "product" else 0
                    bound = bounds[position] - other
                    bounds[operand] = max(bounds.get(operand, bound), bound)
        return bounds

    def _weight(self, couplings: Exponents) -> int:
        """Return the weight of a product of couplings."""
        return sum(map(mul, couplings, self._weights))

    def _of_step(
        self, position: int, found: dict[int, dict[Content, int]], most: int
    ) -> dict[Content, int]:
        """Return the contents of one step, from those of its operands."""
        step = self._lagrangian.steps[position]
        if position in self._constants:
            terms = self._constants[position]
            return {Content(self._one.fields, powers): self._weight(powers) for powers in terms}
        if step.operation == "field":
            fields = tuple(int(field == step.name) for field in self._lagrangian.fields)
            return {Content(fields, self._one.couplings): int(step.name != VELOCITY)}
        first, *others = (found[operand] for operand in step.operands)
        if step.operation == "product":
            return self._product(first.items(), others[0], most)
        if step.operation in SERIES:
            return self._all_powers(first, most)
        if step.operation == "derivative":
            return {content: weight for content, weight in first.items() if any(content.fields)}
        return {
            content: weight
            for of_operand in (first, *others)
            for content, weight in of_operand.items()
        }

    def _product(
        self, left: Iterable[tuple[Content, int]], right: dict[Content, int], most: int
    ) -> dict[Content, int]:
        """Return the contents of a product, up to a weight."""
        product = {}
        for first, first_weight in left:
            self._budget.spend(len(right))
            for second, second_weight in right.items():
                if first_weight + second_weight <= most:
                    fields = tuple(map(add, first.fields, second.fields))
                    couplings = tuple(map(add, first.couplings, second.couplings))
                    if sum(fields) <= MAX_FIELDS:
                        product[Content(fields, couplings)] = first_weight + second_weight
        return product

    def _all_powers(self, argument: dict[Content, int], most: int) -> dict[Content, int]:
        """Return the contents of a Taylor series.

        `guards.py` has made sure that the other terms of its argument cancel, or are its 1.
        """
        varying = {
            content: weight
            for content, weight in argument.items()
            if any(content.fields) and min(content.couplings, default=0) >= 0
        }
        every = dict[Content, int]()
        power = {self._one: 0}
        while power:
            every |= power
            power = self._product(power.items(), varying, most)
        return every
