"""A theory with the legs and the orders of its couplings that are asked for."""

import re
from collections.abc import Iterable, Mapping
from itertools import product
from math import prod
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean, whole_number
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.diagram import Leg
from magnus_cli.integrands.feynman_diagrams.momentum import ZERO, Momentum
from magnus_cli.integrands.feynman_diagrams.naming import Names, names_in
from magnus_cli.integrands.theories.theory import Theory

MAX_LEGS = 10
MAX_ORDER = 100_000
MAX_CHOICES_OF_ORDERS = 1000

_POWERS = r"-?[0-9]{1,99}(?:\s*\.\.\s*-?[0-9]{1,99})?"
Orders = Mapping[str, int | range | str] | Names


class Process(NamedTuple):
    """A theory, the fields of the legs, and the power that is asked of some couplings.

    If `legs` is None, it is the operator, in which any fields may be left at the vertices. If
    several powers are asked for, `ranges` has those of each coupling, and `orders` the highest.
    """

    theory: Theory
    legs: tuple[str, ...] | None = None
    orders: Monomial = ()
    ranges: tuple[range, ...] = ()

    def each_order(self) -> list["Process"]:
        """Return a process for each choice of powers, of which the first coupling's is slowest."""
        if not self.ranges:
            return [self]
        names = [name for name, _ in self.orders]
        choices = (tuple(zip(names, powers, strict=True)) for powers in product(*self.ranges))
        return [Process(self.theory, self.legs, orders) for orders in choices]

    def order_texts(self) -> list[str]:
        """Return words such as "order 4 in kappa" or "orders 2 to 6 in kappa"."""
        ranges = self.ranges or [range(power, power + 1) for _, power in self.orders]
        return [
            f"order {powers[0]} in {name}"
            if len(powers) == 1
            else f"orders {powers[0]} to {powers[-1]} in {name}"
            for (name, _), powers in zip(self.orders, ranges, strict=True)
        ]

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


def process(theory: Theory, legs: Names | None, order: Orders = ()) -> Process:
    """Check a user's legs and orders against a theory.

    Legs are a number, or fields in a list or joined by commas. An order is a text such as g=2
    or g=2..6.
    """
    ranges = _read_orders(order)
    masses = [worldline.mass for worldline in theory.worldlines]
    for name, powers in ranges.items():
        if name not in theory.couplings:
            hint = did_you_mean(name, theory.couplings)
            raise InputError(f"--order: {name!r} is not a coupling{hint}")
        if powers[0] < 0 and name not in masses:
            raise InputError(f"--order: the power of {name} must be a whole number, 0 or more")
        power = max(powers[0], powers[-1], key=abs)
        if abs(power) > MAX_ORDER:
            raise InputError(f"--order: {name}={power} is past the limit, which is {MAX_ORDER:,}")
    choices = prod(map(len, ranges.values()))
    if choices > MAX_CHOICES_OF_ORDERS:
        raise InputError(f"--order: its ranges pass the limit of {MAX_CHOICES_OF_ORDERS:,} orders")
    if legs is None and theory.worldlines:
        legs = 0
    fields = None if legs is None else _leg_fields(theory, legs)
    if fields and theory.names_species and (reason := theory.why_no_diagram(fields)):
        raise InputError(f"no diagram can have the legs {','.join(fields)}: {reason}")
    highest = tuple((name, powers[-1]) for name, powers in ranges.items())
    return Process(theory, fields, highest, tuple(ranges.values()) if choices > 1 else ())


def _read_orders(given: Orders) -> dict[str, range]:
    """Return the powers that `--order` asks of each coupling."""
    if isinstance(given, Mapping):
        return {name: _powers(name, value) for name, value in given.items()}
    orders: dict[str, range] = {}
    for text in names_in(given):
        found = re.fullmatch(rf"(\w+)\s*=\s*({_POWERS})", text)
        if not found:
            raise InputError(
                f"--order {text}: write a coupling and its power, such as g=2, or a range, g=2..6"
            )
        if orders.setdefault(found[1], powers := _powers(found[1], found[2])) != powers:
            raise InputError(f"--order gives two powers of {found[1]}")
    return orders


def _powers(name: str, given: int | range | str) -> range:
    """Return the powers of a coupling that a number, a range or a text such as 2..6 asks for."""
    if isinstance(given, str) and re.fullmatch(_POWERS, given):
        first, _, last = given.partition("..")
        given = range(int(first), int(last or first) + 1)
    if not isinstance(given, range):
        power = whole_number(f"the power of {name}", given)
        return range(power, power + 1)
    if not given or given.step != 1:
        raise InputError(f"--order: a range of {name} must rise in steps of 1, as 2..6 does")
    return given


def _leg_fields(theory: Theory, legs: Names) -> tuple[str, ...]:
    """Return the field of each leg, from their names or their number."""
    if isinstance(legs, str) and legs.strip().lstrip("+-").isdecimal() and len(legs) < 100:
        legs = int(legs)
    if isinstance(legs, str):
        legs = [name.strip() for name in legs.split(",")]
    if not isinstance(legs, Iterable):
        legs = whole_number("legs", legs)
        if legs and len(theory.fields) > 1:
            example = ",".join(theory.fields[:1] * min(legs, MAX_LEGS))
            raise InputError(f"the theory has several fields, so name the legs: --legs {example}")
        count = legs
        fields = theory.fields[:1] * min(legs, MAX_LEGS)
    else:
        count = len(fields := names_in(legs))
    if not 0 <= count <= MAX_LEGS:
        raise InputError(f"--legs runs from 0 to {MAX_LEGS}, but is {count}")
    for name in fields:
        if name not in theory.fields:
            raise InputError(f"--legs: {name!r} is not a field{did_you_mean(name, theory.fields)}")
    return fields
