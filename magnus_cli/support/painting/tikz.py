"""A scene as a LaTeX document with one TikZ picture, which can be copied out as it is."""

from magnus_cli.errors import InputError
from magnus_cli.support.painting.scene import (
    DOT_RADIUS,
    FONT_POINTS,
    NAME_POINTS,
    VERTEX_RADIUS,
    Scene,
)
from magnus_cli.support.reports import latex

# TeX cannot lay out a page much above this, and its memory holds only so many shapes.
_MOST_CM = 280
_MOST_SHAPES = 14_000


def tikz_document(scene: Scene) -> str:
    """Return a LaTeX document that paints a scene. One that LaTeX could not hold is refused."""
    shapes = len(scene.vertices) + len(scene.dots) + len(scene.names) + len(scene.captions)
    for stroke in scene.strokes:
        shapes += 1 + sum(map(len, stroke.paths())) // 3 + bool(stroke.arrowhead)
    if shapes > _MOST_SHAPES:
        raise InputError(
            f"{shapes:,} lines, arrows, vertices and labels are past the {_MOST_SHAPES:,} "
            "that LaTeX can draw on one sheet; PDF and SVG hold them"
        )
    points = [scene.corner, *(point for stroke in scene.strokes for point in stroke.curve)]
    scale = min(_MOST_CM / max(max(abs(p.real), abs(p.imag)) for p in points), 1)
    shrunk = f", scale={scale:.4f}" if scale < 1 else ""

    def place(point: complex) -> str:
        return f"({scale * point.real:.3f},{scale * point.imag:.3f})"

    width = scale * scene.corner.real + 0.5
    height = scale * scene.corner.imag + 0.5
    lines = [
        r"\documentclass{article}",
        rf"\usepackage[paperwidth={width:.2f}cm,paperheight={height:.2f}cm,margin=2mm]{{geometry}}",
        r"\usepackage{tikz}",
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\noindent\begin{tikzpicture}[line width=1.1pt, line cap=round, line join=round]",
    ]
    colors = sorted({c for stroke in scene.strokes for c in stroke.pen[:2] if isinstance(c, str)})
    lines += [rf"\definecolor{{c{color[1:]}}}{{HTML}}{{{color[1:]}}}" for color in colors]
    lines.append(rf"\useasboundingbox (0,0) rectangle {place(scene.corner)};")
    for stroke in scene.strokes:
        pen = stroke.pen
        path = ""
        style = f"c{pen.color[1:]}"
        if pen.dotted:
            style += ", dash pattern=on 0.1pt off 2.6pt"
        if pen.weight != 1:
            style += f", line width={1.1 * pen.weight:.2f}pt"
        for curves in stroke.paths():
            path += f" {place(curves[0].start)}"
            for start, control, end in curves:
                one = place((start + 2 * control) / 3)
                other = place((end + 2 * control) / 3)
                path += f" .. controls {one} and {other} .. {place(end)}"
        lines.append(rf"\draw[{style}]{path};")
    for pen, _, arrowhead, _ in scene.strokes:
        if pen.arrow_fill:
            style = f"draw=c{pen.color[1:]}, fill=c{pen.arrow_fill[1:]}, line width=0.8pt"
            lines.append(rf"\path[{style}] {' -- '.join(map(place, arrowhead))} -- cycle;")
    radius = f"{scale * VERTEX_RADIUS:.3g}"
    for centre in scene.vertices:
        lines.append(rf"\draw[fill=white, line width=0.6pt] {place(centre)} circle ({radius});")
    lines += [rf"\fill {place(centre)} circle ({scale * DOT_RADIUS:.3g});" for centre in scene.dots]
    for labels, size in ((scene.names, NAME_POINTS), (scene.captions, FONT_POINTS)):
        font = rf"font=\fontsize{{{size}}}{{{size}}}\selectfont{shrunk}"
        lines += [rf"\node[{font}] at {place(at)} {{{latex.text(text)}}};" for at, text in labels]
    return "\n".join([*lines, r"\end{tikzpicture}", latex.END])
