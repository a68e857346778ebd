"""The generator for a theory with worldlines: its orders, its limits and its samples."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.filters import check_filters, keeps
from magnus_cli.integrands.generation.generator import (
    Example,
    Generator,
    Order,
    Sizes,
    numbered,
    too_large,
)
from magnus_cli.integrands.generation.worldline_trees import WorldlineTrees
from magnus_cli.integrands.theories.process import Process
from magnus_cli.weights.graphs.graph import Section

MAX_TREES = 10**7
# So that `dress` takes every tree back.
MAX_TREE_VERTICES = 19


class TreeGenerator(Generator):
    """The diagrams of a theory with worldlines, which are trees."""

    def __init__(self, process: Process, sizes: Sizes, filters: frozenset[str]) -> None:
        check_filters(filters, has_worldlines=True)
        if sizes.loops:
            raise InputError("a theory with worldlines is classical, and has no --loops")
        self._process = process
        self._filters = filters
        self._trees = WorldlineTrees(process, keeps_scaleless="noscaleless" not in filters)
        fewest = sizes.vertices if sizes.exact and sizes.vertices is not None else 1
        most = _most_vertices(process, sizes.vertices)
        self.orders = [Order(Section(vertices, 0)) for vertices in range(fewest, most + 1)]
        for order in self.orders:
            if self._trees.estimate_tree_count(order.section.vertices) > MAX_TREES:
                reason = f"by estimate, it passes the limit of {MAX_TREES:,} trees"
                raise too_large(order.section, reason)

    def diagrams(self, order: Order) -> Iterator[Diagram]:
        return self._trees.diagrams(order.section.vertices)

    def examples(self, order: Order) -> list[Example]:
        count = self._trees.estimate_tree_count(order.section.vertices)
        return [Example(diagram, count) for diagram in islice(self.diagrams(order), 1)]

    def sample(self, order: Order, size: int) -> tuple[list[Diagram], Fraction]:
        chance = random.Random(0)
        drawn = [self._trees.random_diagram(order.section.vertices, chance) for _ in range(size)]
        kept = [tree for tree in drawn if keeps(tree, self._filters)]
        return kept, self.estimate_count(order) * len(kept) / size

    def own_names(self) -> list[str]:
        vertices = max((order.section.vertices for order in self.orders), default=1)
        return [
            *numbered("k", max(vertices - 1, 1)),
            *numbered("p", len(self._process.leg_fields)),
            *numbered("q", len(self._process.theory.worldlines)),
        ]


def _most_vertices(process: Process, vertices: int | None) -> int:
    """Return a bound on V. The power of a mass bounds nothing, since each line takes one away."""
    theory = process.theory
    masses = {worldline.mass for worldline in process.theory.worldlines}
    if not theory.terms:
        return 0
    counted = {name: power for name, power in process.orders if name not in masses}
    least = min(sum(n for name, n in term.couplings if name in counted) for term in theory.terms)
    bounds = [] if vertices is None else [vertices]
    if least:
        bounds.append(sum(counted.values()) // least)
    if not bounds:
        everywhere = set.intersection(*({name for name, _ in t.couplings} for t in theory.terms))
        example = "".join(f", such as --order {name}=4" for name in sorted(everywhere - masses)[:1])
        raise InputError(
            "nothing bounds the number of vertices: give --vertices, or the --order of a "
            f"coupling that is in every term and is no mass{example}"
        )
    if min(bounds) > MAX_TREE_VERTICES:
        raise too_large(Section(min(bounds), 0), f"the limit is {MAX_TREE_VERTICES} vertices")
    return min(bounds)
