"""The terms of the Feynman basis that do not vanish for real particles.

The Feynman lines join the vertices into blocks. Each block is an amplitude between particles on
their mass shells: its legs, and the Wightman lines, which run from earlier blocks to later ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import numpy as np

from magnus_cli.errors import InputError
from magnus_cli.integrands.terms.bases import FEYNMAN
from magnus_cli.integrands.terms.routings import weighed_without_patterns
from magnus_cli.integrands.terms.weights import RoutingShape, Weighed, Weighing
from magnus_cli.weights.arrays.integers import denominator
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Edges, Graph, members, neighbour_masks

MAX_SURVIVORS = 1 << 20
# Each line and each leg is a bit of one integer.
MAX_PARTICLES = 62
_PAIRS_AT_ONCE = 1 << 22


def can_happen(incoming: Array, outgoing: Array, unstable: int) -> Array:
    """Whether a block with these particles, as masks, conserves momentum on their mass shells.

    That takes two or more on each side, or one on each, or an unstable one alone on its side.

    >>> can_happen(np.array([1, 1, 3, 4]), np.array([2, 6, 12, 3]), unstable=4)
    array([ True, False,  True,  True])
    """
    before = np.bitwise_count(incoming)
    after = np.bitwise_count(outgoing)
    possible: Array = (before > 1) & (after > 1) | (before == 1) & (after == 1)
    if unstable:
        possible |= (before == 1) & (after > 1) & (incoming & unstable != 0)
        possible |= (after == 1) & (before > 1) & (outgoing & unstable != 0)
    return possible


@dataclass(frozen=True)
class Survivors(Weighing):
    """The weights of the routings that survive in one diagram.

    `legs` has the vertex of each leg. `incoming` and `unstable` are masks of particles, in which
    the lines come first and the legs follow.
    """

    legs: tuple[int, ...]
    incoming: int
    unstable: int

    kinds = FEYNMAN.kinds

    def most_routings(self, shape: RoutingShape) -> int:
        """Return an estimate, in which each unstable line doubles their number."""
        unstable_lines = (self.unstable % (1 << len(shape.lines))).bit_count()
        return min(shape.vertices << unstable_lines, MAX_SURVIVORS >> 4)

    def weighed(self, shape: RoutingShape, part: int, parts: int) -> Weighed:
        found = list(islice(_histories(self, shape), MAX_SURVIVORS + 1))
        if len(found) > MAX_SURVIVORS:
            raise InputError(
                f"over {MAX_SURVIVORS:,} terms of one diagram survive, which is the limit; "
                "name fewer --unstable fields, or take all terms with --basis feynman"
            )
        common = denominator(shape.vertices)
        codes = []
        numerators = []
        for blocks in found:
            time = {vertex: n for n, block in enumerate(blocks) for vertex in members(block)}
            arrows = [(time[u], time[v]) for u, v in shape.lines]
            numerator = _all_red(len(blocks), frozenset(arrows), common)
            if numerator:
                codes.append([0 if a == b else 2 + (a > b) for a, b in arrows])
                numerators.append(numerator)
        table = np.array(codes, np.uint8).reshape(len(codes), len(shape.lines))
        return weighed_without_patterns(table, np.array(numerators), lambda firsts: common)


# For the vertices that are done: each block that can come next, with its particles.
_NextBlocks = dict[int, list[tuple[int, int]]]


def _next_blocks(survivors: Survivors, shape: RoutingShape) -> _NextBlocks:
    """Return the blocks that can happen next at each stage, and that lead on to the end."""
    legs = survivors.legs
    incoming = survivors.incoming
    unstable = survivors.unstable
    everything = (1 << shape.vertices) - 1
    blocks, own = _connected_subsets(shape.vertices, shape.lines, shape.off_shell)
    for bit, vertex in enumerate(legs, start=len(shape.lines)):
        own = own | (blocks >> vertex & 1) << bit
    # Forwards: a block takes in some of the particles that are present, and leaves its others.
    present = np.zeros(everything + 1, np.int64)
    is_reached = np.zeros(everything + 1, bool)
    present[0] = incoming
    waiting = np.zeros(1, np.int64)
    found = []
    at_once = _PAIRS_AT_ONCE // len(blocks) + 1
    while len(waiting):
        some = waiting[:at_once]
        waiting = waiting[at_once:]
        rows, block = np.nonzero(some[:, None] & blocks == 0)
        before = present[some][rows]
        particles = own[block]
        kept = can_happen(particles & before, particles & ~before, unstable)
        done = some[rows[kept]]
        block = block[kept]
        found.append((done, block))
        after = done | blocks[block]
        present[after] = (before ^ particles)[kept]
        new = np.unique(after[~is_reached[after]])
        is_reached[new] = True
        waiting = np.concatenate((waiting, new))
    # Backwards: keep the steps from which the end can be reached.
    done, block = map(np.concatenate, zip(*found, strict=True))
    after = done | blocks[block]
    leads_on = np.arange(everything + 1) == everything
    while not leads_on[done[leads_on[after]]].all():
        leads_on[done[leads_on[after]]] = True
    kept = leads_on[after]
    next_blocks: _NextBlocks = {}
    columns = (column[kept].tolist() for column in (done, blocks[block], own[block]))
    for start, vertices, block_particles in zip(*columns, strict=True):
        next_blocks.setdefault(start, []).append((vertices, block_particles))
    return next_blocks


def _histories(survivors: Survivors, shape: RoutingShape) -> Iterator[tuple[int, ...]]:
    """Yield each routing once, as its blocks in an order of time. The first has one block."""
    steps = _next_blocks(survivors, shape)
    everything = (1 << shape.vertices) - 1
    yield (everything,)
    waiting: list[tuple[tuple[int, ...], tuple[int, ...], int]] = [((), (), 0)]
    while waiting:
        blocks, particles, done = waiting.pop()
        if done == everything and len(blocks) > 1:
            yield blocks
        for block, own in steps.get(done, ()):
            # Blocks that exchange no particle can swap places, and then the lower stands first.
            place = len(blocks)
            while place and not particles[place - 1] & own and blocks[place - 1] < block:
                place -= 1
            if not place or particles[place - 1] & own:
                waiting.append(((*blocks, block), (*particles, own), done | block))


@lru_cache(maxsize=16)
def _connected_subsets(
    vertices: int, lines: Edges, off_shell: frozenset[int]
) -> tuple[Array, Array]:
    """Return the sets of vertices that can be a block, and the lines that leave each."""
    subsets = np.arange(1 << vertices)
    nearby = np.zeros_like(subsets)
    leaving = np.zeros_like(subsets)
    for vertex, neighbours in enumerate(neighbour_masks(vertices, lines)):
        own = sum(1 << n for n, line in enumerate(lines) if vertex in line)
        nearby[1 << vertex : 2 << vertex] = nearby[: 1 << vertex] | neighbours | 1 << vertex
        leaving[1 << vertex : 2 << vertex] = leaving[: 1 << vertex] ^ own
    reached = subsets & -subsets
    for _ in range(vertices - 1):
        reached = nearby[reached] & subsets
    kept = (reached == subsets) & (subsets > 0) & (leaving & sum(1 << n for n in off_shell) == 0)
    return subsets[kept], leaving[kept]


@lru_cache(maxsize=1 << 16)
def _all_red(blocks: int, arrows: frozenset[tuple[int, int]], common: int) -> int:
    """Return the weight, which is ω of the all-red graph on the blocks, times `common`."""
    red = sorted((min(arrow), max(arrow)) for arrow in arrows if arrow[0] != arrow[1])
    return int(closed_form(Graph("color", blocks, tuple(dict.fromkeys(red)))) * common)
