"""Which graphs a table lists."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import comb, prod

from magnus_cli.errors import InputError
from magnus_cli.weights.graphs.graph import Basis, Section


@dataclass(frozen=True)
class Selection:
    """Which kind of graph a table lists, whatever its size."""

    basis: Basis = "color"
    descendants: bool = False
    cuts: bool = True
    nonzero: bool = False
    max_valence: int | None = None

    def __post_init__(self) -> None:
        if self.basis == "color" and not self.cuts:
            raise InputError("only the BW basis has cuts to leave out: add --basis bw")

    def most_loops(self, vertices: int) -> int | None:
        """Return the highest L that is possible, or None if there is no end."""
        if vertices == 1:
            return 0
        bounds = [] if self.descendants else [comb(vertices, 2)]
        if self.max_valence is not None:
            bounds.append(vertices * self.max_valence // 2)
        return min(bounds) - vertices + 1 if bounds else None

    def topology_sizes(self, section: Section) -> Iterator[tuple[int, list[int]]]:
        """Yield each number of edges that a topology in a section can have, with the possible
        numbers of blue or cut edges.

        In the BW basis the topology is that of the retarded edges, so it is they that connect all
        vertices; and L − E_cut is even (colour parity, Sec. 2.5).
        """
        edges = section.edges
        loops = section.loops
        for size in range(section.vertices - 1, min(edges, comb(section.vertices, 2)) + 1):
            if self.basis == "color":
                blues_or_cuts = list(range(edges + 1)) if self.descendants or size == edges else []
            else:
                blues_or_cuts = [
                    cuts
                    for cuts in range(loops % 2, (edges - size if self.cuts else 0) + 1, 2)
                    if self.descendants or size + cuts == edges
                ]
            if blues_or_cuts:
                yield size, blues_or_cuts


@dataclass(frozen=True)
class Request:
    """A selection up to V vertices and L loops or, if `exact`, at just these."""

    selection: Selection
    vertices: int
    loops: int | None = None
    exact: bool = False

    def __post_init__(self) -> None:
        if self.vertices < 1:
            raise InputError(f"a graph has at least 1 vertex, not {self.vertices}")
        for name, value in (("loops", self.loops), ("max-valence", self.selection.max_valence)):
            if value is not None and value < 0:
                raise InputError(f"--{name} cannot be negative, but is {value}")
        if self.loops is None and self.selection.most_loops(self.vertices) is None:
            raise InputError("descendants have no highest L: give --loops or --max-valence")

    def sections(self, fewest_vertices: int = 1) -> Iterator[Section]:
        """Each V and L that can hold a graph, in the order of a table."""
        for vertices in range(self.vertices if self.exact else fewest_vertices, self.vertices + 1):
            bounds = (self.selection.most_loops(vertices), self.loops)
            fewest = self.loops if self.exact and self.loops is not None else 0
            for loops in range(fewest, min(b for b in bounds if b is not None) + 1):
                if self.selection.cuts or loops % 2 == 0:
                    yield Section(vertices, loops)


@lru_cache(maxsize=256)
def most_decorations(selection: Selection, section: Section, size: int, blues_or_cuts: int) -> int:
    """Return a bound on the ways to put edges of both kinds on any topology with `size` edges."""
    color = selection.basis == "color"
    pairs = comb(section.vertices, 2)

    def ways(total: int, places: int, uses_room: bool) -> int:
        """Bound the ways to put `total` edges on so many pairs, within any limit on valence."""
        count = comb(places + total - 1, total) if total else 1
        if uses_room and selection.max_valence is not None:
            ends = max(section.vertices * selection.max_valence - 2 * size, 0)
            count = min(count, comb(ends, 2 * total) * prod(range(1, 2 * total, 2)))
        return count

    bundles = ways(section.edges - size - (0 if color else blues_or_cuts), size, True)
    if color:
        fewer = min(blues_or_cuts, section.edges - blues_or_cuts)
        return bundles * min(comb(section.edges, fewer), ways(fewer, size, False))
    places = pairs if selection.descendants else pairs - size - blues_or_cuts + 1
    return bundles * ways(blues_or_cuts, places, True)
