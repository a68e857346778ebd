"""The diagrams that a request stands for, in their order and with their numbers."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import comb
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.feynman_diagrams.diagram import Diagram, Numbered
from magnus_cli.feynman_diagrams.filters import check_filters, keeps, with_off_shell
from magnus_cli.feynman_diagrams.generation import (
    MAX_MARKINGS,
    DiagramsOn,
    bare_topologies,
    multigraphs,
)
from magnus_cli.feynman_diagrams.naming import (
    Selected,
    check_selection,
    is_selected,
    last_selected,
    off_shell_fields,
)
from magnus_cli.feynman_diagrams.orders import Order, bulk_orders, too_large, tree_orders
from magnus_cli.feynman_diagrams.process import Process
from magnus_cli.feynman_diagrams.theory import Theory, permutations_of_equals
from magnus_cli.feynman_diagrams.worldline_trees import WorldlineTrees
from magnus_cli.graphs.limits import MAX_DECORATIONS, MAX_LINES, MAX_VERTICES, rough_topologies
from magnus_cli.graphs.request import Selection, most_decorations
from magnus_cli.graphs.spanning import separations

MAX_DIAGRAMS = 10**11
MAX_TREES = 10**7
_MAX_TOPOLOGIES = 2 * 10**6
_SAMPLED_TOPOLOGIES = 24
_PROBES = 6


class Example(NamedTuple):
    """Bare lines that stand for about so many diagrams."""

    diagram: Diagram
    times: Fraction


@dataclass(frozen=True)
class Expansion:
    """Up to V vertices and L loops or, if `exact`, at just those of the two that are given."""

    process: Process
    vertices: int | None = None
    loops: int | None = None
    exact: bool = False
    filters: frozenset[str] = frozenset()
    off_shell: tuple[str, ...] = ()
    selection: Selected = None

    def __post_init__(self) -> None:
        """What could not be listed is refused at once."""
        check_filters(self.filters, bool(self.theory.worldlines))
        self._off_shell_fields()
        for order in self.orders:
            if reason := self._why_not_listed(order):
                raise too_large(order.section, reason)

    @property
    def theory(self) -> Theory:
        return self.process.theory

    @cached_property
    def orders(self) -> list[Order]:
        orders = tree_orders if self.theory.worldlines else bulk_orders
        return list(orders(self.process, self.vertices, self.loops, self.exact))

    def _off_shell_fields(self) -> frozenset[str]:
        return off_shell_fields(self.off_shell, self.theory.species, "is not a field")

    @cached_property
    def _trees(self) -> WorldlineTrees:
        return WorldlineTrees(self.process, keeps_scaleless="noscaleless" not in self.filters)

    def _why_not_listed(self, order: Order) -> str | None:
        section, valence = order.section, order.valence
        if self.theory.worldlines:
            is_over = self._trees.rough_count(section.vertices) > MAX_TREES
            return f"by estimate, it passes the limit of {MAX_TREES:,} trees" if is_over else None
        if section.vertices > MAX_VERTICES or section.edges > MAX_LINES:
            return f"the limits are {MAX_VERTICES} vertices and {MAX_LINES} lines"
        bare = Selection("bw", descendants=True, cuts=False, max_valence=valence)
        sizes = range(section.vertices - 1, min(section.edges, comb(section.vertices, 2)) + 1)
        ways = max(most_decorations(bare, section, size, 0) for size in sizes)
        if ways > MAX_DECORATIONS or rough_topologies(section, valence) > _MAX_TOPOLOGIES:
            return f"by estimate, it passes the limit of {_MAX_TOPOLOGIES:,} graphs"
        return None

    def check_listable(self) -> None:
        """The diagrams of the operator have no keys for the fields that are left."""
        if self.process.legs is None:
            raise InputError(
                "give --legs, which may be 0; only a theory with worldlines needs none"
            )
        self.check_size()

    def check_size(self) -> None:
        """The limits that take a sample to check. A selection needs only its diagrams to exist."""
        if self.selection:
            check_selection(self.selection, sum(1 for _ in self._up_to_last_selected()))
        total = Fraction(0)
        for order in () if self.selection else self.orders:
            if (total := total + self.rough_count(order)) > MAX_DIAGRAMS:
                reason = f"by estimate, it passes the limit of {MAX_DIAGRAMS:,} diagrams"
                raise too_large(order.section, reason)

    def diagrams(self) -> Iterator[Numbered]:
        """Those that the filters keep, in order of V and L. They have no momenta yet."""
        numbered = enumerate(self._up_to_last_selected(), start=1)
        return (pair for pair in numbered if is_selected(pair[0], self.selection))

    def _up_to_last_selected(self) -> Iterator[Diagram]:
        every = (diagram for order in self.orders for diagram in self.diagrams_at(order))
        if self.selection is None:
            return every
        return islice(every, min(last_selected(self.selection), MAX_DIAGRAMS))

    def diagrams_at(self, order: Order) -> Iterator[Diagram]:
        fields = self._off_shell_fields()
        if self.theory.worldlines:
            found = self._trees.diagrams(order.section.vertices)
        else:
            found = self._in_the_bulk(order)
        return (with_off_shell(diagram, fields) for diagram in found)

    def _in_the_bulk(self, order: Order) -> Iterator[Diagram]:
        section, usable, valence = order
        for topology in bare_topologies(section, valence):
            for lines in multigraphs(topology, section.edges, valence):
                if "onepi" in self.filters and separations(section.vertices, lines).by_one_line:
                    continue
                for diagram in DiagramsOn(self.process, usable, section.vertices, lines):
                    if not self.filters or keeps(diagram, self.filters):
                        yield diagram

    def rough_count(self, order: Order) -> Fraction:
        return sum((example.times for example in self.examples(order)), Fraction(0))

    def sample(self, order: Order, size: int) -> tuple[list[Diagram], Fraction]:
        """Return some diagrams of an order that is too large to list, and about how many it has."""
        if not self.theory.worldlines:
            return list(islice(self.diagrams_at(order), size)), self.rough_count(order)
        chance, fields = random.Random(0), self._off_shell_fields()
        drawn = [self._trees.random_diagram(order.section.vertices, chance) for _ in range(size)]
        kept = [with_off_shell(tree, fields) for tree in drawn if keeps(tree, self.filters)]
        return kept, self.rough_count(order) * len(kept) / size

    def examples(self, order: Order) -> list[Example]:
        """A sample before any filter. It ignores symmetries, so it tends to stand for too many."""
        if order not in self._examples:
            self._examples[order] = list(self._sample(order))
        return self._examples[order]

    @cached_property
    def _examples(self) -> dict[Order, list[Example]]:
        return {}

    def _sample(self, order: Order) -> Iterator[Example]:
        (section, usable, valence), chance = order, random.Random(0)
        if self.theory.worldlines:
            for diagram in islice(self.diagrams_at(order), 1):
                yield Example(diagram, self._trees.rough_count(section.vertices))
            return
        every = bare_topologies(section, valence)
        sample = chance.sample(every, min(len(every), _SAMPLED_TOPOLOGIES))
        for topology in sample:
            if not (options := multigraphs(topology, section.edges, valence)):
                continue
            lines = chance.choice(options)
            on_lines = DiagramsOn(self.process, usable, section.vertices, lines)
            markings, count = on_lines.rough_count(chance, _PROBES)
            if markings > MAX_MARKINGS:
                raise too_large(
                    section,
                    f"by estimate, one graph takes its couplings and species in over "
                    f"{MAX_MARKINGS:,} ways, the limit",
                )
            bare = Diagram(
                ("",) * section.vertices,
                lines,
                legs=self.process.unplaced_legs(),
                species=(("", ""),) * len(lines),
                symmetry_factor=permutations_of_equals(lines),
            )
            yield Example(bare, count * len(options) * Fraction(len(every), len(sample)))
