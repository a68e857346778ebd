"""What `magnus enumerate --topology` shows."""

from magnus_cli.commands.output import READABLE_ROWS, Output, note
from magnus_cli.commands.work import Progress, show_counts
from magnus_cli.errors import counted
from magnus_cli.support.reports.report import Report, graph_cells, graph_columns
from magnus_cli.support.running.pool import Pool
from magnus_cli.tables.building.one_topology import labelled_rows, labelled_sum
from magnus_cli.tables.building.table import Table
from magnus_cli.weights.graphs.labellings import GivenTopology


def show_labelled(table: Table, topology: GivenTopology, out: Output, pool: Pool) -> None:
    """Show the rows to a reader, and beneath them the sum that a sum rule is about."""
    with Progress("graphs", lambda: None) as progress:
        total = labelled_sum(table, topology, pool, progress)
    which = " whose omega is not 0" if table.selection.nonzero else ""
    graphs = counted(total.graphs, "labelled graph")
    summary = f"The sum of omega over the {graphs}{which} is {total.omega}."
    if out.may_summarise and total.rows > READABLE_ROWS:
        show_counts(out, {topology.section: total.rows}, summary=summary)
        return
    cells = (
        [*graph_cells(graph, topology.names_of_rows), omega, sigma, omega / sigma, labelled]
        for (graph, omega, sigma), labelled in labelled_rows(table, topology)
    )
    columns = [*graph_columns(table.selection.basis), "omega", "sigma", "weight", "labelled"]
    out.report(Report("graphs", columns, cells, summary=summary))


def write_with_arrows(table: Table, topology: GivenTopology, out: Output) -> None:
    """Write the rows that agree with the arrows. A file numbers the vertices from 1."""
    numbers = tuple(map(str, range(1, len(topology.names) + 1)))
    if topology.names != numbers:
        note(f"the vertices {', '.join(topology.names)} are numbered {', '.join(numbers)}")
    out.table(table.selection.basis, (row for row, _ in labelled_rows(table, topology)))
