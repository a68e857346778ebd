"""A Feynman diagram, whether a theory generated it or a user's file holds it."""

from fractions import Fraction
from typing import NamedTuple

from magnus_cli.graphs.graph import Edges
from magnus_cli.graphs.nauty import Permutation

# Pairs of a name, such as k1 or p2, and its coefficient. The empty sum is 0.
Momentum = tuple[tuple[str, int | Fraction], ...]


class Leg(NamedTuple):
    """An external leg, with the momentum that enters by it."""

    vertex: int
    momentum: Momentum
    field: str = ""


class Diagram(NamedTuple):
    """Its lines are labelled: they keep their order, and the order of their ends.

    What its maker does not say is None.
    """

    vertex_names: tuple[str, ...]
    lines: Edges
    name: str = ""
    # The rational prefactor: sign and symmetry factor, and for a theory the numbers of its terms.
    factor: Fraction | None = None
    legs: tuple[Leg, ...] | None = None
    # The fields at the two ends of each line. The second is empty if the input does not name it.
    species: tuple[tuple[str, str], ...] | None = None
    # What flows along each line, from its first vertex to its second.
    momenta: tuple[Momentum, ...] | None = None
    # The positions of the lines that cannot go on shell.
    off_shell: frozenset[int] = frozenset()

    # From a theory: the term of the potential at each vertex, and the fields that are left there.
    interactions: tuple[int, ...] = ()
    free_fields: tuple[tuple[str, ...], ...] = ()
    # From a theory: the generators of its vertex symmetries, and its symmetry factor S.
    symmetries: tuple[Permutation, ...] = ()
    symmetry_factor: int = 1

    # From a file: where it stands, and what the user should know before taking it for an integrand.
    place: str = ""
    remarks: tuple[str, ...] = ()
    # Why `factor`, `legs`, `species` or `momenta` could not be read. It matters only if asked for.
    unread: tuple[tuple[str, str], ...] = ()
    # FeynArts' insertions of fields into this topology.
    insertions: "tuple[Diagram, ...] | None" = None

    @property
    def vertices(self) -> int:
        return len(self.vertex_names)

    @property
    def loops(self) -> int:
        return len(self.lines) - self.vertices + 1

    def line_texts(self) -> list[str]:
        return [f"{self.vertex_names[u]}--{self.vertex_names[v]}" for u, v in self.lines]
