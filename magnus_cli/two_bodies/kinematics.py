"""The vectors of two bodies that stand outside the loops, and their scalar products."""

from typing import NamedTuple


class ExternalProduct(NamedTuple):
    """The scalar product of two external vectors: a number, times an invariant if it has one."""

    first: str
    second: str
    number: int
    invariant: str | None = None

    @property
    def text(self) -> str:
        """The value as any program reads it, such as 0, qq or -gamma."""
        if self.invariant is None:
            return str(self.number)
        return {1: "", -1: "-"}.get(self.number, f"{self.number}*") + self.invariant


class Kinematics(NamedTuple):
    """The names of the external vectors and of their invariants. The metric is mostly plus."""

    # The momentum q that body 1 gives to body 2, and q².
    transfer: str
    transfer_squared: str
    # The velocities of the bodies, and γ = −v1·v2.
    velocities: tuple[str, str]
    lorentz_factor: str
    # The vector that takes the index of an impulse.
    polarisation: str

    @property
    def vectors(self) -> tuple[str, ...]:
        """The external vectors, which are also the directions of an impulse."""
        return self.transfer, *self.velocities

    @property
    def invariants(self) -> tuple[str, str]:
        """The variables on which a scalar product can depend."""
        return self.transfer_squared, self.lorentz_factor

    @property
    def products(self) -> tuple[ExternalProduct, ...]:
        """The scalar product of each two external vectors."""
        q = self.transfer
        v1, v2 = self.velocities
        return (
            ExternalProduct(q, q, 1, self.transfer_squared),
            ExternalProduct(q, v1, 0),
            ExternalProduct(q, v2, 0),
            ExternalProduct(v1, v1, -1),
            ExternalProduct(v1, v2, -1, self.lorentz_factor),
            ExternalProduct(v2, v2, -1),
        )

    def velocity(self, worldline: int) -> str:
        """Return the velocity of body 1 or 2."""
        return self.velocities[worldline - 1]


TWO_BODIES = Kinematics("q1", "qq", ("v1", "v2"), "gamma", "e1")
