"""The bases in which a diagram is dressed. Each is its kinds of line, and their weights.

A pattern gives every line the first or the second kind. A routing adds the directions.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from magnus_cli.coefficients.bw_arrays import minor_values
from magnus_cli.coefficients.color_arrays import all_red_values, color_values
from magnus_cli.coefficients.integers import denominator, integer_type
from magnus_cli.coefficients.weights import as_masks, color_bundles, retarded_bundles
from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.graphs.arrays import Array, distinct
from magnus_cli.graphs.graph import joined_pairs, members, relabel
from magnus_cli.graphs.orientations import acyclic_orientations, pull_back
from magnus_cli.graphs.topology import Topology, known_topology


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
    reduce: Callable[[Topology, Array, Array], tuple[Array, Array, Array]]
    # From those masks: the acyclic orientations of the directed edges, and their numerators.
    weigh: Callable[[Topology, int, int], tuple[Array, Array]]
    # From V and the number of lines of the first kind.
    denominator: Callable[[int, int], int]
    i_power: Callable[[int, int], int]

    @property
    def letters(self) -> str:
        """The letter of each code."""
        return "".join(kind.letters.ljust(2) for kind in self.kinds)


def _blocks(topology: Topology, joined: Array) -> Array:
    """For each pattern and vertex, the lowest vertex that the edges in `joined` connect it with."""
    block = np.tile(np.arange(topology.vertices, dtype=np.int8), (len(joined), 1))
    for index, (u, v) in enumerate(topology.edges):
        low, high = np.minimum(block[:, u], block[:, v]), np.maximum(block[:, u], block[:, v])
        merges = (block == high[:, None]) & (joined >> index & 1 == 1)[:, None]
        block = np.where(merges, low[:, None], block)
    return block


def _reduce_bw(topology: Topology, retarded: Array, cut: Array) -> tuple[Array, Array, Array]:
    """The cut rule and the banana rule leave the odd bundles, which must connect all (Sec. 3.2)."""
    odd, sign = retarded_bundles(retarded)
    return as_masks(retarded > 0), odd, sign * ~_blocks(topology, odd).any(axis=1)


def _weigh_bw(topology: Topology, directed: int, odd: int) -> tuple[Array, Array]:
    masks = distinct(acyclic_orientations(topology) & directed)
    return masks, minor_values(topology, masks, topology.with_edges(odd))


def _reduce_color(topology: Topology, red: Array, blue: Array) -> tuple[Array, Array, Array]:
    return as_masks(red > 0), *color_bundles(red, blue)


def _weigh_color(topology: Topology, red: int, blue: int) -> tuple[Array, Array]:
    times = acyclic_orientations(topology)
    return times, color_values(topology, times, times ^ blue)


def _reduce_feynman(
    topology: Topology, feynman: Array, wightman: Array
) -> tuple[Array, Array, Array]:
    """A Wightman line must not become a self-loop when the time-ordered lines are contracted."""
    contracted, (tails, heads) = (
        as_masks(feynman > 0),
        np.array(topology.edges, int).reshape(-1, 2).T,
    )
    block = _blocks(topology, contracted)
    has_loop = ((block[:, tails] == block[:, heads]) & (wightman > 0)).any(axis=1)
    return contracted, as_masks(wightman > 0), (~has_loop).astype(np.int8)


def _weigh_feynman(topology: Topology, feynman: int, wightman: int) -> tuple[Array, Array]:
    """ω of the all-red graph that is left when the time-ordered lines are contracted."""
    block = list(range(topology.vertices))
    for index in members(feynman):
        kept, merged = (block[end] for end in topology.edges[index])
        block = [kept if b == merged else b for b in block]
    number = {b: n for n, b in enumerate(dict.fromkeys(block))}
    block = [number[b] for b in block]
    between = joined_pairs(relabel(topology.with_edges(wightman).edges, block))
    contracted, label = known_topology(len(number), between)
    masks, values = all_red_values(contracted)
    scale = denominator(topology.vertices) // denominator(contracted.vertices)
    wide = values.astype(integer_type(topology.vertices))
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
    _reduce_feynman,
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
