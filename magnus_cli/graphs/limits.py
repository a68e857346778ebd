"""How large a table may be. The checks are quick, so that a refusal comes at once."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, comb, factorial, prod

from magnus_cli.errors import InputError
from magnus_cli.graphs.counting import count_rows
from magnus_cli.graphs.decorations import most_decorations
from magnus_cli.graphs.graph import Basis, Section
from magnus_cli.graphs.request import Request, Selection

MAX_VERTICES = 20
MAX_LOOPS = 60
MAX_ROWS = 10**10
MAX_DECORATIONS = 1 << 21
# A topology's arrays must fit in memory: any topology to this V, or one with at most these edges.
DENSE_VERTICES = {"color": 7, "bw": 9}
SPARSE_EDGES = {"color": 13, "bw": 20}
# Past this V, counting is too slow to be a first check.
_QUICK_COUNT = 12


def checked_sections(
    request: Request, wanted: Callable[[Section], bool] = lambda section: True
) -> list[Section]:
    """The sections of a request that are wanted, if they are within the limits."""
    if request.vertices > MAX_VERTICES:
        raise InputError(
            f"{request.vertices} vertices are past the limit for tables, which is {MAX_VERTICES}; "
            "`magnus omega` takes single graphs that are larger"
        )
    sections = []
    for section in filter(wanted, request.sections()):
        check_section(request.selection, section)
        sections.append(section)
    total = 0
    for section in sections:
        total += rough_rows(request.selection, section)
        if total > MAX_ROWS:
            raise _refusal(section, f"the table would pass the limit of {MAX_ROWS:,} rows")
    return sections


def check_section(selection: Selection, section: Section) -> None:
    """Refuse a V and L whose work on one topology would not fit in memory."""
    if section.loops > MAX_LOOPS or section.vertices > MAX_VERTICES:
        raise _refusal(section, f"the limits are {MAX_VERTICES} vertices and {MAX_LOOPS} loops")
    for size, seconds in selection.shapes(section):
        if not fits_in_arrays(selection.basis, section.vertices, size):
            dense, sparse = DENSE_VERTICES[selection.basis], SPARSE_EDGES[selection.basis]
            raise _refusal(
                section, f"past {dense} vertices, the limit is {sparse} edges in a topology"
            )
        if max(most_decorations(selection, section, size, n) for n in seconds) > MAX_DECORATIONS:
            raise _refusal(
                section, f"one directed graph would pass the limit of {MAX_DECORATIONS:,} rows"
            )


def fits_in_arrays(basis: Basis, vertices: int, edges: int) -> bool:
    """Whether the orientations of a topology of this size fit in memory."""
    sparse = vertices <= MAX_VERTICES and edges <= max(SPARSE_EDGES[basis], vertices - 1)
    return vertices <= DENSE_VERTICES[basis] or sparse


def can_count(section: Section) -> bool:
    """Whether Burnside's lemma counts a section within a few seconds."""
    return section.loops <= MAX_LOOPS and (section.vertices <= _QUICK_COUNT or section.edges <= 16)


def _refusal(section: Section, reason: str) -> InputError:
    return InputError(
        f"V = {section.vertices}, L = {section.loops} is too large: {reason}. "
        "Ask for fewer --vertices or --loops, or set --max-valence"
    )


def rough_rows(selection: Selection, section: Section) -> int:
    """The rows of a section, zeros included, to about an order of magnitude."""
    if section.vertices <= _QUICK_COUNT:
        counted = count_rows(selection, section)
        if selection.max_valence is None or section.vertices == 1:
            return counted
        return min(counted, _by_pairing(selection, section))
    return _by_pairing(selection, section)


def _by_pairing(selection: Selection, section: Section) -> int:
    """Give each vertex some ends of edges, pair the ends up, and choose arrows and kinds."""
    edges, limit = section.edges, selection.max_valence
    valence = edges if limit is None else min(limit, edges)
    dealt = [1] + [0] * (2 * edges)
    for _ in range(section.vertices):
        dealt = [
            sum(comb(n, k) * dealt[n - k] for k in range(1, min(valence, n) + 1))
            for n in range(2 * edges + 1)
        ]
    topologies = Fraction(dealt[-1], prod(range(2, 2 * edges + 1, 2)) * factorial(section.vertices))
    if selection.basis == "color":
        return ceil(topologies * (1 << 2 * edges))
    cuts = range(section.loops % 2, section.loops + 1 if selection.cuts else 1, 2)
    return ceil(topologies * sum(comb(edges, n) << edges - n for n in cuts))
