"""A file of terms, unit by unit. The units do not depend on who does them, nor do the bytes."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from magnus_cli.feynman_diagrams.diagram import Numbered
from magnus_cli.feynman_diagrams.momenta import routed
from magnus_cli.running.pool import Observer, Pool
from magnus_cli.running.program import packed
from magnus_cli.terms.tally import Tally
from magnus_cli.terms.units import DiagramPart, units
from magnus_cli.writing.contents import Contents
from magnus_cli.writing.form import Form
from magnus_cli.writing.latex_terms import Latex
from magnus_cli.writing.term_rows import Document, rows_text
from magnus_cli.writing.term_tables import TERM_TABLE_FORMATS, TermTable
from magnus_cli.writing.wolfram import Wolfram

_EXPRESSIONS: dict[str, Callable[[Contents], Document]] = {
    "wolfram": Wolfram,
    "form": Form,
    "latex": Latex,
}
TERM_FORMATS = (*TERM_TABLE_FORMATS, *_EXPRESSIONS)
NUMERATOR_FORMATS = ("form", "wolfram")
_NO_CODES = np.zeros((0, 0), np.uint8)


class TermFile(NamedTuple):
    """Everything but the diagrams that decides the bytes. Without a format, terms are counted."""

    contents: Contents
    format: str | None
    compress: bool = False


class UnitTerms(NamedTuple):
    """`continues` says that the text starts with an item, which may need a separator before it.

    `ends_in_item` is None if the unit leaves that as it found it.
    """

    data: bytes
    tally: Tally
    continues: bool
    ends_in_item: bool | None


@lru_cache(maxsize=2)
def _document(contents: Contents, format_name: str) -> Document:
    if format_name in _EXPRESSIONS:
        return _EXPRESSIONS[format_name](contents)
    return TermTable(contents, format_name)


class _Items:
    """Texts with a separator between two items, which are terms or whole frames."""

    def __init__(self, separator: str) -> None:
        self._separator, self.texts, self.continues = separator.encode(), list[bytes](), False
        self.after_item: bool | None = None

    def start(self) -> None:
        self.continues |= self.after_item is None
        self.texts.append(self._separator * bool(self.after_item))

    def add(self, text: str, after_item: bool) -> None:
        self.texts.append(text.encode(errors="replace"))
        self.after_item = after_item


def unit_terms(unit: tuple[TermFile, list[DiagramPart]]) -> UnitTerms:
    (contents, format_name, compress), batch = unit
    dressing, tally = contents.dressing, Tally()
    document = _document(contents, format_name) if format_name else None
    items = _Items(document.separator if document else "")
    for number, diagram, part, parts, _ in batch:
        if not part:
            tally.add_diagram(diagram, dressing.quantity)
        if found := dressing.routings(diagram, part, parts):
            tally.add_terms(number, diagram, dressing.quantity, found)
        if not document or (contents.total and parts == 1 and not found):
            continue
        diagram = routed(diagram)
        codes = None if parts > 1 else found.codes if found else _NO_CODES
        frame, template = document.layout(number, diagram, codes)
        if frame.opening and not part:
            items.start()
            items.add(frame.opening, after_item=False)
        if found:
            items.start()
            numbers = dressing.numbers(diagram, found)
            items.texts += rows_text(
                template, diagram, contents.kinds, found, numbers, document.separator
            )
            items.after_item = True
        if frame.closing and part == parts - 1:
            items.add(frame.closing, after_item=True)
    return UnitTerms(
        packed(b"".join(items.texts), compress), tally, items.continues, items.after_item
    )


def write_terms(
    file: TermFile,
    diagrams: Iterable[Numbered],
    pool: Pool,
    write: Callable[[bytes], object],
    observer: Observer,
) -> Tally:
    document = _document(file.contents, file.format or "csv")

    def write_text(text: str) -> None:
        write(packed(text.encode(errors="replace"), file.compress))

    write_text(document.header())
    tally, after_item = Tally(), False
    jobs = (((file, batch), cost) for batch, cost in units(file.contents.dressing, diagrams))
    for done in pool.map(unit_terms, jobs):
        write_text(document.separator * (done.continues and after_item))
        write(done.data)
        after_item = after_item if done.ends_in_item is None else done.ends_in_item
        tally.update(done.tally)
        observer.advance(done.tally.diagrams)
    write_text(document.footer(is_empty=not tally.terms))
    return tally
