"""What a Lagrangian is refused for, once it has been read.

Its free part is never used, since the propagators are given. So a wrong sign or factor there would
pass in silence, if the two guards at the end of this file did not compare it with them.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.feynman_diagrams.diagram import BULK
from magnus_cli.feynman_diagrams.lagrangian import SERIES, Lagrangian
from magnus_cli.feynman_diagrams.momentum import Momentum
from magnus_cli.rules.contents import Content, possible_contents
from magnus_cli.rules.interactions import HEAVY, in_order, is_interaction
from magnus_cli.rules.limits import MAX_DEFLECTIONS, MAX_FIELDS, Budget
from magnus_cli.rules.presence import Presence, boost
from magnus_cli.rules.propagators import propagator
from magnus_cli.rules.random_point import PRIME, RandomPoint
from magnus_cli.rules.tensors import ETA, Tensor
from magnus_cli.rules.waves import Evaluation, Wave, plane_wave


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


def check_lagrangian(lagrangian: Lagrangian) -> None:
    """Refuse a Lagrangian that has no Feynman rules, or not those that its propagators are for."""
    algebra = RandomPoint()
    # All bulk fields vanish here, and the velocity is v + w.
    empty = Evaluation(lagrangian, algebra, [boost(algebra)], Budget("the Lagrangian"))
    for position, step in enumerate(lagrangian.steps):
        empty.value(position)
        if step.operation in SERIES:
            with blamed_on(lagrangian.places[position]):
                _check_start(empty, step.operands[0], _STARTS[step.operation])
                _check_argument(lagrangian, step.operands[0])
    for worldline, part in enumerate(lagrangian.parts):
        with blamed_on(part.place):
            _check_interactions(lagrangian, worldline)
            if worldline == BULK:
                _check_free_fields(lagrangian)
            else:
                _check_free_body(lagrangian, empty, algebra, worldline)


def _check_start(empty: Evaluation, argument: int, start: _Start) -> None:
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
    return next((its for its in ordered if presence.present([its], on_worldline)), None)


def _with_negative_power(lagrangian: Lagrangian, step: int) -> set[Content]:
    """Return the possible contents of a step in which some coupling has a negative power."""
    if all(lagrangian.steps[n].operation != "reciprocal" for n in lagrangian.needed_for(step)):
        return set()
    each = (possible_contents(lagrangian, step, {name: HEAVY}, -1) for name in lagrangian.couplings)
    return set().union(*each)


def _check_argument(lagrangian: Lagrangian, argument: int) -> None:
    """Refuse a series whose terms do not rise in the couplings, so that no order would end it."""
    presence = Presence(lagrangian, argument, is_vertex=False)
    if found := _first_present(presence, _with_negative_power(lagrangian, argument), False):
        raise InputError(
            f"the series is in {found.text(lagrangian)}, so its interactions have a negative power "
            "of a coupling; take the inverse of that for the coupling"
        )
    weights = {name: HEAVY for name in lagrangian.couplings if name not in lagrangian.masses}
    possible = possible_contents(lagrangian, argument, weights, MAX_FIELDS)
    if found := _first_present(presence, possible, False):
        raise InputError(
            f"the series is in {found.text(lagrangian)}, which has no coupling that is not a mass, "
            "so there are infinitely many interactions of the same order; give it a coupling"
        )


def _check_interactions(lagrangian: Lagrangian, worldline: int) -> None:
    step, on_worldline = lagrangian.parts[worldline].step, worldline != BULK
    presence = Presence(lagrangian, step, is_vertex=True)
    single = () if on_worldline else possible_contents(lagrangian, step, {}, 1)
    if found := _first_present(presence, single, on_worldline):
        raise InputError(
            f"it has the interaction {found.text(lagrangian)} with one field, so the fields "
            "cannot vanish; expand them about a solution"
        )
    if found := _first_present(presence, _with_negative_power(lagrangian, step), on_worldline):
        raise InputError(
            f"the interaction {found.text(lagrangian)} has a negative power of a coupling; "
            "take the inverse of that for the coupling, or rescale the fields"
        )


def _check_free_fields(lagrangian: Lagrangian) -> None:
    """Check that K Num J = k² J for every conserved source J, if the free part is −h·K·h/2."""
    step, momentum = lagrangian.parts[BULK].step, Momentum.named("k")
    # The vector e0 is transverse. Its squares span the conserved sources of rank 2.
    algebra, budget = RandomPoint([("e0", "k")]), Budget("the free part")
    e0, e1, k = map(algebra.named, ("e0", "e1", "k"))

    def free_part(first: Wave, second_field: str) -> int:
        second = plane_wave(algebra, second_field, lagrangian.rank_of(second_field), 1, -momentum)
        evaluation = Evaluation(lagrangian, algebra, [first, second], budget)
        return int(evaluation.vertex(step, [1, 1]).get(evaluation.no_couplings, 0))

    possible = possible_contents(lagrangian, step, {}, 2)
    pairs = [
        content.field_names(lagrangian)
        for content in possible
        if any(content.fields) and not is_interaction(content, BULK)
    ]
    for field, rank in zip(lagrangian.fields, lagrangian.ranks, strict=True):
        partners = {pair[pair[0] == field] for pair in pairs if field in pair}
        generic = plane_wave(algebra, field, rank, 2, momentum)
        if not any(free_part(generic, other) for other in partners):
            continue
        identity, trace = propagator(lagrangian, algebra, field)
        tensor = {(e0,) * rank: identity} | ({ETA: trace * algebra.dot(e0, e0)} if trace else {})
        for other in sorted(partners | {field}):
            # The free part is −e1·K·Num J, and k² is −K·K for the K = ik of a wave.
            expected = algebra.dot(k, k) * algebra.dot(e0, e1) ** rank if other == field else 0
            if (
                found := free_part(Wave(field, tensor, momentum), other)
            ) % PRIME != expected % PRIME:
                raise InputError(_why_not_free(field, other, found, expected))


def _why_not_free(field: str, other: str, found: int, expected: int) -> str:
    if other != field:
        return f"its free part mixes {field} with {other}, which no propagator does"
    cause = "does not fit its propagator, Num/k^2 in the mostly plus metric"
    for ratio in (Fraction(sign * a, b) for a in (1, 2, 4) for b in (1, 2, 4) for sign in (1, -1)):
        if (found * ratio.denominator - expected * ratio.numerator) % PRIME == 0:
            cause += f": it is {ratio} times what that needs"
            break
    return (
        f"the free part of {field} {cause}. A massless scalar has -d(m,phi) d(m,phi)/2; "
        "a mass term needs a coupling"
    )


def _check_free_body(
    lagrangian: Lagrangian, empty: Evaluation, algebra: RandomPoint, worldline: int
) -> None:
    """Check that the terms without a bulk field are (mass/2) u·u and a constant, or are absent."""
    step, mass = lagrangian.parts[worldline].step, lagrangian.masses[worldline - 1]
    found = [empty.part(step, [power]) for power in range(1, MAX_DEFLECTIONS + 1)]
    v, w = algebra.named("v"), algebra.named("w")
    couplings = tuple(int(name == mass) for name in lagrangian.couplings)
    terms = algebra.dot(v, w), algebra.dot(w, w) * algebra.number(Fraction(1, 2))
    expected = [{couplings: {(): term % PRIME}} for term in terms]
    if any(found) and (found[:2] != expected or any(found[2:])):
        raise InputError(
            f"its terms without a bulk field must be {mass}/2 u(m) u(m), plus any constant, since "
            f"the propagator of the deflection is that of this form. For a body in gravity, write "
            f"{mass}/2 g(m,n) u(m) u(n), and not a square root"
        )
