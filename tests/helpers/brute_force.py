"""Graphs and weights straight from their definitions, with no nauty and no rule."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations, product
from math import factorial, prod

from magnus_cli.weights.graphs.graph import Graph


def images(graph):
    for label in permutations(range(graph.vertices)):
        first = sorted((label[u], label[v]) for u, v in graph.red_or_retarded)
        second = [(label[u], label[v]) for u, v in graph.blue_or_cut]
        if graph.basis == "bw":
            second = [tuple(sorted(edge)) for edge in second]
        yield Graph(graph.basis, graph.vertices, tuple(first), tuple(sorted(second)))


def least_image(graph):
    return min(images(graph))


def sigma(graph):
    every = list(images(graph))
    bundles = [*Counter(graph.red_or_retarded).values(), *Counter(graph.blue_or_cut).values()]
    return every.count(every[0]) * prod(map(factorial, bundles))


def connected(vertices, edges):
    reached = {0}
    for _ in range(vertices):
        reached |= {w for edge in edges if reached & set(edge) for w in edge}
    return len(reached) == vertices


def listed_graphs(basis, vertices, loops, descendants):
    """Every acyclic graph has a labelling in which all arrows point upwards."""
    slots = list(product(combinations(range(vertices), 2), (0, 1)))
    found = set()
    for chosen in combinations_with_replacement(slots, vertices - 1 + loops):
        first, second = (tuple(edge for edge, k in chosen if k == kind) for kind in (0, 1))
        if not descendants and len({*first, *second}) < len(chosen):
            continue
        if basis == "bw" and (loops - len(second)) % 2:
            continue
        if connected(vertices, first if basis == "bw" else first + second):
            found.add(least_image(Graph(basis, vertices, first, second)))
    return found


def omega(graph):
    """From log(1 + T) = Σ (−1)^(k−1) T^k / k, with each vertex in one of the k factors."""
    total = Fraction(0)
    for k in range(1, graph.vertices + 1):
        for f in product(range(k), repeat=graph.vertices):
            if len(set(f)) < k:
                continue
            if graph.basis == "color":
                red = all(f[u] < f[v] for u, v in graph.red_or_retarded)
                weight = red and all(f[u] >= f[v] for u, v in graph.blue_or_cut)
            else:
                weight = prod(
                    Fraction(1 if f[u] < f[v] else -1, 2) for u, v in graph.red_or_retarded
                )
            total += Fraction((-1) ** (k - 1), k) * weight
    if graph.basis == "color":
        return total
    uncut_loops = graph.loops - len(graph.blue_or_cut)
    return 0 if uncut_loops % 2 else total * (-1) ** (uncut_loops // 2 % 2)
