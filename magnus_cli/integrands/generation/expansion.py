"""The diagrams that a request stands for, in their order and with their numbers."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, NumberedDiagram
from magnus_cli.integrands.feynman_diagrams.filters import with_fields_off_shell
from magnus_cli.integrands.feynman_diagrams.naming import (
    Choice,
    check_selection,
    is_selected,
    last_selected,
    off_shell_fields,
)
from magnus_cli.integrands.generation.bulk_generator import BulkGenerator
from magnus_cli.integrands.generation.generator import (
    Generator,
    Order,
    Sizes,
    Succession,
    too_large,
)
from magnus_cli.integrands.generation.tree_generator import TreeGenerator
from magnus_cli.integrands.theories.process import Process

MAX_DIAGRAMS = 10**11


class Expansion:
    """The diagrams of a process that a user has chosen. What could not be listed is refused."""

    def __init__(self, process: Process, sizes: Sizes, choice: Choice) -> None:
        self.process = process
        self.theory = process.theory
        self.sizes = sizes
        self.choice = choice
        self._off_shell = off_shell_fields(choice.off_shell, self.theory.species, "is not a field")
        make = TreeGenerator if self.theory.worldlines else BulkGenerator
        # The highest orders come first here, since they are the ones that may be refused.
        each = [
            make(at_one_order, sizes, choice.filters)
            for at_one_order in reversed(process.each_order())
        ]
        self.generator: Generator = Succession(each[::-1])
        self.orders = self.generator.orders

    def check_listable(self) -> None:
        """Refuse to list the operator, since a diagram has no key for its free fields."""
        if self.process.legs is None:
            raise InputError(
                "give --legs, which may be 0; only a theory with worldlines needs none"
            )
        self.check_size()

    def check_size(self) -> None:
        """Check the limit that takes a sample. A selection needs only its diagrams to exist."""
        if self.choice.selection is not None:
            check_selection(self.choice.selection, sum(1 for _ in self._up_to_last_selected()))
            return
        total = Fraction(0)
        for order in self.orders:
            total += self.generator.estimate_count(order)
            if total > MAX_DIAGRAMS:
                reason = f"by estimate, it passes the limit of {MAX_DIAGRAMS:,} diagrams"
                raise too_large(order.section, reason)

    def diagrams(self) -> Iterator[NumberedDiagram]:
        """Yield the chosen diagrams, by their powers, V and L. They have no momenta yet."""
        numbered = enumerate(self._up_to_last_selected(), start=1)
        return (pair for pair in numbered if is_selected(pair[0], self.choice.selection))

    def diagrams_at(self, order: Order) -> Iterator[Diagram]:
        """Yield all diagrams of one order that the filters keep, selected or not."""
        return self.with_off_shell(self.generator.diagrams(order))

    def with_off_shell(self, diagrams: Iterable[Diagram]) -> Iterator[Diagram]:
        """Yield the diagrams with the lines off shell that the user wants so."""
        return (with_fields_off_shell(diagram, self._off_shell) for diagram in diagrams)

    def _up_to_last_selected(self) -> Iterator[Diagram]:
        """Yield the diagrams of all orders, as far as the selection needs them."""
        every = (diagram for order in self.orders for diagram in self.diagrams_at(order))
        if self.choice.selection is None:
            return every
        return islice(every, min(last_selected(self.choice.selection), MAX_DIAGRAMS))
