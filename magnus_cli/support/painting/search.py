"""How ugly an arrangement of points is, and a search for a better one. Many are tried at once."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Edges

CLEARANCE = 0.3
# Larger graphs keep the first arrangement, since the search is quadratic in the edges.
_SEARCHED_LINKS = 30
_TRIED_AT_ONCE = 24
_STEPS = (-2, -1.5, -1, -0.5, 0.5, 1, 1.5, 2)


def clutter(links: Edges, count: int) -> Callable[[Array], Array]:
    """Return a function that scores each row of so many points for overlaps, points on links, and
    crossings.
    """
    one, other = np.triu_indices(count, 1)
    triples = [(u, v, w) for u, v in links for w in range(count) if w not in (u, v)]
    start, end, third = np.array(triples, int).reshape(-1, 3).T
    apart = [(*a, *b) for a, b in combinations(links, 2) if not set(a) & set(b)]
    quadruples = np.array(apart, int).reshape(-1, 4).T

    def separates(a: Array, b: Array, c: Array, d: Array) -> Array:
        """Return whether c and d lie on opposite sides of the line through a and b."""
        found: Array = ((c - a) * (b - a).conj()).imag * ((d - a) * (b - a).conj()).imag < 0
        return found

    def of_rows(points: Array) -> Array:
        link = points[:, end] - points[:, start] + 1e-9
        offset = points[:, third] - points[:, start]
        distance = abs(offset - link * (offset / link).real.clip(0, 1))
        a, b, c, d = (points[:, ends] for ends in quadruples)
        total: Array = (
            100 * (abs(points[:, one] - points[:, other]) < 0.7).sum(axis=1)
            + 4 * (distance < 1.3 * CLEARANCE).sum(axis=1)
            + 2.5 * (separates(a, b, c, d) & separates(c, d, a, b)).sum(axis=1)
        )
        return total

    return of_rows


def moved_sideways(
    points: Sequence[complex], links: Edges, rightwards: Sequence[int] = ()
) -> list[complex]:
    """Return the points after a random search in which they move along their level, or swap.

    It should be narrow, with short links, and with the `rightwards` points at its right edge.
    """
    if not 1 < len(links) <= _SEARCHED_LINKS:
        return list(points)
    cluttered = clutter(links, len(points))
    first, second = np.array(links).T
    levels = np.imag(points)
    chance = np.random.RandomState(0)
    rows = np.arange(_TRIED_AT_ONCE)
    same_level = np.equal.outer(levels, levels)

    def ugliness(across: Array) -> Array:
        right = across.max(axis=1)
        spread = (
            right - across.min(axis=1) + ((across[:, first] - across[:, second]) ** 2).sum(axis=1)
        )
        inside = (right[:, None] - across[:, list(rightwards)]).sum(axis=1)
        crowded = (abs(across[:, :, None] - across[:, None]) < 0.9) & same_level
        total: Array = cluttered(across + 1j * levels) + 0.3 * spread + 0.4 * inside
        total += 50 * crowded.sum(axis=(1, 2))
        return total

    across = np.tile(np.real(points), (_TRIED_AT_ONCE, 1))
    score = ugliness(across)
    rounds = len(points) * min(3 * len(points), 24)
    for tolerance in np.linspace(1.5, -0.5, rounds).clip(0):
        vertex = chance.randint(len(points), size=_TRIED_AT_ONCE)
        old = across[rows, vertex]
        new = old + chance.choice(_STEPS, _TRIED_AT_ONCE)
        trial = np.where((across == new[:, None]) & same_level[vertex], old[:, None], across)
        trial[rows, vertex] = new
        trial_score = ugliness(trial)
        is_kept = trial_score <= score + tolerance * chance.rand(_TRIED_AT_ONCE)
        across[is_kept] = trial[is_kept]
        score[is_kept] = trial_score[is_kept]
    return list(map(complex, across[score.round(6).argmin()].tolist(), levels.tolist()))
