"""What a rule for the weights of routings takes, and what it gives."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Edges

OFF_SHELL_CODE = 4


class Kind(NamedTuple):
    """A kind of line, with the name of its propagator.

    `letters` has one letter for each direction: from a line's first vertex, and towards it.
    """

    name: str
    propagator: str
    letters: str

    @property
    def is_directed(self) -> bool:
        return len(self.letters) == 2


class RoutingShape(NamedTuple):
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

    @property
    def loops(self) -> int:
        return len(self.lines) - self.vertices + 1


class Weighed(NamedTuple):
    """Routings as arrays. Routing r has the code codes[r, n] on line n.

    Its weight is numerators[r] over a denominator, which depends on the number of lines that are
    of the first kind or off shell. `is_second[pattern[r]]` says which of its lines are of the
    second kind. In a run, those stand last.
    """

    codes: Array
    numerators: Array
    denominator: Callable[[int], int]
    is_second: Array
    pattern: Array


class Weighing(ABC):
    """A rule for the weights of routings. Two instances are equal if they weigh alike."""

    kinds: tuple[Kind, ...]

    @abstractmethod
    def weighed(self, shape: RoutingShape, part: int, parts: int) -> Weighed:
        """Return the routings whose weight is not 0. A part holds whole orbits of symmetries."""

    @abstractmethod
    def most_routings(self, shape: RoutingShape) -> int:
        """Return a quick bound on their number, by which work is shared out and limited."""

    def parts(self, shape: RoutingShape) -> int:
        """Return the number of parts in which the routings must be listed to fit in memory."""
        return 1
