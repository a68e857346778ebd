"""`magnus expand`: the integrand of a theory."""

from typing import Any

import click

from magnus_cli.commands import term_output
from magnus_cli.commands.diagram_options import (
    diagram_options,
    expansion_of,
    term_options,
    term_options_of,
    theory_options,
)
from magnus_cli.commands.help import WithHeadings
from magnus_cli.commands.options import Word, output_options, work_options
from magnus_cli.commands.output import note
from magnus_cli.errors import InputError
from magnus_cli.integrands.pipeline.requests import terms_of_theory
from magnus_cli.integrands.terms.bases import BASES
from magnus_cli.integrands.terms.dress import CONVENTIONS
from magnus_cli.integrands.writing.documents import EXPRESSION_FORMATS


@click.command("expand", cls=WithHeadings)
@theory_options
@diagram_options
@click.option("--basis", type=Word(list(BASES)), help="By default bw; with --incoming, feynman.")
@click.option("--convention", type=Word(CONVENTIONS), default=CONVENTIONS[0], show_default=True)
@term_options
@click.option(
    "--rules/--no-rules",
    default=None,
    help="An expression has the numerators of a Lagrangian, unless --no-rules is given.",
)
@work_options
@output_options(term_output.FORMATS)
def command(**options: Any) -> None:
    """From a theory to the integrand of chi, or of an observable.

    The potential is normal ordered. With --legs or worldlines, the result is in momentum space,
    and else it is the operator. --vertices may be left out where legs, loops and orders bound it.

    \b
    Examples:
      magnus expand --potential phi4 --legs 4 --loops 1 --incoming p1,p2
      magnus expand --theory toy --legs phi,phi,chi,chibar -L 0 -o toy.tex
      magnus expand --theory gravity --order kappa=6 -o 3pm.frm
      magnus expand --theory scalar-force --order g=2 --legs z1 --observe p1
    """
    out = term_output.output_of(options, filter(None, [options["theory"]]))
    if options["rules"] and options["dry_run"] and not out.chosen:
        out.format = "form"
    if options["rules"] and out.format not in EXPRESSION_FORMATS:
        raise InputError(
            "--rules needs FORM, Wolfram Language or LaTeX: give --format, or -o with .frm, .wl "
            "or .tex. For a terminal, YAML or JSON, run `magnus diagrams --rules`"
        )
    expansion = expansion_of(options)
    numerators = options["numerators"]
    rules = options["rules"]
    if rules is None:
        has_lagrangian = expansion.theory.lagrangian is not None
        rules = has_lagrangian and out.format in EXPRESSION_FORMATS and not numerators
    stream = terms_of_theory(expansion, term_options_of(options), note, numerators, rules)
    term_output.write(out, stream, options)
