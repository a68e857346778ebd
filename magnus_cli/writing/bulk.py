"""Rows as text, a whole block at once.

A few edges of the topology can be oriented and decorated in only a few ways. So the text of each
way is made once, each row picks its pieces by index, and one join writes the block.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import gcd

import numpy as np

from magnus_cli.coefficients.weights import Weighted
from magnus_cli.graphs.classes import ClassArrays
from magnus_cli.graphs.graph import Edges
from magnus_cli.graphs.orbits import Array, examples_and_index
from magnus_cli.writing.table_formats import TableFormat

_ROWS_PER_JOIN = 1 << 13

# Texts, and for each row the index of its own.
Column = tuple[Array, Array]


def block_text(style: TableFormat, weighted: Weighted) -> Iterator[bytes]:
    """The rows of a block that is not empty, with separators between them."""
    block, options = weighted.block, weighted.block.decorations
    directed = block.basis == "color"
    first = [*_edge_columns(style, style.arrow, block, options.first_pairs, options.first, True)]
    second = [
        *_edge_columns(
            style, style.second_edge, block, options.second_pairs, options.second, directed
        )
    ]
    if second:
        second[0] = (style.middle + second[0][0], second[0][1])
    columns = [*first, *second, _closings(style, weighted, "" if second else style.middle)]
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
            pieces[:, place] = texts.take(index[rows])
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
        follows = counts[:, :start].any(axis=1)
        patterns, pattern = _patterns(follows.tobytes(), chunk.astype(np.uint8).tobytes())
        some = pairs[start : start + width]
        texts = np.concatenate(
            [_ways(template, style.comma, some, each, directed) for each in patterns]
        )
        index = pattern.take(block.decoration)
        if directed:
            bits = block.masks >> start & (1 << len(some)) - 1
            index = index << len(some) | bits[block.orientation]
        yield texts, index


@lru_cache(maxsize=32)
def _patterns(follows: bytes, counts: bytes) -> tuple[list[tuple[int, ...]], Array]:
    """The patterns of some decorations, and each one's index. Many topologies have the same.

    A pattern says whether an edge came before, and how many lie on each of a few pairs.
    """
    rows = np.frombuffer(counts, np.uint8).reshape(len(follows), -1)
    flagged = np.column_stack((np.frombuffer(follows, np.uint8), rows))
    examples, index = examples_and_index(
        flagged @ (int(rows.max()) + 1) ** np.arange(flagged.shape[1])
    )
    return list(map(tuple, flagged[examples].tolist())), index


@lru_cache(maxsize=1 << 14)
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


def _closings(style: TableFormat, weighted: Weighted, before: str) -> Column:
    (sigmas, sigma_index), numerators = weighted.block.sigmas(), weighted.numerators
    if numerators.dtype.itemsize > 4:
        _, omega_index = np.unique(numerators, return_inverse=True)
    else:
        omega_index = numerators.astype(np.int64) - numerators.min()
    examples, index = examples_and_index(omega_index * len(sigmas) + sigma_index)
    closing = _closing(style, weighted.denominator, before)
    its_sigmas = map(sigmas.__getitem__, sigma_index[examples].tolist())
    return objects(list(map(closing, numerators[examples].tolist(), its_sigmas))), index


@lru_cache(maxsize=4)
def _closing(style: TableFormat, denominator: int, before: str) -> Callable[[int, int], str]:
    @lru_cache(maxsize=1 << 18)
    def text(numerator: int, sigma: int) -> str:
        common = gcd(numerator, denominator)
        return before + style.close(numerator // common, denominator // common, sigma)

    return text
