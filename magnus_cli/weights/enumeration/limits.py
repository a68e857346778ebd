"""How large a table may be. The checks are quick, so that a refusal comes at once."""

from collections import Counter
from fractions import Fraction
from functools import cache
from math import ceil, comb, factorial, prod

from magnus_cli.errors import InputError
from magnus_cli.weights.enumeration.counting import count_rows
from magnus_cli.weights.enumeration.request import Request, Selection, most_decorations
from magnus_cli.weights.graphs.graph import Basis, Edges, Section

MAX_VERTICES = 20
MAX_LOOPS = 60
# Two bits for each line make a routing of a diagram one integer.
MAX_LINES = 31
MAX_ROWS = 10**10
MAX_DECORATIONS = 1 << 21
# A topology's arrays must fit in memory: any topology to this V, or one with at most these edges.
DENSE_VERTICES = {"color": 7, "bw": 9}
SPARSE_EDGES = {"color": 13, "bw": 20}
# Past this V, counting is too slow to be a first check.
_QUICK_COUNT = 12


def checked_sections(request: Request, fewest_vertices: int = 1) -> list[Section]:
    """Return the sections of a request from some V on, if they are within the limits."""
    if request.vertices > MAX_VERTICES:
        raise InputError(
            f"{request.vertices} vertices are past the limit for tables, which is {MAX_VERTICES}; "
            "`magnus omega` takes single graphs that are larger"
        )
    sections = []
    for section in request.sections(fewest_vertices):
        reason = why_too_large(request.selection, section)
        if reason:
            raise _refusal(section, reason)
        sections.append(section)
    total = 0
    for section in sections:
        total += estimate_row_count(request.selection, section)
        if total > MAX_ROWS:
            raise _refusal(
                section, f"by estimate, the table would pass the limit of {MAX_ROWS:,} rows"
            )
    return sections


def why_too_large(selection: Selection, section: Section) -> str | None:
    """Return why the work on one topology of this V and L would not fit in memory, or None if it
    would.
    """
    if section.loops > MAX_LOOPS or section.vertices > MAX_VERTICES:
        return f"the limits are {MAX_VERTICES} vertices and {MAX_LOOPS} loops"
    for size, blues_or_cuts in selection.topology_sizes(section):
        if not fits_in_arrays(selection.basis, section.vertices, size):
            dense = DENSE_VERTICES[selection.basis]
            sparse = SPARSE_EDGES[selection.basis]
            return f"past {dense} vertices, the limit is {sparse} edges in a topology"
        if (
            max(most_decorations(selection, section, size, n) for n in blues_or_cuts)
            > MAX_DECORATIONS
        ):
            return f"one directed graph would pass the limit of {MAX_DECORATIONS:,} rows"
    return None


def fits_in_arrays(basis: Basis, vertices: int, edges: int) -> bool:
    """Whether the orientations of a topology of this size fit in memory."""
    sparse = vertices <= MAX_VERTICES and edges <= max(SPARSE_EDGES[basis], vertices - 1)
    return vertices <= DENSE_VERTICES[basis] or sparse


def check_multigraph(vertices: int, lines: Edges, cuts: bool = True) -> None:
    """Refuse a multigraph whose colourings or orientations are too many to go through."""
    bundles = Counter(lines)
    if cuts and prod(size + 1 for size in bundles.values()) > MAX_DECORATIONS:
        raise InputError(
            f"a graph with {len(lines)} edges has over {MAX_DECORATIONS:,} "
            "colourings, which is the limit"
        )
    if not fits_in_arrays("bw", vertices, len(bundles)):
        raise InputError(
            f"{vertices} vertices and {len(bundles)} edges are past the limit of tables, which "
            f"is {MAX_VERTICES} vertices, and {SPARSE_EDGES['bw']} edges with more than "
            f"{DENSE_VERTICES['bw']} vertices"
        )


def can_count(section: Section) -> bool:
    """Whether Burnside's lemma counts a section within a few seconds."""
    return section.loops <= MAX_LOOPS and (section.vertices <= _QUICK_COUNT or section.edges <= 16)


def _refusal(section: Section, reason: str) -> InputError:
    """Return the error for a section that is too large, with what to ask for in its place."""
    return InputError(
        f"V = {section.vertices}, L = {section.loops} is too large: {reason}. "
        "Ask for fewer --vertices or --loops, or set --max-valence"
    )


def estimate_row_count(selection: Selection, section: Section) -> int:
    """Estimate the rows of a section, zeros included, to about an order of magnitude."""
    if section.vertices <= _QUICK_COUNT:
        counted = count_rows(selection, section)
        if selection.max_valence is None or section.vertices == 1:
            return counted
        return min(counted, _estimate_from_topologies(selection, section))
    return _estimate_from_topologies(selection, section)


def estimate_topology_count(section: Section, max_valence: int | None) -> Fraction:
    """Estimate how many connected multigraphs have this V and L, without listing them.

    The ends of the edges are put on vertices in every way, and all labels are then divided out.
    """
    vertices = section.vertices
    edges = section.edges
    labellings = factorial(vertices) * factorial(edges) << edges
    return Fraction(_connected_placings(vertices, edges, max_valence), labellings)


def _estimate_from_topologies(selection: Selection, section: Section) -> int:
    """Estimate the rows as each topology with every choice of arrows and kinds, cyclic ones
    included.
    """
    edges = section.edges
    topologies = estimate_topology_count(section, selection.max_valence)
    if selection.basis == "color":
        return ceil(topologies * (1 << 2 * edges))
    cuts = range(section.loops % 2, section.loops + 1 if selection.cuts else 1, 2)
    return ceil(topologies * sum(comb(edges, n) << edges - n for n in cuts))


@cache
def _placings(vertices: int, ends: int, valence: int | None) -> int:
    """Return the ways to put labelled ends on labelled vertices, at most `valence` on each."""
    if valence is None or not vertices:
        return int(vertices**ends)
    counts = range(min(valence, ends) + 1)
    return sum(comb(ends, n) * _placings(vertices - 1, ends - n, valence) for n in counts)


@cache
def _connected_placings(vertices: int, edges: int, valence: int | None) -> int:
    """Count the placings that give a connected graph: all, less those in which the first vertex is
    in a smaller component.
    """
    return _placings(vertices, 2 * edges, valence) - sum(
        comb(vertices - 1, v - 1)
        * comb(edges, e)
        * _connected_placings(v, e, valence)
        * _placings(vertices - v, 2 * (edges - e), valence)
        for v in range(1, vertices)
        for e in range(v - 1, edges + 1)
    )
