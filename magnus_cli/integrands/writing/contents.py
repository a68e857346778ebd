"""What a writer must know of a file of terms before the first one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from magnus_cli.integrands.generation.generator import numbered
from magnus_cli.integrands.terms.dress import Dressing
from magnus_cli.integrands.terms.plain import Term
from magnus_cli.integrands.terms.sentences import Formula
from magnus_cli.integrands.terms.weights import Kind
from magnus_cli.integrands.theories.lagrangian import Lagrangian
from magnus_cli.integrands.theories.theory import PotentialTerm
from magnus_cli.integrands.writing.names import Name


@dataclass(frozen=True)
class OneSum:
    """All terms add up to one sum, as in `expand`. Each term is a graph, with its σ.

    A diagram that has no term is left out. The operator has points in place of momenta.
    """

    name: str
    has_points: bool

    lists_every_diagram = False

    @property
    def noun(self) -> str:
        """The word for the diagram that some terms belong to."""
        return "diagram" if self.has_points else "family"

    def names(self) -> list[str]:
        """Return the names that a file gives to its sums."""
        return [self.name]

    def title(self, number: int, term: Term) -> str:
        """Return the words that stand under the picture of a term."""
        return "" if self.has_points else f"family {number}"


@dataclass(frozen=True)
class SumForEachDiagram:
    """Each diagram has a sum of its own, as in `dress`. Each term is a routing of labelled lines.

    A diagram that has no term has the sum 0.
    """

    last_number: int

    lists_every_diagram = True
    has_points = False
    noun = "diagram"

    def names(self) -> list[str]:
        """Return the names that a file gives to its sums."""
        return numbered("d", self.last_number)

    def title(self, number: int, term: Term) -> str:
        """Return the words that stand under the picture of a term."""
        return f"{term.diagram.name[:24] or number}: {term.routing}"


class PotentialInHeading(NamedTuple):
    """The potential in a heading: as the user wrote it, and as terms that LaTeX can set."""

    plain: str
    terms: tuple[PotentialTerm, ...]


HeadingSentence = tuple[str | Formula | PotentialInHeading, ...]


class Contents(NamedTuple):
    """Everything about a file of terms but the diagrams and the format."""

    dressing: Dressing
    sums: OneSum | SumForEachDiagram
    kinds: tuple[Kind, ...]
    # The user's names, and the momenta or points that magnus names itself.
    names: tuple[Name, ...]
    own_names: tuple[str, ...]
    # What stands above an expression.
    heading: tuple[HeadingSentence, ...]
    # The columns of a table, and the keys that stand above it in YAML and JSON.
    columns: tuple[str, ...]
    keys: tuple[tuple[str, str], ...] = ()
    # What a term has beside its weight and its propagators.
    has_factors: bool = True
    has_sources: bool = False
    has_numerators: bool = False
    # Whether a diagram comes with a numerator of its own.
    has_polynomials: bool = False
    # The Lagrangian from which each diagram gets its numerator, before a writer sees it.
    rules: Lagrangian | None = None
    # The sentences that say how a charged line is named, if there is one.
    charges: str = ""
    # Whether an expression, or a terminal, marks each term that is singular.
    marks_singular: bool = False

    def with_singular_marked(self) -> "Contents":
        """Return these contents with a mark on each singular term, for which a table needs one more
        column.
        """
        if self.marks_singular:
            return self
        return self._replace(columns=(*self.columns, "singular"), marks_singular=True)

    def assuming(self, remarks: Iterable[str]) -> "Contents":
        """Return these contents with a sentence in their heading for each remark."""
        sentences = ((f"{remark[0].upper()}{remark[1:]}.",) for remark in remarks)
        return self._replace(heading=(*self.heading, *sentences))


def sentence_text(sentence: HeadingSentence) -> str:
    """Return a sentence of a heading with its formulas in plain text."""
    return "".join(part if isinstance(part, str) else part.plain for part in sentence)
