"""From a request to its integral families, and to a stream of their terms."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from magnus_cli.errors import InputError, counted
from magnus_cli.integrands.feynman_diagrams.couplings import couplings_text
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram
from magnus_cli.integrands.feynman_diagrams.momenta import routed
from magnus_cli.integrands.feynman_diagrams.naming import Choice, is_selected, off_shell_fields
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.generation.tree_generator import MAX_TREE_VERTICES
from magnus_cli.integrands.pipeline.headings import heading_of_integrals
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
from magnus_cli.two_bodies.families.cover import Family, covering_families
from magnus_cli.two_bodies.families.denominators import Denominators, sector_of_diagram
from magnus_cli.two_bodies.families.sectors import sector_of
from magnus_cli.two_bodies.families.shares import Options
from magnus_cli.two_bodies.results import IntegralFamily, IntegralTerm, Product, Value
from magnus_cli.two_bodies.units import Bin, IntegralJob, unit_shares, unit_sums
from magnus_cli.two_bodies.values.formulas import as_in_a_paper, by_couplings
from magnus_cli.two_bodies.values.one_loop import values_of
from magnus_cli.two_bodies.writing.contents import IntegralContents

MAX_LOOPS = 5
# The names that mean something else in an integral or a value, and to a reduction program.
_OUR_NAMES = frozenset({"gamma", "γ", "pi", "π", "b", "qq", "D", "I"})
_NAMES_IN_REDUCTION = frozenset({"d", "num", "den"})
_PAST_ONE_LOOP = (
    "values are known to one loop, but these integrals have {loops}. Ask for a lower order, or "
    "export the integrals for a reduction program: --format kira, or wolfram for FIRE and LiteRed"
)


class IntegralOptions(NamedTuple):
    """The options of `integrals` that no other command has."""

    rules: bool = True
    keep_zero: bool = False
    evaluate: bool = False
    # Whether a reduction program will read them, which has names of its own.
    for_reduction: bool = False


class Evaluated(NamedTuple):
    """The values for each product of couplings, and the same as the formulas of a paper."""

    values: list[Value]
    formulas: dict[str | None, list[Product]]


class IntegralStream:
    """The integrals that a request stands for. What cannot be done is refused when it is made."""

    def __init__(
        self, asked: Process, sizes: Sizes, choice: Choice, terms: TermOptions, own: IntegralOptions
    ) -> None:
        _check_process(asked, choice, terms)
        choice = choice._replace(filters=choice.filters | {"noscaleless"})
        self.expansion = expansion = expansion_for(asked, sizes, choice)
        self._new_names = _new_names(asked.theory, own.for_reduction)
        dressing = terms.dressing(bool(choice.off_shell), asked.theory.species)
        check_expansion(expansion, dressing)
        # The families are those of all diagrams, so that a selection changes none of them.
        every = (its for order in expansion.orders for its in expansion.diagrams_at(order))
        diagrams = [_checked(routed(diagram), own.evaluate) for diagram in every]
        if sizes.vertices is not None:
            _check_whole_orders(asked, sizes.vertices, choice, diagrams)
        numbered = enumerate(diagrams, start=1)
        self.diagrams = [its for number, its in numbered if is_selected(number, choice.selection)]
        lagrangian = rules_for(expansion, "--no-rules", "--no-rules") if own.rules else None
        families = _families(diagrams)
        sectors = {sector_of_diagram(diagram).counts for diagram in self.diagrams}
        options = Options(bool(asked.legs) and own.rules, own.keep_zero)
        self._job = IntegralJob(dressing, lagrangian, options, families)
        title, definitions = heading_of_integrals(expansion, dressing, own.rules)
        for name, new_name in self._new_names.items():
            title += (f" The coupling {name} is written {new_name}.",)
        self.contents = IntegralContents(
            dressing.quantity.symbol,
            options.is_impulse,
            tuple(_plain(its) for key in families if key in sectors for its in families[key]),
            tuple(Name("coupling", self._written(name)) for name in asked.theory.couplings),
            title,
            definitions,
        )
        if own.evaluate:
            check_can_be_evaluated([], self.contents.symbol, options.is_impulse)

    def _written(self, coupling: str) -> str:
        return self._new_names.get(coupling, coupling)

    def shares(self, pool: Pool, observer: Observer) -> list[tuple[Bin, list[bytes]]]:
        """Work through all diagrams, and return what they give to each bin of integrals."""
        costs = ((diagram, 3 * numerator_cost(diagram)) for diagram in self.diagrams)
        jobs = (((self._job, its), cost) for its, cost in batched(costs, UNIT_TERMS, DIAGRAM_COST))
        bins: dict[Bin, list[bytes]] = {}
        for done, packets in pool.map(unit_shares, jobs):
            for key, packet in packets.items():
                bins.setdefault(key, []).append(packet)
            observer.advance(done)
        order = list(dict.fromkeys(diagram.couplings for diagram in self.diagrams))
        return sorted(bins.items(), key=lambda pair: (order.index(pair[0].couplings), pair[0][1:]))

    def sums(self, bins: Sequence[tuple[Bin, list[bytes]]], pool: Pool) -> Iterator[IntegralTerm]:
        """Yield the terms that the shares add up to: by their couplings, and then by family."""
        renamed = (
            (
                key._replace(couplings=tuple((self._written(c), n) for c, n in key.couplings)),
                packets,
            )
            for key, packets in bins
        )
        costs = ((pair, sum(map(len, pair[1]))) for pair in renamed)
        jobs = (((self._job, its), cost) for its, cost in batched(costs, UNIT_TERMS, 0))
        for terms in pool.map(unit_sums, jobs):
            yield from terms

    def evaluated(self, terms: Iterable[IntegralTerm]) -> Evaluated:
        """Return the values of its terms, in four dimensions."""
        theory, values = self.expansion.theory, values_of(terms)
        masses = [self._written(worldline.mass) for worldline in theory.worldlines]
        rules = [rule._replace(coupling=self._written(rule.coupling)) for rule in theory.rewritings]
        return Evaluated(by_couplings(values), as_in_a_paper(values, masses, rules))


def _new_names(theory: Theory, for_reduction: bool) -> dict[str, str]:
    """Return another name for each coupling that would look like something else in the result."""
    masses = {worldline.mass for worldline in theory.worldlines}
    in_formulas = {name for rule in theory.rewritings for name, _ in rule.names} - masses
    taken = _OUR_NAMES | in_formulas | (_NAMES_IN_REDUCTION if for_reduction else set())
    new_names: dict[str, str] = {}
    for name in theory.couplings:
        if name in taken:
            new_name = f"coupling{name[0].upper()}{name[1:]}"
            while new_name in theory.couplings or new_name in new_names.values():
                new_name += "x"
            new_names[name] = new_name
    return new_names


def _check_whole_orders(
    asked: Process, vertices: int, choice: Choice, diagrams: Iterable[Diagram]
) -> None:
    """Refuse a bound on the vertices that leaves out some diagrams of a product of couplings."""
    for couplings in dict.fromkeys(diagram.couplings for diagram in diagrams):
        powers = dict.fromkeys(asked.theory.couplings, 0) | dict(couplings)
        exact = Process(asked.theory, asked.legs, tuple(powers.items()))
        try:
            whole = expansion_for(exact, Sizes(MAX_TREE_VERTICES), choice._replace(selection=None))
            larger = (order for order in whole.orders if order.section.vertices > vertices)
            is_cut = any(next(whole.diagrams_at(order), None) for order in larger)
        except InputError:  # All of its diagrams are too many to list, and these few are not.
            is_cut = True
        if is_cut:
            order = ",".join(f"{name}={power}" for name, power in couplings)
            raise InputError(
                f"--vertices {vertices} leaves out some diagrams of {couplings_text(couplings)}; "
                f"in its place, give an order such as --order {order}"
            )


def check_can_be_evaluated(loops: Iterable[int], symbol: str, has_directions: bool) -> None:
    """Refuse the values of families past one loop, and those of an impulse with no direction."""
    if (most := max(loops, default=0)) > 1:
        raise InputError(_PAST_ONE_LOOP.format(loops=most))
    if symbol != "chi" and not has_directions:
        raise InputError("without the Feynman rules an impulse has no direction, and so no value")


def values_by_couplings(terms: Iterable[IntegralTerm]) -> list[Value]:
    """Return the value in four dimensions for each product of couplings and each direction."""
    return by_couplings(values_of(terms))


def _check_process(asked: Process, choice: Choice, terms: TermOptions) -> None:
    theory, legs = asked.theory, asked.leg_fields
    if len(theory.worldlines) != 2:
        raise InputError(
            "integrals are for two bodies, whose only scale is the momentum q between them, "
            f"but this theory has {counted(len(theory.worldlines), 'worldline')}"
        )
    if field := next((field for field in legs if theory.worldline_of(field) == BULK), None):
        raise InputError(
            f"the leg {field} is in the bulk, so its momentum would be a further scale of the "
            "integrals; `magnus expand --rules` gives the integrand"
        )
    if len(legs) > (terms.observe is not None):
        raise InputError(
            "integrals are for chi, which has no leg, and for an impulse, whose one leg is "
            f"observed: --legs {legs[0]} --observe p1"
        )
    for field in off_shell_fields(choice.off_shell, theory.species, "is not a field"):
        if theory.worldline_of(field) != BULK:
            raise InputError(
                f"--off-shell {field}: an energy needs a side, or its partial fractions are wrong"
            )


def _checked(diagram: Diagram, is_evaluated: bool) -> Diagram:
    for vertex in diagram.vertices:
        if vertex.worldline == BULK and len(vertex.fields) < 3:
            term = " ".join([couplings_text(vertex.couplings), *vertex.fields])
            raise InputError(
                f"the bulk vertex {term} has fewer than three fields. It gives a mass, or one line "
                "twice, and the integrals are those of a massless bulk; "
                "set the --order of its coupling to 0"
            )
    if (loops := len(diagram.sources) - 2) > MAX_LOOPS:
        raise InputError(f"the integrals have {loops} loops, but the limit is {MAX_LOOPS}")
    if is_evaluated and loops > 1:
        raise InputError(_PAST_ONE_LOOP.format(loops=loops))
    return diagram


def _families(diagrams: Iterable[Diagram]) -> dict[tuple[int, int], tuple[Family, ...]]:
    """Return the families of each sector. They are numbered through, from the fewest loops."""
    needed: dict[tuple[int, int], list[tuple[int, ...]]] = {}
    for denominators in map(Denominators, diagrams):
        needed.setdefault(denominators.sector.counts, []).extend(denominators.sets())
    families, names = {}, (f"f{number}" for number in count(1))
    for counts in sorted(needed, key=lambda counts: (sum(counts), counts)):
        cover = covering_families(sector_of(*counts), needed[counts])
        families[counts] = tuple(Family(next(names), counts, numbers) for numbers in cover)
    return families


def _plain(family: Family) -> IntegralFamily:
    sector = family.sector
    return IntegralFamily(
        family.name,
        tuple(zip(sector.names, sector.loop_worldlines, strict=False)),
        tuple((worldline, sector.momentum(vector)) for worldline, vector in family.denominators),
    )
