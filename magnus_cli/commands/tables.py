"""`magnus tables`: a folder of tables with its manifest."""

from pathlib import Path

import click

from magnus_cli.commands.dry_run import show_estimates
from magnus_cli.commands.options import BASIS, Word, work_options
from magnus_cli.commands.output import note
from magnus_cli.commands.work import Progress, open_pool
from magnus_cli.errors import InputError, counted
from magnus_cli.tables.building.build import write_folder
from magnus_cli.tables.building.config import read_config
from magnus_cli.tables.building.estimate import listed_classes
from magnus_cli.tables.writing.table_formats import TABLE_FORMATS


@click.command("tables")
@click.argument("config", type=click.Path(readable=False, allow_dash=True))
@click.option(
    "-o",
    "--output",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    default="tables",
    show_default=True,
    help="The folder to write into.",
)
@click.option("--basis", type=BASIS, help="Only the tables of this basis.")
@click.option("--format", "format_name", type=Word(TABLE_FORMATS), default="csv", show_default=True)
@click.option("--gzip", "compress", is_flag=True, help="Compress each table.")
@click.option("--force", is_flag=True, help="Compute finished tables again.")
@click.option("--overwrite", is_flag=True, help="Replace files that are not as magnus wrote them.")
@work_options
def command(
    config: str,
    folder: Path,
    basis: str | None,
    format_name: str,
    compress: bool,
    force: bool,
    overwrite: bool,
    jobs: int | None,
    scheduler: str | None,
    dry_run: bool,
) -> None:
    """Write a set of tables, with a manifest.

    CONFIG is a YAML file, or the name of a set: ancillary (the paper's 35 tables) or extended.
    Finished tables are kept, and a broken run resumes when the command is repeated.

    \b
    Examples:
      magnus tables ancillary
      magnus tables ancillary --format omegadata --output OmegaData
      magnus tables extended --dry-run
    """
    every = read_config(config, format_name, compress)
    tables = {name: t for name, t in every.items() if basis in (None, t.selection.basis)}
    if not tables:
        raise InputError(f"{config} has no table" + (f" in the {basis} basis" if basis else ""))
    if dry_run:
        show_estimates(tables)
        return

    def total() -> int | None:
        counts = [listed_classes(table) for table in tables.values()]
        return None if None in counts else sum(filter(None, counts))

    with open_pool(jobs, scheduler) as pool, Progress("graphs", total) as progress:
        built = list(write_folder(tables, folder, pool, progress, force, overwrite))
    rows = sum(table.rows for table in built)
    reused = sum(table.reused for table in built)
    summary = f"{folder}: {counted(len(built), 'table')}, {counted(rows, 'row')}"
    note(summary + (f"; {reused} reused" if reused else ""))
