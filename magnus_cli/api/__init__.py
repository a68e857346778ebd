"""The public API. Users import these names from `magnus_cli`."""

from magnus_cli.api.functions import (
    Row,
    Term,
    convert,
    dress,
    enumerate_graphs,
    expand,
    omega,
    read_table,
    sigma,
)
from magnus_cli.api.graph import Graph

__all__ = [
    "Graph",
    "Row",
    "Term",
    "convert",
    "dress",
    "enumerate_graphs",
    "expand",
    "omega",
    "read_table",
    "sigma",
]
