"""Where the rows go that `omega` and `convert` have made."""

from collections.abc import Iterable

from magnus_cli.commands.output import Output
from magnus_cli.commands.work import show_rows
from magnus_cli.tables.writing.rendered import Rendered, joined_parts, parts_as_report, with_titles
from magnus_cli.weights.graphs.graph import Basis


def write_rendered(
    out: Output,
    basis: Basis,
    parts: Iterable[Rendered],
    hold_back: bool = True,
    value: str = "omega",
    titles: tuple[str, ...] = (),
) -> None:
    """Write a table whose parts have been spelt, or a summary of it at a terminal.

    `value` is the title of the column of ω, and `titles` are those of the user's own columns.
    """
    if out.format == "omegadata":
        out.table(basis, (row for part in parts for row in part.listed()))
    elif out.format == "table":
        show_rows(out, parts_as_report(basis, parts, value, titles), hold_back)
    else:
        out.write(joined_parts(out.format, basis, parts, value, titles), hold_back)


def write_with_kept(out: Output, basis: Basis, parts: Iterable[Rendered], value: str) -> None:
    """Write the rows of an input with the user's own columns, which any row may add to."""
    with with_titles(parts, value) as (held, titles):
        write_rendered(out, basis, held, False, value, titles)
