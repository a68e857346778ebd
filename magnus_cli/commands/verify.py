"""`magnus verify`: an independent check of tables."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from magnus_cli.commands.options import input_or_pipe, jobs_option, output_options
from magnus_cli.commands.output import Output, note, silence_output
from magnus_cli.commands.work import Progress, open_pool
from magnus_cli.errors import counted
from magnus_cli.support.reports.report import Cell, Report, UserText
from magnus_cli.tables.reading.folders import table_files
from magnus_cli.tables.verifying.claims import Claims
from magnus_cli.tables.verifying.verify import Verdict, verify
from magnus_cli.weights.formulas.work import reporting_to

FORMATS = ("table", "csv", "yaml", "json")


@click.command("verify")
@click.argument(
    "inputs", metavar="FILE_OR_DIR...", type=click.Path(readable=False, allow_dash=True), nargs=-1
)
@click.option("--complete", is_flag=True, help="Every missing row or file is a fault.")
@jobs_option
@output_options(FORMATS)
def command(
    inputs: tuple[str, ...],
    complete: bool,
    jobs: int | None,
    format_name: str | None,
    output: Path | None,
) -> None:
    """Check tables by an independent method.

    Each omega and sigma is checked, and duplicates and missing graphs are looked for. The report
    says how complete each V and L is. A manifest, an OmegaData name or --complete holds a file to
    the full table. The exit status is 1 if anything is wrong.

    \b
    Examples:
      magnus enumerate --vertices 5 --nonzero | magnus verify
      magnus enumerate --vertices 4 --basis bw -o bw4.csv
      magnus verify --complete bw4.csv
    """
    inputs = inputs or (input_or_pipe(None),)
    files = [name for given in inputs for name in table_files(given)]
    claims = Claims()
    out = Output(output, format_name, FORMATS, files)
    folders = filter(os.path.isdir, inputs)
    absent = [name for folder in folders for name in claims.absent(folder, complete)]
    with open_pool(jobs) as pool, Progress("rows") as progress, reporting_to(progress.show_share):
        verdicts = [verify(name, claims.of(name), complete, pool, progress) for name in files]

    faults = sum(verdict.fault_count for verdict in verdicts) + len(absent) * complete
    columns = ["file", "basis", "vertices", "loops", "rows", "expected", "complete"]
    try:
        out.report(Report("tables", columns, (row for v in verdicts for row in _coverage(v))))
        sys.stdout.flush()
    except BrokenPipeError:  # The verdict matters even if nobody reads the report.
        silence_output()
    for verdict in verdicts:
        for message in verdict.faults + verdict.notes:
            note(message)
        unnamed = verdict.fault_count - len(verdict.faults)
        if unnamed:
            note(f"{verdict.name}: and at least {unnamed:,} more")
    if absent:
        more = f" and {len(absent) - 3:,} more" if len(absent) > 3 else ""
        note(f"in the manifest, but not there: {', '.join(absent[:3])}{more}")
    checked = f"{counted(sum(v.rows for v in verdicts), 'row')} in {counted(len(files), 'file')}"
    if faults:
        note(f"FAILED: {counted(faults, 'fault')} found in {checked}")
        sys.exit(1)
    partial = [verdict.name for verdict in verdicts if verdict.is_incomplete]
    if partial or absent:
        lacking = partial[0] if len(partial) == 1 else counted(len(partial), "file")
        gaps = [f"rows are missing from {lacking}"] * bool(partial)
        gaps += [f"{counted(len(absent), 'file')} of the manifest missing"] * bool(absent)
        note(f"incomplete: {'; '.join(gaps)}; the rest is OK: {checked}")
    elif empty := [verdict.name for verdict in verdicts if verdict.is_empty]:
        note(f"empty: {empty[0]} has no row, and so names no V and L; the rest is OK: {checked}")
    else:
        zeros = "; only rows with omega 0 are left out" * any(v.lacks_zeros for v in verdicts)
        note(f"OK: {checked}{zeros}")


def _coverage(verdict: Verdict) -> Iterator[list[Cell]]:
    """Yield a row of the report for each V and L of a table."""
    for basis, section, present, expected in verdict.coverage:
        # Rounded down, so that only a complete table shows 100%.
        share = f"{1000 * present // expected / 10:g}%" if expected else ""
        yield [UserText(verdict.name), basis, *section, present, expected or "", share]
