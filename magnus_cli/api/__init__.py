"""The public API. Users import these names from `magnus_cli`."""

from magnus_cli.api.functions import (
    Row,
    convert,
    enumerate_graphs,
    explain,
    omega,
    read_table,
    sigma,
)
from magnus_cli.api.graph import Graph
from magnus_cli.api.magnusian import dress, expand, read_diagrams
from magnus_cli.api.sheet import Sheet, draw
from magnus_cli.api.term import Diagram, Term

__all__ = [
    "Diagram",
    "Graph",
    "Row",
    "Sheet",
    "Term",
    "convert",
    "draw",
    "dress",
    "enumerate_graphs",
    "expand",
    "explain",
    "omega",
    "read_diagrams",
    "read_table",
    "sigma",
]
