"""The three ways to ω for single graphs, and how far each of them goes."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.graph import Graph, has_time_cycle, joined_pairs
from magnus_cli.weights.paper.murua import murua
from magnus_cli.weights.paper.selection_rules import why_zero
from magnus_cli.weights.recursion import omega_by_rules


class Reach(NamedTuple):
    """How far a method goes: to any graph with so many `vertices`, and to larger ones with so many
    distinct `edges`.
    """

    vertices: int
    edges: int

    def covers(self, graph: Graph) -> bool:
        """Return whether a graph is within this reach."""
        return (
            graph.vertices <= self.vertices or len(joined_pairs(graph.directed_edges)) <= self.edges
        )

    def __str__(self) -> str:
        return f"any graph to {self.vertices} vertices, and larger ones to {self.edges} edges"


REACH = {"contraction": Reach(10, 19), "murua": Reach(10, 15)}
METHODS: dict[str, Callable[[Graph], Fraction]] = {
    "contraction": omega_by_rules,
    "murua": murua,
    "closed-form": closed_form,
}
FASTEST = "closed-form"
# For so many graphs of an input, users are told by which rule ω is 0.
NAMED_ZEROS = 100


def omega(graph: Graph, method: str = FASTEST) -> Fraction:
    """Return the ω of a graph by the method of this name, or refuse a graph past its reach."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; the methods are {', '.join(METHODS)}")
    if method in REACH and has_time_cycle(graph):
        raise InputError(
            f"the method {method} takes no cycle in time; {FASTEST}, the default, does"
        )
    if method not in REACH or REACH[method].covers(graph):
        return METHODS[method](graph)
    if why_zero(graph):
        return Fraction(0)
    raise InputError(
        f"V = {graph.vertices}, L = {graph.loops} is past the limit of the method {method}, "
        f"which takes {REACH[method]}; --method {FASTEST}, the default, goes further"
    )
