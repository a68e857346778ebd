"""Which way to weigh routings the options ask for, and whether the work is within the limits."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError, blamed_on, did_you_mean
from magnus_cli.feynman_diagrams.diagram import Diagram, Numbered, Vertex
from magnus_cli.feynman_diagrams.expansion import Expansion
from magnus_cli.feynman_diagrams.filters import FILTERS
from magnus_cli.feynman_diagrams.generator import too_large
from magnus_cli.feynman_diagrams.given import GivenDiagram
from magnus_cli.feynman_diagrams.naming import Choice, Species
from magnus_cli.feynman_diagrams.preparation import Needs, described, prepared
from magnus_cli.graphs.graph import Section
from magnus_cli.graphs.limits import MAX_ROWS, rough_rows, why_too_large
from magnus_cli.graphs.request import Selection
from magnus_cli.terms.bases import BASES, BW, COLOR, FEYNMAN
from magnus_cli.terms.dress import CONVENTIONS, Dressing
from magnus_cli.terms.quantities import Magnusian, Observable, Quantity
from magnus_cli.terms.real_particles import RealParticles

WHAT_ONLY_DROPS = {name: its_filter.drops for name, its_filter in FILTERS.items()} | {
    "maxcut": "terms with fewer than L cuts, and no diagram"
}
_OTHER_SPELLINGS = {"1pi": "onepi", "notadpoles": "notadpole"}
GIVEN_BASES = (BW.name, FEYNMAN.name)
# The estimate ignores symmetries and zeros, so it is about ten times too high.
MAX_TERMS = 10**11


class TermOptions(NamedTuple):
    basis: str | None = None
    convention: str = CONVENTIONS[0]
    incoming: tuple[str, ...] = ()
    unstable: tuple[str, ...] = ()
    observe: str | None = None
    brackets: int | None = None
    maxcut: bool = False

    def dressing(self, off_shell: bool, species: Species) -> Dressing:
        """`species` are the fields of the theory or the file."""
        quantity, is_theirs = self._quantity(species), self.convention != CONVENTIONS[0]
        if self.convention not in CONVENTIONS:
            hint = did_you_mean(self.convention, CONVENTIONS)
            raise InputError(f"unknown convention {self.convention!r}{hint}")
        if is_theirs and quantity != Magnusian(BW):
            raise InputError("the convention brandhuber is defined for chi in the BW basis alone")
        if off_shell and (quantity.basis == COLOR or is_theirs):
            raise InputError("--off-shell needs the BW or the Feynman basis, in the convention guo")
        if self.maxcut and quantity.basis != BW:
            raise InputError("only the BW basis has cuts for --only maxcut")
        return Dressing(quantity, self.convention, self.maxcut)

    def _quantity(self, species: Species) -> Quantity:
        if self.unstable and not self.incoming:
            raise InputError("--unstable needs --incoming")
        if self.brackets is not None and self.observe is None:
            raise InputError("--brackets needs --observe")
        if self.brackets is not None and (type(self.brackets) is not int or self.brackets < 1):
            raise InputError(f"--brackets is a whole number from 1, not {self.brackets}")
        if self.incoming and self.observe is not None:
            raise InputError("--incoming is for the Feynman basis, and --observe for BW; give one")
        if self.incoming:
            quantity: Quantity = RealParticles(self.incoming, self.unstable, frozenset(species))
        elif self.observe is not None:
            quantity = Observable(self.observe, self.brackets)
        else:
            quantity = Magnusian(BASES[self.basis or BW.name])
        if self.basis not in (None, quantity.basis.name):
            raise InputError(
                f"{quantity.option} needs --basis {quantity.basis.name}, and not {self.basis}"
            )
        return quantity


def read_only(given: str | Iterable[str]) -> tuple[frozenset[str], bool]:
    """Read `--only`: return its filters on diagrams, and whether it has maxcut."""
    texts = [given] if isinstance(given, str) else given
    words = [word for text in texts for word in str(text).lower().replace(",", " ").split()]
    names = [_OTHER_SPELLINGS.get(word, word) for word in words]
    for name in names:
        if name not in WHAT_ONLY_DROPS:
            hint = did_you_mean(name, WHAT_ONLY_DROPS)
            raise InputError(f"--only: {name!r} is not a filter{hint}")
    return frozenset(names).intersection(FILTERS), "maxcut" in names


def _remarks_on(diagram: Diagram, quantity: Quantity) -> list[str]:
    """Return what the user should know about this diagram's legs, or refuse them."""
    quantity.weighing(diagram)
    return quantity.remarks(diagram)


def _check_for_worldlines(dressing: Dressing) -> None:
    if dressing.maxcut:
        raise InputError("--only maxcut is not for worldlines; their filter is noscaleless")
    if isinstance(dressing.quantity, RealParticles):
        raise InputError("--incoming is not for worldlines, whose sources conserve no momentum")
    if dressing.quantity.basis != BW or dressing.convention != CONVENTIONS[0]:
        raise InputError("worldlines need the BW basis, in the convention guo")


def check_expansion(expansion: Expansion, dressing: Dressing) -> list[str]:
    """Refuse at once what could not be finished. Returns what the user should know."""
    quantity, legs = dressing.quantity, expansion.process.unplaced_legs()
    if expansion.theory.worldlines:
        _check_for_worldlines(dressing)
    if quantity.option and not legs:
        raise InputError(f"{quantity.option} needs --legs")
    remarks = _remarks_on(Diagram((Vertex(""),), (), legs), quantity)
    for order in expansion.orders:
        if reason := quantity.why_too_large(order.section):
            raise too_large(order.section, reason)
    if quantity.uses_tables and not expansion.theory.worldlines:
        _check_tables(expansion, quantity)
    expansion.check_size()
    terms = Fraction(0)
    for order in () if expansion.choice.selection else expansion.orders:
        terms += sum(dressing.size(bare)[0] * n for bare, n in expansion.generator.examples(order))
        if terms > MAX_TERMS:
            raise too_large(order.section, f"by estimate, it passes {MAX_TERMS:,} terms, the limit")
    return remarks


def _check_tables(expansion: Expansion, quantity: Quantity) -> None:
    rows = 0
    for section, _, valence in expansion.orders:
        selection = Selection(
            "color" if quantity.basis == COLOR else "bw", True, max_valence=valence
        )
        if reason := why_too_large(selection, section):
            raise too_large(section, reason)
        rows += 0 if expansion.choice.selection else rough_rows(selection, section)
        if rows > MAX_ROWS:
            raise too_large(section, f"by estimate, it passes the limit of {MAX_ROWS:,} graphs")


def dressable(
    given: list[GivenDiagram],
    species: Species,
    choice: Choice,
    needs: Needs,
    options: TermOptions,
    notify: Callable[[str], None],
) -> tuple[Dressing, list[Numbered]]:
    """A user's diagrams, checked and made ready. `species` are the fields of their whole file."""
    dressing = options.dressing(bool(choice.off_shell), species)
    needs_legs = dressing.quantity.option or ("--numerators" if needs.numerators else "")
    needs = needs._replace(legs=needs_legs, fields=dressing.quantity.option_that_needs_fields)
    diagrams = prepared(given, choice, needs, species, notify)
    for remark in dict.fromkeys(_remarks(diagrams, dressing)):
        notify(remark)
    return dressing, diagrams


def _remarks(diagrams: Iterable[Numbered], dressing: Dressing) -> Iterator[str]:
    quantity = dressing.quantity
    for number, diagram in diagrams:
        if (quantity.option or diagram.has("worldlines")) and not diagram.why_vanishes:
            with blamed_on(described(number, diagram)):
                if diagram.has("worldlines"):
                    _check_for_worldlines(dressing)
                section = Section(len(diagram.vertices), diagram.loops)
                if reason := quantity.why_too_large(section, len(diagram.off_shell)):
                    raise InputError(f"it is too large: {reason}")
                yield from _remarks_on(diagram, quantity)
