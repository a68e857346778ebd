"""What a writer must know of a file of terms before the first one."""

from collections.abc import Sequence
from typing import NamedTuple

from magnus_cli.feynman_diagrams.diagram import Diagram, Numbered
from magnus_cli.feynman_diagrams.expansion import Expansion
from magnus_cli.feynman_diagrams.generator import numbered
from magnus_cli.feynman_diagrams.momenta import entering_momenta
from magnus_cli.feynman_diagrams.momentum import Momentum, by_number
from magnus_cli.feynman_diagrams.theory import PotentialTerm
from magnus_cli.terms.dress import Dressing
from magnus_cli.terms.weights import Kind
from magnus_cli.writing.names import Name

_SOURCES = (
    "Source(W,l) = 2 pi delta(v_W.l) exp(-i l.b_W). Each term is integrated over its momenta "
    "k and q. On a worldline, Gret(k) = -1/(-v.k + i0)^2."
)
_NUMERATORS = (
    "The field and the momentum of each Fld(field,end,momentum) flow into its vertex. "
    "Num is the numerator of the propagator -i Num/(k^2 + m^2 - i0)."
)


class Contents(NamedTuple):
    dressing: Dressing
    kinds: tuple[Kind, ...]
    # The user's names, and the momenta or points that magnus names itself.
    names: tuple[Name, ...]
    own_names: tuple[str, ...]
    description: tuple[str, ...]
    # The name of the one sum of all terms, whose table has a graph in each row. Without it, each
    # diagram has a sum of its own, up to `last_number`, and its table has routings.
    total: str
    columns: tuple[str, ...]
    heading: tuple[tuple[str, str], ...] = ()
    last_number: int = 0
    # What a term has beside its weight and its propagators.
    has_factors: bool = True
    has_points: bool = False
    has_sources: bool = False
    has_numerators: bool = False
    potential: tuple[PotentialTerm, ...] = ()
    # What the diagrams have, and the table of `dress` has no column for.
    not_in_table: tuple[str, ...] = ()

    @property
    def noun(self) -> str:
        return "family" if self.total and not self.has_points else "diagram"


def of_expansion(expansion: Expansion, dressing: Dressing, numerators: bool = False) -> Contents:
    (theory, legs, _), quantity = expansion.process, dressing.quantity
    kinds = quantity.basis.kinds[: 3 if expansion.choice.off_shell or theory.worldlines else 2]
    names = [Name("coupling", name) for name in theory.couplings]
    if theory.names_species or legs is None or numerators:
        names += [Name("field", name) for name in theory.fields]
    columns = ["vertices", "loops", *(kind.name for kind in kinds)]
    columns += ["omega", "sigma", "coefficient", "hbar", "i", "couplings"]
    columns += ["fields"] if legs is None else ["legs", "family", "momenta"]
    columns += ["species"] * theory.names_species + ["worldlines", "sources"] * bool(
        theory.worldlines
    )
    return Contents(
        dressing,
        kinds,
        tuple(names),
        tuple(expansion.generator.own_names()),
        tuple(_description(expansion, dressing, numerators)),
        quantity.symbol,
        tuple(columns),
        (
            ("basis", quantity.basis.name),
            ("potential", theory.potential),
            ("convention", dressing.convention),
        ),
        has_points=legs is None,
        has_sources=bool(theory.worldlines),
        potential=theory.terms,
        has_numerators=numerators,
    )


def _description(expansion: Expansion, dressing: Dressing, numerators: bool) -> list[str]:
    (theory, legs, orders), quantity = expansion.process, dressing.quantity
    sign = "=" if expansion.sizes.exact else "at most"
    sizes = (("V", expansion.sizes.vertices), ("L", expansion.sizes.loops))
    facts = [f"{letter} {sign} {size}" for letter, size in sizes if size is not None]
    facts += [f"order {power} in {name}" for name, power in orders]
    facts += [f"legs {' '.join(legs)}"] if legs and theory.names_species else []
    facts += [
        f"only {name}"
        for name in sorted([*expansion.choice.filters, *["maxcut"] * dressing.maxcut])
    ]
    facts += [f"{name} off shell" for name in expansion.choice.off_shell]
    facts += ["only the selected diagrams"] * (expansion.choice.selection is not None)
    facts += [
        *quantity.facts(),
        f"{quantity.basis.name} basis",
        f"convention {dressing.convention}",
    ]
    if legs is None:
        what = "Magnusian"
        sums = "Each term is integrated over its points x. A propagator has its later point first."
    elif theory.worldlines:
        what, sums = "classical Magnusian", _SOURCES + " All p are incoming." * bool(legs)
    else:
        what = f"{len(legs)}-point Magnus amplitude"
        sums = "Each term is integrated over its loop momenta k. All p are incoming, and sum to 0."
    what = what if quantity.symbol == "chi" else f"current {quantity.symbol}"
    vertices = (
        "Vert multiplies the potential's numbers and couplings, which the terms have already."
    )
    return [
        f"The {what} of {theory.potential}: {', '.join(facts)}.",
        *("".join(p if isinstance(p, str) else p.plain for p in s) for s in quantity.explanation()),
        sums,
        *[vertices, _NUMERATORS] * numerators,
    ]


def of_diagrams(
    given: Sequence[Numbered], dressing: Dressing, integrand: bool, numerators: bool = False
) -> Contents:
    diagrams, quantity = [diagram for _, diagram in given], dressing.quantity
    has_sources = any(diagram.sources for diagram in diagrams)
    description = [f"Each diagram has {', '.join(quantity.facts())}."] * bool(quantity.facts())
    description += [f"Their sum is {quantity.symbol}."] * (quantity.symbol != "chi")
    description += [
        "".join(p if isinstance(p, str) else p.plain for p in s) for s in quantity.explanation()
    ]
    if integrand:
        vertices = "Numerators and vertex factors are not included."
        if numerators and all(diagram.has("couplings") for diagram in diagrams):
            vertices = "Vert multiplies that and its couplings."
        elif numerators:
            vertices = "Vert is i times the textbook's vertex."
        description += [
            f"Each term has its diagram's factor. {vertices}",
            "A propagator has the field of its line, and the momentum along its arrow.",
            *[_SOURCES] * has_sources,
            *[_NUMERATORS] * numerators,
        ]
    else:
        description += ["Momentum qn flows along line n, from its first vertex to its second."]
    most_lines = max((len(diagram.lines) for diagram in diagrams), default=0)
    columns = ["diagram", "routing", "omega", "name", "lines"]
    columns += ["factor", "species", "momenta"] * integrand + ["i"] * (
        quantity.basis.name == "feynman"
    )
    return Contents(
        dressing,
        quantity.basis.kinds[: 3 if any(diagram.off_shell for diagram in diagrams) else 2],
        tuple(_names_in(diagrams, numerators) if integrand else ()),
        tuple(() if integrand else numbered("q", most_lines)),
        tuple(description),
        "",
        tuple(columns),
        last_number=given[-1][0] if given else 0,
        has_factors=integrand,
        has_sources=has_sources,
        not_in_table=tuple(
            key for key in ("couplings", "sources") if any(getattr(d, key) for d in diagrams)
        ),
        has_numerators=numerators,
    )


def _names_in(diagrams: Sequence[Diagram], numerators: bool) -> list[Name]:
    momenta, fields, couplings = set[Momentum](), dict[str, None](), dict[str, None]()
    for diagram in diagrams:
        momenta.update(line.momentum for line in diagram.lines)
        momenta.update(momentum for _, momentum in entering_momenta(diagram))
        shown = 2 if diagram.naming == "start of arrow" else 1
        if diagram.has("species"):
            fields |= dict.fromkeys(
                field for line in diagram.lines for field in line.fields[:shown]
            )
        couplings |= dict.fromkeys(dict(diagram.couplings))
        for vertex in diagram.vertices if numerators else ():
            fields |= dict.fromkeys(vertex.fields)
            couplings |= dict.fromkeys(dict(vertex.couplings))
    vectors = sorted({name for momentum in momenta for name, _ in momentum}, key=by_number)
    by_role = {"momentum": vectors, "field": fields, "coupling": couplings}
    return [Name(role, name) for role, names in by_role.items() for name in names]
