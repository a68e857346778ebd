"""The diagrams that a user brings to `dress`, made ready. What they do not say is never guessed."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError, blamed_on, counted
from magnus_cli.integrands.feynman_diagrams.couplings import IMAGINARY_UNIT, product_of
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, NumberedDiagram
from magnus_cli.integrands.feynman_diagrams.filters import (
    FILTERS,
    check_filters,
    keeps,
    with_fields_off_shell,
)
from magnus_cli.integrands.feynman_diagrams.given import (
    GivenDiagram,
    check_names_every_end,
    conjugate_of,
    with_insertions,
    with_interactions,
)
from magnus_cli.integrands.feynman_diagrams.momenta import (
    has_a_name_for_each_line,
    routed,
    unconserved_vertex,
    without_last_leg,
)
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.feynman_diagrams.naming import (
    Choice,
    Species,
    check_selection,
    is_selected,
    off_shell_fields,
)

MAX_GIVEN_LINES = 18
_WEIGHTS_ALONE = "--no-integrand gives its weights alone"
_ONE_EACH = "with --integrand or --off-shell, each insertion is a diagram"


class Needs(NamedTuple):
    """What a request needs of the diagrams. `legs` and `fields` name an option that needs them."""

    integrand: bool = False
    numerators: bool = False
    legs: str = ""
    fields: str = ""


def prepared(
    given: list[GivenDiagram],
    choice: Choice,
    needs: Needs,
    species: Species,
    notify: Callable[[str], None],
) -> list[NumberedDiagram]:
    """Return the chosen diagrams with their numbers, and tell the user what they lack.

    `species` are the fields of their whole file.
    """
    if choice.off_shell:
        needs = needs._replace(fields="--off-shell")
    if needs.integrand or needs.fields:
        given = list(with_insertions(given))
    check_selection(choice.selection, len(given))
    chosen = [(n, one) for n, one in enumerate(given, start=1) if is_selected(n, choice.selection)]
    for number, one in chosen:
        with blamed_on(described(number, one.diagram, one.place)):
            _check(one, choice.filters, needs)
    heavy = off_shell_fields(choice.off_shell if given else (), species, "is on no line")
    kept = []
    remarks = Counter[str]()
    for number, one in chosen:
        reason = one.diagram.why_vanishes
        if reason:
            notify(f"{described(number, one.diagram, one.place)}: {reason}")
        elif not keeps(one.diagram, choice.filters):
            continue
        elif needs.integrand:
            remarks.update(_remarks(one, needs.numerators, species))
        remarks.update(one.doubts + one.no_integrand)
        if one.insertions is not None:
            remarks[f"FeynArts' insertions were left out; {_ONE_EACH}"] += 1
        diagram = one.diagram
        if needs.numerators:  # The placeholders stand for any numerator that it has.
            diagram = replace(with_interactions(one, species), numerator="")
        diagram = with_fields_off_shell(diagram, heavy)
        kept.append((number, _as_integrand(diagram) if needs.integrand else _as_weights(diagram)))
    for remark, count in remarks.items():
        notify(f"{count:,} of {counted(len(chosen), 'diagram')}: {remark}")
    if needs.integrand and not needs.numerators and not all(d.numerator for _, d in kept):
        if all(diagram.has("couplings") for _, diagram in kept):
            absent = "numerators and vertex factors"
        else:
            absent = "numerators, vertex factors and couplings"
        notify(f"{absent} are not in the integrand; they stay yours")
    if given and not kept:
        notify("the filters keep no diagram" if chosen else "no diagram is selected")
    return kept


def described(number: int, diagram: Diagram, place: str = "") -> str:
    """Return the words by which a message names a diagram."""
    name = f"diagram {number} ({diagram.name})" if diagram.name else f"diagram {number}"
    return f"{place}: {name}" if place else name


def _check(given: GivenDiagram, filters: frozenset[str], needs: Needs) -> None:
    """Refuse a diagram that is too large, or that lacks what the request needs."""
    diagram = given.diagram
    unread = dict(given.unread)
    if len(diagram.lines) > MAX_GIVEN_LINES and not diagram.why_vanishes:
        raise InputError(
            f"{len(diagram.lines)} propagators are past the limit of {MAX_GIVEN_LINES}; "
            "`magnus omega` gives the weight of a single routing"
        )
    if needs.fields and not diagram.has("species") and diagram.lines:
        cause = unread.get("species", "the input does not give its lines' fields")
        raise InputError(f"{needs.fields} needs fields, but {cause}")
    check_filters(filters, diagram.has("worldlines"))
    options = [f"--only {name}" for name in sorted(filters) if FILTERS[name].needs_legs]
    needs_legs = options[0] if options else needs.legs
    for key, cause in unread.items():
        if key == "legs" and needs_legs:
            raise InputError(cause)
    for cause in [*unread.values(), *given.no_integrand] if needs.integrand else ():
        raise InputError(f"{cause}; {_WEIGHTS_ALONE}")
    if needs.integrand and (vertex := _unconserved(diagram)) is not None:
        raise InputError(
            f"momentum is not conserved at vertex {diagram.vertices[vertex].name}. A line's "
            f"momentum flows from its first vertex to its second, and a leg's in; {_WEIGHTS_ALONE}"
        )
    if needs_legs and not diagram.has("legs"):
        raise InputError(f"{needs_legs} needs the legs, which the input does not give")
    if needs.numerators:
        check_names_every_end(given)


def _has_free_momenta(diagram: Diagram) -> bool:
    """Return whether each line has a momentum of its own, which its vertices do not yet
    conserve.
    """
    return has_a_name_for_each_line(diagram) and unconserved_vertex(diagram) is not None


def _unconserved(diagram: Diagram) -> int | None:
    """Return a vertex at which the given momenta are wrong. The reader has checked any sources."""
    if not (diagram.has("momenta") and diagram.has("legs")) or diagram.sources:
        return None
    if diagram.why_vanishes or has_a_name_for_each_line(diagram):
        return None
    return unconserved_vertex(diagram)


def _remarks(given: GivenDiagram, numerators: bool, species: Species) -> Iterator[str]:
    """Yield what the user should know before taking this diagram for an integrand."""
    diagram = given.diagram
    yield from given.remarks
    if not diagram.has("factor"):
        yield "the input gives no factor, so it is 1; the sign and symmetry factor stay yours"
    if diagram.lines:
        if not diagram.has("species"):
            yield "the input gives no fields, so the propagators have no species"
        yield from _on_momenta(diagram)
    if numerators and not diagram.has("interactions"):
        yield from given.vertex_remarks
        if any(end.place is None for end in given.ends):
            yield (
                "the input has no order of the fields at a vertex, so lines come before legs; "
                "the signs of fermions are yours to check"
            )
        for end in given.ends:
            if end.outgoing and not conjugate_of(end.field, species):
                yield f"no line shows the conjugate of the outgoing {end.field}; it is -{end.field}"


def _on_momenta(diagram: Diagram) -> Iterator[str]:
    """Yield what the user should know about the momenta of a diagram's integrand."""
    if not diagram.has("momenta"):
        if not diagram.has("legs"):
            outcome = "they are q1, q2, ...; with legs, magnus would route them"
        elif diagram.has("worldlines"):
            outcome = "magnus routed them"
        else:
            outcome = "magnus routed them; the last leg is eliminated"
        yield f"no momenta were read from the input, so {outcome}"
    elif _has_free_momenta(diagram):
        yield "each line has a momentum of its own, which its vertices still have to fix"


def _numbered_momenta(diagram: Diagram) -> list[Momentum]:
    """Return q1, q2, …, one for each line."""
    return [Momentum.named(f"q{n}") for n in range(1, len(diagram.lines) + 1)]


def _as_weights(diagram: Diagram) -> Diagram:
    """Return the diagram with nothing in its terms but their weights and the momenta q1, q2, …."""
    return diagram.with_momenta(
        _numbered_momenta(diagram),
        factor=Fraction(1),
        couplings=(),
        naming="none",
        sources=(),
        numerator="",
    )


def _as_integrand(diagram: Diagram) -> Diagram:
    """Return the diagram with its whole factor, and a momentum on each line: its own, or ours."""
    if diagram.prefactor or IMAGINARY_UNIT in dict(diagram.couplings):
        powers = dict(product_of([diagram.prefactor, diagram.couplings]))
        # A theory may have a coupling I, which its vertices then name.
        is_coupling = any(IMAGINARY_UNIT in dict(vertex.couplings) for vertex in diagram.vertices)
        i_power = 0 if is_coupling else powers.pop(IMAGINARY_UNIT, 0)
        diagram = replace(diagram, couplings=tuple(powers.items()), prefactor=(), i_power=i_power)
    if not diagram.has("momenta"):
        if diagram.has("legs") and not diagram.why_vanishes:
            return routed(diagram)
        return diagram.with_momenta(_numbered_momenta(diagram))
    if diagram.naming == "start of arrow" and diagram.legs and not diagram.sources:
        # The diagram of a theory, whose lines may do without the last leg, as ours do.
        *others, last = (leg.momentum for leg in diagram.legs)
        used = [*others, *(line.momentum for line in diagram.lines)]
        if {name for momentum in used for name in momentum.names}.isdisjoint(last.names):
            return replace(diagram, legs=without_last_leg(diagram.legs))
    return diagram
