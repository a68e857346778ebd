"""What a dry run finds."""

from typing import Literal, NamedTuple

from magnus_cli.graphs.graph import Section

# From the best to the worst.
Accuracy = Literal["exact", "about", "at most", "roughly"]


class Estimate(NamedTuple):
    section: Section
    rows: int
    accuracy: Accuracy
    size: int
