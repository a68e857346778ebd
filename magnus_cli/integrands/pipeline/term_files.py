"""A file of terms, unit by unit. The units do not depend on who does them, nor do the bytes."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from magnus_cli.integrands.feynman_diagrams.diagram import NumberedDiagram
from magnus_cli.integrands.pipeline.numerators import with_numerator
from magnus_cli.integrands.pipeline.units import DiagramPart, diagram_units
from magnus_cli.integrands.terms.tally import Tally
from magnus_cli.integrands.writing import documents
from magnus_cli.integrands.writing.contents import Contents
from magnus_cli.integrands.writing.term_rows import rows_text
from magnus_cli.support.running.pool import Observer, Pool
from magnus_cli.support.running.program import gzipped_if

_document = lru_cache(maxsize=2)(documents.document)
_NO_CODES = np.zeros((0, 0), np.uint8)


class TermFile(NamedTuple):
    """Everything but the diagrams that decides the bytes of a file of terms.

    Without a format, the terms are only counted.
    """

    contents: Contents
    format: str | None
    compress: bool = False


class UnitTerms(NamedTuple):
    """The text and the counts of one unit of work.

    `continues` says that the text starts with an item, which may need a separator before it.
    `ends_in_item` says whether the next item needs one, and is None if the text is empty.
    """

    data: bytes
    tally: Tally
    continues: bool
    ends_in_item: bool | None


class _Items:
    """Texts with a separator between two items, which are terms or whole frames."""

    def __init__(self, separator: str) -> None:
        self._separator = separator.encode()
        self.texts = list[bytes]()
        self.continues = False
        self.after_item: bool | None = None

    def start(self) -> None:
        """Begin an item."""
        self.continues |= self.after_item is None
        if self.after_item:
            self.texts.append(self._separator)

    def add(self, text: str, after_item: bool) -> None:
        """Add a text, and note whether an item ends with it."""
        self.texts.append(text.encode(errors="replace"))
        self.after_item = after_item


def unit_terms(unit: tuple[TermFile, list[DiagramPart]]) -> UnitTerms:
    """Dress some diagrams, and spell their terms. This is what a worker does."""
    (contents, format_name, compress), batch = unit
    dressing = contents.dressing
    tally = Tally()
    document = _document(contents, format_name) if format_name else None
    items = _Items(document.separator if document else "")
    for number, diagram, part, parts, _ in batch:
        if not part:
            tally.add_diagram(diagram)
        found = dressing.routings(diagram, part, parts)
        if found:
            tally.add_terms(number, diagram, dressing.quantity, found)
        has_no_terms = parts == 1 and not found
        if not document or (has_no_terms and not contents.sums.lists_every_diagram):
            continue
        diagram = with_numerator(None if part else contents.rules, diagram)
        codes = found.codes if found else _NO_CODES
        frame, template = document.layout(number, diagram, codes if parts == 1 else None)
        if frame.opening and not part:
            items.start()
            items.add(frame.opening, after_item=False)
        if found:
            items.start()
            numbers = dressing.term_weights(diagram, found)
            singular = np.zeros(len(found), bool)
            if contents.marks_singular:
                singular = dressing.quantity.is_singular(diagram, found.codes)
            items.texts += rows_text(
                template, diagram, contents.kinds, found, numbers, singular, document.separator
            )
            items.after_item = True
        if frame.closing and part == parts - 1:
            items.add(frame.closing, after_item=True)
    return UnitTerms(
        gzipped_if(b"".join(items.texts), compress), tally, items.continues, items.after_item
    )


def write_terms(
    file: TermFile,
    diagrams: Iterable[NumberedDiagram],
    pool: Pool,
    write: Callable[[bytes], object],
    observer: Observer,
) -> Tally:
    """Write the terms of all diagrams in their order, and return their counts."""
    document = _document(file.contents, file.format or "csv")

    def write_text(text: str) -> None:
        write(gzipped_if(text.encode(errors="replace"), file.compress))

    write_text(document.header())
    tally = Tally()
    after_item = False
    batches = diagram_units(file.contents.dressing, diagrams, file.contents.rules is not None)
    jobs = (((file, batch), cost) for batch, cost in batches)
    for done in pool.map(unit_terms, jobs):
        if done.continues and after_item:
            write_text(document.separator)
        write(done.data)
        after_item = after_item if done.ends_in_item is None else done.ends_in_item
        tally.update(done.tally)
        observer.advance(done.tally.diagrams)
    write_text(document.footer(is_empty=not tally.terms))
    return tally
