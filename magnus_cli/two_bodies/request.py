"""From a request to its integral families, and to a stream of their terms."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import NamedTuple

from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.momenta import routed
from magnus_cli.integrands.feynman_diagrams.naming import Choice, is_selected
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.pipeline.limits import check_expansion
from magnus_cli.integrands.pipeline.numerators import numerator_cost, rules_for
from magnus_cli.integrands.pipeline.options import TermOptions
from magnus_cli.integrands.pipeline.requests import expansion_for
from magnus_cli.integrands.pipeline.units import DIAGRAM_COST, UNIT_TERMS
from magnus_cli.integrands.theories.process import Process
from magnus_cli.integrands.theories.theory import Theory
from magnus_cli.integrands.writing.names import Name
from magnus_cli.support.running.batches import batched
from magnus_cli.support.running.pool import Observer, Pool
from magnus_cli.two_bodies import limits
from magnus_cli.two_bodies.families.cover import Family, covering_families
from magnus_cli.two_bodies.families.denominators import DiagramDenominators, sector_of_diagram
from magnus_cli.two_bodies.families.sectors import sector_of
from magnus_cli.two_bodies.families.shares import ShareOptions
from magnus_cli.two_bodies.headings import heading_of_integrals
from magnus_cli.two_bodies.kinematics import TWO_BODIES
from magnus_cli.two_bodies.results import (
    Coefficient,
    Component,
    FamilyDefinition,
    FormulaLine,
    SumTerm,
)
from magnus_cli.two_bodies.units import (
    FilledBins,
    IntegralBin,
    IntegralJob,
    unit_shares,
    unit_sums,
)
from magnus_cli.two_bodies.values.angle import scattering_angle
from magnus_cli.two_bodies.values.evaluation import values_of
from magnus_cli.two_bodies.values.formulas import as_in_a_paper, by_couplings
from magnus_cli.two_bodies.writing.contents import IntegralContents

# The names that mean something else in an integral or a value, and to a reduction program.
_OUR_NAMES = frozenset({*TWO_BODIES.invariants, "γ", "pi", "π", "b", "D", "I"})
_NAMES_IN_ANGLE = frozenset({"energy", "E"})
_NAMES_IN_REDUCTION = frozenset({"d", "num", "den"})
# A numerator costs about so many times more in the denominators of a family than in `expand`.
_COST_IN_FAMILY = 3


class IntegralOptions(NamedTuple):
    """The options of `integrals` that no other command has."""

    rules: bool = True
    keep_zero: bool = False
    evaluate: bool = False
    # Whether a reduction program will read them, which has names of its own.
    for_reduction: bool = False
    angle: bool = False
    region: str | None = None


class Evaluated(NamedTuple):
    """The values for each product of couplings, and the same as the formulas of a paper."""

    components: list[Component]
    formula: list[FormulaLine]


class IntegralStream:
    """The integrals that a request stands for. What cannot be done is refused when it is made."""

    def __init__(
        self, asked: Process, sizes: Sizes, choice: Choice, terms: TermOptions, own: IntegralOptions
    ) -> None:
        if own.angle:
            limits.check_angle(bool(asked.legs))
        limits.check_process(asked, choice, terms)
        choice = choice._replace(filters=choice.filters | {"noscaleless"})
        expansion = expansion_for(asked, sizes, choice)
        dressing = terms.dressing(bool(choice.off_shell), asked.theory.species)
        check_expansion(expansion, dressing)
        all_diagrams = list(_checked_diagrams(expansion, own.evaluate))
        if sizes.vertices is not None:
            limits.check_whole_orders(asked, sizes.vertices, choice, all_diagrams)
        self.diagrams = [
            diagram
            for number, diagram in enumerate(all_diagrams, start=1)
            if is_selected(number, choice.selection)
        ]
        lagrangian = rules_for(expansion, "--no-rules", "--no-rules") if own.rules else None
        # The families are those of all diagrams, so that a selection changes none of them.
        families = _families_by_sector(all_diagrams)
        options = ShareOptions(TWO_BODIES, bool(asked.legs) and own.rules, own.keep_zero)
        self._job = IntegralJob(dressing, lagrangian, options, families)
        self._theory = asked.theory
        self._new_names = _new_names(asked.theory, own)
        self._own = own
        self.masses = [self._written(worldline.mass) for worldline in asked.theory.worldlines]
        self.contents = self._contents(expansion)
        if own.evaluate:
            limits.check_direction_of_value(self.contents.symbol, options.is_impulse)

    def _contents(self, expansion: Expansion) -> IntegralContents:
        """Return what a writer must know before the first term."""
        dressing, lagrangian, options, families = self._job
        title, definitions = heading_of_integrals(
            expansion, dressing, lagrangian is not None, self._own.angle, self._own.region
        )
        for name, new_name in self._new_names.items():
            title += (f" The coupling {name} is written {new_name}.",)
        sectors = {sector_of_diagram(diagram).counts for diagram in self.diagrams}
        used = (family for sector in families if sector in sectors for family in families[sector])
        return IntegralContents(
            "theta" if self._own.angle else dressing.quantity.symbol,
            options.is_impulse,
            options.kinematics,
            tuple(map(_definition, used)),
            tuple(Name("coupling", self._written(name)) for name in self._theory.couplings),
            title,
            definitions,
        )

    def _written(self, coupling: str) -> str:
        """Return the name that a coupling has in the result."""
        return self._new_names.get(coupling, coupling)

    def shares(self, pool: Pool, observer: Observer) -> FilledBins:
        """Work through all diagrams, and return what they give to each bin of integrals."""
        costs = ((diagram, _COST_IN_FAMILY * numerator_cost(diagram)) for diagram in self.diagrams)
        batches = batched(costs, UNIT_TERMS, DIAGRAM_COST)
        bins: dict[IntegralBin, list[bytes]] = {}
        units = (((self._job, diagrams), cost) for diagrams, cost in batches)
        for done, packets in pool.map(unit_shares, units):
            for key, packet in packets.items():
                bins.setdefault(key, []).append(packet)
            observer.advance(done)
        order = list(dict.fromkeys(diagram.couplings for diagram in self.diagrams))
        filled = []
        for key in sorted(bins, key=lambda key: (order.index(key.couplings), key[1:])):
            couplings = tuple((self._written(name), power) for name, power in key.couplings)
            filled.append((key._replace(couplings=couplings), bins[key]))
        return filled

    def sums(
        self, bins: FilledBins, pool: Pool, spell: Callable[[Ratio], Coefficient]
    ) -> Iterator[SumTerm[Coefficient]]:
        """Yield the terms that the shares add up to: by their couplings, and then by family.

        The workers apply `spell` to each coefficient, so that a writer's text is made in parallel.
        """
        costs = (((key, packets), sum(map(len, packets))) for key, packets in bins)
        units = (((self._job, batch, spell), cost) for batch, cost in batched(costs, UNIT_TERMS, 0))
        for terms in pool.map(unit_sums, units):
            yield from terms

    def evaluated(self, terms: Iterable[SumTerm[Ratio]]) -> Evaluated:
        """Return the values of its terms, in four dimensions."""
        contents = self.contents
        values = values_of(terms, contents.families, contents.kinematics, self._own.region)
        if self._own.angle:
            values = scattering_angle(values, self.masses)
        rewritings = [
            rule._replace(coupling=self._written(rule.coupling)) for rule in self._theory.rewritings
        ]
        return Evaluated(by_couplings(values), as_in_a_paper(values, self.masses, rewritings))


def exact(coefficient: Ratio) -> Ratio:
    """Leave a coefficient as it is. This is what `IntegralStream.sums` takes for a value."""
    return coefficient


def _checked_diagrams(expansion: Expansion, is_evaluated: bool) -> Iterator[Diagram]:
    """Yield all diagrams with their momenta, and stop at the first that must be refused."""
    for order in expansion.orders:
        for diagram in map(routed, expansion.diagrams_at(order)):
            limits.check_diagram(diagram, is_evaluated, bool(expansion.choice.off_shell))
            yield diagram


def _new_names(theory: Theory, own: IntegralOptions) -> dict[str, str]:
    """Return another name for each coupling that would look like something else in the result."""
    masses = {worldline.mass for worldline in theory.worldlines}
    in_formulas = {name for rule in theory.rewritings for name, _ in rule.names} - masses
    taken = _OUR_NAMES | in_formulas
    if own.for_reduction:
        taken |= _NAMES_IN_REDUCTION
    if own.angle:
        taken |= _NAMES_IN_ANGLE
    new_names: dict[str, str] = {}
    for name in theory.couplings:
        if name in taken:
            new_name = f"coupling{name[0].upper()}{name[1:]}"
            while new_name in theory.couplings or new_name in new_names.values():
                new_name += "x"
            new_names[name] = new_name
    return new_names


def _families_by_sector(diagrams: Iterable[Diagram]) -> dict[tuple[int, int], tuple[Family, ...]]:
    """Return the families of each sector. They are numbered through, from the fewest loops."""
    needed: dict[tuple[int, int], list[tuple[int, ...]]] = {}
    for denominators in map(DiagramDenominators, diagrams):
        needed.setdefault(denominators.sector.counts, []).extend(denominators.sets())
    names = (f"f{number}" for number in count(1))
    families = {}
    for counts in sorted(needed, key=lambda counts: (sum(counts), counts)):
        cover = covering_families(sector_of(*counts), needed[counts])
        families[counts] = tuple(Family(next(names), counts, numbers) for numbers in cover)
    return families


def _definition(family: Family) -> FamilyDefinition:
    """Return a family as plain data, with its momenta by name."""
    sector = family.sector
    return FamilyDefinition(
        family.name,
        tuple(zip(sector.names, sector.loop_worldlines, strict=False)),
        tuple((worldline, sector.momentum(vector)) for worldline, vector in family.denominators),
    )
