"""What a Lagrangian is refused for, once it has been read.

Its free part is never used, since the propagators are given. So a wrong sign or factor there would
pass in silence, if the two guards at the end of this file did not compare it with them.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.rules.contents import Content, possible_contents
from magnus_cli.integrands.rules.free_part import free_part
from magnus_cli.integrands.rules.interactions import HEAVY, in_order
from magnus_cli.integrands.rules.limits import MAX_DEFLECTIONS, MAX_FIELDS, Budget
from magnus_cli.integrands.rules.presence import Presence, boost
from magnus_cli.integrands.rules.propagators import propagator_numerator
from magnus_cli.integrands.rules.random_point import PRIME, RandomPoint, as_small_fraction
from magnus_cli.integrands.rules.tensors import ETA, Tensor
from magnus_cli.integrands.rules.waves import Evaluation
from magnus_cli.integrands.theories.lagrangian import SERIES, Lagrangian, PlacedFormula


class _Start(NamedTuple):
    """The constant term that the argument of a series must have, and the rule that says so."""

    tensor: Tensor
    rule: str


_ETA_FIRST = "needs a definition that is eta where the fields vanish"
_STARTS = {
    "power": _Start(
        {(): 1},
        "a divisor, or the base of a power that is not whole and positive, is made of numbers, "
        "couplings and D, or else is a series that starts with 1, such as (1 + g phi)",
    ),
    "exp": _Start({}, "exp needs an argument without a constant term"),
    "inverse": _Start({ETA: 1}, f"inverse {_ETA_FIRST}"),
    "sqrtdet": _Start({ETA: 1}, f"sqrtdet {_ETA_FIRST}"),
}


def check_lagrangian(lagrangian: Lagrangian, unused: Mapping[str, PlacedFormula]) -> None:
    """Refuse a Lagrangian that has no Feynman rules, or not those that its propagators are for.

    `unused` are the definitions that nothing names.
    """
    algebra = RandomPoint()
    # All bulk fields vanish here, and the velocity is v + w.
    empty = Evaluation(lagrangian, algebra, [boost(algebra)], Budget("the Lagrangian"))
    for position, step in enumerate(lagrangian.steps):
        empty.value(position)
        if step.operation in SERIES:
            with blamed_on(lagrangian.places[position]):
                _check_start(empty, step.operands[0], _STARTS[step.operation])
                _check_argument(lagrangian, step.operands[0])
    for field in lagrangian.fields:
        propagator_numerator(lagrangian, algebra, field)  # It refuses one that is antisymmetric.
    for worldline, part in enumerate(lagrangian.parts):
        with blamed_on(part.place):
            _check_interactions(lagrangian, worldline)
            if worldline == BULK:
                _check_free_fields(lagrangian)
            else:
                _check_free_body(lagrangian, empty, algebra, worldline)
    for name, formula in unused.items():
        _check_is_not_the_bulk(lagrangian, name, formula)


def _check_start(empty: Evaluation, argument: int, start: _Start) -> None:
    """Refuse the argument of a series unless it has the right constant term."""
    expected = {empty.no_couplings: start.tensor} if start.tensor else {}
    if empty.part(argument, [0]) != expected:
        raise InputError(start.rule)
    if any(any(couplings) for _, couplings in empty.value(argument)):
        raise InputError("in the argument of a series, a term with a coupling needs a bulk field")


def _first_present(
    presence: Presence, contents: Iterable[Content], on_worldline: bool
) -> Content | None:
    """Return the first of some contents whose terms do not vanish, and test no later one."""
    ordered = sorted((content for content in contents if any(content.fields)), key=in_order)
    return next(
        (candidate for candidate in ordered if presence.present([candidate], on_worldline)), None
    )


def _with_negative_power(lagrangian: Lagrangian, step: int) -> set[Content]:
    """Return the possible contents of a step in which some coupling has a negative power."""
    if all(lagrangian.steps[n].operation != "reciprocal" for n in lagrangian.needed_for(step)):
        return set()
    each = (possible_contents(lagrangian, step, {name: HEAVY}, -1) for name in lagrangian.couplings)
    return set().union(*each)


def _check_argument(lagrangian: Lagrangian, argument: int) -> None:
    """Refuse a series whose terms do not rise in the couplings, so that no order would end it."""
    presence = Presence(lagrangian, argument, is_vertex=False)
    found = _first_present(presence, _with_negative_power(lagrangian, argument), False)
    if found:
        raise InputError(
            f"the series is in {found.text(lagrangian)}, so its interactions have a negative power "
            "of a coupling; take the inverse of that for the coupling"
        )
    weights = {name: HEAVY for name in lagrangian.couplings if name not in lagrangian.masses}
    possible = possible_contents(lagrangian, argument, weights, MAX_FIELDS)
    found = _first_present(presence, possible, False)
    if found:
        raise InputError(
            f"the series is in {found.text(lagrangian)}, which has no coupling that is not a mass, "
            "so there are infinitely many interactions of the same order; give it a coupling"
        )


def _check_interactions(lagrangian: Lagrangian, worldline: int) -> None:
    """Refuse an interaction with just one field in the bulk, or with a negative power of a
    coupling.
    """
    step = lagrangian.parts[worldline].step
    on_worldline = worldline != BULK
    presence = Presence(lagrangian, step, is_vertex=True)
    single = () if on_worldline else possible_contents(lagrangian, step, {}, 1)
    found = _first_present(presence, single, on_worldline)
    if found:
        raise InputError(
            f"it has the interaction {found.text(lagrangian)} with one field, so the fields "
            "cannot vanish; expand them about a solution"
        )
    found = _first_present(presence, _with_negative_power(lagrangian, step), on_worldline)
    if found:
        raise InputError(
            f"the interaction {found.text(lagrangian)} has a negative power of a coupling; "
            "take the inverse of that for the coupling, or rescale the fields"
        )


def _check_free_fields(lagrangian: Lagrangian) -> None:
    """Check that the free part of each field is absent, or fits its propagator and no other."""
    step = lagrangian.parts[BULK].step
    quadratic = [c for c in possible_contents(lagrangian, step, {}, 2) if sum(c.fields) == 2]
    for content in sorted(quadratic):
        first, second = content.field_names(lagrangian)
        if any(content.couplings):
            if first == second and free_part(lagrangian, first).is_absent:
                _check_has_no_coupling(lagrangian, content, first)
        elif first != second:
            if free_part(lagrangian, first).mixes_with(second):
                raise InputError(
                    f"its free part mixes {first} with {second}, which no propagator does"
                )
        elif (
            not (free := free_part(lagrangian, first)).is_absent and free.ratio_to_propagator() != 1
        ):
            raise InputError(_why_not_free(lagrangian, first, free.ratio_to_propagator()))


def _check_has_no_coupling(lagrangian: Lagrangian, content: Content, field: str) -> None:
    """Refuse a quadratic term with a coupling, which may be meant as the absent free part."""
    presence = Presence(lagrangian, lagrangian.parts[BULK].step, is_vertex=True)
    if presence.present([content], on_worldline=False):
        raise InputError(
            f"{field} has no free part, and its term {content.text(lagrangian)} has a coupling, so "
            f"it would be an interaction. Rescale {field} so that its kinetic term has no coupling"
        )


def _check_is_not_the_bulk(lagrangian: Lagrangian, name: str, unused: PlacedFormula) -> None:
    """Refuse an unused definition that may be meant as the absent Lagrangian of a field."""
    for position in lagrangian.needed_for(unused.step):
        step = lagrangian.steps[position]
        is_bulk_field = step.operation == "field" and step.name in lagrangian.fields
        if is_bulk_field and free_part(lagrangian, step.name).is_absent:
            raise InputError(
                f"{unused.place}: nothing uses it, and {step.name} has no free part. If it is the "
                f"Lagrangian of the bulk, write `lagrangian: {name}` without indentation; else "
                "delete it"
            )


def _why_not_free(lagrangian: Lagrangian, field: str, ratio: int | None) -> str:
    """Return the message for a free part that does not fit its propagator, with the likely cure."""
    start = (
        f"the free part of {field} does not fit its propagator, Num/k^2 in the mostly plus metric"
    )
    fraction = None if ratio is None else as_small_fraction(ratio)
    if fraction and fraction > 0:
        given = propagator_numerator(lagrangian, RandomPoint(), field).identity
        number = as_small_fraction(given) if lagrangian.rank_of(field) == 0 else None
        fitting = f"{number / fraction}" if number else f"{1 / fraction} times the one it has"
        return (
            f"{start}: it is {fraction} times what that needs. "
            f"Mend the factor, or give {field} the propagator {fitting}"
        )
    if fraction:
        start += f": it is {fraction} times what that needs"
    elif _fits_in_four_dimensions(lagrangian, field):
        return f"{start}: it fits only for D = 4. Write it for any D, as in 1/(D - 2) for 1/2"
    return f"{start}. A massless scalar has -d(m,phi) d(m,phi)/2; a mass term needs a coupling"


def _fits_in_four_dimensions(lagrangian: Lagrangian, field: str) -> bool:
    """Return whether a free part would fit its propagator if D were 4."""
    try:
        free = free_part(lagrangian, field, 4)
    except InputError:  # It divides by D − 4.
        return False
    return not free.is_absent and free.ratio_to_propagator() == 1


def _check_free_body(
    lagrangian: Lagrangian, empty: Evaluation, algebra: RandomPoint, worldline: int
) -> None:
    """Check that the terms without a bulk field are (mass/2) u·u and a constant, or are absent."""
    step = lagrangian.parts[worldline].step
    mass = lagrangian.masses[worldline - 1]
    found = [empty.part(step, [power]) for power in range(1, MAX_DEFLECTIONS + 1)]
    v = algebra.named("v")
    w = algebra.named("w")
    couplings = tuple(int(name == mass) for name in lagrangian.couplings)
    terms = algebra.dot(v, w), algebra.dot(w, w) * algebra.number(Fraction(1, 2))
    expected = [{couplings: {(): term % PRIME}} for term in terms]
    if not any(found):
        if empty.part(step, [0]):
            raise InputError(
                "its terms without a bulk field are just a constant, but tau is not proper time, "
                f"so -{mass} A is not the action of a body. Write {mass}/2 A^2 u(m) u(m) for it, "
                f"such as {mass}/2 (1 + g phi)^2 u(m) u(m)"
            )
        return
    if found[:2] == expected and not any(found[2:]):
        return
    if found[:2] == [{couplings: {(): -term % PRIME}} for term in terms] and not any(found[2:]):
        advice = "This has the sign of a mostly minus metric, and ours is mostly plus"
    else:
        advice = (
            f"In the place of a square root, -{mass} A (-g(m,n) u(m) u(n))^(1/2), write "
            f"{mass}/2 A^2 g(m,n) u(m) u(n), where A is any factor, or 1"
        )
    raise InputError(
        f"its terms without a bulk field must be {mass}/2 u(m) u(m), plus any constant, since "
        f"the propagator of the deflection is that of this form. {advice}"
    )
