"""The terms of the Feynman basis that do not vanish for real particles.

The Feynman lines join the vertices into blocks. Each block is an amplitude between particles on
their mass shells: its legs, and the Wightman lines, which run from earlier blocks to later ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from magnus_cli.coefficients.closed_form import closed_form
from magnus_cli.coefficients.integers import denominator
from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.feynman_diagrams.diagram import Diagram, Leg
from magnus_cli.feynman_diagrams.filters import around_self_energies
from magnus_cli.feynman_diagrams.naming import fields_named, leg_position, legs_named
from magnus_cli.graphs.arrays import Array
from magnus_cli.graphs.graph import Edges, Graph, members, neighbour_masks
from magnus_cli.terms.bases import FEYNMAN
from magnus_cli.terms.routings import one_by_one
from magnus_cli.terms.singular import TWICE_ON_SHELL, singular_bridges
from magnus_cli.terms.weights import Shape, Weighed, Weighing

MAX_SURVIVORS = 1 << 20
# Each line and each leg is a bit of one integer.
_MAX_PARTICLES = 62
_PAIRS_AT_ONCE = 1 << 22


class _Particles(NamedTuple):
    """The vertex of each leg. In the masks, the legs follow the lines."""

    legs: tuple[int, ...]
    incoming: int
    unstable: int


class _Role(NamedTuple):
    comes_in: bool
    is_unstable: bool


def _mask(flags: list[bool]) -> int:
    return sum([1 << position for position, flag in enumerate(flags) if flag])


def can_happen(incoming: Array, outgoing: Array, unstable: int) -> Array:
    """Whether a block with these particles, as masks, conserves momentum on their mass shells.

    That takes two or more on each side, or one on each, or an unstable one alone on its side.

    >>> can_happen(np.array([1, 1, 3, 4]), np.array([2, 6, 12, 3]), unstable=4)
    array([ True, False,  True,  True])
    """
    before, after = np.bitwise_count(incoming), np.bitwise_count(outgoing)
    possible: Array = (before > 1) & (after > 1) | (before == 1) & (after == 1)
    if unstable:
        possible |= (before == 1) & (after > 1) & (incoming & unstable != 0)
        possible |= (after == 1) & (before > 1) & (outgoing & unstable != 0)
    return possible


@dataclass(frozen=True)
class Survivors(Weighing):
    """`unstable` names fields and legs. `species` are the fields that there are."""

    incoming: tuple[str, ...]
    unstable: tuple[str, ...] = ()
    species: frozenset[tuple[str, str]] = frozenset()

    basis, kinds, needs_legs = FEYNMAN.basis, FEYNMAN.kinds, "--incoming"

    def i_power(self, vertices: int, firsts: int) -> int:
        return FEYNMAN.i_power(vertices, firsts)

    @property
    def needs_fields(self) -> str:  # type: ignore[override]
        return "--unstable" * any(fields_named(name, self.species) for name in self.unstable)

    def marks(self, diagram: Diagram) -> _Particles:
        """Legs of one role are not told apart, so diagrams that swap them share their routings."""
        (roles, fields), lines = self._roles(diagram), len(diagram.lines)
        if lines + len(roles) > _MAX_PARTICLES:
            raise InputError(f"--incoming takes up to {_MAX_PARTICLES} lines and legs")
        legs = sorted(zip(roles, [leg.vertex for leg in diagram.legs], strict=True))
        decays = [line.fields[0] in fields for line in diagram.lines]
        return _Particles(
            tuple([vertex for _, vertex in legs]),
            _mask([role.comes_in for role, _ in legs]) << lines,
            _mask(decays + [role.is_unstable for role, _ in legs]),
        )

    def _roles(self, diagram: Diagram) -> tuple[list[_Role], set[str]]:
        return _roles(self, tuple([Leg(0, leg.momentum, leg.field, 0) for leg in diagram.legs]))

    def most_routings(self, shape: Shape) -> int:
        """An estimate: each unstable line about doubles them."""
        assert isinstance(shape.marks, _Particles)
        unstable_lines = (shape.marks.unstable % (1 << len(shape.lines))).bit_count()
        return min(shape.vertices << unstable_lines, MAX_SURVIVORS >> 4)

    def weighed(self, shape: Shape, part: int, parts: int) -> Weighed:
        found = list(islice(_histories(shape), MAX_SURVIVORS + 1))
        if len(found) > MAX_SURVIVORS:
            raise InputError(
                f"over {MAX_SURVIVORS:,} terms of one diagram survive, which is the limit; "
                "name fewer --unstable fields, or take all terms with --basis feynman"
            )
        common, codes, numerators = denominator(shape.vertices), [], []
        for blocks in found:
            time = {vertex: n for n, block in enumerate(blocks) for vertex in members(block)}
            arrows = [(time[u], time[v]) for u, v in shape.lines]
            if numerator := _all_red(len(blocks), frozenset(arrows), common):
                codes.append([0 if a == b else 2 + (a > b) for a, b in arrows])
                numerators.append(numerator)
        table = np.array(codes, np.uint8).reshape(len(codes), len(shape.lines))
        return one_by_one(table, np.array(numerators), lambda firsts: common)

    def singular(self, diagram: Diagram, codes: Array) -> dict[str, Array | bool]:
        """A self-energy is singular only where one of the lines around it is on its mass shell.

        That includes a block of one particle in and one out.
        """
        causes: dict[str, Array | bool] = dict.fromkeys(singular_bridges(diagram), True)
        pairs = [
            pair for pair in around_self_energies(diagram) if diagram.off_shell.isdisjoint(pair)
        ]
        if pairs and (rows := (codes[:, np.ravel(pairs)] > 1).any(axis=1)).any():
            causes[TWICE_ON_SHELL] = np.asarray(rows)
        return causes

    def remarks(self, diagram: Diagram) -> list[str]:
        self.marks(diagram)
        legs, (roles, _) = diagram.legs, self._roles(diagram)
        sides: tuple[list[int], list[int]] = ([], [])
        for position, role in enumerate(roles):
            sides[role.comes_in].append(position)
        few, many = sorted(sides, key=len)
        names, remarks = list(self.unstable), []
        if len(few) == 1 < len(many):
            names.append(f"the lone leg {few[0] + 1}")
            if (field := legs[few[0]].field) and any(
                legs[other].field in {field, *fields_named(field, self.species)} for other in many
            ):
                remarks.append(
                    f"this process cannot happen on the mass shell: {field} stands alone on one "
                    "side, and again among several on the other"
                )
        but = f", but for {', '.join(names)}" if names else "; --unstable names those that are not"
        return [*remarks, f"all particles were taken to be stable{but}"]

    def facts(self) -> list[str]:
        unstable = [f"{' '.join(self.unstable)} unstable"] * bool(self.unstable)
        return [f"the terms that survive with {' '.join(self.incoming)} coming in", *unstable]


@lru_cache(maxsize=64)
def _roles(survivors: Survivors, legs: tuple[Leg, ...]) -> tuple[list[_Role], set[str]]:
    """That of each leg, and the unstable fields. A leg that is alone on its side is unstable."""
    coming = [leg_position(name, legs, "--incoming") for name in survivors.incoming]
    if len(set(coming)) < len(coming):
        raise InputError("--incoming names one leg twice")
    if len(coming) == len(legs):
        raise InputError(
            "--incoming: all legs come in and none goes out, so energy is not conserved"
        )
    going, unstable, fields = sorted(set(range(len(legs))) - {*coming}), set(), set[str]()
    known = {*survivors.species, *((leg.field, "") for leg in legs)}
    for name in survivors.unstable:
        meant = fields_named(name, known)
        if meant and legs_named(name, legs):
            raise InputError(f"--unstable: {name} is a field and a leg; give the leg by its place")
        if not meant and not legs_named(name, legs):
            hint = did_you_mean(name, sorted({field for ends in known for field in ends if field}))
            raise InputError(f"--unstable: {name!r} is neither a field nor a leg{hint}")
        fields |= meant
        unstable |= set() if meant else {leg_position(name, legs, "--unstable")}
    unstable.update(n for n, leg in enumerate(legs) if leg.field in fields)
    for side, other in ((coming, going), (going, coming)):
        unstable.update(side if len(side) == 1 < len(other) else ())
    if len(legs) == 2 and unstable:  # It is one particle that comes in and goes out.
        unstable = {0, 1}
    return [_Role(n in coming, n in unstable) for n in range(len(legs))], fields


# For the vertices that are done: each block that can come next, with its particles.
_Steps = dict[int, list[tuple[int, int]]]


def _steps(shape: Shape) -> _Steps:
    """Blocks that can happen to the particles that are present, and that lead on to the end."""
    assert isinstance(shape.marks, _Particles)
    (legs, incoming, unstable), everything = shape.marks, (1 << shape.vertices) - 1
    blocks, own = _connected_subsets(shape.vertices, shape.lines, shape.off_shell)
    for bit, vertex in enumerate(legs, start=len(shape.lines)):
        own = own | (blocks >> vertex & 1) << bit
    # Forwards: a block takes in some of the particles that are present, and leaves its others.
    present, is_reached = np.zeros(everything + 1, np.int64), np.zeros(everything + 1, bool)
    present[0], waiting, found = incoming, np.zeros(1, np.int64), []
    at_once = _PAIRS_AT_ONCE // len(blocks) + 1
    while len(waiting):
        some, waiting = waiting[:at_once], waiting[at_once:]
        rows, block = np.nonzero(some[:, None] & blocks == 0)
        before, particles = present[some][rows], own[block]
        kept = can_happen(particles & before, particles & ~before, unstable)
        found.append((done := some[rows[kept]], block := block[kept]))
        present[after := done | blocks[block]] = (before ^ particles)[kept]
        new = np.unique(after[~is_reached[after]])
        is_reached[new], waiting = True, np.concatenate((waiting, new))
    # Backwards: keep the steps from which the end can be reached.
    done, block = map(np.concatenate, zip(*found, strict=True))
    after, leads_on, count = done | blocks[block], np.arange(everything + 1) == everything, -1
    while count < (count := int(np.count_nonzero(kept := leads_on[after]))):
        leads_on[done[kept]] = True
    steps: _Steps = {}
    for start, *step in zip(
        *(c[kept].tolist() for c in (done, blocks[block], own[block])), strict=True
    ):
        steps.setdefault(start, []).append((step[0], step[1]))
    return steps


def _histories(shape: Shape) -> Iterator[tuple[int, ...]]:
    """Each routing once, as its blocks in an order of time. The Feynman diagram is first."""
    steps, everything = _steps(shape), (1 << shape.vertices) - 1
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
    """The sets of vertices that can be a block, and the lines that leave each."""
    subsets = np.arange(1 << vertices)
    nearby, leaving = np.zeros_like(subsets), np.zeros_like(subsets)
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
    """The weight is ω of the all-red graph on the blocks, here over a common denominator."""
    red = sorted((min(arrow), max(arrow)) for arrow in arrows if arrow[0] != arrow[1])
    return int(closed_form(Graph("color", blocks, tuple(dict.fromkeys(red)))) * common)
