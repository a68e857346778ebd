"""Rows as text, a whole block at once.

A few edges of the topology can be oriented and decorated in only a few ways. So the text of each
way is made once, each row picks its pieces by index, and one join writes the block.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from math import gcd
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from magnus_cli.support.reports.columns import Column, joined_rows, text_array
from magnus_cli.tables.writing.table_formats import TableFormat
from magnus_cli.weights.arrays.blocks import BlockWithOmega
from magnus_cli.weights.enumeration.classes import ClassArrays
from magnus_cli.weights.graphs.arrays import Array, examples_and_index
from magnus_cli.weights.graphs.graph import Edges

# Whether an edge came before, and how many lie on each of a few pairs.
Pattern = tuple[int, ...]


def block_text(style: TableFormat, weighted: BlockWithOmega) -> Iterator[bytes]:
    """Return the rows of a block that is not empty, with separators between them."""
    block = weighted.block
    options = weighted.block.decorations
    first = _edge_columns(
        style, block, options.red_or_retarded_pairs, options.red_or_retarded, False
    )
    second = _edge_columns(style, block, options.blue_or_cut_pairs, options.blue_or_cut, True)
    omegas = _omega_column(style, weighted, "" if second else style.middle)
    sigmas, sigma_index = block.sigmas()
    closings = text_array([style.with_sigma(sigma) for sigma in sigmas])
    columns = [*first, *second, omegas, (closings, sigma_index)]
    return joined_rows(columns, len(block), style.row_start(block.section), "", style.separator)


def _edge_columns(
    style: TableFormat, block: ClassArrays, pairs: Edges, counts: Array, is_second: bool
) -> list[Column]:
    """Return the columns for the edges of one kind, each for a few pairs of vertices."""
    directed = block.basis == "color" or not is_second
    edge = _EdgeStyle(style.blue_or_cut_edge if is_second else style.arrow, style.comma, directed)
    columns: list[Column] = []
    for start, stop, patterns, first_way in _stretches(counts.tobytes(), len(counts), directed):
        before = style.middle if is_second and not columns else ""
        some = pairs[start:stop]
        texts = np.concatenate(
            [_oriented_texts(edge, before, some, pattern) for pattern in patterns]
        )
        if directed:
            bits = (block.masks >> start & (1 << len(some)) - 1).astype(np.intp)
            index = bits.take(block.orientation)
            if len(patterns) > 1:
                index += first_way.take(block.decoration)
        else:
            index = first_way.take(block.decoration)
        columns.append((texts, index))
    return columns


class _EdgeStyle(NamedTuple):
    """How an edge is spelt, what parts two of them, and whether they have arrows."""

    template: str
    comma: str
    directed: bool


class _Stretch(NamedTuple):
    """A few pairs of vertices, the patterns of edges on them, and where each decoration's texts
    begin among all of theirs.
    """

    start: int
    stop: int
    patterns: list[Pattern]
    first_way: Array


def _bytes_held(stretches: list[_Stretch]) -> int:
    """Return about how much memory some stretches take."""
    return 1000 + sum(2 * stretch.first_way.nbytes + 1000 for stretch in stretches)


@cached(LRUCache(256 << 20, getsizeof=_bytes_held), lock=Lock())
def _stretches(counts: bytes, decorations: int, directed: bool) -> list[_Stretch]:
    """Cut the pairs of vertices into stretches.

    The result is kept, since many topologies have the same decorations.
    """
    rows = np.frombuffer(counts, np.uint8).reshape(decorations, -1)
    stretches = []
    width = 7 if decorations == 1 else 5
    for start in range(0, rows.shape[1], width):
        some = rows[:, start : start + width]
        if some.any():
            flagged = np.column_stack((rows[:, :start].any(axis=1), some))
            size = some.shape[1]
            digits = (int(some.max()) + 1) ** np.arange(size + 1)
            examples, index = examples_and_index(flagged @ digits)
            patterns = list(map(tuple, flagged[examples].tolist()))
            stretches.append(_Stretch(start, start + size, patterns, index << size * directed))
    return stretches


@lru_cache(maxsize=1 << 15)
def _oriented_texts(style: _EdgeStyle, before: str, pairs: Edges, pattern: Pattern) -> Array:
    """Return the text of some bundles, for each mask of their orientations."""
    follows, *counts = pattern
    half = len(pairs) // 2
    if half:
        low = _oriented_texts(style, before, pairs[:half], pattern[: half + 1])
        high = _oriented_texts(style, "", pairs[half:], (any(pattern[: half + 1]), *counts[half:]))
        texts: Array = low + high[:, None]
        return texts.ravel()
    ((u, v),), (count,) = pairs, counts
    ends = [(u + 1, v + 1), (v + 1, u + 1)][: 1 + style.directed]
    lead = before + (style.comma if follows and count else "")
    return text_array([lead + style.comma.join([style.template % edge] * count) for edge in ends])


def _omega_column(style: TableFormat, weighted: BlockWithOmega, before: str) -> Column:
    """Return the column of the ω's, each with a text before it."""
    examples, index = examples_and_index(weighted.numerators)
    text = _omega_text(style, weighted.denominator, before)
    return text_array(list(map(text, weighted.numerators.take(examples).tolist()))), index


@lru_cache(maxsize=4)
def _omega_text(style: TableFormat, denominator: int, before: str) -> Callable[[int], str]:
    """Return a function that spells the ω of a numerator, and remembers it."""

    @lru_cache(maxsize=1 << 18)
    def text(numerator: int) -> str:
        common = gcd(numerator, denominator)
        return before + style.omega_text(numerator // common, denominator // common)

    return text
