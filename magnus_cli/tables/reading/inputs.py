"""What every command reads through."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import DIAGRAM, Notify, Source, is_qgraf_run, open_source
from magnus_cli.tables.reading.detect import records
from magnus_cli.tables.reading.entries import Entry, entry_from

if TYPE_CHECKING:
    from magnus_cli.integrands.feynman_diagrams.given import GivenDiagram

Read = TypeVar("Read")
# From this much text on, arrays repay the time that it takes to load numpy and to set them up.
WORTH_ARRAYS = 20_000


def _ignore(message: str) -> None:
    pass


def read_graphs(given: str, notify: Notify = _ignore) -> Iterator[Entry]:
    """The graphs in a file, on standard input (`-`), or in the text itself."""
    with open_source(given, notify) as source:
        yield from entries(source)


def entries(source: Source) -> Iterator[Entry]:
    return _checked(source, lambda r, place: entry_from(r, place, source.line_in_file(r.line)))


def read_diagrams(
    given: str, notify: Notify = _ignore, adapted: Callable[[Record], Record] | None = None
) -> Iterator["GivenDiagram"]:
    """Yield the Feynman diagrams in an input. Each record is `adapted` before it is checked."""
    from magnus_cli.integrands.feynman_diagrams.vertex_labels import with_vertices_told_apart
    from magnus_cli.integrands.reading.diagram_files.checked import diagram_from
    from magnus_cli.integrands.reading.diagram_files.qgraf import check_our_style_is_whole

    def checked(record: Record, place: str) -> "GivenDiagram":
        return diagram_from(adapted(record) if adapted else record, place)

    with open_source(given, notify, DIAGRAM) as source:
        check_our_style_is_whole(source)
        if diagrams := list(_checked(source, checked)):
            yield from with_vertices_told_apart(diagrams)
        elif source.may_be_empty:
            is_qgraf = is_qgraf_run(source.head)
            source.note(
                None, "this QGRAF run found no diagram" if is_qgraf else "there is no diagram"
            )
        else:
            raise source.error(None, f"the input holds no diagram; {DIAGRAM.advice}")


def _checked(source: Source, check: Callable[[Record, str], Read]) -> Iterator[Read]:
    for record in records(source):
        try:
            yield check(record, source.place(record.line))
        except InputError as error:
            line = record.field_lines.get(getattr(error, "key", ""), record.line)
            raise source.error(line, error) from None
