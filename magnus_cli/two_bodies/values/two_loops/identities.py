"""The eight identities of integration by parts: ∂/∂k_i · u, for u = k1, k2, q and n.

They hold whatever the sides are.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly_ctx

from magnus_cli.integrands.algebra.dimension import Polynomial
from magnus_cli.two_bodies.values.combinations import RING

_WITH_DENOMINATORS = fmpq_mpoly_ctx.get((*(f"D{n}" for n in range(1, 8)), "gamma"), "lex")
_VECTORS = ("k1", "k2", "q", "n")


class Shift(NamedTuple):
    """A term of an identity. Its integral has the powers of the seed, plus `change`.

    Its coefficient is `constant`, plus each of the `slopes` times the seed's power at its position.
    """

    change: tuple[int, ...]
    constant: Polynomial
    slopes: tuple[tuple[int, Polynomial], ...]


def _scalar_products(gamma: Polynomial) -> dict[tuple[str, str], Polynomial]:
    """Return the product of each two vectors, in terms of the denominators."""
    d1, d2, d3, d4, d5, w1, w2, _ = _WITH_DENOMINATORS.gens()
    one = _WITH_DENOMINATORS.constant(1)
    products = {
        ("k1", "k1"): d1,
        ("k2", "k2"): d2,
        ("k1", "k2"): (d5 - d1 - d2) / 2 + (gamma - 1) * w1 * w2,
        ("k1", "q"): (d1 + 1 - d3) / 2,
        ("k2", "q"): (d4 - d2 - 1) / 2,
        ("k1", "n"): -w2,
        ("k2", "n"): w1,
        ("q", "q"): one,
        ("n", "n"): one,
        ("q", "n"): 0 * one,
    }
    return products | {(b, a): value for (a, b), value in products.items()}


def _gradients(gamma: Polynomial) -> dict[str, dict[int, dict[str, Polynomial | int]]]:
    """Return ∂D_j/∂k_i for each loop momentum and each j, as a coefficient of each vector."""
    *_, w1, w2, _ = _WITH_DENOMINATORS.gens()
    return {
        "k1": {
            1: {"k1": 2},
            3: {"k1": 2, "q": -2},
            5: {"k1": 2, "k2": 2, "n": 2 * (gamma - 1) * w1},
            7: {"n": -1},
        },
        "k2": {
            2: {"k2": 2},
            4: {"k2": 2, "q": 2},
            5: {"k1": 2, "k2": 2, "n": -2 * (gamma - 1) * w2},
            6: {"n": 1},
        },
    }


@cache
def identities(is_static: bool) -> list[list[Shift]]:
    """Return the terms of each identity, which add up to 0 for any seed."""
    return [list(_terms(loop, u, is_static)) for loop, u in product(("k1", "k2"), _VECTORS)]


def _terms(loop: str, u: str, is_static: bool) -> Iterator[Shift]:
    """Yield the terms of 0 = ∫ ∂/∂k · (u Π 1/D_j^a_j) = (∂·u − Σ a_j u·∂D_j/D_j) I."""
    gamma = _WITH_DENOMINATORS.constant(1) if is_static else _WITH_DENOMINATORS.gen(7)
    products = _scalar_products(gamma)
    zero = RING.constant(0)
    unchanged = (0,) * 7
    slopes: dict[tuple[int, ...], dict[int, Polynomial]] = {unchanged: {}}
    for j, gradient in _gradients(gamma)[loop].items():
        along_u = sum((products[u, v] * factor for v, factor in gradient.items()), 0 * gamma)
        for (*exponents, of_gamma), number in along_u.terms():
            change = tuple(int(n == j) - int(power) for n, power in enumerate(exponents, start=1))
            own = slopes.setdefault(change, {})
            own[j - 1] = own.get(j - 1, zero) - number * RING.gen(1) ** of_gamma
    divergence = 3 - 2 * RING.gen(0) if u == loop else zero
    for change, by_position in slopes.items():
        yield Shift(change, divergence if change == unchanged else zero, tuple(by_position.items()))
