"""`explain --edge`: a contraction rule holds on whichever edge it is applied to."""

from fractions import Fraction

import pytest
from helpers import brute_force
from helpers.graphs import graphs
from helpers.shell import csv_rows, output, refusal
from hypothesis import assume, given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.weights.graphs.graph import describe, edge_texts


@given(graphs(most_vertices=5), st.data())
def test_the_terms_of_the_rule_add_up_to_omega(graph, data):
    assume(graph.edges)
    first, second = edge_texts(graph)
    edge = data.draw(st.sampled_from(first + second))
    try:
        whole, *parts = magnus.explain(describe(graph), edge=edge)
    except magnus.InputError as error:
        assert graph.basis == "bw"
        assert "close the cycle" in str(error)
        return
    assert whole.omega == brute_force.omega(graph) == sum(part.contribution for part in parts)
    assert [factor * parts[place - 1].omega for factor, place in whole.terms] == [
        part.contribution for part in parts
    ]


def test_the_triangle_p_of_the_paper():
    """Sec. 3.1 has P = 1/3 and Q = −1/6, whose sum is the tree that is left without the edge."""
    rows = csv_rows(output("explain '{red: [a->b, b->c, a->c]}' --edge 'b->c'"))
    assert [(row["graph"], row["omega"], row["contribution"]) for row in rows] == [
        ("{red: [a->b, a->c, b->c]}", "1/3", "0"),
        ("{red: [a->b, a->c]}", "1/6", "1/6"),
        ("{red: [a->b, a->c], blue: [b->c]}", "-1/6", "1/6"),
    ]


def test_the_whole_derivation_in_python():
    steps = magnus.explain("{red: [1->2, 2->3, 1->3]}", method="contraction")
    assert sum(step.contribution for step in steps) == steps[0].omega == Fraction(1, 3)
    for step in steps:
        assert not step.terms or step.omega == sum(f * steps[n].omega for f, n in step.terms)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--edge '2->1'", "no edge 2->1; it has 1->2, 1->3, 2->3"),
        ("--edge 1--2", "no edge 1--2"),
        ("--edge '1->2 2->3'", "give one edge"),
        ("--edge x", "is not an edge"),
        ("--edge '1->3'", "close the cycle 1->2->3->1"),
        ("--edge '1->2' --method murua", "only a contraction rule"),
        ("--edge '1->2' --root 1", "only the Murua formula"),
    ],
)
def test_an_edge_that_is_refused(options, cause):
    assert cause in refusal(f"explain '{{retarded: [1->2, 2->3, 1->3]}}' {options}")
