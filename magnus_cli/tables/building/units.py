"""A table as a sequence of units of work, which do not depend on who does them."""

from collections.abc import Iterator
from typing import NamedTuple

from magnus_cli.support.running.batches import batched
from magnus_cli.tables.building.table import Table
from magnus_cli.tables.writing.bulk import block_text
from magnus_cli.tables.writing.table_formats import Groups
from magnus_cli.weights.arrays.blocks import weighed_block
from magnus_cli.weights.enumeration.classes import ROWS_AT_ONCE, RowRange, row_ranges, split_range
from magnus_cli.weights.enumeration.one_multigraph import ranges_on
from magnus_cli.weights.graphs.graph import Row, Section

# What any range of rows costs, counted in rows.
_OVERHEAD = 1000


class TableUnit(NamedTuple):
    """Some ranges of rows that one worker makes at once. `weight` is about their number."""

    table: Table
    section: Section
    row_ranges: list[RowRange]
    weight: int


class UnitText(NamedTuple):
    """The text of a unit, and the groups in which its first and last rows stand."""

    section: Section
    pieces: list[bytes]
    rows: int
    listed: int
    first: Groups | None
    last: Groups | None


def table_units(table: Table) -> Iterator[TableUnit]:
    """Yield the units of work that make up a table, in the order of its rows."""
    for section in table.sections:
        if table.lines is None:
            ranges = row_ranges(table.selection, section)
        else:
            ranges = ranges_on(table.selection, section, table.lines)
        parts = (part for whole in ranges for part in split_range(table.selection, section, whole))
        for batch, weight in batched(parts, ROWS_AT_ONCE, _OVERHEAD):
            yield TableUnit(table, section, batch, weight)


def table_rows(table: Table) -> Iterator[Row]:
    """Yield the rows of a table, one by one."""
    for unit in table_units(table):
        for row_range in unit.row_ranges:
            yield from weighed_block(table.selection, unit.section, row_range).rows()


def unit_text(unit: TableUnit) -> UnitText:
    """Weigh the graphs of one unit, and spell their rows. This is what a worker does."""
    table = unit.table
    style = unit.table.style()
    texts = list[bytes]()
    rows = 0
    listed = 0
    first = last = None
    for row_range in unit.row_ranges:
        weighted = weighed_block(table.selection, unit.section, row_range)
        rows = rows + len(weighted.block)
        listed = listed + weighted.listed
        if table.format and len(weighted.block):
            groups = style.groups(
                row_range.topology,
                unit.section.edges - row_range.blues_or_cuts,
                row_range.blues_or_cuts,
            )
            if last is None:
                first = groups
            else:
                texts.append(style.joint(last, groups).encode())
            texts += block_text(style, weighted)
            last = groups
    if table.compress:
        texts = [table.packed(b"".join(texts))]
    return UnitText(unit.section, texts, rows, listed, first, last)
