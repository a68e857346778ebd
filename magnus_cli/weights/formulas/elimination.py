"""The plan by which the vertices of a thin graph are summed out, and what it costs.

For one x, P(x) is a product of x × x matrices, one for each edge, summed over an index for each
vertex. Summing out a vertex with t neighbours leaves a tensor with t indices, so the order decides
the cost. Kangas, Hankala, Niinimäki and Koivisto count linear extensions so (IJCAI 2016).

The indices of a tensor are a mask of vertices.
"""

from collections.abc import Sequence
from itertools import combinations
from math import log2
from random import Random
from typing import NamedTuple

from magnus_cli.weights.formulas.work import OUT_OF_REACH, Cost
from magnus_cli.weights.graphs.graph import Edge, members, neighbour_masks

# No tensor with more indices fits into memory, at any size that needs this way.
_MOST_INDICES = 9
_MOST_ORDERS = 200
# Seconds for each step, for each entry that it reads or writes, and for each product in BLAS.
_STEP = 25e-6
_ENTRY = 1.3e-9
_PRODUCT = 0.07e-9


class TensorStep(NamedTuple):
    """A product of two tensors, given by their indices, with a sum over the vertex `summed`, if
    any.

    `second` is None where the first tensor is only summed.
    """

    first: int
    second: int | None
    summed: int | None

    @property
    def result(self) -> int:
        """The indices of the result, which multiplies any tensor that has the same ones."""
        indices = self.first | (self.second or 0)
        return indices if self.summed is None else indices ^ 1 << self.summed


class Plan(NamedTuple):
    """The steps for a graph. `width` is t, the most neighbours of a vertex when its turn comes."""

    steps: list[TensorStep]
    width: int
    cost: Cost


def cheapest_plan(vertices: int, pairs: Sequence[Edge], points: Sequence[int]) -> Plan:
    """Try several greedy orders for a connected graph, whose P is wanted at these x.

    The dearer the best plan is, the more orders are tried.
    """
    chance = Random(0)
    best = Plan([], vertices, OUT_OF_REACH)
    # An order takes about so many seconds to find.
    each = 60e-6 * vertices + 0.2e-6 * vertices**2
    for attempt in range(_MOST_ORDERS):
        if attempt and attempt * each > min(best.cost.seconds / 8, 0.7):
            break
        order, width = _greedy_order(vertices, pairs, chance, noise=attempt % 4)
        if width > min(best.width + 1, _MOST_INDICES):
            best = best._replace(width=min(best.width, width))
            continue
        steps = _steps(order, pairs)
        plan = Plan(steps, width, _cost(steps, vertices, points))
        best = min(best, plan, key=lambda plan: (not plan.cost.is_within_limit, plan.cost))
    return best


def _greedy_order(
    vertices: int, pairs: Sequence[Edge], chance: Random, noise: int
) -> tuple[list[int], int]:
    """Return an order and its width. Next comes a vertex that joins few neighbours anew.

    The order is cut short once it is too wide to be used.
    """
    neighbours = neighbour_masks(vertices, pairs)

    def score(vertex: int) -> float:
        around = neighbours[vertex]
        if around.bit_count() > _MOST_INDICES:
            return 1000 + around.bit_count()
        unjoined = sum((around & ~neighbours[n]).bit_count() - 1 for n in members(around)) // 2
        return unjoined + around.bit_count() / 2 + (0.1 + noise) * chance.random()

    scores = {vertex: score(vertex) for vertex in range(vertices)}
    order = []
    width = 0
    while scores and width <= _MOST_INDICES:
        vertex = min(scores, key=scores.__getitem__)
        del scores[vertex]
        order.append(vertex)
        around = neighbours[vertex]
        width = max(width, around.bit_count())
        seen_once = changed = 0
        for other in members(around):
            neighbours[other] = (neighbours[other] | around) & ~(1 << other | 1 << vertex)
            changed |= seen_once & neighbours[other]
            seen_once |= neighbours[other]
        for other in members(changed | around):
            scores[other] = score(other)
    return order, width


def _steps(order: Sequence[int], pairs: Sequence[Edge]) -> list[TensorStep]:
    """Return the steps that sum out the vertices in this order.

    The tensors at a vertex are multiplied, the smallest first, until two are left. The sum over
    those two is a product of matrices.
    """
    tensors = {1 << u | 1 << v for u, v in pairs}
    steps = []
    for vertex in order:
        while True:
            here = sorted(indices for indices in tensors if indices >> vertex & 1)
            if len(here) <= 2:
                step = TensorStep(here[0], here[1] if here[1:] else None, vertex)
            else:
                pair = min(combinations(here, 2), key=lambda pair: (pair[0] | pair[1]).bit_count())
                step = TensorStep(*pair, None)
            steps.append(step)
            tensors -= {step.first, step.second or step.first}
            tensors.add(step.result)
            if step.summed is not None:
                break
    return steps


def _cost(steps: Sequence[TensorStep], vertices: int, points: Sequence[int]) -> Cost:
    """Estimate the cost of some steps, at all points and modulo all primes."""
    entries = [0] * (_MOST_INDICES + 2)
    products = entries.copy()
    alive: set[int] = set()
    largest = max(points)
    memory = 0.0
    for step in steps:
        sizes = [indices.bit_count() for indices in (step.first, step.second or 0, step.result)]
        # The matrix of an edge serves all primes. The result is written, and then reduced.
        for indices in (*alive.intersection(step[:2]), step.result, step.result):
            entries[indices.bit_count()] += 1
        if step.summed is not None:
            products[sizes[-1] + 1] += 1
        held = sum(largest ** indices.bit_count() for indices in alive)
        memory = max(memory, 8 * (held + 2 * sum(largest**size for size in sizes)))
        alive = alive - {step.first, step.second} | {step.result}
    seconds = 0.0
    for x in points:
        primes = 1 + vertices * log2(x) / 23
        each = sum(
            x**n * (_ENTRY * entries[n] + _PRODUCT * products[n]) for n in range(len(entries))
        )
        seconds += _STEP * len(steps) + primes * each
    return Cost(seconds, memory)
