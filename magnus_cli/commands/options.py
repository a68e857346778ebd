"""Options and arguments that several commands share."""

import inspect
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from magnus_cli.errors import did_you_mean
from magnus_cli.support.running.files import file_to_write

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


class Word(click.Choice[str]):
    """A choice in any letter case, which also knows `colour`."""

    def __init__(self, choices: Sequence[str]) -> None:
        super().__init__(choices, case_sensitive=False)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        word = str(value).lower().replace("colour", "color")
        word = "retarded" if word == "ret" else word
        if word not in self.choices:
            self.fail(f"{value!r} is not a choice{did_you_mean(word, self.choices)}", param, ctx)
        return word


BASIS = Word(["color", "bw"])


def together(*decorators: Decorator) -> Decorator:
    """Return one decorator that applies several, in the order in which they would be written."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def single_option(name: str, **settings: Any) -> Decorator:
    """Return an option that refuses a second value, which would otherwise win in silence."""

    def the_one(context: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> Any:
        if len(set(values)) > 1:
            raise click.BadParameter(f"it takes one value, but has {values[0]} and {values[-1]}")
        return values[0] if values else None

    return click.option(name, multiple=True, callback=the_one, **settings)


def output_options(formats: Sequence[str], folder: bool = False) -> Decorator:
    """Return the options `--format` and `-o`.

    With `folder`, -o may name one, and stays a text so that a slash at its end can be seen.
    """

    def checked(context: click.Context, option: click.Parameter, name: str | None) -> Path | None:
        return None if name in (None, "-") else file_to_write(str(name))

    return together(
        click.option(
            "--format",
            "format_name",
            type=Word(formats),
            help="Otherwise the ending of -o decides, or whether the output is a terminal.",
        ),
        click.option(
            "-o",
            "--output",
            type=click.Path(readable=False, allow_dash=True),
            callback=None if folder else checked,
            help="Write to this file; .gz compresses it.",
        ),
    )


vertices_option = click.option(
    "-V", "--vertices", type=click.IntRange(1), metavar="V", help="Up to this many vertices."
)
size_options = together(
    vertices_option,
    click.option(
        "-L",
        "--loops",
        type=click.IntRange(0),
        metavar="L",
        help="Up to this many loops; by default, all.",
    ),
    click.option("--exact", is_flag=True, help="Only that V and that L."),
)
jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Processes; by default, one a core.",
)
columns_option = click.option(
    "--columns", type=click.IntRange(1), metavar="N", help="Pictures in a row of the sheet."
)
worker_options = together(
    jobs_option,
    click.option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster."),
)
work_options = together(
    worker_options,
    click.option("--dry-run", is_flag=True, help="Give the expected rows and size, and stop."),
)
input_argument = click.argument(
    "given", metavar="INPUT", type=click.Path(readable=False, allow_dash=True), required=False
)


kind_option = click.option(
    "--kind", type=Word(["red", "blue", "retarded"]), help="The kind of each arrow that has none."
)


cycles_option = click.option(
    "--allow-cycles", is_flag=True, help="Take a colour graph that has a cycle in time."
)


def input_or_pipe(given: str | None) -> str:
    """Return the input, which is standard input if none is given.

    At a terminal, show how to call the command instead of waiting.
    """
    if given is not None:
        return given
    if sys.stdin and not sys.stdin.isatty():
        return "-"
    examples = (click.get_current_context().command.help or "").partition("\b\n")[2]
    raise click.UsageError(
        "no input: give a file, the graph itself, or a pipe.\n\n"
        + inspect.cleandoc("\n" + examples)
    )
