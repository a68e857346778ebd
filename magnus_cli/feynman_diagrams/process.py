"""A theory with the legs and the orders of its couplings that are asked for."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean, whole_number
from magnus_cli.feynman_diagrams.couplings import Monomial
from magnus_cli.feynman_diagrams.diagram import Leg
from magnus_cli.feynman_diagrams.momentum import ZERO, Momentum
from magnus_cli.feynman_diagrams.naming import Names, names_in
from magnus_cli.feynman_diagrams.theory import Theory

MAX_LEGS = 10
MAX_ORDER = 100_000


class Process(NamedTuple):
    """A theory, the fields of the legs, and the power that is asked of some couplings.

    If `legs` is None, it is the operator, in which any fields may be left at the vertices.
    """

    theory: Theory
    legs: tuple[str, ...] | None = None
    orders: Monomial = ()

    @property
    def leg_fields(self) -> tuple[str, ...]:
        """The field of each leg. The operator has none."""
        return () if self.legs is None else self.legs

    def leg(self, position: int, vertex: int) -> Leg:
        """Return one of the legs, at a vertex. That of a worldline's field has no momentum."""
        field = self.leg_fields[position]
        momentum = ZERO if self.theory.worldline_of(field) else Momentum.named(f"p{position + 1}")
        return Leg(vertex, momentum, field, -1 - position)

    def unplaced_legs(self) -> tuple[Leg, ...]:
        """Return the legs all at vertex 0, for checks that come before any diagram."""
        return tuple(self.leg(position, 0) for position in range(len(self.leg_fields)))


def process(theory: Theory, legs: Names | None, order: Mapping[str, int] | Names = ()) -> Process:
    """Check a user's legs and orders against a theory.

    Legs are a number, or fields in a list or joined by commas. An order is a text such as g=2.
    """
    orders = order if isinstance(order, Mapping) else _read_orders(order)
    masses = [worldline.mass for worldline in theory.worldlines]
    for name, power in orders.items():
        if name not in theory.couplings:
            hint = did_you_mean(name, theory.couplings)
            raise InputError(f"--order: {name!r} is not a coupling{hint}")
        if whole_number(f"the power of {name}", power) < 0 and name not in masses:
            raise InputError(f"--order: the power of {name} must be a whole number, 0 or more")
        if abs(power) > MAX_ORDER:
            raise InputError(f"--order: {name}={power} is past the limit, which is {MAX_ORDER:,}")
    if legs is None and theory.worldlines:
        legs = 0
    fields = None if legs is None else _leg_fields(theory, legs)
    if fields and theory.names_species and (reason := theory.why_no_diagram(fields)):
        raise InputError(f"no diagram can have the legs {','.join(fields)}: {reason}")
    return Process(theory, fields, tuple((name, int(n)) for name, n in orders.items()))


def _read_orders(given: Names) -> dict[str, int]:
    orders: dict[str, int] = {}
    for text in names_in(given):
        if not (found := re.fullmatch(r"(\w+)\s*=\s*(-?[0-9]{1,99})", text)):
            raise InputError(f"--order {text}: write a coupling and its power, such as g=2")
        if orders.setdefault(found[1], int(found[2])) != int(found[2]):
            raise InputError(f"--order gives two powers of {found[1]}")
    return orders


def _leg_fields(theory: Theory, legs: Names) -> tuple[str, ...]:
    if isinstance(legs, str) and legs.strip().lstrip("+-").isdecimal() and len(legs) < 100:
        legs = int(legs)
    if isinstance(legs, str):
        legs = [name.strip() for name in legs.split(",")]
    if not isinstance(legs, Iterable):
        legs = whole_number("legs", legs)
        if legs and len(theory.fields) > 1:
            example = ",".join(theory.fields[:1] * min(legs, MAX_LEGS))
            raise InputError(f"the theory has several fields, so name the legs: --legs {example}")
        count, fields = legs, theory.fields[:1] * min(legs, MAX_LEGS)
    else:
        count = len(fields := names_in(legs))
    if not 0 <= count <= MAX_LEGS:
        raise InputError(f"--legs runs from 0 to {MAX_LEGS}, but is {count}")
    for name in fields:
        if name not in theory.fields:
            raise InputError(f"--legs: {name!r} is not a field{did_you_mean(name, theory.fields)}")
    return fields
