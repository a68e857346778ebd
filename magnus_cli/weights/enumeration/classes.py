"""The isomorphism classes of graphs on one topology, as arrays.

A class is an orientation, up to the symmetries of the topology, with a decoration, up to the
symmetries of that orientation.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import factorial
from typing import NamedTuple

import numpy as np

from magnus_cli.weights.enumeration.decorations import (
    Decorations,
    Example,
    decorations,
    decorations_like,
)
from magnus_cli.weights.enumeration.orbits import orbit_classes
from magnus_cli.weights.enumeration.orientations import edges_of, orientation_classes
from magnus_cli.weights.enumeration.request import Selection, most_decorations
from magnus_cli.weights.enumeration.topologies import topologies
from magnus_cli.weights.graphs.arrays import Array, examples_and_index
from magnus_cli.weights.graphs.canonical import automorphisms
from magnus_cli.weights.graphs.graph import Basis, Edge, Graph, Section, make_graph
from magnus_cli.weights.graphs.nauty import Group
from magnus_cli.weights.graphs.topology import Topology

ROWS_AT_ONCE = 1 << 19


class RowRange(NamedTuple):
    """The classes on a topology with so many blue or cut edges, for a range of orientations.

    With `examples`, only these decorations count, and their images under the symmetries.
    """

    topology: Topology
    blues_or_cuts: int
    start: int = 0
    stop: int | None = None
    examples: tuple[Example, ...] = ()


@dataclass(frozen=True, eq=False)
class ClassArrays:
    """Row r is masks[orientation[r]] with decoration[r], and has symmetries[r] automorphisms.

    `positions` says where the masks stand among all acyclic orientations.
    """

    basis: Basis
    section: Section
    row_range: RowRange
    masks: Array
    positions: Array
    decorations: Decorations
    orientation: Array
    decoration: Array
    symmetries: Array

    def __len__(self) -> int:
        return len(self.orientation)

    def only(self, rows: Array) -> "ClassArrays":
        """Return the block with only these rows."""
        return replace(
            self,
            orientation=self.orientation[rows],
            decoration=self.decoration[rows],
            symmetries=self.symmetries[rows],
        )

    def sigmas(self) -> tuple[list[int], Array]:
        """Return the values of σ, which can outgrow any array, and each row's index among them."""
        factors, factor = self.decorations.bundle_factors()
        examples, order = examples_and_index(self.symmetries)
        sigmas = [order * f for order in self.symmetries.take(examples).tolist() for f in factors]
        if len(factors) == 1:
            return sigmas, order
        return sigmas, order * len(factors) + factor.take(self.decoration)

    def graphs(self) -> Iterator[tuple[Graph, int]]:
        """Yield each row's graph and σ."""
        topology = self.row_range.topology
        options = self.decorations
        slots = lru_cache(maxsize=1 << 16)(
            lambda d: (_repeated(options.red_or_retarded[d]), _repeated(options.blue_or_cut[d]))
        )
        sigmas, sigma_index = self.sigmas()
        rows = zip(
            self.masks[self.orientation].tolist(),
            self.decoration.tolist(),
            sigma_index.tolist(),
            strict=True,
        )
        current = -1
        arrows = list[Edge]()
        for mask, decoration, sigma in rows:
            if mask != current:
                current = mask
                arrows = edges_of(topology, mask)
            others: Sequence[Edge] = arrows if self.basis == "color" else options.blue_or_cut_pairs
            first, second = slots(decoration)
            edges = [arrows[i] for i in first], [others[i] for i in second]
            yield make_graph(self.basis, topology.vertices, *edges), sigmas[sigma]


def _repeated(counts: Array) -> list[int]:
    """Return each position as often as its count says."""
    return [slot for slot, count in enumerate(counts.tolist()) for _ in range(count)]


def row_ranges(selection: Selection, section: Section) -> Iterator[RowRange]:
    """Yield the ranges of a section, in the order of its rows."""
    for size, blues_or_cuts in selection.topology_sizes(section):
        for topology in topologies(section.vertices, size, selection.max_valence):
            for second in blues_or_cuts:
                yield RowRange(topology, second)


def _decorations_in(selection: Selection, section: Section, row_range: RowRange) -> Decorations:
    """Return the decorations that the rows of a range have."""
    if row_range.examples:
        return decorations_like(selection, row_range.topology, row_range.examples)
    return decorations(selection, row_range.topology, section.edges, row_range.blues_or_cuts)


def split_range(
    selection: Selection, section: Section, row_range: RowRange
) -> Iterator[tuple[RowRange, int]]:
    """Yield a range in parts that fit in memory, each with a bound on its rows."""
    topology = row_range.topology
    orientations = min(1 << len(topology.edges), factorial(topology.vertices))
    bound = orientations * most_decorations(
        selection, section, len(topology.edges), row_range.blues_or_cuts
    )
    if bound <= ROWS_AT_ONCE:
        yield row_range, bound
    elif options := len(_decorations_in(selection, section, row_range)):
        orientations = len(oriented(topology)[0])
        step = max(ROWS_AT_ONCE // options, 1)
        for start in range(0, orientations, step):
            stop = min(start + step, orientations)
            yield row_range._replace(start=start, stop=stop), (stop - start) * options


@lru_cache(maxsize=2)
def oriented(topology: Topology) -> tuple[Array, Array, Array]:
    """Return the classes of orientation: a mask for each, its position among all, and its number of
    automorphisms.
    """
    return orientation_classes(topology, topology.automorphisms())


@lru_cache(maxsize=32)
def _by_stabiliser(topology: Topology, start: int, stop: int | None) -> dict[Group, list[int]]:
    """Return the orientations of a range that have a symmetry, sorted by their groups of
    symmetries.
    """
    masks, _, orders = (array[start:stop] for array in oriented(topology))
    alike: dict[Group, list[int]] = {}
    for row in np.flatnonzero(orders > 1).tolist():
        alike.setdefault(_stabiliser(topology, int(masks[row])), []).append(row)
    return alike


@lru_cache(maxsize=1 << 14)
def _stabiliser(topology: Topology, mask: int) -> Group:
    """Return the symmetries of a topology that keep this orientation."""
    return automorphisms(make_graph("bw", topology.vertices, edges_of(topology, mask)))


def classes(selection: Selection, section: Section, row_range: RowRange) -> ClassArrays:
    """Return the rows of one range, in order of orientation and then of decoration."""
    options = _decorations_in(selection, section, row_range)
    masks, positions, orders = (
        array[row_range.start : row_range.stop] for array in oriented(row_range.topology)
    )

    # The number of automorphisms of each (orientation, decoration), or 0 if it repeats another.
    symmetries = np.repeat(orders[:, None], len(options), axis=1)
    if len(options) > 1:
        image = lru_cache(maxsize=64)(options.image)
        symmetric = _by_stabiliser(row_range.topology, row_range.start, row_range.stop)
        for group, rows in symmetric.items():
            leaders, sizes = orbit_classes(len(options), [image(g) for g in group.generators])
            stabilisers = np.zeros(len(options), np.int64)
            stabilisers[leaders] = group.order // sizes
            symmetries[rows] = stabilisers

    kept = np.flatnonzero(symmetries > 0)
    orientation = kept // max(len(options), 1)
    return ClassArrays(
        selection.basis,
        section,
        row_range,
        masks,
        positions,
        options,
        orientation,
        kept - orientation * len(options),
        symmetries.take(kept),
    )
