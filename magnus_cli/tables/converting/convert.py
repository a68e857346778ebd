"""A table in the other basis, from the ω values that it holds (Sec. 3.3)."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.running.pool import Observer, Pool
from magnus_cli.tables.classifying.bins import Bin, Skeleton, edges_in, graphs_of
from magnus_cli.tables.classifying.classify import classify
from magnus_cli.tables.classifying.listing import (
    bundle_sizes,
    count_paintings,
    painted,
    painting,
    skeletons,
)
from magnus_cli.tables.classifying.rows import (
    Traits,
    as_jobs,
    check_stated,
    described,
    stated_omegas,
    touched_skeletons,
    traits,
)
from magnus_cli.tables.classifying.store import Store, first_of_each, positions_in, shared_fragment
from magnus_cli.tables.converting.sorted_table import (
    BleachedGraphs,
    KeyedRows,
    contradiction,
    in_table_order,
    most_rows,
    sorted_into_bins,
)
from magnus_cli.tables.reading.entries import TableCheck
from magnus_cli.tables.reading.in_bulk.chunks import Chunk, rows_of
from magnus_cli.weights.arrays.basis_change import change_basis, other_basis
from magnus_cli.weights.enumeration.counting import count_rows
from magnus_cli.weights.enumeration.limits import can_count, check_multigraph
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.formulas.closed_form_batch import omegas
from magnus_cli.weights.formulas.exact import Fractions, concatenated
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Basis, Section, describe, make_graph
from magnus_cli.weights.graphs.stacks import GraphStack


class _Given(NamedTuple):
    """Rows of one bin of the input, on these lines after `prefix`."""

    keys: Array
    omega: Fractions
    prefix: str
    lines: Array


class _Setting(NamedTuple):
    """What every worker needs: the path of the store, the table that is wanted, and whether cuts
    are erased.
    """

    store: str
    selection: Selection
    uses_cut_rule: bool


def _sort_chunk(
    job: tuple[Chunk, None],
) -> tuple[Traits, list[tuple[Bin, _Given]], dict[Skeleton, str]]:
    """Sort the rows of a chunk into bins.

    Return them with the chunk's traits, and the place of each skeleton.
    """
    rows = rows_of(job[0])
    fragments = []
    places = dict[Skeleton, str]()
    check_stated(rows)
    for stack, positions in rows.stacks:
        omega = stated_omegas(rows, positions)
        lines = rows.lines[positions]
        listed = []
        for found in classify(stack):
            if found.bin.is_listed:
                listed.append(found)
                given = _Given(found.keys, omega.only(found.rows), rows.prefix, lines[found.rows])
                fragments.append((found.bin, given))
            elif len(wrong := found.rows[omega.numerators[found.rows] != 0]):
                row = described(rows, stack, positions, wrong[0])
                value = omega.at(wrong[0])
                raise InputError(f"{row} has omega {value}, which contradicts the selection rules")
        places |= {
            s: f"{rows.prefix}{line}" for s, line in touched_skeletons(stack, listed, lines).items()
        }
    return traits(rows), fragments, places


class Conversion:
    """Every graph of the basis `to` on each skeleton that the table touches.

    A BW table with no cut at all counts as one without cuts, and the cut rule supplies the rest.
    """

    def __init__(
        self, chunks: Iterable[Chunk], to: Basis, store: Store, pool: Pool, observer: Observer
    ) -> None:
        table = TableCheck()
        bins = set()
        self._pool = pool
        self._touched: dict[Skeleton, str] = {}
        for chunk_traits, fragments, places in pool.map(_sort_chunk, as_jobs(chunks, None)):
            chunk_traits.check(table)
            for skeleton, place in places.items():
                with blamed_on(self._touched.setdefault(skeleton, place)):
                    check_multigraph(skeleton.vertices, edges_in(skeleton.edges))
            for graph_bin, given in fragments:
                bins.add(graph_bin)
                store.add(graph_bin, given)
            observer.advance(chunk_traits.rows)
        for graph_bin in sorted(bins):
            store.add(graph_bin, _put_together(graph_bin, store.take(graph_bin)))
        selection = Selection(to, descendants=any(graph_bin.has_bundles for graph_bin in bins))
        uses_cut_rule = to == "color" and not any(graph_bin.blues_or_cuts for graph_bin in bins)
        self._setting = _Setting(store.share(), selection, uses_cut_rule)
        has_loops = any(skeleton.section.loops for skeleton in self._touched)
        self.lacks_descendants = has_loops and not selection.descendants
        self.lacks_odd_loops = has_loops and uses_cut_rule

    def size(self) -> tuple[int, bool]:
        """Return the number of rows, zeros included, and whether that is exact and not just a
        bound.
        """
        by_section: dict[Section, list[Skeleton]] = {}
        for skeleton in self._touched:
            by_section.setdefault(skeleton.section, []).append(skeleton)
        selection = self._setting.selection
        total = 0
        is_exact = True
        for section, present in by_section.items():
            every = skeletons(section, selection.descendants, None)
            if can_count(section) and all(skeleton in self._touched for skeleton in every):
                total += count_rows(selection, section)
            else:
                total = total + most_rows(present, selection.basis)
                is_exact = False
        return total, is_exact

    def bins(self) -> Iterator[tuple[Bin, list[KeyedRows]]]:
        """Yield the converted rows, bin by bin, in the order of a table."""
        setting = self._setting
        return in_table_order(
            self._touched, setting.selection.basis, _transform, setting, self._pool
        )


def _put_together(graph_bin: Bin, parts: list[_Given]) -> tuple[Array, Fractions]:
    """Return the sorted keys of a bin with their ω. A graph that has two values is refused."""
    keys = np.concatenate([part.keys for part in parts])
    omega = concatenated([part.omega for part in parts])
    firsts, first = first_of_each(keys)
    for row in np.flatnonzero(omega.numerators != omega.numerators[first])[:1].tolist():
        place = [f"{part.prefix}{line}" for part in parts for line in part.lines][row]
        graph = describe(graphs_of(graph_bin, keys[[row]]).graph(0))
        raise InputError(f"{place}: {graph} stands in the table twice, with two omegas")
    return keys[firsts], omega.only(firsts)


def _transform(job: tuple[_Setting, BleachedGraphs]) -> list[tuple[Bin, KeyedRows]]:
    """Change the basis on some bleached graphs of one skeleton. This is what a worker does."""
    (store, selection, uses_cut_rule), (skeleton, arrows) = job
    to = selection.basis
    paintings = count_paintings(skeleton)
    # What the selection rules forbid is 0, and so is what the table may leave out.
    places = [np.zeros(0, np.int64)]
    values = [Fractions(np.zeros(0, np.int64), 1)]
    for stack, bleached, number in painted(skeleton, arrows, other_basis(to)):
        stack = stack._replace(blue_or_cut=stack.blue_or_cut[:, :0]) if uses_cut_rule else stack
        for rows, omega in _looked_up(store, stack):
            places.append((bleached * paintings + number)[rows])
            values.append(omega)
    given = concatenated(values)
    table = np.zeros(len(arrows) * paintings, given.numerators.dtype)
    table[np.concatenate(places)] = given.numerators
    source = Fractions(table.reshape(len(arrows), paintings), given.denominator)
    changed, denominator = change_basis(source, bundle_sizes(skeleton), skeleton.section.loops, to)

    found = []
    for stack, bleached, number in painted(skeleton, arrows, to):
        omega = Fractions(changed[bleached, number], denominator)
        found += sorted_into_bins(stack, omega, selection.descendants)
        changed[bleached, number] = 0
    for row, index in np.argwhere(changed)[:1].tolist():
        edges = [(u, v) for u, v in arrows[row].tolist()]
        graph = make_graph(to, skeleton.vertices, *painting(edges, bundle_sizes(skeleton), index))
        raise contradiction(graph, "have a weight, though the selection rules forbid it")
    return found


def _looked_up(store: str, stack: GraphStack) -> Iterator[tuple[Array, Fractions]]:
    """Yield the graphs of a stack that the table has, with their ω. Any other must have ω = 0."""
    absent = []
    for graph_bin, rows, keys, _, _ in classify(stack):
        is_there = np.zeros(len(rows), bool)
        given = shared_fragment(store, graph_bin)
        if given:
            positions, is_there = positions_in(given[0], keys)
            yield rows[is_there], given[1].only(positions[is_there])
        absent.append((graph_bin, rows[~is_there], keys[~is_there]))
    rows = np.concatenate([rows for _, rows, _ in absent])
    if len(rows):
        # This is the only use of a computed ω.
        for row in rows[omegas(stack.only(rows)).numerators != 0][:1].tolist():
            graph_bin, keys = next((b, k[r == row]) for b, r, k in absent if row in r)
            raise InputError(
                f"the table lacks {describe(graphs_of(graph_bin, keys).graph(0))} "
                f"(V = {stack.vertices}, L = {stack.section.loops}), "
                "which the change of basis needs, and whose omega is not 0"
            )
