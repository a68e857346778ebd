"""The sentences that stand above an expression, and say what it is."""

from collections.abc import Sequence

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.momenta import has_a_name_for_each_line
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.terms.dress import CONVENTIONS, Dressing
from magnus_cli.integrands.terms.sentences import Formula
from magnus_cli.integrands.theories.theory import Theory
from magnus_cli.integrands.writing.contents import HeadingSentence, PotentialInHeading

_SOURCES = (
    Formula(
        "Source(W,l) = 2 pi delta(v_W.l) exp(-i l.b_W)",
        r"\mathcal{S}_W(\ell) = 2\pi\delta(v_W \cdot \ell)\, e^{-i \ell \cdot b_W}",
    ),
    ". Each term is integrated over its momenta k and q. On a worldline, ",
    Formula("Gret(k) = -1/(-v.k + i0)^2", r"G_{\mathrm{ret}}(k) = -1/(-v \cdot k + i0)^2"),
    ".",
)
_POINTS = ("Each term is integrated over its points x. A propagator has its later point first.",)
_LOOPS = ("Each term is integrated over its loop momenta k.",)
_LEGS = ("All p are incoming, and sum to 0.",)
_CHARGED_LINE = (
    "A charged line is named by the field at the vertex that its momentum leaves. "
    "The particle that carries the momentum is the conjugate of that field."
)
_CHARGED_LINE_AT_POINTS = (
    "A charged line is named by the field at its earlier point, or at its first point if it has "
    "no direction. The particle that leaves that point is the conjugate of that field."
)
_CHARGED_LINE_AS_GIVEN = (
    "A charged line is named by the field at its first vertex, whichever way its arrow points."
)
_VERT = ("Vert multiplies the potential's numbers and couplings, which the terms have already.",)
_FLD_AND_NUM = (
    "The field and the momentum of each Fld(field,end,momentum) flow into its vertex. "
    "Num is the numerator of the propagator -i Num/(k^2 + m^2 - i0).",
)
_NO_NUMERATORS = (
    "This is not the whole integrand: each diagram is still to be multiplied by its numerator.",
)
_BARE_SUM = (
    "These are bare sums of weights and propagators, without any factor, field or momentum of "
    "the input. Multiply each by its diagram's sign and symmetry factor.",
)
_SCALELESS = (
    "It has the diagrams in which a body feels its own static field, whose terms may be singular.",
)
_INSTANTANEOUS = "off-shell lines instantaneous"
_RULES: HeadingSentence = (
    "The numerators are in ",
    Formula("D", "D"),
    " dimensions. The metric is mostly plus, and body W has the velocity ",
    Formula("vW", "v_W"),
    ".",
)
_POLARISATIONS = (
    " Leg n has the polarisation ",
    Formula("en", "e_n"),
    ", once for each index of its field.",
)
_LINE_MOMENTA = (
    "Momentum ",
    Formula("qn", "q_n"),
    " flows along ",
    Formula("line n", r"\mbox{line }n"),
    ", from its first vertex to its second.",
)


def charges_of_expansion(expansion: Expansion) -> str:
    """Return how the charged lines of a theory are named, or nothing if all its fields are real."""
    if all(field == conjugate for field, conjugate in expansion.theory.species):
        return ""
    return _CHARGED_LINE_AT_POINTS if expansion.process.legs is None else _CHARGED_LINE


def charges_of_given(diagrams: Sequence[Diagram]) -> str:
    """Return how the charged lines of a user's diagrams are named, or nothing if none is known."""
    namings = {d.naming for d in diagrams if any(line.is_charged for line in d.lines)}
    if "first vertex" in namings:
        return _CHARGED_LINE_AS_GIVEN
    return _CHARGED_LINE if "start of arrow" in namings else ""


def heading_of_expansion(
    expansion: Expansion, dressing: Dressing, numerators: bool, rules: bool
) -> list[HeadingSentence]:
    """Return the heading of a theory's terms: what was asked for, and how to read it."""
    theory, legs, *_ = expansion.process
    quantity = dressing.quantity
    integrals: list[HeadingSentence]
    if legs is None:
        what = "Magnusian"
        integrals = [_POINTS]
    elif theory.worldlines:
        what = "classical Magnusian"
        integrals = [_SOURCES]
        if legs:
            integrals.append(("All p are incoming.",))
    else:
        what = f"{len(legs)}-point Magnus amplitude"
        integrals = []
        if any(order.section.loops for order in expansion.orders):
            integrals.append(_LOOPS)
        if legs:
            integrals.append(_LEGS)
    if quantity.symbol != "chi":
        what = f"current {quantity.symbol}"
    facts = ", ".join(_facts(expansion, dressing))
    title = (f"The {what} of ", theory_name(theory), f": {facts}.")
    charges = charges_of_expansion(expansion)
    explanation = quantity.explanation(bool(charges), bool(theory.worldlines))
    heading: list[HeadingSentence] = [title, *explanation, *integrals]
    if charges:
        heading.append((charges,))
    if numerators:
        heading += [_VERT, _FLD_AND_NUM]
    if rules:
        heading.append(_RULES + _POLARISATIONS if legs else _RULES)
    if theory.worldlines and not (rules or numerators):
        heading.append(_NO_NUMERATORS)
    if theory.worldlines and "noscaleless" not in expansion.choice.filters:
        heading.append(_SCALELESS)
    return heading


def theory_name(theory: Theory) -> str | PotentialInHeading:
    """Return the name of a theory with a Lagrangian. Any other is named by its potential."""
    return theory.name if theory.lagrangian else PotentialInHeading(theory.name, theory.terms)


def size_facts(expansion: Expansion) -> list[str]:
    """Return a few words for each bound on the vertices and the loops."""
    sizes = expansion.sizes
    sign = "=" if sizes.exact else "at most"
    bounds = {"V": sizes.vertices, "L": sizes.loops}
    return [f"{letter} {sign} {size}" for letter, size in bounds.items() if size is not None]


def choice_facts(expansion: Expansion) -> list[str]:
    """Return a few words for the fields that are off shell, and for a selection."""
    facts = [f"{name} off shell" for name in expansion.choice.off_shell]
    if expansion.choice.selection is not None:
        facts.append("only the selected diagrams")
    return facts


def _facts(expansion: Expansion, dressing: Dressing) -> list[str]:
    """Return a few words for each part of the request."""
    theory, legs, *_ = expansion.process
    choice = expansion.choice
    facts = size_facts(expansion) + expansion.process.order_texts()
    if legs and theory.names_species:
        facts.append(f"legs {' '.join(legs)}")
    filters = choice.filters | {"maxcut"} if dressing.maxcut else choice.filters
    facts += [f"only {name}" for name in sorted(filters)]
    facts += choice_facts(expansion) + dressing.quantity.facts()
    if dressing.instantaneous:
        facts.append(_INSTANTANEOUS)
    facts.append(f"{dressing.quantity.basis.name} basis")
    if dressing.convention != CONVENTIONS[0]:
        facts.append(f"convention {dressing.convention}")
    return facts


def heading_of_given(
    diagrams: Sequence[Diagram], dressing: Dressing, integrand: bool, numerators: bool
) -> list[HeadingSentence]:
    """Return the heading of the terms of a user's own diagrams."""
    heading: list[HeadingSentence] = []
    quantity = dressing.quantity
    facts = quantity.facts() + ([_INSTANTANEOUS] if dressing.instantaneous else [])
    if facts:
        heading.append((f"Each diagram has {', '.join(facts)}.",))
    if quantity.symbol != "chi":
        heading.append((f"Their sum is {quantity.symbol}.",))
    may_have_charges = any(
        line.fields[0] != line.fields[1] for diagram in diagrams for line in diagram.lines
    )
    has_worldlines = any(diagram.has("worldlines") for diagram in diagrams)
    heading += quantity.explanation(may_have_charges, has_worldlines)
    if not integrand:
        return [*heading, _BARE_SUM, _LINE_MOMENTA]
    with_numerator = sum(bool(diagram.numerator) for diagram in diagrams)
    if with_numerator:
        vertices = "It has the numerator that the input gives"
        vertices += "." if with_numerator == len(diagrams) else ", which some diagrams lack."
    elif not numerators:
        vertices = "Numerators and vertex factors are not included."
    elif all(diagram.has("couplings") for diagram in diagrams):
        vertices = "Vert multiplies that and its couplings."
    else:
        vertices = "Vert is i times the textbook's vertex."
    heading.append((f"Each term has its diagram's factor. {vertices}",))
    if not all(diagram.has("factor") for diagram in diagrams):
        heading.append(("Where the input gives no sign and symmetry factor, that factor is 1.",))
    if any(has_a_name_for_each_line(d) and d.loops < len(d.lines) for d in diagrams):
        heading.append(("Where each line has its own momentum, the vertices must conserve it.",))
    if with_numerator:
        heading.append(_RULES)
    heading.append(("A propagator has the field of its line, and the momentum along its arrow.",))
    charges = charges_of_given(diagrams)
    if charges:
        heading.append((charges,))
    if any(diagram.sources for diagram in diagrams):
        heading.append(_SOURCES)
    if numerators:
        heading.append(_FLD_AND_NUM)
    return heading
