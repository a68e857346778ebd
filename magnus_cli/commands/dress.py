"""magnus dress"""

from pathlib import Path

import click

from magnus_cli.commands import terms
from magnus_cli.commands.options import (
    Word,
    input_argument,
    input_or_pipe,
    output_options,
    work_options,
)
from magnus_cli.commands.output import Output, note
from magnus_cli.integrands.estimate import diagram_sizes
from magnus_cli.magnusian.dressing import Dressing
from magnus_cli.magnusian.filters import read_filters
from magnus_cli.magnusian.given import GIVEN_BASES, prepared
from magnus_cli.reading.diagrams.qgraf import our_style
from magnus_cli.reading.inputs import read_diagrams
from magnus_cli.writing.term_subject import of_diagrams


@click.command("dress")
@input_argument
@click.option("--integrand", is_flag=True, help="Keep each diagram's factor, fields and momenta.")
@click.option("--basis", type=Word(GIVEN_BASES), default="bw", show_default=True)
@terms.selection_options
@click.option("--qgraf-style", is_flag=True, help="Print the QGRAF style that writes our YAML.")
@work_options
@output_options(terms.FORMATS)
def command(
    given: str | None,
    integrand: bool,
    basis: str,
    only: tuple[str, ...],
    off_shell: tuple[str, ...],
    qgraf_style: bool,
    jobs: int | None,
    scheduler: str | None,
    dry_run: bool,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Turn your own Feynman diagrams into terms of the Magnusian.

    INPUT is YAML, the output of QGRAF, FeynArts or FORM, or Nickel indices. A routing has one
    letter for each line: R retarded from its first vertex to its second, A the reverse, C cut.
    Lines stay labelled, so without --integrand, multiply by the usual symmetry factor.

    \b
    Examples:
      magnus dress '{propagators: [1--2, 1--2, 2--3]}'
      magnus dress configs/qgraf.out --integrand -o integrand.frm
      magnus dress 'ee12|e22|e|' --basis feynman --format wolfram
    """
    if qgraf_style:
        Output(output, "csv", ()).write([our_style()])
        return
    given = input_or_pipe(given)
    out = Output(output, format_name, terms.FORMATS, [given])
    dressing = Dressing(basis, read_filters(only), off_shell)
    diagrams = prepared(read_diagrams(given, note), dressing, integrand, note)
    subject = of_diagrams(diagrams, dressing, integrand)
    if dry_run:
        terms.dry_run(out, subject, lambda file: diagram_sizes(file, diagrams))
    else:
        terms.write(out, subject, lambda: diagrams, lambda: len(diagrams), jobs, scheduler)
