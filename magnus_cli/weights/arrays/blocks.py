"""ω for every row of a block of classes: the banana and cut rules, then the arrays."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from magnus_cli.weights.arrays.bw_arrays import bw_values, minor_values
from magnus_cli.weights.arrays.color_arrays import color_values, colourings_from_bw
from magnus_cli.weights.arrays.integers import denominator
from magnus_cli.weights.enumeration.classes import ClassArrays, RowRange, classes
from magnus_cli.weights.enumeration.limits import fits_in_arrays
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Row, Section
from magnus_cli.weights.paper.fuzzy_propagators import banana_rule


class BlockWithOmega(NamedTuple):
    """A block whose row r has ω = numerators[r] / denominator, out of `listed` classes."""

    block: ClassArrays
    numerators: Array
    denominator: int
    listed: int

    def only(self, rows: Array) -> "BlockWithOmega":
        """Return the block with only these rows."""
        return self._replace(block=self.block.only(rows), numerators=self.numerators[rows])

    def rows(self) -> Iterator[Row]:
        """Yield each row as an object."""
        numerators = self.numerators.tolist()
        omega = {n: Fraction(n, self.denominator) for n in set(numerators)}
        for (graph, sigma), numerator in zip(self.block.graphs(), numerators, strict=True):
            yield Row(graph, omega[numerator], sigma)


def weighed_block(selection: Selection, section: Section, row_range: RowRange) -> BlockWithOmega:
    """Return the classes in one range of a table, each with its ω."""
    block = classes(selection, section, row_range)
    scale = denominator(section.vertices)
    if not len(block):
        return BlockWithOmega(block, np.zeros(0, np.int64), scale, 0)
    if selection.basis == "color":
        numerators = _color_numerators(block)
    else:
        numerators = _bw_numerators(block)
        scale = scale << section.edges - row_range.blues_or_cuts
    weighted = BlockWithOmega(block, numerators, scale, len(block))
    return weighted.only(np.flatnonzero(numerators)) if selection.nonzero else weighted


def as_masks(chosen: Array) -> Array:
    """Return each row of flags, one for each edge of the topology, as a mask."""
    masks: Array = chosen @ (1 << np.arange(chosen.shape[-1]))
    return masks


def color_bundles(red: Array, blue: Array) -> tuple[Array, Array]:
    """Apply the fuzzy propagators in colour: a bundle of one colour counts as one edge, and a mixed
    one gives 0.

    From the numbers of edges in each bundle: the mask of the blue bundles, and a factor 1 or 0.
    """
    blue_mask = as_masks(blue > 0)
    return blue_mask, (as_masks(red > 0) & blue_mask == 0).astype(np.int8)


def retarded_bundles(sizes: Array) -> tuple[Array, Array]:
    """Apply the banana rule to every bundle.

    Return the mask of those that are left, and the sign.
    """
    left, signs = banana_rule(sizes.astype(np.int8))
    return as_masks(left), signs.prod(axis=1, dtype=np.int8)


def _color_numerators(block: ClassArrays) -> Array:
    """Return the numerator of ω for each row of a block in colour."""
    blue, factor = color_bundles(block.decorations.red_or_retarded, block.decorations.blue_or_cut)
    topology = block.row_range.topology
    if fits_in_arrays("color", topology.vertices, len(topology.edges)):
        times = block.masks[block.orientation]
        values = color_values(topology, times, times ^ blue[block.decoration])
    else:  # Only the table on one multigraph gets this far.
        values = colourings_from_bw(topology, block.masks)[
            blue[block.decoration], block.orientation
        ]
    numerators: Array = values * factor[block.decoration]
    return numerators


def _bw_numerators(block: ClassArrays) -> Array:
    """Return the numerator of ω for each row of a block in BW.

    By the cut rule, the cuts play no part.
    """
    topology = block.row_range.topology
    retarded = block.decorations.red_or_retarded
    if retarded.max(initial=1) == 1:
        return bw_values(topology).take(block.positions).take(block.orientation)
    left, sign = retarded_bundles(retarded)
    minors, which = np.unique(left, return_inverse=True)
    values = np.array(
        [minor_values(topology, block.masks, topology.with_edges(m)) for m in minors.tolist()]
    )
    numerators: Array = values[which[block.decoration], block.orientation] * sign[block.decoration]
    return numerators
