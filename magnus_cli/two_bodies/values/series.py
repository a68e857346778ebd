"""The expansion in ε, which comes last, so that poles can meet zeros and cancel each other."""

from collections.abc import Sequence

from magnus_cli.integrands.algebra.dimension import by_powers
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.two_bodies.values.combinations import ONE, RING, Combination
from magnus_cli.two_bodies.values.parts import Piece

_EPSILON = RING.gen(0)


def lowest_order(ratio: Ratio) -> int:
    """Return the power of ε with which a function starts that is not 0."""
    return int(ratio.above.term_content().degrees()[0] - ratio.below.term_content().degrees()[0])


def laurent_series(ratio: Ratio, highest: int) -> dict[int, Ratio]:
    """Return the coefficient of each power of ε in a function that is not 0, up to the `highest`.

    >>> laurent_series(Ratio(RING.constant(1), _EPSILON - 2 * _EPSILON**2), 1)
    {-1: Ratio(1, 1), 0: Ratio(2, 1), 1: Ratio(4, 1)}
    """
    above = dict(by_powers(ratio.above, _EPSILON))
    (first_power, first), *others = by_powers(ratio.below, _EPSILON)
    series: dict[int, Ratio] = {}
    # Long division: the series times the denominator must give the numerator, order by order.
    for order in range(lowest_order(ratio), highest + 1):
        rest = ONE * above.get(order + first_power, 0)
        for power, coefficient in others:
            if order + first_power - power in series:
                rest -= series[order + first_power - power] * coefficient
        series[order] = rest / first
    return series


def leading_term(pieces: Sequence[Piece], highest: int) -> tuple[int, Combination] | None:
    """Return the lowest power of ε in a sum of pieces, with its coefficient.

    Return None if there is none up to the `highest` power.
    """
    expanded = [
        (Combination([(atoms, ONE)]), laurent_series(ratio, highest), piece.series)
        for piece in pieces
        for atoms, ratio in piece.exact
    ]
    lowest = min((order for _, exact, _ in expanded for order in exact), default=highest)
    for order in range(lowest, highest + 1):
        total = Combination()
        for atoms, exact, series in expanded:
            for power, coefficient in exact.items():
                if power <= order:
                    total += atoms * series[order - power] * coefficient
        if total:
            return order, total
    return None
