"""A Lagrangian as data: a list of steps, each of which makes a tensor from earlier ones.

A definition, or any part that is written twice, is one step. The list is flat, so that brackets of
any depth need no recursion. `reading/` makes it, and `rules/` gives it its meaning.
"""

from fractions import Fraction
from typing import Literal, NamedTuple

Operation = Literal[
    "number",
    "dimension",
    "coupling",
    "metric",
    "field",
    "sum",
    "product",
    "derivative",
    "reciprocal",
    "power",
    "exp",
    "inverse",
    "sqrtdet",
]
# These stand for a Taylor series in their first operand. A whole power is written as products.
SERIES = ("power", "exp", "inverse", "sqrtdet")
# The velocity of a worldline is taken for a field, which has the value v where all others vanish.
VELOCITY = "u"


class Indices(NamedTuple):
    """The indices of two factors, and those of their product. Any other is summed with η."""

    left: tuple[int, ...] = ()
    right: tuple[int, ...] = ()
    free: tuple[int, ...] = ()


class LagrangianStep(NamedTuple):
    """An operation on the results of earlier steps, which are given by their positions.

    The index of a derivative stands before those of its operand. The operands of a power are its
    base and its exponent. A reciprocal is that of a constant.
    """

    operation: Operation
    operands: tuple[int, ...] = ()
    name: str = ""
    number: Fraction = Fraction(0)
    indices: Indices = Indices()


class PlacedFormula(NamedTuple):
    """The last step of an expression in a theory's file, and where that expression stands."""

    step: int
    place: str


class Lagrangian(NamedTuple):
    """All that the Feynman rules of a theory come from."""

    steps: tuple[LagrangianStep, ...]
    # Where each step is first written, for messages.
    places: tuple[str, ...]
    # The fields of the bulk, and the number of indices of each.
    fields: tuple[str, ...]
    ranks: tuple[int, ...]
    couplings: tuple[str, ...]
    # The mass of each worldline.
    masses: tuple[str, ...]
    # L in the bulk, and then on each worldline.
    parts: tuple[PlacedFormula, ...]
    # The `Num` of each field.
    propagators: tuple[PlacedFormula, ...]
    # A text from which the same theory can be read again.
    text: str

    def rank_of(self, field: str) -> int:
        """Return the number of indices of a bulk field."""
        return self.ranks[self.fields.index(field)]

    def needed_for(self, last: int) -> list[int]:
        """Return, in their order, the steps that one step depends on, and that step itself."""
        needed = {last}
        for position in range(last, -1, -1):
            if position in needed:
                needed.update(self.steps[position].operands)
        return sorted(needed)
