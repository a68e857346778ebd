"""The interactions of a Lagrangian: the terms of its Taylor series that a request can use."""

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from magnus_cli.errors import blamed_on
from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.generation.tree_generator import MAX_TREE_VERTICES
from magnus_cli.integrands.rules.contents import Content, possible_contents
from magnus_cli.integrands.rules.limits import MAX_FIELDS
from magnus_cli.integrands.rules.presence import Presence
from magnus_cli.integrands.theories.lagrangian import Lagrangian
from magnus_cli.integrands.theories.theory import PotentialTerm, permutations_of_equals

# With this weight, one power of a coupling outweighs all the fields that a term can have.
HEAVY = MAX_FIELDS + 1
_FEW_FIELDS = 4


def interactions(
    lagrangian: Lagrangian, orders: Mapping[str, int], legs: int, vertices: int | None
) -> tuple[PotentialTerm, ...]:
    """Return the terms of the potential that trees of these orders and this size may have.

    If nothing bounds the trees, a few terms are returned, from which the generator sees that.
    """
    # The power of a mass bounds nothing, since each line on a worldline takes one away.
    counted = {name: power for name, power in orders.items() if name not in lagrangian.masses}
    most_fields = min(vertices or MAX_TREE_VERTICES, MAX_TREE_VERTICES) - 1 + legs
    free = _without_couplings(lagrangian, counted)
    if not free:
        # Each field of a vertex is a leg, or leads to a vertex that uses up some of the order.
        weights = dict.fromkeys(counted, 1)
        most = sum(counted.values()) + legs
        return tuple(_terms(lagrangian, weights, most, most_fields, counted))
    if vertices is None:
        most_fields = max(_FEW_FIELDS, len(free[0].fields))
        return tuple(_terms(lagrangian, {}, most_fields, most_fields, {}))
    return tuple(_terms(lagrangian, {}, most_fields, most_fields, counted))


def small_interactions(
    lagrangian: Lagrangian, most_fields: int, most_powers: Mapping[str, int]
) -> list[PotentialTerm]:
    """Return the interactions with at most so many fields, and at most these powers."""
    return list(_terms(lagrangian, {}, most_fields, most_fields, most_powers))


def _without_couplings(lagrangian: Lagrangian, names: Collection[str]) -> list[PotentialTerm]:
    """Return some interactions that have none of these couplings, if there are any."""
    for most in (_FEW_FIELDS, MAX_FIELDS):
        found = list(_terms(lagrangian, dict.fromkeys(names, HEAVY), most, most, {}))
        if found:
            return found
    return []


def _terms(
    lagrangian: Lagrangian,
    weights: Mapping[str, int],
    most_weight: int,
    most_fields: int,
    most_powers: Mapping[str, int],
) -> Iterator[PotentialTerm]:
    """Yield the interactions within these bounds: those of the bulk, then of each worldline."""
    for worldline, part in enumerate(lagrangian.parts):
        with blamed_on(part.place):
            possible = [
                content
                for content in possible_contents(lagrangian, part.step, weights, most_weight)
                if is_interaction(content, worldline)
                and sum(content.fields) <= most_fields
                and all(n <= most_powers.get(name, n) for name, n in content.monomial(lagrangian))
            ]
            presence = Presence(lagrangian, part.step, is_vertex=True)
            present = presence.present(possible, on_worldline=worldline != BULK)
        for content in sorted(present, key=in_order):
            fields = content.field_names(lagrangian)
            coefficient = Fraction(1, permutations_of_equals(fields))
            yield PotentialTerm(coefficient, content.monomial(lagrangian), fields, worldline)


def is_interaction(content: Content, worldline: int) -> bool:
    """Whether a term is neither a constant nor in the free part of the Lagrangian."""
    is_free = worldline == BULK and sum(content.fields) == 2 and not any(content.couplings)
    return any(content.fields) and not is_free


def in_order(content: Content) -> tuple[int, list[int], int, list[int]]:
    """Return a key that sorts terms by their number of fields, their fields, and their couplings.

    Of two terms with as many, that one is first which has more of what the theory names first.
    """
    fields, couplings = content
    return sum(fields), [-n for n in fields], sum(couplings), [-n for n in couplings]
