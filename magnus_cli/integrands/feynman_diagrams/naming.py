"""What a user means by the name of a field or a leg, and by a choice of diagrams."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.integrands.feynman_diagrams.diagram import Leg

Names = str | int | Iterable[str | int]
# Each field beside its conjugate, which is empty where it is not known.
Species = Collection[tuple[str, str]]
# The numbers of the diagrams that are asked for, or None for all.
Selected = tuple[range, ...] | None


class Choice(NamedTuple):
    """Which diagrams a user keeps, and the fields whose lines are to be off shell."""

    filters: frozenset[str] = frozenset()
    off_shell: tuple[str, ...] = ()
    selection: Selected = None


def split_outside_brackets(text: str, separators: str) -> list[str]:
    """Split a text at any of the separators, except inside brackets.

    >>> split_outside_brackets("F[3, {1}], S[1],", ",")
    ['F[3, {1}]', 'S[1]']
    """
    parts = [""]
    depth = 0
    for char in text:
        depth += (char in "([{") - (char in ")]}")
        if depth <= 0 and char in separators:
            parts.append("")
        else:
            parts[-1] += char
    return [part.strip() for part in parts if part.strip()]


def names_in(given: Names) -> tuple[str, ...]:
    """Return the names that an option has, which may be repeated, or separated by commas."""
    texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(
        name for text in map(str, texts) for name in split_outside_brackets(text, ",") or [text]
    )


def fields_named(name: str, species: Species) -> set[str]:
    """Return the fields that a name stands for, with their conjugates.

    In FeynArts, an Index tells no fields apart, and a class stands for its particles.

    >>> sorted(fields_named("F[3]", [("F[3,{2,Index[Colour,1]}]", "-F[3,{2}]"), ("S[1]", "")]))
    ['-F[3,{2}]', 'F[3,{2,Index[Colour,1]}]']
    """
    wanted = _without_indices(name)

    def is_meant(field: str) -> bool:
        plain = _without_indices(field)
        return plain == wanted or (wanted[-1:] == "]" and plain.startswith(wanted[:-1] + ","))

    meant = {field for ends in species for field in ends if field and is_meant(field)}
    return {field for ends in species if meant.intersection(ends) for field in ends if field}


def _without_indices(field: str) -> str:
    """Return FeynArts' name of a field without its spaces and its `Index[…]` parts."""
    field = re.sub(r",?Index\[[^\[\]]*\]", "", "".join(field.split()))
    return field.replace("{,", "{").replace(",{}", "")


def off_shell_fields(names: Iterable[str], species: Species, absent: str) -> frozenset[str]:
    """Return the fields that `--off-shell` names. `absent` ends the error for an unknown one."""
    fields: set[str] = set()
    for name in names:
        meant = fields_named(name, species)
        if not meant:
            known = sorted({field for ends in species for field in ends if field})
            raise InputError(f"--off-shell: {name!r} {absent}{did_you_mean(name, known)}")
        fields |= meant
    return frozenset(fields)


def legs_named(name: str, legs: Sequence[Leg]) -> list[int]:
    """Return the legs whose momentum is this name, up to a sign, or else the leg at this place.

    >>> from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
    >>> legs = [Leg(0, Momentum.named("p1"), "", -1), Leg(1, -Momentum.named("q1"), "", -2)]
    >>> legs_named("q1", legs), legs_named("2", legs), legs_named("p2", legs)
    ([1], [1], [1])
    """
    wanted = "".join(name.split())
    named = [
        position
        for position, (_, momentum, *_) in enumerate(legs)
        if momentum and wanted in (str(momentum), str(-momentum))
    ]
    if named:
        return [] if wanted.startswith("-") else named
    place = re.fullmatch("p?([1-9][0-9]{0,8})", wanted)
    return [int(place[1]) - 1] if place and int(place[1]) <= len(legs) else []


def leg_positions(name: str, legs: Sequence[Leg], option: str) -> list[int]:
    """Return the leg that an option names, or all legs of the field that it names."""
    of_field = [position for position, leg in enumerate(legs) if leg.field == name]
    if of_field and not legs_named(name, legs):
        return of_field
    return [leg_position(name, legs, option)]


def leg_position(name: str, legs: Sequence[Leg], option: str) -> int:
    """Return the position of the one leg that an option names: by its momentum, place or field."""
    of_field = [position for position, leg in enumerate(legs) if leg.field == name]
    found = legs_named(name, legs) or of_field
    if len(found) == 1:
        return found[0]
    if found:
        places = " and ".join(str(position + 1) for position in found)
        raise InputError(f"{option}: {name} stands for the legs {places}; give the place")
    known = ", ".join(
        str(leg.momentum).removeprefix("-") if leg.momentum else leg.field or "0" for leg in legs
    )
    advice = (
        f"the legs are {known}, or 1 to {len(legs)} by their place" if legs else "there is none"
    )
    raise InputError(f"{option}: {name!r} is not a leg; {advice}")


def read_selection(given: Names) -> Selected:
    """Read `--select`. The empty tuple is its default, and any other empty list selects nothing.

    >>> read_selection("3,7-9")
    (range(3, 4), range(7, 10))
    """
    if isinstance(given, tuple) and not given:
        return None
    ranges = []
    for text in names_in(given):
        found = re.fullmatch(r"([0-9]{1,99})(?:\s*[-–]\s*([0-9]{1,99}))?", text)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]):
            raise InputError(f"--select {text}: write numbers from 1, and ranges such as 3,7-9")
        ranges.append(range(int(found[1]), int(found[2] or found[1]) + 1))
    return tuple(ranges)


def is_selected(number: int, selection: Selected) -> bool:
    """Return whether the diagram of this number is asked for."""
    return selection is None or any(number in numbers for numbers in selection)


def last_selected(selection: Sequence[range]) -> int:
    """Return the highest number that is asked for."""
    return max((numbers[-1] for numbers in selection), default=0)


def check_selection(selection: Selected, count: int) -> None:
    """Refuse a selection that asks for more diagrams than there are."""
    if selection and (last := last_selected(selection)) > count:
        there = f"the last is {count:,}" if count else "there is none"
        raise InputError(f"--select: there is no diagram {last:,}; {there}")
