"""What users have pickled with earlier releases, and terms that they have built or changed."""

import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any

from magnus_cli.feynman_diagrams.diagram import Diagram, Leg
from magnus_cli.feynman_diagrams.given import GivenDiagram
from magnus_cli.reading.diagrams.values import momentum, tree
from magnus_cli.terms.term import Propagator, oriented

if TYPE_CHECKING:
    from magnus_cli.api.graph import Graph


class _DiagramOfRelease11:
    def __new__(cls, *values: Any) -> GivenDiagram:  # type: ignore[misc]
        names, lines, name, factor, legs, species, momenta, off_shell = values[:8]
        diagram = Diagram(
            names,
            lines,
            name,
            factor,
            legs=legs,
            species=species,
            momenta=momenta,
            off_shell=off_shell,
        )
        return GivenDiagram(diagram, *values[12:16])


def open_old_pickles() -> None:
    """A pickle names the module of each of its classes."""
    vars(old := ModuleType("magnus_cli.magnusian.diagram")).update(
        Diagram=_DiagramOfRelease11, Leg=Leg
    )
    sys.modules.setdefault(old.__name__, old)
    for name in ("diagram", "given"):
        moved = sys.modules[f"magnus_cli.feynman_diagrams.{name}"]
        sys.modules.setdefault(f"magnus_cli.diagrams.{name}", moved)


def lines_from_texts(
    graph: "Graph", species: tuple[str, ...], momenta: tuple[str, ...], legs: list[tuple[int, str]]
) -> tuple[Diagram, tuple[Propagator, ...]]:
    """The diagram and the propagators of a term that has only its public fields."""
    diagram = Diagram(
        graph._names,
        tuple(edge for _, edge in graph._lines()),
        legs=tuple(Leg(vertex - 1, momentum(tree(text))) for vertex, text in legs) or None,
        species=tuple((field, "") for field in species) or None,
        momenta=tuple(momentum(tree(text)) for text in momenta) or None,
    )
    lines = (oriented(diagram, n, kind, False) for n, (kind, _) in enumerate(graph._lines()))
    return diagram, tuple(lines)
