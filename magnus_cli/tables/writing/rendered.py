"""Parts of a table that was read, as text, and how they are joined."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from magnus_cli.support.reports.report import Cell, Report, UserText, table_report
from magnus_cli.tables.writing.kept_columns import with_kept
from magnus_cli.tables.writing.table_formats import table_format
from magnus_cli.weights.graphs.graph import Basis, Row

# These need to see all rows, so they take them one by one.
ROW_BY_ROW = ("table", "omegadata")


class Rendered(NamedTuple):
    """So many rows, as text with separators between them.

    For the formats of ROW_BY_ROW, each function of `listings` lists some of them instead. `kept`
    has the user's own columns, which are not in the text yet.
    """

    rows: int
    data: bytes
    listings: Sequence[Callable[[], Iterable[Row]]] = ()
    kept: dict[str, list[str]] | None = None

    def listed(self) -> Iterator[Row]:
        """Yield each row as an object."""
        for listing in self.listings:
            yield from listing()


def joined_parts(
    format_name: str, basis: Basis, parts: Iterable[Rendered], value: str, titles: tuple[str, ...]
) -> Iterator[bytes]:
    """Yield the parts of a table with its header, its separators and its footer."""
    style = table_format(format_name, basis, None, value, titles)
    before = None
    for part in parts:
        if not part.rows:
            continue
        data = part.data
        if titles:
            text = data.decode()
            rows = text.split(style.separator) if style.separator else text.splitlines(True)
            data = style.separator.join(
                with_kept(format_name, rows, titles, part.kept or {})
            ).encode(errors="replace")
        yield from (style.joint(before, ()).encode(), data)
        before = ()
    yield style.joint(before, None).encode()


def parts_as_report(
    basis: Basis, parts: Iterable[Rendered], value: str, titles: Sequence[str]
) -> Report:
    """Return the parts of a table as people read it."""

    def rows() -> Iterator[list[Cell]]:
        for part in parts:
            columns = [(part.kept or {}).get(title) or [""] * part.rows for title in titles]
            ours = table_report(basis, part.listed(), value).rows
            for cells, *texts in zip(ours, *columns, strict=True):
                yield [*cells, *map(UserText, texts)]

    report = table_report(basis, (), value)
    return report._replace(columns=[*report.columns, *titles], rows=rows())
