"""What a way to weigh routings has to say.

A routing gives each line a code: twice the position of its kind, and 1 more if it is turned.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import NamedTuple

from magnus_cli.feynman_diagrams.diagram import Diagram
from magnus_cli.graphs.arrays import Array
from magnus_cli.graphs.graph import Edges, Section
from magnus_cli.terms.singular import singular_causes

OFF_SHELL_CODE = 4


class Kind(NamedTuple):
    """`letters` has one for each direction: from a line's first vertex, and towards it."""

    name: str
    propagator: str
    letters: str

    @property
    def is_directed(self) -> bool:
        return len(self.letters) == 2


class Shape(NamedTuple):
    """All of a diagram that its routings depend on, so that diagrams can share them.

    `alike` are the lengths of the runs of lines that are not told apart. A symmetry gives, for
    each line, the line that it becomes and whether it is turned round.
    """

    vertices: int
    lines: Edges
    alike: tuple[int, ...]
    off_shell: frozenset[int]
    maxcut: bool
    symmetries: tuple[tuple[tuple[int, bool], ...], ...]
    # What else its weighing asks for, such as the observed vertex.
    marks: Hashable = None

    @property
    def loops(self) -> int:
        return len(self.lines) - self.vertices + 1


class Weighed(NamedTuple):
    """Routing r has codes[r, n] on line n, and the weight numerators[r] over a denominator.

    That depends on the number of lines of the first kind, with which off-shell ones count.
    `is_second[pattern[r]]` says which lines are of the second kind. In a run, they stand last.
    """

    codes: Array
    numerators: Array
    denominator: Callable[[int], int]
    is_second: Array
    pattern: Array


class Weighing(ABC):
    """Its instances are hashable, and equal if they weigh alike."""

    basis: str
    kinds: tuple[Kind, ...]
    # The sum of the terms.
    total = "chi"
    # The option that it stands for, if that needs the legs, or the fields on the lines.
    needs_legs = needs_fields = ""
    # Whether it takes weights from the arrays of tables, and so has their limits.
    uses_tables = False

    @property
    def sums_off_shell(self) -> bool:
        """Whether an off-shell line is a kind of its own: retarded and advanced together."""
        return 2 * len(self.kinds) > OFF_SHELL_CODE

    @abstractmethod
    def weighed(self, shape: Shape, part: int, parts: int) -> Weighed:
        """The routings whose weight is not 0. A part holds whole orbits of the symmetries."""

    @abstractmethod
    def most_routings(self, shape: Shape) -> int:
        """A quick bound or estimate, by which work is shared out and limited."""

    def parts(self, shape: Shape) -> int:
        """In how many the routings fit in memory."""
        return 1

    def marks(self, diagram: Diagram) -> Hashable:
        return None

    def observed_leg(self, diagram: Diagram) -> int | None:
        return None

    def i_power(self, vertices: int, firsts: int) -> int:
        return 0

    def why_too_large(self, section: Section, off_shell: int = 0) -> str | None:
        """For one diagram, with at least so many off-shell lines."""
        return None

    def singular(self, diagram: Diagram, codes: Array) -> dict[str, Array | bool]:
        """For each cause of a singularity, the routings that have it; True stands for all."""
        return dict.fromkeys(singular_causes(diagram), True)

    def remarks(self, diagram: Diagram) -> list[str]:
        """What the user should know about a diagram with these legs. A misfit is refused."""
        self.marks(diagram)
        return []

    def facts(self) -> list[str]:
        """For the heading of an expression: what is summed, in a few words each."""
        return []

    def explanation(self) -> list[str]:
        """And in whole sentences."""
        return []
