"""Which terms are singular as they stand, and why. A line that is off shell has no pole."""

from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.filters import around_self_energies, bridges_before
from magnus_cli.integrands.feynman_diagrams.worldlines import has_one_energy_twice

TADPOLE, ON_A_LEG, SELF_ENERGY, TWICE_ON_SHELL = "tadpole", "leg", "self-energy", "twice on shell"
ONE_ENERGY = "one energy"


class Cause(NamedTuple):
    """What a singular term has, and what the user can do about it."""

    what: str
    advice: str
    # Whether the advice names a filter, which cannot tell that a line is off shell.
    has_filter: bool = False


CAUSES = {
    TADPOLE: Cause("a line of momentum 0", "--only notadpole drops them", has_filter=True),
    ON_A_LEG: Cause(
        "a line with the momentum of a leg, which is singular on the mass shell",
        "--only onshell drops them",
        has_filter=True,
    ),
    SELF_ENERGY: Cause(
        "two lines of one momentum, around a self-energy",
        "that is singular only where they can be on shell, which --incoming tells. "
        "--only nosigma drops regular terms too, such as the vacuum polarisation in an exchange",
    ),
    TWICE_ON_SHELL: Cause(
        "a Wightman line whose momentum another line has too",
        "no filter drops just these, and --only nosigma drops regular terms too",
    ),
    ONE_ENERGY: Cause(
        "one energy on two lines of a worldline",
        "that is harmless in dimensional regularisation",
    ),
}


def singular_bridges(diagram: Diagram) -> list[str]:
    """Return the causes that lie in a bridge, and so are in all terms of a diagram."""
    legs_beyond = {TADPOLE: 0, ON_A_LEG: 1}
    return [
        c for c, legs in legs_beyond.items() if bridges_before(diagram, legs) - diagram.off_shell
    ]


def singular_causes(diagram: Diagram) -> list[str]:
    """Return why a diagram may be singular. Without kinematics, any self-energy may be.

    >>> from magnus_cli.integrands.feynman_diagrams.diagram import bare_diagram
    >>> lollipop = bare_diagram("1234", [(0, 1), (1, 2), (1, 3), (2, 3), (2, 3)])
    >>> singular_causes(lollipop.knowing("legs"))
    ['tadpole', 'self-energy']
    """
    if diagram.has("worldlines"):
        return [ONE_ENERGY] if has_one_energy_twice(diagram) else []
    if not diagram.has("legs"):
        return []
    causes = singular_bridges(diagram)
    if not all(map(diagram.off_shell.issuperset, around_self_energies(diagram))):
        causes.append(SELF_ENERGY)
    return causes
