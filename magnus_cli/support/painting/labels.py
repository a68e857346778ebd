"""Labels beside lines and legs, none on top of another, nor on what is drawn."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from magnus_cli.support.painting.layout import Curve
from magnus_cli.support.painting.scene import PENS, VERTEX_RADIUS, Label, Stroke, half_size
from magnus_cli.weights.graphs.arrays import Array

_FLOW_PEN = PENS["leg"]._replace(arrow_fill=PENS["leg"].color)
_ROOM = 0.1
# A label that lies on another counts for more than any number of lines.
_ON_A_LABEL = 1000
# A rectangle, as its centre and half of its diagonal.
Box = tuple[complex, complex]


class Spot(NamedTuple):
    """A label, and where its small arrow stands between it and its line, if it has one."""

    label: Label
    arrow: Curve | None = None
    # How the label moves up to its line if the small arrow is not drawn.
    inwards: complex = 0

    def small_arrow(self, backwards: bool) -> list[Stroke]:
        """Return the arrow that shows in which direction the label is meant."""
        if self.arrow is None:
            return []
        curve = Curve(*reversed(self.arrow)) if backwards else self.arrow
        corners = (0, -0.07 + 0.025j, -0.07 - 0.025j)
        return [Stroke(_FLOW_PEN, curve, tuple(curve.end + curve.heading(1) * c for c in corners))]

    def box(self) -> Box:
        """Return the room that the label may take, with its small arrow or without."""
        slack = complex(abs(self.inwards.real), abs(self.inwards.imag))
        return self.label.centre + self.inwards / 2, half_size(self.label.text) + slack / 2

    def corners(self) -> list[complex]:
        """Return some points that enclose the label and its small arrow."""
        centre, half = self.box()
        return [centre - half, centre + half, *(self.arrow or ())]


def _outside(anchor: complex, direction: complex, text: str) -> Label:
    """Return a label that just clears a line through a point, on this side of it."""
    half = half_size(text)
    return Label(
        anchor + direction * (abs(direction.real) * half.real + abs(direction.imag) * half.imag),
        text,
    )


class Labeller:
    """Finds a spot for one label after another. `is_clear` says whether all of them are free."""

    def __init__(
        self, curves: Iterable[Curve], rings: Sequence[complex], names: Sequence[Label]
    ) -> None:
        self._boxes = [Spot(name).box() for name in names]
        self.is_clear = True
        around = VERTEX_RADIUS * np.exp(1j * np.arange(8) * np.pi / 4)
        self._drawn = np.concatenate([*(c.samples() for c in curves), *(p + around for p in rings)])

    def at_tip(self, leg: Curve, text: str, distance: float) -> Label:
        """Return a label beyond the free end of a leg."""
        heading = leg.heading(1)
        turns = [heading * 1j ** (step / 2) for step in (0, 1, -1, 2, -2)]
        spots = [Spot(_outside(leg.end + turn * distance, turn, text)) for turn in turns]
        return self._take_clearest(spots, leg).label

    def beside(self, curve: Curve, text: str, has_direction: bool) -> Spot:
        """Return a spot beside a line, with room for a small arrow if the label has a direction."""
        bend = curve.control - (curve.start + curve.end) / 2
        outwards = bend if abs(bend) > 0.01 else curve.at(0.5) - self._drawn.mean()
        first_side = 1j if (outwards / curve.heading(0.5)).imag > 0 else -1j
        spots = []
        for t in (0.5, 0.4, 0.6, 0.3, 0.7):
            for side in (first_side, -first_side):
                heading = curve.heading(t)
                away = side * heading
                anchor = curve.at(t) + side * heading * 0.19
                if has_direction:
                    arrow = Curve(anchor - 0.17 * heading, anchor, anchor + 0.17 * heading)
                    label = _outside(anchor + 0.11 * away, away, text)
                    spots.append(Spot(label, arrow, -0.13 * away))
                else:
                    spots.append(Spot(_outside(anchor, away, text)))
        return self._take_clearest(spots, curve)

    def _take_clearest(self, spots: Sequence[Spot], own: Curve) -> Spot:
        """Return the spot with the fewest faults, and keep later labels away from it."""
        along = np.array(own.samples())
        faults = [self._overlap(spot) + self._is_ambiguous(spot, along) for spot in spots]
        best = spots[faults.index(min(faults))]
        self.is_clear &= min(faults) == 0
        self._boxes.append(best.box())
        if best.arrow:
            self._drawn = np.concatenate((self._drawn, best.arrow.samples()))
        return best

    def _is_ambiguous(self, spot: Spot, own: Array) -> bool:
        """Return whether a label would stand clearly nearer to another line than to its own."""
        centre = spot.box()[0]
        return bool(abs(self._drawn - centre).min() < abs(own - centre).min() - VERTEX_RADIUS)

    def _overlap(self, spot: Spot) -> int:
        """Return how much of what is drawn, and how many labels, a spot would touch."""
        centre, half = spot.box()
        offset = self._drawn - centre
        arrow = spot.arrow or ()
        count = (
            (abs(offset.real) < half.real + _ROOM) & (abs(offset.imag) < half.imag + _ROOM)
        ).sum()
        count += sum((abs(self._drawn - point) < _ROOM).sum() for point in arrow)
        for other, other_half in self._boxes:
            for middle, size in [(centre, half), *((point, 0j) for point in arrow)]:
                gap = middle - other
                reach = size + other_half
                if abs(gap.real) < reach.real + 2 * _ROOM and abs(gap.imag) < reach.imag + _ROOM:
                    count += _ON_A_LABEL
        return int(count)
