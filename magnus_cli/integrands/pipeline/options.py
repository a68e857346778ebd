"""Which quantity the options of `expand` and `dress` ask for."""

from collections.abc import Iterable
from typing import NamedTuple

from magnus_cli.errors import InputError, did_you_mean
from magnus_cli.integrands.feynman_diagrams.filters import FILTERS
from magnus_cli.integrands.feynman_diagrams.naming import Species
from magnus_cli.integrands.terms.bases import BASES, BW, COLOR, FEYNMAN
from magnus_cli.integrands.terms.dress import CONVENTIONS, Dressing
from magnus_cli.integrands.terms.quantities import Magnusian, Observable, Quantity
from magnus_cli.integrands.terms.real_particles import RealParticles

WHAT_ONLY_DROPS = {name: diagram_filter.drops for name, diagram_filter in FILTERS.items()} | {
    "maxcut": "terms with fewer than L cuts, and no diagram"
}
_OTHER_SPELLINGS = {"1pi": "onepi", "notadpoles": "notadpole"}
GIVEN_BASES = (BW.name, FEYNMAN.name)


class TermOptions(NamedTuple):
    """The options that say which terms a diagram has, as the user gave them."""

    basis: str | None = None
    convention: str = CONVENTIONS[0]
    incoming: tuple[str, ...] = ()
    unstable: tuple[str, ...] = ()
    observe: str | None = None
    brackets: int | None = None
    maxcut: bool = False
    keep_singular: bool = False
    instantaneous: bool = False

    def dressing(self, off_shell: bool, species: Species) -> Dressing:
        """Check the options against each other. `species` are the fields of the theory or file."""
        quantity = self._quantity(species)
        is_theirs = self.convention != CONVENTIONS[0]
        if self.convention not in CONVENTIONS:
            hint = did_you_mean(self.convention, CONVENTIONS)
            raise InputError(f"unknown convention {self.convention!r}{hint}")
        if is_theirs and quantity != Magnusian(BW):
            raise InputError("the convention brandhuber is defined for chi in the BW basis alone")
        if off_shell and (quantity.basis == COLOR or is_theirs):
            raise InputError("--off-shell needs the BW or the Feynman basis, in the convention guo")
        if self.maxcut and quantity.basis != BW:
            raise InputError("only the BW basis has cuts for --only maxcut")
        return Dressing(quantity, self.convention, self.maxcut, self.instantaneous)

    def _quantity(self, species: Species) -> Quantity:
        """Return what is summed: χ in a basis, an observable, or the terms for real particles."""
        if self.unstable and not self.incoming:
            raise InputError("--unstable needs --incoming")
        if self.brackets is not None and self.observe is None:
            raise InputError("--brackets needs --observe")
        if self.brackets is not None and (type(self.brackets) is not int or self.brackets < 1):
            raise InputError(f"--brackets is a whole number from 1, not {self.brackets}")
        if self.incoming and self.observe is not None:
            raise InputError("--incoming is for the Feynman basis, and --observe for BW; give one")
        if self.incoming:
            quantity: Quantity = RealParticles(
                self.incoming, self.unstable, frozenset(species), not self.keep_singular
            )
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
