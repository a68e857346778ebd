"""The objects in which Python's users hold a graph, as the plain values that the readers take.

So they pass the same checks as a file does. networkx and pandas are never imported for this.
"""

import csv
import sys
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from numbers import Real
from typing import Any

from magnus_cli.errors import InputError, LayoutError, warn
from magnus_cli.support.syntax.records import Record, plain_key
from magnus_cli.support.syntax.source import Source, text_source
from magnus_cli.support.syntax.wanted import GRAPH, Wanted
from magnus_cli.support.syntax.yaml_syntax import NULL, Pairs
from magnus_cli.tables.reading.edge_lists import read_kind
from magnus_cli.tables.reading.entries import Entry, entry_from
from magnus_cli.tables.reading.kept import PARTNER, fields_and_kept
from magnus_cli.weights.graphs.graph import KINDS


def is_of(given: object, library: str, name: str) -> bool:
    """Whether something is of a class of another library, which it cannot be unless
    that is loaded.
    """
    module = sys.modules.get(library)
    return module is not None and isinstance(given, getattr(module, name))


def wanted_with(kind: str | None, cyclic_bases: tuple[str, ...] = ()) -> Wanted:
    """Return what the readers are to look for, given the keyword `kind`."""
    return GRAPH._replace(kind=read_kind(kind) if kind else None, cyclic_bases=cyclic_bases)


def entry_of(given: Any, wanted: Wanted) -> Entry:
    """Return the graph of a networkx graph, a dict, a row of a DataFrame, or a list of edges."""
    if is_of(given, "networkx", "Graph"):
        keys = _node_link(given)
    elif is_of(given, "pandas", "Series") or isinstance(given, Mapping):
        keys = dict(given.items())
    elif hasattr(given, "_asdict"):  # A row of `DataFrame.itertuples`.
        keys = {key: value for key, value in given._asdict().items() if key != "Index"}
    elif isinstance(given, Iterable) and not isinstance(given, bytes):
        keys = {"edges": list(given)}
    else:
        raise InputError(f"expected a graph, not a {type(given).__name__}; {wanted.advice}")
    # A stated ω plays no part here, and pandas may have made a float of it.
    pairs = [(str(key), _as_node(value)) for key, value in keys.items() if key != "omega"]
    try:
        fields, kept = fields_and_kept(
            (key, value) for key, value in pairs if value is not NULL or key in PARTNER
        )
        return entry_from(Record(0, fields, kept=kept), "", wanted=wanted)
    except InputError as error:
        is_of_layout = isinstance(error, LayoutError) or getattr(error, "is_of_layout", False)
        raise InputError(f"{error}; {wanted.advice}" if is_of_layout else str(error)) from None


def _node_link(graph: Any) -> dict[str, Any]:
    """Return a graph of networkx as its node-link JSON would have it."""
    if not graph.is_directed():
        raise InputError(
            "the networkx graph must be directed, since an arrow says which end of an edge is "
            "earlier; enumerate_graphs(topology=...) takes an undirected one"
        )
    names = node_texts(graph)
    edges = []
    for tail, head, data in graph.edges(data=True):
        attributes = {key: value for key, value in data.items() if key not in ("from", "to")}
        edges.append(attributes | {"from": names[tail], "to": names[head]})
    settings = {key: graph.graph[key] for key in ("name", "basis", "kind") if key in graph.graph}
    return {"directed": "true", "graph": settings, "nodes": list(names.values()), "edges": edges}


def node_texts(graph: Any) -> dict[Any, str]:
    """Return a text for each node of networkx. If two would look alike, all are numbered."""
    texts = {node: str(node).strip() for node in graph}
    if len({*texts.values()}) < len(texts):
        return {node: str(number) for number, node in enumerate(graph, start=1)}
    return texts


def _as_node(value: Any) -> Any:
    """Return a value of Python as YAML would give it: a text, a list, or `Pairs`."""
    if isinstance(value, str | int):
        return str(value)
    if type(value) in (list, tuple):
        return list(map(_as_node, value))
    if type(value) is dict:
        return Pairs([(str(key), _as_node(inner), 0) for key, inner in value.items()])
    if value is None or type(value).__name__ == "NAType" or _is_nan(value):
        return NULL
    if isinstance(value, Mapping) and not isinstance(value, Set):
        return _as_node(dict(value))
    if isinstance(value, set | frozenset) and not all(isinstance(v, tuple) for v in value):
        raise InputError(f"{value!r} does not say which end is first; write a pair such as (1, 2)")
    if isinstance(value, Iterable):
        return list(map(_as_node, value))
    return str(value)


def _is_nan(value: Any) -> bool:
    """Whether a value is how pandas holds an empty cell."""
    return isinstance(value, Real) and not isinstance(value, Fraction) and value != value


def frame_source(frame: Any, wanted: Wanted, with_values: bool) -> Source:
    """Return a DataFrame as an input in CSV, which is read many rows at a time.

    Unless they are wanted `with_values`, the columns of ω and σ are left out.
    """
    keys = {plain_key(str(column)): column for column in frame.columns}
    if not with_values:
        frame = frame.drop(columns=[keys[key] for key in ("omega", "sigma") if key in keys])
    bases = [basis for basis, kinds in KINDS.items() if keys.keys() & kinds]
    if len(bases) == 1 and not keys.keys() & {"vertices", "basis"}:
        frame = frame.assign(basis=bases[0])  # Or the lone vertex would be an empty row.
    # In quotes, a name keeps the spaces at its start.
    quoting = csv.QUOTE_ALL if "name" in keys else csv.QUOTE_MINIMAL
    return text_source("the DataFrame", frame.to_csv(index=False, quoting=quoting), wanted, warn)
