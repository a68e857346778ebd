"""The diagrams that a request to `expand` stands for, and whether it is within the limits."""

import random
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.graphs.graph import Basis, Section
from magnus_cli.graphs.limits import MAX_ROWS, MAX_VERTICES, rough_rows, why_too_large
from magnus_cli.graphs.request import Request, Selection
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dressing import Dressing
from magnus_cli.magnusian.filters import keeps, separations
from magnus_cli.magnusian.generation import (
    MAX_MARKINGS,
    DiagramsOn,
    Process,
    bare_topologies,
    multigraphs,
)
from magnus_cli.magnusian.routings import MAX_LINES
from magnus_cli.magnusian.theory import Theory, permutations_of_equals

MAX_LEGS = 10
# The estimate ignores symmetries and zeros, so it is about ten times too high.
MAX_TERMS = 10**11
_SAMPLED_TOPOLOGIES = 24
_PROBES = 6


def read_orders(given: Iterable[str]) -> dict[str, int]:
    """From texts such as g=2."""
    orders: dict[str, int] = {}
    for text in (part for texts in given for part in texts.split(",")):
        if not (found := re.fullmatch(r"\s*(\w+)\s*=\s*([0-9]{1,9})\s*", text)):
            raise InputError(f"--order {text}: write a coupling and its power, such as g=2")
        if orders.setdefault(found[1], int(found[2])) != int(found[2]):
            raise InputError(f"--order gives two powers of {found[1]}")
    return orders


def process(
    theory: Theory, legs: int | str | Iterable[str] | None, orders: Mapping[str, int]
) -> Process:
    """Legs are a number, or fields in a list or joined by commas."""
    for name, power in orders.items():
        if name not in theory.couplings:
            hint = did_you_mean(name, theory.couplings)
            raise InputError(f"--order: {name!r} is not a coupling{hint}")
        if not isinstance(power, int) or power < 0:
            raise InputError(f"--order: the power of {name} must be a whole number, 0 or more")
    fields = None if legs is None else _leg_fields(theory, legs)
    if fields and theory.names_species and (reason := theory.why_no_diagram(fields)):
        raise InputError(f"no diagram can have the legs {','.join(fields)}: {reason}")
    return Process(theory, fields, tuple(orders.items()))


def _leg_fields(theory: Theory, legs: int | str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(legs, str) and legs.strip().lstrip("+-").isdecimal() and len(legs) < 20:
        legs = int(legs)
    if isinstance(legs, str):
        legs = [name.strip() for name in legs.split(",")]
    if not isinstance(legs, Iterable):
        if legs and len(theory.fields) > 1:
            example = ",".join(theory.fields[:1] * min(legs, MAX_LEGS))
            raise InputError(f"the theory has several fields, so name the legs: --legs {example}")
        count, fields = legs, theory.fields[:1] * min(legs, MAX_LEGS)
    else:
        count = len(fields := tuple(legs))
    if not 0 <= count <= MAX_LEGS:
        raise InputError(f"--legs runs from 0 to {MAX_LEGS}, but is {count}")
    for name in fields:
        theory.check_field(name, "--legs")
    return fields


class Order(NamedTuple):
    """One V and L of an expansion, and the terms of the potential that can occur there."""

    section: Section
    usable: tuple[int, ...]
    valence: int


@dataclass(frozen=True)
class Expansion:
    """Up to V vertices and L loops or, if `exact`, at just those of the two that are given."""

    process: Process
    dressing: Dressing
    vertices: int | None = None
    loops: int | None = None
    exact: bool = False

    @property
    def theory(self) -> Theory:
        return self.process.theory

    def check(self) -> None:
        """Refuse at once what could not be finished."""
        for name in self.dressing.off_shell:
            self.theory.check_field(name, "--off-shell")
        basis: Basis = "color" if self.dressing.basis == "color" else "bw"
        rows = 0
        for section, _, valence in self.orders:
            selection = Selection(basis, descendants=True, max_valence=valence)
            if reason := why_too_large(selection, section):
                raise _refusal(section, reason)
            rows += rough_rows(selection, section)
            if rows > MAX_ROWS or section.edges > MAX_LINES:
                raise _refusal(section, f"by estimate, it passes the limit of {MAX_ROWS:,} graphs")
        terms = 0
        for order in self.orders:
            terms += self.rough_size(order)[1]
            if terms > MAX_TERMS:
                raise _refusal(
                    order.section, f"by estimate, it passes {MAX_TERMS:,} terms, the limit"
                )

    @cached_property
    def orders(self) -> list[Order]:
        """Each V and L at which the numbers of fields and couplings can work out."""
        terms = self.theory.interactions
        degrees = [len(term.fields) for term in terms]
        wanted = [power for _, power in self.process.orders]
        powers = [
            [dict(t.couplings).get(name, 0) for name, _ in self.process.orders] for t in terms
        ]
        most = self._most_vertices(degrees, powers)
        if self.vertices is not None and most > MAX_VERTICES:
            raise InputError(f"{most} vertices are past the limit, which is {MAX_VERTICES}")
        selection = Selection("bw", descendants=True, max_valence=max(degrees))
        is_exact = self.exact and self.vertices is not None
        if most > 5 * MAX_VERTICES:
            raise _refusal(Section(most, self.loops or 0), f"the limit is {MAX_VERTICES} vertices")

        # sums[n] has what n vertices can add up to: their fields, then the couplings that count.
        steps = [(degree, *power) for degree, power in zip(degrees, powers, strict=True)]
        sums, found = [{(0,) * (len(wanted) + 1)}], []
        for section in Request(selection, most, self.loops, is_exact).sections():
            if self.exact and self.loops not in (None, section.loops):
                continue
            while len(sums) < section.vertices:
                sums.append(_longer_sums(sums[-1], set(steps), wanted))
            ends = 2 * section.edges + len(self.process.legs or ())
            is_operator = self.process.legs is None
            totals = range(ends, (section.vertices * max(degrees) if is_operator else ends) + 1)
            usable = tuple(
                index
                for index, (degree, *power) in enumerate(steps)
                if any(
                    (total - degree, *(w - p for w, p in zip(wanted, power, strict=True)))
                    in sums[section.vertices - 1]
                    for total in totals
                )
            )
            if usable:
                found.append(Order(section, usable, max(degrees[index] for index in usable)))
        return found

    def _most_vertices(self, degrees: Sequence[int], powers: Sequence[Sequence[int]]) -> int:
        if self.vertices is not None:
            return self.vertices
        counted = sum(power for _, power in self.process.orders)
        free = [degree for degree, power in zip(degrees, powers, strict=True) if not any(power)]
        if not free:
            return max(counted, 1)
        if self.process.legs is None or self.loops is None or min(free) < 3:
            raise InputError(
                "nothing bounds the number of vertices: give --vertices, or an --order for each "
                "coupling" + ", or --legs and --loops" * (min(free) > 2)
            )
        # The vertices have legs + 2L − 2 fields more than two each.
        return max(len(self.process.legs) + 2 * self.loops - 2 + 2 * counted, 1)

    def diagrams(self, orders: Sequence[Order] | None = None) -> Iterator[Diagram]:
        """Those that the filters keep, in order of V and L. They have no momenta yet."""
        filters = self.dressing.filters
        for section, usable, valence in self.orders if orders is None else orders:
            for topology in bare_topologies(section, valence):
                for lines in multigraphs(topology, section.edges, valence):
                    if "onepi" in filters and separations(section.vertices, lines).by_one_line:
                        continue
                    for diagram in DiagramsOn(self.process, usable, section.vertices, lines):
                        if not filters or keeps(diagram, filters):
                            yield self.dressing.with_off_shell_lines(diagram)

    def rough_size(self, order: Order) -> tuple[int, int]:
        """Diagrams and terms before any filter, from a sample. Both tend to be too high."""
        (section, usable, valence), chance = order, random.Random(0)
        every = bare_topologies(section, valence)
        sample = chance.sample(every, min(len(every), _SAMPLED_TOPOLOGIES))
        diagrams = terms = Fraction(0)
        for topology in sample:
            if not (options := multigraphs(topology, section.edges, valence)):
                continue
            lines = chance.choice(options)
            on_lines = DiagramsOn(self.process, usable, section.vertices, lines)
            markings, count = on_lines.rough_count(chance, _PROBES)
            if markings > MAX_MARKINGS:
                raise _refusal(
                    section,
                    f"by estimate, one graph takes its couplings and species in over "
                    f"{MAX_MARKINGS:,} ways, the limit",
                )
            bare = Diagram(("",) * section.vertices, lines, species=(("", ""),) * len(lines))
            bound, _ = self.dressing.size(
                bare._replace(symmetry_factor=permutations_of_equals(lines))
            )
            diagrams, terms = diagrams + count * len(options), terms + count * len(options) * bound
        scale = Fraction(len(every), len(sample) or 1)
        return ceil(diagrams * scale), ceil(terms * scale)


def _longer_sums(
    sums: set[tuple[int, ...]], steps: set[tuple[int, ...]], most: Sequence[int]
) -> set[tuple[int, ...]]:
    if len(sums) * len(steps) > MAX_MARKINGS:
        raise InputError("these orders can be reached in too many ways; ask for lower ones")
    longer = (tuple(map(sum, zip(a, b, strict=True))) for a in sums for b in steps)
    return {total for total in longer if all(map(int.__le__, total[1:], most))}


def _refusal(section: Section, reason: str) -> InputError:
    return InputError(
        f"V = {section.vertices}, L = {section.loops} is too large: {reason}. "
        "Ask for fewer --vertices, --loops or --legs, or fix an --order"
    )
