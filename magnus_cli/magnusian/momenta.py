"""One routing of momenta for each diagram: an integral family (Sec. 4).

All legs are incoming, and the last one is eliminated by conservation.
"""

from fractions import Fraction
from functools import lru_cache

from magnus_cli.graphs.graph import Edges
from magnus_cli.magnusian.diagram import Diagram, Momentum


@lru_cache(maxsize=1 << 10)
def hanging_parts(vertices: int, lines: Edges, root: int) -> dict[int, int]:
    """For each line of a spanning tree, the vertices that hang from the root by it, as a mask."""
    reached, hangs_by = [root], {}
    for vertex in reached:
        for index, line in enumerate(lines):
            if vertex in line and (other := sum(line) - vertex) not in reached:
                hangs_by[other] = index
                reached.append(other)
    below = [1 << vertex for vertex in range(vertices)]
    for vertex in reversed(reached[1:]):
        below[sum(lines[hangs_by[vertex]]) - vertex] |= below[vertex]
    return {index: below[vertex] for vertex, index in hangs_by.items()}


def routed(diagram: Diagram) -> Diagram:
    """A connected diagram with legs, and with a momentum on each line.

    Each line outside a spanning tree has a loop momentum. A line of the tree then carries all
    that enters the part that hangs by it.
    """
    legs, lines = diagram.legs or (), diagram.lines
    tree = hanging_parts(diagram.vertices, lines, legs[-1].vertex if legs else 0)
    entering = [(vertex, name, n) for vertex, momentum, _ in legs[:-1] for name, n in momentum]
    letter = "k"
    while any(name.rstrip("0123456789") == letter for leg in legs for name, _ in leg.momentum):
        letter += "k"  # The user's legs have taken it.
    momenta: dict[int, Momentum] = {}
    for loop, index in enumerate((i for i in range(len(lines)) if i not in tree), start=1):
        (u, v), name = lines[index], f"{letter}{loop}"
        momenta[index] = ((name, 1),)
        entering += [(u, name, -1), (v, name, 1)]
    entering.sort(key=lambda item: item[1])
    for index, part in tree.items():
        sign = 1 if part >> lines[index][0] & 1 else -1
        total: dict[str, int | Fraction] = {}
        for vertex, name, n in entering:
            if part >> vertex & 1:
                total[name] = total.get(name, 0) + sign * n
        momenta[index] = tuple([(name, n) for name, n in total.items() if n])
    return diagram._replace(momenta=tuple([momenta[index] for index in range(len(lines))]))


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
