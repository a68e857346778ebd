"""What the commands that read a table do with its entries."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import TypeVar

from magnus_cli.coefficients.methods import FASTEST, WORTH_ARRAYS, check_reach, omegas
from magnus_cli.errors import InputError
from magnus_cli.graphs.canonical import sigma
from magnus_cli.graphs.graph import Row
from magnus_cli.reading.graphs.entries import Entry

# `verify` and `convert` hold a table in memory, at about 450 bytes a row.
MAX_HELD_ROWS = 4_000_000
_LARGEST_BATCH = 1 << 14

Item = TypeVar("Item")


def in_batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    """Small batches first, so that an early fault is found early."""
    items, size = iter(items), 16
    while batch := list(islice(items, size)):
        yield batch
        size = min(4 * size, _LARGEST_BATCH)


def computed_omegas(
    entries: Sequence[Entry], method: str = FASTEST, arrays_from: int = WORTH_ARRAYS
) -> list[Fraction]:
    for entry in entries:
        try:
            check_reach(entry.graph, method)
        except InputError as error:
            raise InputError(f"{entry.place}: {error}") from None
    return omegas([entry.graph for entry in entries], method, arrays_from)


def stated_omega(entry: Entry) -> Fraction:
    if entry.omega is None:
        raise InputError(
            f"{entry.place}: the graph has no omega; `magnus omega --format csv` computes it"
        )
    return entry.omega


def completed_row(entry: Entry) -> Row:
    """The entry's own ω and σ, and computed ones where it has none."""
    omega = computed_omegas([entry])[0] if entry.omega is None else entry.omega
    return Row(entry.graph, omega, sigma(entry.graph) if entry.sigma is None else entry.sigma)


def one_basis(entries: Iterable[Entry]) -> Iterator[Entry]:
    """The same entries, if they can stand in one table."""
    first = None
    for entry in entries:
        first = first or entry
        if entry.graph.basis != first.graph.basis:
            raise InputError(
                f"{entry.place}: the two bases are mixed: this graph is in the "
                f"{entry.graph.basis} basis, and the one in {first.place} is not"
            )
        yield entry


def table_entries(entries: Iterable[Entry]) -> Iterator[Entry]:
    """The same entries, if they make one table that fits in memory."""
    for count, entry in enumerate(one_basis(entries)):
        if count == MAX_HELD_ROWS:
            raise InputError(
                f"{entry.place}: the table is past the limit of {MAX_HELD_ROWS:,} rows; "
                "`magnus tables` writes one file for each V and L"
            )
        yield entry
