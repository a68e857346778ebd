"""Rows that are joined on arrays, against their plain statement."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from magnus_cli.support.reports.columns import joined_rows, text_array

RANDOM = st.integers(0, 1 << 32).map(np.random.default_rng)


@given(
    st.lists(st.integers(1, 30), min_size=1, max_size=4), st.sampled_from([1, 900, 8193]), RANDOM
)
def test_rows_are_joined_from_their_columns(sizes, count, chance):
    columns = [
        (
            text_array([f"{c}:{n} " for n in range(size)]),
            chance.integers(size, size=count, dtype="i1"),
        )
        for c, size in enumerate(sizes)
    ]
    rows = zip(*(texts[index] for texts, index in columns), strict=True)
    plain = ";".join("(" + "".join(row) + ")" for row in rows)
    assert b"".join(joined_rows(columns, count, "(", ")", ";")).decode() == plain
