"""A theory in YAML: its fields, its couplings and its potential."""

import os
import re
from collections import Counter
from fractions import Fraction
from math import factorial
from typing import Any

from magnus_cli.errors import InputError, blamed_on, did_you_mean
from magnus_cli.magnusian.theory import MAX_POWER, Interaction, Theory
from magnus_cli.reading.graphs.yaml_file import settings
from magnus_cli.reading.syntax.source import open_source, plain_text, shown

_KEYS = ("format", "fields", "couplings", "potential", "name", "comment")
_MOST_NAMES = 100
_MOST_TERMS = 500
_NAME = r"[^\W\d_]\w{0,99}"
_NUMBER = r"(?P<number>[0-9]{1,100})(?![\d.])\s*(?P<factorial>!?)"
_FACTOR = re.compile(
    rf"(?P<joint>[*/]?)\s*(?:{_NUMBER}"
    rf"|(?P<name>{_NAME})(?!\w)(?:\s*(?:\^|\*\*)\s*(?P<power>[0-9]{{1,3}})(?![\d.]))?)\s*"
)


def read_theory(given: str) -> Theory:
    """From a file, or from the text itself."""
    if given != "-" and ":" not in given and not os.path.exists(given):
        raise InputError(f"{given}: no such file; for phi3 or phi3+phi4, use --potential")
    with open_source(given) as source:
        top = settings(source, _KEYS)
        for key in ("fields", "potential"):
            if key not in top:
                raise source.error(None, f"the theory has no `{key}`")
        with blamed_on(source.place(top["fields"].line)):
            conjugates = _fields(top["fields"].value)
        couplings: list[str] = []
        if "couplings" in top:
            with blamed_on(source.place(top["couplings"].line)):
                couplings = _names(_listed(top["couplings"].value or []), [*conjugates])
        with blamed_on(source.place(top["potential"].line)):
            text = _potential_text(top["potential"].value)
            interactions = _interactions(text, [*conjugates], couplings)
    return Theory((*conjugates,), (*conjugates.values(),), (*couplings,), interactions, text)


def _listed(value: Any) -> list[Any]:
    if type(value) is list:
        return value
    if isinstance(value, str):
        return value.replace(",", " ").split()
    raise InputError("expected a list of names, such as [phi, sigma]")


def _names(names: list[Any], taken: list[str]) -> list[str]:
    if len(names) > _MOST_NAMES:
        raise InputError(f"the limit is {_MOST_NAMES} names")
    for position, name in enumerate(names):
        if not isinstance(name, str) or not re.fullmatch(_NAME, name):
            raise InputError(
                f"{shown(str(name))} is not a name: a letter, then letters, digits or _"
            )
        if name in taken or name in names[:position]:
            raise InputError(f"the name {name!r} is declared twice")
    return names


def _fields(value: Any) -> dict[str, str]:
    """Each field with its conjugate."""
    groups = [entry if type(entry) is list else [entry] for entry in _listed(value)]
    if not groups or any(len(group) not in (1, 2) for group in groups):
        raise InputError("a real field is a name, and a complex one a pair such as [chi, chibar]")
    _names([name for group in groups for name in group], [])
    return {a: b for group in groups for a, b in zip(group, reversed(group), strict=True)}


def _potential_text(value: Any) -> str:
    terms = value if type(value) is list else [value]
    if not all(isinstance(term, str) and term.strip() for term in terms) or not terms:
        raise InputError("the potential is a sum of terms, such as lambda/4! phi^4 + g phi^3")
    first, *rest = (" ".join(plain_text(term).split()) for term in terms)
    return " ".join([first, *(term if term[:1] in "+-" else f"+ {term}" for term in rest)])


def _interactions(text: str, fields: list[str], couplings: list[str]) -> tuple[Interaction, ...]:
    found: dict[Any, Interaction] = {}
    # A sign after ^ belongs to a power, which the term then refuses.
    for term in filter(None, map(str.strip, re.split(r"(?<![\^(])(?=[-+])", text))):
        with blamed_on(f"the term {shown(term.lstrip('+ '))}"):
            interaction = _interaction(term, fields, couplings)
            if found.setdefault(interaction[1:], interaction) is not interaction:
                raise InputError("an earlier term has the same couplings and fields")
        if len(found) > _MOST_TERMS:
            raise InputError(f"the limit is {_MOST_TERMS} terms")
    return tuple(found.values())


def _interaction(term: str, fields: list[str], couplings: list[str]) -> Interaction:
    coefficient, powers = Fraction(-1 if term[0] == "-" else 1), Counter[str]()
    body, position, after_number = term.lstrip("+- "), 0, False
    while position < len(body):
        factor = _FACTOR.match(body, position)
        if not factor or (factor["joint"] and not position):
            raise InputError(
                f"cannot read {shown(body[position:])}; a term is whole numbers, factorials, "
                "and positive powers of names, without brackets or decimals"
            )
        if name := factor["name"]:
            if name not in fields and name not in couplings:
                raise InputError(
                    f"{name!r} is not declared{did_you_mean(name, fields + couplings)}"
                )
            if factor["joint"] == "/":
                raise InputError(f"it is divided by {name}, but only numbers may divide")
            powers[name] += int(factor["power"] or 1)
        elif after_number and not factor["joint"]:
            raise InputError("two numbers stand side by side; put * between them")
        else:
            coefficient *= _number(factor) ** (-1 if factor["joint"] == "/" else 1)
        position, after_number = factor.end(), not name
    present = tuple(field for field in fields for _ in range(powers[field]))
    if not 1 <= len(present) <= MAX_POWER:
        raise InputError(f"it has {len(present)} fields, but a term has 1 to {MAX_POWER}")
    return Interaction(coefficient, tuple((c, powers[c]) for c in couplings if powers[c]), present)


def _number(factor: re.Match[str]) -> Fraction:
    number = int(factor["number"])
    if factor["factorial"]:
        if number > 100:
            raise InputError("the limit for a factorial is 100!")
        return Fraction(factorial(number))
    if not number:
        raise InputError("it has the number 0")
    return Fraction(number)
