"""Graphs from an input in any format. Every command reads them through here."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.records import Record, check_is_decoded
from magnus_cli.support.syntax.source import Notify, Source, ignore, open_source
from magnus_cli.tables.reading.detect import graph_records
from magnus_cli.tables.reading.entries import Entry, entry_from

Read = TypeVar("Read")
# From this much text on, arrays repay the time that it takes to load numpy and to set them up.
WORTH_ARRAYS = 20_000


def read_graphs(given: str, notify: Notify = ignore) -> Iterator[Entry]:
    """Yield the graphs in a file, on standard input (`-`), or in the text itself."""
    with open_source(given, notify) as source:
        yield from entries(source)


def entries(source: Source) -> Iterator[Entry]:
    """Yield the checked graphs of an input that is open."""

    def checked(record: Record, place: str) -> Entry:
        return entry_from(record, place, source.line_in_file(record.line))

    return checked_records(source, graph_records(source), checked)


def checked_records(
    source: Source, records: Iterable[Record], check: Callable[[Record, str], Read]
) -> Iterator[Read]:
    """Yield what `check` makes of each record and its place. Any error gets the line at fault."""
    for record in records:
        try:
            if source.has_undecodable_bytes:
                check_is_decoded(record)
            yield check(record, source.place(record.line))
        except InputError as error:
            line = record.field_lines.get(getattr(error, "key", ""), record.line)
            raise source.error(line, error) from None
