"""Graphs from an input in any format. Every command reads them through here."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from magnus_cli.errors import InputError, LayoutError
from magnus_cli.support.syntax.records import FieldError, Record, check_is_decoded, placed
from magnus_cli.support.syntax.source import (
    Notify,
    Source,
    explaining_undecodable_bytes,
    ignore,
    open_source,
)
from magnus_cli.support.syntax.wanted import GRAPH, Wanted
from magnus_cli.tables.reading.detect import graph_advice, graph_records
from magnus_cli.tables.reading.digraph6 import is_digraph6
from magnus_cli.tables.reading.entries import Entry, entry_from
from magnus_cli.tables.reading.folders import table_files

Read = TypeVar("Read")
# From this much text on, arrays repay the time that it takes to load numpy and to set them up.
_WORTH_ARRAYS = 20_000


def is_worth_arrays(source: Source) -> bool:
    """Whether an input is long enough to be read many rows at a time. digraph6 is very dense."""
    return len(source.head) * (5 if is_digraph6(source.head) else 1) > _WORTH_ARRAYS


def read_graphs(given: str, notify: Notify = ignore, wanted: Wanted = GRAPH) -> Iterator[Entry]:
    """Yield the graphs in a file or a folder, on standard input (`-`), or in the text itself."""
    for source in sources([given], notify, wanted):
        yield from entries(source)


def one_graph(given: Iterator[Entry], taker: str) -> Entry:
    """Return the only graph of an input, for the command or function `taker`."""
    found = list(islice(given, 2))
    if len(found) != 1:
        place = f"{found[1].place}: " if found else ""
        how_many = "more" if found else "none"
        raise InputError(f"{place}{taker} takes one graph, but the input has {how_many}")
    return found[0]


def sources(inputs: Iterable[str], notify: Notify, wanted: Wanted = GRAPH) -> Iterator[Source]:
    """Open one input after another. A folder stands for the tables in it."""
    for given in inputs:
        for name in table_files(given):
            with open_source(name, notify, wanted) as source:
                yield source


def entries(source: Source) -> Iterator[Entry]:
    """Yield the checked graphs of an input that is open."""

    def checked(record: Record, place: str) -> Entry:
        return entry_from(record, place, source.line_in_file(record.line), source.wanted)

    advice = graph_advice(source)
    source.wanted = source.wanted._replace(advice=advice)
    try:
        with explaining_undecodable_bytes():
            yield from checked_records(source, graph_records(source), checked)
    except LayoutError as error:
        raise InputError(str(error) if advice in str(error) else f"{error}; {advice}") from None


def checked_records(
    source: Source, records: Iterable[Record], check: Callable[[Record, str], Read]
) -> Iterator[Read]:
    """Yield what `check` makes of each record and its place. Any error gets the line at fault."""
    for record in records:
        try:
            if source.has_undecodable_bytes:
                check_is_decoded(record)
            yield check(record, source.place(record.line))
        except FieldError as error:
            raise placed(source, record, error) from None
        except InputError as error:
            raise source.error(record.line, error) from None
