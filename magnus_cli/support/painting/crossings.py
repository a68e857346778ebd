"""Where lines cross. One of the two gets a gap there, so that no crossing looks like a vertex."""

from collections.abc import Sequence

import numpy as np

from magnus_cli.support.painting.layout import Curve

# A stretch of a curve that is left out, as two values of its parameter.
Gap = tuple[float, float]

_SEGMENTS = 23
_HALF_GAP = 0.2
_LONGEST_HALF_GAP = 0.36
# Lines that meet this close to an end of either meet in a vertex.
_NEAR_AN_END = 0.12


def gaps_at_crossings(curves: Sequence[Curve]) -> list[tuple[Gap, ...]]:
    """Return the gaps of each curve. It passes beneath the curves that follow it in the list."""
    return [
        tuple(gap for over in curves[position + 1 :] for gap in _gaps(under, over))
        for position, under in enumerate(curves)
    ]


def _gaps(under: Curve, over: Curve) -> list[Gap]:
    """Return a gap in `under` for each point at which `over` crosses it."""
    steps = np.linspace(0, 1, _SEGMENTS + 1)
    lower, upper = (np.array([curve.at(t) for t in steps]) for curve in (under, over))
    along = np.diff(lower)[:, None]
    across = np.diff(upper)[None]
    apart = upper[None, :-1] - lower[:-1, None]
    area = (along.conj() * across).imag
    area = np.where(abs(area) < 1e-9, np.nan, area)  # Parallel segments do not cross.
    on_lower = (apart.conj() * across).imag / area
    on_upper = (apart.conj() * along).imag / area
    meet = (abs(on_lower - 0.5) <= 0.5 + 1e-9) & (abs(on_upper - 0.5) <= 0.5 + 1e-9)
    gaps = []
    for i, j in np.argwhere(meet).tolist():
        t = float(i + on_lower[i, j]) / _SEGMENTS
        ends = (under.start, under.end, over.start, over.end)
        if min(abs(under.at(t) - end) for end in ends) > _NEAR_AN_END:
            sine = float(abs(area[i, j] / (along[i, 0] * across[0, j])))
            gaps.append(under.around(t, min(_HALF_GAP / sine, _LONGEST_HALF_GAP)))
    return gaps
