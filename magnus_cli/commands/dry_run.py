"""What `--dry-run` prints."""

from collections.abc import Mapping, Sequence
from typing import get_args

from magnus_cli.commands.output import Output
from magnus_cli.support.reports.report import Cell, Report
from magnus_cli.support.running.estimate import Accuracy, Estimate
from magnus_cli.tables.building.estimate import estimates
from magnus_cli.tables.building.table import Table


def _size(size: float) -> str:
    """Return a number of bytes in words such as 21.3 MB."""
    for unit in ("B", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} TB"


def show_estimates(tables: Mapping[str, Table]) -> None:
    """Print the expected rows and bytes of each table."""
    found = [(name, estimate) for name, table in tables.items() for estimate in estimates(table)]
    show_sizes("table", "rows", found, any(table.compress for table in tables.values()))


def show_sizes(label: str, unit: str, found: Sequence[tuple[Cell, Estimate]], packed: bool) -> None:
    """Print some estimates and their total. Each comes with its entry in the column `label`."""
    rows: list[list[Cell]] = [
        [name, *e.section, e.rows, e.accuracy, _size(e.size)] for name, e in found
    ]
    total = sum(e.rows for _, e in found)
    size = sum(e.size for _, e in found)
    accuracy = max((e.accuracy for _, e in found), key=get_args(Accuracy).index, default="exact")
    amount = f"{total:,}" if accuracy == "exact" else f"{accuracy} {total:,}"
    columns = [label, "vertices", "loops", unit, "count", "size"]
    when = " before compression" if packed else ""
    summary = f"In all: {amount} {unit}, about {_size(size)}{when}."
    Output(None, "table", ()).report(Report("tables", columns, rows, summary=summary))
