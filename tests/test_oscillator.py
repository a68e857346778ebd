"""The sum over graphs against log S of an oscillator: every ω, σ, i and ħ at once."""

from fractions import Fraction
from math import factorial, prod

import pytest
from support import oscillator
from support.graphs import table

from magnus_cli.graphs.graph import degrees
from magnus_cli.magnusian.expand import Expansion


def from_table(basis, power, order):
    for graph, omega, sigma in table(order, basis=basis, descendants=True, max_valence=power):
        fields = [power - degree for degree in degrees(graph.vertices, graph.edges)]
        coefficient = omega / sigma / prod(map(factorial, fields))
        if coefficient:
            i_power = graph.vertices - 1 if basis == "color" else 0
            yield graph, coefficient, i_power, [power] * graph.vertices, fields


@pytest.mark.parametrize("basis", ["color", "bw"])
@pytest.mark.parametrize(("power", "order"), [(3, 4), (4, 3)])
def test_tables(basis, power, order):
    assert oscillator.graph_sum(from_table(basis, power, order)) == oscillator.magnusian(
        (power,), order
    )


@pytest.mark.parametrize("basis", ["color", "bw"])
@pytest.mark.parametrize(("powers", "order"), [((3,), 4), ((4,), 3), ((3, 4), 3), ((1, 2, 5), 3)])
def test_expand(basis, powers, order):
    terms = Expansion(powers, order, basis=basis).terms()
    summed = oscillator.graph_sum(
        (t.graph, t.coefficient, t.i_power, t.powers, t.fields) for t in terms
    )
    assert summed == oscillator.magnusian(powers, order)


def test_the_brandhuber_convention_gives_the_same_operator():
    def in_our_propagators(term):
        return term.coefficient * (-1) ** len(term.graph.first) * 2 ** len(term.graph.second)

    terms = Expansion((4,), 3, convention="brandhuber").terms()
    summed = oscillator.graph_sum(
        (t.graph, in_our_propagators(t), t.i_power, t.powers, t.fields) for t in terms
    )
    assert summed == oscillator.magnusian((4,), 3)


def test_the_check_notices_one_wrong_term():
    terms = list(from_table("bw", 3, 3))
    for index, (graph, coefficient, *rest) in enumerate(terms):
        spoilt = [*terms[:index], (graph, coefficient * Fraction(1, 2), *rest), *terms[index + 1 :]]
        assert oscillator.graph_sum(spoilt) != oscillator.magnusian((3,), 3)
