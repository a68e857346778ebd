"""Which table is asked for, and in which format."""

from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.support.running.program import gzipped_if
from magnus_cli.tables.writing.table_formats import NEEDS_EVERY_ROW, TableFormat, table_format
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.graph import Edges, Section


class Table(NamedTuple):
    """Everything that decides the bytes. Without a format, the rows are only counted.

    With `lines`, the table has only the graphs on that multigraph.
    """

    selection: Selection
    sections: tuple[Section, ...]
    format: str | None = "csv"
    compress: bool = False
    lines: Edges | None = None

    def style(self) -> TableFormat:
        """Return the templates of the table's format."""
        section = self.sections[0] if self.format == "omegadata" else None
        return table_format(self.format or "csv", self.selection.basis, section)

    def check(self) -> None:
        """Refuse a table that its format cannot hold."""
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
        if self.selection.nonzero or self.selection.max_valence is not None or self.lines:
            raise InputError(f"{NEEDS_EVERY_ROW}: drop --nonzero, --max-valence and --topology")

    def packed(self, data: bytes) -> bytes:
        """Return some bytes of the table, compressed if the table is."""
        return gzipped_if(data, self.compress)
