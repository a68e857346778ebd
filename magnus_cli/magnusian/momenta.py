"""One momentum routing for each topology with labelled legs: an integral family.

All legs are incoming, and the last one is eliminated by conservation.
"""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from magnus_cli.graphs.canonical import canonical_labels
from magnus_cli.graphs.graph import Edge, Edges, Graph, relabel, undirected

# Pairs of a name, such as k1 or p2, and its coefficient.
Momentum = tuple[tuple[str, int], ...]


class Family(NamedTuple):
    """Canonical, so that it is the same for all graphs on it. legs[i] is the vertex of leg i."""

    vertices: int
    lines: Edges
    legs: tuple[int, ...]


@lru_cache(maxsize=1 << 16)
def family_of(vertices: int, lines: Edges, legs: tuple[int, ...]) -> tuple[Family, list[int]]:
    """The family, and the label that each vertex has in it."""
    marks = [
        [leg for leg, at in enumerate(legs) if at == v] or [len(legs)] for v in range(vertices)
    ]
    label = canonical_labels(Graph("bw", vertices, (), lines), list(map(tuple, marks)))
    return Family(vertices, undirected(relabel(lines, label)), tuple(label[v] for v in legs)), label


@lru_cache(maxsize=1 << 16)
def _routing(family: Family) -> dict[Edge, list[Momentum]]:
    """For each pair u < v, the momenta that flow from u to v along its lines."""
    reached = [family.legs[-1] if family.legs else 0]
    tree: dict[int, int] = {}  # The line by which each vertex hangs from the root.
    for vertex in reached:
        for index, line in enumerate(family.lines):
            if vertex in line and (other := sum(line) - vertex) not in reached:
                tree[other] = index
                reached.append(other)

    entering: list[Counter[str]] = [Counter() for _ in range(family.vertices)]
    for leg, vertex in enumerate(family.legs[:-1], start=1):
        entering[vertex][f"p{leg}"] = 1
    flow: dict[int, Momentum] = {}
    chords = [index for index in range(len(family.lines)) if index not in tree.values()]
    for loop, index in enumerate(chords, start=1):
        u, v = family.lines[index]
        flow[index] = ((f"k{loop}", 1),)
        entering[u][f"k{loop}"], entering[v][f"k{loop}"] = -1, 1
    for vertex in reversed(reached[1:]):
        u, v = family.lines[tree[vertex]]
        leaving = tuple((name, n) for name, n in sorted(entering[vertex].items()) if n)
        flow[tree[vertex]] = leaving if vertex == u else _opposite(leaving)
        entering[u + v - vertex].update(entering[vertex])

    routing: dict[Edge, list[Momentum]] = {}
    for index, line in enumerate(family.lines):
        routing.setdefault(line, []).append(flow[index])
    return routing


def _opposite(momentum: Momentum) -> Momentum:
    return tuple((name, -n) for name, n in momentum)


def edge_momenta(family: Family, graph: Graph) -> tuple[str, ...]:
    """What flows along each edge of a graph that has the family's labels, from tail to head."""
    unused = {pair: iter(momenta) for pair, momenta in _routing(family).items()}
    return tuple(
        _text(next(unused[u, v]) if u < v else _opposite(next(unused[v, u])))
        for u, v in graph.edges
    )


@lru_cache(maxsize=1 << 12)
def _text(momentum: Momentum) -> str:
    # On a spanning tree every coefficient is 1 or −1.
    return "".join(("+" if n > 0 else "-") + name for name, n in momentum).lstrip("+") or "0"
