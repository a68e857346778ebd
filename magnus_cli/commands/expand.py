"""magnus expand"""

import sys
from pathlib import Path

import click

from magnus_cli.commands.options import BASIS, Word, output_options, size_options
from magnus_cli.commands.output import Output
from magnus_cli.commands.work import Progress, show_rows
from magnus_cli.graphs.graph import Basis
from magnus_cli.magnusian.expand import CONVENTIONS, Expansion, read_potential
from magnus_cli.writing.algebra import ALGEBRA_FORMATS
from magnus_cli.writing.expansion import expansion_report, expansion_text

FORMATS = ("table", "csv", "yaml", "json", *ALGEBRA_FORMATS)


@click.command("expand")
@click.option("--potential", required=True, metavar="SUM", help="Such as phi3, phi4 or phi3+phi4.")
@size_options
@click.option("--legs", type=click.IntRange(0), metavar="N", help="The matrix element with N legs.")
@click.option("--basis", type=BASIS, default="bw", show_default=True)
@click.option("--convention", type=Word(CONVENTIONS), default=CONVENTIONS[0], show_default=True)
@output_options(FORMATS)
def command(
    potential: str,
    vertices: int,
    loops: int | None,
    exact: bool,
    legs: int | None,
    basis: Basis,
    convention: str,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Write the Magnusian of a scalar theory.

    The potential is a sum of lambda_n phi^n / n!, normal ordered. With --legs, the result is the
    matrix element in momentum space.

    \b
    Examples:
      magnus expand --potential phi3 --vertices 3
      magnus expand --potential phi4 --vertices 2 --legs 4 -o amplitude.frm
    """
    out = Output(output, format_name, FORMATS)
    expansion = Expansion(
        read_potential(potential), vertices, loops, exact, basis, legs, convention
    )
    with Progress(
        "terms", shown=bool(out.path) or out.may_summarise or not sys.stdout.isatty()
    ) as progress:
        terms = progress.over(expansion.terms())
        if out.format in ALGEBRA_FORMATS:
            out.write(expansion_text(expansion, terms, out.format))
        else:
            show_rows(out, expansion_report(expansion, terms))
