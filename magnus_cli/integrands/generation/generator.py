"""What a generator of diagrams offers, whether its theory has worldlines or not."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.momentum import by_number
from magnus_cli.weights.graphs.graph import Section


class Order(NamedTuple):
    """One V and L of an expansion.

    The bulk generator notes which terms of the potential can occur there, and the most fields
    that one of those has. With ranges of powers, `choice` says which powers these diagrams have.
    """

    section: Section
    usable: tuple[int, ...] = ()
    valence: int = 0
    choice: int = 0


class Sizes(NamedTuple):
    """Up to so many vertices and loops or, if `exact`, just those of the two that are given."""

    vertices: int | None = None
    loops: int | None = None
    exact: bool = False


class Example(NamedTuple):
    """A diagram that stands for about so many others, when the size of a request is estimated."""

    diagram: Diagram
    times: Fraction


class Generator(ABC):
    """The diagrams of one process. Making a generator refuses what could not be listed."""

    orders: list[Order]

    @abstractmethod
    def diagrams(self, order: Order) -> Iterator[Diagram]:
        """Yield the diagrams of an order that the filters keep, each once and without momenta."""

    @abstractmethod
    def examples(self, order: Order) -> list[Example]:
        """Return a quick sample of an order, which ignores the filters and the symmetries."""

    @abstractmethod
    def sample(self, order: Order, size: int) -> tuple[list[Diagram], Fraction]:
        """Return some diagrams of an order that is too large to list, and about how many it has."""

    @abstractmethod
    def own_names(self) -> list[str]:
        """Return every name that we may give to a momentum or a point of these diagrams."""

    def estimate_count(self, order: Order) -> Fraction:
        """Estimate how many diagrams an order has, without listing them."""
        return sum((example.times for example in self.examples(order)), Fraction(0))


class Succession(Generator):
    """The diagrams of several generators, which differ in the powers of the couplings."""

    def __init__(self, generators: Sequence[Generator]) -> None:
        self._generators = generators
        self.orders = [
            order._replace(choice=choice)
            for choice, generator in enumerate(generators)
            for order in generator.orders
        ]

    def diagrams(self, order: Order) -> Iterator[Diagram]:
        return self._generators[order.choice].diagrams(order)

    def examples(self, order: Order) -> list[Example]:
        return self._generators[order.choice].examples(order)

    def sample(self, order: Order, size: int) -> tuple[list[Diagram], Fraction]:
        return self._generators[order.choice].sample(order, size)

    def own_names(self) -> list[str]:
        names = {name for generator in self._generators for name in generator.own_names()}
        return sorted(names, key=by_number)


def numbered(prefix: str, count: int) -> list[str]:
    """Return names such as k1, k2, k3."""
    return [f"{prefix}{n}" for n in range(1, count + 1)]


def too_large(section: Section, reason: str) -> InputError:
    """Return the error for a V and L that is past a limit, with what to ask for in its place."""
    return InputError(
        f"V = {section.vertices}, L = {section.loops} is too large: {reason}. "
        "Ask for fewer --vertices, --loops or --legs, or fix an --order"
    )
