"""The sum over graphs against log S of oscillators: every ω, σ, i, ħ and species at once."""

from contextlib import suppress
from fractions import Fraction
from itertools import combinations_with_replacement
from math import factorial, prod

import pytest
from helpers.graphs import table
from helpers.oscillator import Integrand, Model, graph_sum, integrand, magnusian, one_field
from helpers.shell import large

import magnus_cli as magnus
from magnus_cli.support.painting.scene import edges_with_kinds
from magnus_cli.weights.graphs.graph import degrees

BASES = pytest.mark.parametrize("basis", [large("color"), "bw", "feynman"])
THEORY = """
fields: [phi, sigma, [chi, chibar]]
couplings: [mu, g, h]
potential: -mu/2 sigma phi^2 + g sigma chibar chi + 3/4 h chi chibar
"""
MODEL = Model(
    ("phi", "sigma", "chi", "chibar"),
    ("phi", "sigma", "chibar", "chi"),
    (
        (Fraction(-1, 2), "mu", ("sigma", "phi", "phi")),
        (Fraction(1), "g", ("sigma", "chibar", "chi")),
        (Fraction(3, 4), "h", ("chi", "chibar")),
    ),
)


def from_table(basis, power, order):
    for graph, omega, sigma in table(order, basis=basis, descendants=True, max_valence=power):
        left = [power - degree for degree in degrees(graph.vertices, graph.edges)]
        if omega:
            yield Integrand(
                omega / sigma / prod(map(factorial, left)),
                graph.vertices - 1 if basis == "color" else 0,
                (f"lambda{power}",) * graph.vertices,
                [(kind, "phi", *edge) for kind, edge in edges_with_kinds(graph)],
                [("phi", vertex) for vertex, count in enumerate(left) for _ in range(count)],
            )


@pytest.mark.parametrize("basis", ["color", "bw"])
@pytest.mark.parametrize(("power", "order"), [(3, 4), (4, 3)])
def test_tables(basis, power, order):
    model = one_field((power,))
    assert graph_sum(model, from_table(basis, power, order)) == magnusian(model, order)


@BASES
@pytest.mark.parametrize(
    ("powers", "order"), [large((3,), 4), ((4,), 3), large((3, 4), 3), large((1, 2, 5), 3)]
)
def test_expand(basis, powers, order):
    terms = magnus.expand("+".join(f"phi{n}" for n in powers), order, basis=basis)
    model = one_field(powers)
    assert graph_sum(model, map(integrand, terms)) == magnusian(model, order)


@pytest.mark.large
@BASES
def test_several_fields(basis):
    terms = magnus.expand(THEORY, 3, basis=basis)
    assert graph_sum(MODEL, map(integrand, terms)) == magnusian(MODEL, 3)


@pytest.mark.large
@BASES
def test_several_fields_with_legs(basis):
    """The matrix elements with every set of legs, put together again, are the operator."""
    integrands = []
    for count in range(6):
        for legs in combinations_with_replacement(MODEL.fields, count):
            with suppress(magnus.InputError):  # No diagram can have these legs.
                terms = magnus.expand(THEORY, 3, legs=legs, basis=basis)
                integrands += [integrand(term, legs) for term in terms]
    assert graph_sum(MODEL, integrands) == magnusian(MODEL, 3)


@pytest.mark.large
@BASES
def test_a_complex_field_with_parallel_lines(basis):
    theory = "{fields: [[a, b]], couplings: [g, h], potential: g/4 a^2 b^2 + h a^3 + h b^3}"
    terms = ((Fraction(1, 4), "g", "aabb"), (1, "h", "aaa"), (1, "h", "bbb"))
    model = Model(("a", "b"), ("b", "a"), terms)
    assert graph_sum(model, map(integrand, magnus.expand(theory, 3, basis=basis))) == magnusian(
        model, 3
    )


def test_the_brandhuber_convention_gives_the_same_operator():
    def in_our_propagators(term):
        factor = (-1) ** len(term.graph.retarded) * 2 ** len(term.graph.cut)
        return integrand(term)._replace(coefficient=term.coefficient * factor)

    terms, model = magnus.expand("phi4", 3, convention="brandhuber"), one_field((4,))
    assert graph_sum(model, map(in_our_propagators, terms)) == magnusian(model, 3)


def test_the_check_notices_one_wrong_term():
    terms, model = list(from_table("bw", 3, 3)), one_field((3,))
    for index, term in enumerate(terms):
        spoilt = [
            *terms[:index],
            term._replace(coefficient=term.coefficient / 2),
            *terms[index + 1 :],
        ]
        assert graph_sum(model, spoilt) != magnusian(model, 3)
