"""What is refused before any work: requests that do not fit, or could not be finished."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, NumberedDiagram, Vertex
from magnus_cli.integrands.feynman_diagrams.filters import (
    has_off_shell_loop,
    off_shell_lines_in_loops,
)
from magnus_cli.integrands.feynman_diagrams.preparation import described
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.generation.generator import too_large
from magnus_cli.integrands.terms.bases import BW, COLOR
from magnus_cli.integrands.terms.dress import CONVENTIONS, Dressing
from magnus_cli.integrands.terms.quantities import Quantity
from magnus_cli.integrands.terms.real_particles import RealParticles
from magnus_cli.weights.enumeration.limits import MAX_ROWS, estimate_row_count, why_too_large
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.graph import Basis, Section

# The estimate ignores symmetries and zeros, so it is about ten times too high.
MAX_TERMS = 10**11


def _remarks_on(diagram: Diagram, quantity: Quantity) -> list[str]:
    """Return what the user should know about this diagram's legs, or refuse them."""
    quantity.weighing(diagram)
    return quantity.remarks(diagram)


def _check_for_worldlines(dressing: Dressing) -> None:
    """Refuse the options that have no meaning with worldlines."""
    if dressing.maxcut:
        raise InputError("--only maxcut is not for worldlines; their filter is noscaleless")
    if isinstance(dressing.quantity, RealParticles):
        raise InputError("--incoming is not for worldlines, whose sources conserve no momentum")
    if dressing.quantity.basis != BW or dressing.convention != CONVENTIONS[0]:
        raise InputError("worldlines need the BW basis, in the convention guo")


def check_expansion(expansion: Expansion, dressing: Dressing) -> list[str]:
    """Refuse the terms of a theory if need be, and return what the user should know."""
    quantity = dressing.quantity
    legs = expansion.process.unplaced_legs()
    if expansion.theory.worldlines:
        _check_for_worldlines(dressing)
    if quantity.option and not legs:
        raise InputError(f"{quantity.option} needs --legs")
    remarks = _remarks_on(Diagram((Vertex(""),), (), legs), quantity)
    for order in expansion.orders:
        reason = quantity.why_too_large(order.section)
        if reason:
            raise too_large(order.section, reason)
    if quantity.uses_tables and not expansion.theory.worldlines:
        _check_tables(expansion, quantity)
    expansion.check_size()
    has_loops = any(order.section.loops for order in expansion.orders)
    if expansion.choice.off_shell and quantity.basis == BW and has_loops:
        for number, diagram in expansion.diagrams():
            _check_off_shell_lines(number, diagram, dressing)
    if expansion.choice.selection:
        return remarks
    terms = Fraction(0)
    for order in expansion.orders:
        terms += sum(dressing.size(bare)[0] * n for bare, n in expansion.generator.examples(order))
        if terms > MAX_TERMS:
            raise too_large(order.section, f"by estimate, it passes {MAX_TERMS:,} terms, the limit")
    return remarks


def _check_off_shell_lines(number: int, diagram: Diagram, dressing: Dressing) -> None:
    """Refuse an off-shell line in a loop, for which the rule of the BW basis does not hold."""
    lines = off_shell_lines_in_loops(diagram)
    if not lines:
        return
    if has_off_shell_loop(diagram):
        cause = "a loop is made of off-shell lines alone"
        way_out = "Give --basis feynman"
    elif not dressing.instantaneous:
        cause = f"the off-shell line {diagram.line_text(diagram.lines[lines[0]])} is in a loop"
        way_out = "For a heavy field give --basis feynman; for a potential mode, --instantaneous"
    else:
        return
    raise InputError(
        f"{described(number, diagram)}: {cause}, where the loop momentum reaches the mass shell, "
        f"so the BW basis would lose terms. {way_out}"
    )


def _check_tables(expansion: Expansion, quantity: Quantity) -> None:
    """Refuse an expansion whose weights would need a table that is past the limits."""
    basis: Basis = "color" if quantity.basis == COLOR else "bw"
    rows = 0
    for section, _, valence, _ in expansion.orders:
        selection = Selection(basis, descendants=True, max_valence=valence)
        reason = why_too_large(selection, section)
        if reason:
            raise too_large(section, reason)
        rows += 0 if expansion.choice.selection else estimate_row_count(selection, section)
        if rows > MAX_ROWS:
            raise too_large(section, f"by estimate, it passes the limit of {MAX_ROWS:,} graphs")


def check_given(diagrams: Iterable[NumberedDiagram], dressing: Dressing) -> Iterator[str]:
    """Refuse a user's diagram that does not fit the quantity, and yield what they should know."""
    quantity = dressing.quantity
    for number, diagram in diagrams:
        if quantity.basis == BW:
            _check_off_shell_lines(number, diagram, dressing)
        if (quantity.option or diagram.has("worldlines")) and not diagram.why_vanishes:
            with blamed_on(described(number, diagram)):
                if diagram.has("worldlines"):
                    _check_for_worldlines(dressing)
                section = Section(len(diagram.vertices), diagram.loops)
                reason = quantity.why_too_large(section, len(diagram.off_shell))
                if reason:
                    raise InputError(f"it is too large: {reason}")
                yield from _remarks_on(diagram, quantity)
