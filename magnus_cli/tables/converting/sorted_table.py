"""A table that is made skeleton by skeleton, and put into the order and labels of `enumerate`."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from magnus_cli.errors import InputError
from magnus_cli.support.running.batches import batched
from magnus_cli.support.running.pool import Pool
from magnus_cli.tables.classifying.bins import Bin, Skeleton, edges_in, graphs_of
from magnus_cli.tables.classifying.classify import classify, sigmas
from magnus_cli.tables.classifying.listing import (
    GRAPHS_AT_ONCE,
    count_paintings,
    orientations,
)
from magnus_cli.tables.classifying.rows import ROW_COST
from magnus_cli.tables.classifying.store import first_of_each, temporary_store
from magnus_cli.tables.writing.rendered import Rendered
from magnus_cli.tables.writing.stack_rows import StackedRows, rows_in_format
from magnus_cli.weights.formulas.exact import Fractions, concatenated
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Basis, Graph, describe
from magnus_cli.weights.graphs.stacks import GraphStack
from magnus_cli.weights.graphs.topology import known_topology


class BleachedGraphs(NamedTuple):
    """Some bleached graphs on a skeleton."""

    skeleton: Skeleton
    arrows: Array


class KeyedRows(NamedTuple):
    """Graphs of one bin, by their keys."""

    keys: Array
    symmetries: Array
    omega: Fractions


def contradiction(graph: Graph, cause: str) -> InputError:
    """Return the error for values that cannot all be right, as this graph shows."""
    return InputError(
        f"the input's values contradict each other: {describe(graph)} would {cause}; "
        "`magnus verify` finds the wrong ones"
    )


def sorted_into_bins(
    stack: GraphStack, omega: Fractions, descendants: bool
) -> list[tuple[Bin, KeyedRows]]:
    """Return the graphs of a stack by their bins, each class once, with their ω."""
    return [
        (graph_bin, _each_once(graph_bin, [KeyedRows(keys, symmetries, omega.only(rows))]))
        for graph_bin, rows, keys, symmetries, _ in classify(stack, descendants)
    ]


def _each_once(graph_bin: Bin, parts: list[KeyedRows]) -> KeyedRows:
    """Return the rows of a bin sorted by key, each once. Two values for one graph are refused."""
    keys = np.concatenate([part.keys for part in parts])
    omega = concatenated([part.omega for part in parts])
    firsts, first = first_of_each(keys)
    for row in np.flatnonzero(omega.numerators != omega.numerators[first])[:1].tolist():
        graph = graphs_of(graph_bin, keys[[row]]).graph(0)
        raise contradiction(graph, f"have omega {omega.at(first[row])} and {omega.at(row)}")
    symmetries = np.concatenate([part.symmetries for part in parts])
    return KeyedRows(keys[firsts], symmetries[firsts], omega.only(firsts))


def in_table_order(
    skeletons: Iterable[Skeleton],
    basis: Basis,
    work: Callable[[tuple[Any, BleachedGraphs]], list[tuple[Bin, KeyedRows]]],
    setting: Any,
    pool: Pool,
) -> Iterator[tuple[Bin, list[KeyedRows]]]:
    """Yield what `work` finds on the skeletons, bin by bin.

    A bin is given as soon as no more can come for it.
    """

    def stage(skeleton: Skeleton) -> tuple[Any, ...]:
        # In BW the topology of a row is that of its retarded edges, which many skeletons share.
        if basis == "bw":
            return (skeleton.section,)
        topology, _ = known_topology(skeleton.vertices, edges_in(skeleton.edges))
        return skeleton.section, len(topology.edges), topology

    stages: list[tuple[Any, ...]] = []

    def jobs() -> Iterator[tuple[tuple[Any, BleachedGraphs], int]]:
        for skeleton in sorted(skeletons, key=lambda s: (stage(s), s)):
            arrows = orientations(skeleton)
            paintings = count_paintings(skeleton)
            step = max(GRAPHS_AT_ONCE // paintings, 1)
            for some in np.split(arrows, range(step, len(arrows), step)):
                stages.append(stage(skeleton))
                yield (setting, BleachedGraphs(skeleton, some)), ROW_COST * len(some) * paintings

    with temporary_store() as store:
        for _, results in groupby(pool.map(work, jobs()), key=lambda _: stages.pop(0)):
            bins = set()
            for graph_bin, found in (item for result in results for item in result):
                bins.add(graph_bin)
                store.add(graph_bin, found)
            yield from ((graph_bin, store.take(graph_bin)) for graph_bin in sorted(bins))


def stacked_rows(
    bins: Iterable[tuple[Bin, list[KeyedRows]]], nonzero: bool
) -> Iterator[StackedRows]:
    """Yield the rows of some bins as stacks, with their ω and σ."""
    for graph_bin, parts in bins:
        keys, symmetries, omega = _each_once(graph_bin, parts)
        kept = np.flatnonzero(omega.numerators) if nonzero else np.arange(len(keys))
        for start in range(0, len(kept), GRAPHS_AT_ONCE):
            rows = kept[start : start + GRAPHS_AT_ONCE]
            stack = graphs_of(graph_bin, keys[rows])
            sigma = Fractions(sigmas(stack, symmetries[rows]), 1)
            yield StackedRows(
                [(stack, np.arange(len(rows)))], omega.only(rows).coded(), sigma.coded()
            )


def in_batches(
    bins: Iterable[tuple[Bin, list[KeyedRows]]],
) -> Iterator[tuple[list[tuple[Bin, list[KeyedRows]]], int]]:
    """Yield enough bins at a time to be worth sending to a worker, each batch with its cost."""
    costs = ((found, ROW_COST * sum(len(part.keys) for part in found[1])) for found in bins)
    return batched(costs, ROW_COST * GRAPHS_AT_ONCE // 2, overhead=ROW_COST * 200)


def most_rows(skeletons: Iterable[Skeleton], basis: Basis) -> int:
    """Return a bound on the rows, which is close in colour.

    In BW, half of the paintings have the wrong parity.
    """
    return sum(
        len(orientations(skeleton)) * -(-count_paintings(skeleton) // (1 + (basis == "bw")))
        for skeleton in skeletons
    )


def rendered_bins(job: tuple[list[tuple[Bin, list[KeyedRows]]], bool, str]) -> Rendered:
    """Spell the rows of some bins. This is what a worker does."""
    bins, nonzero, format_name = job
    return rows_in_format(stacked_rows(bins, nonzero), format_name)
