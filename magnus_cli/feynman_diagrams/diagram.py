"""A Feynman diagram, with all that its terms need."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, NamedTuple

from magnus_cli.graphs.graph import Edges, is_connected
from magnus_cli.graphs.nauty import Permutation

# Pairs of a name, such as k1 or p2, and its coefficient. The empty sum is 0.
Momentum = tuple[tuple[str, int | Fraction], ...]
# Names with their powers, such as (("g", 1), ("mu", 2)).
Monomial = tuple[tuple[str, int], ...]
# Which field a propagator shows: none, that at the line's first vertex, or that where it starts.
Naming = Literal["none", "first vertex", "start of arrow"]
# The worldline of a vertex that is on none.
BULK = 0


class Leg(NamedTuple):
    """An external leg, with the momentum and the field that flow in by it.

    If conservation has eliminated its momentum, `by_others` says what it is.
    """

    vertex: int
    momentum: Momentum
    field: str = ""
    by_others: Momentum | None = None


class Source(NamedTuple):
    """The momentum that a worldline gives to one of its vertices."""

    vertex: int
    momentum: Momentum


class Interaction(NamedTuple):
    """A vertex: its couplings, the fields that flow into it, and the end at which each does.

    A theory's ends are numbered only when they are needed, by `with_ends`.
    """

    couplings: Monomial
    fields: tuple[str, ...]
    ends: tuple[int, ...] = ()


class Diagram(NamedTuple):
    """Its lines are labelled: they keep their order, and the order of their ends.

    What its maker does not say is None.
    """

    vertex_names: tuple[str, ...]
    lines: Edges
    name: str = ""
    # The rational prefactor: sign and symmetry factor, and for a theory the numbers of its terms.
    factor: Fraction | None = None
    couplings: Monomial | None = None
    legs: tuple[Leg, ...] | None = None
    # The fields at the two ends of each line. The second is empty if the input does not name it.
    species: tuple[tuple[str, str], ...] | None = None
    naming: Naming = "first vertex"
    # What flows along each line, from its first vertex to its second.
    momenta: tuple[Momentum, ...] | None = None
    # The positions of the lines that cannot go on shell.
    off_shell: frozenset[int] = frozenset()

    interactions: tuple[Interaction, ...] | None = None
    # Only if they are not 2n − 1 and 2n for line n, and −k for leg k.
    own_line_ends: Edges | None = None
    own_leg_ends: tuple[int, ...] | None = None
    # In the operator, the normal-ordered fields that are left at each vertex.
    free_fields: tuple[tuple[str, ...], ...] = ()

    # The worldline of each vertex, and the positions of the lines that run along one.
    worldlines: tuple[int, ...] | None = None
    worldline_lines: frozenset[int] = frozenset()
    sources: tuple[Source, ...] | None = None

    # Routings that these vertex symmetries exchange are one term, and so are those that differ
    # in the order of like parallel lines. Together they number S. Without them, none are merged.
    symmetries: tuple[Permutation, ...] = ()
    symmetry_factor: int = 1

    @property
    def vertices(self) -> int:
        return len(self.vertex_names)

    @property
    def loops(self) -> int:
        return len(self.lines) - self.vertices + 1

    @property
    def line_ends(self) -> Edges:
        return self.own_line_ends or tuple([(n, n + 1) for n in range(1, 2 * len(self.lines), 2)])

    @property
    def leg_ends(self) -> tuple[int, ...]:
        return self.own_leg_ends or tuple(range(-1, -1 - len(self.legs or ()), -1))

    def line_texts(self) -> list[str]:
        return [f"{self.vertex_names[u]}--{self.vertex_names[v]}" for u, v in self.lines]


Numbered = tuple[int, Diagram]


def why_vanishes(diagram: Diagram) -> str | None:
    """χ is a sum over connected graphs, and normal ordering leaves no self-loop (Sec. 2.2).

    >>> why_vanishes(Diagram(("a",), ((0, 0),)))
    'it has the self-loop a--a, so it vanishes under normal ordering'
    """
    for index, (u, v) in enumerate(diagram.lines):
        if u == v:
            text = diagram.line_texts()[index]
            return f"it has the self-loop {text}, so it vanishes under normal ordering"
    if not is_connected(diagram.vertices, diagram.lines):
        return "it falls apart, and the Magnusian has only connected graphs"
    return None


def product_of(monomials: Iterable[Monomial], order: Iterable[str] = ()) -> Monomial:
    """With the names in this order, and then as they come.

    >>> product_of([(("g", 1), ("m", 1)), (("g", 1),), (("m", -1),)])
    (('g', 2),)
    """
    total = Counter(dict.fromkeys(order, 0))
    for monomial in monomials:
        for name, power in monomial:
            total[name] += power
    return tuple([(name, power) for name, power in total.items() if power])


def power_texts(powers: Iterable[tuple[str, int]]) -> list[str]:
    return [base if exponent == 1 else f"{base}^{exponent}" for base, exponent in powers]
