"""A file of diagrams, written unit by unit by the workers."""

from collections.abc import Callable, Iterable

from magnus_cli.feynman_diagrams.diagram import Numbered
from magnus_cli.pipeline.units import DIAGRAM_COST, UNIT_TERMS
from magnus_cli.running.batches import batched
from magnus_cli.running.pool import Observer, Pool
from magnus_cli.running.program import packed
from magnus_cli.terms.tally import Tally
from magnus_cli.writing.diagram_lists import diagram_list_style, diagram_text


def _unit_text(unit: tuple[str, bool, list[Numbered]]) -> tuple[bytes, Tally]:
    (format_name, compress, batch), tally = unit, Tally()
    entries = [diagram_text(number, diagram, format_name) for number, diagram in tally.over(batch)]
    text = diagram_list_style(format_name).separator.join(entries)
    return packed(text.encode(errors="replace"), compress), tally


def write_diagrams(
    diagrams: Iterable[Numbered],
    format_name: str,
    compress: bool,
    pool: Pool,
    write: Callable[[bytes], object],
    observer: Observer,
) -> Tally:
    """Write a list of diagrams as YAML or JSON, and return their counts."""
    style, tally = diagram_list_style(format_name), Tally()
    write(packed(style.header.encode(), compress))
    batches = batched(((diagram, 0) for diagram in diagrams), UNIT_TERMS, DIAGRAM_COST)
    jobs = (((format_name, compress, batch), cost // 4) for batch, cost in batches)
    for data, done in pool.map(_unit_text, jobs):
        if tally.diagrams:
            write(packed(style.separator.encode(), compress))
        write(data)
        tally.update(done)
        observer.advance(done.diagrams)
    write(packed((style.footer if tally.diagrams else style.empty_footer).encode(), compress))
    return tally
