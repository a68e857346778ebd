"""The public API. Users import these names from `magnus_cli`."""

from magnus_cli.api.diagram import Diagram
from magnus_cli.api.expansions import diagrams, dress, expand, read_diagrams
from magnus_cli.api.explanations import explain
from magnus_cli.api.functions import (
    Row,
    convert,
    data_frame,
    enumerate_graphs,
    omega,
    read_table,
    sigma,
)
from magnus_cli.api.graph import Graph
from magnus_cli.api.integral_sums import Integrals, integrals
from magnus_cli.api.sheet import Sheet, draw
from magnus_cli.api.term import Term

__all__ = [
    "Diagram",
    "Graph",
    "Integrals",
    "Row",
    "Sheet",
    "Term",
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
