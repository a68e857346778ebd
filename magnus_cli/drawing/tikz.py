"""A scene as a LaTeX document with one TikZ picture, which can be copied out as it is."""

from magnus_cli.drawing.scene import FONT_POINTS, NAME_POINTS, VERTEX_RADIUS, Scene
from magnus_cli.writing import latex


def _point(point: complex) -> str:
    return f"({point.real:.3f},{point.imag:.3f})"


def tikz_document(scene: Scene) -> str:
    width, height = scene.corner.real + 0.5, scene.corner.imag + 0.5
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
    lines.append(rf"\useasboundingbox (0,0) rectangle {_point(scene.corner)};")
    for pen, (start, control, end), _ in scene.strokes:
        style = f"c{pen.color[1:]}" + ", dash pattern=on 0.1pt off 2.6pt" * pen.dotted
        controls = f"{_point((start + 2 * control) / 3)} and {_point((end + 2 * control) / 3)}"
        lines.append(rf"\draw[{style}] {_point(start)} .. controls {controls} .. {_point(end)};")
    for pen, _, arrowhead in scene.strokes:
        if pen.arrow_fill:
            style = f"draw=c{pen.color[1:]}, fill=c{pen.arrow_fill[1:]}, line width=0.8pt"
            lines.append(rf"\path[{style}] {' -- '.join(map(_point, arrowhead))} -- cycle;")
    for centre in scene.vertices:
        lines.append(
            rf"\draw[fill=white, line width=0.6pt] {_point(centre)} circle ({VERTEX_RADIUS});"
        )
    for labels, size in ((scene.names, NAME_POINTS), (scene.captions, FONT_POINTS)):
        font = rf"font=\fontsize{{{size}}}{{{size}}}\selectfont"
        lines += [rf"\node[{font}] at {_point(at)} {{{latex.text(text)}}};" for at, text in labels]
    return "\n".join([*lines, r"\end{tikzpicture}", latex.END])
