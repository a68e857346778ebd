"""The filters on diagrams: QGRAF's, and one for worldlines.

A bridge is a line whose removal splits the diagram.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.feynman_diagrams.diagram import Diagram
from magnus_cli.feynman_diagrams.worldlines import is_scaleless
from magnus_cli.graphs.spanning import separations


def bridges(diagram: Diagram) -> Iterable[int]:
    return separations(diagram.vertices, diagram.lines).by_one_line.keys()


def _leg_masks(diagram: Diagram) -> list[int]:
    """The vertex of each leg as a bit. In the operator, the fields that are left count as legs."""
    if diagram.legs is None:
        return [1 << v for v, fields in enumerate(diagram.free_fields) for _ in fields]
    return [1 << leg.vertex for leg in diagram.legs]


def bridges_before(diagram: Diagram, count: int) -> set[int]:
    """The bridges with just so many legs on one side: 0 for a tadpole, 1 for a leg's momentum.

    >>> from magnus_cli.feynman_diagrams.diagram import Leg
    >>> bridges_before(Diagram(("1", "2"), ((0, 1),), legs=(Leg(0, ()), Leg(0, ()))), 0)
    {0}
    """
    legs, found = _leg_masks(diagram), set()
    for index, part in separations(diagram.vertices, diagram.lines).by_one_line.items():
        inside = len([leg for leg in legs if leg & part])
        if count in (inside, len(legs) - inside):
            found.add(index)
    return found


def around_self_energies(diagram: Diagram) -> list[tuple[int, int]]:
    """The pairs of lines by which a part without legs hangs. They have the same momentum."""
    with_legs = sum(set(_leg_masks(diagram)))
    pairs = separations(diagram.vertices, diagram.lines).by_two_lines
    return [lines for part, lines in pairs if not part & with_legs]


class Filter(NamedTuple):
    """`drops` says it in words, and `applies` for one diagram."""

    drops: str
    applies: Callable[[Diagram], object]
    needs_legs: bool = False


FILTERS = {
    "onepi": Filter("diagrams that one line holds together", bridges),
    "notadpole": Filter("diagrams with a line of momentum 0", lambda d: bridges_before(d, 0), True),
    "onshell": Filter("diagrams with a self-energy on a leg", lambda d: bridges_before(d, 1), True),
    "nosigma": Filter(
        "diagrams with any self-energy, also a regular one",
        lambda diagram: bridges_before(diagram, 1) or around_self_energies(diagram),
        True,
    ),
    "noscaleless": Filter(
        "worldline diagrams in which a body feels its own static field, and keeps those in which "
        "it meets its own radiation",
        is_scaleless,
    ),
    "maxcut": Filter("terms with fewer than L cuts, and no diagram", lambda diagram: False),
}
_OTHER_SPELLINGS = {"1pi": "onepi", "notadpoles": "notadpole"}


def read_filters(given: str | Iterable[str]) -> frozenset[str]:
    texts = [given] if isinstance(given, str) else given
    words = [word for text in texts for word in str(text).lower().replace(",", " ").split()]
    names = [_OTHER_SPELLINGS.get(word, word) for word in words]
    for name in names:
        if name not in FILTERS:
            raise InputError(f"--only: {name!r} is not a filter{did_you_mean(name, FILTERS)}")
    return frozenset(names)


def check_filters(filters: frozenset[str], has_worldlines: bool) -> None:
    if has_worldlines and (others := sorted(filters - {"noscaleless"})):
        raise InputError(f"--only {others[0]} is not for worldlines; their filter is noscaleless")
    if "noscaleless" in filters and not has_worldlines:
        raise InputError("--only noscaleless needs `worldlines`, which the input does not give")


def keeps(diagram: Diagram, filters: frozenset[str]) -> bool:
    return not any(FILTERS[name].applies(diagram) for name in filters)


def with_off_shell(diagram: Diagram, fields: frozenset[str]) -> Diagram:
    """The lines of these fields cannot go on shell (Sec. 3.2)."""
    if not fields:
        return diagram
    lines = [n for n, ends in enumerate(diagram.species or ()) if not fields.isdisjoint(ends)]
    return diagram._replace(off_shell=diagram.off_shell.union(lines))
