"""The step at which a diagram gets its numerator, if the request has `--rules`."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.momenta import routed
from magnus_cli.integrands.feynman_diagrams.worldlines import pieces
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.rules.limits import check_vertex_size
from magnus_cli.integrands.theories.lagrangian import Lagrangian

_SIMPLEST_NUMERATOR_COST = 20
_COST_FACTOR_OF_A_MOMENTUM = 4


def rules_for(expansion: Expansion, for_a_potential: str, without_rules: str) -> Lagrangian:
    """Return the Lagrangian whose rules these diagrams get. What would fail is refused now.

    The last two arguments are the ways out that a refusal names.
    """
    lagrangian = expansion.theory.lagrangian
    if not lagrangian:
        raise InputError(
            "Feynman rules come from a `lagrangian`, but this theory has a potential. "
            f"Give it a Lagrangian, as gravity has, or use {for_a_potential}"
        )
    check_rules_apply(lagrangian, lambda: (d for _, d in expansion.diagrams()), without_rules)
    return lagrangian


def check_rules_apply(
    lagrangian: Lagrangian, diagrams: Callable[[], Iterable[Diagram]], without_rules: str
) -> None:
    """Refuse diagrams with too large a vertex, or that do not solve the equations of motion."""
    # This loads python-flint, for which no other request should wait.
    from magnus_cli.integrands.rules.branches import check_branches

    for diagram in diagrams():
        for vertex in diagram.vertices:
            try:
                check_vertex_size(lagrangian, vertex.fields)
            except InputError as error:
                raise InputError(f"{error}, or give {without_rules}") from None
    check_branches(lagrangian, diagrams)


def with_numerator(lagrangian: Lagrangian | None, diagram: Diagram) -> Diagram:
    """Return a diagram with its momenta and, if there is a Lagrangian, with its numerator."""
    diagram = routed(diagram)
    if lagrangian is None:
        return diagram
    # This loads python-flint, for which no other request should wait.
    from magnus_cli.integrands.rules.numerators import numerator_text

    return replace(diagram, numerator=numerator_text(lagrangian, diagram))


def numerator_cost(diagram: Diagram) -> int:
    """Estimate the work of a numerator, counted in terms.

    It grows with each independent momentum.
    """
    momenta = len(pieces(diagram)) + sum(1 for leg in diagram.legs if leg.momentum)
    return int(_SIMPLEST_NUMERATOR_COST * _COST_FACTOR_OF_A_MOMENTUM**momenta)
