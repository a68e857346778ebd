"""The generator for a theory without worldlines: its orders, its limits and its samples."""

import random
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice
from math import comb

from magnus_cli.integrands.feynman_diagrams.connectivity import connectivity
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, bare_diagram
from magnus_cli.integrands.feynman_diagrams.filters import check_filters, keeps
from magnus_cli.integrands.generation.bulk_diagrams import (
    MAX_MARKINGS,
    DiagramsOn,
    bare_topologies,
    multigraphs,
)
from magnus_cli.integrands.generation.bulk_orders import bulk_orders
from magnus_cli.integrands.generation.generator import (
    Example,
    Generator,
    Order,
    Sizes,
    numbered,
    too_large,
)
from magnus_cli.integrands.theories.process import Process
from magnus_cli.integrands.theories.theory import permutations_of_equals
from magnus_cli.weights.enumeration.limits import (
    MAX_DECORATIONS,
    MAX_LINES,
    MAX_VERTICES,
    estimate_topology_count,
)
from magnus_cli.weights.enumeration.request import Selection, most_decorations

_MAX_TOPOLOGIES = 2 * 10**6
_SAMPLED_TOPOLOGIES = 24
_PROBES = 6


class BulkGenerator(Generator):
    """The diagrams of a theory without worldlines."""

    def __init__(self, process: Process, sizes: Sizes, filters: frozenset[str]) -> None:
        check_filters(filters, has_worldlines=False)
        self._process = process
        self._sizes = sizes
        self._filters = filters
        self.orders = list(bulk_orders(process, sizes))
        for order in self.orders:
            _check_can_be_listed(order)
        self._examples = cache(lambda order: list(self._drawn_examples(order)))

    def diagrams(self, order: Order) -> Iterator[Diagram]:
        section, usable, valence, _ = order
        for topology in bare_topologies(section, valence):
            for edges in multigraphs(topology, section.edges, valence):
                if "onepi" in self._filters and connectivity(section.vertices, edges).bridges:
                    continue  # No marking of these lines could pass.
                for diagram in DiagramsOn(self._process, usable, section.vertices, edges):
                    if not self._filters or keeps(diagram, self._filters):
                        yield diagram

    def examples(self, order: Order) -> list[Example]:
        return self._examples(order)

    def sample(self, order: Order, size: int) -> tuple[list[Diagram], Fraction]:
        return list(islice(self.diagrams(order), size)), self.estimate_count(order)

    def own_names(self) -> list[str]:
        theory = self._process.theory
        legs = self._process.legs
        largest = max((order.section.vertices for order in self.orders), default=1)
        vertices = self._sizes.vertices or largest
        if legs is None:
            return numbered("x", vertices)
        degree = max(len(term.fields) for term in theory.terms)
        return numbered("k", max(vertices * (degree - 2) // 2 + 1, 1)) + numbered("p", len(legs))

    def _drawn_examples(self, order: Order) -> Iterator[Example]:
        """Yield bare lines on some topologies, each with an estimate of the diagrams like it."""
        section, usable, valence, _ = order
        chance = random.Random(0)
        every = bare_topologies(section, valence)
        sample = chance.sample(every, min(len(every), _SAMPLED_TOPOLOGIES))
        for topology in sample:
            options = multigraphs(topology, section.edges, valence)
            if not options:
                continue
            edges = chance.choice(options)
            on_edges = DiagramsOn(self._process, usable, section.vertices, edges)
            markings, count = on_edges.estimate_counts(chance, _PROBES)
            if markings > MAX_MARKINGS:
                raise too_large(
                    section,
                    f"by estimate, one graph takes its couplings and species in over "
                    f"{MAX_MARKINGS:,} ways, the limit",
                )
            bare = replace(
                bare_diagram([""] * section.vertices, edges),
                legs=self._process.unplaced_legs(),
                symmetry_factor=permutations_of_equals(edges),
            )
            yield Example(bare, count * len(options) * Fraction(len(every), len(sample)))


def _check_can_be_listed(order: Order) -> None:
    """Refuse a V and L with too many vertices, lines or graphs."""
    section = order.section
    valence = order.valence
    if section.vertices > MAX_VERTICES or section.edges > MAX_LINES:
        raise too_large(section, f"the limits are {MAX_VERTICES} vertices and {MAX_LINES} lines")
    bare = Selection("bw", descendants=True, cuts=False, max_valence=valence)
    sizes = range(section.vertices - 1, min(section.edges, comb(section.vertices, 2)) + 1)
    ways = max(most_decorations(bare, section, size, 0) for size in sizes)
    if ways > MAX_DECORATIONS or estimate_topology_count(section, valence) > _MAX_TOPOLOGIES:
        raise too_large(section, f"by estimate, it passes the limit of {_MAX_TOPOLOGIES:,} graphs")
