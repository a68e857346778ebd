"""The scattering angle in the centre-of-mass frame. It is positive for attraction.

θ = (∂χ/∂|b|)/P,      where P = m1 m2 p/E is the momentum of each body.
"""

from collections.abc import Sequence

from magnus_cli.integrands.feynman_diagrams.couplings import product_of
from magnus_cli.two_bodies.results import ENERGY, LOG_B, ROOT, B
from magnus_cli.two_bodies.values.combinations import Combination
from magnus_cli.two_bodies.values.evaluation import Values


def scattering_angle(chi: Values, masses: Sequence[str]) -> Values:
    """Return θ, given χ and the names of the two masses.

    The division by them is in the couplings.
    """
    over_masses = [((mass, -1),) for mass in masses]
    energy_over_p = Combination.of({ENERGY: 1, ROOT: -1})
    angle = {
        (product_of([couplings, *over_masses]), along, region): _by_b(value) * energy_over_p
        for (couplings, along, region), value in chi.items()
    }
    return {key: value for key, value in angle.items() if value}


def _by_b(value: Combination) -> Combination:
    """Return the derivative by |b|. A term has a power of it, or its logarithm."""
    total = Combination()
    for atoms, ratio in value:
        powers = dict(atoms)
        factor = powers.pop(LOG_B, 0) or powers.get(B, 0)
        total += Combination.of(powers | {B: powers.get(B, 0) - 1}, ratio * factor)
    return total
