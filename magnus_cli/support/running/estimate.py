"""What a dry run finds, by doing a sample of the work."""

from collections.abc import Sequence
from random import Random
from typing import Literal, NamedTuple, TypeVar

from magnus_cli.weights.graphs.graph import Section

# From the best to the worst.
Accuracy = Literal["exact", "about", "at most", "roughly"]
Piece = TypeVar("Piece")


class Estimate(NamedTuple):
    """The rows and the bytes of one V and L, and how well the rows are known."""

    section: Section
    rows: int
    accuracy: Accuracy
    size: int


def sampled(pieces: Sequence[Piece], most: int, chance: Random) -> tuple[list[Piece], Accuracy]:
    """Some pieces of work in their order, and how good an estimate from them is."""
    if len(pieces) <= most:
        return list(pieces), "exact"
    return [pieces[index] for index in sorted(chance.sample(range(len(pieces)), most))], "about"
