"""The least key of many graphs on one topology, under all its symmetries at once."""

from typing import Any, NamedTuple

import numpy as np

from magnus_cli.tables.classifying.bins import Bin
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.stacks import GraphStack
from magnus_cli.weights.graphs.topology import Topology


class _Relabellings(NamedTuple):
    """A group that relabels arcs. The arc u->v is the number u · V + v."""

    topology: Topology
    group: Array
    key_type: Any

    def arcs(self, edges: Array) -> Array:
        """Return the number of each edge's arc."""
        numbers: Array = edges[..., 0] * self.topology.vertices + edges[..., 1]
        return numbers

    def images(self, arcs: Array) -> tuple[Array, Array, Array]:
        """Return tails[a, n] and heads[a, n] of each different arc a under the n-th relabelling,
        and the a of each arc given.
        """
        vertices = self.topology.vertices
        occurs = np.bincount(arcs.ravel(), minlength=vertices * vertices) > 0
        tails, heads = (
            self.group.T[end].astype(int) for end in np.divmod(np.flatnonzero(occurs), vertices)
        )
        return tails, heads, (occurs.cumsum() - 1).take(arcs)

    def place_in_topology(self, tails: Array, heads: Array) -> Array:
        """Return the position of each arc's edge among those of the topology."""
        vertices, edges = self.topology
        pairs = np.array([u * vertices + v for u, v in edges], np.int64)
        codes = np.minimum(tails, heads) * vertices + np.maximum(tails, heads)
        return np.asarray(pairs.searchsorted(codes))

    def place_among_all_pairs(self, tails: Array, heads: Array) -> Array:
        """Return the position of each arc's pair among all pairs of vertices."""
        low = np.minimum(tails, heads)
        high = np.maximum(tails, heads)
        places: Array = low * (2 * self.topology.vertices - low - 3) // 2 + high - 1
        return places

    def powers(self, base: int, exponents: Array) -> Array:
        """Return powers of a base, in the type of the keys."""
        result: Array = base ** exponents.astype(self.key_type)
        return result


def least_keys(
    graph_bin: Bin, topology: Topology, group: Array, stack: GraphStack
) -> tuple[Array, Array]:
    """Return the least key of each graph under a group of relabellings, and how many of them give
    it.

    The mask is the high part of a key, so only the relabellings with the least mask are tried
    on the decoration.
    """
    (size, extra_base), (places, second_base) = graph_bin.digits()
    span = extra_base**size * second_base**places
    moves = _Relabellings(topology, group, np.int64 if span << size < 1 << 63 else object)
    arrows, extras = _arrows_and_repeats(moves.arcs(stack.directed_edges), graph_bin.extras)
    is_decorated = bool(graph_bin.extras or graph_bin.blues_or_cuts)
    masks, is_least, which = _least_masks(moves, arrows, are_repeated=is_decorated)
    if not is_decorated:
        return masks, is_least.sum(axis=1)
    row, relabelling, starts = _tied_relabellings(is_least, which)
    numbers = np.zeros(len(row), moves.key_type)
    for digits, arcs in _decoration_digits(graph_bin, moves, extras, moves.arcs(stack.blue_or_cut)):
        for column in arcs.T:
            numbers += digits.take(column[row] * len(group) + relabelling)
    # Edges on the first pairs come first in a table, so the greatest number wins here.
    best = np.maximum.reduceat(numbers, starts)
    keys = masks[which] * span + (span - 1 - best)
    return keys, np.add.reduceat(numbers == best[row], starts, dtype=np.int64)


def _arrows_and_repeats(arcs: Array, repeats: int) -> tuple[Array, Array]:
    """Return one arc of each bundle, and the others."""
    if not repeats:
        return arcs, arcs[:, :0]
    arcs = np.sort(arcs, axis=1)
    is_repeat = np.diff(arcs, axis=1, prepend=-1) == 0
    return arcs[~is_repeat].reshape(len(arcs), -1), arcs[is_repeat].reshape(len(arcs), -1)


def _least_masks(
    moves: _Relabellings, arrows: Array, are_repeated: bool
) -> tuple[Array, Array, Array]:
    """Return for each different orientation its least mask and the relabellings that give it, and
    each graph's orientation.
    """
    tails, heads, arrows = moves.images(arrows)
    turned = moves.powers(2, moves.place_in_topology(tails, heads)) * (tails > heads)
    which = np.arange(len(arrows))
    if are_repeated:
        _, examples, which = np.unique(turned[:, 0][arrows].sum(axis=1), True, True)
        arrows = arrows[examples]
    masks = np.zeros((len(arrows), len(moves.group)), moves.key_type)
    for column in arrows.T:
        masks += turned.take(column, axis=0)
    least = masks.min(axis=1)
    return least, masks == least[:, None], which


def _tied_relabellings(is_least: Array, which: Array) -> tuple[Array, Array, Array]:
    """Each graph with each relabelling that gives its least mask, and where each graph starts."""
    ties = is_least.sum(axis=1)
    tried = ties[which]
    row = np.repeat(np.arange(len(which)), tried)
    starts = np.cumsum(tried) - tried
    offset = (np.cumsum(ties) - ties)[which] - starts
    return row, np.nonzero(is_least)[1][np.arange(len(row)) + offset[row]], starts


def _decoration_digits(
    graph_bin: Bin, moves: _Relabellings, extras: Array, blues_or_cuts: Array
) -> list[tuple[Array, Array]]:
    """Return what each arc adds to a key under each relabelling, with the arcs: first for repeated
    edges, then for blue or cut ones.
    """
    (size, extra_base), (places, second_base) = graph_bin.digits()
    tails, heads, extras = moves.images(extras)
    high = moves.powers(extra_base, size - 1 - moves.place_in_topology(tails, heads))
    tails, heads, blues_or_cuts = moves.images(blues_or_cuts)
    place = moves.place_in_topology if graph_bin.basis == "color" else moves.place_among_all_pairs
    low = moves.powers(second_base, places - 1 - place(tails, heads))
    return [(high * second_base**places, extras), (low, blues_or_cuts)]
