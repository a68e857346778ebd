"""A theory with the legs and the orders of its couplings that are asked for."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean, whole_number
from magnus_cli.feynman_diagrams.diagram import Leg, Monomial
from magnus_cli.feynman_diagrams.naming import Names, names_in
from magnus_cli.feynman_diagrams.theory import Theory

MAX_LEGS = 10
MAX_ORDER = 100_000


class Process(NamedTuple):
    """Without legs, it is the operator: any fields may be left at the vertices."""

    theory: Theory
    legs: tuple[str, ...] | None = None
    orders: Monomial = ()

    def leg(self, position: int, vertex: int) -> Leg:
        """A leg of a worldline's field is on shell, so it has no energy, and no momentum."""
        field = (self.legs or ())[position]
        momentum = () if self.theory.worldline_of(field) else ((f"p{position + 1}", 1),)
        return Leg(vertex, momentum, field)

    def unplaced_legs(self) -> tuple[Leg, ...] | None:
        return None if self.legs is None else tuple(self.leg(n, 0) for n in range(len(self.legs)))


def process(theory: Theory, legs: Names | None, order: Mapping[str, int] | Names = ()) -> Process:
    """Legs are a number, or fields in a list or joined by commas. An order is such as g=2."""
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
    fields = (() if masses else None) if legs is None else _leg_fields(theory, legs)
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
