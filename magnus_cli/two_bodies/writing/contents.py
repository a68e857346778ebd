"""What a writer must know of some integrals before their first term."""

from typing import NamedTuple

from magnus_cli.integrands.writing.contents import HeadingSentence
from magnus_cli.integrands.writing.names import Name
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import FamilyDefinition

WHY_NO_SYMMETRIES = (
    "Integration by parts holds whatever the sides are, so each master integral inherits the sides "
    "of the integral that it came from. But symmetries that a reduction program finds know nothing "
    "of i0, and would merge different integrals. Leave them off."
)


class IntegralContents(NamedTuple):
    """The name of the sum, its families and its couplings, and the sentences that explain it."""

    # chi, J, or theta for the angle.
    symbol: str
    # Whether each term lies along a vector.
    has_directions: bool
    kinematics: Kinematics
    families: tuple[FamilyDefinition, ...]
    couplings: tuple[Name, ...]
    title: HeadingSentence
    # What the sum, a family and a term mean.
    definitions: tuple[HeadingSentence, ...]
