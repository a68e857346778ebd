"""How the public objects are pickled, and how the pickles of earlier releases are opened.

A pickle holds dicts of plain values under fixed keys, so the classes behind it may change freely.
Up to release 1.2 it held internal tuples. Their names now lead to stand-ins that give such dicts.
"""

import sys
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from types import ModuleType
from typing import Any

from magnus_cli.drawing.layout import Curve
from magnus_cli.drawing.scene import Label, Pen, Scene, Stroke
from magnus_cli.feynman_diagrams.diagram import (
    BULK,
    Diagram,
    Key,
    Leg,
    Line,
    Source,
    Vertex,
    usual_ends,
)
from magnus_cli.feynman_diagrams.given import GivenDiagram, ListedEnd
from magnus_cli.feynman_diagrams.momentum import Momentum

Stored = dict[str, Any]
_OPTIONAL: tuple[Key, ...] = (
    "factor",
    "couplings",
    "legs",
    "species",
    "momenta",
    "interactions",
    "worldlines",
    "sources",
)


@lru_cache(maxsize=8)  # The terms of a diagram then share one dict.
def stored_diagram(diagram: Diagram) -> Stored:
    """Return the keys of a diagram's YAML, with vertices and lines given by their positions."""
    vertices, lines, legs = diagram.vertices, diagram.lines, diagram.legs
    optional: dict[Key, Any] = {
        "factor": diagram.factor,
        "couplings": diagram.couplings,
        "legs": [(leg.vertex, [*leg.momentum], leg.field, _listed(leg.by_others)) for leg in legs],
        "species": [line.fields for line in lines],
        "momenta": [[*line.momentum] for line in lines],
        "interactions": [(vertex.couplings, vertex.fields, vertex.ends) for vertex in vertices],
        "worldlines": [vertex.worldline for vertex in vertices],
        "sources": [(source.vertex, [*source.momentum]) for source in diagram.sources],
    }
    return {key: value for key, value in optional.items() if diagram.has(key)} | {
        "name": diagram.name,
        "vertices": [vertex.name for vertex in vertices],
        "propagators": diagram.edges,
        "naming": diagram.naming,
        "off_shell": sorted(diagram.off_shell),
        "worldline_lines": [n for n, line in enumerate(lines) if line.worldline != BULK],
        "line_ends": [line.ends for line in lines],
        "leg_ends": [leg.end for leg in legs],
        "free_fields": [vertex.free_fields for vertex in vertices],
        "vertex_couplings": [vertex.couplings for vertex in vertices],
        "numerator": diagram.numerator,
    }


def _listed(momentum: Momentum | None) -> list[Any] | None:
    return None if momentum is None else list(momentum)


def restored_diagram(stored: Stored) -> Diagram:
    """Return the diagram that `stored_diagram`, or a stand-in for an old class, has described."""

    def entry(key: str, position: int, default: Any) -> Any:
        return stored[key][position] if stored.get(key) else default

    vertices = []
    for n, name in enumerate(stored["vertices"]):
        unknown = entry("vertex_couplings", n, ()), (), ()
        couplings, fields, ends = entry("interactions", n, unknown)
        worldline, free_fields = entry("worldlines", n, BULK), entry("free_fields", n, ())
        vertices.append(Vertex(name, couplings, fields, worldline, ends, free_fields))
    lines = [
        Line(
            u,
            v,
            entry("line_ends", n, usual_ends(n)),
            entry("species", n, ("", "")),
            vertices[u].worldline if n in stored.get("worldline_lines", ()) else BULK,
            n in stored.get("off_shell", ()),
            Momentum(entry("momenta", n, ())),
        )
        for n, (u, v) in enumerate(stored["propagators"])
    ]
    legs = [
        Leg(
            v,
            Momentum(p),
            field,
            entry("leg_ends", n, -1 - n),
            rest if rest is None else Momentum(rest),
        )
        for n, (v, p, field, rest) in enumerate(stored.get("legs", ()))
    ]
    sources = [Source(v, Momentum(p), vertices[v].worldline) for v, p in stored.get("sources", ())]
    return Diagram(
        tuple(vertices),
        tuple(lines),
        tuple(legs),
        tuple(sources),
        stored.get("name", ""),
        stored.get("factor", Fraction(1)),
        stored.get("couplings", ()),
        stored.get("naming", "first vertex"),
        frozenset(key for key in _OPTIONAL if key in stored),
        numerator=stored.get("numerator", ""),
    )


def stored_given(given: GivenDiagram) -> Stored:
    """Return a diagram with what its reader has noted beside it."""
    return {
        "diagram": stored_diagram(given.diagram),
        "ends": [tuple(end._replace(momentum=None)) for end in given.ends],
    } | {key: getattr(given, key) for key in _NOTED}


def restored_given(stored: Stored) -> GivenDiagram:
    """Return a diagram as it was read, from the plain values of its pickle."""
    return GivenDiagram(
        restored_diagram(stored["diagram"]),
        ends=tuple(ListedEnd(*end) for end in stored.get("ends", ())),
        **{key: stored[key] for key in _NOTED if key in stored},
    )


_NOTED = ("place", "remarks", "unread", "doubts", "vertex_remarks")


def stored_scene(scene: Scene) -> Stored:
    """Return the shapes of a sheet, in which a point is a complex number."""
    return scene._asdict() | {
        "strokes": [(pen._asdict(), tuple(curve), *rest) for pen, curve, *rest in scene.strokes],
        "names": list(map(tuple, scene.names)),
        "captions": list(map(tuple, scene.captions)),
    }


def restored_scene(stored: Stored) -> Scene:
    """Return the scene of a sheet, from the plain values of its pickle."""
    return Scene(
        stored["corner"],
        [Stroke(Pen(**pen), Curve(*curve), *rest) for pen, curve, *rest in stored["strokes"]],
        stored["vertices"],
        [Label(*label) for label in stored["names"]],
        [Label(*label) for label in stored["captions"]],
        stored["dots"],
    )


def _stand_in(make: Callable[..., Any]) -> type:
    """Return a class that a pickle can make an instance of, and that gives what `make` returns."""
    return type("StandIn", (), {"__new__": lambda _, *values: make(*values)})


def _with_keys(keys: str) -> Callable[..., Stored]:
    """Return what turns an old tuple, whose fields had these names, into a dict."""
    return lambda *values: {
        key: value for key, value in zip(keys.split(), values, strict=False) if value is not None
    }


def _diagram_of_release_1_1(*values: Any) -> Stored:
    diagram = _with_keys("vertices propagators name factor legs species momenta off_shell")
    return {"diagram": diagram(*values[:8]), **_with_keys("place remarks unread")(*values[12:15])}


def _origin_of_release_1_2(term: Stored, diagram: Any, taken: frozenset[str]) -> Stored:
    routing = [(kind[0], turned) for kind, _, turned, *_ in term["propagators"]]
    lines = {"lines": term["diagram"], "routing": routing, "observed": term.get("observed")}
    return {"diagram": diagram, "taken": taken, **lines}


def _contribution(*values: Any) -> Any:
    """Return a term of `explain`, whose class has moved. Its module imports this one."""
    return sys.modules["magnus_cli.api.explanations"].Contribution(*values)


def _plain(*values: Any) -> tuple[Any, ...]:
    return values


def _leg(vertex: int, momentum: Any, field: str = "", by_others: Any = None) -> tuple[Any, ...]:
    return vertex, momentum, field, by_others


_OLD_CLASSES: dict[str, dict[str, Callable[..., Any]]] = {
    "magnusian.diagram": {"Diagram": _diagram_of_release_1_1, "Leg": _leg},
    "diagrams.diagram": {
        "Diagram": _with_keys(
            "vertices propagators name factor couplings legs species naming momenta off_shell "
            "interactions line_ends leg_ends free_fields worldlines worldline_lines sources"
        ),
        "Leg": _leg,
        "Source": _plain,
        "Interaction": _plain,
    },
    "diagrams.given": {
        "GivenDiagram": _with_keys("diagram place remarks unread insertions ends"),
        "End": _plain,
    },
    "terms.term": {
        "Term": _with_keys("diagram propagators numbers singular observed"),
        "Propagator": _plain,
    },
    "terms.dressing": {"TermNumbers": _plain},
    "terms.weighing": {"Kind": _plain},
    "api.functions": {"Contribution": _contribution},
    "api.term": {"_Origin": _origin_of_release_1_2},
}


def open_old_pickles() -> None:
    """Put each stand-in where an old pickle looks for its class, which is by module and name."""
    for path, classes in _OLD_CLASSES.items():
        module = sys.modules.setdefault(name := f"magnus_cli.{path}", ModuleType(name))
        vars(module).update({name: _stand_in(make) for name, make in classes.items()})
