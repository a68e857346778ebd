"""The diagrams that a user brings to `dress`, made ready. What they do not say is never guessed."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.feynman_diagrams.diagram import (
    Diagram,
    Interaction,
    Monomial,
    Numbered,
    why_vanishes,
)
from magnus_cli.feynman_diagrams.filters import FILTERS, check_filters, keeps, with_off_shell
from magnus_cli.feynman_diagrams.momenta import (
    routed,
    unconserved_vertex,
    without_last_leg,
)
from magnus_cli.feynman_diagrams.naming import (
    Selected,
    Species,
    check_selection,
    is_selected,
    off_shell_fields,
)

MAX_GIVEN_LINES = 18
_ONE_EACH = "with --integrand or --off-shell, each insertion is a diagram"
_NO_INTERACTIONS = (
    "--numerators needs the field at every end, which the input does not give. Add the key "
    "`interactions`, as `magnus diagrams` writes it; or run QGRAF with today's style of "
    "`magnus dress --qgraf-style`; or save FeynArts' topologies with their insertions"
)


class End(NamedTuple):
    """A field at a vertex, as a generator lists it, with the momentum that enters there.

    `number` is the generator's own index, and `place` says where it stands at its vertex.
    The field of a leg that is `outgoing` flows in as its conjugate.
    """

    vertex: str
    field: str
    momentum: Any = None
    number: int = 0
    place: int | None = None
    outgoing: bool = False


class VertexLabel(NamedTuple):
    """What a generator says of a vertex besides its fields. `couplings` is that, fit for `Vert`."""

    text: str
    couplings: Monomial | None = None
    is_counterterm: bool = False


class GivenDiagram(NamedTuple):
    """A diagram, and beside it what only its reader knows."""

    diagram: Diagram
    place: str = ""
    # What the user should know before taking it for an integrand.
    remarks: tuple[str, ...] = ()
    # Why `factor`, `legs`, `species` or `momenta` could not be read. It matters only if asked for.
    unread: tuple[tuple[str, str], ...] = ()
    # FeynArts' insertions of fields into this topology.
    insertions: "tuple[GivenDiagram, ...] | None" = None
    # A generator's two ends of each line, and then its legs.
    ends: tuple[End, ...] = ()
    vertex_labels: tuple[VertexLabel, ...] = ()
    # How its keys disagree, which the user is told whatever is asked.
    doubts: tuple[str, ...] = ()
    # The first argument of each `Vert`, and what the user should know of it.
    vertex_couplings: tuple[Monomial, ...] = ()
    vertex_remarks: tuple[str, ...] = ()


class Wishes(NamedTuple):
    """What is asked of the diagrams. `needs_legs` and `needs_fields` name an option that does."""

    integrand: bool = False
    numerators: bool = False
    filters: frozenset[str] = frozenset()
    off_shell: tuple[str, ...] = ()
    selection: Selected = None
    needs_legs: str = ""
    needs_fields: str = ""


def with_insertions(given: Iterable[GivenDiagram]) -> Iterator[GivenDiagram]:
    """Each insertion of fields into a FeynArts topology is a diagram."""
    for one in given:
        yield from [one] if one.insertions is None else one.insertions


def species_of(given: Iterable[GivenDiagram]) -> frozenset[tuple[str, str]]:
    return frozenset(ends for one in with_insertions(given) for ends in one.diagram.species or ())


def prepared(
    given: list[GivenDiagram], wishes: Wishes, species: Species, notify: Callable[[str], None]
) -> list[Numbered]:
    """Those that are selected and kept, each with its number. `species` are those of their file."""
    needs_fields = "--off-shell" if wishes.off_shell else wishes.needs_fields
    if wishes.integrand or needs_fields:
        given = list(with_insertions(given))
    check_selection(wishes.selection, len(given))
    chosen = [(n, one) for n, one in enumerate(given, start=1) if is_selected(n, wishes.selection)]
    for number, one in chosen:
        with blamed_on(described(number, one.diagram, one.place)):
            _check(one, wishes, needs_fields)
    heavy = off_shell_fields(wishes.off_shell if given else (), species, "is on no line")
    kept, remarks = [], Counter[str]()
    for number, one in chosen:
        if reason := why_vanishes(one.diagram):
            notify(f"{described(number, one.diagram, one.place)}: {reason}")
        elif not keeps(one.diagram, wishes.filters):
            continue
        elif wishes.integrand:
            remarks.update(_remarks(one, wishes.numerators, species))
        remarks.update(one.doubts)
        if one.insertions is not None:
            remarks[f"FeynArts' insertions were left out; {_ONE_EACH}"] += 1
        diagram = with_interactions(one, species) if wishes.numerators else one.diagram
        diagram = with_off_shell(diagram, heavy)
        kept.append((number, _as_integrand(diagram) if wishes.integrand else _bare(diagram)))
    for remark, count in remarks.items():
        notify(f"{count:,} of {len(chosen):,} diagram{'s' * (len(chosen) > 1)}: {remark}")
    if wishes.integrand and kept and not wishes.numerators:
        couplings = " and couplings" * any(diagram.couplings is None for _, diagram in kept)
        factors = f", vertex factors{couplings}" if couplings else " and vertex factors"
        notify(f"numerators{factors} are not in the integrand; they stay yours")
    if given and not kept:
        notify("the filters keep no diagram" if chosen else "no diagram is selected")
    return kept


def described(number: int, diagram: Diagram, place: str = "") -> str:
    name = f"diagram {number}" + (f" ({diagram.name})" if diagram.name else "")
    return f"{place}: {name}" if place else name


def _check(given: GivenDiagram, wishes: Wishes, needs_fields: str) -> None:
    diagram, unread = given.diagram, dict(given.unread)
    if len(diagram.lines) > MAX_GIVEN_LINES and not why_vanishes(diagram):
        raise InputError(
            f"{len(diagram.lines)} propagators are past the limit of {MAX_GIVEN_LINES}; "
            "`magnus omega` gives the weight of a single routing"
        )
    if needs_fields and diagram.species is None and diagram.lines:
        cause = unread.get("species", "the input does not give its lines' fields")
        raise InputError(f"{needs_fields} needs fields, but {cause}")
    check_filters(wishes.filters, diagram.worldlines is not None)
    options = [f"--only {name}" for name in sorted(wishes.filters) if FILTERS[name].needs_legs]
    needs_legs = next(filter(None, [*options, wishes.needs_legs]), None)
    for key, cause in unread.items():
        if wishes.integrand or (key == "legs" and needs_legs):
            raise InputError(cause)
    if needs_legs and diagram.legs is None:
        raise InputError(f"{needs_legs} needs the legs, which the input does not give")
    if wishes.numerators:
        check_names_every_end(given)


def check_names_every_end(given: GivenDiagram) -> None:
    if given.diagram.interactions is None and not _names_every_end(given):
        raise InputError(_NO_INTERACTIONS)


def _names_every_end(given: GivenDiagram) -> bool:
    count = 2 * len(given.diagram.lines) + len(given.diagram.legs or ())
    return 0 < count == len(given.ends) and all(end.field for end in given.ends)


def with_interactions(given: GivenDiagram, species: Species) -> Diagram:
    """From a generator's ends, in its own order: the sign of a diagram with fermions needs that."""
    diagram, ends, inner = given.diagram, given.ends, 2 * len(given.diagram.lines)
    if diagram.interactions is not None or not _names_every_end(given):
        return diagram
    numbers = [end.number for end in ends]
    if all(numbers[:inner]) and len(set(numbers[:inner])) == inner:
        pairs = zip(numbers[:inner:2], numbers[1:inner:2], strict=True)
        diagram = diagram._replace(own_line_ends=tuple(pairs))
    if all(numbers[inner:]):
        diagram = diagram._replace(own_leg_ends=tuple(numbers[inner:]))
    numbers = [*(n for pair in diagram.line_ends for n in pair), *diagram.leg_ends]
    at_vertex: dict[str, list[tuple[str, int]]] = {name: [] for name in diagram.vertex_names}
    for end, number in sorted(zip(ends, numbers, strict=True), key=lambda e: e[0].place or 0):
        field = _conjugate(end.field, species) or f"-{end.field}" if end.outgoing else end.field
        at_vertex[end.vertex].append((field, number))
    interactions = [
        Interaction(couplings, tuple(field for field, _ in here), tuple(n for _, n in here))
        for couplings, here in zip(
            given.vertex_couplings or [()] * diagram.vertices, at_vertex.values(), strict=True
        )
    ]
    return diagram._replace(interactions=tuple(interactions))


def _conjugate(field: str, species: Species) -> str:
    return max((b for ends in species for a, b in (ends, ends[::-1]) if a == field), default="")


def _remarks(given: GivenDiagram, numerators: bool, species: Species) -> Iterator[str]:
    diagram = given.diagram
    yield from given.remarks
    if diagram.factor is None:
        yield "the input gives no factor, so it is 1; the sign and symmetry factor stay yours"
    if diagram.species is None and diagram.lines:
        yield "the input gives no fields, so the propagators have no species"
    if diagram.momenta is None and diagram.lines:
        yield "no momenta were read from the input, so " + (
            "they are q1, q2, ...; with legs, magnus would route them"
            if diagram.legs is None
            else "magnus routed them" + "; the last leg is eliminated" * (not diagram.worldlines)
        )
    elif diagram.momenta and diagram.legs is not None and not diagram.sources:
        yield from _on_conservation(diagram)
    if numerators and diagram.interactions is None:
        yield from given.vertex_remarks
        if any(end.place is None for end in given.ends):
            yield (
                "the input has no order of the fields at a vertex, so lines come before legs; "
                "the signs of fermions are yours to check"
            )
        for end in given.ends:
            if end.outgoing and not _conjugate(end.field, species):
                yield f"no line shows the conjugate of the outgoing {end.field}; it is -{end.field}"


def _on_conservation(diagram: Diagram) -> Iterator[str]:
    if (vertex := unconserved_vertex(diagram)) is None:
        return
    names = {p[0][0] for p in diagram.momenta or () if len(p) == 1}
    names.difference_update(name for leg in diagram.legs or () for name, _ in leg.momentum)
    if len(names) == len(diagram.lines):
        yield "each line has a momentum of its own, which its vertices still have to fix"
    else:
        yield f"momentum is not conserved at vertex {diagram.vertex_names[vertex]}"


def _numbered_momenta(diagram: Diagram) -> Diagram:
    count = len(diagram.lines)
    return diagram._replace(momenta=tuple(((f"q{n}", 1),) for n in range(1, count + 1)))


def _bare(diagram: Diagram) -> Diagram:
    unweighted = diagram._replace(factor=None, couplings=None, naming="none", sources=None)
    return _numbered_momenta(unweighted)


def _as_integrand(diagram: Diagram) -> Diagram:
    if diagram.momenta is None:
        can_route = diagram.legs is not None and not why_vanishes(diagram)
        return routed(diagram) if can_route else _numbered_momenta(diagram)
    if diagram.naming == "start of arrow" and diagram.legs and not diagram.sources:
        # The diagram of a theory, whose lines may do without the last leg, as ours do.
        *others, last = (leg.momentum for leg in diagram.legs)
        names = {name for momentum in (*others, *diagram.momenta) for name, _ in momentum}
        if names.isdisjoint(dict(last)):
            return without_last_leg(diagram)
    return diagram
