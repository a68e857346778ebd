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
    "antipode",
    "convert",
    "convolve",
    "coproduct",
    "data_frame",
    "diagrams",
    "draw",
    "dress",
    "e",
    "enumerate_graphs",
    "expand",
    "explain",
    "integrals",
    "omega",
    "polynomial",
    "read_diagrams",
    "read_table",
    "sigma",
    "weigh",
]

# The module of each name. One is loaded on first use, so that nobody waits for another subject.
_NAMES_BY_MODULE = {
    "graph": ("Graph",),
    "values": ("Row", "e", "omega", "sigma"),
    "explanations": ("explain",),
    "many_graphs": ("data_frame", "read_table", "weigh"),
    "tables": ("convert", "enumerate_graphs"),
    "hopf_algebra": ("antipode", "convolve", "coproduct", "polynomial"),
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
    from magnus_cli.api.hopf_algebra import antipode, convolve, coproduct, polynomial
    from magnus_cli.api.integral_sums import Integrals, integrals
    from magnus_cli.api.many_graphs import data_frame, read_table, weigh
    from magnus_cli.api.sheet import Sheet, draw
    from magnus_cli.api.tables import convert, enumerate_graphs
    from magnus_cli.api.term import Term
    from magnus_cli.api.values import Row, e, omega, sigma
else:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(import_module(f"magnus_cli.api.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
