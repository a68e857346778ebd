"""What has been dressed, and what users must be told of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from magnus_cli.feynman_diagrams.diagram import Diagram, Numbered
from magnus_cli.feynman_diagrams.worldlines import is_scaleless
from magnus_cli.graphs.graph import Section
from magnus_cli.terms.routings import Routings
from magnus_cli.terms.singular import CAUSES
from magnus_cli.terms.weights import Weighing

_NAMED = 5


@dataclass
class Tally:
    """`terms_with` counts the terms that a note is about, and `examples` are their diagrams."""

    diagrams: int = 0
    terms: Counter[Section] = field(default_factory=Counter)
    scaleless: int = 0
    heavy_loops: int = 0
    has_off_shell: bool = False
    terms_with: Counter[str] = field(default_factory=Counter)
    examples: dict[str, list[int]] = field(default_factory=dict)

    def add_diagram(self, diagram: Diagram, weighing: Weighing | None = None) -> None:
        self.diagrams += 1
        self.has_off_shell |= bool(diagram.off_shell)
        if diagram.has("worldlines"):
            self.scaleless += is_scaleless(diagram)
        elif (
            diagram.off_shell and weighing and weighing.sums_off_shell and not diagram.why_vanishes
        ):
            self.heavy_loops += not diagram.off_shell.issubset(diagram.bridges)

    def over(self, diagrams: Iterable[Numbered]) -> Iterator[Numbered]:
        for number, diagram in diagrams:
            self.add_diagram(diagram)
            yield number, diagram

    def add_terms(self, number: int, diagram: Diagram, weighing: Weighing, found: Routings) -> None:
        self.terms[Section(len(diagram.vertices), diagram.loops)] += len(found)
        for cause, rows in weighing.singular(diagram, found.codes).items():
            self.terms_with[cause] += len(found) if rows is True else int(np.sum(rows))
            self._name(cause, [number])

    def _name(self, cause: str, numbers: list[int]) -> None:
        self.examples[cause] = list(dict.fromkeys(self.examples.get(cause, []) + numbers))[
            : _NAMED + 1
        ]

    def update(self, other: "Tally") -> None:
        self.diagrams += other.diagrams
        self.terms += other.terms
        self.scaleless += other.scaleless
        self.heavy_loops += other.heavy_loops
        self.has_off_shell |= other.has_off_shell
        self.terms_with += other.terms_with
        for cause, numbers in other.examples.items():
            self._name(cause, numbers)

    def singular_notes(self) -> Iterator[str]:
        for name, (what, advice) in CAUSES.items():
            if self.terms_with[name]:
                spared = self.has_off_shell and advice.endswith("drops them")
                too = ", and also the regular ones where that line is off shell" * bool(spared)
                yield f"singular: {self._some(name)} {what}; {advice}{too}"

    def notes(self) -> Iterator[str]:
        if self.scaleless:
            yield (
                f"in {self._of_all(self.scaleless)} a body feels its own static field, "
                "which is scaleless if the bulk is massless; --only noscaleless drops them"
            )
        if self.heavy_loops:
            yield (
                f"in {self._of_all(self.heavy_loops)} there is an off-shell line in a loop. That "
                "is right only for an instantaneous line, and not if a whole loop is off shell; "
                "a heavy field in a loop needs --basis feynman"
            )

    def _of_all(self, count: int) -> str:
        return f"{count:,} of {self.diagrams:,} diagram{'s' * (self.diagrams > 1)}"

    def _some(self, cause: str) -> str:
        count, numbers = self.terms_with[cause], self.examples[cause]
        where = ", ".join(map(str, numbers[:_NAMED])) + ", ..." * (len(numbers) > _NAMED)
        return (
            f"{count:,} of {self.terms.total():,} terms, of diagram{'s' * (len(numbers) > 1)} "
            f"{where}, {'has' if count == 1 else 'have'}"
        )
