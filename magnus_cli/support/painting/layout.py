"""Where the vertices and edges of one graph go. Time runs upwards. Points are complex numbers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from magnus_cli.support.painting.search import CLEARANCE, moved_sideways
from magnus_cli.weights.graphs.graph import Edge, Edges, time_order

_BUNDLE_GAP = 0.4
_BENDS = [0.0, *(sign * step / 4 for step in range(2, 40) for sign in (1, -1))]
_HALF_WAVE = 0.125
_WAVE_HEIGHT = 0.065


class Curve(NamedTuple):
    """A quadratic Bézier curve."""

    start: complex
    control: complex
    end: complex

    def at(self, t: float) -> complex:
        """Return the point at a value of the parameter, which runs from 0 to 1."""
        return (1 - t) ** 2 * self.start + 2 * t * (1 - t) * self.control + t**2 * self.end

    def _slope(self, t: float) -> complex:
        """Return half of the derivative of the curve by its parameter."""
        return (1 - t) * (self.control - self.start) + t * (self.end - self.control)

    def heading(self, t: float) -> complex:
        """Return the direction of the curve at a value of its parameter, with length 1."""
        slope = self._slope(t)
        return slope / abs(slope)

    def part(self, first: float, last: float) -> "Curve":
        """Return the stretch of the curve between two values of its parameter."""
        start = self.at(first)
        return Curve(start, start + (last - first) * self._slope(first), self.at(last))

    def around(self, t: float, reach: float) -> tuple[float, float]:
        """Return the values of the parameter that lie about `reach` before and after `t`."""
        speed = 2 * abs(self._slope(t))
        return t - reach / speed, t + reach / speed

    def samples(self) -> list[complex]:
        """Return points along the curve, more of them for a longer one."""
        count = 8 + int(8 * (abs(self.control - self.start) + abs(self.end - self.control)))
        return [self.at(step / count) for step in range(count + 1)]

    def waves(self) -> "list[Curve]":
        """Return a wavy line along it, as one curve for each half wave. All are equally long."""
        samples = self.samples()
        walked = np.concatenate(([0], abs(np.diff(samples)).cumsum()))
        count = max(round(walked[-1] / _HALF_WAVE), 1)
        quarters = np.linspace(0, walked[-1], 2 * count + 1)
        t = np.interp(quarters, walked, np.linspace(0, 1, len(samples))).tolist()
        return [
            Curve(
                self.at(t[2 * n]),
                self.at(t[2 * n + 1]) + (-1) ** n * 2j * _WAVE_HEIGHT * self.heading(t[2 * n + 1]),
                self.at(t[2 * n + 2]),
            )
            for n in range(count)
        ]


@lru_cache(maxsize=256)
def place_vertices(vertices: int, arrows: Edges, links: Edges) -> list[complex]:
    """Return where each vertex stands, so that every arrow points up.

    `links` are all the pairs that an edge joins.
    """
    height = [0] * vertices
    order = time_order(vertices, arrows)
    for vertex in order:
        height[vertex] = max((height[u] + 1 for u, v in arrows if v == vertex), default=0)
    for vertex in reversed(order):  # A source moves up to just below its first successor.
        if height[vertex] == 0:
            height[vertex] = min((height[v] - 1 for u, v in arrows if u == vertex), default=0)
    points = _by_neighbours(height, links)
    return moved_sideways(points, links)


def _by_neighbours(height: Sequence[int], links: Edges) -> list[complex]:
    """Return first positions: each level is sorted by the mean position of its neighbours, a few
    times over.
    """
    across = [float(v) for v in range(len(height))]
    neighbours = [[sum(link) - v for link in links if v in link] or [v] for v in range(len(height))]
    for _ in range(6):
        for level in sorted(set(height)):
            row = [v for v in range(len(height)) if height[v] == level]
            row.sort(key=lambda v: sum(across[n] for n in neighbours[v]) / len(neighbours[v]))
            for place, vertex in enumerate(row):
                across[vertex] = place - (len(row) - 1) / 2
    return [complex(x, y) for x, y in zip(across, height, strict=True)]


def _distance_to_segment(point: complex, a: complex, b: complex) -> float:
    """Return how far a point is from the straight line between two others."""
    along = min(max(((point - a) / (b - a)).real, 0), 1) if a != b else 0
    return abs(point - a - along * (b - a))


def route_edges(
    points: Sequence[complex],
    edges: Sequence[Edge],
    bulges: Mapping[Edge, complex] = {},
    are_round: bool = False,
) -> list[Curve]:
    """Return a curve for each edge.

    Parallel edges curve apart, and each bends as little as keeps it clear of other vertices.

    `bulges` has, for some sorted pairs, how far to bend at least, and towards which side.
    """
    curves: dict[Edge, list[Curve]] = {}
    middles: list[complex] = []
    for (u, v), size in Counter((min(edge), max(edge)) for edge in edges).items():
        a = points[u]
        b = points[v]
        others = [p for w, p in enumerate(points) if w not in (u, v)]
        sideways = 1j * (b - a) / abs(b - a)
        gap = _BUNDLE_GAP * max(abs(b - a), 1.2) ** 0.5
        if are_round and size > 1:
            gap = max(gap, 1.2 * abs(b - a) / (size - 1) ** 0.7)
        used: list[float] = []
        for wanted in ((k - (size - 1) / 2) * gap for k in range(size)):
            bends = [wanted + bend for bend in _BENDS]
            if (u, v) in bulges:
                least = (bulges[u, v] / sideways).real
                bends = [least + bend for bend in _BENDS if bend * least >= 0]
            bends = [x for x in bends if all(abs(x - y) > 0.99 * gap for y in used)] or [
                max(used) + gap
            ]
            options = {x: Curve(a, (a + b) / 2 + x * sideways, b) for x in bends}
            used.append(_clearest(options, others, middles))
            curves.setdefault((u, v), []).append(options[used[-1]])
        middles += [curve.at(0.5) for curve in curves[u, v] if curve.control != (a + b) / 2]
    chosen = [curves[min(edge), max(edge)].pop() for edge in edges]
    return [c if u < v else Curve(*reversed(c)) for c, (u, v) in zip(chosen, edges, strict=True)]


def _clearest(
    options: dict[float, Curve], vertices: Sequence[complex], middles: Sequence[complex]
) -> float:
    """Return the first bend whose curve clears the other vertices and curves, or else the one with
    most room.
    """
    room = {}
    for bend, curve in options.items():
        reach = abs(bend) / 2 + CLEARANCE
        near = [p for p in vertices if _distance_to_segment(p, curve.start, curve.end) < reach]
        samples = curve.samples() if near else []
        room[bend] = min((abs(p - q) for p in near for q in samples), default=CLEARANCE)
        if room[bend] >= CLEARANCE and all(abs(curve.at(0.5) - m) > 0.15 for m in middles):
            return bend
    return max(room, key=room.__getitem__)
