"""What reduction programs need to know of a family. To them a δ function is a cut propagator."""

from collections.abc import Callable, Iterable

from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.two_bodies.results import IntegralFamily

EXTERNAL = ("q1", "v1", "v2")
SCALAR_PRODUCTS = (
    ("q1", "q1", "qq"),
    ("q1", "v1", "0"),
    ("q1", "v2", "0"),
    ("v1", "v1", "-1"),
    ("v1", "v2", "-gamma"),
    ("v2", "v2", "-1"),
)


def denominators(
    family: IntegralFamily, square: Callable[[Momentum], str], dot: Callable[[str, str], str]
) -> list[str]:
    """Return the denominators in a program's notation for a square and for a scalar product."""
    return [
        square(k)
        if worldline == BULK
        else str(Momentum([(dot(name, f"v{worldline}"), -times) for name, times in k]))
        for worldline, k in family.denominators
    ]


def propagators(
    family: IntegralFamily, square: Callable[[Momentum], str], dot: Callable[[str, str], str]
) -> list[str]:
    """Return the denominators, and then the argument of each δ function."""
    deltas = [dot(name, f"v{worldline}") for name, worldline in family.loops]
    return denominators(family, square, dot) + deltas


def with_cuts(family: IntegralFamily, powers: tuple[int, ...]) -> tuple[int, ...]:
    """Return the indices of an integral, in which each δ function has the power 1."""
    return powers + (1,) * len(family.loops)


def joined(items: Iterable[object], separator: str = ", ") -> str:
    return separator.join(map(str, items))
