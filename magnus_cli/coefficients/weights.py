"""ω for every row of a block of classes: the banana and cut rules, then the arrays."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from magnus_cli.coefficients.bw_arrays import bw_values, minor_values
from magnus_cli.coefficients.color_arrays import color_values
from magnus_cli.coefficients.integers import denominator, signs
from magnus_cli.graphs.classes import Block, Piece, classes, pieces, split
from magnus_cli.graphs.graph import Row, Section, members
from magnus_cli.graphs.orbits import Array
from magnus_cli.graphs.request import Selection
from magnus_cli.graphs.topology import Topology


class Weighted(NamedTuple):
    """A block whose row r has ω = numerators[r] / denominator, out of `listed` classes."""

    block: Block
    numerators: Array
    denominator: int
    listed: int

    def rows(self) -> Iterator[Row]:
        numerators = self.numerators.tolist()
        omega = {n: Fraction(n, self.denominator) for n in set(numerators)}
        for (graph, sigma), numerator in zip(self.block.graphs(), numerators, strict=True):
            yield Row(graph, omega[numerator], sigma)


def weigh(selection: Selection, section: Section, piece: Piece) -> Weighted:
    """The rows of one piece of a table."""
    block, scale = classes(selection, section, piece), denominator(section.vertices)
    if not len(block):
        return Weighted(block, np.zeros(0, np.int64), scale, 0)
    if selection.basis == "color":
        numerators = _color(block)
    else:
        numerators, scale = _bw(block), scale << section.edges - piece.seconds
    listed = len(block)
    if selection.nonzero:
        kept = np.flatnonzero(numerators)
        block, numerators = block.only(kept), numerators[kept]
    return Weighted(block, numerators, scale, listed)


def table_rows(selection: Selection, sections: Iterable[Section]) -> Iterator[Row]:
    """The rows of a table, one by one."""
    for section in sections:
        for piece in pieces(selection, section):
            for part, _ in split(selection, section, piece):
                yield from weigh(selection, section, part).rows()


def _masks(chosen: Array) -> Array:
    """Each row of flags, one for each edge of the topology, as a bit mask."""
    masks: Array = chosen @ (1 << np.arange(chosen.shape[1]))
    return masks


def _color(block: Block) -> Array:
    """A bundle of one colour counts as one edge, and a mixed bundle gives 0."""
    red, blue = _masks(block.decorations.first > 0), _masks(block.decorations.second > 0)
    times = block.masks[block.orientation]
    values = color_values(block.piece.topology, times, times ^ blue[block.decoration])
    return np.where((red & blue)[block.decoration], 0, values)


def _bw(block: Block) -> Array:
    """Cuts are erased. A pair of retarded edges gives −1/4, whose 4 is in the denominator."""
    topology, retarded = block.piece.topology, block.decorations.first
    if retarded.max(initial=1) == 1:
        return bw_values(topology, block.masks)[block.orientation]
    odd_edges, which = np.unique(_masks(retarded & 1), return_inverse=True)
    minors = [
        Topology(topology.vertices, tuple(topology.edges[i] for i in members(odd)))
        for odd in odd_edges.tolist()
    ]
    unchanged = range(topology.vertices)
    values = np.array([minor_values(topology, block.masks, unchanged, m) for m in minors])
    sign = signs((retarded >> 1).sum(axis=1))
    numerators: Array = values[which[block.decoration], block.orientation] * sign[block.decoration]
    return numerators
