"""A theory in YAML: its fields, its couplings, any worldlines, and a potential or a Lagrangian."""

import os
import re
from collections.abc import Iterator
from functools import partial
from importlib.resources import as_file, files
from typing import Any

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.reading.theory_files.potential import NAME, read_potential
from magnus_cli.integrands.theories.theory import PotentialTerm, Theory, Worldline
from magnus_cli.support.syntax.settings import known_keys, read_settings
from magnus_cli.support.syntax.source import Notify, Source, no_such_file, open_source, shown
from magnus_cli.support.syntax.yaml_layout import LaidOutStream
from magnus_cli.support.syntax.yaml_syntax import Pair

_OF_A_LAGRANGIAN = ("lagrangian", "ranks", "define", "propagators")
_KEYS = (
    "format",
    "fields",
    "couplings",
    "potential",
    "worldlines",
    *_OF_A_LAGRANGIAN,
    "in_formulas",
    "name",
    "comment",
)
_WORLDLINE_KEYS = ("deflection", "mass", "fields", "potential", "lagrangian", "name", "comment")
_USE_A_POTENTIAL = "give a `potential`, and put in your own rules with --numerators"
_MOST_NAMES = 100
_SHIPPED = files(__package__) / "shipped"
_LIKE_A_CONJUGATE = "{0}_?(bar|b|dag|dagger|star|conj|cc?)|(anti|bar)_?{0}"


def shipped_theories() -> list[str]:
    """Return the names of the theories that come with magnus."""
    return sorted(entry.name.removesuffix(".yaml") for entry in _SHIPPED.iterdir())


def read_theory(given: str, notify: Notify = lambda message: None) -> Theory:
    """Read a theory from a file, from the text itself, or by the name of one that comes with
    magnus.
    """
    if not os.path.isfile(given) and given in shipped_theories():
        with as_file(_SHIPPED / f"{given}.yaml") as path:
            return read_theory(str(path), notify)
    if given != "-" and ":" not in given and not os.path.exists(given):
        advice = (
            f"These theories come with magnus: {', '.join(shipped_theories())}; "
            "for phi3 or phi3+phi4, use --potential"
        )
        raise InputError(no_such_file(given, advice))
    with open_source(given, notify) as source:
        return _theory(source, read_settings(source, _KEYS, LaidOutStream))


def _theory(source: Source, top: dict[str, Pair]) -> Theory:
    """Return the theory that the keys of a file describe."""
    bodies = list(_bodies(source, top["worldlines"])) if "worldlines" in top else []
    has_lagrangian = any("lagrangian" in keys for keys in (top, *bodies))
    _check_one_kind(source, top, bodies, has_lagrangian)
    if bodies and "potential" in top and top["potential"].value in ("", "0", "null", "~", []):
        del top["potential"]
    for key in ("fields",) if bodies else ("fields", "potential"):
        if key not in top:
            raise source.error(None, f"the theory has no `{key}`")
    conjugates = _fields(source, top["fields"], [])
    couplings = []
    if "couplings" in top:
        with blamed_on(source.place(top["couplings"].line)):
            couplings = _names(_listed(top["couplings"].value or []), [*conjugates])
    worldlines = []
    for body in bodies:
        own = _own_fields(source, body, [*conjugates, *couplings])
        mass = body["mass"]
        if mass.value not in couplings:
            raise source.error(mass.line, f"the mass {shown(str(mass.value))} is not a coupling")
        worldlines.append(Worldline(body["deflection"].value, str(mass.value), (*own,)))
        conjugates |= own
    theory = Theory(
        (*conjugates,), (*conjugates.values(),), (*couplings,), (), "", True, (*worldlines,)
    )
    if "in_formulas" in top:
        from magnus_cli.integrands.reading.theory_files.rewritings import read_rewritings

        rewritings = read_rewritings(source, top["in_formulas"], couplings)
        theory = theory._replace(rewritings=tuple(rewritings))
    if has_lagrangian:
        return _with_lagrangian(source, theory, top, bodies)
    return _with_potential(source, theory, top, bodies)


def _check_one_kind(
    source: Source, top: dict[str, Pair], bodies: list[dict[str, Pair]], has_lagrangian: bool
) -> None:
    """Refuse a theory that mixes the keys of a potential with those of a Lagrangian."""
    for keys in (top, *bodies):
        if has_lagrangian and "potential" in keys:
            cause = "a theory has `lagrangian` or `potential`, and never both"
            raise source.error(keys["potential"].line, cause)
    for key in _OF_A_LAGRANGIAN:
        if key in top and not has_lagrangian:
            raise source.error(top[key].line, f"`{key}` is for a theory with a `lagrangian`")
    if has_lagrangian and not bodies:
        cause = f"a Lagrangian needs `worldlines`; for a theory without any, {_USE_A_POTENTIAL}"
        raise source.error(top["lagrangian"].line, cause)


def _with_lagrangian(
    source: Source, theory: Theory, top: dict[str, Pair], bodies: list[dict[str, Pair]]
) -> Theory:
    """Return the theory with its Lagrangian. Its terms are found once the request is known."""
    if theory.fields != theory.conjugates or any(len(w.fields) > 1 for w in theory.worldlines):
        own = [body["fields"] for body in bodies if "fields" in body and body["fields"].value]
        what = "further fields on a worldline" if own else "complex fields"
        cause = f"a Lagrangian cannot have {what}; {_USE_A_POTENTIAL}"
        raise source.error([*own, top["fields"]][0].line, cause)
    if "name" in top and isinstance(top["name"].value, str) and top["name"].value.strip():
        name = " ".join(top["name"].value.split())
    elif os.path.isfile(source.name):
        name = os.path.splitext(os.path.basename(source.name))[0]
    else:
        name = "the given Lagrangian"
    # A theory with a potential starts sooner without these modules.
    from magnus_cli.integrands.reading.theory_files.keys import read_lagrangian

    return theory._replace(name=name, lagrangian=read_lagrangian(source, theory, top, bodies))


def _with_potential(
    source: Source, theory: Theory, top: dict[str, Pair], bodies: list[dict[str, Pair]]
) -> Theory:
    """Return the theory with the terms of its potential, in the bulk and on each worldline."""
    terms = list[PotentialTerm]()
    texts = []
    conjugates = dict(theory.species)
    couplings = theory.couplings
    homes = {field: n for n, own in enumerate(theory.worldlines, start=1) for field in own.fields}
    for number, keys in enumerate([top, *bodies]):
        potential = keys.get("potential")
        if potential:
            with blamed_on(source.place(potential.line)):
                check = partial(_placed, theory, homes, number)
                found, text = read_potential(potential.value, conjugates, couplings, check)
            terms += found
            texts.append(f"on worldline {number}, {text}" if number else text)
    return theory._replace(terms=tuple(terms), name="; ".join(texts))


def _bodies(source: Source, worldlines: Pair) -> Iterator[dict[str, Pair]]:
    """Yield the keys of each worldline."""
    if type(worldlines.value) is not list or not worldlines.value:
        raise source.error(worldlines.line, "worldlines is a list, with an entry for each body")
    for number, node in enumerate(worldlines.value, start=1):
        keys = known_keys(source, node, worldlines.line, _WORLDLINE_KEYS)
        for key in ("deflection", "mass"):
            if key not in keys:
                raise source.error(node[0][2], f"worldline {number} has no `{key}`")
        if "potential" not in keys and "lagrangian" not in keys:
            cause = f"worldline {number} has no `potential`, nor a `lagrangian`"
            raise source.error(node[0][2], cause)
        yield keys


def _own_fields(source: Source, body: dict[str, Pair], taken: list[str]) -> dict[str, str]:
    """Return each field that lives on a worldline, with its conjugate. The deflection is first."""
    with blamed_on(source.place(body["deflection"].line)):
        (deflection,) = _names([body["deflection"].value], taken)
    has_more = "fields" in body and body["fields"].value
    more = _fields(source, body["fields"], [*taken, deflection]) if has_more else {}
    return {deflection: deflection, **more}


def _placed(
    theory: Theory, homes: dict[str, int], worldline: int, term: PotentialTerm
) -> PotentialTerm:
    """Return a term with its worldline. One whose fields cannot meet there is refused."""
    for field in term.fields:
        own = homes.get(field, BULK)
        if own and field == theory.worldlines[own - 1].deflection:
            raise InputError(f"it names the deflection {field}, whose terms are all implied")
        if own not in (BULK, worldline):
            here = f"on worldline {worldline}" if worldline else "in the bulk"
            raise InputError(f"it stands {here}, but {field} lives on worldline {own}")
    if all(field in homes for field in term.fields):
        raise InputError("it has no field of the bulk, which every term on a worldline needs")
    return term._replace(worldline=worldline)


def _listed(value: Any) -> list[Any]:
    """Return the entries of a list, or of a text with commas or spaces."""
    if type(value) is list:
        return value
    if isinstance(value, str):
        return value.replace(",", " ").split()
    raise InputError("expected a list of names, such as [phi, sigma]")


def _names(names: list[Any], taken: list[str]) -> list[str]:
    """Return some new names. One that is malformed or taken is refused."""
    if len(names) > _MOST_NAMES:
        raise InputError(f"the limit is {_MOST_NAMES} names")
    for position, name in enumerate(names):
        if not isinstance(name, str) or not re.fullmatch(NAME, name):
            raise InputError(
                f"{shown(str(name))} is not a name: a letter, then letters, digits or _"
            )
        if name in taken or name in names[:position]:
            raise InputError(f"the name {name!r} is declared twice")
    return list(map(str, names))


def _fields(source: Source, fields: Pair, taken: list[str]) -> dict[str, str]:
    """Each field with its conjugate."""
    with blamed_on(source.place(fields.line)):
        groups = [entry if type(entry) is list else [entry] for entry in _listed(fields.value)]
        if not groups or any(len(group) not in (1, 2) for group in groups):
            raise InputError(
                "a real field is a name, and a complex one a pair such as [chi, chibar]"
            )
        _names([name for group in groups for name in group], taken)
    real = [entry for entry in _listed(fields.value) if isinstance(entry, str)]
    for name, other in ((a, b) for a in real for b in real):
        if re.fullmatch(_LIKE_A_CONJUGATE.format(name), other, re.IGNORECASE):
            raise source.error(
                fields.line,
                f"{name} and {other} look like a field and its conjugate. Write "
                f"[[{name}, {other}]] for such a pair, or [[{name}], [{other}]] for two real "
                "fields",
            )
    return {str(a): str(b) for group in groups for a, b in zip(group, reversed(group), strict=True)}
