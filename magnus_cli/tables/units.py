"""A table as a sequence of units of work, which do not depend on who does them."""

from collections.abc import Iterator
from typing import NamedTuple

from magnus_cli.coefficients.weights import weigh
from magnus_cli.errors import InputError
from magnus_cli.graphs.classes import ROWS_AT_ONCE, RowRange, row_ranges, split
from magnus_cli.graphs.graph import Section
from magnus_cli.graphs.request import Selection
from magnus_cli.running.program import packed
from magnus_cli.writing.bulk import block_text
from magnus_cli.writing.table_formats import ABSENT_ROWS, Groups, TableFormat, table_format

# What any range of rows costs, counted in rows.
_OVERHEAD = 1000


class Table(NamedTuple):
    """Everything that decides the bytes. Without a format, the rows are only counted."""

    selection: Selection
    sections: tuple[Section, ...]
    format: str | None = "csv"
    compress: bool = False

    def style(self) -> TableFormat:
        section = self.sections[0] if self.format == "omegadata" else None
        return table_format(self.format or "csv", self.selection.basis, section)

    def check(self) -> None:
        if self.format != "omegadata":
            return
        if not self.sections:
            raise InputError("the table is empty: no graph of that V and L has these properties")
        if len(self.sections) != 1:
            raise InputError("an OmegaData file holds one V and one L: give --loops and --exact")
        if self.selection.descendants:
            raise InputError("an OmegaData file holds primary graphs alone: drop --descendants")
        if self.selection.basis == "bw" and self.selection.cuts and self.sections[0].loops:
            raise InputError("an OmegaData file has no place for cuts: add --no-cuts")

    def warning(self) -> str | None:
        leaves_out = self.selection.nonzero or self.selection.max_valence is not None
        return ABSENT_ROWS if self.format == "omegadata" and leaves_out else None

    def packed(self, data: bytes) -> bytes:
        return packed(data, self.compress)


class TableUnit(NamedTuple):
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


def plan(table: Table) -> Iterator[TableUnit]:
    for section in table.sections:
        batch, weight = list[RowRange](), 0
        for whole in row_ranges(table.selection, section):
            for row_range, rows in split(table.selection, section, whole):
                if batch and weight + rows > ROWS_AT_ONCE:
                    yield TableUnit(table, section, batch, weight)
                    batch, weight = [], 0
                batch.append(row_range)
                weight += rows + _OVERHEAD
        if batch:
            yield TableUnit(table, section, batch, weight)


def render(unit: TableUnit) -> UnitText:
    table, style = unit.table, unit.table.style()
    texts, rows, listed = list[bytes](), 0, 0
    first = last = None
    for row_range in unit.row_ranges:
        weighted = weigh(table.selection, unit.section, row_range)
        rows, listed = rows + len(weighted.block), listed + weighted.listed
        if table.format and len(weighted.block):
            groups = style.groups(
                row_range.topology, unit.section.edges - row_range.seconds, row_range.seconds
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
