"""The Hopf algebra of graphs with loops, and their polynomial. These are ours, not the paper's."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from math import prod
from typing import Any, NamedTuple

from magnus_cli.api.graph import Graph
from magnus_cli.api.values import GivenGraph, as_graph
from magnus_cli.weights import hopf
from magnus_cli.weights.formulas import polynomial as formula
from magnus_cli.weights.graphs import graph as internal


class CoproductTerm(NamedTuple):
    """coefficient · (the product of the blocks) ⊗ quotient. Lone vertices are no blocks."""

    coefficient: int
    blocks: tuple[Graph, ...]
    quotient: Graph


class AntipodeTerm(NamedTuple):
    """coefficient · the product of the factors."""

    coefficient: int
    factors: tuple[Graph, ...]


# A `Graph` cannot change, so all terms share one object for each.
_held = lru_cache(maxsize=1 << 14)(Graph._of_any)


def _with_any_cycles(graph: GivenGraph, kind: str | None) -> internal.Graph:
    """Return the graph that a user means, which may have cycles in time."""
    return as_graph(graph, kind, cyclic_bases=tuple(internal.KINDS))._graph


def coproduct(graph: GivenGraph, *, kind: str | None = None) -> list[CoproductTerm]:
    """Return Δ(G), a sum over the partitions into connected blocks. Isomorphic terms are merged.

    Args:
        graph: Whatever `omega` takes. It is connected, and may have cycles in time.
        kind: The kind of each arrow that has none.

    >>> coproduct("{red: [1->2, 2->3]}")[1]
    CoproductTerm(coefficient=2, blocks=(Graph(red=[(1, 2)]),), quotient=Graph(red=[(1, 2)]))
    """
    return [
        CoproductTerm(coefficient, tuple(map(_held, blocks)), _held(quotient))
        for coefficient, blocks, quotient in hopf.coproduct(_with_any_cycles(graph, kind))
    ]


def antipode(graph: GivenGraph, *, kind: str | None = None) -> list[AntipodeTerm]:
    """Return S(G), a sum of products of graphs. It is the inverse of the identity under `convolve`.

    Args:
        graph: Whatever `coproduct` takes.
        kind: The kind of each arrow that has none.

    >>> [(term.coefficient, len(term.factors)) for term in antipode("{red: [1->2, 2->3]}")]
    [(-1, 1), (2, 2)]
    """
    terms = hopf.antipode(_with_any_cycles(graph, kind))
    return [AntipodeTerm(coefficient, tuple(map(_held, factors))) for coefficient, factors in terms]


def polynomial(graph: GivenGraph, *, kind: str | None = None) -> list[Fraction]:
    """Return the coefficients of x, x², …, x^V in P(x), which is the graph's weight in S^x.

    Args:
        graph: Whatever `omega` takes. It may have cycles in time, or fall apart.
        kind: The kind of each arrow that has none.

    >>> [str(coefficient) for coefficient in polynomial("{red: [1->2, 2->3, 1->3]}")]
    ['1/3', '-1/2', '1/6']
    """
    return formula.polynomial(_with_any_cycles(graph, kind))


def convolve(a: Callable[[Graph], Any], b: Callable[[Graph], Any]) -> Callable[[GivenGraph], Any]:
    """Return the function a ⋆ b, which takes G to Σ_π Π_B a(G[B]) · b(G/π).

    Args:
        a: A function of a `Graph` that does not depend on its labels. It gets each block.
        b: Another such function. It gets each quotient, which may have cycles in time.

    >>> from magnus_cli import e, omega
    >>> convolve(omega, e)("{red: [1->2, 2->3, 1->3]}")
    Fraction(0, 1)
    """

    def convolved(graph: GivenGraph) -> Any:
        of_block = cache(a)
        terms = []
        for coefficient, blocks, quotient in coproduct(graph):
            lone_vertex = Graph._of(internal.Graph(quotient.basis, 1))
            every_block = [*blocks, *[lone_vertex] * (quotient.vertices - len(blocks))]
            terms.append(coefficient * prod(map(of_block, every_block)) * b(quotient))
        return sum(terms)

    return convolved
