"""The names, columns and heading of a file of terms, which are fixed before any is written."""

import re
from collections.abc import Sequence

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, NumberedDiagram
from magnus_cli.integrands.feynman_diagrams.momenta import entering_momenta
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum, by_number
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.generation.generator import numbered
from magnus_cli.integrands.pipeline.headings import (
    charges_of_expansion,
    charges_of_given,
    heading_of_expansion,
    heading_of_given,
)
from magnus_cli.integrands.terms.bases import FEYNMAN
from magnus_cli.integrands.terms.dress import Dressing
from magnus_cli.integrands.terms.weights import Kind
from magnus_cli.integrands.theories.lagrangian import Lagrangian
from magnus_cli.integrands.writing.contents import Contents, OneSum, SumForEachDiagram
from magnus_cli.integrands.writing.names import Name


def _kinds(dressing: Dressing, has_off_shell: bool) -> tuple[Kind, ...]:
    """Return the kinds of line that can occur. Only the BW basis has a third, for off shell."""
    kinds = dressing.quantity.basis.kinds
    return kinds if has_off_shell else kinds[:2]


def contents_of_expansion(
    expansion: Expansion, dressing: Dressing, numerators: bool, rules: Lagrangian | None
) -> Contents:
    """Return the contents of `expand`: one sum, whose table has a graph in each row."""
    theory, legs, *_ = expansion.process
    quantity = dressing.quantity
    kinds = _kinds(dressing, bool(expansion.choice.off_shell or theory.worldlines))
    names = [Name("coupling", name) for name in theory.couplings]
    if theory.names_species or legs is None or numerators:
        names += [Name("field", name) for name in theory.fields]
    columns = ["vertices", "loops", *(kind.name for kind in kinds)]
    columns += ["omega", "sigma", "coefficient", "hbar", "i", "couplings"]
    columns += ["fields"] if legs is None else ["legs", "family", "momenta"]
    if theory.names_species:
        columns.append("species")
    if theory.worldlines:
        columns += ["worldlines", "sources"]
    own_names = expansion.generator.own_names()
    if rules:
        own_names += numbered("v", len(theory.worldlines))
        own_names += numbered("e", len(expansion.process.leg_fields))
    keys = {
        "basis": quantity.basis.name,
        "potential": theory.name,
        "convention": dressing.convention,
    }
    if quantity.tells_singular_terms:
        columns.append("singular")
    return Contents(
        dressing,
        OneSum(quantity.symbol, has_points=legs is None),
        kinds,
        tuple(names),
        tuple(own_names),
        tuple(heading_of_expansion(expansion, dressing, numerators, rules is not None)),
        tuple(columns),
        tuple(keys.items()),
        has_sources=bool(theory.worldlines),
        has_numerators=numerators,
        has_polynomials=rules is not None,
        rules=rules,
        charges=charges_of_expansion(expansion),
        marks_singular=quantity.tells_singular_terms,
    )


def contents_of_given(
    given: Sequence[NumberedDiagram], dressing: Dressing, integrand: bool, numerators: bool
) -> Contents:
    """Return the contents of `dress`: a sum for each diagram, whose table has routings."""
    diagrams = [diagram for _, diagram in given]
    columns = ["diagram", "routing", "omega", "name", "lines"]
    if integrand:
        columns += ["factor", "species", "momenta"]
        names = _names_in(diagrams, numerators)
        own_names = []
    else:
        most_lines = max((len(diagram.lines) for diagram in diagrams), default=0)
        names = []
        own_names = numbered("q", most_lines)
    if dressing.quantity.basis == FEYNMAN or any(diagram.i_power for diagram in diagrams):
        columns.append("i")
    has = {
        "couplings": any(diagram.couplings for diagram in diagrams),
        "sources": any(diagram.sources for diagram in diagrams),
        "numerator": any(diagram.numerator for diagram in diagrams),
    }
    columns += [key for key, is_there in has.items() if is_there]
    if dressing.quantity.tells_singular_terms:
        columns.append("singular")
    return Contents(
        dressing,
        SumForEachDiagram(last_number=given[-1][0] if given else 0),
        _kinds(dressing, any(diagram.off_shell for diagram in diagrams)),
        tuple(names),
        tuple(own_names),
        tuple(heading_of_given(diagrams, dressing, integrand, numerators)),
        tuple(columns),
        has_factors=integrand,
        has_sources=has["sources"],
        has_numerators=numerators,
        has_polynomials=has["numerator"],
        charges=charges_of_given(diagrams) if integrand else "",
        marks_singular=dressing.quantity.tells_singular_terms,
    )


def _names_in(diagrams: Sequence[Diagram], numerators: bool) -> list[Name]:
    """Return the momenta, fields and couplings that the terms of a user's diagrams will name."""
    momenta = set[Momentum]()
    fields = dict[str, None]()
    couplings = dict[str, None]()
    for diagram in diagrams:
        momenta.update(line.momentum for line in diagram.lines)
        momenta.update(momentum for _, momentum in entering_momenta(diagram))
        momenta.update(map(Momentum.named, set(re.findall(r"[a-z][0-9]+", diagram.numerator))))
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
