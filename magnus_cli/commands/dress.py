"""magnus dress"""

from pathlib import Path

import click

from magnus_cli.commands.options import input_argument, input_or_pipe, output_options
from magnus_cli.commands.output import Output, note
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.magnusian.dress import check_diagram, why_vanishes
from magnus_cli.reading.inputs import read_diagrams
from magnus_cli.writing.algebra import ALGEBRA_FORMATS
from magnus_cli.writing.dressing import dressing_report, dressing_text

FORMATS = ("table", "csv", "yaml", "json", *ALGEBRA_FORMATS)


@click.command("dress")
@input_argument
@output_options(FORMATS)
def command(given: str | None, format_name: str | None, output: Path | None) -> None:
    """Give the weights of your own Feynman diagrams.

    INPUT is YAML, QGRAF output, FeynArts topologies or Nickel indices. A routing has one letter
    for each line: R retarded from its first vertex to its second, A the reverse, C cut. Lines
    stay labelled, so multiply by the diagram's usual symmetry factor.

    \b
    Examples:
      magnus dress '{propagators: [1--2, 1--2, 2--3]}'
      magnus dress 'ee12|e22|e|' --format form
    """
    given = input_or_pipe(given)
    out = Output(output, format_name, FORMATS, [given])
    diagrams = list(read_diagrams(given, note))
    if not diagrams:
        raise InputError("the input holds no diagram")
    for number, diagram in enumerate(diagrams, start=1):
        name = f"{diagram.place}: diagram {number}" + (f" ({diagram.name})" if diagram.name else "")
        with blamed_on(name):
            check_diagram(diagram)
        if reason := why_vanishes(diagram):
            note(f"{name}: {reason}")
    if out.format in ALGEBRA_FORMATS:
        out.write(dressing_text(diagrams, out.format))
    else:
        out.report(dressing_report(diagrams))
