"""A file of diagrams, written unit by unit by the workers."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import NumberedDiagram
from magnus_cli.integrands.pipeline.numerators import numerator_cost, with_numerator
from magnus_cli.integrands.pipeline.units import DIAGRAM_COST, UNIT_TERMS
from magnus_cli.integrands.terms.tally import Tally
from magnus_cli.integrands.theories.lagrangian import Lagrangian
from magnus_cli.integrands.writing.diagram_lists import diagram_list_style, diagram_text
from magnus_cli.support.running.batches import batched
from magnus_cli.support.running.pool import Observer, Pool
from magnus_cli.support.running.program import gzipped_if


class DiagramFile(NamedTuple):
    """Everything but the diagrams that decides the bytes of a list of diagrams."""

    format: str
    compress: bool
    rules: Lagrangian | None


def _unit_text(unit: tuple[DiagramFile, list[NumberedDiagram]]) -> tuple[bytes, Tally]:
    """Spell some diagrams, and count them. This is what a worker does."""
    file, batch = unit
    tally = Tally()
    entries = [
        diagram_text(number, with_numerator(file.rules, diagram), file.format)
        for number, diagram in tally.over(batch)
    ]
    text = diagram_list_style(file.format).separator.join(entries)
    return gzipped_if(text.encode(errors="replace"), file.compress), tally


def write_diagrams(
    file: DiagramFile,
    diagrams: Iterable[NumberedDiagram],
    pool: Pool,
    write: Callable[[bytes], object],
    observer: Observer,
) -> Tally:
    """Write a list of diagrams as YAML or JSON, and return their counts."""
    style = diagram_list_style(file.format)
    tally = Tally()
    compress = file.compress
    write(gzipped_if(style.header.encode(), compress))
    costs = ((pair, numerator_cost(pair[1]) if file.rules else 0) for pair in diagrams)
    batches = batched(costs, UNIT_TERMS, DIAGRAM_COST)
    # To list a diagram takes a quarter of the time that its terms would.
    jobs = (((file, batch), cost if file.rules else cost // 4) for batch, cost in batches)
    for data, done in pool.map(_unit_text, jobs):
        if tally.diagrams:
            write(gzipped_if(style.separator.encode(), compress))
        write(data)
        tally.update(done)
        observer.advance(done.diagrams)
    write(gzipped_if((style.footer if tally.diagrams else style.empty_footer).encode(), compress))
    return tally
