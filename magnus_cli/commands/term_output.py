"""Where the terms of `expand` and `dress` go: to a file, a terminal or a sheet."""

import sys
from collections.abc import Callable, Iterable
from itertools import islice

from magnus_cli.commands.diagram_options import Options
from magnus_cli.commands.dry_run import show_sizes
from magnus_cli.commands.output import READABLE_ROWS, Output, note
from magnus_cli.commands.work import Progress, open_pool, show_counts
from magnus_cli.errors import InputError, counted
from magnus_cli.integrands.drawing.term_sheets import term_sheet
from magnus_cli.integrands.pipeline.requests import Listing, TermStream
from magnus_cli.integrands.pipeline.sizes import MOST_LISTED
from magnus_cli.integrands.pipeline.term_files import TermFile, write_terms
from magnus_cli.integrands.terms.tally import Tally
from magnus_cli.integrands.writing.documents import NUMERATOR_FORMATS, TERM_FORMATS
from magnus_cli.integrands.writing.term_terminal import terms_for_people
from magnus_cli.support.painting.picture import PICTURE_FORMATS, picture

FORMATS = ("table", *TERM_FORMATS, *PICTURE_FORMATS)


def output_of(
    options: Options, inputs: Iterable[str], formats: tuple[str, ...] = FORMATS
) -> Output:
    """Return where terms or diagrams go. Options that do not fit its format are refused."""
    out = Output(options["output"], options["format_name"], formats, inputs)
    if options.get("numerators") and options.get("rules"):
        raise InputError("--rules gives the numerators, and --numerators placeholders; give one")
    if options.get("numerators") and out.format not in NUMERATOR_FORMATS:
        raise InputError(
            "--numerators needs FORM or Wolfram Language: give --format form or wolfram, or -o "
            "with .frm or .wl. For the fields at each vertex in YAML or JSON, run `magnus diagrams`"
        )
    if options.get("singular") and out.format in PICTURE_FORMATS:
        raise InputError("--singular is for text, and not for a sheet of pictures")
    if out.format in PICTURE_FORMATS:
        out.check_not_terminal()
    elif options["columns"] or options["labels"] is not None:
        raise InputError(
            f"--{'columns' if options['columns'] else 'labels'} is for a sheet of pictures: "
            "give -o with .svg, .pdf or .png, or --format tikz"
        )
    return out


def progress_over(diagrams: Listing, out: Output) -> Progress:
    """Return a progress bar over some diagrams, which are counted first if they are not
    too many.
    """

    def total() -> int | None:
        count = sum(1 for _ in islice(diagrams(), MOST_LISTED))
        return count if count < MOST_LISTED else None

    return Progress(
        "diagrams", total, bool(out.path) or out.may_summarise or not sys.stdout.isatty()
    )


def write(out: Output, terms: TermStream, options: Options) -> None:
    """Send the terms where the options say, and then note what the user should know."""
    contents = terms.contents
    tally = Tally()
    if options["singular"]:
        contents = contents.with_singular_marked()
    if options["dry_run"]:
        file = TermFile(contents, out.format if out.format in TERM_FORMATS else "csv")
        show_sizes("diagrams", "terms", list(terms.sizes(file)), out.compress)
        return

    def in_format(name: str | None, into: Callable[[bytes], object]) -> Tally:
        with (
            open_pool(options["jobs"], options["scheduler"], contents.rules is not None) as pool,
            progress_over(terms.diagrams, out) as bar,
        ):
            file = TermFile(contents, name, out.compress)
            return write_terms(file, terms.diagrams(), pool, into, bar)

    if out.format in PICTURE_FORMATS:
        scene = term_sheet(contents, terms.one_by_one(tally), options["columns"], options["labels"])
        out.write([picture(scene, out.format)])
    elif out.may_summarise and next(islice(terms.one_by_one(Tally()), READABLE_ROWS, None), None):
        tally = in_format(None, lambda data: None)
        show_counts(out, tally.terms, "terms", "terms.csv")
    elif out.format == "table":
        out.for_people(lambda *style: terms_for_people(contents, terms.by_diagram(tally), *style))
    else:
        with out.stream() as stream:
            tally = in_format(out.format, stream.write)
        if out.path and sys.stderr.isatty():
            note(f"wrote {counted(tally.terms.total(), 'term')} to {out.path}")
    sys.stdout.flush()
    if not tally.terms and not contents.sums.lists_every_diagram:
        note("no diagram has such a term" if tally.diagrams else "no diagram fits this request")
    for message in [*(tally.singular_notes() if contents.has_factors else ()), *tally.notes()]:
        note(message)
