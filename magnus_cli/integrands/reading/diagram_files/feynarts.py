"""FeynArts: Topology[s][Propagator[type][Vertex[degree][id], Vertex[degree][id]], …] -> insertions.

Vertex[1] is an external point, while Vertex[1, order] is a counterterm.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.given import ListedEnd, VertexLabel
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.tree import Call, has_head, is_curried, is_integer, written

# A vertex's degree, any counterterm order, and its id. Old files reuse an id at another degree.
Point = tuple[str, ...]
_NO_SIGN = "without fields, FeynArts' weight 1/s has no fermion signs; those stay yours"
_SIGN_UNKNOWN = (
    "its sign depends on the order of the fermions, which FeynArts' topologies do not give; "
    "QGRAF and FORM's diagrams_ give that sign"
)
# FeynArts' fermions and ghosts, and their antiparticles.
_ANTICOMMUTING = re.compile(r"-?[FU](\[.*\])?")


def is_topology(expression: Any) -> bool:
    """Return whether an expression is a topology, with or without its insertions."""
    if has_head(expression, "Rule") and expression.arguments:
        expression = expression.arguments[0]
    return is_curried(expression, "Topology")


def _point(vertex: Any) -> Point:
    """Return the degree, any counterterm order, and the id of a vertex."""
    if isinstance(vertex, Call) and has_head(vertex.head, "Vertex"):
        kind = vertex.head.arguments
        number = vertex.arguments
        if len(kind) in (1, 2) and len(number) == 1 and all(map(is_integer, kind + number)):
            return (kind[0], *number) if kind[1:] == ("0",) else (*kind, *number)
    raise InputError("a propagator must join two of Vertex[degree][id]")


def topology_record(expression: Any, line: int) -> Record:
    """Return the record of one topology, with those of its insertions."""
    topology, *inserted = expression.arguments if _is_rule(expression) else [expression]
    if not is_curried(topology, "Topology") or not topology.arguments:
        raise InputError("expected Topology[s][Propagator[...][...], ...]")
    propagators = []
    for propagator in topology.arguments:
        if not is_curried(propagator, "Propagator") or len(propagator.arguments) not in (2, 3, 4):
            raise InputError("expected Propagator[type][vertex, vertex]")
        start, end, *field = propagator.arguments
        propagators.append((_point(start), _point(end), written(field[0]) if field else ""))
    valence = Counter(point for propagator in propagators for point in propagator[:2])
    for point, count in valence.items():
        if point[0] != str(count):
            raise InputError(f"Vertex[{point[0]}][{point[-1]}] has {count} propagators")
    inner = [point for point in valence if point[0] != "1" or len(point) > 2]
    ids = Counter(point[-1] for point in inner)
    name = {p: (p[-1] if ids[p[-1]] == 1 else "_".join(p)).replace("-", "m") for p in inner}
    if any(a not in name and b not in name for a, b, _ in propagators):
        raise InputError("a propagator joins two external points")
    lines = [(name[a], name[b], field) for a, b, field in propagators if a in name and b in name]
    legs = sorted(
        (int(outer[-1]), name[at], field, at == a)
        for a, b, field in propagators
        for outer, at in ((a, b), (b, a))
        if outer not in name
    )
    fields: dict[str, Any] = {"propagators": [[u, v] for u, v, _ in lines]}
    own = {field: field for *_, field in propagators if field and not field.startswith("Field[")}
    fields["vertex_labels"] = {name[point]: _label(point) for point in inner}
    if not inserted:
        fields |= _with_fields(lines, legs, own) | _factor(topology, lines, legs, own)
    else:
        fields |= _with_fields(lines, legs, own) | _weight(topology, sign=1)
        fields["insertions"] = [
            _with_fields(lines, legs, rules := _rules(graph)) | _factor(graph, lines, legs, rules)
            for graph in _finest_insertions(inserted[0])
        ]
    return Record(line, fields, points=tuple(name.values()))


def _label(point: Point) -> VertexLabel:
    """Return what tells a vertex from others with the same fields: its counterterm order."""
    if len(point) == 2:
        return VertexLabel("1", ())
    name = "counterterm" + point[1].replace("-", "Minus")
    return VertexLabel(name, ((name, 1),), is_counterterm=True)


def _is_rule(expression: Any) -> bool:
    """Return whether an expression is a -> b."""
    return has_head(expression, "Rule") and len(expression.arguments) == 2


def _weight(graph: Call, sign: int) -> dict[str, Any]:
    """Return the factor ±1/s of Topology[s] or FeynmanGraph[s]. Without s, only a sign is known."""
    if not isinstance(graph.head, Call) or not graph.head.arguments:
        return {"factor": "" if sign > 0 else "-1"}
    return {"factor": Call("Times", (str(sign), Call("Power", (graph.head.arguments[0], "-1"))))}


def _factor(
    graph: Call,
    lines: list[tuple[str, str, str]],
    legs: list[tuple[int, str, str, bool]],
    inserted: dict[str, str],
) -> dict[str, Any]:
    """Return the weight of a diagram, with −1 for each closed loop of fermions or ghosts."""
    if any(field not in inserted for *_, field in lines):
        return _weight(graph, sign=1) | {"remarks": [_NO_SIGN]}
    fermions = {field for field, name in inserted.items() if _ANTICOMMUTING.fullmatch(name)}
    inner = [(u, v) for u, v, field in lines if field in fermions]
    outer = [vertex for _, vertex, field, _ in legs if field in fermions]
    ends = Counter([*outer, *(vertex for line in inner for vertex in line)])
    if len(outer) > 2 or set(ends.values()) - {2}:
        what = "more than one open chain" if len(outer) > 2 else "a vertex without just one pair"
        return _weight(graph, sign=1) | {
            "no_integrand": f"it has {what} of fermions, so {_SIGN_UNKNOWN}"
        }
    chain_of = {vertex: frozenset([vertex]) for vertex in ends}
    for u, v in inner:
        chain_of |= dict.fromkeys(joined := chain_of[u] | chain_of[v], joined)
    loops = sum(chain.isdisjoint(outer) for chain in set(chain_of.values()))
    return _weight(graph, sign=(-1) ** loops)


def _finest_insertions(insertions: Any) -> Iterator[Call]:
    """Yield the insertions of the finest level, which are the diagrams.

    Generic ones hold classes, and these particles.
    """
    if not is_curried(insertions, "Insertions"):
        raise InputError(f"expected Insertions[level][...], not {shown(written(insertions))}")
    for item in insertions.arguments:
        graph, *finer = item.arguments if _is_rule(item) else [item]
        if not is_curried(graph, "FeynmanGraph", "Graph"):
            raise InputError(f"expected FeynmanGraph[s][...], not {shown(written(graph))}")
        yield from _finest_insertions(finer[0]) if finer else [graph]


def _rules(graph: Call) -> dict[str, str]:
    """Return the field that an insertion puts for each Field[n]."""
    if not all(map(_is_rule, graph.arguments)):
        raise InputError("an insertion is a list of rules such as Field[1] -> S[1]")
    return {written(rule.arguments[0]): written(rule.arguments[1]) for rule in graph.arguments}


def _with_fields(
    lines: list[tuple[str, str, str]],
    legs: list[tuple[int, str, str, bool]],
    inserted: dict[str, str],
) -> dict[str, Any]:
    """Return the species, the legs and the ends of a diagram, with these fields inserted.

    A field flows from a propagator's first vertex into its second, so the first has −field. A line
    is named as it is written all the same.
    """
    outer = [
        ListedEnd(
            vertex, _conjugate(inserted.get(field, "")) if is_first else inserted.get(field, "")
        )
        for _, vertex, field, is_first in legs
    ]
    if any(field not in inserted for *_, field in lines):
        return {"species": "", "legs": outer, "ends": ()}
    named = [(u, v, inserted[field], _conjugate(inserted[field])) for u, v, field in lines]
    ends = [
        end for u, v, field, other in named for end in (ListedEnd(u, other), ListedEnd(v, field))
    ]
    species = [(ListedEnd(u, field), ListedEnd(v, other)) for u, v, field, other in named]
    return {"species": species, "legs": outer, "ends": [*ends, *outer]}


def _conjugate(field: str) -> str:
    """Return FeynArts' name for the conjugate of a field."""
    return field[1:] if field.startswith("-") else field and "-" + field
