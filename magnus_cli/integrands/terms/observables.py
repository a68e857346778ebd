"""The weights of J, by which S† φ(x) S = φ(x) − ∫ Gret(x, y) J(y) (Eq. impulse).

J has the diagrams of χ, with the observed leg at y. `weights/arrays/brackets.py` has the formula.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import comb, factorial

import numpy as np

from magnus_cli.integrands.terms.bases import BW, BlackAndWhite, weighed_tree
from magnus_cli.integrands.terms.patterns import PatternWeighing
from magnus_cli.integrands.terms.routings import routing_numbers, weighed_without_patterns
from magnus_cli.integrands.terms.weights import OFF_SHELL_CODE, RoutingShape, Weighed, Weighing
from magnus_cli.weights.arrays.brackets import QUICK_VERTICES, bracket_values
from magnus_cli.weights.enumeration.orientations import acyclic_orientations
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Section
from magnus_cli.weights.graphs.spanning import hanging_parts
from magnus_cli.weights.graphs.topology import Topology

MAX_TREE_VERTICES = 16
MAX_LOOP_LINES = 14
_ANY_LINES_TO = 8
_RETARDED, _ADVANCED, _CUT = 0, 1, 2


@dataclass(frozen=True)
class WholeObservable(Weighing):
    """All brackets together: the weight is that of Q(1), where every outer end is a tail.

    So each vertex has an odd number of retarded lines that leave it, but for the observed one,
    which has none. On a tree these are the retarded rules, and with loops they are Keldysh's.

    >>> chain = RoutingShape(3, ((0, 1), (1, 2)), (1, 1), frozenset(), False, ())
    >>> WholeObservable(root=0).weighed(chain, 0, 1)[:2]
    (array([[1, 1]], dtype=uint8), array([1]))
    """

    # The vertex of the observed leg.
    root: int

    kinds = BW.kinds

    def most_routings(self, shape: RoutingShape) -> int:
        """Return a bound: the parities leave 2^(L − E_cut) ways to direct the lines not cut."""
        lines = len(shape.lines)
        loops = shape.loops
        return sum(comb(lines, cuts) << loops - cuts for cuts in range(loops % 2, loops + 1, 2))

    def weighed(self, shape: RoutingShape, part: int, parts: int) -> Weighed:
        tree_lines = shape.vertices - 1
        codes = _keldysh_routings(shape, self.root) if shape.loops else _towards(shape, self.root)
        uncut_loops = (codes != _CUT).sum(axis=1) - tree_lines
        numerators = 1 - 2 * ((tree_lines + uncut_loops // 2) & 1)
        if shape.maxcut:
            codes = codes[uncut_loops == 0]
            numerators = numerators[uncut_loops == 0]
        codes[:, list(shape.off_shell)] = OFF_SHELL_CODE
        if shape.off_shell and shape.loops:  # The directions of an off-shell line add up.
            _, rows, copies = np.unique(
                routing_numbers(codes), return_index=True, return_counts=True
            )
            codes = codes[rows]
            numerators = numerators[rows] * copies
        return weighed_without_patterns(codes, numerators, lambda firsts: 1 << firsts - tree_lines)


def _towards(shape: RoutingShape, root: int) -> Array:
    """Return the one routing of a tree in which every line leads towards the root."""
    parts = hanging_parts(shape.vertices, shape.lines, root)
    return np.array([[parts[n] >> v & 1 for n, (_, v) in enumerate(shape.lines)]], np.uint8)


def _keldysh_routings(shape: RoutingShape, root: int) -> Array:
    """Return the routings of a whole observable with loops, choosing one line after another.

    A choice is dropped as soon as it closes a cycle, or finishes a vertex with the wrong parity.
    """
    vertices = shape.vertices
    lines = shape.lines
    order = sorted(range(len(lines)), key=lambda n: sorted(lines[n]))
    last_at = {vertex: line for line in order for vertex in lines[line]}
    starts_run = set(accumulate(shape.alike, initial=0))
    codes = np.zeros((1, len(lines)), np.uint8)
    # later[r, v] are the vertices that v leads to, and is_even[r] those that still lack a tail.
    later = (1 << np.arange(vertices, dtype=np.int32))[None]
    is_even = np.array([(1 << vertices) - 1 ^ 1 << root], np.int32)
    for line in order:
        finished = sum(1 << vertex for vertex in lines[line] if last_at[vertex] == line)
        may_be_retarded = line in starts_run or codes[:, line - 1] != _CUT
        ways = []
        if line not in shape.off_shell:
            rows = np.flatnonzero(is_even & finished == 0)
            ways.append((_CUT, rows, later[rows], is_even[rows]))
        for code, (u, v) in ((_RETARDED, lines[line]), (_ADVANCED, lines[line][::-1])):
            parity = is_even ^ 1 << u
            is_acyclic = later[:, v] >> u & 1 == 0
            rows = np.flatnonzero(
                (parity & finished == 0) & is_acyclic & may_be_retarded & (u != root)
            )
            reach = later[rows]
            ways.append((code, rows, reach | (reach >> u & 1) * reach[:, v, None], parity[rows]))
        kinds, *columns = zip(*ways, strict=True)
        rows, later, is_even = map(np.concatenate, columns)
        codes = codes[rows]
        codes[:, line] = np.repeat(kinds, list(map(len, columns[0])))
    return codes


@dataclass(frozen=True)
class Brackets(BlackAndWhite):
    """The part of J with so many brackets, with its 1/N!. One bracket gives ω."""

    root: int
    brackets: int

    def weighed(self, shape: RoutingShape, part: int, parts: int) -> Weighed:
        if shape.loops:
            return PatternWeighing.weighed(self, shape, part, parts)
        return weighed_tree(shape, self.root, self.brackets)

    def relabelled(self, label: Sequence[int]) -> "Brackets":
        return Brackets(label[self.root], self.brackets)

    def values(self, topology: Topology, masks: Sequence[int]) -> tuple[Array, Array]:
        retarded, odd = masks
        tree_lines = topology.vertices - 1
        arrows = np.unique(acyclic_orientations(topology) & retarded)
        values = bracket_values(topology, arrows, topology.with_edges(odd), self.brackets)
        sign = (-1) ** (tree_lines + (odd.bit_count() - tree_lines) // 2)
        return arrows, sign * values[:, self.root]

    def denominator(self, vertices: int, firsts: int) -> int:
        return factorial(vertices) << firsts - vertices + 1


def why_too_large_for_brackets(section: Section, off_shell: int) -> str | None:
    """Return the limit that a diagram with so many off-shell lines would pass, if any."""
    vertices, loops = section
    if not loops and vertices - off_shell > MAX_TREE_VERTICES:
        return f"--brackets takes trees to {MAX_TREE_VERTICES - 1} lines that are not off shell"
    is_past_limits = section.edges > MAX_LOOP_LINES or vertices > QUICK_VERTICES
    if loops and vertices > _ANY_LINES_TO and is_past_limits:
        return (
            f"with loops, --brackets takes any diagram to {_ANY_LINES_TO} vertices, "
            f"and larger ones to {QUICK_VERTICES} vertices and {MAX_LOOP_LINES} lines"
        )
    return None
