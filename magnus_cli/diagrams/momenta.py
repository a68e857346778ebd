"""One routing of momenta for each diagram: an integral family (Sec. 4).

All legs are incoming. Conservation eliminates the last one, or the q of the last worldline.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count

from magnus_cli.diagrams.diagram import Diagram, Leg, Momentum, Source
from magnus_cli.diagrams.worldlines import pieces
from magnus_cli.graphs.spanning import hanging_parts


def routed(diagram: Diagram) -> Diagram:
    """A connected diagram with legs, and with a momentum on each line.

    Each line outside a spanning tree has a loop momentum. A line of the tree then carries all
    that enters the part that hangs by it.

    >>> legs = (Leg(0, (("p1", 1),)), Leg(1, (("p2", 1),)))
    >>> [momentum_text(k) for k in routed(Diagram(("1", "2"), ((0, 1),) * 2, legs=legs)).momenta]
    ['-k1+p1', 'k1']
    """
    lines, sources = diagram.lines, diagram.sources
    if diagram.worldlines is not None and sources is None:
        sources = _sources(diagram)
    *entering, (root, _) = _entering(diagram.legs, sources) or [(0, ())]
    flows = [(name, 1 << vertex, n) for vertex, momentum in entering for name, n in momentum]
    tree, momenta = hanging_parts(diagram.vertices, lines, root), dict[int, Momentum]()
    chords = [index for index in range(len(lines)) if index not in tree]
    for index, name in zip(chords, _free_names("k", diagram), strict=False):
        momenta[index] = ((name, 1),)
        flows += [(name, 1 << lines[index][0], -1), (name, 1 << lines[index][1], 1)]
    flows.sort(key=lambda flow: flow[0])
    for index, part in tree.items():
        sign = 1 if part >> lines[index][0] & 1 else -1
        total: dict[str, int | Fraction] = {}
        for name, vertex, n in flows:
            if part & vertex:
                total[name] = total.get(name, 0) + sign * n
        momenta[index] = tuple([(name, n) for name, n in total.items() if n])
    diagram = diagram._replace(
        momenta=tuple([momenta[n] for n in range(len(lines))]), sources=sources
    )
    return diagram if sources else without_last_leg(diagram)


def _entering(
    legs: Iterable[Leg] | None, sources: Iterable[Source] | None
) -> list[tuple[int, Momentum]]:
    return [(end.vertex, end.momentum) for ends in (legs, sources) for end in ends or ()]


def without_last_leg(diagram: Diagram) -> Diagram:
    """The last leg gets its momentum by conservation."""
    if not diagram.legs:
        return diagram
    *others, last = diagram.legs
    by_others = opposite(total_of(leg.momentum for leg in others))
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
    """The first at which what enters is neither 0 nor a multiple of all that enters the diagram."""
    external = _entering(diagram.legs, diagram.sources)
    overall, entering = (
        total_of(p for _, p in external),
        [list[Momentum]() for _ in diagram.vertex_names],
    )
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
