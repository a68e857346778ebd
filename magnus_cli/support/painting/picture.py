"""A scene as the bytes of a file: SVG, PDF and PNG by matplotlib, or TikZ."""

import io
import warnings
from collections.abc import Callable, Sequence
from importlib.util import find_spec

from magnus_cli.errors import MagnusError
from magnus_cli.support.painting.scene import (
    DOT_RADIUS,
    FONT_POINTS,
    NAME_POINTS,
    VERTEX_RADIUS,
    Panel,
    Scene,
    sheet,
)
from magnus_cli.support.painting.tikz import tikz_document
from magnus_cli.support.reports.report import printable

PICTURE_FORMATS = ("svg", "pdf", "png", "tikz")
_CM_PER_INCH = 2.54
_MOST_PIXELS = 12_000
# Without dates, the same command writes the same bytes.
_METADATA: dict[str, dict[str, str | None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
    "png": {"Software": None},
}


def can_paint() -> bool:
    """Return whether matplotlib is installed."""
    return find_spec("matplotlib") is not None


def picture(scene: Scene, format_name: str) -> bytes:
    """Return the bytes of a picture file in the format of this name."""
    if format_name == "tikz":
        return tikz_document(scene).encode()
    if not can_paint():
        raise MagnusError(
            f"{format_name.upper()} pictures need matplotlib: run `pip install matplotlib`, "
            "or install magnus with its extra [draw]. TikZ (.tex) needs nothing"
        )
    return _painted(scene, format_name)


def notebook_picture(panels: Callable[[], Sequence[Panel]]) -> str | None:
    """Return the SVG that Jupyter shows, or None if there can be none and it must show text."""
    try:
        return picture(sheet(panels(), 1), "svg").decode()
    except MagnusError:
        return None


def _xy(point: complex) -> tuple[float, float]:
    """Return a point as matplotlib takes it."""
    return point.real, point.imag


def _painted(scene: Scene, format_name: str) -> bytes:
    """Paint a scene with matplotlib, and return the bytes of its file."""
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.patches import Circle, PathPatch, Polygon
    from matplotlib.path import Path

    with style.context(["default", {"svg.hashsalt": "magnus"}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        inches = _xy(scene.corner / _CM_PER_INCH)
        figure = Figure(figsize=inches)
        axes = figure.add_axes(
            (0, 0, 1, 1), xlim=(0, scene.corner.real), ylim=(0, scene.corner.imag)
        )
        axes.set_axis_off()
        for stroke in scene.strokes:
            pen = stroke.pen
            arrowhead = stroke.arrowhead
            style_of_line = {"lw": 1.3 * pen.weight, "ls": (0, (0.1, 2.0)) if pen.dotted else "-"}
            for curves in stroke.paths():
                points = [curves[0].start, *(point for curve in curves for point in curve[1:])]
                codes = [Path.MOVETO, *[Path.CURVE3] * (len(points) - 1)]
                path = Path(list(map(_xy, points)), codes)
                axes.add_artist(
                    PathPatch(path, fill=False, ec=pen.color, capstyle="round", **style_of_line)
                )
            if arrowhead:
                corners = list(map(_xy, arrowhead))
                axes.add_artist(Polygon(corners, ec=pen.color, fc=pen.arrow_fill, lw=0.9, zorder=2))
        for centre in scene.vertices:
            axes.add_artist(
                Circle(_xy(centre), VERTEX_RADIUS, fc="white", ec="black", lw=0.7, zorder=2.5)
            )
        for centre in scene.dots:
            axes.add_artist(Circle(_xy(centre), DOT_RADIUS, fc="black", lw=0, zorder=2.5))
        for labels, size in ((scene.names, NAME_POINTS), (scene.captions, FONT_POINTS)):
            for centre, text in labels:
                axes.text(
                    *_xy(centre),
                    printable(text),
                    size=size,
                    ha="center",
                    va="center_baseline",
                    parse_math=False,
                )
        data = io.BytesIO()
        dots = min(170, _MOST_PIXELS / max(inches))
        figure.savefig(data, format=format_name, dpi=dots, metadata=_METADATA[format_name])
    return data.getvalue()
