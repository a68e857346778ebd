"""The terms of χ in the BW, the colour and the Feynman basis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.integrands.terms.patterns import PatternWeighing
from magnus_cli.integrands.terms.weights import OFF_SHELL_CODE, Kind, RoutingShape, Weighed
from magnus_cli.weights.arrays.blocks import as_masks, color_bundles, retarded_bundles
from magnus_cli.weights.arrays.brackets import QUICK_VERTICES, tree_brackets
from magnus_cli.weights.arrays.bw_arrays import minor_values
from magnus_cli.weights.arrays.color_arrays import all_red_values, color_values
from magnus_cli.weights.arrays.integers import denominator, integer_type
from magnus_cli.weights.enumeration.orientations import acyclic_orientations, pull_back
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import joined_pairs, members, relabel
from magnus_cli.weights.graphs.topology import Topology, known_topology


class TermBasis(PatternWeighing):
    """A basis of propagators, with the weights that χ has in it."""

    name: str

    def i_power(self, vertices: int, firsts: int) -> int:
        """Return the power of i in a term with so many vertices and lines of the first kind."""
        return 0


@dataclass(frozen=True)
class BlackAndWhite(TermBasis):
    """χ = Σ ω/σ · ħ^L · I(G), with retarded and cut edges (Sec. 2.2)."""

    name = "bw"
    kinds = (
        Kind("retarded", "Gret", "RA"),
        Kind("cut", "Gcut", "C"),
        Kind("offshell", "Goff", "O"),
    )

    def reduced(self, topology: Topology, first: Array, second: Array) -> tuple[Array, ...]:
        """Apply the cut rule and the banana rule.

        The odd bundles that are left must connect (Sec. 3.2).
        """
        odd, sign = retarded_bundles(first)
        return as_masks(first > 0), odd, np.where(_blocks(topology, odd).any(axis=1), 0, sign)

    def values(self, topology: Topology, masks: Sequence[int]) -> tuple[Array, Array]:
        retarded, odd = masks
        arrows = np.unique(acyclic_orientations(topology) & retarded)
        return arrows, minor_values(topology, arrows, topology.with_edges(odd))

    def denominator(self, vertices: int, firsts: int) -> int:
        return denominator(vertices) << firsts

    def weighed(self, shape: RoutingShape, part: int, parts: int) -> Weighed:
        is_small_tree = not shape.loops and shape.vertices - len(shape.off_shell) <= QUICK_VERTICES
        if shape.off_shell and is_small_tree:
            return weighed_tree(shape, root=0, brackets=1)
        return super().weighed(shape, part, parts)


def weighed_tree(shape: RoutingShape, root: int, brackets: int) -> Weighed:
    """Weigh a tree by one pass from its leaves to its root.

    The two directions of an off-shell line are added up on the way, and never listed.
    """
    lines = len(shape.lines)
    turned, (numerators, common) = tree_brackets(
        shape.vertices, shape.lines, shape.off_shell, root, brackets
    )
    kept = np.flatnonzero(numerators)
    codes = (turned[kept, None] >> np.arange(lines) & 1).astype(np.uint8)
    codes[:, list(shape.off_shell)] = OFF_SHELL_CODE
    no_cuts = np.zeros((1, lines), np.uint8)
    return Weighed(codes, numerators[kept], lambda firsts: common, no_cuts, np.zeros_like(kept))


@dataclass(frozen=True)
class Color(TermBasis):
    """χ = Σ ω/σ · ħ^L · i^(V−1) · I(G), with red and blue edges (Sec. 2.2)."""

    name = "color"
    kinds = (Kind("red", "Gred", "Rr"), Kind("blue", "Gblue", "Bb"))

    def reduced(self, topology: Topology, first: Array, second: Array) -> tuple[Array, ...]:
        return color_bundles(first, second)

    def values(self, topology: Topology, masks: Sequence[int]) -> tuple[Array, Array]:
        (blue,) = masks
        times = acyclic_orientations(topology)
        return times, color_values(topology, times, times ^ blue)

    def denominator(self, vertices: int, firsts: int) -> int:
        return denominator(vertices)

    def i_power(self, vertices: int, firsts: int) -> int:
        return vertices - 1


@dataclass(frozen=True)
class Feynman(TermBasis):
    """χ = Σ w/σ · ħ^L · (−i)^(V − 1 + E_F) · I(G). The manual derives it."""

    name = "feynman"
    kinds = (Kind("feynman", "Gfeyn", "F"), Kind("wightman", "Gplus", "PM"))

    def reduced(self, topology: Topology, first: Array, second: Array) -> tuple[Array, ...]:
        """Drop the patterns in which a Wightman line becomes a self-loop when the Feynman lines are
        contracted.
        """
        tails, heads = np.array(topology.edges, int).reshape(-1, 2).T
        block = _blocks(topology, feynman := as_masks(first > 0))
        has_loop = ((block[:, tails] == block[:, heads]) & (second > 0)).any(axis=1)
        return feynman, as_masks(second > 0), (~has_loop).astype(np.int8)

    def values(self, topology: Topology, masks: Sequence[int]) -> tuple[Array, Array]:
        """Return w, which is ω of the all-red graph that contracting the Feynman lines leaves."""
        feynman, wightman = masks
        block = list(range(topology.vertices))
        for index in members(feynman):
            kept, merged = (block[end] for end in topology.edges[index])
            block = [kept if b == merged else b for b in block]
        number = {b: n for n, b in enumerate(dict.fromkeys(block))}
        block = [number[b] for b in block]
        between = joined_pairs(relabel(topology.with_edges(wightman).edges, block))
        contracted, label = known_topology(len(number), between)
        arrows, values = all_red_values(contracted)
        scale = denominator(topology.vertices) // denominator(contracted.vertices)
        wide = values.astype(integer_type(topology.vertices))
        return pull_back(arrows, contracted, [label[b] for b in block], topology), wide * scale

    def denominator(self, vertices: int, firsts: int) -> int:
        return denominator(vertices)

    def i_power(self, vertices: int, firsts: int) -> int:
        return -(vertices - 1 + firsts) % 4


def _blocks(topology: Topology, joined: Array) -> Array:
    """Return, for each pattern and vertex, the lowest vertex that `joined` connects it with."""
    block = np.tile(np.arange(topology.vertices, dtype=np.int8), (len(joined), 1))
    for index, (u, v) in enumerate(topology.edges):
        low = np.minimum(block[:, u], block[:, v])
        high = np.maximum(block[:, u], block[:, v])
        merges = (block == high[:, None]) & (joined >> index & 1 == 1)[:, None]
        block = np.where(merges, low[:, None], block)
    return block


BW = BlackAndWhite()
COLOR = Color()
FEYNMAN = Feynman()
BASES = {basis.name: basis for basis in (BW, COLOR, FEYNMAN)}


def basis_name(given: str, among: Sequence[str] = tuple(BASES)) -> str:
    """Return the name of the basis that a user means, in any case and either spelling."""
    name = str(given).strip().lower().replace("colour", "color")
    if name not in among:
        raise InputError(f"{given!r} is not a basis here{did_you_mean(name, among)}")
    return name
