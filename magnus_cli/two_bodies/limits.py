"""The requests that `integrals` refuses, each before any long work."""

from collections.abc import Iterable

from magnus_cli.errors import InputError, counted
from magnus_cli.integrands.feynman_diagrams.couplings import couplings_text
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram
from magnus_cli.integrands.feynman_diagrams.naming import Choice, off_shell_fields
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.generation.tree_generator import MAX_TREE_VERTICES
from magnus_cli.integrands.pipeline.options import TermOptions
from magnus_cli.integrands.pipeline.requests import expansion_for
from magnus_cli.integrands.theories.process import Process
from magnus_cli.two_bodies.results import REGIONS

MAX_LOOPS = 5
MAX_EVALUATED_LOOPS = 2


def check_process(asked: Process, choice: Choice, terms: TermOptions) -> None:
    """Refuse a request that is not for χ or for an impulse of two bodies."""
    theory = asked.theory
    legs = asked.leg_fields
    if len(theory.worldlines) != 2:
        raise InputError(
            "integrals are for two bodies, whose only scale is the momentum q between them, "
            f"but this theory has {counted(len(theory.worldlines), 'worldline')}"
        )
    for field in legs:
        if theory.worldline_of(field) == BULK:
            raise InputError(
                f"the leg {field} is in the bulk, so its momentum would be a further scale of the "
                "integrals; `magnus expand --rules` gives the integrand"
            )
    if len(legs) > 1 or (legs and terms.observe is None):
        raise InputError(
            "integrals are for chi, which has no leg, and for an impulse, whose one leg is "
            f"observed: --legs {legs[0]} --observe p1"
        )
    for field in off_shell_fields(choice.off_shell, theory.species, "is not a field"):
        if theory.worldline_of(field) != BULK:
            raise InputError(
                f"--off-shell {field}: an energy needs a side, or its partial fractions are wrong"
            )


def check_diagram(diagram: Diagram, is_evaluated: bool, has_off_shell: bool) -> None:
    """Refuse a diagram with a mass in the bulk, or with too many loops."""
    for vertex in diagram.vertices:
        if vertex.worldline == BULK and len(vertex.fields) < 3:
            term = " ".join([couplings_text(vertex.couplings), *vertex.fields])
            raise InputError(
                f"the bulk vertex {term} has fewer than three fields. It gives a mass, or one line "
                "twice, and the integrals are those of a massless bulk; "
                "set the --order of its coupling to 0"
            )
    loops = len(diagram.sources) - 2
    if loops > MAX_LOOPS:
        raise InputError(f"the integrals have {loops} loops, but the limit is {MAX_LOOPS}")
    if is_evaluated:
        check_loops_of_value(loops, has_off_shell)


def check_whole_orders(
    asked: Process, vertices: int, choice: Choice, diagrams: Iterable[Diagram]
) -> None:
    """Refuse a bound on the vertices that leaves out some diagrams of a product of couplings."""
    for couplings in dict.fromkeys(diagram.couplings for diagram in diagrams):
        powers = dict.fromkeys(asked.theory.couplings, 0) | dict(couplings)
        exact = Process(asked.theory, asked.legs, tuple(powers.items()))
        try:
            whole = expansion_for(exact, Sizes(MAX_TREE_VERTICES), choice._replace(selection=None))
            larger = (order for order in whole.orders if order.section.vertices > vertices)
            is_cut = any(next(whole.diagrams_at(order), None) for order in larger)
        except InputError:  # All of its diagrams are too many to list, and these few are not.
            is_cut = True
        if is_cut:
            order = ",".join(f"{name}={power}" for name, power in couplings)
            raise InputError(
                f"--vertices {vertices} leaves out some diagrams of {couplings_text(couplings)}; "
                f"in its place, give an order such as --order {order}"
            )


def check_loops_of_value(loops: int, has_off_shell: bool) -> None:
    """Refuse the value of integrals with more loops than we can do, or with the wrong sides."""
    if loops > MAX_EVALUATED_LOOPS:
        raise InputError(
            f"values are known to two loops, but these integrals have {loops}. Ask for a lower "
            "order, or export the integrals for a reduction program: --format kira, or wolfram for "
            "FIRE and LiteRed"
        )
    if loops == 2 and has_off_shell:
        raise InputError(
            "at two loops, --off-shell gives neither the whole value nor its conservative part: it "
            "loses the radiated momentum, and keeps the radiation reaction. For the conservative "
            "part, give --region potential in its place"
        )


def check_angle(has_legs: bool) -> None:
    """Refuse the angle of anything but χ."""
    if has_legs:
        raise InputError("the angle comes from chi, and so takes no legs")


def check_region(region: str | None) -> None:
    """Refuse an unknown region."""
    if region not in (None, *REGIONS):
        raise InputError(f"the region is {' or '.join(REGIONS)}, not {region!r}")


def check_direction_of_value(symbol: str, has_directions: bool) -> None:
    """Refuse the value of a current, given by its `symbol`, whose terms lie along no vector."""
    if symbol == "J" and not has_directions:
        raise InputError("without the Feynman rules an impulse has no direction, and so no value")
