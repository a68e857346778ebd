"""Pictures, for a notebook or a file."""

import os
from collections.abc import Iterable
from itertools import islice
from typing import Any, cast

from magnus_cli.api.diagram import Diagram
from magnus_cli.api.graph import Graph
from magnus_cli.api.tables import read_table
from magnus_cli.api.term import Term
from magnus_cli.api.values import Row
from magnus_cli.errors import InputError, optional_number
from magnus_cli.integrands.drawing.term_sheets import read_labels
from magnus_cli.support.painting.limits import MAX_PANELS
from magnus_cli.support.painting.picture import PICTURE_FORMATS, can_paint, picture
from magnus_cli.support.painting.scene import Scene, sheet
from magnus_cli.support.reports.endings import formats_for
from magnus_cli.support.running.files import file_to_write, replacing
from magnus_cli.tables.writing.sheets import columns_for

Drawable = Graph | Row | Term | Diagram


class Sheet:
    """A sheet of pictures, as `draw` returns it. It shows itself in Jupyter."""

    def __init__(self, scene: Scene, count: int) -> None:
        self._scene = scene
        self._count = count

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the sheet to a file.

        Args:
            path: The file. Its ending says the format: .svg, .pdf, .png, or .tex for TikZ.

        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     draw("{red: [1->2]}").save(f"{folder}/edge.tex")
        """
        formats = formats_for(name := os.fspath(path), PICTURE_FORMATS)
        if not formats or name.lower().endswith(".gz"):
            raise InputError(f"{name}: the name must end in .svg, .pdf, .png or .tex")
        with replacing(file_to_write(name)) as stream:
            stream.write(picture(self._scene, formats[0]))

    def __repr__(self) -> str:
        return f"<Sheet of {self._count}>"

    def _repr_svg_(self) -> str | None:
        return picture(self._scene, "svg").decode() if can_paint() else None


def draw(
    graphs: Drawable | str | os.PathLike[str] | Iterable[Drawable],
    columns: int | None = None,
    labels: str | Iterable[str] = (),
) -> Sheet:
    """Draw graphs, rows, terms or diagrams on a sheet.

    Args:
        graphs: One of those, a list of them, or a path or a text with graphs.
        columns: The number of pictures in a row.
        labels: What the picture of a term or a diagram names, as in `magnus expand --labels`.

    >>> from magnus_cli import enumerate_graphs
    >>> draw(enumerate_graphs(3, 1, exact=True, nonzero=True))
    <Sheet of 6>
    """
    if isinstance(graphs, str | os.PathLike):
        graphs = read_table(graphs)
    is_one = isinstance(graphs, Drawable) or not isinstance(graphs, Iterable)
    items: list[Any] = [graphs] if is_one else list(islice(cast(Any, graphs), MAX_PANELS + 1))
    columns = optional_number("columns", columns)
    if not all(isinstance(item, Drawable) for item in items):
        raise InputError("draw takes graphs, rows, terms and diagrams")
    if not 0 < len(items) <= MAX_PANELS or (columns is not None and columns < 1):
        raise InputError(f"a sheet holds 1 to {MAX_PANELS} pictures, in at least one column")
    shown = read_labels(labels)
    drawn = [item.graph if isinstance(item, Row) else item for item in items]
    panels = [item._panel() if isinstance(item, Graph) else item._panel(shown) for item in drawn]
    return Sheet(sheet(panels, columns or columns_for(len(panels))), len(panels))
