"""A process between real particles: which legs come in, and which particles can decay."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, Leg
from magnus_cli.integrands.feynman_diagrams.filters import (
    around_self_energies,
    has_self_energy_on_a_leg,
)
from magnus_cli.integrands.feynman_diagrams.naming import (
    fields_named,
    leg_position,
    leg_positions,
    legs_named,
)
from magnus_cli.integrands.terms.bases import FEYNMAN
from magnus_cli.integrands.terms.quantities import Outgoing, Quantity
from magnus_cli.integrands.terms.singular import TWICE_ON_SHELL, singular_bridges
from magnus_cli.integrands.terms.survivors import MAX_PARTICLES, Survivors
from magnus_cli.weights.graphs.arrays import Array


class _Role(NamedTuple):
    """What the particle on a leg does."""

    comes_in: bool
    is_unstable: bool


def _mask(flags: list[bool]) -> int:
    """Return some flags as a mask."""
    return sum([1 << position for position, flag in enumerate(flags) if flag])


@dataclass(frozen=True)
class RealParticles(Quantity):
    """The terms of χ in the Feynman basis that do not vanish on the mass shell.

    `incoming` names legs, and `unstable` fields and legs. `species` are all fields that there are.
    """

    incoming: tuple[str, ...]
    unstable: tuple[str, ...] = ()
    species: frozenset[tuple[str, str]] = frozenset()
    amputates: bool = True

    basis = FEYNMAN
    option = "--incoming"
    tells_singular_terms = True

    @property
    def option_that_needs_fields(self) -> str:
        names_a_field = any(fields_named(name, self.species) for name in self.unstable)
        return "--unstable" if names_a_field else ""

    def drops(self, diagram: Diagram) -> bool:
        return self.amputates and has_self_energy_on_a_leg(diagram, self.species)

    def weighing(self, diagram: Diagram) -> Survivors:
        """Return the rule for this diagram. Diagrams that only swap legs of one role share it."""
        roles, fields = self._roles(diagram)
        lines = len(diagram.lines)
        if lines + len(roles) > MAX_PARTICLES:
            raise InputError(f"--incoming takes up to {MAX_PARTICLES} lines and legs")
        legs = sorted(zip(roles, [leg.vertex for leg in diagram.legs], strict=True))
        decays = [line.fields[0] in fields for line in diagram.lines]
        return Survivors(
            tuple([vertex for _, vertex in legs]),
            _mask([role.comes_in for role, _ in legs]) << lines,
            _mask(decays + [role.is_unstable for role, _ in legs]),
        )

    def _roles(self, diagram: Diagram) -> tuple[list[_Role], set[str]]:
        """Return the role of each of a diagram's legs, and the unstable fields."""
        return _roles(self, tuple([Leg(0, leg.momentum, leg.field, 0) for leg in diagram.legs]))

    def outgoing_legs(self, diagram: Diagram) -> Outgoing:
        """Return the legs that go out. The particle that leaves is the conjugate of the field."""
        known = [ends for ends in self.species if all(ends)]
        conjugates = dict(known) | {other: field for field, other in known}
        return tuple(
            (position, conjugates.get(diagram.legs[position].field, ""))
            for position, role in enumerate(self._roles(diagram)[0])
            if not role.comes_in
        )

    def singular(self, diagram: Diagram, codes: Array) -> dict[str, Array | bool]:
        """Return the singular routings.

        A self-energy is singular only if a line around it is on shell.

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
        legs = diagram.legs
        roles, _ = self._roles(diagram)
        sides: tuple[list[int], list[int]] = ([], [])
        for position, role in enumerate(roles):
            sides[role.comes_in].append(position)
        few, many = sorted(sides, key=len)
        remarks = []
        if len(few) == 1 < len(many):
            field = legs[few[0]].field
            same = {field, *fields_named(field, self.species)}
            if field and any(legs[other].field in same for other in many):
                remarks.append(
                    f"this process cannot happen on the mass shell: {field} stands alone on one "
                    "side, and again among several on the other"
                )
            elif not self._is_named_unstable(few[0], legs):
                remarks.append(f"leg {few[0] + 1} stands alone, so it was taken to be unstable")
        # No particle can decay into others of its own kind alone.
        if not self.unstable and self._kinds_of_particle() > 1:
            remarks.append(
                f"all {'other ' if remarks else ''}particles were taken to be stable; "
                "--unstable names those that are not"
            )
        return remarks

    def _is_named_unstable(self, position: int, legs: tuple[Leg, ...]) -> bool:
        """Return whether `--unstable` names a leg, or its field."""
        return any(
            position in legs_named(name, legs)
            or legs[position].field in fields_named(name, self.species)
            for name in self.unstable
        )

    def _kinds_of_particle(self) -> int:
        """Return the number of fields, where a field and its conjugate count as one."""
        return len(
            {frozenset(fields_named(field, self.species)) for field, _ in self.species if field}
        )

    def facts(self) -> list[str]:
        facts = [f"the terms that survive with {' '.join(self.incoming)} coming in"]
        if self.unstable:
            facts.append(f"{' '.join(self.unstable)} unstable")
        if not self.amputates:
            facts.append("self-energies on legs kept")
        return facts


@lru_cache(maxsize=64)
def _roles(process: RealParticles, legs: tuple[Leg, ...]) -> tuple[list[_Role], set[str]]:
    """Return the role of each leg, and the unstable fields.

    A leg that is alone on its side is unstable, since it could not decay otherwise.
    """
    coming = [n for name in process.incoming for n in leg_positions(name, legs, "--incoming")]
    if len(set(coming)) < len(coming):
        raise InputError("--incoming names one leg twice")
    if len(coming) == len(legs):
        raise InputError(
            "--incoming: all legs come in and none goes out, so energy is not conserved"
        )
    going = sorted(set(range(len(legs))) - {*coming})
    unstable = set()
    fields = set[str]()
    known = {*process.species, *((leg.field, "") for leg in legs)}
    for name in process.unstable:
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
