"""`magnus dress`: the terms of a user's own Feynman diagrams."""

from typing import Any

import click

from magnus_cli.commands import term_output
from magnus_cli.commands.diagram_options import (
    choice_of,
    diagram_options,
    term_options,
    term_options_of,
)
from magnus_cli.commands.help import WithHeadings
from magnus_cli.commands.options import (
    Word,
    input_argument,
    input_or_pipe,
    output_options,
    work_options,
)
from magnus_cli.commands.output import Output, note
from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.given import has_more_than_lines, species_of
from magnus_cli.integrands.feynman_diagrams.preparation import Needs
from magnus_cli.integrands.pipeline.options import GIVEN_BASES
from magnus_cli.integrands.pipeline.requests import terms_of_given
from magnus_cli.integrands.reading.diagram_files.qgraf import our_style
from magnus_cli.integrands.reading.inputs import read_diagrams
from magnus_cli.integrands.writing.documents import EXPRESSION_FORMATS


@click.command("dress", cls=WithHeadings)
@input_argument
@click.option(
    "--integrand/--no-integrand",
    default=None,
    help="Keep each diagram's factor, fields and momenta. An expression has them by default.",
)
@click.option("--basis", type=Word(GIVEN_BASES), help="By default bw; with --incoming, feynman.")
@diagram_options
@term_options
@click.option("--qgraf-style", is_flag=True, help="Print the QGRAF style that writes our YAML.")
@work_options
@output_options(term_output.FORMATS)
def command(given: str | None, **options: Any) -> None:
    """From your own Feynman diagrams to their terms.

    INPUT is YAML, the output of QGRAF, FeynArts or FORM, or Nickel indices. A routing has one
    letter for each line: R retarded from its first vertex to its second, A the reverse, C cut.
    Lines stay labelled, so multiply the weights of a table by the usual symmetry factor.

    \b
    Examples:
      magnus dress '{propagators: [1--2, 1--2, 2--3]}'
      magnus dress 'ee12|e22|e|' --basis feynman --format wolfram
      magnus diagrams --potential phi4 --legs 4 -L 1 | magnus dress --integrand
    """
    if options["qgraf_style"]:
        Output(options["output"], "csv", ()).write([our_style()])
        return
    given = input_or_pipe(given)
    out = term_output.output_of(options, [given])
    numerators = options["numerators"]
    found = list(read_diagrams(given, note))
    integrand = options["integrand"]
    if numerators and integrand is False:
        raise InputError("--numerators belong to the integrand; drop --no-integrand")
    if integrand is None:
        integrand = numerators or (out.format in EXPRESSION_FORMATS and has_more_than_lines(found))
    needs = Needs(integrand, numerators)
    stream = terms_of_given(
        found, species_of(found), choice_of(options), needs, term_options_of(options), note
    )
    term_output.write(out, stream, options)
