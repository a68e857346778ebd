"""From the terms with two loops to pieces: an exact coefficient for each f in each solution."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import RADIATION, ROOT, FamilyDefinition, SumTerm
from magnus_cli.two_bodies.values.combinations import Combination
from magnus_cli.two_bodies.values.parts import Part, Piece, by_powers_of_qq
from magnus_cli.two_bodies.values.series import lowest_order
from magnus_cli.two_bodies.values.transform import transform_of
from magnus_cli.two_bodies.values.two_loops.basis import BASIS, InBasis, reduce_to_basis
from magnus_cli.two_bodies.values.two_loops.boundary import BOUNDARY, BoundaryRow
from magnus_cli.two_bodies.values.two_loops.family import (
    Indices,
    Sides,
    check_is_within_the_basis,
    in_the_family,
    is_odd,
    is_static_family,
    standard_name,
)
from magnus_cli.two_bodies.values.two_loops.solutions import solution


class _Target(NamedTuple):
    """A term in the one family: `factor` · I(indices), with these sides."""

    part: Part
    indices: Indices
    sides: Sides
    factor: Combination


def pieces_at_two_loops(
    terms: Iterable[SumTerm[Ratio]],
    families: Iterable[FamilyDefinition],
    kinematics: Kinematics,
    regions: Collection[str],
) -> dict[Part, list[Piece]]:
    """Add up terms with two loops, in some regions."""
    is_static = {family.name: is_static_family(family) for family in families}
    systems: dict[tuple[bool, bool], list[_Target]] = {}
    for term in terms:
        static = is_static[term.integral.family]
        for target in _targets(term, static, kinematics):
            systems.setdefault((static, is_odd(target.indices)), []).append(target)
    pieces: dict[Part, list[Piece]] = {}
    for (static, odd), targets in systems.items():
        # Nothing radiates in the static family.
        rows = [
            r for r in BOUNDARY if r.region in regions and not (static and r.region == RADIATION)
        ]
        if not rows:
            continue
        reduced = reduce_to_basis({target.indices for target in targets}, static, odd)
        for row in rows:
            for part, piece in _pieces_of_row(row, targets, reduced, kinematics):
                pieces.setdefault(part._replace(region=row.region), []).append(piece)
    return pieces


def _targets(term: SumTerm[Ratio], is_static: bool, kinematics: Kinematics) -> Iterator[_Target]:
    """Yield a term for each power of q² in its coefficient, unless its integral is 0."""
    _, indices, sides, sign = in_the_family(term.integral, is_static)
    name = standard_name(indices, is_static)
    if name is None:
        return
    check_is_within_the_basis(indices)
    energies = indices[5] + indices[6]
    power_of_qq = 3 - sum(indices[:5]) - Fraction(energies, 2)
    for power, factor in by_powers_of_qq(term.coefficient, kinematics):
        part = Part(term.couplings, term.along, 2, power_of_qq + power)
        yield _Target(part, name, sides, factor * Combination.of({ROOT: -energies}, sign))


def _pieces_of_row(
    row: BoundaryRow, targets: Sequence[_Target], reduced: InBasis, kinematics: Kinematics
) -> Iterator[tuple[Part, Piece]]:
    """Yield a piece for each part and each f of one solution. A term gives its sides to all f's."""
    reached = _reached(row, reduced)
    by_integral: dict[tuple[Part, Indices], Combination] = {}
    for part, indices, sides, factor in targets:
        if row.of_sides(sides) and not reached.isdisjoint(reduced.integrals[indices]):
            before = by_integral.get((part, indices), Combination())
            by_integral[part, indices] = before + factor * row.of_sides(sides)
    sums: dict[tuple[Part, int], Combination] = {}
    for (part, indices), factor in by_integral.items():
        for number, ratio in reduced.integrals[indices].items():
            if number in reached:
                sums[part, number] = sums.get((part, number), Combination()) + factor * ratio
    to_depth = cache(lambda depth: solution(row, reduced.equation, depth))
    for (part, number), total in sums.items():
        transform = transform_of(part, kinematics)
        if not total or not transform:
            continue
        # The poles of the coefficient say how far the f must be expanded.
        depth = transform.needed_order - min(lowest_order(ratio) for _, ratio in total)
        if depth >= 0 and number in to_depth(depth):
            without_p = Combination.of({ROOT: -BASIS[number].power_of_p})
            yield part, Piece(total * without_p, tuple(to_depth(depth)[number]))


def _reached(row: BoundaryRow, reduced: InBasis) -> set[int]:
    """Return the f's that are not 0 in the solution of a row, at any order."""
    reached = set(row.components)
    for _ in BASIS:
        for matrix in reduced.equation.values():
            reached |= {number for number, entries in matrix.items() if entries.keys() & reached}
    return reached
