"""Labels beside lines and legs, none on top of another, nor on what is drawn."""

from collections.abc import Iterable, Sequence

import numpy as np

from magnus_cli.drawing.layout import Curve
from magnus_cli.drawing.scene import PENS, VERTEX_RADIUS, Label, Stroke, half_size

_FLOW_PEN = PENS["leg"]._replace(arrow_fill=PENS["leg"].color)
_ROOM = 0.09


def _outside(anchor: complex, direction: complex, text: str) -> Label:
    """A label that just clears a line through a point, on this side of it."""
    half = half_size(text)
    return Label(
        anchor + direction * (abs(direction.real) * half.real + abs(direction.imag) * half.imag),
        text,
    )


class Labeller:
    """`is_clear` says whether each label so far has found a free place."""

    def __init__(
        self, curves: Iterable[Curve], rings: Sequence[complex], names: Sequence[Label]
    ) -> None:
        self.labels, self.arrows, self.is_clear = list(names), list[Stroke](), True
        around = VERTEX_RADIUS * np.exp(1j * np.arange(8) * np.pi / 4)
        self._drawn = np.concatenate([*(c.samples() for c in curves), *(p + around for p in rings)])

    def at_tip(self, leg: Curve, text: str, distance: float) -> None:
        heading = leg.heading(1)
        turns = [heading * 1j ** (step / 2) for step in (0, 1, -1, 2, -2)]
        self._take([(_outside(leg.end + turn * distance, turn, text), None) for turn in turns])

    def beside(self, curve: Curve, text: str, has_direction: bool) -> None:
        """A small arrow shows the direction in which the label is meant."""
        bend = curve.control - (curve.start + curve.end) / 2
        outwards = bend if abs(bend) > 0.01 else curve.at(0.5) - self._drawn.mean()
        first_side = 1j if (outwards / curve.heading(0.5)).imag > 0 else -1j
        options: list[tuple[Label, Stroke | None]] = []
        for t in (0.5, 0.4, 0.6, 0.3, 0.7):
            for side in (first_side, -first_side):
                heading = curve.heading(t)
                anchor = curve.at(t) + side * heading * 0.2
                arrow = Curve(anchor - 0.17 * heading, anchor, anchor + 0.12 * heading)
                head = tuple(anchor + heading * c for c in (0.17, 0.11 + 0.02j, 0.11 - 0.02j))
                label = _outside(
                    anchor + side * heading * 0.11 * has_direction, side * heading, text
                )
                options.append((label, Stroke(_FLOW_PEN, arrow, head) if has_direction else None))
        self._take(options)

    def _take(self, options: Sequence[tuple[Label, Stroke | None]]) -> None:
        label, arrow = best = min(options, key=self._overlap)
        self.is_clear &= not self._overlap(best)
        self.labels.append(label)
        if arrow:
            self.arrows.append(arrow)
            self._drawn = np.concatenate((self._drawn, arrow.curve.samples()))

    def _overlap(self, option: tuple[Label, Stroke | None]) -> int:
        """Another label counts for more than any number of lines."""
        (centre, text), arrow = option
        half, offset = half_size(text), self._drawn - centre
        count = (
            (abs(offset.real) < half.real + _ROOM) & (abs(offset.imag) < half.imag + _ROOM)
        ).sum()
        boxes = [(centre, half), *((point, 0j) for point in (arrow.curve if arrow else ()))]
        count += sum((abs(self._drawn - point) < _ROOM).sum() for point, _ in boxes[1:])
        for other in self.labels:
            for middle, size in boxes:
                gap, reach = middle - other.centre, size + half_size(other.text)
                count += 1000 * (abs(gap.real) < reach.real + _ROOM and abs(gap.imag) < reach.imag)
        return int(count)
