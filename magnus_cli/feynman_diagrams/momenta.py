"""One routing of momenta for each diagram: an integral family (Sec. 4).

All legs are incoming. Conservation eliminates the last one, or the q of the last worldline.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count, islice

from magnus_cli.feynman_diagrams.diagram import Diagram, Leg, Momentum, Source
from magnus_cli.feynman_diagrams.worldlines import pieces
from magnus_cli.graphs.graph import Edges
from magnus_cli.graphs.spanning import hanging_parts


def routed(diagram: Diagram) -> Diagram:
    """A connected diagram with legs, and with a momentum on each line.

    Each line outside a spanning tree has a loop momentum. A line of the tree then carries all
    that enters the part that hangs by it.

    >>> legs = (Leg(0, (("p1", 1),)), Leg(1, (("p2", 1),)))
    >>> [momentum_text(k) for k in routed(Diagram(("1", "2"), ((0, 1),) * 2, legs=legs)).momenta]
    ['-k1+p1', 'k1']
    """
    sources = diagram.sources
    if diagram.worldlines is not None and sources is None:
        sources = _sources(diagram)
    *entering, (root, _) = entering_momenta(diagram.legs, sources) or [(0, ())]
    names = tuple(islice(_free_names("k", diagram), diagram.loops))
    momenta = [
        _along(sign, of_loops, *[p for vertex, p in entering if part >> vertex & 1])
        for part, sign, of_loops in _hanging(diagram.vertices, diagram.lines, root, names)
    ]
    diagram = diagram._replace(momenta=tuple(momenta), sources=sources)
    return diagram if sources else without_last_leg(diagram)


@lru_cache(maxsize=64)
def _hanging(
    vertices: int, lines: Edges, root: int, names: tuple[str, ...]
) -> list[tuple[int, int, Momentum]]:
    """For each line: the part that hangs by it, +1 if it points away from that, and the loop
    momenta that enter the part. No part hangs by the line of a loop momentum."""
    tree = hanging_parts(vertices, lines, root)
    chords = dict(zip((n for n in range(len(lines)) if n not in tree), names, strict=True))

    def of_tree_line(part: int, start: int) -> tuple[int, int, Momentum]:
        ends = ((name, *lines[chord]) for chord, name in chords.items())
        entering = [(name, (part >> v & 1) - (part >> u & 1)) for name, u, v in ends]
        return part, 1 if part >> start & 1 else -1, tuple([flow for flow in entering if flow[1]])

    return [
        of_tree_line(tree[n], start) if n in tree else (0, 1, ((chords[n], 1),))
        for n, (start, _) in enumerate(lines)
    ]


@lru_cache(maxsize=1 << 14)
def _along(sign: int, *entering: Momentum) -> Momentum:
    return total_of(entering) if sign > 0 else opposite(total_of(entering))


def entering_momenta(
    legs: Iterable[Leg] | None, sources: Iterable[Source] | None
) -> list[tuple[int, Momentum]]:
    return [(end.vertex, end.momentum) for ends in (legs, sources) for end in ends or ()]


def without_last_leg(diagram: Diagram) -> Diagram:
    """The last leg gets its momentum by conservation."""
    if not diagram.legs:
        return diagram
    *others, last = diagram.legs
    by_others = _along(-1, *[leg.momentum for leg in others])
    return diagram._replace(legs=(*others, last._replace(by_others=by_others)))


def _sources(diagram: Diagram) -> tuple[Source, ...]:
    """One for each piece. Those on the worldline W add up to qW, and what is free is k1, k2, …."""
    on: dict[int, list[int]] = {}
    for first, *_ in pieces(diagram):
        on.setdefault((diagram.worldlines or ())[first], []).append(first)
    free, letter = _free_names("k", diagram), next(_free_names("q", diagram))[:-1]
    entered, sources = [leg.momentum for leg in diagram.legs or ()], []
    for worldline, (first, *others) in sorted(on.items()):
        q = opposite(total_of(entered)) if worldline == max(on) else ((f"{letter}{worldline}", 1),)
        entered.append(q)
        own = [Source(vertex, ((next(free), 1),)) for vertex in others]
        sources += [Source(first, total_of([q, *(opposite(k) for _, k in own)])), *own]
    return tuple(sorted(sources))


def _free_names(letter: str, diagram: Diagram) -> Iterator[str]:
    """k1, k2, …; or kk1, kk2, … if the user's legs have taken the letter."""
    taken = {name.rstrip("0123456789") for leg in diagram.legs or () for name, _ in leg.momentum}
    while letter in taken:
        letter += letter[0]
    return (f"{letter}{number}" for number in count(1))


def total_of(momenta: Iterable[Momentum]) -> Momentum:
    total: dict[str, int | Fraction] = {}
    for momentum in momenta:
        for name, n in momentum:
            total[name] = total.get(name, 0) + n
    return tuple(sorted([(name, n) for name, n in total.items() if n]))


def unconserved_vertex(diagram: Diagram) -> int | None:
    """Return the first vertex at which the momenta do not add up to 0.

    Where the legs have momenta of their own, their sum counts as 0. Sources have no such δ.
    """
    external = entering_momenta(diagram.legs, diagram.sources)
    overall, entering = (
        total_of(p for _, p in external),
        [list[Momentum]() for _ in diagram.vertex_names],
    )
    uses = Counter(name for _, momentum in external for name, _ in momentum)
    if diagram.sources or all(uses[name] > 1 for name, _ in overall):
        overall = ()
    for vertex, momentum in external:
        entering[vertex].append(momentum)
    for (u, v), momentum in zip(diagram.lines, diagram.momenta or (), strict=True):
        entering[u].append(opposite(momentum))
        entering[v].append(momentum)
    for vertex, excess in enumerate(map(total_of, entering)):
        if excess and (
            not overall or _scaled(excess, overall[0][1]) != _scaled(overall, excess[0][1])
        ):
            return vertex
    return None


def _scaled(momentum: Momentum, factor: int | Fraction) -> Momentum:
    return tuple([(name, n * factor) for name, n in momentum])


def integrated_momenta(diagram: Diagram) -> list[str]:
    """The names on lines and sources that no leg has."""
    inner = [*(diagram.momenta or ()), *(source.momentum for source in diagram.sources or ())]
    external = {name for leg in diagram.legs or () for name, _ in leg.momentum}
    return sorted({name for p in inner for name, _ in p} - external, key=by_number)


def by_number(name: str) -> tuple[str, int, str]:
    """To sort k2 before k10."""
    return name[0], len(name), name


def entering_texts(diagram: Diagram, entering: Iterable[Source | Leg] | None) -> list[str]:
    """Legs or sources, as p1->1."""
    return [
        f"{momentum_text(e.momentum)}->{diagram.vertex_names[e.vertex]}" for e in entering or ()
    ]


@lru_cache(maxsize=1 << 14)
def opposite(momentum: Momentum) -> Momentum:
    return tuple([(name, -n) for name, n in momentum])


@lru_cache(maxsize=1 << 14)
def momentum_text(momentum: Momentum) -> str:
    """
    >>> momentum_text((("k1", -1), ("p1", 2)))
    '-k1+2*p1'
    """
    terms = [("-" if n < 0 else "+") + f"{abs(n)}*" * (abs(n) != 1) + name for name, n in momentum]
    return "".join(terms).removeprefix("+") or "0"


def with_momenta(diagram: Diagram) -> Diagram:
    """A theory's diagrams get them only where the workers share that work."""
    return diagram if diagram.legs is None or diagram.momenta is not None else routed(diagram)
