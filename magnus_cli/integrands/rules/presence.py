"""Which of the possible terms of a Lagrangian are really there.

A vertex with n different waves costs 3ⁿ products, and the generator asks for n up to 28. But any
waves on which a vertex is not 0 show that it is there. So we first try two waves with momentum,
and a background for all other fields. Only a term that is 0 needs all n waves.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import product
from operator import sub

from magnus_cli.integrands.feynman_diagrams.momentum import Momentum, total_of
from magnus_cli.integrands.rules.contents import Content
from magnus_cli.integrands.rules.limits import MAX_DEFLECTIONS, Budget
from magnus_cli.integrands.rules.random_point import RandomPoint
from magnus_cli.integrands.rules.tensors import ETA, Algebra
from magnus_cli.integrands.rules.waves import (
    Evaluation,
    Exponents,
    Wave,
    deflection_wave,
    plane_wave,
)
from magnus_cli.integrands.theories.lagrangian import VELOCITY, Lagrangian


def boost(algebra: Algebra) -> Wave:
    """Return the background w of the velocity. Its powers tell how L depends on u = v + w."""
    return Wave(
        VELOCITY, {(algebra.named("w"),): algebra.number(Fraction(1))}, most=MAX_DEFLECTIONS
    )


class Presence:
    """A test of the terms of one step.

    Momentum is conserved at a vertex in the bulk, and energy at one on a worldline. Nothing is
    conserved within the argument of a series.
    """

    def __init__(self, lagrangian: Lagrangian, step: int, is_vertex: bool) -> None:
        self._lagrangian = lagrangian
        self._step = step
        self._is_vertex = is_vertex
        self._algebra = RandomPoint([("v", "source"), ("w", "source"), ("w", "frequency")])
        steps = (lagrangian.steps[position] for position in lagrangian.needed_for(step))
        self._has_velocity = any(
            needed.operation == "field" and needed.name == VELOCITY for needed in steps
        )

    def present(self, contents: Collection[Content], on_worldline: bool) -> set[Content]:
        """Return those of the contents whose terms do not vanish. Each has a bulk field."""
        waiting = set(contents)
        budget = Budget("the list of interactions")
        most = max((sum(content.fields) for content in waiting), default=0)
        for moving in range(2, max(most, 2) + 1):
            choices = {chosen for content in waiting for chosen in _choices(content.fields, moving)}
            for choice in sorted(choices):
                waiting -= self._shown(waiting, choice, on_worldline, budget)
        if self._has_velocity:
            # A term that vanishes with at most one deflection, whatever the velocity is that it
            # adds to, is a total derivative in τ. It then vanishes with any number.
            for fields in sorted({content.fields for content in waiting}):
                waiting -= self._shown_by_deflections(waiting, fields, budget)
        return set(contents) - waiting

    def _moving_waves(self, fields: Exponents, on_worldline: bool, *others: Momentum) -> list[Wave]:
        """Return a wave for each field. The last has the momentum that conservation leaves."""
        names = Content(fields, ()).field_names(self._lagrangian)
        momenta = [Momentum.named(f"k{number}") for number in range(len(names))]
        if self._is_vertex:
            source = [Momentum.named("source")] if on_worldline else []
            momenta[-1] = -total_of([*momenta[:-1], *others, *source])
        return [
            plane_wave(self._algebra, name, self._lagrangian.rank_of(name), number, momentum)
            for number, (name, momentum) in enumerate(zip(names, momenta, strict=True))
        ]

    def _shown(
        self, contents: set[Content], moving: Exponents, on_worldline: bool, budget: Budget
    ) -> set[Content]:
        """Return the contents that are not 0 if so many of each field have a momentum."""
        at_rest = {content: tuple(map(sub, content.fields, moving)) for content in contents}
        at_rest = {content: powers for content, powers in at_rest.items() if min(powers) >= 0}
        if not at_rest:
            return set()
        waves = self._moving_waves(moving, on_worldline)
        used = list[int]()
        for position, highest in enumerate(map(max, zip(*at_rest.values(), strict=True))):
            if highest:
                field = self._lagrangian.fields[position]
                rank = self._lagrangian.ranks[position]
                structure = ETA if rank == 2 else (self._algebra.named(f"b{position}"),) * rank
                waves.append(Wave(field, {structure: 1}, most=highest))
                used.append(position)
        most = max(sum(content.fields) for content in at_rest)
        evaluation = Evaluation(self._lagrangian, self._algebra, waves, budget, most)
        return {
            content
            for content, powers in at_rest.items()
            if content.couplings
            in evaluation.part(self._step, [1] * sum(moving) + [powers[n] for n in used])
        }

    def _shown_by_deflections(
        self, contents: set[Content], fields: Exponents, budget: Budget
    ) -> set[Content]:
        """Return the contents with these fields that are not 0 once the worldline is bent."""
        frequency = Momentum.named("frequency")
        found = set[Exponents]()
        bent = [deflection_wave(self._algebra, sum(fields), frequency)]
        for deflections in ([], bent) if self._is_vertex else ([],):
            waves = self._moving_waves(fields, True, *(wave.momentum for wave in deflections))
            waves += deflections
            every = [*waves, boost(self._algebra)]
            evaluation = Evaluation(self._lagrangian, self._algebra, every, budget)
            read = evaluation.vertex if self._is_vertex else evaluation.part
            for power in range(MAX_DEFLECTIONS + 1):
                found.update(read(self._step, [1] * len(waves) + [power]))
        return contents & {Content(fields, couplings) for couplings in found}


def _choices(fields: Exponents, count: int) -> Iterator[Exponents]:
    """Yield the ways to choose so many of a term's fields. A term with one field has that one."""
    for choice in product(*(range(power + 1) for power in fields)):
        if sum(choice) == (1 if sum(fields) == 1 and count == 2 else count):
            yield choice
