"""Small pieces of work, put together into units that are worth sending to a worker."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

Piece = TypeVar("Piece")


def batched(
    pieces: Iterable[tuple[Piece, int]], most: int, overhead: int
) -> Iterator[tuple[list[Piece], int]]:
    """Yield the pieces in batches that cost about `most` rows.

    Each piece comes with its cost, and costs `overhead` more.

    The batches depend on the pieces alone, so neither do the bytes depend on who writes them.

    >>> list(batched([("a", 4), ("b", 4), ("c", 4)], most=10, overhead=1))
    [(['a', 'b'], 10), (['c'], 5)]
    """
    batch = list[Piece]()
    weight = 0
    for piece, cost in pieces:
        if batch and weight + cost > most:
            yield batch, weight
            batch = []
            weight = 0
        batch.append(piece)
        weight += cost + overhead
    if batch:
        yield batch, weight
