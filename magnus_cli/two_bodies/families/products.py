"""The scalar products of a diagram's vectors, in terms of the denominators of a family."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import combinations_with_replacement, product

from flint import fmpq_mat

from magnus_cli.integrands.algebra.dimension import Polynomial, Ring, ring_with, sum_of, variable
from magnus_cli.integrands.algebra.products import ScalarProducts
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.two_bodies.families.cover import Family
from magnus_cli.two_bodies.families.sectors import Vector
from magnus_cli.two_bodies.kinematics import Kinematics


def denominator_names(family: Family) -> list[str]:
    """Return the variable that stands for each denominator of a family."""
    return [f"x{position}" for position in range(len(family.numbers))]


def direction_names(kinematics: Kinematics) -> list[str]:
    """Return the variable for each direction of an impulse: e·q/q², or e·v/(γ² − 1)."""
    return [f"along_{vector}" for vector in kinematics.vectors]


def _ring_of(family: Family, kinematics: Kinematics) -> Ring:
    """Return the polynomials in a family's denominators, the directions, q² and γ."""
    names = [*denominator_names(family), *direction_names(kinematics), *kinematics.invariants]
    return ring_with(names)


@lru_cache(maxsize=64)
def _family_products(family: Family, kinematics: Kinematics) -> dict[tuple[str, str], Polynomial]:
    """Return the scalar product of each two of the loop momenta and the external vectors."""
    sector = family.sector
    ring = _ring_of(family, kinematics)
    known = {
        (first, second): variable(ring, invariant) * number if invariant else ring.constant(number)
        for first, second, number, invariant in kinematics.products
    }
    if sector.loops:
        # The denominators are linear in the products that the δ functions leave. Solve for those.
        inverse = fmpq_mat([sector.in_products(number) for number in family.numbers]).inv()
        qq = variable(ring, kinematics.transfer_squared)
        without_qq = [
            ring.gen(position) - qq * vector[-1] ** 2
            for position, (_, vector) in enumerate(family.denominators)
        ]
        solved = [
            sum_of((term * inverse[row, column] for column, term in enumerate(without_qq)), ring)
            for row in range(sector.size)
        ]
        for position, (i, j) in enumerate(sector.pairs):
            known[sector.names[i], sector.names[j]] = solved[position]
        for loop, worldline in enumerate(sector.loop_worldlines):
            other_velocity = kinematics.velocity(3 - worldline)
            known[sector.names[loop], other_velocity] = -solved[len(sector.pairs) + loop]
    names = [*sector.names, *kinematics.velocities]
    zeros = dict.fromkeys(product(names, names), ring.constant(0))
    return zeros | known | {(second, first): value for (first, second), value in known.items()}


def products_in(
    family: Family,
    kinematics: Kinematics,
    momenta: Mapping[str, Vector],
    dropped: Collection[int],
) -> ScalarProducts:
    """Return the products of a diagram's `momenta`, each given in those of the family.

    The denominators at the `dropped` positions are set to 0.
    """
    ring = _ring_of(family, kinematics)
    known = _family_products(family, kinematics)
    vectors = {name: family.sector.momentum(vector) for name, vector in momenta.items()}
    vectors |= {name: Momentum.named(name) for name in kinematics.velocities}
    zeros: dict[str | int, int] = dict.fromkeys(dropped, 0)
    table = {}
    for first, second in combinations_with_replacement(vectors, 2):
        terms = (known[a, b] * int(m * n) for a, m in vectors[first] for b, n in vectors[second])
        table[first, second] = table[second, first] = sum_of(terms, ring).subs(zeros)
    return ScalarProducts(ring, tuple(vectors), table)


def with_polarisation(products: ScalarProducts, kinematics: Kinematics) -> ScalarProducts:
    """Add the products with the polarisation of an impulse.

    After the loops are done, it sees only the part of a vector in the space of q, v1 and v2.
    """
    ring, vectors, table = products
    gamma = variable(ring, kinematics.lorentz_factor)
    along_q, along_1, along_2 = (variable(ring, name) for name in direction_names(kinematics))
    polarisation = kinematics.polarisation
    added = {}
    for name in vectors:
        on_q, on_1, on_2 = (table[name, external] for external in kinematics.vectors)
        added[name, polarisation] = added[polarisation, name] = (
            on_q * along_q + (on_1 - gamma * on_2) * along_1 + (on_2 - gamma * on_1) * along_2
        )
    return ScalarProducts(ring, (*vectors, polarisation), table | added)
