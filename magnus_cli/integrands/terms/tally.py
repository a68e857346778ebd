"""What has been dressed, and what users must be told of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from magnus_cli.errors import counted
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, NumberedDiagram
from magnus_cli.integrands.feynman_diagrams.worldlines import is_scaleless
from magnus_cli.integrands.terms.quantities import Quantity
from magnus_cli.integrands.terms.routings import Routings
from magnus_cli.integrands.terms.singular import CAUSES
from magnus_cli.weights.graphs.graph import Section

_NAMED = 5


@dataclass
class Tally:
    """Counts of the diagrams and terms that have gone by.

    `terms_with` counts the terms with each cause of a singularity, and `examples` has the first
    few of their diagrams.
    """

    diagrams: int = 0
    terms: Counter[Section] = field(default_factory=Counter)
    scaleless: int = 0
    has_off_shell: bool = False
    terms_with: Counter[str] = field(default_factory=Counter)
    examples: dict[str, list[int]] = field(default_factory=dict)

    def add_diagram(self, diagram: Diagram) -> None:
        """Count one diagram."""
        self.diagrams += 1
        self.has_off_shell |= bool(diagram.off_shell)
        if diagram.has("worldlines") and is_scaleless(diagram):
            self.scaleless += 1

    def over(self, diagrams: Iterable[NumberedDiagram]) -> Iterator[NumberedDiagram]:
        """Yield the same diagrams, and count them."""
        for number, diagram in diagrams:
            self.add_diagram(diagram)
            yield number, diagram

    def add_terms(self, number: int, diagram: Diagram, quantity: Quantity, found: Routings) -> None:
        """Count some terms of a diagram, and those of them that are singular."""
        self.terms[Section(len(diagram.vertices), diagram.loops)] += len(found)
        for cause, rows in quantity.singular(diagram, found.codes).items():
            self.terms_with[cause] += len(found) if rows is True else int(np.sum(rows))
            self._name(cause, [number])

    def _name(self, cause: str, numbers: list[int]) -> None:
        """Keep the numbers of the first few diagrams with a cause of singularity."""
        named = list(dict.fromkeys(self.examples.get(cause, []) + numbers))
        self.examples[cause] = named[: _NAMED + 1]

    def update(self, other: "Tally") -> None:
        """Add the counts of another unit of work."""
        self.diagrams += other.diagrams
        self.terms += other.terms
        self.scaleless += other.scaleless
        self.has_off_shell |= other.has_off_shell
        self.terms_with += other.terms_with
        for cause, numbers in other.examples.items():
            self._name(cause, numbers)

    def singular_notes(self) -> Iterator[str]:
        """Yield a note for each cause of singular terms that was met."""
        for name, cause in CAUSES.items():
            if not self.terms_with[name]:
                continue
            note = f"singular: {self._some(name)} {cause.what}; {cause.advice}"
            if self.has_off_shell and cause.has_filter:
                note += ", and also the regular ones where that line is off shell"
            yield note

    def notes(self) -> Iterator[str]:
        """Yield the notes on diagrams that are likely not what the user wants."""
        if self.scaleless:
            yield (
                f"in {self._of_all(self.scaleless)} a body feels its own static field, "
                "which is scaleless if the bulk is massless; --only noscaleless drops them"
            )

    def _of_all(self, count: int) -> str:
        """Return words such as "2 of 9 diagrams"."""
        return f"{count:,} of {counted(self.diagrams, 'diagram')}"

    def _some(self, cause: str) -> str:
        """Return the start of a note, such as "2 of 9 terms, of diagram 3, have"."""
        count = self.terms_with[cause]
        numbers = self.examples[cause]
        named = [str(number) for number in numbers[:_NAMED]]
        if len(numbers) > _NAMED:
            named.append("...")
        noun = "diagram" if len(numbers) == 1 else "diagrams"
        verb = "has" if count == 1 else "have"
        return f"{count:,} of {self.terms.total():,} terms, of {noun} {', '.join(named)}, {verb}"
