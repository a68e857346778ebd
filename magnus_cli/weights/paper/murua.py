"""The Murua formulas (Sec. 3): for trees, in the colour basis and in the BW basis.

    ω(G) = Σ_p Σ_p″ (−1)^ℓ (−1/4)^m e(p″) B_(|p|−1) |p| ω(G∖p)

A *partition* p splits the vertices into connected blocks, one of which is the semi-root alone.
G∖p is the blocks with the edges inside them, and p the graph with each block shrunk to a point.
p′ is p in operator order or, in BW, without arrows. p″ is an almost-rooted orientation of p′, a
*web*. The three formulas differ only in their webs, and m is 0 but in BW.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import comb, factorial, prod
from typing import NamedTuple

from magnus_cli.weights.graphs.canonical import canonical
from magnus_cli.weights.graphs.graph import (
    Edge,
    Edges,
    Graph,
    find_cycle,
    induced,
    is_connected,
    members,
    neighbour_masks,
    reverse,
    shrunk,
    undirected,
)
from magnus_cli.weights.paper.function_e import ordering_arrows


class Web(NamedTuple):
    """One p″: an almost-rooted orientation of p, with its e, ℓ and m."""

    edges: Edges
    e: Fraction
    ell: int
    m: int


class MuruaTerm(NamedTuple):
    """One term of the formula. Vertex i of p, p′ and p″ is blocks[i]; the semi-root is block 0."""

    blocks: tuple[tuple[int, ...], ...]
    omega_blocks: Fraction
    p: Graph
    web: Web

    @property
    def bernoulli(self) -> Fraction:
        """The Bernoulli number B_(|p|−1)."""
        return bernoulli(len(self.blocks) - 1)

    @property
    def p_prime(self) -> Edges:
        """In colour, the operator order of p. In BW, p without its directions."""
        return (
            _operator_order(self.p)
            if self.p.basis == "color"
            else undirected(self.p.red_or_retarded)
        )

    @property
    def contribution(self) -> Fraction:
        """The value of this term, which is its share of ω(G)."""
        web = self.web
        commutators = Fraction((-1) ** (web.ell + web.m), 4**web.m) * web.e * len(self.blocks)
        return commutators * self.bernoulli * self.omega_blocks


@cache
def bernoulli(n: int) -> Fraction:
    """Return the Bernoulli numbers of x/(e^x − 1), as Sec. 3 takes them.

    >>> print(*map(bernoulli, range(5)))
    1 -1/2 1/6 0 -1/30
    """
    if n == 0:
        return Fraction(1)
    return -sum((comb(n + 1, k) * bernoulli(k) for k in range(n)), Fraction(0)) / (n + 1)


def semi_roots(graph: Graph) -> list[int]:
    """Return the semi-roots, which are the vertices with no outgoing edge (Sec. 3).

    >>> semi_roots(Graph("bw", 3, ((0, 1), (0, 2))))
    [1, 2]
    """
    return sorted(set(range(graph.vertices)) - {u for u, _ in graph.directed_edges})


def murua(graph: Graph, root: int | None = None) -> Fraction:
    """Return ω by the Murua formula (Secs. 3.1, 3.2). It does not depend on the semi-root.

    >>> murua(Graph("bw", 3, ((0, 2), (1, 2))))
    Fraction(1, 6)
    """
    return sum((term.contribution for term in murua_terms(graph, root)), Fraction(0))


_memoised_murua = lru_cache(maxsize=1 << 17)(murua)


def murua_terms(graph: Graph, root: int | None = None) -> Iterator[MuruaTerm]:
    """Yield the terms of the Murua formula that are not 0, from the finest partition to the
    coarsest.

    >>> print(*(term.contribution for term in murua_terms(Graph("bw", 3, ((0, 1), (1, 2))))))
    1/12 1/4
    """
    if graph.basis == "bw":
        graph = Graph("bw", graph.vertices, graph.retarded)  # Cuts play no role.
    if not is_connected(graph.vertices, graph.edges):
        return
    root = semi_roots(graph)[0] if root is None else root

    @cache
    def block_omega(block: int) -> Fraction:
        return _memoised_murua(canonical(induced(graph, list(members(block)))))

    neighbours = neighbour_masks(graph.vertices, graph.edges)
    others = _all_but(graph.vertices, 1 << root)
    for partition in _partitions(neighbours, others, block_omega):
        if bernoulli(len(partition)) == 0:
            continue
        blocks = ((root,), *(tuple(members(block)) for block in partition))
        p = shrunk(graph, blocks)
        webs = _webs(p)
        if webs:
            omega_blocks = prod(map(block_omega, partition), start=Fraction(1))
            yield from (MuruaTerm(blocks, omega_blocks, p, web) for web in webs)


def _all_but(vertices: int, mask: int) -> int:
    """Return the mask of the vertices that are not in this mask."""
    return ((1 << vertices) - 1) & ~mask


def _partitions(
    neighbours: Sequence[int], vertices: int, block_omega: Callable[[int], Fraction]
) -> Iterator[tuple[int, ...]]:
    """Yield the ways to split a set of vertices into connected blocks whose ω is not 0,
    as masks.
    """

    @cache
    def first_blocks(remaining: int) -> list[int]:
        """Return the connected blocks that hold the lowest of the remaining vertices."""
        found = [remaining & -remaining]
        seen = set(found)
        for block in found:
            for inside in members(block):
                grown = {block | (1 << v) for v in members(neighbours[inside] & remaining)} - seen
                seen |= grown
                found += sorted(grown)
        return [block for block in found if block_omega(block)]

    def split(remaining: int) -> Iterator[tuple[int, ...]]:
        if not remaining:
            yield ()
            return
        for block in first_blocks(remaining):
            yield from ((block, *rest) for rest in split(remaining ^ block))

    return split(vertices)


def _operator_order(p: Graph) -> Edges:
    """Return p′ in colour: the blue edges are reversed, and parallel edges are merged."""
    return tuple(sorted(set(ordering_arrows(p))))


@lru_cache(maxsize=1 << 14)
def _webs(p: Graph) -> list[Web]:
    """Return the webs p″ of a partition, by the formula that applies to it."""
    if p.loops == 0:
        return [tree_web(p)]
    return color_webs(p) if p.basis == "color" else bw_webs(p)


def tree_web(p: Graph) -> Web:
    """Return the one web of the formula for trees (Sec. 3): every edge points towards the root.

    ℓ counts the edges that had to be turned.

    >>> tree_web(Graph("bw", 3, ((1, 0), (1, 2))))
    Web(edges=((1, 0), (2, 1)), e=Fraction(1, 6), ell=1, m=0)
    """
    neighbours = neighbour_masks(p.vertices, p.edges)
    rooted = [(vertex, 0) for vertex in members(neighbours[0])]
    for vertex, parent in rooted:
        rooted += [(v, vertex) for v in members(neighbours[vertex]) if v != parent]
    descendants = [1] * p.vertices
    for vertex, parent in reversed(rooted):
        descendants[parent] += descendants[vertex]
    turned = len(set(rooted) - set(_operator_order(p)))
    # For a rooted tree, e is one over the tree factorial.
    return Web(tuple(sorted(rooted)), Fraction(1, prod(descendants)), turned, 0)


def color_webs(p: Graph) -> list[Web]:
    """Return the webs of the quantum Murua formula in colour (Sec. 3.1).

    At each vertex the outgoing edges all agree with p′, or all disagree. ℓ counts the vertices at
    which they disagree.

    >>> [(web.edges, web.ell) for web in color_webs(Graph("color", 3, ((1, 0), (2, 0), (2, 1))))]
    [(((1, 0), (2, 0), (2, 1)), 0)]
    """
    p_prime = _operator_order(p)
    if find_cycle(p.vertices, p_prime):
        return []
    agreeing = set(p_prime)

    def unanimous(outgoing: Sequence[Edge]) -> bool:
        return len({edge in agreeing for edge in outgoing}) == 1

    return [
        Web(edges, e, len({u for u, _ in set(edges) - agreeing}), 0)
        for edges, e in _almost_rooted(p.vertices, p_prime, unanimous)
    ]


def bw_webs(p: Graph) -> list[Web]:
    """Return the webs of the quantum Murua formula in BW (Sec. 3.2).

    Each vertex but the root has 2k + 1 outgoing edges, and m is the sum of the k. ℓ counts the
    edges that had to be turned.

    >>> [(web.ell, web.m) for web in bw_webs(Graph("bw", 2, ((1, 0),) * 3))]
    [(0, 1)]
    """
    m = p.loops // 2
    return [
        Web(edges, e, (Counter(p.retarded) - Counter(edges)).total(), m)
        for edges, e in _almost_rooted(p.vertices, p.retarded, lambda out: len(out) % 2 == 1)
    ]


def _almost_rooted(
    vertices: int, edges: Edges, allowed: Callable[[Sequence[Edge]], bool]
) -> list[tuple[Edges, Fraction]]:
    """Return the acyclic orientations whose only sink is vertex 0, each with its function e.

    e is the number of linear extensions over V!. Vertices are added in every order, with their
    edges pointing to those already there, so each orientation is reached once for each extension.
    """
    incident = [sorted(e for e in edges + reverse(edges) if e[0] == v) for v in range(vertices)]

    @cache
    def additions(present: int) -> list[tuple[int, Edges]]:
        """Return each vertex that may come next, with its edges to those that are present."""
        absent = members(_all_but(vertices, present))
        options = [(v, tuple(e for e in incident[v] if present & (1 << e[1]))) for v in absent]
        return [(v, outgoing) for v, outgoing in options if outgoing and allowed(outgoing)]

    extensions: dict[tuple[int, Edges], int] = {(1, ()): 1}
    for _ in range(vertices - 1):
        grown: dict[tuple[int, Edges], int] = defaultdict(int)
        for (present, oriented), count in extensions.items():
            for vertex, outgoing in additions(present):
                grown[present | (1 << vertex), tuple(sorted(oriented + outgoing))] += count
        extensions = grown
    return [
        (oriented, Fraction(count, factorial(vertices)))
        for (_, oriented), count in sorted(extensions.items())
    ]
