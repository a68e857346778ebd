"""What can be summed over the diagrams, and what is said about each such sum."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from magnus_cli.errors import counted
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.naming import leg_position
from magnus_cli.integrands.terms.bases import BW, TermBasis
from magnus_cli.integrands.terms.observables import (
    Brackets,
    WholeObservable,
    why_too_large_for_brackets,
)
from magnus_cli.integrands.terms.sentences import Formula, Sentence
from magnus_cli.integrands.terms.singular import singular_causes
from magnus_cli.integrands.terms.weights import Weighing
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Section

# The position of each leg that goes out, and the particle that leaves by it, if that is known.
Outgoing = tuple[tuple[int, str], ...]

_LATE_FIELD = Formula(
    "S^dagger phi(x) S = phi(x) - Integral Gret(x,y) J(y)",
    r"S^\dagger \phi(x) S = \phi(x) - \int d^dy\, G_{\mathrm{ret}}(x,y) J(y)",
)
_NESTED_BRACKETS = Formula(
    "[...[phi, chi]/(i hbar)..., chi]/(i hbar N!)",
    r"[\dots[\phi, \chi]/i\hbar \dots, \chi]/(i\hbar\, N!)",
)
_IMPULSE = (
    "If the leg is a body's deflection, the impulse on that body is ",
    Formula("-J", "-J"),
    ".",
)


class Quantity(ABC):
    """A sum over diagrams. Its instances are hashable, and are sent to the workers."""

    basis: TermBasis
    # The name of the sum.
    symbol = "chi"
    # The option that asks for it, if that needs to know the legs.
    option = ""
    # Whether some terms of a diagram may be singular, and others not.
    tells_singular_terms = False

    @abstractmethod
    def weighing(self, diagram: Diagram) -> Weighing:
        """Return the rule for this diagram's weights. A diagram that does not fit is refused."""

    @property
    def uses_tables(self) -> bool:
        """Whether it takes its weights from the arrays of tables, and so has their limits."""
        return False

    @property
    def option_that_needs_fields(self) -> str:
        """The option for which the fields on the lines must be known, or an empty text."""
        return ""

    def why_too_large(self, section: Section, off_shell: int = 0) -> str | None:
        """Return the limit that a diagram with so many off-shell lines would pass, if any."""
        return None

    def drops(self, diagram: Diagram) -> bool:
        """Whether a diagram is no part of the sum."""
        return False

    def observed_leg(self, diagram: Diagram) -> int | None:
        """Return the position of the leg that is observed, if one is."""
        return None

    def outgoing_legs(self, diagram: Diagram) -> Outgoing:
        """Return the legs that go out, if the process has a direction."""
        return ()

    def singular(self, diagram: Diagram, codes: Array) -> dict[str, Array | bool]:
        """Return, for each cause of a singularity, the routings that have it, or True for all."""
        return dict.fromkeys(singular_causes(diagram), True)

    def is_singular(self, diagram: Diagram, codes: Array) -> Array:
        """Return for each routing whether it is singular, for any cause."""
        flags = np.zeros(len(codes), bool)
        for rows in self.singular(diagram, codes).values():
            flags |= rows
        return flags

    def remarks(self, diagram: Diagram) -> list[str]:
        """Return what the user should know about a process with this diagram's legs."""
        return []

    def facts(self) -> list[str]:
        """Return the few words by which a heading says what is summed."""
        return []

    def explanation(self, has_charges: bool, has_worldlines: bool) -> list[Sentence]:
        """Return the sentences by which a heading defines the sum."""
        return []


@dataclass(frozen=True)
class Magnusian(Quantity):
    """χ, the logarithm of the S-matrix, in one of the bases."""

    basis: TermBasis

    @property
    def uses_tables(self) -> bool:
        return True

    def weighing(self, diagram: Diagram) -> Weighing:
        return self.basis


@dataclass(frozen=True)
class Observable(Quantity):
    """The current J of the field on one leg: all of it, or its part with so many brackets."""

    leg: str
    brackets: int | None = None

    basis = BW
    symbol = "J"
    option = "--observe"

    @property
    def uses_tables(self) -> bool:
        return self.brackets is not None

    def observed_leg(self, diagram: Diagram) -> int:
        return leg_position(self.leg, diagram.legs, "--observe")

    def weighing(self, diagram: Diagram) -> Weighing:
        root = diagram.legs[self.observed_leg(diagram)].vertex
        return WholeObservable(root) if self.brackets is None else Brackets(root, self.brackets)

    def why_too_large(self, section: Section, off_shell: int = 0) -> str | None:
        return None if self.brackets is None else why_too_large_for_brackets(section, off_shell)

    def facts(self) -> list[str]:
        facts = [f"leg {self.leg} observed"]
        if self.brackets is not None:
            facts.append(f"the part with {counted(self.brackets, 'bracket')}")
        return facts

    def explanation(self, has_charges: bool, has_worldlines: bool) -> list[Sentence]:
        conjugate = "; for a complex phi, that leg is its conjugate" if has_charges else ""
        sentences: list[Sentence] = [
            ("A late field is ", _LATE_FIELD, f", with the observed leg at y{conjugate}.")
        ]
        if has_worldlines:
            sentences.append(_IMPULSE)
        if self.brackets is not None:
            sentences.append(("The part with N brackets is that of ", _NESTED_BRACKETS, "."))
        return sentences
