"""magnus integrals"""

import os
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from magnus_cli.commands.diagram_options import (
    Options,
    choice_of,
    choice_options,
    legs_option,
    observable_options,
    order_option,
    term_options_of,
    theory_option,
)
from magnus_cli.commands.help import WithHeadings
from magnus_cli.commands.options import Word, output_options, vertices_option, worker_options
from magnus_cli.commands.output import Output, note
from magnus_cli.commands.work import Progress, open_pool
from magnus_cli.errors import InputError, counted
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.reading.theory_files.theory import read_theory
from magnus_cli.integrands.theories.process import process
from magnus_cli.support.running.files import check_new_folder, file_to_write, write_folder
from magnus_cli.two_bodies.results import REGIONS, SumTerm
from magnus_cli.two_bodies.writing import data, expressions, for_people
from magnus_cli.two_bodies.writing.contents import IntegralContents
from magnus_cli.two_bodies.writing.kira import kira_files

if TYPE_CHECKING:
    from magnus_cli.two_bodies.request import Evaluated

FORMATS = ("table", *data.DATA_FORMATS, "form", "wolfram", "latex", "kira")
_FOR_REDUCTION = ("wolfram", "kira")


@click.command("integrals", cls=WithHeadings)
@theory_option
@legs_option
@vertices_option
@order_option
@choice_options
@observable_options
@click.option(
    "--rules/--no-rules",
    default=True,
    help="With --no-rules every numerator is 1, and the theory needs no Lagrangian.",
)
@click.option("--keep-zero", is_flag=True, help="Keep the integrals that have no scale.")
@click.option("--evaluate", is_flag=True, help="Give the value in four dimensions, to two loops.")
@click.option("--angle", is_flag=True, help="Give the value of the scattering angle.")
@click.option(
    "--region",
    type=Word(REGIONS),
    help="Only that part of a value. The potential region is the conservative part.",
)
@worker_options
@output_options(FORMATS, folder=True)
def command(**options: Any) -> None:
    """From a theory of two bodies to scalar integrals, or to their value.

    It writes chi, or the current J of an impulse, as a sum over few integral families, and keeps
    the side of each pole. Scaleless diagrams are always dropped. --format kira makes a folder.

    \b
    Examples:
      magnus integrals --theory gravity --order kappa=2..6 --angle
      magnus integrals --theory gravity --order kappa=4 --legs z1 --observe p1 --evaluate
      magnus integrals --theory gravity --order kappa=8 -o chi4pm.json
      magnus integrals --theory gravity --order kappa=6,m1=2 --format kira -o 3pm/
    """
    # This loads python-flint, for which `magnus --help` should not wait.
    from magnus_cli.integrands.algebra.text import ratio_text
    from magnus_cli.two_bodies import request as integrals

    options["evaluate"] |= options["angle"]
    if options["region"] and not options["evaluate"]:
        raise click.UsageError("--region is a part of a value, so give --evaluate or --angle")
    if options["theory"] is None:
        raise click.UsageError("give a --theory, such as gravity")
    out = _output_of(options)
    theory = read_theory(options["theory"], note)
    stream = integrals.IntegralStream(
        process(theory, options["legs"], options["order"]),
        Sizes(options["vertices"]),
        choice_of(options),
        term_options_of(options),
        integrals.IntegralOptions(
            options["rules"],
            options["keep_zero"],
            options["evaluate"],
            out.format in _FOR_REDUCTION,
            options["angle"],
            options["region"],
        ),
    )
    with ExitStack() as stack:
        pool = stack.enter_context(
            open_pool(options["jobs"], options["scheduler"], prints_polynomials=True)
        )
        with Progress("diagrams", lambda: len(stream.diagrams)) as bar:
            shares = stream.shares(pool, bar)
        shows_bar = bool(out.path) or out.may_summarise or not sys.stdout.isatty()
        bar = stack.enter_context(Progress("terms", shown=shows_bar))
        if options["evaluate"]:
            exact_terms = bar.over(stream.sums(shares, pool, integrals.exact))
            _write_values(out, stream.contents, stream.evaluated(exact_terms))
        else:
            _write_terms(out, stream.contents, bar.over(stream.sums(shares, pool, ratio_text)))
    sys.stdout.flush()
    if not stream.diagrams:
        note("no diagram fits this request")
    elif out.path and sys.stderr.isatty() and not options["evaluate"]:
        note(f"wrote {counted(bar.done, 'term')} to {out.path}")


def _output_of(options: Options) -> Output:
    """Return where the result goes. A name that ends in a slash is a folder, and so for Kira."""
    given = None if options["output"] == "-" else options["output"]
    name = options["format_name"]
    if name is None and given and given.endswith(os.sep):
        name = "kira"
    if name != "kira":
        return Output(file_to_write(given) if given else None, name, FORMATS, [options["theory"]])
    if options["evaluate"]:
        raise InputError("a value leaves no integral for Kira; give another --format")
    if given is None:
        raise InputError("--format kira writes a folder, so give its name with -o")
    check_new_folder(Path(given))
    return Output(Path(given), name, FORMATS)


def _write_terms(out: Output, contents: IntegralContents, terms: Iterable[SumTerm[str]]) -> None:
    """Write the sum of integrals in the format that was asked for."""
    match out.format:
        case "table":
            whole = not out.may_summarise
            out.for_people(
                lambda width, *_: for_people.integrals_at_terminal(contents, terms, whole, width)
            )
        case "kira":
            assert out.path
            write_folder(out.path, kira_files(contents, terms))
        case "form":
            out.write(expressions.integrals_in_form(contents, terms))
        case "wolfram":
            out.write(expressions.integrals_in_wolfram(contents, terms))
        case "latex":
            out.write(for_people.integrals_in_latex(contents, terms))
        case _:
            out.write(data.integrals_as_data(contents.families, terms, out.format))


def _write_values(out: Output, contents: IntegralContents, evaluated: "Evaluated") -> None:
    """Write the value in the format that was asked for."""
    values, formulas = evaluated
    match out.format:
        case "table":
            out.for_people(
                lambda width, unicode, _: for_people.values_at_terminal(
                    contents, formulas, width, unicode
                )
            )
        case "form":
            out.write(expressions.values_in_form(contents, values))
        case "wolfram":
            out.write(expressions.values_in_wolfram(contents, values))
        case "latex":
            out.write(for_people.values_in_latex(contents, formulas))
        case _:
            out.write(data.values_as_data(values, out.format))
