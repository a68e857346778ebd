"""A graph, a list of graphs or a table, in YAML or JSON."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import yaml

from magnus_cli.errors import InputError, blamed_on, resembles
from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.records import (
    DETAILS,
    EDGE_FIELDS,
    EDGE_LISTS,
    FIELDS,
    OPTIONAL,
    PASSED_OVER,
    TERM_EDGES,
    FieldError,
    Record,
    check_no_keys_within,
    field_name,
    placed,
    plain_key,
    read_basis,
    unknown_key,
)
from magnus_cli.support.syntax.settings import check_format, keys_in
from magnus_cli.support.syntax.source import Source, shown
from magnus_cli.support.syntax.wanted import DIAGRAM, USE_OUR_STYLE, is_qgraf_run
from magnus_cli.support.syntax.yaml_syntax import Pair, Pairs, YamlStream, yaml_stream
from magnus_cli.tables.reading.edge_lists import is_edge
from magnus_cli.tables.reading.entries import OF_TABLES
from magnus_cli.tables.reading.kept import KNOWN, fields_and_kept
from magnus_cli.weights.graphs.graph import KINDS

_LISTS = ("graphs", "diagrams")
# Not so the keys that would change a diagram, if they stood inside it.
_REMARKS = {*OPTIONAL} - {"species", "off_shell", "isolated", "numerator", *TERM_EDGES}
_TABLE_KEYS = ("format", "basis", "kind", *_LISTS, "potential", "convention", "name", *_REMARKS)


def read_yaml(source: Source) -> Iterator[Record]:
    """Yield a record for each graph or diagram in the documents of a YAML or JSON file."""
    with yaml_stream(source) as stream:
        for _ in stream.documents():
            if stream.at(yaml.SequenceStartEvent):
                yield from _graphs_or_edges(stream)
            elif stream.at(yaml.MappingStartEvent):
                yield from _graph_or_table(stream)
            else:
                yield _record(source, stream.line, stream.node())


def _graphs_or_edges(stream: YamlStream) -> Iterator[Record]:
    """Yield the records of a document that is a list: of graphs, or of the edges of one graph."""
    source = stream.source
    start = stream.line
    items = ((stream.line, stream.node()) for _ in stream.items())
    first = next(items, None)
    if not first:
        raise source.error(start, f"the list is empty: there is no {source.wanted.noun}")
    if source.wanted is not DIAGRAM and is_edge(first[1]):
        edges = [node for _, node in islice(chain([first], items), limits.MAX_EDGES + 1)]
        yield Record(start, {"edges": edges}, alone=True)
        return
    for line, node in chain([first], items):
        yield _record(source, line, node)


def _rows(stream: YamlStream) -> Iterator[Record]:
    """Yield a record for each item of the list that starts here."""
    for _ in stream.items():
        yield _record(stream.source, stream.line, stream.node())


def _graph_or_table(stream: YamlStream) -> Iterator[Record]:
    """Yield the records of the mapping that starts here: one graph, or a table with a
    list of them.
    """
    source = stream.source
    start = stream.line
    pairs = dict[str, Pair]()
    kinds: set[str] = set()
    for _ in stream.items():
        line = stream.line
        key = stream.key()
        name = plain_key(key)
        if name in pairs:
            raise source.error(line, f"the key {shown(key)} is repeated")
        # Beside one graph, a user's own key is judged with the others.
        may_be_own = source.wanted is not DIAGRAM and not resembles(name, ("format", "graphs"))
        if name not in (*_TABLE_KEYS, *KNOWN, "<<", "graph") and not may_be_own:
            raise source.error(line, unknown_key(key, (*FIELDS, "format", "graphs")))
        if name in _LISTS and stream.at(yaml.ScalarEvent) and name == "diagrams":
            source.may_be_empty = is_qgraf_run(source.head)
            if stream.node():  # QGRAF leaves it empty if it finds none.
                raise source.error(line, f"{name} must be a list")
        elif name in _LISTS:
            if not stream.at(yaml.SequenceStartEvent):
                raise source.error(line, f"{name} must be a list")
            source.may_be_empty = name == "diagrams"
            for record in _rows(stream):
                kinds.update(record.fields)
                # The lone vertex needs no edge keys.
                if "basis" in pairs and record.fields.get("vertices") == "1":
                    record.fields.setdefault("basis", pairs["basis"].value)
                for shared in pairs.keys() & {"basis", "kind"}:
                    if record.fields.keys() & EDGE_LISTS:
                        record.fields.setdefault(shared, pairs[shared].value)
                yield record
        elif name in ("basis", "kind") and kinds.intersection(EDGE_LISTS):
            raise source.error(line, f"put {shown(key)} above the list of graphs")
        pairs[name] = Pair(key, None if name in _LISTS else stream.node(), line)
        if name == "format":
            check_format(source, pairs[name])

    if not pairs.keys() & _LISTS:
        graph = Pairs(pair for name, pair in pairs.items() if name != "format")
        yield _record(source, start, stream.merged(graph))._replace(alone=True)
        return
    for name, (key, value, line) in pairs.items():
        if name not in (*_TABLE_KEYS, *KNOWN, *EDGE_LISTS):
            raise source.error(line, unknown_key(key, (*FIELDS, "format", "graphs")))
        if name not in _TABLE_KEYS or (name == "kind" and source.wanted is DIAGRAM):
            raise source.error(line, f"{shown(key)} belongs inside a graph of the list")
        if name in ("factor", "couplings") and "diagrams" in pairs:
            raise source.error(line, f"{shown(key)} belongs inside each diagram of the list")
        with blamed_on(source.place(line)):
            check_no_keys_within(name, keys_in(value))
        if name == "basis":
            with blamed_on(source.place(line)):
                others = sorted(kinds.intersection(EDGE_FIELDS) - {*KINDS[read_basis(value)]})
                if others:
                    raise InputError(f"the basis is {value}, but a graph has {others[0]} edges")


def _record(source: Source, line: int, node: Any) -> Record:
    """Return the record of a mapping. Any other value is refused."""
    if not isinstance(node, Pairs):
        found = shown(node) if isinstance(node, str) else "a list"
        if source.wanted is DIAGRAM and is_qgraf_run(source.head):
            raise source.error(line, USE_OUR_STYLE)
        raise source.error(line, source.wanted.instead_of(found))
    fields: dict[str, Any] = {}
    lines = {}
    for key, value, key_line in node:
        name = key if key in FIELDS else plain_key(key)
        try:
            if source.wanted is DIAGRAM:
                field_name(key, fields)
            if name == "name" or name in PASSED_OVER or name in DETAILS:
                check_no_keys_within(name, keys_in(value))
        except InputError as error:
            raise source.error(key_line, error) from None
        fields[name] = _without_braces(value)
        lines[name] = key_line
    record = Record(line, fields, field_lines=lines)
    if source.wanted is DIAGRAM or (len(fields) == len(node) and fields.keys() <= OF_TABLES):
        return record
    try:
        fields, kept = fields_and_kept((key, _without_braces(value)) for key, value, _ in node)
    except FieldError as error:
        raise placed(source, record, error) from None
    return record._replace(fields=fields, kept=kept)


def _without_braces(value: Any) -> Any:
    """Return edges in the notebook's braces, which YAML takes for keys, as a list."""
    if type(value) is Pairs and not any(inner for _, inner, _ in value):
        return [edge for edge, _, _ in value]
    return value
