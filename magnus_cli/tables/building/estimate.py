"""The rows and bytes of a table, without writing it."""

import random
from fractions import Fraction
from itertools import combinations, cycle, islice
from math import ceil

from magnus_cli.support.running.estimate import Accuracy, Estimate, sampled
from magnus_cli.tables.building.table import Table
from magnus_cli.weights.arrays.blocks import weighed_block
from magnus_cli.weights.arrays.integers import denominator
from magnus_cli.weights.enumeration.classes import RowRange, classes, oriented, row_ranges
from magnus_cli.weights.enumeration.counting import count_rows
from magnus_cli.weights.enumeration.decorations import decorations
from magnus_cli.weights.enumeration.limits import estimate_topology_count
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.graph import Row, Section, make_graph

_SAMPLED_RANGES = 150
_SAMPLED_ROWS = 1 << 13
# Past this, merely listing the topologies to sample from takes long.
_MOST_SAMPLED = 2 * 10**8
_MOST_TOPOLOGIES = 30_000


def listed_classes(table: Table) -> int | None:
    """Return the classes that a run goes through, zeros included, if that is known beforehand."""
    if table.selection.max_valence is not None or table.lines is not None:
        return None
    return sum(count_rows(table.selection, section) for section in table.sections)


def estimates(table: Table) -> list[Estimate]:
    """Return the rows and the bytes of each V and L of a table."""
    found = [(section, *_rows(table.selection, section)) for section in table.sections]
    return [Estimate(s, rows, how, round(rows * row_length(table, s))) for s, rows, how in found]


def _rows(selection: Selection, section: Section) -> tuple[int, Accuracy]:
    """Return the rows of one V and L: counted if that is possible, and else from a sample."""
    counted = count_rows(selection, section) if selection.max_valence is None else None
    if counted is not None and not selection.nonzero:
        return counted, "exact"
    if counted is not None and (
        counted > _MOST_SAMPLED or (section.vertices > 8 and counted > 10**6)
    ):
        return counted, "at most"
    if (
        counted is None
        and estimate_topology_count(section, selection.max_valence) > _MOST_TOPOLOGIES
    ):
        return count_rows(selection, section), "at most"

    every = list(row_ranges(selection, section))
    chance = random.Random(0)
    sample, accuracy = sampled(every, _SAMPLED_RANGES, chance)
    kept = listed = Fraction(0)
    for row_range in sorted(sample):
        part, share = _some_orientations(selection, section, row_range, chance)
        if selection.nonzero:
            weighted = weighed_block(selection, section, part)
            rows = len(weighted.block)
            all_rows = weighted.listed
        else:
            rows = all_rows = len(classes(selection, section, part))
        kept = kept + rows / share
        listed = listed + all_rows / share
        accuracy = accuracy if share == 1 else "about"
    # Where the number of classes is known, only their share that is kept needs estimating.
    scale = counted / listed if counted and listed else Fraction(len(every), len(sample) or 1)
    return round(kept * scale), accuracy


def _some_orientations(
    selection: Selection, section: Section, row_range: RowRange, chance: random.Random
) -> tuple[RowRange, Fraction]:
    """Return a random part of a range of rows, and its share of the whole."""
    options = len(
        decorations(selection, row_range.topology, section.edges, row_range.blues_or_cuts)
    )
    orientations = len(oriented(row_range.topology)[0])
    count = min(ceil(_SAMPLED_ROWS / (options or 1)), orientations)
    start = chance.randrange(orientations - count + 1)
    return row_range._replace(start=start, stop=start + count), Fraction(count, orientations)


def row_length(table: Table, section: Section) -> float:
    """Return the length of a made-up row with a typical ω, averaged over its labels."""
    selection = table.selection
    style = table.style()
    vertices, loops = section
    pairs = list(combinations(range(vertices), 2))
    random.Random(0).shuffle(pairs)
    if selection.basis == "color":
        blues_or_cuts = section.edges // 2
        omega = Fraction(selection.nonzero or loops < 3, 6 * vertices)
    else:
        blues_or_cuts = loops // 2 if selection.cuts else 0
        omega = Fraction(-1, denominator(vertices) << max(section.edges - blues_or_cuts - 5, 0))
    supply = cycle(pairs)
    lengths = []
    for _ in range(20):
        edges = list(islice(supply, section.edges))
        graph = make_graph(selection.basis, vertices, edges[blues_or_cuts:], edges[:blues_or_cuts])
        lengths.append(len(style.row(Row(graph, omega, 1)) + style.separator))
    return sum(lengths) / len(lengths)
