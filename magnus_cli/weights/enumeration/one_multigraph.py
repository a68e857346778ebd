"""The part of a table whose graphs have the same lines, whatever their kinds and arrows."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import prod

from magnus_cli.errors import InputError
from magnus_cli.weights.enumeration.classes import RowRange
from magnus_cli.weights.enumeration.decorations import Example
from magnus_cli.weights.enumeration.limits import MAX_ROWS, check_multigraph
from magnus_cli.weights.enumeration.orientations import orientation_classes
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.canonical import automorphisms
from magnus_cli.weights.graphs.graph import (
    Edges,
    Graph,
    Section,
    holds_together,
    joined_pairs,
    neighbour_masks,
    relabel,
    undirected,
)
from magnus_cli.weights.graphs.topology import Topology, known_topology


def most_rows_on(selection: Selection, vertices: int, lines: Edges) -> int:
    """Return a bound on the rows on a multigraph, which is close in colour.

    A table past the limits is refused.
    """
    check_multigraph(vertices, lines, selection.cuts)
    symmetries = automorphisms(Graph("bw", vertices, (), lines))
    arrows, _, _ = orientation_classes(Topology(vertices, joined_pairs(lines)), symmetries)
    paintings = prod(size + 1 for size in Counter(lines).values()) if selection.cuts else 1
    # In BW, half of the paintings have the wrong parity.
    rows = len(arrows) * (paintings if selection.basis == "color" else -(-paintings // 2))
    if rows > MAX_ROWS:
        raise InputError(f"by estimate, the table would pass the limit of {MAX_ROWS:,} rows")
    return rows


def ranges_on(selection: Selection, section: Section, lines: Edges) -> Iterator[RowRange]:
    """Yield the ranges of the graphs on a multigraph, in the order of a table."""
    examples: dict[tuple[int, Topology, int], set[Example]] = {}
    for first, second in _paintings(selection, section, lines):
        directed = joined_pairs(lines if selection.basis == "color" else first)
        topology, label = known_topology(section.vertices, directed)
        examples.setdefault((len(directed), topology, len(second)), set()).add(
            (undirected(relabel(first, label)), undirected(relabel(second, label)))
        )
    for (_, topology, blues_or_cuts), found in sorted(examples.items()):
        yield RowRange(topology, blues_or_cuts, examples=tuple(sorted(found)))


def _paintings(selection: Selection, section: Section, lines: Edges) -> Iterator[Example]:
    """Yield each way to make some lines of every bundle blue or cut, as far as the selection rules
    allow.
    """
    bundles = Counter(lines)
    everything = (1 << section.vertices) - 1
    for counts in product(*(range(size + 1 if selection.cuts else 1) for size in bundles.values())):
        uncut_loops = section.loops - sum(counts)
        if selection.basis == "bw" and (uncut_loops < 0 or uncut_loops % 2):
            continue
        painted = list(zip(bundles.items(), counts, strict=True))
        first = tuple([pair for (pair, size), n in painted for _ in range(size - n)])
        second = tuple([pair for (pair, _), n in painted for _ in range(n)])
        neighbours = neighbour_masks(section.vertices, first)
        if selection.basis == "color" or holds_together(neighbours, everything):
            yield first, second
