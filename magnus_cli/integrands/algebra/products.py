"""The scalar products of some vectors, as polynomials in whatever variables their user wants."""

from typing import NamedTuple

from magnus_cli.integrands.algebra.dimension import Polynomial, Ring


class ScalarProducts(NamedTuple):
    """The scalar product of each two of the named vectors, in both orders.

    The vectors are a diagram's independent momenta, the velocities v1, v2, … of its worldlines,
    and the polarisations e1, e2, … of its legs.
    """

    ring: Ring
    vectors: tuple[str, ...]
    table: dict[tuple[str, str], Polynomial]
