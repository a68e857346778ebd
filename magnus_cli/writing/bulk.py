"""Rows as text, a whole block at once.

A few edges of the topology can be oriented and decorated in only a few ways. So the text of each
way is made once, each row picks its pieces by index, and one join writes the block.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from magnus_cli.coefficients.weights import Weighted
from magnus_cli.graphs.classes import ClassArrays
from magnus_cli.graphs.graph import Edges
from magnus_cli.graphs.orbits import Array
from magnus_cli.writing.table_formats import TableFormat

_ROWS_PER_JOIN = 1 << 13

# Texts, and for each row the index of its own.
Column = tuple[Array, Array]


def block_text(style: TableFormat, weighted: Weighted) -> Iterator[bytes]:
    """The rows of a block that is not empty, with separators between them."""
    block, options = weighted.block, weighted.block.decorations
    directed = block.basis == "color"
    columns = [
        *_edge_columns(style, style.arrow, block, options.first_pairs, options.first, True),
        (objects([style.middle]), np.zeros(len(block), np.int64)),
        *_edge_columns(
            style, style.second_edge, block, options.second_pairs, options.second, directed
        ),
        _closings(style, weighted),
    ]
    return joined_rows(columns, len(block), style.open(block.section), "", style.separator)


def joined_rows(
    columns: Sequence[Column], count: int, opening: str, closing: str, separator: str
) -> Iterator[bytes]:
    """Each row is the opening, its text from each column, and the closing."""
    between = closing + separator + opening
    for start in range(0, count, _ROWS_PER_JOIN):
        rows = slice(start, min(start + _ROWS_PER_JOIN, count))
        pieces = np.empty((rows.stop - start, len(columns) + 1), object)
        pieces[:, 0] = between
        if start == 0:
            pieces[0, 0] = opening
        for place, (texts, index) in enumerate(columns, start=1):
            pieces[:, place] = texts[index[rows]]
        yield "".join(pieces.ravel().tolist()).encode(errors="replace")
    yield closing.encode(errors="replace")


def objects(texts: list[str]) -> Array:
    return np.array(texts, object)


def _edge_columns(
    style: TableFormat,
    template: str,
    block: ClassArrays,
    pairs: Edges,
    counts: Array,
    directed: bool,
) -> Iterator[Column]:
    width = 7 if len(counts) == 1 else 5
    for start in range(0, len(pairs), width):
        chunk = counts[:, start : start + width]
        if not chunk.any():
            continue
        # A pattern says whether an edge came before, and how many lie on each pair of the chunk.
        flagged = np.column_stack((counts[:, :start].any(axis=1), chunk))
        codes = flagged @ 128 ** np.arange(flagged.shape[1])
        examples = pattern = np.zeros(1, np.int64)
        if len(codes) > 1:
            _, examples, pattern = np.unique(codes, return_index=True, return_inverse=True)
        some = pairs[start : start + width]
        texts = np.concatenate(
            [
                _ways(template, style.comma, some, tuple(flagged[example].tolist()), directed)
                for example in examples
            ]
        )
        index = pattern[block.decoration]
        if directed:
            bits = block.masks >> start & (1 << len(some)) - 1
            index = index << len(some) | bits[block.orientation]
        yield texts, index


@lru_cache(maxsize=1 << 13)
def _ways(
    template: str, comma: str, pairs: Edges, pattern: tuple[int, ...], directed: bool
) -> Array:
    """The text of some bundles, for each mask of their orientations."""
    follows, *counts = pattern
    texts = [""]
    for (u, v), count in zip(pairs, counts, strict=True):
        lead = comma if follows and count else ""
        ends = [(u + 1, v + 1), (v + 1, u + 1)][: 1 + directed]
        bundles = [lead + comma.join([template % edge] * count) for edge in ends]
        texts = [text + bundle for bundle in bundles for text in texts]
        follows = follows or count
    return objects(texts)


def _closings(style: TableFormat, weighted: Weighted) -> Column:
    sigmas, sigma_index = weighted.block.sigmas()
    numerators, omega_index = np.unique(weighted.numerators, return_inverse=True)
    both, index = np.unique(omega_index * len(sigmas) + sigma_index, return_inverse=True)
    top = numerators.astype(object)[both // len(sigmas)]
    common = np.gcd(top, np.array(weighted.denominator, object))
    bottom = np.array(weighted.denominator, object) // common
    sigma = np.array(sigmas, object)[both % len(sigmas)]
    return objects(list(map(style.close, top // common, bottom, sigma))), index
