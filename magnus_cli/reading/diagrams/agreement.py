"""The one place where the keys of a diagram are checked against each other.

`couplings` and `interactions`, `worldlines` and `worldline_lines`, and `sources` and `momenta`
each say some things twice. Keys that cannot be combined at all are refused as they are read.
Here they give a result, though hardly the one that was meant, and so the user is told.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from magnus_cli.feynman_diagrams.diagram import BULK, Diagram, Monomial, power_texts, product_of
from magnus_cli.feynman_diagrams.momenta import (
    entering_momenta,
    integrated_momenta,
    momentum_text,
    total_of,
    unconserved_vertex,
)

MASSES = "masses"
NO_MASSES = (
    "the key `couplings` is missing, and `interactions` do not say which mass a line along a "
    "worldline divides by; give the couplings of the vertices, with 1/mass for each such line"
)


def lacks_masses(diagram: Diagram) -> bool:
    """Whether the vertices have couplings, but those of the whole diagram cannot be known."""
    return _has_vertex_couplings(diagram) and diagram.couplings is None


def disagreements(diagram: Diagram, keys: Collection[str]) -> Iterator[str]:
    """Yield a sentence for each way in which two of the given keys disagree."""
    yield from _on_couplings(diagram)
    if diagram.worldlines is not None:
        yield from _on_worldline_lines(diagram, "worldline_lines" in keys)
        yield from _on_sources(diagram)
        yield from dict.fromkeys(_on_numbers_in_names(diagram))


def _has_vertex_couplings(diagram: Diagram) -> bool:
    return diagram.interactions is not None and diagram.naming == "start of arrow"


def _text(couplings: Monomial) -> str:
    return " ".join(power_texts(couplings)) or "1"


def _masses(diagram: Diagram) -> Counter[str]:
    """Return the powers by which `couplings` falls short of the product of the vertices."""
    masses = Counter(dict(product_of(vertex.couplings for vertex in diagram.interactions or ())))
    masses.subtract(dict(diagram.couplings or ()))
    return Counter({name: power for name, power in masses.items() if power})


def _lines_along(diagram: Diagram) -> Counter[int]:
    """Return the number of lines along each worldline."""
    on = diagram.worldlines or ()
    return Counter(on[diagram.lines[line][0]] for line in diagram.worldline_lines)


def _on_couplings(diagram: Diagram) -> Iterator[str]:
    if not _has_vertex_couplings(diagram) or diagram.couplings is None:
        return
    masses, along = _masses(diagram), _lines_along(diagram)
    fits = min(masses.values(), default=1) > 0 and masses.total() == along.total()
    if len(masses) >= len(along):  # Else some bodies have the same mass.
        fits = fits and sorted(masses.values()) == sorted(along.values())
    if not all(_has_its_mass(diagram, *entry, masses) for entry in along.items()):
        fits = False
    if not fits:
        of_vertices = product_of(vertex.couplings for vertex in diagram.interactions or ())
        sentence = (
            f"`couplings` is {_text(diagram.couplings)}, and was used, "
            f"but `interactions` give {_text(of_vertices)}"
        )
        if diagram.worldlines is not None:
            sentence += f", and `worldline_lines` divide that by masses, {along.total()} in all"
        yield sentence


def _has_its_mass(diagram: Diagram, worldline: int, lines: int, masses: Counter[str]) -> bool:
    """Whether one of the masses can be that of a worldline with so many lines along it."""
    here, elsewhere = set[str](), set[str]()
    for place, vertex in zip(diagram.worldlines or (), diagram.interactions or (), strict=True):
        (here if place == worldline else elsewhere).update(name for name, _ in vertex.couplings)
    if (own := f"m{worldline}") in here:
        return masses[own] >= lines
    named_for_others = {name for name in masses if _has_mass_name([name]) and name != own}
    candidates = masses.keys() - (elsewhere - here) - named_for_others
    return any(masses[name] >= lines for name in candidates)


def _on_worldline_lines(diagram: Diagram, are_given: bool) -> Iterator[str]:
    on, texts = diagram.worldlines or (), diagram.line_texts()
    in_the_bulk = [n for n in range(len(texts)) if n not in diagram.worldline_lines]
    for line in in_the_bulk:
        u, v = diagram.lines[line]
        if on[u] == on[v] != BULK and not are_given:
            yield (
                f"there are no `worldline_lines`, so {texts[line]} was taken to be in the bulk, "
                f"though both its ends are on worldline {on[u]}"
            )
    homes: dict[str, set[int]] = {}
    for line, ends in enumerate(diagram.species or ()):
        home = BULK if line in in_the_bulk else on[diagram.lines[line][0]]
        for field in ends:
            homes.setdefault(field, set()).add(home)
    for leg in diagram.legs or ():
        homes.setdefault(leg.field, set()).add(BULK if leg.momentum else on[leg.vertex])
    for field, places in homes.items():
        if field and BULK in places and len(places) > 1:
            yield f"the field {field} is both in the bulk and on worldline {max(places)}"
    with_bulk_field = {vertex for line in in_the_bulk for vertex in diagram.lines[line]}
    with_bulk_field.update(leg.vertex for leg in diagram.legs or () if leg.momentum)
    for vertex, name in enumerate(diagram.vertex_names):
        if vertex not in with_bulk_field:
            yield f"vertex {name} has no field of the bulk"


def _on_sources(diagram: Diagram) -> Iterator[str]:
    if not diagram.sources:
        return
    if diagram.momenta and (vertex := unconserved_vertex(diagram)) is not None:
        yield f"momentum is not conserved at vertex {diagram.vertex_names[vertex]}"
    elif total := total_of(p for _, p in entering_momenta(diagram.legs, diagram.sources)):
        yield f"`sources` and `legs` add up to {momentum_text(total)}, and not to 0"
    elif (count := len(integrated_momenta(diagram))) != len(diagram.sources) - 1:
        yield (
            f"{len(diagram.sources)} sources leave {len(diagram.sources) - 1} momenta to "
            f"integrate over, but they have {count}"
        )


def _on_numbers_in_names(diagram: Diagram) -> Iterator[str]:
    """A deflection z1, a mass m1 or a total momentum q1 is most likely meant for worldline 1."""
    on = diagram.worldlines or ()
    named = [
        (diagram.species[line][0], on[diagram.lines[line][0]])
        for line in diagram.worldline_lines
        if diagram.species
    ]
    named += [(leg.field, on[leg.vertex]) for leg in diagram.legs or () if not leg.momentum]
    for worldline, vertex in zip(on, diagram.interactions or (), strict=False):
        named += [(name, worldline) for name, _ in vertex.couplings if _has_mass_name([name])]
    for worldline in set(on) - {BULK}:
        total = total_of(p for vertex, p in diagram.sources or () if on[vertex] == worldline)
        named += [(name, worldline) for name, sign in total if sign > 0 and name[0] == "q"]
        if total and any(name[0] == "k" for name, _ in total) and _has_q(diagram):
            yield f"the sources on worldline {worldline} add up to {momentum_text(total)}"
    for name, worldline in named:
        number = re.fullmatch(r"[mqz]([1-9][0-9]{0,8})", name)
        if number and worldline not in (BULK, int(number[1])):
            yield f"{name} stands on worldline {worldline}, though it is named for {number[1]}"


def _has_q(diagram: Diagram) -> bool:
    return any(name[0] == "q" for source in diagram.sources or () for name, _ in source.momentum)


def _has_mass_name(names: Collection[str]) -> bool:
    return any(re.fullmatch(r"m[0-9]+", name) for name in names)
