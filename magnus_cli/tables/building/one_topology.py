"""The table of `enumerate --topology`, and how many labelled graphs each of its rows stands for."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.running.pool import Observer, Pool
from magnus_cli.tables.building.table import Table
from magnus_cli.tables.building.units import TableUnit, table_units
from magnus_cli.weights.arrays.blocks import BlockWithOmega, weighed_block
from magnus_cli.weights.enumeration.classes import ROWS_AT_ONCE, ClassArrays
from magnus_cli.weights.enumeration.one_multigraph import most_rows_on
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.arrays import Array, examples_and_index
from magnus_cli.weights.graphs.canonical import canonical, sigma
from magnus_cli.weights.graphs.graph import (
    Edge,
    Graph,
    Row,
    degrees,
    find_cycle,
    make_graph,
    undirected,
)
from magnus_cli.weights.graphs.labellings import GivenTopology, Labellings, Ways
from magnus_cli.weights.paper.selection_rules import passes_selection_rules

# So many labelled graphs are tried one by one. The arrays are about this much faster for each.
_MOST_TRIED = 1 << 19
_ARRAYS_ARE_FASTER = 200

_labellings = lru_cache(maxsize=1)(Labellings)


def table_on(
    topology: GivenTopology,
    selection: Selection,
    vertices: int | None,
    loops: int | None,
    exact: bool,
) -> tuple[Table, int]:
    """Return the table on a topology's lines, whatever its arrows, and a bound on the rows.

    Any other limits that were given must leave room for the topology.
    """
    section = topology.section
    lines = topology.lines
    valence = max(degrees(section.vertices, lines))
    has_bundles = len(set(lines)) < len(lines)
    with blamed_on("--topology"):
        if selection.descendants and not has_bundles:
            raise InputError(
                "it fixes the lines, so --descendants can add none; write the parallel ones out"
            )
        for name, most, actual, must_equal in (
            ("vertices", vertices, section.vertices, exact),
            ("loops", loops, section.loops, exact),
            ("max-valence", selection.max_valence, valence, False),
        ):
            if most is not None and (actual > most or (must_equal and actual != most)):
                raise InputError(f"it needs --{name} {actual}, not {most}")
        if _is_nearly_fixed(topology, selection):
            most_rows = _count_choices(topology, selection)
        else:
            most_rows = most_rows_on(selection, section.vertices, lines)
            _labellings(topology)  # It refuses arrows that are past its limit.
    return Table(replace(selection, descendants=has_bundles), (section,), lines=lines), most_rows


def why_empty(topology: GivenTopology, selection: Selection) -> str | None:
    """Return why no graph lies on a topology, if colour parity leaves none."""
    can_be_cut = selection.cuts and len(topology.arrows) < len(topology.lines)
    if selection.basis == "color" or can_be_cut or topology.section.loops % 2 == 0:
        return None
    cause = "a line with an arrow stays retarded" if selection.cuts else "--no-cuts allows none"
    return f"with an odd number of loops a BW graph needs a cut, but {cause}"


def _choices(topology: GivenTopology, selection: Selection) -> list[list[tuple[bool, Edge]]]:
    """Return what each line may become: whether it is blue or cut, and its direction."""
    free = (Counter(topology.lines) - Counter(undirected(topology.arrows))).elements()
    directions = [[arrow] for arrow in topology.arrows] + [[(u, v), (v, u)] for u, v in free]
    choices = []
    for edges in directions:
        if selection.basis == "color":
            second_kind = edges
        else:
            second_kind = edges[:1] if selection.cuts and len(edges) > 1 else []
        choices.append([(False, edge) for edge in edges] + [(True, edge) for edge in second_kind])
    return choices


def _count_choices(topology: GivenTopology, selection: Selection) -> int:
    """Count the labelled graphs that the lines and their arrows allow, cyclic ones included."""
    return prod(map(len, _choices(topology, selection)))


def _is_nearly_fixed(topology: GivenTopology, selection: Selection) -> bool:
    """Whether the arrows leave so few graphs that trying each beats the table on all the lines."""
    choices = _count_choices(topology, selection)
    without_arrows = _count_choices(topology._replace(arrows=()), selection)
    return choices <= _MOST_TRIED and without_arrows > max(_ARRAYS_ARE_FASTER * choices, 1 << 20)


def _tried_rows(topology: GivenTopology, selection: Selection) -> Iterator[tuple[Row, int]]:
    """Yield the rows with their numbers of labelled graphs, by trying all choices for the lines."""
    examples: dict[Graph, Graph] = {}
    labelled = Counter[Graph]()
    for choice in product(*_choices(topology, selection)):
        first = [edge for is_second, edge in choice if not is_second]
        second = [edge for is_second, edge in choice if is_second]
        graph = make_graph(selection.basis, len(topology.names), first, second)
        if passes_selection_rules(graph) and not find_cycle(graph.vertices, graph.directed_edges):
            labelled[examples.setdefault(canonical(graph), graph)] += 1
    for graph, count in labelled.items():
        row = Row(graph, closed_form(graph), sigma(graph))
        if row.omega or not selection.nonzero:
            yield row, count


def _ways(block: ClassArrays, topology: GivenTopology) -> tuple[list[Ways], Array]:
    """Return the different ways of a block's rows to lie on a topology, and each row's index."""
    decorations = block.decorations
    if not topology.arrows:
        keys = np.zeros(len(block), np.int64)
    elif block.basis == "color":  # Colours play no part, but the sizes of the bundles do.
        sizes = decorations.red_or_retarded + decorations.blue_or_cut
        bleached = np.unique(sizes, axis=0, return_inverse=True)[1].ravel()
        keys = block.orientation * len(decorations) + bleached[block.decoration]
    else:
        keys = np.arange(len(block))
    examples, index = examples_and_index(keys)
    return [_labellings(topology).ways(graph) for graph, _ in block.only(examples).graphs()], index


def _blocks(
    unit: TableUnit, topology: GivenTopology
) -> Iterator[tuple[BlockWithOmega, list[Ways], Array]]:
    """Yield the rows of a unit that agree with the arrows, with their ways."""
    for row_range in unit.row_ranges:
        weighted = weighed_block(unit.table.selection, unit.section, row_range)
        if len(weighted.block):
            ways, index = _ways(weighted.block, topology)
            kept = np.flatnonzero(np.array([way.number > 0 for way in ways])[index])
            yield weighted.only(kept), ways, index[kept]


def labelled_rows(table: Table, topology: GivenTopology) -> Iterator[tuple[Row, int]]:
    """Yield each row with the number of its labelled graphs.

    Where there are arrows, a row has the topology's own labels, so that they can be seen in it.
    """
    if _is_nearly_fixed(topology, table.selection):
        yield from _tried_rows(topology, table.selection)
        return
    for unit in table_units(table):
        for weighted, ways, index in _blocks(unit, topology):
            for row, which in zip(weighted.rows(), index.tolist(), strict=True):
                number, labels = ways[which]
                graph = row.graph.relabelled(labels) if topology.arrows else row.graph
                yield row._replace(graph=graph), number // row.sigma


class LabelledSum(NamedTuple):
    """Some rows of a table, the labelled graphs that they stand for, and the sum of their ω."""

    rows: int = 0
    graphs: int = 0
    omega: Fraction = Fraction(0)

    def plus(self, other: "LabelledSum") -> "LabelledSum":
        """Return the sum of two such sums."""
        return LabelledSum(
            self.rows + other.rows, self.graphs + other.graphs, self.omega + other.omega
        )


def labelled_sum(
    table: Table, topology: GivenTopology, pool: Pool, observer: Observer
) -> LabelledSum:
    """Return the sum of ω over all labelled graphs of a table, without an object for each row."""
    if _is_nearly_fixed(topology, table.selection):
        rows = _tried_rows(topology, table.selection)
        sums = (LabelledSum(1, graphs, graphs * row.omega) for row, graphs in rows)
        return reduce(LabelledSum.plus, sums, LabelledSum())
    total = LabelledSum()
    units = (((unit, topology), unit.weight) for unit in table_units(table))
    for part in pool.map(_sum_of_unit, units, ROWS_AT_ONCE):
        total = total.plus(part)
        observer.advance(part.rows)
    return total


def _sum_of_unit(work: tuple[TableUnit, GivenTopology]) -> LabelledSum:
    """Return the sum over the labelled graphs of one unit of work."""
    total = LabelledSum()
    for weighted, ways, index in _blocks(*work):
        sigmas, sigma_index = weighted.block.sigmas()
        _, alike = examples_and_index(index * len(sigmas) + sigma_index)
        _, same_omega = examples_and_index(weighted.numerators)
        examples, group = examples_and_index(alike * len(alike) + same_omega)
        for row, rows in zip(examples.tolist(), np.bincount(group).tolist(), strict=True):
            graphs = rows * ways[index[row]].number // sigmas[sigma_index[row]]
            omega = Fraction(int(weighted.numerators[row]), weighted.denominator)
            total = total.plus(LabelledSum(rows, graphs, graphs * omega))
    return total
