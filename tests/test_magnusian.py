"""`expand --legs` and `dress`."""

import re
from collections import Counter
from fractions import Fraction
from itertools import product
from math import factorial

import pytest
from hypothesis import given
from support import brute_force
from support.graphs import graphs
from support.shell import csv_rows, output, refusal, run

from magnus_cli.coefficients.closed_form import closed_form
from magnus_cli.graphs.canonical import canonical
from magnus_cli.graphs.graph import find_cycle, make_graph, undirected
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dress import routings
from magnus_cli.magnusian.expand import Expansion

AMPLITUDES = [
    Expansion((3,), 4, legs=2),
    Expansion((3,), 4, legs=4),
    Expansion((3,), 3, legs=1, basis="color"),
    Expansion((4,), 3, legs=4),
    Expansion((4,), 3, legs=0),
    Expansion((2, 3, 4), 3, legs=3),
]


@pytest.mark.parametrize("amplitude", AMPLITUDES, ids=str)
def test_legs_are_the_derivatives_of_the_operator(amplitude):
    expected, found = Counter(), Counter()
    for term in Expansion(amplitude.powers, amplitude.vertices, basis=amplitude.basis).terms():
        if sum(term.fields) == amplitude.legs:
            key = canonical(term.graph), tuple(sorted(term.powers))
            expected[key] += term.coefficient * factorial(amplitude.legs)
    for term in amplitude.terms():
        found[canonical(term.graph), tuple(sorted(term.powers))] += term.coefficient
    assert found == expected != Counter()


def vector(momentum):
    return Counter(
        {name: -1 if sign == "-" else 1 for sign, name in re.findall(r"(-?)([kp]\d+)", momentum)}
    )


@pytest.mark.parametrize("amplitude", AMPLITUDES, ids=str)
def test_momentum_is_conserved_and_each_family_has_one_routing(amplitude):
    families, topologies = {}, {}
    for term in amplitude.terms():
        entering = [Counter() for _ in range(term.graph.vertices)]
        for leg, vertex in enumerate(term.legs[:-1], start=1):
            entering[vertex][f"p{leg}"] += 1
            entering[term.legs[-1]][f"p{leg}"] -= 1
        lines = []
        for (u, v), momentum in zip(term.graph.edges, term.momenta, strict=True):
            entering[v].update(vector(momentum))
            entering[u].subtract(vector(momentum))
            upwards = {name: n if u < v else -n for name, n in vector(momentum).items()}
            lines.append((min(u, v), max(u, v), sorted(upwards.items())))
        assert not any(n for flow in entering for n in flow.values())
        bare = {momentum.lstrip("-") for momentum in term.momenta}
        assert {f"k{n + 1}" for n in range(term.graph.loops)} <= bare
        assert families.setdefault(term.family, sorted(lines)) == sorted(lines)

        size = term.graph.vertices
        if term.graph.loops + amplitude.legs < 5:
            # A leg is marked by a bundle of its own size to one more vertex.
            marks = [(v, size) for leg, v in enumerate(term.legs) for _ in range(2**leg)]
            topology = brute_force.least_image(make_graph("bw", size + 1, marks, term.graph.edges))
            assert topologies.setdefault(topology, term.family) == term.family


def test_the_tree_amplitude_of_phi3():
    rows = csv_rows(output("expand --potential phi3 -V 2 --legs 4"))
    assert [row["coefficient"] for row in rows] == ["-1/2"] * 6
    channels = {row["momenta"].replace("-", "+").strip("+") for row in rows}
    assert channels == {"p1+p2", "p1+p3", "p2+p3"}


def routed(vertices, lines, letters):
    ways = list(zip(letters, lines, strict=True))
    retarded = [line if letter == "R" else line[::-1] for letter, line in ways if letter != "C"]
    return make_graph("bw", vertices, retarded, [line for letter, line in ways if letter == "C"])


def dressed(vertices, lines):
    return list(routings(Diagram("", tuple(map(str, range(vertices))), tuple(lines), "")))


@given(graphs(most_vertices=4, most_loops=3))
def test_dress_lists_every_routing_that_is_not_zero(graph):
    expected = []
    for letters in map("".join, product("RAC", repeat=len(graph.edges))):
        candidate = routed(graph.vertices, graph.edges, letters)
        if not find_cycle(graph.vertices, candidate.first) and closed_form(candidate):
            expected.append((letters, closed_form(candidate)))
    assert sorted(dressed(graph.vertices, graph.edges)) == sorted(expected)


@pytest.mark.parametrize(("power", "order"), [(3, 4), (4, 3)])
def test_dressed_diagrams_over_their_symmetry_factors_give_expand(power, order):
    expected = {canonical(t.graph): t.omega / t.sigma for t in Expansion((power,), order).terms()}
    found = Counter()
    for diagram in {
        canonical(make_graph("bw", g.vertices, (), undirected(g.edges))) for g in expected
    }:
        for letters, omega in dressed(diagram.vertices, diagram.edges):
            graph = canonical(routed(diagram.vertices, diagram.edges, letters))
            found[graph] += omega / brute_force.sigma(diagram)
    assert found == expected


def test_dress_keeps_names_and_lines_and_goes_on_after_a_self_loop():
    diagrams = "- {name: snail, propagators: [1--1]}\n- {name: tree, propagators: [b--a]}\n"
    result = run("dress", stdin=diagrams)
    assert (
        result.stdout
        == "diagram,routing,omega,name,lines\n2,R,-1/2,tree,b--a\n2,A,-1/2,tree,b--a\n"
    )
    assert "diagram 1 (snail)" in result.stderr
    assert "normal ordering" in result.stderr


def test_three_parallel_retarded_edges_have_the_published_sign():
    rows = csv_rows(output("expand --potential phi3 -V 2 -L 2 --exact --convention brandhuber"))
    assert Fraction(next(row for row in rows if not row["cut"])["coefficient"]) == Fraction(1, 48)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("expand -V 2 --potential sin", "phi3"),
        ("expand -V 2 --potential phi3+phi3", "twice"),
        ("expand -V 2 --potential phi0", "powers"),
        ("expand -V 60 --potential phi3", "limit"),
        ("expand -V 14 --potential phi4", "too large"),
        ("expand -V 2 --potential phi3 --legs 50", "--legs"),
        ("expand -V 2 --potential phi3 --basis color --convention brandhuber", "BW"),
        ("dress '{red: [1->2]}'", "propagators"),
        ("dress " + "1" * 19 + "||", "limit"),
        ("omega '{propagators: [1--2]}'", "magnus dress"),
    ],
)
def test_refusals(command, cause):
    assert cause in refusal(command)
