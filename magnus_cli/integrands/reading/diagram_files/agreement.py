"""The one place where the keys of a diagram are checked against each other.

`couplings` and `interactions`, `worldlines` and `worldline_lines`, and `sources` and `momenta`
each say some things twice. Keys that cannot be combined at all are refused as they are read.
A contradiction here leaves the weights right, but no integrand. A doubt rests on names alone.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from magnus_cli.integrands.feynman_diagrams.couplings import couplings_text, product_of
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram
from magnus_cli.integrands.feynman_diagrams.momenta import (
    entering_momenta,
    integrated_momenta,
    unconserved_vertex,
)
from magnus_cli.integrands.feynman_diagrams.momentum import total_of

_NO_MASSES = (
    "the key `couplings` is missing, and `interactions` do not say which mass a line along a "
    "worldline divides by; give the couplings of the vertices, with 1/mass for each such line"
)


def contradictions(diagram: Diagram, keys: Collection[str]) -> Iterator[str]:
    """Yield a sentence for each way in which two of the given keys cannot both be right."""
    if _has_vertex_couplings(diagram):
        if not diagram.has("couplings"):
            yield _NO_MASSES
        elif not _has_right_masses(diagram, by_their_names=False):
            yield _on_couplings(diagram)
    if diagram.has("worldlines"):
        yield from _on_worldline_lines(diagram, "worldline_lines" in keys)
        yield from _on_sources(diagram)


def doubts(diagram: Diagram) -> Iterator[str]:
    """Yield a sentence for each name, such as m1 or z2, that stands in an unexpected place."""
    if not diagram.has("worldlines"):
        return
    yield from dict.fromkeys(_on_numbers_in_names(diagram))
    if _has_vertex_couplings(diagram) and diagram.has("couplings"):
        fits_by_name = _has_right_masses(diagram, by_their_names=True)
        if not fits_by_name and _has_right_masses(diagram, by_their_names=False):
            yield f"by their names, the masses in {couplings_text(diagram.couplings)} do not fit"


def _has_vertex_couplings(diagram: Diagram) -> bool:
    """Return whether `interactions` give the couplings of each vertex."""
    return diagram.has("interactions") and diagram.naming == "start of arrow"


def _has_right_masses(diagram: Diagram, by_their_names: bool) -> bool:
    """Return whether `couplings` are those of the vertices, over a mass for each line along a
    worldline.
    """
    of_vertices = product_of(vertex.couplings for vertex in diagram.vertices)
    inverse = tuple((name, -power) for name, power in diagram.couplings)
    masses = Counter(dict(product_of([of_vertices, inverse])))
    along = Counter(line.worldline for line in diagram.lines if line.worldline != BULK)
    fits = min(masses.values(), default=1) > 0 and masses.total() == along.total()
    if len(masses) >= len(along):  # Else some bodies have the same mass.
        fits = fits and sorted(masses.values()) == sorted(along.values())
    return fits and all(
        _has_its_mass(diagram, worldline, lines, masses, by_their_names)
        for worldline, lines in along.items()
    )


def _on_couplings(diagram: Diagram) -> str:
    """Return the sentence that says how `couplings` and `interactions` disagree."""
    of_vertices = product_of(vertex.couplings for vertex in diagram.vertices)
    sentence = (
        f"`couplings` is {couplings_text(diagram.couplings)}, "
        f"but `interactions` give {couplings_text(of_vertices)}"
    )
    if diagram.has("worldlines"):
        lines = sum(line.worldline != BULK for line in diagram.lines)
        sentence += f", and `worldline_lines` divide that by masses, {lines} in all"
    return f"{sentence}; make them agree, and put any further symbol into `factor`"


def _has_its_mass(
    diagram: Diagram, worldline: int, lines: int, masses: Counter[str], by_name: bool
) -> bool:
    """Whether one of the masses can be that of a worldline with so many lines along it."""
    here = set[str]()
    elsewhere = set[str]()
    for vertex in diagram.vertices:
        (here if vertex.worldline == worldline else elsewhere).update(dict(vertex.couplings))
    candidates = masses.keys() - (elsewhere - here)
    own = f"m{worldline}"
    if by_name and own in here:
        candidates = {own}
    elif by_name:
        candidates = {name for name in candidates if name == own or not _is_a_numbered_mass(name)}
    return any(masses[name] >= lines for name in candidates)


def _on_worldline_lines(diagram: Diagram, are_given: bool) -> Iterator[str]:
    """Yield a sentence for each field that is both in the bulk and on a worldline, and each vertex
    without a field of the bulk.
    """
    on = [vertex.worldline for vertex in diagram.vertices]
    homes: dict[str, set[int]] = {}
    with_bulk_field = {leg.vertex for leg in diagram.legs if leg.momentum}
    for line in diagram.lines:
        for field in line.fields:
            homes.setdefault(field, set()).add(line.worldline)
        if line.worldline == BULK:
            with_bulk_field.update((line.first, line.second))
            if on[line.first] == on[line.second] != BULK and not are_given:
                yield (
                    f"both ends of {diagram.line_text(line)} are on worldline {on[line.first]}; "
                    "say in `worldline_lines`, which may be [], whether it runs along that"
                )
    for leg in diagram.legs:
        homes.setdefault(leg.field, set()).add(BULK if leg.momentum else on[leg.vertex])
    for field, places in homes.items():
        if field and BULK in places and len(places) > 1:
            yield f"the field {field} is both in the bulk and on worldline {max(places)}"
    for position, vertex in enumerate(diagram.vertices):
        if position not in with_bulk_field:
            yield f"vertex {vertex.name} has no field of the bulk"


def _on_sources(diagram: Diagram) -> Iterator[str]:
    """Yield a sentence if a vertex does not conserve momentum, or the sources leave the wrong
    number of momenta free.
    """
    if not diagram.sources:
        return
    if diagram.has("momenta") and (vertex := unconserved_vertex(diagram)) is not None:
        yield f"momentum is not conserved at vertex {diagram.vertices[vertex].name}"
    elif total := total_of(momentum for _, momentum in entering_momenta(diagram)):
        yield f"`sources` and `legs` add up to {total}, and not to 0"
    elif (count := len(integrated_momenta(diagram))) != len(diagram.sources) - 1:
        yield (
            f"{len(diagram.sources)} sources leave {len(diagram.sources) - 1} momenta to "
            f"integrate over, but they have {count}"
        )


def _on_numbers_in_names(diagram: Diagram) -> Iterator[str]:
    """Yield a sentence for each deflection z1, mass m1 or total momentum q1 that stands on another
    worldline than 1.
    """
    on = [vertex.worldline for vertex in diagram.vertices]
    named = [(line.fields[0], line.worldline) for line in diagram.lines]
    named += [(leg.field, on[leg.vertex]) for leg in diagram.legs if not leg.momentum]
    for vertex in diagram.vertices:
        named += [(n, vertex.worldline) for n, _ in vertex.couplings if _is_a_numbered_mass(n)]
    has_q = any(name[0] == "q" for source in diagram.sources for name in source.momentum.names)
    for worldline in set(on) - {BULK}:
        total = total_of(s.momentum for s in diagram.sources if s.worldline == worldline)
        named += [(name, worldline) for name, sign in total if sign > 0 and name[0] == "q"]
        if has_q and any(name[0] == "k" for name in total.names):
            yield f"the sources on worldline {worldline} add up to {total}"
    for name, worldline in named:
        number = re.fullmatch(r"[mqz]([1-9][0-9]{0,8})", name)
        if number and worldline not in (BULK, int(number[1])):
            yield f"{name} stands on worldline {worldline}, though it is named for {number[1]}"


def _is_a_numbered_mass(name: str) -> bool:
    """Return whether a name is like m1."""
    return bool(re.fullmatch(r"m[0-9]+", name))
