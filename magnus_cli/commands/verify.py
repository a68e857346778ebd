"""magnus verify"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from magnus_cli.commands.options import input_or_pipe, jobs_option, output_options
from magnus_cli.commands.output import Output, counted, note, silence_output
from magnus_cli.commands.work import Progress, open_pool
from magnus_cli.tables.verify import Verdict, table_files, verify
from magnus_cli.writing.report import Cell, Report, UserText

FORMATS = ("table", "csv", "yaml", "json")


@click.command("verify")
@click.argument(
    "inputs", metavar="FILE_OR_DIR...", type=click.Path(readable=False, allow_dash=True), nargs=-1
)
@jobs_option
@output_options(FORMATS)
def command(
    inputs: tuple[str, ...], jobs: int | None, format_name: str | None, output: Path | None
) -> None:
    """Check tables by an independent method.

    Each omega and sigma is checked, and duplicates and missing graphs are looked for. The report
    says how complete each V and L is. The exit status is 1 if anything is wrong.

    \b
    Examples:
      magnus verify tables/bw
      magnus enumerate --vertices 5 --nonzero | magnus verify
    """
    files = [name for given in inputs or [input_or_pipe(None)] for name in table_files(given)]
    out = Output(output, format_name, FORMATS, files)
    # Only this process can read its own pipes.
    shared = len(files) > 1 and all(os.path.isfile(f) and not f.startswith("/dev/") for f in files)
    verdicts = []
    with (
        open_pool(jobs if shared else 1) as pool,
        Progress("files", lambda: len(files)) as progress,
    ):
        for verdict in pool.map(
            verify, ((name, os.path.getsize(name) if shared else 0) for name in files)
        ):
            verdicts.append(verdict)
            progress.advance(1)

    faults = sum(verdict.fault_count for verdict in verdicts)
    columns = ["file", "basis", "vertices", "loops", "rows", "expected", "complete"]
    try:
        out.report(Report("tables", columns, (row for v in verdicts for row in _coverage(v))))
        sys.stdout.flush()
    except BrokenPipeError:  # The verdict matters even if nobody reads the report.
        silence_output()
    for verdict in verdicts:
        for message in verdict.faults + verdict.notes:
            note(message)
        if unnamed := verdict.fault_count - len(verdict.faults):
            note(f"{verdict.name}: and at least {unnamed:,} more")
    checked = f"{counted(sum(v.rows for v in verdicts), 'row')} in {counted(len(files), 'file')}"
    if faults:
        note(f"FAILED: {counted(faults, 'fault')} found in {checked}")
        sys.exit(1)
    note(f"OK: {checked}")


def _coverage(verdict: Verdict) -> Iterator[list[Cell]]:
    for basis, section, present, expected in verdict.coverage:
        # Rounded down, so that only a complete table shows 100%.
        share = f"{1000 * present // expected / 10:g}%" if expected else ""
        yield [UserText(verdict.name), basis, *section, present, expected or "", share]
