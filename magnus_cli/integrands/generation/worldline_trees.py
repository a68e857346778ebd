"""The trees of a theory with worldlines, each once.

A tree is rooted at its first leg or, without legs, at its centroid. A vertex then has a multiset
of branches, and S is the product of n! over the branches that it has n times.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import chain, combinations_with_replacement, groupby, pairwise, product
from math import factorial, prod
from operator import sub
from random import Random
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, product_of
from magnus_cli.integrands.feynman_diagrams.diagram import (
    BULK,
    Diagram,
    Key,
    Line,
    Vertex,
    usual_ends,
)
from magnus_cli.integrands.feynman_diagrams.worldlines import (
    NOTHING,
    SEVERAL,
    static_lines,
    together,
)
from magnus_cli.integrands.generation.worldline_grades import BranchKind, Grade, Grades, Stem
from magnus_cli.integrands.theories.process import Process
from magnus_cli.integrands.theories.theory import permutations_of_equals
from magnus_cli.weights.enumeration.limits import MAX_VERTICES
from magnus_cli.weights.graphs.nauty import Permutation

_KNOWN: frozenset[Key] = frozenset(
    {"factor", "couplings", "legs", "species", "interactions", "worldlines"}
)


class _Branch(NamedTuple):
    """A stem with the branches that hang from it. Equal branches are one object."""

    field: str
    vertices: int
    stem: Stem
    branches: "tuple[_Branch, ...]"


class WorldlineTrees:
    """The trees of one process, which are put together from lists of their branches.

    >>> from magnus_cli.integrands.reading.theory_files.theory import read_theory
    >>> bodies = [f"{{deflection: z{n}, mass: m{n}, potential: g m{n} h}}" for n in (1, 2)]
    >>> bulk = "fields: [h], couplings: [g, m1, m2], potential: g/3! h^3"
    >>> theory = read_theory(f"{{{bulk}, worldlines: [{', '.join(bodies)}]}}")
    >>> fourth_order = Process(theory, (), (("g", 4),))
    >>> trees = WorldlineTrees(fourth_order, keeps_scaleless=False).diagrams(vertices=4)
    >>> [[vertex.worldline for vertex in tree.vertices] for tree in trees]
    [[0, 2, 1, 1], [0, 2, 2, 1], [1, 2, 1, 2], [2, 1, 2, 1]]
    """

    def __init__(self, process: Process, keeps_scaleless: bool) -> None:
        self._process = process
        self._keeps_scaleless = keeps_scaleless
        self._grades = Grades(process, keeps_scaleless)
        self._conjugate = dict(process.theory.species)
        self._branches = cache(self._grown)
        self._fillings = cache(self._filled)
        self._line = cache(self._new_line)

    def estimate_tree_count(self, vertices: int) -> Fraction:
        """Estimate how many trees have this many vertices, without listing them.

        Each counts as 1 over its symmetry factor. Some scaleless ones are counted even if they are
        to be dropped.
        """
        rooted = self._grades.count_trees(None, vertices).items()
        labelled = sum(count for (grade, _), count in rooted if grade == self._grades.wanted)
        return Fraction(labelled, factorial(vertices) * (1 if self._process.legs else vertices))

    def diagrams(self, vertices: int) -> Iterator[Diagram]:
        """Yield each tree with so many vertices once."""
        wanted = self._grades.wanted
        has_legs = bool(self._process.legs)
        largest = MAX_VERTICES if has_legs else (vertices - 1) // 2
        for stem in self._grades.stems(None):
            for branches in self._under(stem, vertices, wanted, NOTHING, largest):
                yield self._diagram(_Branch("", vertices, stem, branches))
        if not has_legs and vertices % 2 == 0:
            for upper, lower in self._halves(vertices // 2):
                tree = _Branch("", vertices, upper.stem, (*upper.branches, lower))
                yield self._diagram(tree, has_equal_halves=upper is lower)

    def random_diagram(self, vertices: int, chance: Random) -> Diagram:
        """Draw one of the trees that `estimate_tree_count` counts.

        Its symmetries are not looked for.
        """
        return self._diagram(self._random_branch(None, vertices, self._grades.wanted, None, chance))

    def _random_branch(
        self, field: str | None, vertices: int, grade: Grade, touched: int | None, chance: Random
    ) -> _Branch:
        """Draw a branch of this size and grade, with a chance in proportion to 1 over its symmetry
        factor.
        """
        stems = {
            (stem, below): count / permutations_of_equals(stem.slots)
            for stem in self._grades.stems(field)
            for below, count in self._grades.forests(
                stem.slots, stem.term.worldline, vertices - 1
            ).items()
            if below[0] == tuple(map(sub, grade, stem.grade))
            and touched in (None, together(below[1], stem.touched))
        }
        ((stem, below),) = chance.choices(list(stems), list(stems.values()))
        branches = []
        slots = stem.slots
        left = vertices - 1
        while left:
            ways = self._grades.first_branches(slots, stem.term.worldline, left)[below]
            ((kind, below),) = chance.choices(list(ways), list(ways.values()))
            branches.append(self._random_branch(*kind, chance))
            slots = slots[1:]
            left = left - kind.vertices
        return _Branch(field or "", vertices, stem, tuple(branches))

    def _halves(self, vertices: int) -> Iterator[tuple[_Branch, _Branch]]:
        """Yield the halves of each tree whose centroid is a line. Both grades count its 1/mass."""
        theory = self._process.theory
        orders = self._process.orders
        for field, conjugate in (pair for pair in theory.species if pair[0] <= pair[1]):
            on = theory.worldline_of(field)
            mass = theory.worldlines[on - 1].mass if on else None
            total = [power - (name == mass) for name, power in orders]
            kinds = [self._grades.kinds(f, vertices, BULK) for f in (conjugate, field)]
            for upper, lower in product(*kinds):
                if upper.grade != tuple(map(sub, total, lower.grade)):
                    continue
                uppers = self._beside(upper, lower.touched)
                lowers = self._beside(lower, upper.touched)
                if upper == lower:
                    yield from combinations_with_replacement(uppers, 2)
                elif field != conjugate or upper < lower:
                    yield from product(uppers, lowers)

    def _beside(self, kind: BranchKind, outside: int) -> list[_Branch]:
        """Return the branches of a kind that fit into a tree whose rest touches `outside`."""
        return self._branches(kind, SEVERAL if self._keeps_scaleless else outside)

    def _grown(self, kind: BranchKind, outside: int) -> list[_Branch]:
        """List the branches of a kind, but for those that a tree whose rest touches `outside` would
        make scaleless.
        """
        field, vertices, grade, touched = kind
        return [
            _Branch(field, vertices, stem, branches)
            for stem in self._grades.stems(field)
            if not outside == stem.term.worldline != BULK
            for branches in self._under(stem, vertices, grade, outside, MAX_VERTICES, touched)
        ]

    def _under(
        self,
        stem: Stem,
        vertices: int,
        grade: Grade,
        outside: int,
        largest: int,
        touched: int | None = None,
    ) -> Iterator[tuple[_Branch, ...]]:
        """Yield the multisets of branches that make a stem a tree of this size and grade."""
        left = tuple(map(sub, grade, stem.grade))
        for kinds in self._fillings(stem.slots, stem.term.worldline, vertices - 1, left, largest):
            each = [kind.touched for kind in kinds]
            if touched not in (None, reduce(together, each, stem.touched)):
                continue
            choices = []
            above = together(outside, stem.touched)
            for kind, alike in groupby(kinds):
                position = kinds.index(kind)
                around = reduce(together, each[:position] + each[position + 1 :], above)
                branches = self._beside(kind, around)
                choices.append(combinations_with_replacement(branches, len(list(alike))))
            for chosen in product(*choices):
                yield tuple(chain(*chosen))

    def _filled(
        self, slots: tuple[str, ...], worldline: int, vertices: int, grade: Grade, largest: int
    ) -> list[tuple[BranchKind, ...]]:
        """Return the ways to choose a kind of branch for each slot, and for any deflections.

        The branches together have this size and grade, and none is larger than `largest`. Kinds
        that hang by the same field stand in descending order, so that each choice comes once.
        """
        if not slots and not vertices:
            return [] if any(grade) else [()]
        field = slots[0] if slots else self._grades.deflections[worldline]
        found = []
        for size in range(1, min(vertices, largest) + 1) if field else ():
            possible = {g for g, _ in self._grades.forests(slots[1:], worldline, vertices - size)}
            for kind in self._grades.kinds(field, size, worldline) if possible else ():
                left = tuple(map(sub, grade, kind.grade))
                if left in possible:
                    rests = self._fillings(slots[1:], worldline, vertices - size, left, largest)
                    found += [
                        (kind, *rest)
                        for rest in rests
                        if not rest or rest[0].field != field or rest[0] <= kind
                    ]
        return found

    def _diagram(self, tree: _Branch, has_equal_halves: bool = False) -> Diagram:
        """Number the vertices from the root down, so that each branch has a run of numbers."""
        nodes = list[_Branch]()
        parents = list[int]()
        waiting = [(tree, 0)]
        while waiting:
            node, parent = waiting.pop()
            waiting += [(branch, len(nodes)) for branch in reversed(node.branches)]
            nodes.append(node)
            parents.append(parent)
        swaps, symmetry_factor = _symmetries(nodes, has_equal_halves)
        lines = [self._line(parents[n], n, nodes[n].field) for n in range(1, len(nodes))]
        theory = self._process.theory
        couplings = [node.stem.term.couplings for node in nodes]
        for line in lines:
            if line.worldline != BULK:
                couplings.append(((theory.worldlines[line.worldline - 1].mass, -1),))
        legs = sorted((leg, vertex) for vertex, node in enumerate(nodes) for leg in node.stem.legs)
        diagram = Diagram(
            tuple([self._vertex_of(position, node) for position, node in enumerate(nodes)]),
            tuple(lines),
            tuple([self._process.leg(*placed) for placed in legs]),
            factor=Fraction(
                prod(node.stem.factor[0] for node in nodes),
                prod(node.stem.factor[1] for node in nodes) * symmetry_factor,
            ),
            couplings=product_of(couplings, theory.couplings),
            naming="start of arrow",
            known=_KNOWN,
            symmetries=swaps,
            symmetry_factor=symmetry_factor,
        )
        return diagram.with_off_shell(static_lines(diagram))

    def _new_line(self, parent: int, vertex: int, field: str) -> Line:
        """Return the line by which a vertex hangs from its parent."""
        worldline = self._process.theory.worldline_of(field)
        fields = field, self._conjugate[field]
        return Line(parent, vertex, usual_ends(vertex - 1), fields, worldline)

    def _vertex_of(self, position: int, node: _Branch) -> Vertex:
        """Return the top vertex of a branch. Its deflections follow the fields of its term."""
        term = node.stem.term
        ends = len(node.stem.legs) + len(node.branches) + (1 if node.field else 0)
        deflections = (self._grades.deflections[term.worldline],) * (ends - len(term.fields))
        return _vertex(position, term.couplings, term.fields + deflections, term.worldline)


@lru_cache(maxsize=1 << 14)
def _vertex(position: int, couplings: Monomial, fields: tuple[str, ...], worldline: int) -> Vertex:
    """Return a vertex, of which equal ones are one object."""
    return Vertex(str(position + 1), couplings, fields, worldline)


def _symmetries(
    nodes: list[_Branch], has_equal_halves: bool
) -> tuple[tuple[Permutation, ...], int]:
    """Return the swaps of equal neighbouring branches, and the order of their group."""
    swaps = []
    order = 1
    if has_equal_halves:
        swaps = [_swap(len(nodes), 0, len(nodes) // 2)]
        order = 2
    for vertex, node in enumerate(nodes):
        start = vertex + 1
        equal_so_far = 1
        for branch, following in pairwise(node.branches):
            if branch is following:
                equal_so_far += 1
                order *= equal_so_far
                swaps.append(_swap(len(nodes), start, branch.vertices))
            else:
                equal_so_far = 1
            start += branch.vertices
    return tuple(swaps), order


@cache
def _swap(vertices: int, start: int, size: int) -> tuple[int, ...]:
    """Return the permutation in which two adjacent runs of vertices change places."""
    middle = start + size
    stop = start + 2 * size
    return (*range(start), *range(middle, stop), *range(start, middle), *range(stop, vertices))
