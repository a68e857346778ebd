"""The three ways to ω for single graphs, and how far each of them goes."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.coefficients.closed_form import closed_form
from magnus_cli.coefficients.contraction import contraction
from magnus_cli.coefficients.murua import murua
from magnus_cli.coefficients.reduction import reduce_bananas, why_zero
from magnus_cli.errors import InputError
from magnus_cli.graphs.graph import Graph, joined_pairs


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


CLOSED_FORM_VERTICES = 18
REACH = {"contraction": Reach(10, 19), "murua": Reach(10, 15)}
EXPLAINED = Reach(9, 12)
METHODS: dict[str, Callable[[Graph], Fraction]] = {
    "contraction": contraction,
    "murua": murua,
    "closed-form": closed_form,
}
# It is polynomial on trees and V · 2^V otherwise, which neither recursion beats.
FASTEST = "closed-form"
_CLOSED_FORM_REACH = f"any graph to {CLOSED_FORM_VERTICES} vertices, and any tree"


def _reaches(graph: Graph, method: str) -> bool:
    if method in REACH:
        return REACH[method].covers(graph)
    return graph.vertices <= CLOSED_FORM_VERTICES or reduce_bananas(graph)[1].loops == 0


def check_reach(graph: Graph, method: str = FASTEST) -> None:
    """Refuse a graph that the method cannot finish, unless a rule makes its ω vanish."""
    if _reaches(graph, method) or why_zero(graph):
        return
    if method == FASTEST:
        advice = "no method goes further"
    elif _reaches(graph, FASTEST):
        advice = f"--method {FASTEST}, the default, can do it"
    else:
        advice = f"{FASTEST} goes furthest, and takes {_CLOSED_FORM_REACH}"
    raise InputError(
        f"V = {graph.vertices}, L = {graph.loops} is past the limit of the method {method}, "
        f"which takes {REACH.get(method, _CLOSED_FORM_REACH)}; {advice}"
    )


def check_explainable(graph: Graph) -> None:
    if not EXPLAINED.covers(graph):
        raise InputError(
            f"V = {graph.vertices}, L = {graph.loops} is past the limit of explain, which takes "
            f"{EXPLAINED}; `magnus omega` gives the value of {_CLOSED_FORM_REACH}"
        )


def omega(graph: Graph, method: str = FASTEST) -> Fraction:
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; the methods are {', '.join(METHODS)}")
    check_reach(graph, method)
    return METHODS[method](graph) if _reaches(graph, method) else Fraction(0)
