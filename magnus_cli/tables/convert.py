"""A table in the other basis, from the ω values that it holds (Sec. 3.3)."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain

from magnus_cli.coefficients.basis_change import change_basis, check_size, other_basis
from magnus_cli.coefficients.methods import omegas
from magnus_cli.coefficients.reduction import passes_selection_rules
from magnus_cli.errors import InputError, blamed_on
from magnus_cli.graphs.bleached import can_orient, orientations, paintings, skeleton
from magnus_cli.graphs.graph import Basis, Graph, Row, describe, is_connected
from magnus_cli.graphs.representative import in_table_order, representative

_ZERO = Fraction(0)
_LARGEST_BATCH = 1 << 14


class Conversion:
    """Every graph of the other basis on each topology that the table touches.

    `rows` are the graph, its ω, and its place in the input. A BW table with no cut at all is taken
    to be one without cuts, and the cut rule supplies the rest.
    """

    def __init__(self, rows: Iterable[tuple[Graph, Fraction, str]], to: Basis) -> None:
        self._to, self._source = to, other_basis(to)
        self._given: dict[Graph, Fraction] = {}
        self._found: dict[Graph, tuple[Fraction, int]] = {}
        self._absent: list[Graph] = []
        self._absent_at_once = 16
        # A graph that gets two values, or one that a selection rule forbids: the input is wrong.
        self.inconsistent: Graph | None = None

        touched: dict[Graph, str] = {}
        for graph, omega, place in rows:
            earlier = self._given.setdefault(representative(graph)[0], omega)
            if earlier is not omega and earlier != omega:
                raise InputError(
                    f"{place}: {describe(graph)} stands in the table twice, with two omegas"
                )
            if graph.basis == "color" or passes_selection_rules(graph):
                touched.setdefault(skeleton(graph), place)
        touched = {
            shape: at for shape, at in touched.items() if is_connected(shape.vertices, shape.edges)
        }
        self._uses_cut_rule = to == "color" and not any(graph.second for graph in self._given)
        self.lacks_odd_loops = self._uses_cut_rule and any(shape.loops for shape in touched)
        for shape, place in touched.items():
            _check_limits(shape, place)
        for bleached in chain.from_iterable(map(orientations, touched)):
            self._transform(bleached)
        self._check_absent()
        self._given.clear()

    def rows(self) -> Iterator[Row]:
        return (Row(graph, *self._found[graph]) for graph in in_table_order(self._found))

    def _transform(self, bleached: Graph) -> None:
        values = [self._look_up(graph) for graph in paintings(bleached, self._source)]
        changed = change_basis(bleached, values, self._to)
        for graph, omega in zip(paintings(bleached, self._to), changed, strict=True):
            if self._to == "color" or passes_selection_rules(graph):
                known, sigma = representative(graph)
                earlier, _ = self._found.setdefault(known, (omega, sigma))
                if earlier is not omega and earlier != omega:
                    self.inconsistent = self.inconsistent or known
            elif omega:
                self.inconsistent = self.inconsistent or graph

    def _look_up(self, graph: Graph) -> Fraction:
        if graph.basis == "bw" and not passes_selection_rules(graph):
            return _ZERO
        if (omega := self._given.get(graph)) is not None:
            return omega
        known, _ = representative(graph._replace(second=()) if self._uses_cut_rule else graph)
        if (omega := self._given.get(known)) is not None:
            return omega
        self._absent.append(known)
        if len(self._absent) >= self._absent_at_once:
            self._check_absent()
        return _ZERO

    def _check_absent(self) -> None:
        """A table may leave out zeros. This is the only use of a computed ω."""
        for graph, omega in zip(self._absent, omegas(self._absent), strict=True):
            if omega:
                raise InputError(
                    f"the table lacks {describe(graph)} (V = {graph.vertices}, L = {graph.loops}), "
                    "which the change of basis needs, and whose omega is not 0"
                )
        self._absent, self._absent_at_once = [], min(4 * self._absent_at_once, _LARGEST_BATCH)


def _check_limits(shape: Graph, place: str) -> None:
    with blamed_on(place):
        check_size(shape)
        if not can_orient(shape):
            raise InputError("the graph is past the limits of tables")
