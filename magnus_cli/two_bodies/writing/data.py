"""Integrals and their values as JSON and YAML."""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, couplings_text
from magnus_cli.support.reports.report import yaml_value
from magnus_cli.two_bodies.results import Component, FamilyDefinition, SumTerm
from magnus_cli.two_bodies.writing.formulas import FOR_SYMPY
from magnus_cli.version import FORMAT_VERSION

DATA_FORMATS = ("json", "yaml")


def _family_entry(family: FamilyDefinition) -> str:
    """Return the line of a family."""
    denominators = [
        {"worldline": worldline, "momentum": str(momentum)}
        for worldline, momentum in family.denominators
    ]
    keys = {"name": family.name, "loops": dict(family.loops), "denominators": denominators}
    return json.dumps(keys)


@lru_cache(maxsize=256)
def _couplings(couplings: Monomial, format_name: str) -> str:
    """Return a product of couplings as a quoted text of a format."""
    text = couplings_text(couplings)
    return yaml_value(text) if format_name == "yaml" else json.dumps(text)


def _along(along: str | None) -> str:
    """Return the key for a direction, to be appended to a line, or nothing for χ."""
    return f', "along": "{along}"' if along else ""


def _term_entry(term: SumTerm[str], format_name: str) -> str:
    """Return the line of a term."""
    (family, powers, sides), couplings, coefficient, along = term
    return (
        f'{{"integral_family": "{family}", "powers": {list(powers)}, '
        f'"sides": {list(sides)}, "couplings": {_couplings(couplings, format_name)}, '
        f'"coefficient": "{coefficient}"{_along(along)}}}'
    )


def _value_entry(value: Component, format_name: str) -> str:
    """Return the line of a value."""
    return (
        f'{{"couplings": {_couplings(value.couplings, format_name)}, '
        f'"value": "{FOR_SYMPY.total(value.summands)}"{_along(value.along)}}}'
    )


def _document(format_name: str, **lists: Iterable[str]) -> Iterator[str]:
    """Yield a mapping of some lists. Each entry is one line, which is both JSON and YAML."""
    is_json = format_name == "json"
    yield f'{{"format": {FORMAT_VERSION}' if is_json else f"format: {FORMAT_VERSION}"
    for key, entries in lists.items():
        yield f',\n "{key}": [' if is_json else f"\n{key}:"
        is_empty = True
        for entry in entries:
            if is_json:
                yield f"\n  {entry}" if is_empty else f",\n  {entry}"
            else:
                yield f"\n  - {entry}"
            is_empty = False
        if is_json:
            yield "]"
        elif is_empty:
            yield " []"
    yield "}\n" if is_json else "\n"


def integrals_as_data(
    families: Iterable[FamilyDefinition], terms: Iterable[SumTerm[str]], format_name: str
) -> Iterator[str]:
    """Yield the text of the families and the terms."""
    entries = (_term_entry(term, format_name) for term in terms)
    return _document(format_name, integral_families=map(_family_entry, families), terms=entries)


def values_as_data(values: Iterable[Component], format_name: str) -> Iterator[str]:
    """Yield the text of the values."""
    return _document(format_name, values=(_value_entry(value, format_name) for value in values))
