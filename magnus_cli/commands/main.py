"""The `magnus` command, and the one place where faults become messages and exit codes."""

import gc
import os
import signal
import sys
from importlib import import_module
from typing import Any, NoReturn

import click

from magnus_cli.commands.output import note, silence_output
from magnus_cli.errors import InputError, MagnusError, did_you_mean
from magnus_cli.version import __version__

_GROUPS = {
    "The paper's coefficients": (
        "enumerate",
        "omega",
        "convert",
        "explain",
        "draw",
        "tables",
        "verify",
    ),
    "Their algebra": ("hopf",),
    "Integrands": ("expand", "diagrams", "dress"),
    "Two bodies": ("integrals",),
}
_COMMANDS = [name for names in _GROUPS.values() for name in names]


def _command(name: str) -> click.Command:
    """Import the command of this name."""
    command: click.Command = import_module(f"magnus_cli.commands.{name}").command
    return command


class _LazyGroup(click.Group):
    """A group that imports a command only when it is called, so that `omega` never
    waits for numpy.
    """

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in _COMMANDS else None

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, names in _GROUPS.items():
            with formatter.section(heading):
                formatter.write_dl([(f"{n:9}", _command(n).get_short_help_str(200)) for n in names])
        click.Command.format_options(self, ctx, formatter)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in _COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"{args[0]!r} is not a command{did_you_mean(args[0], _COMMANDS)}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        # An exact result may have any number of digits. The readers limit those of an input.
        sys.set_int_max_str_digits(0)
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
            return result
        except BrokenPipeError:  # As in `| head`: the reader has what it wanted.
            _leave(0)
        except KeyboardInterrupt:
            _leave(130, "interrupted")
        except MagnusError as error:
            _leave(2 if isinstance(error, InputError) else 1, f"error: {error}")
        except MemoryError:
            _leave(1, "error: out of memory")
        except OSError as error:
            place = error.filename or "standard output"
            _leave(1, f"error: {place}: {error.strerror or error}")


def _leave(status: int, message: str = "") -> NoReturn:
    """Exit with a status, after any message."""
    if message:
        note(f"magnus: {message}")
    try:
        sys.stdout.flush()
    except OSError:
        silence_output()
    sys.exit(status)


_EXAMPLES = """\b
Examples:
  magnus enumerate --vertices 4 --loops 3
  magnus omega 'edges: [[a, b, red], [b, c, blue]]'
  magnus enumerate --vertices 3 | magnus convert --to bw
"""


@click.group(
    cls=_LazyGroup, epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, prog_name="magnus", message="%(prog)s %(version)s")
def magnus() -> None:
    """The Murua coefficients omega: the exact weights of the graphs in the quantum Magnusian chi,
    the logarithm of the S-matrix.

    An edge u->v means that u is earlier than v. Each command has its own --help.
    """


def main() -> None:
    """Prepare the process, and run the command line."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # The shell closed it, as with 2>&-.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    # Our millions of tuples hold no cycles, so the collector need seldom look for any.
    gc.set_threshold(200_000, 50, 1000)
    # Our matrices are small, and idle BLAS threads only delay the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) != signal.SIG_IGN:  # As under nohup.
            signal.signal(ending, lambda number, _: sys.exit(128 + number))
    magnus(prog_name="magnus")
