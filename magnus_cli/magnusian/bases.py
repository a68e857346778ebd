"""The bases in which a diagram is dressed. Each is its kinds of line, and their weights.

A pattern gives every line the first or the second kind. A routing adds the directions.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from magnus_cli.coefficients.bw_arrays import minor_values
from magnus_cli.coefficients.color_arrays import all_red_values, color_values
from magnus_cli.coefficients.integers import denominator
from magnus_cli.coefficients.weights import as_masks, color_bundles, retarded_bundles
from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.graphs.graph import is_connected, relabel
from magnus_cli.graphs.orbits import Array, distinct
from magnus_cli.graphs.orientations import acyclic_orientations, pull_back
from magnus_cli.graphs.topology import Topology, canonical_topology


class Kind(NamedTuple):
    """`letters` has one for each direction: from a line's first vertex, and towards it."""

    name: str
    propagator: str
    letters: str

    @property
    def is_directed(self) -> bool:
        return len(self.letters) == 2


class DressingBasis(NamedTuple):
    """A routing has a code for each line: twice its kind's position, and 1 if it is turned."""

    name: str
    kinds: tuple[Kind, ...]
    # From the lines of both kinds on each edge of the topology: two masks that fix the weights,
    # and a sign, which is 0 if the pattern has no terms.
    reduce: Callable[[Array, Array], tuple[Array, Array, Array]]
    # From those masks: the acyclic orientations of the directed edges, and their numerators.
    weigh: Callable[[Topology, int, int], tuple[Array, Array]]
    # From V and the number of lines of the first kind.
    denominator: Callable[[int, int], int]
    i_power: Callable[[int, int], int]

    @property
    def letters(self) -> str:
        """The letter of each code."""
        return "".join(kind.letters.ljust(2) for kind in self.kinds)


_NOTHING = (np.zeros(0, np.int64), np.zeros(0, np.int64))


def _reduce_bw(retarded: Array, cut: Array) -> tuple[Array, Array, Array]:
    return as_masks(retarded > 0), *retarded_bundles(retarded)


def _weigh_bw(topology: Topology, directed: int, odd: int) -> tuple[Array, Array]:
    """The cut rule and the banana rule leave the graph of the odd bundles (Sec. 3.2)."""
    minor = topology.with_edges(odd)
    # Colour parity: that graph must have an even number of loops.
    if (len(minor.edges) - minor.vertices) % 2 == 0 or not is_connected(*minor):
        return _NOTHING
    masks = distinct(acyclic_orientations(topology) & directed)
    return masks, minor_values(topology, masks, range(topology.vertices), minor)


def _reduce_color(red: Array, blue: Array) -> tuple[Array, Array, Array]:
    return as_masks(red > 0), *color_bundles(red, blue)


def _weigh_color(topology: Topology, red: int, blue: int) -> tuple[Array, Array]:
    times = acyclic_orientations(topology)
    return times, color_values(topology, times, times ^ blue)


def _weigh_feynman(topology: Topology, feynman: int, wightman: int) -> tuple[Array, Array]:
    """ω of the all-red graph that is left when the time-ordered lines are contracted."""
    block = list(range(topology.vertices))
    for u, v in topology.with_edges(feynman).edges:
        merged, kept = block[v], block[u]
        block = [kept if b == merged else b for b in block]
    number = {b: n for n, b in enumerate(dict.fromkeys(block))}
    block = [number[b] for b in block]
    between = relabel(topology.with_edges(wightman).edges, block)
    if any(u == v for u, v in between):
        return _NOTHING
    contracted, label = canonical_topology(len(number), between)
    masks, values = all_red_values(contracted)
    scale = denominator(topology.vertices) // denominator(contracted.vertices)
    wide = values.astype(np.int64 if values.dtype != object and topology.vertices < 17 else object)
    return pull_back(masks, contracted, [label[b] for b in block], topology), wide * scale


BW = DressingBasis(
    "bw",
    (Kind("retarded", "Gret", "RA"), Kind("cut", "Gcut", "C"), Kind("offshell", "Goff", "O")),
    _reduce_bw,
    _weigh_bw,
    denominator=lambda vertices, retarded: denominator(vertices) << retarded,
    i_power=lambda vertices, retarded: 0,
)
COLOR = DressingBasis(
    "color",
    (Kind("red", "Gred", "Rr"), Kind("blue", "Gblue", "Bb")),
    _reduce_color,
    _weigh_color,
    denominator=lambda vertices, red: denominator(vertices),
    i_power=lambda vertices, red: vertices - 1,
)
# Not from the paper: docs/mathematics.md derives it. A term has (−i)^(V − 1 + E_F).
FEYNMAN = DressingBasis(
    "feynman",
    (Kind("feynman", "Gfeyn", "F"), Kind("wightman", "Gplus", "PM")),
    _reduce_color,  # Here too, a bundle of both kinds gives 0.
    _weigh_feynman,
    denominator=lambda vertices, feynman: denominator(vertices),
    i_power=lambda vertices, feynman: -(vertices - 1 + feynman) % 4,
)
BASES = {basis.name: basis for basis in (BW, COLOR, FEYNMAN)}
OFF_SHELL_CODE = 4


def basis_name(given: str, among: tuple[str, ...] = tuple(BASES)) -> str:
    name = str(given).strip().lower().replace("colour", "color")
    if name not in among:
        raise InputError(f"{given!r} is not a basis here{did_you_mean(name, among)}")
    return name
