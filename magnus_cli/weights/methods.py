"""The three ways to ω for single graphs, and how far each of them goes."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.weights.formulas.closed_form import (
    CLOSED_FORM_REACH,
    checked_closed_form,
    closed_form_reaches,
)
from magnus_cli.weights.graphs.graph import Graph, joined_pairs
from magnus_cli.weights.recursion import contraction
from magnus_cli.weights.paper.murua import murua
from magnus_cli.weights.paper.selection_rules import why_zero


class Reach(NamedTuple):
    """Any graph with at most `vertices`, and larger ones with at most `edges` distinct edges."""

    vertices: int
    edges: int

    def covers(self, graph: Graph) -> bool:
        return (
            graph.vertices <= self.vertices or len(joined_pairs(graph.directed_edges)) <= self.edges
        )

    def __str__(self) -> str:
        return f"any graph to {self.vertices} vertices, and larger ones to {self.edges} edges"


REACH = {"contraction": Reach(10, 19), "murua": Reach(10, 15)}
EXPLAINED = Reach(9, 12)
METHODS: dict[str, Callable[[Graph], Fraction]] = {
    "contraction": contraction,
    "murua": murua,
    "closed-form": checked_closed_form,
}
# It is polynomial on trees and V · 2^V otherwise, which neither recursion beats.
FASTEST = "closed-form"


def check_explainable(graph: Graph) -> None:
    if not EXPLAINED.covers(graph):
        raise InputError(
            f"V = {graph.vertices}, L = {graph.loops} is past the limit of explain, which takes "
            f"{EXPLAINED}; `magnus omega` gives the value of {CLOSED_FORM_REACH}"
        )


def omega(graph: Graph, method: str = FASTEST) -> Fraction:
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; the methods are {', '.join(METHODS)}")
    if method not in REACH or REACH[method].covers(graph):
        return METHODS[method](graph)
    if why_zero(graph):
        return Fraction(0)
    if closed_form_reaches(graph):
        advice = f"--method {FASTEST}, the default, can do it"
    else:
        advice = f"{FASTEST} goes furthest, and takes {CLOSED_FORM_REACH}"
    raise InputError(
        f"V = {graph.vertices}, L = {graph.loops} is past the limit of the method {method}, "
        f"which takes {REACH[method]}; {advice}"
    )


EXPLAINING_METHODS = ("murua", "contraction")


def explaining_method(method: str | None, has_root: bool, has_edge: bool) -> str:
    """Return the method of `explain`. A root belongs to one method, and an edge to the other."""
    method = method or ("contraction" if has_edge else "murua")
    if method not in EXPLAINING_METHODS:
        raise InputError(f"the method is {' or '.join(EXPLAINING_METHODS)}, not {method!r}")
    if has_root and method != "murua":
        raise InputError("only the Murua formula has a --root")
    if has_edge and method != "contraction":
        raise InputError("only a contraction rule has an --edge")
    return method
