"""The output of FORM 5's diagrams_: node_(number, coupling, field(momentum), …).

Momenta are incoming, so a line is a momentum that stands at two nodes with opposite signs.
"""

from magnus_cli.diagrams.given import End
from magnus_cli.errors import InputError
from magnus_cli.reading.diagrams.checked import fields_from_ends
from magnus_cli.reading.diagrams.products import Product
from magnus_cli.reading.diagrams.values import momentum
from magnus_cli.reading.graphs.records import Record
from magnus_cli.reading.syntax.source import shown
from magnus_cli.reading.syntax.tree import Call, is_integer, written


def form5_record(product: Product) -> Record:
    ends: dict[str, dict[int, End]] = {}
    external: dict[str, bool] = {}
    for name, _, node in product.calls:
        if name != "node_" or len(node.arguments) < 3 or not is_integer(node.arguments[0]):
            raise InputError(
                f"expected node_(number, coupling, fields), not {shown(written(node))}"
            )
        number, coupling, *fields = node.arguments
        if number in external:
            raise InputError(f"the node {number} occurs twice")
        external[number] = coupling == "1" and len(fields) == 1
        for place, field in enumerate(fields):
            # With TopologiesOnly_, there are just the momenta.
            is_field = isinstance(field, Call) and len(field.arguments) == 1
            species, given = (written(field.head), field.arguments[0]) if is_field else ("", field)
            if len(entering := momentum(given)) != 1 or abs(entering[0][1]) != 1:
                raise InputError(f"{shown(written(field))} is not a field with one momentum")
            ((vector, sign),) = entering
            if sign in ends.setdefault(vector, {}):
                raise InputError(f"the momentum {written(given)} enters twice")
            ends[vector][int(sign)] = End(number, species, given, place=place)

    lines, legs = [], {}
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
    return Record(product.line, found, points=tuple(n for n in external if not external[n]))
