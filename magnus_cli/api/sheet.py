"""Pictures, for a notebook or a file."""

import os
from collections.abc import Iterable
from itertools import islice
from typing import Any

from magnus_cli.api.forms import is_of
from magnus_cli.api.graph import Graph
from magnus_cli.api.many_graphs import is_one_graph, is_table, read_table, weigh
from magnus_cli.api.values import as_graph
from magnus_cli.errors import InputError, optional_number
from magnus_cli.support.painting.limits import MAX_PANELS
from magnus_cli.support.painting.picture import PICTURE_FORMATS, can_paint, picture
from magnus_cli.support.painting.scene import DIAGRAM_LABELS, GRAPH_LABELS, Scene, sheet
from magnus_cli.support.reports.endings import formats_for
from magnus_cli.support.running.files import file_to_write, replacing
from magnus_cli.tables.writing.sheets import chosen_labels, columns_for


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
    graphs: Any,
    columns: int | None = None,
    labels: str | Iterable[str] = (),
    *,
    kind: str | None = None,
) -> Sheet:
    """Draw graphs, rows, terms or diagrams on a sheet.

    Args:
        graphs: One of those, or whatever else `omega` takes; a list of them; or a `DataFrame`, a
            path or a text with graphs.
        columns: The number of pictures in a row.
        labels: What a picture names, as in `magnus draw --labels` and `magnus expand --labels`.
        kind: The kind of each arrow that has none: "red", "blue" or "retarded".

    >>> from magnus_cli import enumerate_graphs
    >>> draw(enumerate_graphs(3, 1, exact=True, nonzero=True), labels="omega")
    <Sheet of 6>
    """
    if is_of(graphs, "pandas", "DataFrame"):
        graphs = weigh(graphs.head(MAX_PANELS + 1), kind=kind)  # Its own ω may be a float by now.
    elif is_table(graphs):
        graphs = read_table(graphs, kind=kind)
    is_one = is_one_graph(graphs) or not isinstance(graphs, Iterable)
    items = [graphs] if is_one else list(islice(graphs, MAX_PANELS + 1))
    columns = optional_number("columns", columns)
    if not 0 < len(items) <= MAX_PANELS or (columns is not None and columns < 1):
        raise InputError(f"a sheet holds 1 to {MAX_PANELS} pictures, in at least one column")
    shown = chosen_labels(labels, (*GRAPH_LABELS, *DIAGRAM_LABELS))
    if not shown and not isinstance(labels, tuple):
        shown = frozenset({"none"})
    panels = []
    for item in items:
        if isinstance(item, Graph) or not hasattr(item, "_panel"):
            panels.append(as_graph(item, kind)._panel(shown.intersection(GRAPH_LABELS)))
        else:
            panels.append(item._panel(shown.intersection(DIAGRAM_LABELS) or None))
    return Sheet(sheet(panels, columns or columns_for(len(panels))), len(panels))
