"""The keys of a theory that hold its Lagrangian: ranks, define, lagrangian and propagators."""

import json
import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.integrands.reading.theory_files.parser import (
    BUILT_IN,
    FormulaParser,
    Meaning,
    describe_indices,
)
from magnus_cli.integrands.reading.theory_files.potential import NAME
from magnus_cli.integrands.reading.theory_files.steps import MAX_FREE_INDICES, Steps, Value
from magnus_cli.integrands.rules.guards import check_lagrangian
from magnus_cli.integrands.theories.lagrangian import (
    VELOCITY,
    Lagrangian,
    LagrangianStep,
    PlacedFormula,
)
from magnus_cli.integrands.theories.theory import Theory
from magnus_cli.support.syntax.settings import check_not_split
from magnus_cli.support.syntax.source import Source, plain_text, shown
from magnus_cli.support.syntax.yaml_syntax import Pair, Pairs

_HEAD = re.compile(rf"\s*({NAME})\s*(?:\(\s*({NAME}(?:\s*,\s*{NAME})*)\s*\))?\s*")
_NOTHING: tuple[object, ...] = ("", "null", "~", [])
_NO_VELOCITY = "is for worldlines alone"


def read_lagrangian(
    source: Source, theory: Theory, top: Mapping[str, Pair], bodies: Sequence[Mapping[str, Pair]]
) -> Lagrangian:
    """Return the checked Lagrangian of a theory whose fields, couplings and bodies are known."""
    reader = _Reader(source, theory, top)
    for pair in reader.entries("define"):
        reader.define(pair)
    parts = [reader.bulk(), *map(reader.worldline, range(1, len(bodies) + 1), bodies)]
    propagators = reader.propagators()
    lagrangian = Lagrangian(
        tuple(reader.steps.steps),
        tuple(reader.steps.places),
        tuple(reader.ranks),
        tuple(reader.ranks.values()),
        theory.couplings,
        tuple(worldline.mass for worldline in theory.worldlines),
        tuple(parts),
        propagators,
        json.dumps({key: _plain(pair.value) for key, pair in top.items()}),
    )
    unused = reader.unused()
    check_lagrangian(lagrangian, {name: formula for name, formula in unused.items() if formula})
    for name, formula in unused.items():
        if formula:
            source.note(top["define"].line, f"the definition of {name} is not used")
        elif name not in lagrangian.masses:
            source.note(top["couplings"].line, f"the coupling {name} is not used")
    return lagrangian


def _plain(node: Any) -> Any:
    """Return a part of a YAML file as lists, dicts and texts."""
    if isinstance(node, Pairs):
        return {key: _plain(value) for key, value, _ in node}
    return list(map(_plain, node)) if type(node) is list else node


class _Reader:
    """The names of one theory, and the steps that its expressions have made so far."""

    def __init__(self, source: Source, theory: Theory, top: Mapping[str, Pair]) -> None:
        self._source = source
        self._top = top
        self.steps = Steps()
        self.ranks = {field: 0 for field in theory.fields if not theory.worldline_of(field)}
        self._read_ranks()
        self._refused = {
            body.deflection: f"the deflection {body.deflection} is implied; its rate is in u(m)"
            for body in theory.worldlines
        }
        for key, names in (("fields", self.ranks), ("couplings", theory.couplings)):
            name = next((name for name in names if name in BUILT_IN), None)
            if name:
                raise source.error(top[key].line, _is_built_in(name))
        meanings = [
            ("eta", LagrangianStep("metric"), 2),
            ("D", LagrangianStep("dimension"), 0),
            (VELOCITY, LagrangianStep("field", name=VELOCITY), 1),
            *(
                (field, LagrangianStep("field", name=field), rank)
                for field, rank in self.ranks.items()
            ),
            *((name, LagrangianStep("coupling", name=name), 0) for name in theory.couplings),
        ]
        self._names = {name: Meaning(self.steps.add(step).step, n) for name, step, n in meanings}
        for name in self._names:  # A deflection may be called d or u, since it is never written.
            self._refused.pop(name, None)
        self._only_on_worldlines = {VELOCITY: f"the velocity u {_NO_VELOCITY}"}
        self._not_yet_defined = {
            name: f"{name} is not defined yet; a definition may use earlier ones alone"
            for name, _ in (self._head("define", pair) for pair in self.entries("define"))
            if name not in self._names
        }
        # Each coupling and definition that no expression has named yet. A coupling has no formula.
        self._unused: dict[str, PlacedFormula | None] = dict.fromkeys(theory.couplings)

    def unused(self) -> dict[str, PlacedFormula | None]:
        """Return the couplings and the definitions that nothing uses, the latter with formulas."""
        return self._unused

    def entries(self, key: str) -> Iterator[Pair]:
        """Yield the entries of a mapping that stands under a key of the theory."""
        if key not in self._top or self._top[key].value in _NOTHING:
            return
        node = self._top[key].value
        if not isinstance(node, Pairs):
            cause = f"{key} needs a line `name: value` for each entry, without dashes"
            raise self._source.error(self._top[key].line, cause)
        check_not_split(self._source, node)
        yield from map(Pair._make, node)

    def _check_field(self, key: str, pair: Pair, name: str, seen: Mapping[str, object]) -> None:
        """Refuse a key that is no field of the bulk, or that has come before."""
        if name not in self.ranks:
            cause = f"{shown(name)} is no field of the bulk{did_you_mean(name, self.ranks)}"
            raise self._source.error(pair.line, f"{key}: {cause}")
        if name in seen:
            raise self._source.error(pair.line, f"{key}: {name} stands twice")

    def _read_ranks(self) -> None:
        """Read the number of indices of each field that has any."""
        given: dict[str, int] = {}
        for pair in self.entries("ranks"):
            self._check_field("ranks", pair, pair.key, given)
            if pair.value not in ("0", "1", "2"):
                cause = "0 for a scalar, 1 for a vector, or 2 for a symmetric tensor"
                raise self._source.error(pair.line, f"ranks: that of {pair.key} must be {cause}")
            given[pair.key] = int(pair.value)
        self.ranks |= given

    def _head(self, key: str, pair: Pair) -> tuple[str, tuple[str, ...]]:
        """Return the name and the indices in a key such as g(m,n)."""
        found = _HEAD.fullmatch(plain_text(pair.key))
        if not found:
            cause = f"{shown(pair.key)} is not a name with any indices, such as g(m,n)"
            raise self._source.error(pair.line, f"{key}: {cause}")
        indices = tuple(re.findall(NAME, found[2] or ""))
        if len(set(indices)) < len(indices) or len(indices) > MAX_FREE_INDICES:
            cause = f"{shown(pair.key)} needs different indices, and at most {MAX_FREE_INDICES}"
            raise self._source.error(pair.line, f"{key}: {cause}")
        return found[1], indices

    def _formula(
        self, key: str, pair: Pair, indices: tuple[str, ...], refused: dict[str, str]
    ) -> PlacedFormula:
        """Read an expression that must have these free indices."""
        place = f"{self._source.place(pair.line)}: {key}"
        if not isinstance(pair.value, str) or not pair.value.strip():
            raise InputError(
                f"{place}: expected one expression. For several lines, write > after the colon; "
                "a line that starts with a minus sign is else taken for an item of a list"
            )
        parser = FormulaParser(
            pair.value, place, self.steps, self._names, ChainMap(refused, self._refused)
        )
        value = parser.expression(indices)
        for name in parser.used:
            self._unused.pop(name, None)
        if set(value.indices) != set(indices):
            found = describe_indices(value.indices)
            needed = describe_indices(indices)
            raise InputError(f"{place}: it has {found}, but must have {needed}")
        return PlacedFormula(self.steps.arranged(value, indices).step, place)

    def define(self, pair: Pair) -> None:
        """Read one definition, which later expressions may then use."""
        name, indices = self._head("define", pair)
        if name in BUILT_IN:
            raise self._source.error(pair.line, f"define: {_is_built_in(name)}")
        if name in self._names or name in self._refused:
            raise self._source.error(pair.line, f"define: the name {name!r} is declared twice")
        formula = self._formula(f"define: {pair.key}", pair, indices, self._not_yet_defined)
        self._unused[name] = formula
        del self._not_yet_defined[name]
        step = formula.step
        self._names[name] = Meaning(step, len(indices))
        if "velocity" in self.steps.depends_on(Value(step)):
            self._only_on_worldlines[name] = f"{name} has the velocity u, which {_NO_VELOCITY}"

    def bulk(self) -> PlacedFormula:
        """Read the Lagrangian of the bulk, which is 0 if there is none."""
        pair = self._top.get("lagrangian")
        if pair is None or pair.value in _NOTHING:
            return PlacedFormula(self.steps.number(0).step, self._source.place())
        return self._formula("lagrangian", pair, (), self._only_on_worldlines)

    def worldline(self, number: int, body: Mapping[str, Pair]) -> PlacedFormula:
        """Read the Lagrangian of one body."""
        return self._formula(f"lagrangian of worldline {number}", body["lagrangian"], (), {})

    def propagators(self) -> tuple[PlacedFormula, ...]:
        """Return the `Num` of each field. By default it is 1 for a scalar, and η for a vector."""
        given: dict[str, PlacedFormula] = {}
        refused = {
            name: f"a propagator is made of numbers, D and eta, and not of {name}"
            for name, meaning in self._names.items()
            if self.steps.depends_on(Value(meaning.step))
        }
        for pair in self.entries("propagators"):
            field, indices = self._head("propagators", pair)
            self._check_field("propagators", pair, field, given)
            if len(indices) != 2 * self.ranks[field]:
                cause = (
                    f"{field} has the rank {self.ranks[field]}, so this needs twice as many indices"
                )
                raise self._source.error(pair.line, f"propagators: {pair.key}: {cause}")
            given[field] = self._formula(f"propagators: {pair.key}", pair, indices, refused)
        for field, rank in self.ranks.items():
            if rank == 2 and field not in given:
                cause = f"{field} has the rank 2, so `propagators` must give {field}(m,n,r,s)"
                raise self._source.error(self._top["ranks"].line, cause)
            default = self._names["eta"].step if rank else self.steps.number(1).step
            given.setdefault(field, PlacedFormula(default, self._source.place()))
        return tuple(given[field] for field in self.ranks)


def _is_built_in(name: str) -> str:
    """Return the words that refuse a name which the grammar has taken."""
    return f"in a Lagrangian, {name} has a meaning of its own; choose another name"
