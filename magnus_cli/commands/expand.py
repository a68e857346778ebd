"""magnus expand"""

from itertools import islice
from pathlib import Path

import click

from magnus_cli.commands import terms
from magnus_cli.commands.options import Word, output_options, size_options, work_options
from magnus_cli.commands.output import Output
from magnus_cli.integrands.estimate import MOST_LISTED, expansion_sizes
from magnus_cli.magnusian.bases import BASES
from magnus_cli.magnusian.dressing import CONVENTIONS, Dressing
from magnus_cli.magnusian.expansion import Expansion, process, read_orders
from magnus_cli.magnusian.filters import read_filters
from magnus_cli.magnusian.theory import one_field_theory
from magnus_cli.reading.theory import read_theory
from magnus_cli.writing.term_subject import of_expansion


@click.command("expand")
@click.option("--theory", metavar="FILE_OR_TEXT", help="Fields, couplings and potential, in YAML.")
@click.option("--potential", metavar="SUM", help="One real scalar: phi3, phi4, phi3+phi4, ...")
@size_options
@click.option("--legs", metavar="N|FIELD,...", help="The matrix element with these incoming legs.")
@click.option("--order", multiple=True, metavar="COUPLING=N", help="Exactly this power of it.")
@terms.selection_options
@click.option("--basis", type=Word(list(BASES)), default="bw", show_default=True)
@click.option("--convention", type=Word(CONVENTIONS), default=CONVENTIONS[0], show_default=True)
@work_options
@output_options(terms.FORMATS)
def command(
    theory: str | None,
    potential: str | None,
    vertices: int | None,
    loops: int | None,
    exact: bool,
    legs: str | None,
    order: tuple[str, ...],
    only: tuple[str, ...],
    off_shell: tuple[str, ...],
    basis: str,
    convention: str,
    jobs: int | None,
    scheduler: str | None,
    dry_run: bool,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Write the Magnusian of a scalar theory.

    The potential is normal ordered. With --legs, the result is the matrix element in momentum
    space. --vertices may be left out where legs, loops and orders bound it.

    \b
    Examples:
      magnus expand --potential phi3 --vertices 3
      magnus expand --potential phi4 --legs 4 --loops 1 -o amplitude.frm
      magnus expand --theory configs/toy.yaml --legs phi,phi,chi,chibar -L 0
    """
    out = Output(output, format_name, terms.FORMATS, [theory] if theory else [])
    if (theory is None) == (potential is None):
        raise click.UsageError("give either --theory or --potential")
    model = one_field_theory(potential or "") if theory is None else read_theory(theory)
    fields = tuple(name.strip() for names in off_shell for name in names.split(","))
    dressing = Dressing(basis, read_filters(only), fields, convention, merged=True)
    expansion = Expansion(
        process(model, legs, read_orders(order)), dressing, vertices, loops, exact
    )
    expansion.check()
    subject = of_expansion(expansion)
    if dry_run:
        terms.dry_run(out, subject, lambda file: expansion_sizes(file, expansion))
        return

    def total() -> int | None:
        count = sum(1 for _ in islice(expansion.diagrams(), MOST_LISTED))
        return count if count < MOST_LISTED else None

    terms.write(out, subject, lambda: enumerate(expansion.diagrams(), 1), total, jobs, scheduler)
