"""Exact weights of the graphs in the quantum Magnusian.

The names in `__all__` are the public API. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from magnus_cli.errors import InputError, MagnusError
from magnus_cli.version import __version__

__all__ = [
    "Diagram",
    "Graph",
    "InputError",
    "Integrals",
    "MagnusError",
    "Row",
    "Sheet",
    "Term",
    "__version__",
    "convert",
    "data_frame",
    "diagrams",
    "draw",
    "dress",
    "enumerate_graphs",
    "expand",
    "explain",
    "integrals",
    "omega",
    "read_diagrams",
    "read_table",
    "sigma",
]

# The module of each name. One is loaded on first use, so that nobody waits for another subject.
_NAMES_BY_MODULE = {
    "graph": ("Graph",),
    "values": ("Row", "omega", "sigma"),
    "explanations": ("explain",),
    "tables": ("convert", "data_frame", "enumerate_graphs", "read_table"),
    "sheet": ("Sheet", "draw"),
    "diagram": ("Diagram",),
    "term": ("Term",),
    "expansions": ("diagrams", "dress", "expand", "read_diagrams"),
    "integral_sums": ("Integrals", "integrals"),
}

if TYPE_CHECKING:
    from magnus_cli.api.diagram import Diagram
    from magnus_cli.api.expansions import diagrams, dress, expand, read_diagrams
    from magnus_cli.api.explanations import explain
    from magnus_cli.api.graph import Graph
    from magnus_cli.api.integral_sums import Integrals, integrals
    from magnus_cli.api.sheet import Sheet, draw
    from magnus_cli.api.tables import convert, data_frame, enumerate_graphs, read_table
    from magnus_cli.api.term import Term
    from magnus_cli.api.values import Row, omega, sigma
else:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(import_module(f"magnus_cli.api.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
