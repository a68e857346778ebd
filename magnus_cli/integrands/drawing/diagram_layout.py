"""Where the vertices of a Feynman diagram go, whatever its routing. The tips of its legs follow."""

from functools import lru_cache

import numpy as np

from magnus_cli.integrands.feynman_diagrams.diagram import BULK
from magnus_cli.support.painting.search import clutter, moved_sideways
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Edges, joined_pairs

_STARTS, _ROUNDS, _PULL = 16, 250, 10
_LEG_LENGTH = 0.72
_BETWEEN_TIPS = 0.55


@lru_cache(maxsize=64)
def in_the_plane(vertices: int, lines: Edges, legs: tuple[int, ...]) -> list[complex]:
    """Return positions whose distances follow those along the lines.

    The first legs are on the left.
    """
    count = vertices + len(legs)
    pairs = joined_pairs(lines)
    links = (*pairs, *((vertex, tip) for tip, vertex in enumerate(legs, start=vertices)))
    if not links:
        return [complex(vertex) for vertex in range(vertices)]
    points, stress = _relaxed(
        _distances(count, links, [1.0] * len(pairs) + [_LEG_LENGTH] * len(legs))
    )
    best = points[(clutter(links, count)(1.45 * points) + stress).round(3).argmin()]
    return list(map(complex, _turned(best, links, vertices).round(3).tolist()))


@lru_cache(maxsize=64)
def from_left_to_right(
    vertices: int, lines: Edges, legs: tuple[int, ...], goes_out: tuple[bool, ...]
) -> list[complex]:
    """Lay a diagram out with the incoming legs on its left, and the outgoing ones on its right."""
    count = vertices + len(legs)
    pairs = joined_pairs(lines)
    links = (*pairs, *((vertex, tip) for tip, vertex in enumerate(legs, start=vertices)))
    distance = _distances(count, links, [1.0] * len(pairs) + [_LEG_LENGTH] * len(legs))
    side = np.array([0] * vertices + [1 if is_out else -1 for is_out in goes_out])
    # The farthest legs set the width, but a narrower picture may have fewer crossings.
    farthest = distance[side < 0][:, side > 0].max()
    tries = [_relaxed(distance, side * share * farthest) for share in (0.3, 0.4, 0.5)]
    points, stress = (np.concatenate(parts) for parts in zip(*tries, strict=True))
    points = np.array([_with_legs_outside(row, side) for row in points])
    best = points[(2 * clutter(links, count)(1.45 * points) + stress).round(3).argmin()]
    first_in = best[side < 0]
    heights = first_in.imag if len(first_in) > 1 else best[side > 0].imag
    return list(
        map(complex, (best if heights[0] >= heights[-1] else best.conj()).round(2).tolist())
    )


def _with_legs_outside(points: Array, side: Array) -> Array:
    """Return the points with the tips of each side in a column, beyond all vertices."""
    points, across = points.copy(), points[side == 0].real
    for tips, edge in ((side < 0, across.min() - 0.55), (side > 0, across.max() + 0.55)):
        order = np.flatnonzero(tips)[points[tips].imag.argsort()]
        steps = _BETWEEN_TIPS * np.arange(len(order))
        heights = np.maximum.accumulate(points[order].imag - steps) + steps
        points[order] = edge + 1j * (heights - heights.mean() + points[order].imag.mean())
    return points


def _distances(count: int, links: Edges, lengths: list[float]) -> Array:
    """Return the length of the shortest way between each two points."""
    distance = np.full((count, count), np.inf)
    np.fill_diagonal(distance, 0)
    for (u, v), length in zip(links, lengths, strict=True):
        distance[u, v] = distance[v, u] = length
    for via in range(count):
        distance = np.minimum(distance, distance[:, via, None] + distance[via])
    distance[np.isinf(distance)] = 2  # Between the parts of a diagram that falls apart.
    return distance


def _relaxed(distance: Array, across: Array | None = None) -> tuple[Array, Array]:
    """Return the points that stress majorisation finds from several starts, and their stress.

    Each point for which `across` is not zero is pulled towards that horizontal position.
    """
    count = len(distance)
    chance = np.random.RandomState(0)
    weight = (1 - np.eye(count)) / (distance + np.eye(count)) ** 2
    laplacian = np.diag(weight.sum(axis=1)) - weight
    anchors = np.zeros(count) if across is None else across
    pull = np.where(anchors != 0, _PULL, 0)
    spread = np.linalg.pinv(laplacian)
    spread_across = np.linalg.pinv(laplacian + np.diag(pull))
    points = chance.randn(_STARTS, count) + 1j * chance.randn(_STARTS, count)
    for _ in range(_ROUNDS):
        apart = points[:, :, None] - points[:, None]
        push = (weight * distance * apart / (abs(apart) + 1e-9)).sum(axis=2)
        points = (push.real + pull * anchors) @ spread_across + 1j * push.imag @ spread
    return points, (weight * (abs(apart) - distance) ** 2).sum(axis=(1, 2))


def _turned(points: Array, links: Edges, vertices: int) -> Array:
    """Return the points turned and mirrored to be wide rather than high, with many lines level or
    upright, and the legs in order.
    """
    along = np.array([points[v] - points[u] for u, v in links])
    turns = np.concatenate((along, 1j * along, [np.sqrt((points**2).sum()) + 1e-9]))
    options = (
        np.outer(np.concatenate((turns, -turns)).conj(), points) / abs(np.tile(turns, 2))[:, None]
    )
    options = np.concatenate((options, options.conj()))
    inner = [link for link in links if link[1] < vertices] or links
    angles = np.angle(np.array([options[:, v] - options[:, u] for u, v in inner]))
    merit = (np.cos(4 * angles) > 0.995).mean(axis=0) + 0.5 * np.ptp(options.real, axis=1)
    merit -= 0.3 * np.ptp(options.imag, axis=1)
    tips = options[:, vertices:] if len(points) > vertices else options
    merit -= 0.5 * np.tanh(tips[:, : max(tips.shape[1] // 2, 1)].real).sum(axis=1)
    turned: Array = options[(merit + 0.05 * tips[:, 0].imag).round(3).argmax()]
    return turned


def worldline_levels(worldlines: tuple[int, ...]) -> dict[int, float]:
    """Return the height of each worldline.

    The first is at the top, and more of the bulk makes more room between them.
    """
    bodies = sorted(set(worldlines) - {BULK})
    gap = 1.9 + 0.4 * min(max(worldlines.count(BULK) - 2, 0), 4)
    return {body: -gap * position for position, body in enumerate(bodies)}


@lru_cache(maxsize=64)
def between_worldlines(
    lines: Edges, on: tuple[int, ...], legs: tuple[tuple[int, bool], ...], arcs: Edges
) -> list[complex]:
    """Return positions for a tree with worldlines, whose legs point to the right.

    A leg is given as its vertex, and whether it is a field of the worldline.
    """
    vertices = len(on)
    levels = worldline_levels(on)
    top = max(levels.values())
    bottom = min(levels.values())
    middle = (top + bottom) / 2 if len(levels) > 1 else -1.5
    height = [levels.get(worldline, middle) for worldline in on]
    for _ in range(20):
        for vertex in (v for v in range(vertices) if on[v] == BULK):
            around = [height[sum(line) - vertex] for line in lines if vertex in line]
            height[vertex] = (sum(around) + middle / 2) / (len(around) + 0.5)
    for vertex in (v for v in range(vertices) if on[v] == BULK):
        height[vertex] = middle + round(4 * (height[vertex] - middle)) / 4
        near = [level for level in levels.values() if abs(level - height[vertex]) < 0.7]
        if near:
            height[vertex] = near[0] + (0.7 if near[0] == bottom != top else -0.7)
    # A bulk line along one worldline counts twice, since other lines should not cross its arc.
    links = [*lines, *arcs]
    tips = []
    for position, (vertex, is_along) in enumerate(legs):
        goes_on = is_along and (vertex, True) not in legs[:position]
        outwards = 0.75 if height[vertex] > middle else -0.75
        shift = 0 if goes_on or not on[vertex] else outwards if is_along else -outwards
        tips.append(len(height))
        links.append((vertex, len(height)))
        height.append(height[vertex] + shift)
    start = [complex(height[:n].count(level), level) for n, level in enumerate(height)]
    return moved_sideways(start, tuple(links), tips)
