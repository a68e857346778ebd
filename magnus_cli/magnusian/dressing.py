"""Dressing a Feynman diagram: its terms in χ, for `expand` and `dress` alike (Secs. 2.2, 4).

A term is  factor · ω · i^i · ħ^L · propagators,  summed over the routings of the labelled lines.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.graphs.graph import is_connected
from magnus_cli.graphs.nauty import Permutation
from magnus_cli.magnusian.bases import BASES, Kind
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.filters import bridges, singular_for
from magnus_cli.magnusian.routings import Routings, Shape, Value, most_routings, routings

CONVENTIONS = ("guo", "brandhuber")
_ROUTINGS_AT_ONCE = 1 << 18


class Weight(NamedTuple):
    """`coefficient` is the rational factor of a term: ω/σ and the diagram's own numbers."""

    omega: Fraction
    sigma: int
    coefficient: Fraction
    i_power: int


@dataclass(frozen=True)
class Dressing:
    """How diagrams are dressed. If `merged`, routings that a symmetry exchanges are one term."""

    basis: str = "bw"
    filters: frozenset[str] = frozenset()
    off_shell: tuple[str, ...] = ()
    convention: str = "guo"
    merged: bool = False

    def __post_init__(self) -> None:
        if self.convention not in CONVENTIONS:
            hint = did_you_mean(self.convention, CONVENTIONS)
            raise InputError(f"unknown convention {self.convention!r}{hint}")
        if self.convention == "brandhuber" and self.basis != "bw":
            raise InputError("the convention brandhuber is defined in the BW basis alone")
        if self.off_shell and (self.basis == "color" or self.convention == "brandhuber"):
            raise InputError("--off-shell needs the BW or the Feynman basis, in the convention guo")
        if "maxcut" in self.filters and self.basis != "bw":
            raise InputError("only the BW basis has cuts for --only maxcut")

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """Those that the options allow. A diagram may still name off-shell lines of its own."""
        return BASES[self.basis].kinds[: 3 if self.off_shell else 2]

    def with_off_shell_lines(self, diagram: Diagram) -> Diagram:
        if not self.off_shell:
            return diagram
        ends = enumerate(diagram.species or ())
        lines = {line for line, fields in ends if any(f in self.off_shell for f in fields)}
        return diagram._replace(off_shell=diagram.off_shell | lines)

    def shape(self, diagram: Diagram) -> Shape:
        alike = (1,) * len(diagram.lines)
        if self.merged and diagram.symmetry_factor > 1:
            lines = zip(diagram.lines, diagram.species or (), strict=True)
            alike = tuple(len(list(run)) for _, run in groupby(lines))
        symmetries = tuple(_on_lines(diagram, symmetry) for symmetry in diagram.symmetries)
        maxcut = "maxcut" in self.filters
        return Shape(
            self.basis,
            diagram.vertices,
            diagram.lines,
            alike,
            diagram.off_shell,
            maxcut,
            symmetries,
        )

    def size(self, diagram: Diagram) -> tuple[int, int]:
        """A bound on the routings, and the number of parts in which they fit in memory."""
        bound = 0 if why_vanishes(diagram) else most_routings(self.shape(diagram))
        return bound, bound // _ROUTINGS_AT_ONCE + 1

    def routings(self, diagram: Diagram, part: int, parts: int) -> Routings | None:
        """None if there is no term."""
        if why_vanishes(diagram):
            return None
        found: Routings = routings(self.shape(diagram), part, parts)
        return found if len(found) else None

    def weights(self, diagram: Diagram, found: Routings) -> list[Weight]:
        """One for each of the routings' values."""
        key = (self.convention, diagram.factor, diagram.symmetry_factor)
        if found.memo.get("weights", (None,))[0] != key:
            found.memo["weights"] = key, [self._weight(diagram, value) for value in found.values]
        weights: list[Weight] = found.memo["weights"][1]
        return weights

    def _weight(self, diagram: Diagram, value: Value) -> Weight:
        omega, copies, firsts = value
        coefficient = omega * copies * (1 if diagram.factor is None else diagram.factor)
        i_power = BASES[self.basis].i_power(diagram.vertices, firsts)
        if self.convention == "brandhuber":
            # Their retarded propagator is minus ours, and their cut is twice ours.
            cuts = len(diagram.lines) - firsts
            i_power = diagram.loops - cuts
            coefficient *= Fraction((-1) ** (firsts + i_power // 2), 2**cuts)
        return Weight(omega, diagram.symmetry_factor // copies, coefficient, i_power)

    def terms(self, diagram: Diagram) -> Iterator[tuple[list[int], Weight]]:
        """Each term by itself: the code of each line, and its numbers."""
        _, parts = self.size(diagram)
        for part in range(parts):
            if found := self.routings(diagram, part, parts):
                weights = self.weights(diagram, found)
                for codes, value in zip(found.codes.tolist(), found.value.tolist(), strict=True):
                    yield codes, weights[value]

    def letters(self, codes: list[int]) -> str:
        return "".join(map(BASES[self.basis].letters.__getitem__, codes))


def _on_lines(diagram: Diagram, symmetry: Permutation) -> tuple[tuple[int, bool], ...]:
    """What a symmetry of the vertices does to the lines, each of which has its lower end first."""
    assert diagram.species is not None
    lines = [(*line, *ends) for line, ends in zip(diagram.lines, diagram.species, strict=True)]
    moved = []
    for index, (u, v, at_u, at_v) in enumerate(lines):
        a, b, place_in_run = symmetry[u], symmetry[v], index - lines.index(lines[index])
        image = (a, b, at_u, at_v) if a < b else (b, a, at_v, at_u)
        moved.append((lines.index(image) + place_in_run, a > b))
    return tuple(moved)


def why_vanishes(diagram: Diagram) -> str | None:
    for index, (u, v) in enumerate(diagram.lines):
        if u == v:
            text = diagram.line_texts()[index]
            return f"it has the self-loop {text}, so it vanishes under normal ordering"
    if not is_connected(diagram.vertices, diagram.lines):
        return "it falls apart, and the Magnusian has only connected graphs"
    return None


@dataclass
class Caveats:
    """What users must be told of the diagrams that they have had dressed."""

    dressing: Dressing
    diagrams: int = 0
    singular: int = 0
    off_shell_in_loops: int = 0
    filters: Counter[str] = field(default_factory=Counter)

    def add(self, diagram: Diagram) -> None:
        self.diagrams += 1
        if why_vanishes(diagram):
            return
        if diagram.legs is not None and (needed := singular_for(diagram)):
            self.singular += 1
            self.filters.update(needed)
        if self.dressing.basis == "bw" and diagram.off_shell.difference(bridges(diagram)):
            self.off_shell_in_loops += 1

    def notes(self, of_momenta: bool) -> Iterator[str]:
        if self.singular and of_momenta:
            names = ",".join(sorted(self.filters, reverse=True))
            causes = {"notadpole": "a line of momentum 0", "nosigma": "a self-energy insertion"}
            yield (
                f"{self._some(self.singular)} singular terms, from "
                f"{' or '.join(causes[name] for name in names.split(','))}; "
                f"--only {names} drops them"
            )
        if self.off_shell_in_loops:
            yield (
                f"{self._some(self.off_shell_in_loops)} an off-shell line in a loop. That is right "
                "only for an instantaneous line, and not if a whole loop is off shell; "
                "a heavy field in a loop needs --basis feynman"
            )

    def _some(self, count: int) -> str:
        noun = "diagram" if self.diagrams == 1 else "diagrams"
        return f"{count:,} of {self.diagrams:,} {noun} {'has' if count == 1 else 'have'}"
