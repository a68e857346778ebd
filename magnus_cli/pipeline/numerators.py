"""The step at which a diagram gets its numerator, if the request has `--rules`."""

from dataclasses import replace

from magnus_cli.errors import InputError
from magnus_cli.feynman_diagrams.diagram import Diagram
from magnus_cli.feynman_diagrams.expansion import Expansion
from magnus_cli.feynman_diagrams.lagrangian import Lagrangian
from magnus_cli.feynman_diagrams.momenta import routed
from magnus_cli.feynman_diagrams.worldlines import pieces
from magnus_cli.rules.limits import check_vertex_size


def rules_for(expansion: Expansion, way_out: str = "--numerators") -> Lagrangian:
    """Return the Lagrangian whose rules these diagrams get. Too large a vertex is refused now."""
    if not (lagrangian := expansion.theory.lagrangian):
        raise InputError(
            "Feynman rules come from a `lagrangian`, but this theory has a potential. "
            f"Give it a Lagrangian, as gravity has, or use {way_out}"
        )
    for _, diagram in expansion.diagrams():
        for vertex in diagram.vertices:
            check_vertex_size(lagrangian, vertex.fields)
    return lagrangian


def with_numerator(lagrangian: Lagrangian | None, diagram: Diagram) -> Diagram:
    """Return a diagram with its momenta and, if there is a Lagrangian, with its numerator."""
    diagram = routed(diagram)
    if lagrangian is None:
        return diagram
    # This loads python-flint, for which no other request should wait.
    from magnus_cli.rules.numerators import numerator_text

    return replace(diagram, numerator=numerator_text(lagrangian, diagram))


def numerator_cost(diagram: Diagram) -> int:
    """Return about the work of a numerator, counted in terms. It grows with each momentum."""
    momenta = len(pieces(diagram)) + sum(1 for leg in diagram.legs if leg.momentum)
    return 20 << 2 * momenta
