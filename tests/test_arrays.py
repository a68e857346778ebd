"""The tricks behind fast tables, each against its plain statement."""

from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from magnus_cli.graphs.arrays import examples_and_index
from magnus_cli.graphs.orientations import acyclic_orientations, mapped
from magnus_cli.graphs.topology import Topology
from magnus_cli.running.pool import Pool
from magnus_cli.writing.bulk import joined_rows, objects

RANDOM = st.integers(0, 1 << 32).map(np.random.default_rng)


@given(st.integers(2, 7), RANDOM)
def test_acyclic_orientations_are_those_of_the_orderings(vertices, chance):
    label = chance.permutation(vertices).tolist()
    tree = [(label[chance.integers(v)], label[v]) for v in range(1, vertices)]
    density = chance.random()
    more = [pair for pair in combinations(range(vertices), 2) if chance.random() < density]
    edges = tuple(sorted({(min(edge), max(edge)) for edge in tree + more}))
    masks = {
        sum((time[u] > time[v]) << i for i, (u, v) in enumerate(edges))
        for time in permutations(range(vertices))
    }
    assert acyclic_orientations(Topology(vertices, edges)).tolist() == sorted(masks)


@given(st.integers(1, 36), st.sampled_from([1, 199, 200]), RANDOM)
def test_masks_are_mapped_bit_by_bit(bits, count, chance):
    weights = np.array([1 << chance.permutation(bits) for _ in range(3)])
    turned, masks = chance.integers(1 << bits, size=3), chance.integers(1 << bits, size=count)
    plain = np.array(
        [
            [sum(w for i, w in enumerate(row) if mask >> i & 1) ^ flipped for mask in masks]
            for row, flipped in zip(weights, turned, strict=True)
        ]
    )
    assert (mapped(masks, weights, turned) == plain).all()
    which = chance.integers(3, size=count)
    assert (mapped(masks, weights, turned, which) == plain[which, np.arange(count)]).all()


@pytest.mark.parametrize(
    ("dtype", "most"),
    [(np.int16, 2**15 - 1), (np.int32, 50), (np.int64, 2**63 - 1), (object, 2**63 - 1)],
)
@given(st.integers(0, 3000), RANDOM)
def test_equal_numbers_share_an_example_and_no_others(dtype, most, count, chance):
    pool = chance.integers(-most, most, size=1 + count // 2, endpoint=True)
    numbers = chance.choice(pool, count).astype(dtype) * (2**70 if dtype is object else 1)
    examples, index = examples_and_index(numbers)
    assert sorted(numbers[examples].tolist()) == sorted(set(numbers.tolist()))
    assert (numbers[examples][index] == numbers).all()


@given(
    st.lists(st.integers(1, 30), min_size=1, max_size=4), st.sampled_from([1, 900, 8193]), RANDOM
)
def test_rows_are_joined_from_their_columns(sizes, count, chance):
    columns = [
        (objects([f"{c}:{n} " for n in range(size)]), chance.integers(size, size=count, dtype="i1"))
        for c, size in enumerate(sizes)
    ]
    rows = zip(*(texts[index] for texts, index in columns), strict=True)
    plain = ";".join("(" + "".join(row) + ")" for row in rows)
    assert b"".join(joined_rows(columns, count, "(", ")", ";")).decode() == plain


@given(st.lists(st.integers(0, 30), max_size=60), st.integers(1, 4), st.sampled_from([1, 10]))
def test_a_pool_keeps_the_order_and_bounds_the_work_in_flight(weights, places, full_weight):
    class Counting(Pool):
        load = 0

        def start(self, work, job, weight):
            assert self.load < places * full_weight
            self.load += (share := min(weight, full_weight))

            def result():
                self.load -= share
                return work(job)

            return result

        def window(self):
            return places

        def close(self):
            pass

    results = Counting().map(str, enumerate(weights), full_weight)
    assert list(results) == [str(n) for n in range(len(weights))]
