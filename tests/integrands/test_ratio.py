"""Ratios of polynomials, against their values at a point."""

import pickle

import pytest
from flint import fmpq, fmpq_mpoly_ctx
from hypothesis import assume, given
from hypothesis import strategies as st

from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.algebra.reading import value_of
from magnus_cli.integrands.algebra.text import ratio_text

RING = fmpq_mpoly_ctx.get(("x", "y"), "lex")
POINT = {"x": fmpq(1009, 101), "y": fmpq(-9973, 97)}
EXPONENTS = st.tuples(st.integers(0, 2), st.integers(0, 1))
POLYNOMIALS = st.dictionaries(EXPONENTS, st.integers(-3, 3), max_size=3).map(RING.from_dict)
RATIOS = st.builds(Ratio, POLYNOMIALS, POLYNOMIALS.filter(bool))


def at_point(ratio):
    return ratio.above(*POINT.values()) / ratio.below(*POINT.values())


@given(RATIOS, RATIOS)
def test_arithmetic_is_that_of_the_values_and_stays_in_lowest_terms(a, b):
    assume(b)
    x, y = at_point(a), at_point(b)
    for ratio, value in [(a + b, x + y), (a - b, x - y), (a * b, x * y), (a / b**2, x / y**2)]:
        assert at_point(ratio) == value
        assert ratio == Ratio(ratio.above * 3 * b.above, ratio.below * 3 * b.above)
    assert (a + b) - b == a
    assert hash(a * b / b) == hash(a)


@given(RATIOS)
def test_a_pickle_and_a_text_keep_the_value(ratio):
    assert pickle.loads(pickle.dumps(ratio)) == ratio
    text = ratio_text(ratio)
    assert value_of(text, lambda word: POINT.get(word) or fmpq(int(word)), sum) == at_point(ratio)


def test_nothing_is_divided_by_zero():
    with pytest.raises(ZeroDivisionError):
        Ratio(RING.gen(0)) / 0
