"""The options that `expand`, `diagrams` and `dress` share, and what they ask for."""

import sys
from collections.abc import Callable
from typing import Any

import click

from magnus_cli.commands.options import (
    Decorator,
    columns_option,
    single_option,
    size_options,
    together,
)
from magnus_cli.commands.output import note
from magnus_cli.errors import InputError
from magnus_cli.integrands.drawing.term_sheets import read_labels
from magnus_cli.integrands.feynman_diagrams.naming import Choice, names_in, read_selection
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.pipeline.options import TermOptions, read_only
from magnus_cli.integrands.pipeline.requests import expansion_for
from magnus_cli.integrands.reading.theory_files.theory import read_theory, shipped_theories
from magnus_cli.integrands.theories.process import process
from magnus_cli.integrands.theories.theory import one_field_theory
from magnus_cli.support.painting.scene import DIAGRAM_LABELS

# The values of a command's options, by their names.
Options = dict[str, Any]
# Counting the trees takes a time that grows as a power of their number.
_MOST_ESTIMATED_WORLDLINES = 100


def _list_option(name: str, metavar: str, text: str, read: Callable[[Any], Any] = names_in) -> Any:
    """Return an option that may be repeated, or have commas between its values."""
    return click.option(
        name, multiple=True, metavar=metavar, help=text, callback=lambda _, __, given: read(given)
    )


def _joined_legs(given: tuple[str, ...]) -> str | None:
    """Return the values of `--legs` as one text: a number, or names with commas."""
    if len(given) > 1 and any(text.strip().isdecimal() for text in given):
        if len(set(given)) > 1:
            raise click.BadParameter("give one number, or the names of fields")
        return given[0]
    return ",".join(given) if given else None


theory_option = single_option(
    "--theory",
    metavar="FILE_OR_NAME",
    help=f"A YAML file with a potential or a Lagrangian, or: {', '.join(shipped_theories())}.",
)
legs_option: Decorator = _list_option(
    "--legs", "N|FIELD,...", "The legs p1, p2, ..., all flowing in.", _joined_legs
)
order_option = click.option(
    "--order",
    multiple=True,
    metavar="COUPLING=N",
    help="Exactly this power of it, or each in a range such as kappa=2..6.",
)
theory_options = together(
    theory_option,
    single_option("--potential", metavar="SUM", help="One real scalar: phi3, phi4, phi3+phi4, ..."),
    legs_option,
    size_options,
    order_option,
)
choice_options = together(
    _list_option("--only", "FILTER,...", "Keep what passes these filters.", read_only),
    _list_option(
        "--select", "3,7-9", "Only these diagrams, which keep their numbers.", read_selection
    ),
    _list_option("--off-shell", "FIELD,...", "The lines of these fields cannot go on shell."),
)
diagram_options = together(
    choice_options,
    click.option(
        "--keep-singular",
        is_flag=True,
        help="Keep the scaleless diagrams of a Lagrangian, and with --incoming the self-energies "
        "on legs.",
    ),
    columns_option,
    _list_option(
        "--labels", "WHAT,...", f"What a picture names: {', '.join(DIAGRAM_LABELS)}.", read_labels
    ),
)
observable_options = together(
    single_option(
        "--observe",
        metavar="LEG",
        help="The terms of the observable on this leg, such as an impulse, and not those of chi.",
    ),
    single_option(
        "--brackets",
        type=click.IntRange(1),
        metavar="N",
        help="With --observe: only the part with N nested brackets.",
    ),
)
term_options = together(
    _list_option(
        "--incoming",
        "LEG,...",
        "These legs come in, and the others go out. Name a leg by its momentum, as p1, or all legs "
        "of a field by its name. Only the terms that survive for real particles are written.",
    ),
    _list_option("--unstable", "NAME,...", "With --incoming: the fields or legs that can decay."),
    observable_options,
    click.option(
        "--instantaneous",
        is_flag=True,
        help="The off-shell lines are instantaneous, so the BW basis may have them in a loop.",
    ),
    click.option(
        "--numerators",
        is_flag=True,
        help="Write Vert and Num, for your Feynman rules to replace, in FORM or Wolfram Language.",
    ),
    click.option(
        "--singular",
        is_flag=True,
        help="Mark the terms that may be singular: in a last column, or with a comment.",
    ),
)


def expansion_of(options: Options) -> Expansion:
    """Return the diagrams that the options ask for.

    At a terminal, the user sees how the theory was understood.
    """
    if (options["theory"] is None) == (options["potential"] is None):
        raise click.UsageError("give either --theory or --potential")
    if options["theory"] is None:
        theory = one_field_theory(options["potential"])
    else:
        theory = read_theory(options["theory"], note)
    if options.get("dry_run") and len(theory.worldlines) > _MOST_ESTIMATED_WORLDLINES:
        raise InputError(f"--dry-run takes up to {_MOST_ESTIMATED_WORLDLINES} worldlines")
    expansion = expansion_for(
        process(theory, options["legs"], options["order"]),
        Sizes(options["vertices"], options["loops"], options["exact"]),
        choice_of(options),
        options["keep_singular"],
    )
    for line in expansion.theory.understood() if sys.stderr.isatty() else ():
        note(line)
    return expansion


def choice_of(options: Options) -> Choice:
    """Return which diagrams the options keep, and which fields they put off shell."""
    return Choice(options["only"][0], options["off_shell"], options["select"])


def term_options_of(options: Options) -> TermOptions:
    """Return those of the options that say which terms a diagram has."""
    return TermOptions(
        **{name: options[name] for name in TermOptions._fields if name in options},
        maxcut=options["only"][1],
    )
