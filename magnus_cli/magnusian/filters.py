"""QGRAF's filters on diagrams, and the singular terms that they drop.

A bridge is a line whose removal splits the diagram.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.graphs.graph import Edges, holds_together, neighbour_masks
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.momenta import hanging_parts


class Separations(NamedTuple):
    """Parts of a connected multigraph, as bit masks, with the lines that join each to the rest."""

    by_one_line: dict[int, int]
    by_two_lines: list[tuple[int, tuple[int, int]]]


@lru_cache(maxsize=1 << 10)
def separations(vertices: int, lines: Edges) -> Separations:
    """A bridge lies on no loop, and two lines split a diagram if they lie on the same loops."""
    tree, everything = hanging_parts(vertices, lines, 0), (1 << vertices) - 1
    chords = {index: line for index, line in enumerate(lines) if index not in tree}
    loops = {index: {index} for index in chords}
    for index, part in tree.items():
        loops[index] = {c for c, (u, v) in chords.items() if (part >> u ^ part >> v) & 1}
    neighbours, pairs = neighbour_masks(vertices, lines), []
    for a, b in combinations(range(len(lines)), 2):
        if loops[a] == loops[b]:
            side = tree.get(a, 0) ^ tree.get(b, 0)
            parts = (side, everything ^ side)
            pairs += [(part, (a, b)) for part in parts if holds_together(neighbours, part)]
    return Separations({index: part for index, part in tree.items() if not loops[index]}, pairs)


def bridges(diagram: Diagram) -> Iterable[int]:
    return separations(diagram.vertices, diagram.lines).by_one_line.keys()


def _leg_masks(diagram: Diagram) -> list[int]:
    """The vertex of each leg as a bit. In the operator, the fields that are left count as legs."""
    if diagram.legs is None:
        return [1 << v for v, fields in enumerate(diagram.free_fields) for _ in fields]
    return [1 << leg.vertex for leg in diagram.legs]


def _has_bridge_before(diagram: Diagram, count: int, spared: frozenset[int]) -> bool:
    """Whether some bridge has just so many legs on one side."""
    legs = _leg_masks(diagram)
    for index, part in separations(diagram.vertices, diagram.lines).by_one_line.items():
        inside = len([leg for leg in legs if leg & part])
        if count in (inside, len(legs) - inside) and index not in spared:
            return True
    return False


def has_tadpole(diagram: Diagram, spared: frozenset[int] = frozenset()) -> bool:
    return _has_bridge_before(diagram, 0, spared)


def has_self_energy(diagram: Diagram, spared: frozenset[int] = frozenset()) -> bool:
    """On a leg, or as a part without legs that hangs between two lines."""
    with_legs = sum(set(_leg_masks(diagram)))
    return _has_bridge_before(diagram, 1, spared) or any(
        not part & with_legs and not spared.issuperset(lines)
        for part, lines in separations(diagram.vertices, diagram.lines).by_two_lines
    )


# Each says whether a diagram is dropped. `maxcut` drops terms instead.
_DROPS: dict[str, Callable[[Diagram], bool]] = {
    "onepi": lambda diagram: bool(bridges(diagram)),
    "notadpole": has_tadpole,
    "onshell": lambda diagram: _has_bridge_before(diagram, 1, frozenset()),
    "nosigma": has_self_energy,
}
FILTERS = (*_DROPS, "maxcut")
NEED_LEGS = frozenset(("notadpole", "onshell", "nosigma"))


def read_filters(given: str | Iterable[str]) -> frozenset[str]:
    texts = [given] if isinstance(given, str) else given
    names = [name for text in texts for name in str(text).lower().replace(",", " ").split()]
    for name in names:
        if name not in FILTERS:
            raise InputError(f"--only: {name!r} is not a filter{did_you_mean(name, FILTERS)}")
    return frozenset(names)


def keeps(diagram: Diagram, filters: frozenset[str]) -> bool:
    return not any(_DROPS[name](diagram) for name in filters if name in _DROPS)


def singular_for(diagram: Diagram) -> list[str]:
    """The filters that drop a diagram whose terms have Gret(0), or two poles at one momentum.

    A line that cannot go on shell has no pole.
    """
    tests = {"notadpole": has_tadpole, "nosigma": has_self_energy}
    return [name for name, test in tests.items() if test(diagram, diagram.off_shell)]
