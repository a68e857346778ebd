"""What a file of terms is about: an expansion, or the diagrams of a user."""

from collections.abc import Sequence
from typing import NamedTuple

from magnus_cli.magnusian.bases import BASES, Kind
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dressing import Dressing
from magnus_cli.magnusian.expansion import Expansion
from magnus_cli.magnusian.momenta import routed
from magnus_cli.magnusian.theory import Monomial, Theory
from magnus_cli.writing.names import Name


class Subject(NamedTuple):
    """All that a writer must know before the first term. Without a theory, it is `dress`."""

    dressing: Dressing
    kinds: tuple[Kind, ...]
    # The user's names, and the momenta or points that magnus names itself.
    names: tuple[Name, ...]
    own_names: tuple[str, ...]
    description: tuple[str, ...]
    theory: Theory | None = None
    is_operator: bool = False
    is_integrand: bool = False
    # The numbers of the first and the last of the user's diagrams.
    first_number: int = 0
    last_number: int = 0

    @property
    def names_species(self) -> bool:
        return self.theory.names_species if self.theory else self.is_integrand

    def ready(self, diagram: Diagram) -> Diagram:
        """A theory's diagrams get their momenta only here, where the workers share that work."""
        return diagram if self.is_operator or diagram.momenta is not None else routed(diagram)

    def couplings(self, diagram: Diagram) -> Monomial:
        return self.theory.couplings_of(diagram.interactions) if self.theory else ()


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{n}" for n in range(1, count + 1)]


def of_expansion(expansion: Expansion) -> Subject:
    theory, legs, dressing = expansion.theory, expansion.process.legs, expansion.dressing
    vertices = expansion.vertices or max((o.section.vertices for o in expansion.orders), default=1)
    names = [Name("coupling", name) for name in theory.couplings]
    if theory.names_species or legs is None:
        names += [Name("field", name) for name in theory.fields]
    if legs is None:
        own = numbered("x", vertices)
    else:
        degree = max(len(term.fields) for term in theory.interactions)
        own = numbered("k", max(vertices * (degree - 2) // 2 + 1, 1)) + numbered("p", len(legs))
    description = tuple(_description(expansion))
    return Subject(dressing, dressing.kinds, (*names,), (*own,), description, theory, legs is None)


def _description(expansion: Expansion) -> list[str]:
    (theory, legs, orders), dressing = expansion.process, expansion.dressing
    sign = "=" if expansion.exact else "at most"
    sizes = (("V", expansion.vertices), ("L", expansion.loops))
    facts = [f"{letter} {sign} {size}" for letter, size in sizes if size is not None]
    facts += [f"order {power} in {name}" for name, power in orders]
    facts += [f"legs {' '.join(legs)}"] if legs and theory.names_species else []
    facts += [f"only {name}" for name in sorted(dressing.filters)]
    facts += [f"{name} off shell" for name in dressing.off_shell]
    facts += [f"{dressing.basis} basis", f"convention {dressing.convention}"]
    what = "Magnusian" if legs is None else f"{len(legs)}-point Magnus amplitude"
    return [
        f"The {what} of {theory.potential}: {', '.join(facts)}.",
        "Each term is integrated over its points x. A propagator has its later point first."
        if legs is None
        else "Each term is integrated over its loop momenta k. All p are incoming, and sum to 0.",
    ]


def of_diagrams(
    numbered_diagrams: Sequence[tuple[int, Diagram]], dressing: Dressing, integrand: bool
) -> Subject:
    diagrams = [diagram for _, diagram in numbered_diagrams]
    kinds = BASES[dressing.basis].kinds[: 3 if any(d.off_shell for d in diagrams) else 2]
    names: list[Name] = []
    description: tuple[str, ...]
    if integrand:
        own = []
        sums = dict.fromkeys(m for d in diagrams for m in (*(d.momenta or ()), *_entering(d)))
        vectors = sorted({name for m in sums for name, _ in m}, key=lambda n: (n[0], len(n), n))
        fields = dict.fromkeys(field for d in diagrams for field, _ in d.species or ())
        names = [Name("momentum", name) for name in vectors] + [Name("field", f) for f in fields]
        description = (
            "Each term has its diagram's factor. Numerators and vertex factors are not included.",
            "A propagator has the field of its line, and the momentum along its arrow.",
        )
    else:
        own = numbered("q", max((len(diagram.lines) for diagram in diagrams), default=0))
        description = ("Momentum qn flows along line n, from its first vertex to its second.",)
    first, last = (numbered_diagrams[n][0] if diagrams else 0 for n in (0, -1))
    subject = Subject(dressing, kinds, (*names,), (*own,), description, is_integrand=integrand)
    return subject._replace(first_number=first, last_number=last)


def _entering(diagram: Diagram) -> list[tuple[tuple[str, object], ...]]:
    return [leg.momentum for leg in diagram.legs or ()]
