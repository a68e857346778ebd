"""The weights of an observable's nested brackets with χ (Eq. impulse). The formula is ours.

Let f map the vertices into 1 … x. Of a retarded line u->v, u is the outer end if f(u) ≤ f(v), and
else v, at the cost of a sign. The observed leg is an outer end at its vertex, the root. Then

    Q(x) = Σ_f (−1)^(lines with f(u) > f(v)) · [each vertex is an outer end an odd number of times]

and with N brackets, the weight is (−1)^(V−1) (−1/4)^((L − E_cut)/2) times the coefficient of x^N.
"""

from collections.abc import Collection
from functools import cache, lru_cache
from math import comb, factorial
from threading import RLock

import numpy as np
from cachetools import LRUCache, cached

from magnus_cli.weights.arrays.integers import MEMO_BYTES, signs
from magnus_cli.weights.arrays.turning import gains_along_paths, steps_to_seed
from magnus_cli.weights.enumeration.orientations import (
    acyclic_orientations,
    positions_among,
    transport,
)
from magnus_cli.weights.formulas.exact import Fractions
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import (
    Edges,
    is_connected,
    neighbour_masks,
    relabel,
    undirected,
)
from magnus_cli.weights.graphs.spanning import hanging_parts
from magnus_cli.weights.graphs.topology import Topology, known_topology, merge_labels

# V! times a coefficient is a whole number of at most V! (V − 1)!, which 64 bits hold to this V.
# Only sums and products lead to it, so one that wraps around on the way still ends up right.
QUICK_VERTICES = 13


@cache
def _coefficient_from_values(degree: int, power: int) -> Array:
    """Return the factors that take a polynomial's values at 1 … degree to its coefficient of
    x^power, times degree!.

    It is 0 at x = 0. This is Lagrange's formula.

    >>> int(_coefficient_from_values(2, power=1) @ [3, 10])  # 2 x² + x
    2
    """
    factors = []
    for point in range(1, degree + 1):
        others = [1]  # Π (x − other), from the lowest power.
        for other in set(range(degree + 1)) - {point}:
            others = [a - other * b for a, b in zip([0, *others], [*others, 0], strict=True)]
        factors.append((-1) ** (degree - point) * comb(degree, point) * sum(others[power:][:1]))
    return np.array(factors, np.int64 if degree <= QUICK_VERTICES else object)


def tree_brackets(
    vertices: int, lines: Edges, off_shell: Collection[int], root: int, brackets: int
) -> tuple[Array, Fractions]:
    """Return the mask of the turned lines in each routing of a tree, and the weight of each with so
    many brackets.

    The outer end of each line must be that away from the root. So a line towards the root asks for
    f(outer) ≤ f(inner), and one away from it for f(outer) < f(inner), with a minus sign. An
    off-shell line is their sum, which contracts it.

    >>> tree_brackets(2, ((0, 1),), off_shell=(), root=0, brackets=2)
    (array([1, 0]), Fractions(numerators=array([-1,  1]), denominator=2))
    """
    degree = vertices - len(off_shell)
    coefficient = _coefficient_from_values(degree, brackets)
    # maps[v][r, y − 1] is the sum over the maps of v's subtree with f(v) = y, in its routing r.
    maps = [np.ones((1, degree), coefficient.dtype)] * vertices
    turned = [[0]] * vertices
    for line, part in reversed(hanging_parts(vertices, lines, root).items()):
        first, second = lines[line]
        outer, inner = (first, second) if part >> first & 1 else (second, first)
        branch = maps[outer]
        branch_masks = turned[outer]
        if line not in off_shell:
            up_to = branch.cumsum(axis=1)
            branch = np.concatenate((up_to, branch - up_to))
            inwards, outwards = (0, 1 << line) if outer == first else (1 << line, 0)
            branch_masks = [mask | way for way in (inwards, outwards) for mask in branch_masks]
        if len(branch_masks) > 1:
            maps[inner] = (maps[inner][:, None] * branch).reshape(-1, degree)
            turned[inner] = [own | mask for own in turned[inner] for mask in branch_masks]
    numerators = maps[root].cumsum(axis=1) @ coefficient * (-1) ** (vertices - 1)
    return np.array(turned[root]), Fractions(numerators, factorial(degree))


def bracket_values(topology: Topology, masks: Array, minor: Topology, brackets: int) -> Array:
    """Return V! times the coefficient of Q for a subgraph, as [orientation, root].

    It is 0 if the subgraph falls apart.
    """
    return _minor_coefficients(topology, masks, range(topology.vertices), minor, brackets)


def _minor_coefficients(
    topology: Topology, masks: Array, merged: Collection[int], minor: Topology, brackets: int
) -> Array:
    """Return the coefficients of Q for a minor, in which vertex v of the topology is called
    merged[v].
    """
    if not is_connected(*minor) or brackets > minor.vertices:
        return np.zeros((len(masks), topology.vertices), np.int64)
    known, label = known_topology(*minor)
    known_masks, values = _all_coefficients(known, brackets)
    label = [label[vertex] for vertex in merged]
    rows = positions_among(known_masks, transport(masks, topology, label, known))
    return values.take(rows, axis=0).take(label, axis=1)


@cached(LRUCache(MEMO_BYTES, getsizeof=lambda both: 2 * both[1].nbytes), lock=RLock())
def _all_coefficients(topology: Topology, brackets: int) -> tuple[Array, Array]:
    """Return the sorted masks and their coefficients of Q, by Q(u->v) + Q(v->u) = Q(G / e), as for
    ω (Sec. 3.2).
    """
    vertices, edges = topology
    masks = acyclic_orientations(topology)
    parent, turned = steps_to_seed(masks)
    steps = np.zeros((len(masks), vertices), np.int64)
    sign = signs(np.bitwise_count(masks))[:, None]
    for index, edge in enumerate(edges):
        rows = 1 + np.flatnonzero(turned[1:] == index)
        merged = merge_labels(vertices, edge)
        pairs = undirected(relabel(edges, merged))
        # Two parallel lines have the same outer end and the same sign, so they drop out.
        odd = tuple(pair for pair in pairs if pair[0] != pair[1] and pairs.count(pair) == 1)
        steps[rows] = _minor_coefficients(
            topology, masks[rows], merged, Topology(vertices - 1, odd), brackets
        )
    gains = gains_along_paths(steps * sign * vertices, parent, len(edges))
    return masks, (
        _coefficient_from_values(vertices, brackets) @ _seed_polynomial(topology) + gains
    ) * sign


def _seed_polynomial(topology: Topology) -> Array:
    """Return Q(x) as [x − 1, root], for the orientation in which each edge points to its higher
    end.

    Place the vertices in the order of f, the earlier first where f is equal. A line's outer end is
    then the one that is placed first, and the root is placed last.
    """
    vertices = topology.vertices
    neighbours = neighbour_masks(*topology)
    weights = []
    last_signs = []
    for vertex, mask in enumerate(neighbours):
        placed = _subsets_without(vertices, vertex)
        later = mask >> vertex << vertex
        outer_ends = np.bitwise_count(mask & ~placed)
        weights.append(signs(np.bitwise_count(later & placed)) * (outer_ends & 1).astype(np.int8))
        last_signs.append((-1) ** later.bit_count())
    maps = np.zeros(1 << vertices, np.int64)
    whole = np.zeros((vertices, vertices), np.int64)
    maps[0] = 1
    for x in range(vertices):
        for vertex, weight in enumerate(weights):
            halves = maps.reshape(-1, 2, 1 << vertex)
            whole[x, vertex] = last_signs[vertex] * halves[-1, 0, -1]
            halves[:, 1] += halves[:, 0] * weight
    return whole.cumsum(axis=0)


@lru_cache(maxsize=256)
def _subsets_without(vertices: int, vertex: int) -> Array:
    """Return the masks of all sets of vertices that lack this vertex."""
    return np.arange(1 << vertices).reshape(-1, 2, 1 << vertex)[:, 0]
