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

if TYPE_CHECKING:
    from magnus_cli.api import (
        Diagram,
        Graph,
        Integrals,
        Row,
        Sheet,
        Term,
        convert,
        data_frame,
        diagrams,
        draw,
        dress,
        enumerate_graphs,
        expand,
        explain,
        integrals,
        omega,
        read_diagrams,
        read_table,
        sigma,
    )
else:

    def __getattr__(name: str) -> object:
        # The API is loaded on first use, so that the command line does not pay for it.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("magnus_cli.api"), name)

    def __dir__() -> list[str]:
        return __all__
