"""What `expand` and `dress` share: their options, and where their terms go."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import click

from magnus_cli.commands.dry_run import show_sizes
from magnus_cli.commands.options import together
from magnus_cli.commands.output import READABLE_ROWS, Output, counted, note
from magnus_cli.commands.work import Progress, open_pool, show_counts
from magnus_cli.drawing.picture import PICTURE_FORMATS, picture
from magnus_cli.drawing.sheets import MAX_PANELS
from magnus_cli.drawing.terms import term_sheet
from magnus_cli.graphs.graph import Section
from magnus_cli.integrands.estimate import Size
from magnus_cli.integrands.units import TERM_FORMATS, TermFile, write_terms
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dressing import Caveats
from magnus_cli.magnusian.filters import FILTERS
from magnus_cli.running.pool import Pool
from magnus_cli.writing.term_subject import Subject
from magnus_cli.writing.term_terminal import terms_for_people

FORMATS = ("table", *TERM_FORMATS, *PICTURE_FORMATS)

Numbered = Iterable[tuple[int, Diagram]]

selection_options = together(
    click.option(
        "--only",
        multiple=True,
        metavar="FILTER,...",
        help=f"Keep what passes these filters: {', '.join(FILTERS)}.",
    ),
    click.option(
        "--off-shell", multiple=True, metavar="FIELD", help="Its lines cannot go on shell."
    ),
)


def dry_run(out: Output, subject: Subject, sizes: Callable[[TermFile], Iterable[Size]]) -> None:
    found = list(sizes(TermFile(subject, out.format if out.format in TERM_FORMATS else "csv")))
    show_sizes("diagrams", "terms", found, out.compress)


def write(
    out: Output,
    subject: Subject,
    diagrams: Callable[[], Numbered],
    total: Callable[[], int | None],
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """`diagrams` lists them anew at each call, and `total` gives their number for the bar."""
    caveats = Caveats(subject.dressing)

    def watched() -> Iterator[tuple[int, Diagram]]:
        for number, diagram in diagrams():
            caveats.add(diagram)
            yield number, diagram

    def counts(pool: Pool, file: TermFile, into: Callable[[bytes], object]) -> Counter[Section]:
        shown = bool(out.path) or not file.format or not sys.stdout.isatty()
        with Progress("diagrams", total, shown) as progress:
            return write_terms(file, watched(), pool, into, progress)

    if out.format in PICTURE_FORMATS:
        out.check_not_terminal()
        terms = ((n, d, term) for n, d in watched() for term in subject.dressing.terms(d))
        out.write([picture(term_sheet(subject, list(islice(terms, MAX_PANELS + 1))), out.format)])
    elif out.format == "table" and not (out.may_summarise and _is_long(subject, diagrams())):
        out.for_people(lambda *style: terms_for_people(subject, watched(), *style))
    elif out.format == "table":
        with open_pool(jobs, scheduler) as pool:
            found = counts(pool, TermFile(subject, None), lambda data: None)
        show_counts(out, found, "terms", "terms.csv")
    else:
        with open_pool(jobs, scheduler) as pool, out.stream() as stream:
            found = counts(pool, TermFile(subject, out.format, out.compress), stream.write)
        if out.path and sys.stderr.isatty():
            note(f"wrote {counted(found.total(), 'term')} to {out.path}")
    sys.stdout.flush()
    if subject.theory and not caveats.diagrams:
        note("no diagram fits this request")
    for message in caveats.notes(of_momenta=bool(subject.theory) or subject.is_integrand):
        note(message)


def _is_long(subject: Subject, diagrams: Numbered) -> bool:
    terms = (term for _, diagram in diagrams for term in subject.dressing.terms(diagram))
    return next(islice(terms, READABLE_ROWS, None), None) is not None
