"""The arrays, the plain recursion, the Murua formulas and the closed form agree."""

from fractions import Fraction
from math import lcm

import numpy as np
import pytest
from helpers import brute_force
from helpers.graphs import batch_omegas, graphs, table
from helpers.shell import large, output, refusal, run
from hypothesis import given

from magnus_cli.weights.arrays.blocks import weighed_block
from magnus_cli.weights.arrays.integers import integer_type, numerator_bound
from magnus_cli.weights.enumeration.classes import RowRange
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.graph import Section, describe, make_graph
from magnus_cli.weights.graphs.topology import canonical_topology
from magnus_cli.weights.paper.murua import bernoulli, murua, semi_roots
from magnus_cli.weights.recursion import RuleRecursion, omega_by_rules

TABLES = [
    {"vertices": 4, "basis": "color"},
    large({"vertices": 5, "basis": "color"}),
    {"vertices": 5, "basis": "bw"},
    {"vertices": 3, "loops": 3, "basis": "color", "descendants": True},
    large({"vertices": 4, "loops": 3, "basis": "color", "descendants": True}),
    {"vertices": 4, "loops": 4, "basis": "bw", "descendants": True},
]


@pytest.mark.parametrize("options", TABLES, ids=str)
def test_on_every_graph(options):
    rows = table(**options)
    listed, values = [row.graph for row in rows], [row.omega for row in rows]
    assert list(map(closed_form, listed)) == values
    assert batch_omegas(listed) == values
    assert list(map(RuleRecursion(seed=murua), listed)) == values


@pytest.mark.parametrize("options", TABLES, ids=str)
def test_murua_at_every_semi_root(options):
    for number, (graph, omega, _) in enumerate(table(**options)):
        if graph.vertices < 5 or number % 7 == 0:
            assert {murua(graph, root) for root in semi_roots(graph)} == {omega}


@given(graphs(most_vertices=5))
def test_against_the_series_of_the_logarithm(graph):
    assert closed_form(graph) == brute_force.omega(graph)


@given(graphs(most_vertices=8))
def test_on_larger_graphs(graph):
    assert closed_form(graph) == omega_by_rules(graph) == murua(graph) == batch_omegas([graph])[0]


@pytest.mark.parametrize("vertices", range(6, 21))
def test_arrays_do_not_overflow_where_omega_is_largest(vertices):
    star, _ = canonical_topology(vertices, [(0, v) for v in range(1, vertices)])
    rows = list(weighed_block(Selection("bw"), Section(vertices, 0), RowRange(star, 0)).rows())
    assert len(rows) == vertices
    assert [row.omega for row in rows] == [closed_form(row.graph) for row in rows]


def test_the_integer_type_holds_every_numerator():
    for row in table(6, basis="bw", cuts=False):
        scale = lcm(*range(1, row.graph.vertices + 1)) << len(row.graph.red_or_retarded)
        assert abs(row.omega * scale) <= numerator_bound(row.graph.vertices)
    for vertices in range(1, 21):
        kind = integer_type(vertices)
        assert kind is object or 2 * numerator_bound(vertices) <= np.iinfo(kind).max


def path(vertices, more=()):
    return make_graph("bw", vertices, [*((v, v + 1) for v in range(vertices - 1)), *more])


def test_trees_with_200_vertices():
    assert output("omega", describe(path(200))) == "-1/200\n"
    star = make_graph("bw", 201, [(v, 200) for v in range(200)])
    assert Fraction(output("omega", describe(star))) == bernoulli(200)


def test_a_dense_graph_with_14_vertices():
    # Every edge but those of the path is implied by a longer path.
    edges = [(u, v) for v in range(14) for u in range(v)]
    assert output("omega", describe(make_graph("color", 14, edges))) == "-1/14\n"


def test_past_its_limit_a_method_says_what_would_work():
    for method in ("murua", "contraction"):
        assert "--method closed-form" in refusal("omega --method", method, describe(path(40)))
    assert "magnus omega" in refusal("explain", describe(path(20)))
    assert output("omega", describe(path(30, [(0, 5)]))) == "0\n"


@pytest.mark.parametrize(
    ("graph", "rule"),
    [
        ("{red: [a->b, b->c], blue: [a->c]}", "operator cycle: a->b->c->a"),
        ("{retarded: [1->2, 2->3, 1->3]}", "colour parity"),
        ("{red: [1->2, 3->4]}", "falls apart"),
        ("{retarded: [1->2], cut: [2--3]}", "falls apart"),
        ("{retarded: [1->2, 1->2, 2->3, 2->3]}", "falls apart"),
    ],
)
def test_a_zero_by_rule_is_explained(graph, rule):
    result = run("omega", graph)
    assert result.stdout == "0\n"
    assert rule in result.stderr


def test_an_accidental_zero_claims_no_rule():
    result = run("omega", "{retarded: [1->4, 2->4, 3->4]}")
    assert (result.stdout, result.stderr) == ("0\n", "")


@given(graphs(most_vertices=20, most_loops=0) | graphs(most_vertices=13, most_loops=4))
def test_the_batch_form_on_larger_graphs(graph):
    assert batch_omegas([graph]) == [closed_form(graph)]
