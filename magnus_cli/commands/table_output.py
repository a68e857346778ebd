"""Where the rows go that `omega` and `convert` have made."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from magnus_cli.commands.output import Output
from magnus_cli.commands.work import show_rows
from magnus_cli.support.running.files import named_errors
from magnus_cli.tables.writing.kept_columns import check_are_decoded, in_order
from magnus_cli.tables.writing.rendered import Rendered, joined_parts, parts_as_report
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
    with _held_back_with_titles(parts, value) as (held, titles):
        write_rendered(out, basis, held, False, value, titles)


@contextmanager
def _held_back_with_titles(
    parts: Iterable[Rendered], value: str
) -> Iterator[tuple[Iterator[Rendered], tuple[str, ...]]]:
    """Hold all parts back, and provide them with the titles of the user's columns in
    any of them.
    """
    titles: dict[str, None] = {}
    count = 0
    with tempfile.SpooledTemporaryFile(1 << 25) as held:
        for part in parts:
            check_are_decoded(part.kept or {})
            titles |= dict.fromkeys(part.kept or ())
            with named_errors(Path(tempfile.gettempdir())):
                pickle.dump(part, held)
            count += 1
        held.seek(0)
        yield (pickle.load(held) for _ in range(count)), in_order(titles, without=value)
