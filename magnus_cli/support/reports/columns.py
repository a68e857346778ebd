"""Many rows of text at once, from columns in which each row picks one of a few texts."""

from collections.abc import Iterator, Sequence

import numpy as np

from magnus_cli.weights.graphs.arrays import Array

_ROWS_PER_JOIN = 1 << 13
# Texts, and for each row the index of its own.
Column = tuple[Array, Array]


def joined_rows(
    columns: Sequence[Column], count: int, opening: str, closing: str, separator: str
) -> Iterator[bytes]:
    """Join rows, each of which is the opening, its text from each column, and the closing."""
    *others, (last_texts, last_index) = _merged(columns, count)
    # What stands between two rows goes with the last column, which saves a piece in each row.
    columns = [*others, (last_texts + text_array([closing + separator + opening]), last_index)]
    for start in range(0, count, _ROWS_PER_JOIN):
        stop = min(start + _ROWS_PER_JOIN, count)
        pieces = [opening if start == 0 else ""] * (1 + len(columns) * (stop - start))
        for place, (texts, index) in enumerate(columns, start=1):
            pieces[place :: len(columns)] = texts.take(index[start:stop]).tolist()
        if stop == count:
            pieces[-1] = last_texts[last_index[-1]] + closing
        yield "".join(pieces).encode(errors="replace")


def _merged(columns: Sequence[Column], count: int) -> list[Column]:
    """Merge neighbouring columns that have far fewer pairs of texts than there are rows."""
    merged = [columns[0]]
    for texts, index in columns[1:]:
        texts_before, index_before = merged[-1]
        if 6 * len(texts_before) * len(texts) + 200 < count:
            pairs = (texts_before[:, None] + texts).ravel()
            merged[-1] = pairs, index_before.astype(np.intp, copy=False) * len(texts) + index
        else:
            merged.append((texts, index))
    return merged


def text_array(texts: list[str]) -> Array:
    """Return texts as an array, so that an array of positions can pick from them."""
    return np.array(texts, object)
