"""The momenta on the lines of a diagram, which all of its terms share (Sec. 4).

All legs are incoming. Conservation eliminates the last one, or the q of the last worldline.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, islice
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, Leg, WorldlineSource
from magnus_cli.integrands.feynman_diagrams.momentum import ZERO, Momentum, by_number, total_of
from magnus_cli.integrands.feynman_diagrams.worldlines import pieces
from magnus_cli.weights.graphs.graph import Edges
from magnus_cli.weights.graphs.spanning import hanging_parts


def routed(diagram: Diagram) -> Diagram:
    """Return a connected diagram with a momentum on each line, if it has legs and no momenta yet.

    Each line outside a spanning tree has a loop momentum. A line of the tree then carries all
    that enters the part that hangs by it. A theory's diagrams get their momenta only here, so
    that the workers share this work.

    >>> from magnus_cli.integrands.feynman_diagrams.diagram import bare_diagram
    >>> legs = Leg(0, Momentum.named("p1"), "", -1), Leg(1, Momentum.named("p2"), "", -2)
    >>> bubble = bare_diagram("12", [(0, 1), (0, 1)]).knowing("legs", legs=legs)
    >>> [str(line.momentum) for line in routed(bubble).lines]
    ['-k1+p1', 'k1']
    """
    if diagram.has("momenta") or not diagram.has("legs"):
        return diagram
    if diagram.has("worldlines") and not diagram.has("sources"):
        diagram = diagram.knowing("sources", sources=_sources(diagram))
    *entering, (root, _) = entering_momenta(diagram) or [(0, ZERO)]
    names = tuple(islice(_free_names("k", diagram), diagram.loops))
    momenta = [
        _signed_total(sign, of_loops, *[p for vertex, p in entering if part >> vertex & 1])
        for part, sign, of_loops in _flows(len(diagram.vertices), diagram.edges, root, names)
    ]
    legs = diagram.legs if diagram.sources else without_last_leg(diagram.legs)
    return diagram.with_momenta(momenta, legs=legs)


class _Flow(NamedTuple):
    """A line carries `sign` times what enters the vertices of `part`, from outside or by loops."""

    part: int
    sign: int
    of_loops: Momentum


@lru_cache(maxsize=64)
def _flows(vertices: int, edges: Edges, root: int, loop_names: tuple[str, ...]) -> list[_Flow]:
    """Return what each line carries, given a spanning tree from the root and a name for
    each loop.
    """
    tree = hanging_parts(vertices, edges, root)
    chords = dict(zip((n for n in range(len(edges)) if n not in tree), loop_names, strict=True))

    def of_tree_line(part: int, start: int) -> _Flow:
        ends = ((name, *edges[chord]) for chord, name in chords.items())
        entering = [(name, (part >> v & 1) - (part >> u & 1)) for name, u, v in ends]
        sign = 1 if part >> start & 1 else -1
        return _Flow(part, sign, Momentum([flow for flow in entering if flow[1]]))

    return [
        of_tree_line(tree[n], start) if n in tree else _Flow(0, 1, Momentum.named(chords[n]))
        for n, (start, _) in enumerate(edges)
    ]


@lru_cache(maxsize=1 << 14)
def _signed_total(sign: int, *momenta: Momentum) -> Momentum:
    """Return the sum of some momenta, times a sign."""
    return total_of(momenta) if sign > 0 else -total_of(momenta)


def entering_momenta(diagram: Diagram) -> list[tuple[int, Momentum]]:
    """Return the vertex and the momentum of each leg, and then of each source."""
    ends: list[Leg | WorldlineSource] = [*diagram.legs, *diagram.sources]
    return [(end.vertex, end.momentum) for end in ends]


def without_last_leg(legs: tuple[Leg, ...]) -> tuple[Leg, ...]:
    """Return the legs, of which the last now has its momentum by conservation."""
    if not legs:
        return legs
    *others, last = legs
    by_others = _signed_total(-1, *[leg.momentum for leg in others])
    return (*others, last._replace(by_others=by_others))


def _sources(diagram: Diagram) -> tuple[WorldlineSource, ...]:
    """Give each piece a source. Those on the worldline W add up to qW; k1, k2, … are free."""
    on: dict[int, list[int]] = {}
    for first, *_ in pieces(diagram):
        on.setdefault(diagram.vertices[first].worldline, []).append(first)
    free = _free_names("k", diagram)
    letter = next(_free_names("q", diagram))[:-1]
    entered = [leg.momentum for leg in diagram.legs]
    sources = []
    for worldline, (first, *others) in sorted(on.items()):
        q = -total_of(entered) if worldline == max(on) else Momentum.named(f"{letter}{worldline}")
        entered.append(q)
        own = [WorldlineSource(vertex, Momentum.named(next(free)), worldline) for vertex in others]
        rest = total_of([q, *(-source.momentum for source in own)])
        sources += [WorldlineSource(first, rest, worldline), *own]
    return tuple(sorted(sources))


def _free_names(letter: str, diagram: Diagram) -> Iterator[str]:
    """Yield k1, k2, …; or kk1, kk2, … if the user's legs have taken the letter."""
    taken = {name.rstrip("0123456789") for leg in diagram.legs for name, _ in leg.momentum}
    while letter in taken:
        letter += letter[0]
    return (f"{letter}{number}" for number in count(1))


def unconserved_vertex(diagram: Diagram) -> int | None:
    """Return the first vertex at which the momenta do not add up to 0.

    Where the legs have momenta of their own, their sum counts as 0. So does that of some of them,
    as when p1 = q1 in forward scattering. Sources have no such δ.
    """
    external = entering_momenta(diagram)
    overall = total_of(momentum for _, momentum in external)
    uses = Counter(name for _, momentum in external for name in momentum.names)
    if diagram.sources or all(uses[name] > 1 for name in overall.names):
        overall = ZERO
    entering: list[list[Momentum]] = [[] for _ in diagram.vertices]
    for vertex, momentum in external:
        entering[vertex].append(momentum)
    for line in diagram.lines:
        entering[line.first].append(-line.momentum)
        entering[line.second].append(line.momentum)
    for vertex, excess in enumerate(map(total_of, entering)):
        if excess and not _are_parallel(excess, overall) and not _is_sum_of_legs(excess, diagram):
            return vertex
    return None


def _is_sum_of_legs(excess: Momentum, diagram: Diagram) -> bool:
    """Whether a momentum is a multiple of the sum of the several legs whose names it has."""
    legs = [leg.momentum for leg in diagram.legs if set(leg.momentum.names) <= set(excess.names)]
    are_some = 1 < len(legs) < len(diagram.legs) and not diagram.sources
    return are_some and _are_parallel(excess, total_of(legs))


def has_a_name_for_each_line(diagram: Diagram) -> bool:
    """Whether each line's momentum is a name of its own, which the vertices have yet to fix."""
    names = {line.momentum.names[0] for line in diagram.lines if len(line.momentum) == 1}
    names.difference_update(name for leg in diagram.legs for name in leg.momentum.names)
    return len(names) == len(diagram.lines) > 0


def _are_parallel(one: Momentum, other: Momentum) -> bool:
    """Return whether one momentum is a multiple of another that is not 0."""
    return bool(other) and one * other[0][1] == other * one[0][1]


def integrated_momenta(diagram: Diagram) -> list[str]:
    """Return the names that lines and sources have, and no leg has."""
    inner = {name for line in diagram.lines for name in line.momentum.names}
    inner.update(name for source in diagram.sources for name in source.momentum.names)
    external = {name for leg in diagram.legs for name in leg.momentum.names}
    return sorted(inner - external, key=by_number)
