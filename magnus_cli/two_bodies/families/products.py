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

# The directions of an impulse. Each has a variable: e1·q1/q², or e1·v_W/(γ² − 1).
ALONG = ("q1", "v1", "v2")
KINEMATICS = ("qq", "gamma")


def denominator_names(family: Family) -> list[str]:
    return [f"x{position}" for position in range(len(family.numbers))]


def ring_of(family: Family) -> Ring:
    """Return the polynomials in a family's denominators, the directions, q² and γ."""
    return ring_with([*denominator_names(family), *(f"along_{v}" for v in ALONG), *KINEMATICS])


@lru_cache(maxsize=64)
def _own_products(family: Family) -> dict[tuple[str, str], Polynomial]:
    """Return the products of the loop momenta, q and the velocities, by solving for them."""
    sector, ring = family.sector, ring_of(family)
    qq, gamma = (variable(ring, name) for name in KINEMATICS)
    names = [*sector.names, "v1", "v2"]
    table = {pair: ring.constant(0) for pair in product(names, names)}
    known = {("q1", "q1"): qq, ("v1", "v2"): -gamma}
    known |= {(v, v): ring.constant(-1) for v in ("v1", "v2")}
    if sector.loops:
        inverse = fmpq_mat([sector.in_products(number) for number in family.numbers]).inv()
        without_qq = [
            ring.gen(position) - qq * vector[-1] ** 2
            for position, (_, vector) in enumerate(family.denominators)
        ]
        solved = [
            sum_of((its * inverse[row, column] for column, its in enumerate(without_qq)), ring)
            for row in range(sector.size)
        ]
        known |= {(names[i], names[j]): solved[n] for n, (i, j) in enumerate(sector.pairs)}
        for loop, own in enumerate(sector.loop_worldlines):
            known[names[loop], f"v{3 - own}"] = -solved[len(sector.pairs) + loop]
    return table | known | {(b, a): value for (a, b), value in known.items()}


def products_in(
    family: Family, momenta: Mapping[str, Vector], is_impulse: bool, dropped: Collection[int]
) -> ScalarProducts:
    """Return the products of a diagram's momenta, which are these vectors in the family's.

    The denominators at the `dropped` positions are set to 0. The polarisation e1 of an impulse sees
    only the part of each vector that lies in the space of q, v1 and v2.
    """
    ring, own = ring_of(family), _own_products(family)
    vectors = {name: family.sector.momentum(vector) for name, vector in momenta.items()}
    vectors |= {v: Momentum.named(v) for v in ("v1", "v2")}
    zeros: dict[str | int, int] = dict.fromkeys(dropped, 0)
    table = {}
    for first, second in combinations_with_replacement(vectors, 2):
        terms = (own[a, b] * int(m * n) for a, m in vectors[first] for b, n in vectors[second])
        table[first, second] = table[second, first] = sum_of(terms, ring).subs(zeros)
    if not is_impulse:
        return ScalarProducts(ring, tuple(vectors), table)
    gamma = variable(ring, "gamma")
    along_q, along_1, along_2 = (variable(ring, f"along_{v}") for v in ALONG)
    for name in vectors:
        on_q, on_1, on_2 = (table[name, v] for v in ALONG)
        table[name, "e1"] = table["e1", name] = (
            on_q * along_q + (on_1 - gamma * on_2) * along_1 + (on_2 - gamma * on_1) * along_2
        )
    return ScalarProducts(ring, (*vectors, "e1"), table)
