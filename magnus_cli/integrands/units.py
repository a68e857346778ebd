"""Diagrams as units of work. They do not depend on who does them, so neither do the bytes."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from magnus_cli.graphs.graph import Section
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.running.pool import Observer, Pool
from magnus_cli.running.program import packed
from magnus_cli.writing.term_expressions import EXPRESSIONS
from magnus_cli.writing.term_rows import Document, rows_text
from magnus_cli.writing.term_subject import Subject
from magnus_cli.writing.term_tables import TERM_TABLE_FORMATS, TermTable

TERM_FORMATS = (*TERM_TABLE_FORMATS, *EXPRESSIONS)
_UNIT_TERMS = 1 << 18
# What any diagram costs, counted in terms.
_OVERHEAD = 400


class TermFile(NamedTuple):
    """Everything but the diagrams that decides the bytes. Without a format, terms are counted."""

    subject: Subject
    format: str | None
    compress: bool = False


class DiagramPart(NamedTuple):
    """One of the parts in which a diagram is dressed, with a bound on its terms."""

    number: int
    diagram: Diagram
    part: int
    parts: int
    bound: int


class UnitTerms(NamedTuple):
    """`continues` says that the text starts with a term, which may need a separator before it.

    `ends_in_term` is None if the unit leaves that as it found it.
    """

    data: bytes
    terms: Counter[Section]
    diagrams: int
    continues: bool
    ends_in_term: bool | None


@lru_cache(maxsize=2)
def _document(subject: Subject, format_name: str) -> Document:
    if format_name in EXPRESSIONS:
        return EXPRESSIONS[format_name](subject)
    return TermTable(subject, format_name)


def shares(subject: Subject, diagrams: Iterable[tuple[int, Diagram]]) -> Iterator[DiagramPart]:
    for number, diagram in diagrams:
        bound, parts = subject.dressing.size(diagram)
        # Each row of `dress` repeats the name, which may be of any length.
        parts += bound * len(diagram.name) >> 26
        for part in range(parts):
            yield DiagramPart(number, diagram, part, parts, bound // parts)


def _units(
    file: TermFile, diagrams: Iterable[tuple[int, Diagram]]
) -> Iterator[tuple[tuple[TermFile, list[DiagramPart]], int]]:
    batch, weight = list[DiagramPart](), 0
    for share in shares(file.subject, diagrams):
        if batch and (weight + share.bound > _UNIT_TERMS or share.part):
            yield (file, batch), weight
            batch, weight = [], 0
        batch.append(share)
        weight += share.bound + _OVERHEAD
    if batch:
        yield (file, batch), weight


def render(unit: tuple[TermFile, list[DiagramPart]]) -> UnitTerms:
    (subject, format_name, compress), batch = unit
    document = _document(subject, format_name) if format_name else None
    texts, terms, continues = list[bytes](), Counter[Section](), False
    after_term: bool | None = None
    for number, diagram, part, parts, _ in batch:
        found = subject.dressing.routings(diagram, part, parts)
        terms[Section(diagram.vertices, diagram.loops)] += len(found or ())
        if not document:
            continue
        diagram = subject.ready(diagram)
        if not part:
            texts.append(document.opening(number, diagram).encode(errors="replace"))
            after_term = False if document.restarts else after_term
        if found:
            continues = continues or after_term is None
            texts.append(document.separator.encode() * bool(after_term))
            template, weights = (
                document.template(number, diagram),
                subject.dressing.weights(diagram, found),
            )
            texts += rows_text(template, diagram.lines, found, weights, document.separator)
            after_term = True
        if part == parts - 1:
            texts.append(document.closing(after_term is False).encode())
    finished = sum(share.part == share.parts - 1 for share in batch)
    return UnitTerms(packed(b"".join(texts), compress), terms, finished, continues, after_term)


def write_terms(
    file: TermFile,
    diagrams: Iterable[tuple[int, Diagram]],
    pool: Pool,
    write: Callable[[bytes], object],
    observer: Observer,
) -> Counter[Section]:
    """Write the terms of numbered diagrams, and return how many there are of each V and L."""
    document = _document(file.subject, file.format or "csv")

    def write_text(text: str) -> None:
        write(packed(text.encode(errors="replace"), file.compress))

    write_text(document.header())
    terms, after_term = Counter[Section](), False
    for rendered in pool.map(render, _units(file, diagrams)):
        write_text(document.separator * (rendered.continues and after_term))
        write(rendered.data)
        after_term = after_term if rendered.ends_in_term is None else rendered.ends_in_term
        terms += rendered.terms
        observer.advance(rendered.diagrams)
    write_text(document.footer(is_empty=not terms))
    return terms
