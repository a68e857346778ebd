"""The output of FORM 5's diagrams_: node_(number, coupling, field(momentum), …).

Momenta are incoming, so a line is a momentum that stands at two nodes with opposite signs.
"""

import re
from collections.abc import Collection

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.given import ListedEnd, VertexLabel
from magnus_cli.integrands.reading.diagram_files import values
from magnus_cli.integrands.reading.diagram_files.checked import fields_from_ends
from magnus_cli.integrands.reading.diagram_files.products import Product
from magnus_cli.integrands.reading.diagram_files.values import momentum
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.tokens import FLOAT
from magnus_cli.support.syntax.tree import (
    Call,
    Expression,
    has_head,
    is_integer,
    subexpressions,
    written,
)


def form5_record(product: Product) -> Record:
    """Return the record of the diagram that a product of nodes stands for."""
    ends: dict[str, dict[int, ListedEnd]] = {}
    external: dict[str, bool] = {}
    couplings: dict[str, Expression] = {}
    _check_is_exact(product)
    for name, _, node in product.calls:
        if name != "node_" or len(node.arguments) < 3 or not is_integer(node.arguments[0]):
            raise InputError(
                f"expected node_(number, coupling, fields), not {shown(written(node))}"
            )
        number, coupling, *fields = node.arguments
        if number in external:
            raise InputError(f"the node {number} occurs twice")
        external[number] = coupling == "1" and len(fields) == 1
        couplings[number] = coupling
        for place, field in enumerate(fields):
            # With TopologiesOnly_, there are just the momenta.
            is_field = isinstance(field, Call) and len(field.arguments) == 1
            species, given = (written(field.head), field.arguments[0]) if is_field else ("", field)
            entering = momentum(given)
            if len(entering) != 1 or abs(entering[0][1]) != 1:
                raise InputError(f"{shown(written(field))} is not a field with one momentum")
            ((vector, sign),) = entering
            if sign in ends.setdefault(vector, {}):
                raise InputError(f"the momentum {written(given)} enters twice")
            ends[vector][int(sign)] = ListedEnd(number, species, given, place=place)

    species_names = {end.field for pair in ends.values() for end in pair.values()}
    _check_are_couplings(list(couplings.values()), ends.keys(), species_names)
    lines = []
    legs = {}
    for vector, pair in sorted(ends.items(), key=lambda item: (len(item[0]), item[0])):
        if len(pair) < 2:
            raise InputError(f"the line with the momentum {vector} has only one end")
        inner = [end for end in pair.values() if not external[end.vertex]]
        if not inner:
            raise InputError(f"the momentum {vector} joins two external points")
        if len(inner) == 2:
            lines.append((pair[-1], pair[1]))
        else:
            legs[next(int(e.vertex) for e in pair.values() if external[e.vertex])] = inner[0]
    found = fields_from_ends(lines, [legs[point] for point in sorted(legs)])
    points = tuple(number for number in external if not external[number])
    found["vertex_labels"] = {number: _label(couplings[number]) for number in points}
    return Record(product.line, found, points=points)


def _check_is_exact(product: Product) -> None:
    """Refuse a factor that FORM has printed as a float."""
    for factor in product.others:
        for part in subexpressions(factor):
            if isinstance(part, str) and re.fullmatch(FLOAT, part):
                raise InputError(f"the factor {part} is not exact; run FORM without `Format float`")


def _check_are_couplings(
    arguments: list[Expression], vectors: Collection[str], fields: set[str]
) -> None:
    """Refuse nodes with a momentum in the place of the coupling, as FORM 4's topologies_ writes
    them.
    """
    texts = {written(argument) for argument in arguments}
    for argument in arguments:
        text = written(argument)
        parts = {part for part in subexpressions(argument) if isinstance(part, str)}
        if "-" + text in texts or has_head(argument, *fields) or not parts.isdisjoint(vectors):
            raise InputError(
                f"{shown(text)} is a momentum, but the second argument of node_ is a coupling. "
                "The topologies_ of FORM 4 are not read: use FORM 5's diagrams_, "
                "or write the lines as {propagators: [1--2, 1--2]}"
            )


def _label(coupling: Expression) -> VertexLabel:
    """Return the label of a vertex, which is its coupling."""
    text = written(coupling)
    try:
        return VertexLabel(text, values.couplings(text))
    except InputError:
        return VertexLabel(text)
