"""What reduction programs need to know of a family. To them a δ function is a cut propagator."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import FamilyDefinition


class VectorNotation(NamedTuple):
    """How a program writes the square of a momentum, and the scalar product of two vectors."""

    square: Callable[[Momentum], str]
    dot: Callable[[str, str], str]


def denominator_texts(
    family: FamilyDefinition, kinematics: Kinematics, notation: VectorNotation
) -> list[str]:
    """Return the denominators of a family in a program's notation."""
    texts = []
    for worldline, momentum in family.denominators:
        if worldline == BULK:
            texts.append(notation.square(momentum))
            continue
        velocity = kinematics.velocity(worldline)
        energy = Momentum([(notation.dot(name, velocity), -times) for name, times in momentum])
        texts.append(str(energy))
    return texts


def propagator_texts(
    family: FamilyDefinition, kinematics: Kinematics, notation: VectorNotation
) -> list[str]:
    """Return the denominators, and then the argument of each δ function."""
    deltas = [
        notation.dot(name, kinematics.velocity(worldline)) for name, worldline in family.loops
    ]
    return denominator_texts(family, kinematics, notation) + deltas


def with_cuts(family: FamilyDefinition, powers: tuple[int, ...]) -> tuple[int, ...]:
    """Return the indices of an integral, in which each δ function has the power 1."""
    return powers + (1,) * len(family.loops)


def joined(items: Iterable[object], separator: str = ", ") -> str:
    """Return any items as one text, with a separator between them."""
    return separator.join(map(str, items))
