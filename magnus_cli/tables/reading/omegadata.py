"""OmegaData, the files that the authors' notebook reads."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.expressions import Parser
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.tree import Expression, has_head, written
from magnus_cli.tables.reading.edges import numbering
from magnus_cli.tables.reading.notebook import graph_record
from magnus_cli.tables.reading.wolfram_edges import Vertices, as_text
from magnus_cli.weights.graphs.graph import Edges, undirected

# A self-loop, which no graph fits.
_NO_TOPOLOGY = ((0, 0),)
_NUMBERS = frozenset(map(str, range(1, 100)))
_remembered_text = lru_cache(maxsize=1 << 12)(as_text)
OMEGADATA_SIZE = re.compile(r'"V(\d+)_L(\d+)')


def omegadata(parser: Parser) -> Iterator[Record]:
    """Yield the rows of {"V2_L0", <|topology -> <|graph -> ω|>|>}.

    In colour, "R1_B0" stands between the two.
    """
    parser.expect("{")
    size = OMEGADATA_SIZE.fullmatch(parser.take())
    assert size
    parser.expect(",")
    yield from _under_keys(parser, {"vertices": size[1], "loops": size[2]}, None, None)
    parser.expect("}")


def _under_keys(
    parser: Parser, size: dict[str, str], topology: Edges | None, counts: Expression | None
) -> Iterator[Record]:
    """Yield the rows in the association that starts here, which stands under these keys."""
    seen = set()
    for _ in parser.items("<|"):
        line = parser.line
        key = parser.operand(1)
        parser.expect("->")
        opens = parser.token == "<|" and counts is None
        try:
            if not opens:
                fields = _numbered_graph(key) or graph_record(key, line).fields
                _check_counts(fields, counts)
            elif written(key) in seen:  # The later entry would replace the earlier one.
                raise InputError(f"the key {shown(written(key))} is repeated")
            inner = _topology(key) if opens and topology is None else topology
        except InputError as error:
            raise parser.error(line, str(error)) from None
        if opens:
            seen.add(written(key))
            yield from _under_keys(parser, size, inner, None if topology is None else key)
        else:
            fields |= size | {"omega": _omega(parser.whole(1))}
            yield Record(line, fields, under=_NO_TOPOLOGY if topology is None else topology)


def _numbered_graph(key: Expression) -> dict[str, Any] | None:
    """Return the fields that `graph_record` would give, but faster, if a key has only edges such as
    1 -> 2.
    """
    if not has_head(key, "List") or not key.arguments:
        return None
    if len(key.arguments) == 2 and all(has_head(part, "List") for part in key.arguments):
        red, blue = (list(map(_numbered_arrow, part.arguments)) for part in key.arguments)
        return {"red": red, "blue": blue} if all(red + blue) else None
    retarded = list(map(_numbered_arrow, key.arguments))
    return {"retarded": retarded, "cut": []} if all(retarded) else None


@lru_cache(maxsize=1 << 10)
def _numbered_arrow(edge: Expression) -> str | None:
    """Return an edge between two small numbers as a text, and None for anything else."""
    ends = edge.arguments if has_head(edge, "Rule") else ()
    is_plain = len(ends) == 2 and _NUMBERS.issuperset(ends)
    return "->".join(ends) if is_plain else None


def _omega(value: Expression) -> Any:
    """Return a value of ω as a text."""
    # Without its line, a value is one of few.
    return value if isinstance(value, str) else _remembered_text(value._replace(line=0))


def _topology(key: Expression) -> Edges:
    """Return the edges in the key of a topology, with its vertices numbered from 0."""
    links = Vertices().links(key)
    number = numbering(frozenset(end for link in links for end in link[:2]))
    return undirected((number[u], number[v]) for u, v, _ in links)


def _check_counts(fields: dict[str, Any], key: Expression | None) -> None:
    """Refuse a graph whose numbers of red and blue edges are not those of its key."""
    counts = "R{}_B{}".format(*(len(fields.get(kind, "")) for kind in ("red", "blue")))
    if key is not None and as_text(key) != counts:
        raise InputError(f"a graph of {counts} stands under {shown(written(key))}")
