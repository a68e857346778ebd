"""The tricks behind fast tables, each against its plain statement."""

from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from magnus_cli.weights.enumeration.orientations import acyclic_orientations, moved_bits
from magnus_cli.weights.graphs.arrays import examples_and_index
from magnus_cli.weights.graphs.topology import Topology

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
    assert (moved_bits(masks, weights, turned) == plain).all()
    which = chance.integers(3, size=count)
    assert (moved_bits(masks, weights, turned, which) == plain[which, np.arange(count)]).all()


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
