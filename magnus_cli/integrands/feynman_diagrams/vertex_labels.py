"""Keeping apart the vertices that have the same fields, and that the input tells apart."""

from collections.abc import Iterator
from dataclasses import replace

from magnus_cli.integrands.feynman_diagrams.given import GivenDiagram, VertexLabel, with_insertions

Fields = tuple[str, ...]
_MOST_NAMED = 4


def with_vertices_told_apart(file: list[GivenDiagram]) -> list[GivenDiagram]:
    """Give `Vert` a coupling wherever the fields alone do not say which vertex it is.

    Every other `Vert` has the first argument 1, so a rule for it needs to know only the fields.
    """
    used = {label for given in file for label in given.vertex_labels}
    if len(used) < 2 and not any(label.is_counterterm for label in used):
        return file
    labels: dict[Fields, set[VertexLabel]] = {}
    for given in with_insertions(file):
        for fields, label in _vertices(given):
            labels.setdefault(fields, set()).add(label)
    return [_told_apart(given, labels) for given in file]


def _vertices(given: GivenDiagram) -> Iterator[tuple[Fields, VertexLabel]]:
    """Yield the sorted fields and the label of each vertex that has a label."""
    if given.vertex_labels:
        for vertex, label in zip(given.diagram.vertices, given.vertex_labels, strict=True):
            yield tuple(sorted(e.field for e in given.ends if e.vertex == vertex.name)), label


def _told_apart(given: GivenDiagram, labels: dict[Fields, set[VertexLabel]]) -> GivenDiagram:
    """Return a diagram in which each vertex that shares its fields with another kind has its label
    for a coupling.
    """
    if given.insertions is not None:
        inserted = tuple(_told_apart(insertion, labels) for insertion in given.insertions)
        return given._replace(insertions=inserted)
    vertices = list(given.diagram.vertices)
    remarks = dict[str, None]()
    for position, (fields, label) in enumerate(_vertices(given)):
        rivals = labels[fields]
        if len(rivals) > 1:
            # A label that is no product of couplings becomes one name.
            couplings = ((label.text, 1),) if label.couplings is None else label.couplings
            vertices[position] = vertices[position]._replace(couplings=couplings)
            names = ", ".join(sorted(rival.text for rival in rivals)[:_MOST_NAMED])
            fact = f"the vertices marked {names} have the same fields, {' '.join(fields)}"
            remarks[f"{fact}, and Vert has them as its first argument"] = None
        elif label.is_counterterm:
            remarks[f"the Vert of {' '.join(fields)} is a counterterm, {label.text}"] = None
    diagram = replace(given.diagram, vertices=tuple(vertices))
    return given._replace(diagram=diagram, vertex_remarks=tuple(remarks))
