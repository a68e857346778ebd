"""The diagrams that a user brings to `dress`, made ready. What they do not say is never guessed."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from magnus_cli.errors import InputError, blamed_on, did_you_mean
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dressing import Dressing, why_vanishes
from magnus_cli.magnusian.filters import NEED_LEGS, keeps
from magnus_cli.magnusian.momenta import routed

MAX_GIVEN_LINES = 18
GIVEN_BASES = ("bw", "feynman")
_ONE_EACH = "with --integrand or --off-shell, each insertion is a diagram"

Species = frozenset[tuple[str, str]]


def with_insertions(diagrams: Iterable[Diagram]) -> Iterator[Diagram]:
    """Each insertion of fields into a FeynArts topology is a diagram."""
    for diagram in diagrams:
        yield from [diagram] if diagram.insertions is None else diagram.insertions


def species_of(diagrams: Iterable[Diagram]) -> Species:
    return frozenset(ends for diagram in diagrams for ends in diagram.species or ())


def prepared(
    given: Iterable[Diagram],
    dressing: Dressing,
    integrand: bool,
    notify: Callable[[str], None],
    elsewhere: Species = frozenset(),
) -> list[tuple[int, Diagram]]:
    """Those that the filters keep, each with its number in the input.

    A field that is off shell must be on one of their lines, or on one `elsewhere` in their file.
    """
    diagrams = list(with_insertions(given) if integrand or dressing.off_shell else given)
    if dressing.off_shell and diagrams:
        _check_species(diagrams)
        fields = _with_conjugates(dressing.off_shell, elsewhere | species_of(diagrams))
        dressing = replace(dressing, off_shell=fields)
    kept, remarks = [], Counter[str]()
    for number, diagram in enumerate(diagrams, start=1):
        reason = why_vanishes(diagram)
        with blamed_on(name := _described(number, diagram)):
            _check(diagram, dressing, integrand, vanishes=bool(reason))
        if reason:
            notify(f"{name}: {reason}")
        elif not keeps(diagram, dressing.filters):
            continue
        elif integrand:
            remarks.update(_remarks(diagram))
        if diagram.insertions is not None:
            remarks[f"FeynArts' insertions were left out; {_ONE_EACH}"] += 1
        diagram = dressing.with_off_shell_lines(diagram)
        kept.append((number, _as_integrand(diagram) if integrand else _bare(diagram)))
    for remark, count in remarks.items():
        notify(f"{count:,} of {len(diagrams):,} diagram{'s' * (len(diagrams) > 1)}: {remark}")
    if integrand and kept:
        notify("numerators, vertex factors and couplings are not in the integrand; they stay yours")
    if diagrams and not kept:
        notify("the filters keep no diagram")
    return kept


def _described(number: int, diagram: Diagram) -> str:
    name = f"diagram {number}" + (f" ({diagram.name})" if diagram.name else "")
    return f"{diagram.place}: {name}" if diagram.place else name


def _check(diagram: Diagram, dressing: Dressing, integrand: bool, vanishes: bool) -> None:
    if len(diagram.lines) > MAX_GIVEN_LINES and not vanishes:
        raise InputError(
            f"{len(diagram.lines)} propagators are past the limit of {MAX_GIVEN_LINES}; "
            "`magnus omega` gives the weight of a single routing"
        )
    need_legs = sorted(dressing.filters & NEED_LEGS)
    for key, cause in diagram.unread:
        if integrand or (key == "legs" and need_legs):
            raise InputError(cause)
    if need_legs and diagram.legs is None:
        raise InputError(f"--only {need_legs[0]} needs the legs, which the input does not give")


def _check_species(diagrams: list[Diagram]) -> None:
    for number, diagram in enumerate(diagrams, start=1):
        if diagram.species is None and diagram.lines:
            cause = dict(diagram.unread).get("species", "the input does not give its lines' fields")
            raise InputError(
                f"{_described(number, diagram)}: --off-shell needs fields, but {cause}"
            )


def _with_conjugates(fields: tuple[str, ...], species: Species) -> tuple[str, ...]:
    known = sorted({field for ends in species for field in ends if field})
    for name in fields:
        if name not in known:
            raise InputError(f"--off-shell: {name!r} is on no line{did_you_mean(name, known)}")
    return tuple(sorted({f for ends in species if {*ends} & {*fields} for f in ends if f}))


def _remarks(diagram: Diagram) -> Iterator[str]:
    yield from diagram.remarks
    if diagram.factor is None:
        yield "the input gives no factor, so it is 1; the sign and symmetry factor stay yours"
    if diagram.species is None and diagram.lines:
        yield "the input gives no fields, so the propagators have no species"
    if diagram.momenta is None and diagram.lines:
        yield "the input gives no momenta, so " + (
            "magnus routed them; the last leg is eliminated"
            if diagram.legs is not None
            else "they are q1, q2, ...; with legs, magnus would route them"
        )


def _numbered_momenta(diagram: Diagram) -> Diagram:
    count = len(diagram.lines)
    return diagram._replace(momenta=tuple(((f"q{n}", 1),) for n in range(1, count + 1)))


def _bare(diagram: Diagram) -> Diagram:
    return _numbered_momenta(diagram._replace(factor=None, species=None, insertions=None))


def _as_integrand(diagram: Diagram) -> Diagram:
    if diagram.momenta is not None:
        return diagram
    if diagram.legs is None or why_vanishes(diagram):
        return _numbered_momenta(diagram)
    return routed(diagram)
