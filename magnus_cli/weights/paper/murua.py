"""The Murua formulas (Sec. 3): for trees, in the colour basis and in the BW basis.

ω(G) = Σ_p Σ_p″ (−1)^ℓ (−1/4)^m e(p″) B_(|p|−1) |p| ω(G∖p)
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import comb, factorial, prod
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.weights.graphs.canonical import canonical
from magnus_cli.weights.graphs.graph import (
    Edge,
    Edges,
    Graph,
    find_cycle,
    induced,
    is_connected,
    make_graph,
    members,
    neighbour_masks,
    reverse,
    undirected,
)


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
        return bernoulli(len(self.blocks) - 1)

    @property
    def p_prime(self) -> Edges:
        """In colour, the operator order of p. In BW, p without its directions."""
        return _operator_order(self.p) if self.p.basis == "color" else undirected(self.p.first)

    @property
    def contribution(self) -> Fraction:
        _, e, ell, m = self.web
        commutators = Fraction((-1) ** (ell + m) * len(self.blocks), 4**m) * e
        return commutators * self.bernoulli * self.omega_blocks


@cache
def bernoulli(n: int) -> Fraction:
    """The Bernoulli numbers of x/(e^x − 1), as Sec. 3 takes them.

    >>> print(*map(bernoulli, range(5)))
    1 -1/2 1/6 0 -1/30
    """
    if n == 0:
        return Fraction(1)
    return -sum((comb(n + 1, k) * bernoulli(k) for k in range(n)), Fraction(0)) / (n + 1)


def semi_roots(graph: Graph) -> list[int]:
    """The vertices with no outgoing edge."""
    return sorted(set(range(graph.vertices)) - {u for u, _ in graph.directed_edges})


def semi_root(graph: Graph, names: Sequence[str], name: str | None) -> int:
    """The semi-root of this name or, without one, the first."""
    roots = {names[vertex]: vertex for vertex in semi_roots(graph)}
    if name is not None and name not in roots:
        cause = "has an outgoing edge" if name in names else "is not a vertex"
        raise InputError(f"--root {name} {cause}; the semi-roots are {', '.join(roots)}")
    return min(roots.values()) if name is None else roots[name]


def murua(graph: Graph, root: int | None = None) -> Fraction:
    """ω by the Murua formula (Secs. 3.1, 3.2). It does not depend on the semi-root.

    >>> murua(Graph("bw", 3, ((0, 2), (1, 2))))
    Fraction(1, 6)
    """
    return sum((term.contribution for term in murua_terms(graph, root)), Fraction(0))


_memoised_murua = lru_cache(maxsize=1 << 17)(murua)


def murua_terms(graph: Graph, root: int | None = None) -> Iterator[MuruaTerm]:
    """The terms that are not 0, from the finest partition to the coarsest."""
    if graph.basis == "bw":
        graph = graph._replace(second=())  # Cuts play no role.
    if not is_connected(graph.vertices, graph.edges):
        return
    root = semi_roots(graph)[0] if root is None else root
    block_omega = cache(
        lambda block: _memoised_murua(canonical(induced(graph, list(members(block)))))
    )
    neighbours = neighbour_masks(graph.vertices, graph.edges)
    others = _all_but(graph.vertices, 1 << root)
    for partition in _partitions(neighbours, others, block_omega):
        if bernoulli(len(partition)) == 0:
            continue
        blocks = ((root,), *(tuple(members(block)) for block in partition))
        p = _shrink(graph, blocks)
        if webs := _webs(p):
            omega_blocks = prod(map(block_omega, partition), start=Fraction(1))
            yield from (MuruaTerm(blocks, omega_blocks, p, web) for web in webs)


def _all_but(vertices: int, mask: int) -> int:
    return ((1 << vertices) - 1) & ~mask


def _partitions(
    neighbours: Sequence[int], vertices: int, block_omega: Callable[[int], Fraction]
) -> Iterator[tuple[int, ...]]:
    """The ways to split a vertex set into connected blocks whose ω is not 0, as bit masks."""

    @cache
    def first_blocks(remaining: int) -> list[int]:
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


def _shrink(graph: Graph, blocks: Sequence[Sequence[int]]) -> Graph:
    """The partition p: the graph with each block shrunk to a point."""
    label = {vertex: i for i, block in enumerate(blocks) for vertex in block}
    first, second = (
        [(label[u], label[v]) for u, v in edges if label[u] != label[v]]
        for edges in (graph.first, graph.second)
    )
    return make_graph(graph.basis, len(blocks), first, second)


def _operator_order(p: Graph) -> Edges:
    """p′: the blue edges are reversed, and parallel edges are merged."""
    return tuple(sorted({*p.red, *reverse(p.blue)}))


@lru_cache(maxsize=1 << 14)
def _webs(p: Graph) -> list[Web]:
    if p.loops == 0:
        return [_tree_web(p)]
    return _color_webs(p) if p.basis == "color" else _bw_webs(p)


def _tree_web(p: Graph) -> Web:
    """The tree formula: turn every edge towards the root, and count those that were turned."""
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


def _color_webs(p: Graph) -> list[Web]:
    """At each vertex the outgoing edges all agree with p′, or all disagree; ℓ counts the latter."""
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


def _bw_webs(p: Graph) -> list[Web]:
    """Each vertex has 2k + 1 outgoing edges; m is the sum of the k, and ℓ counts turned edges."""
    m = p.loops // 2
    return [
        Web(edges, e, (Counter(p.retarded) - Counter(edges)).total(), m)
        for edges, e in _almost_rooted(p.vertices, p.retarded, lambda out: len(out) % 2 == 1)
    ]


def _almost_rooted(
    vertices: int, edges: Edges, allowed: Callable[[Sequence[Edge]], bool]
) -> list[tuple[Edges, Fraction]]:
    """The acyclic orientations whose only sink is vertex 0, each with its function e.

    e is the number of linear extensions over V!. Vertices are added in every order, with their
    edges pointing to those already there, so each orientation is reached once for each extension.
    """
    incident = [sorted(e for e in edges + reverse(edges) if e[0] == v) for v in range(vertices)]

    @cache
    def additions(present: int) -> list[tuple[int, Edges]]:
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
