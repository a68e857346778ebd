"""`magnus diagrams`: the Feynman diagrams of a theory, as a list or a sheet."""

import sys
from collections import Counter
from itertools import islice
from typing import Any

import click

from magnus_cli.commands.diagram_options import (
    diagram_options,
    expansion_of,
    theory_options,
)
from magnus_cli.commands.help import WithHeadings
from magnus_cli.commands.options import output_options, worker_options
from magnus_cli.commands.output import READABLE_ROWS, note
from magnus_cli.commands.term_output import output_of, progress_over
from magnus_cli.commands.work import open_pool, show_counts
from magnus_cli.errors import InputError, counted
from magnus_cli.integrands.drawing.term_sheets import diagram_sheet
from magnus_cli.integrands.pipeline.diagram_files import DiagramFile, write_diagrams
from magnus_cli.integrands.pipeline.numerators import rules_for, with_numerator
from magnus_cli.integrands.terms.tally import Tally
from magnus_cli.integrands.writing.diagram_lists import DIAGRAM_FORMATS
from magnus_cli.integrands.writing.term_terminal import diagrams_for_people
from magnus_cli.support.painting.picture import PICTURE_FORMATS, picture
from magnus_cli.weights.graphs.graph import Section

FORMATS = ("table", *DIAGRAM_FORMATS, *PICTURE_FORMATS)


@click.command("diagrams", cls=WithHeadings)
@theory_options
@diagram_options
@click.option(
    "--rules", is_flag=True, help="Add each numerator, by the Lagrangian's Feynman rules."
)
@worker_options
@output_options(FORMATS)
def command(**options: Any) -> None:
    """List or draw the Feynman diagrams of a theory.

    With the same options, diagram n is family n of `expand`. A file or a pipe gets the YAML that
    `dress` reads. --legs is needed, unless the theory has worldlines.

    \b
    Examples:
      magnus diagrams --theory toy --legs phi,phi,chi,chibar --loops 1
      magnus diagrams --potential phi3 --legs 4 -L 2 --exact --only onepi -o two.yaml
      magnus diagrams --theory gravity --order kappa=6 -o 3pm.tex
      magnus diagrams --theory gravity --order kappa=4 --rules
    """
    out = output_of(options, filter(None, [options["theory"]]), FORMATS)
    if options["rules"] and out.format in PICTURE_FORMATS:
        raise InputError("a picture shows no numerator, so --rules needs YAML, JSON or a terminal")
    expansion = expansion_of(options)
    tally = Tally()
    expansion.check_listable()
    rules = (
        rules_for(expansion, "`expand --numerators`", "no --rules") if options["rules"] else None
    )
    diagrams = expansion.diagrams
    if out.format in PICTURE_FORMATS:
        scene = diagram_sheet(tally.over(diagrams()), options["columns"], options["labels"])
        out.write([picture(scene, out.format)])
    elif out.may_summarise and next(islice(diagrams(), READABLE_ROWS, None), None):
        with progress_over(diagrams, out) as bar:
            counts = Counter(
                Section(len(d.vertices), d.loops) for _, d in bar.over(tally.over(diagrams()))
            )
        show_counts(out, counts, "diagrams", "diagrams.yaml")
    elif out.format == "table":
        listed = ((n, with_numerator(rules, diagram)) for n, diagram in tally.over(diagrams()))
        out.for_people(lambda *style: diagrams_for_people(listed, not out.may_summarise, *style))
    else:
        with (
            open_pool(options["jobs"], options["scheduler"], options["rules"]) as pool,
            out.stream() as stream,
            progress_over(diagrams, out) as bar,
        ):
            file = DiagramFile(out.format, out.compress, rules)
            tally = write_diagrams(file, diagrams(), pool, stream.write, bar)
        if out.path and sys.stderr.isatty():
            note(f"wrote {counted(tally.diagrams, 'diagram')} to {out.path}")
    sys.stdout.flush()
    for message in tally.notes() if tally.diagrams else ["no diagram fits this request"]:
        note(message)
