"""The paper's rules, as properties of the closed form, which does not use them."""

from fractions import Fraction
from itertools import product

from helpers.graphs import batch_omegas, graphs
from hypothesis import assume, given
from hypothesis import strategies as st

from magnus_cli.weights.graphs.graph import find_cycle, is_connected, make_graph, reverse


def omega(basis, vertices, first, second=()):
    """The batch form takes descendants as they are, so even the banana rules are put to test."""
    return batch_omegas([make_graph(basis, vertices, first, second)])[0]


def take_one(data, edges):
    assume(edges)
    index = data.draw(st.integers(0, len(edges) - 1))
    return edges[index], edges[:index] + edges[index + 1 :]


def contracted(basis, vertices, edge, first, second):
    u, v = edge
    label = [w - (w > v) for w in (u if w == v else w for w in range(vertices))]
    first, second = ([(label[a], label[b]) for a, b in edges] for edges in (first, second))
    return omega(basis, vertices - 1, first, second)


@given(graphs("color"), st.data())
def test_colour_rule_of_deletion(graph, data):
    _, size, red, blue = graph
    edge, red = take_one(data, red)
    both = omega("color", size, (*red, edge), blue) + omega("color", size, red, (*blue, edge))
    assert both == (omega("color", size, red, blue) if is_connected(size, red + blue) else 0)


@given(graphs("color"), st.data())
def test_colour_rule_of_contraction(graph, data):
    _, size, red, blue = graph
    edge, red = take_one(data, red)
    assume(not find_cycle(size, (*red, *blue, edge[::-1])))
    difference = omega(*graph) - omega("color", size, red, (*blue, edge[::-1]))
    assert difference == -contracted("color", size, edge, red, blue)


@given(graphs("bw"), st.data())
def test_retarded_rule(graph, data):
    _, size, retarded, _ = graph
    edge, others = take_one(data, retarded)
    assume(not find_cycle(size, (*others, edge[::-1])))
    both = omega("bw", size, retarded) + omega("bw", size, (*others, edge[::-1]))
    assert both == -contracted("bw", size, edge, others, ())


@given(graphs("bw"), st.data())
def test_cut_rule(graph, data):
    _, cuts = take_one(data, graph.blue_or_cut)
    assert omega(*graph) == omega("bw", graph.vertices, graph.red_or_retarded, cuts)


@given(graphs("color", most_loops=2))
def test_zero_sum_rule(graph):
    colourings = [
        make_graph(
            "color",
            graph.vertices,
            *([e for e, c in zip(graph.edges, cs, strict=True) if c == k] for k in (0, 1)),
        )
        for cs in product((0, 1), repeat=len(graph.edges))
    ]
    assert sum(batch_omegas(colourings)) == 0


@given(graphs("color"))
def test_colour_parity(graph):
    _, size, red, blue = graph
    assert omega("color", size, blue, red) == (-1) ** (size - 1) * omega(*graph)


@given(graphs("color", most_loops=3))
def test_colour_parity_forbids_bw_graphs_with_an_odd_number_of_uncut_loops(graph):
    assume(graph.loops % 2)
    signed = 0
    for blues in product((False, True), repeat=len(graph.edges)):
        kinds = (
            [e for e, b in zip(graph.edges, blues, strict=True) if b == k] for k in (False, True)
        )
        signed += (-1) ** sum(blues) * omega("color", graph.vertices, *kinds)
    assert signed == 0 == omega("bw", graph.vertices, graph.edges)


@given(graphs())
def test_time_reversal(graph):
    basis, size, first, second = graph
    assert omega(basis, size, reverse(first), reverse(second)) == omega(*graph)


@given(graphs("color"), st.data())
def test_banana_rules_in_colour(graph, data):
    _, size, red, blue = graph
    edge, _ = take_one(data, red)
    assert omega("color", size, (*red, edge), blue) == omega(*graph)
    assert omega("color", size, red, (*blue, edge)) == 0


@given(graphs("bw"), st.data())
def test_banana_rule_in_bw(graph, data):
    edge, _ = take_one(data, graph.red_or_retarded)
    doubled = omega("bw", graph.vertices, (*graph.red_or_retarded, edge, edge), graph.blue_or_cut)
    assert doubled == Fraction(-1, 4) * omega(*graph)


@given(graphs("color", one_kind=True), st.data())
def test_an_edge_implied_by_a_longer_path_is_removable(graph, data):
    _, size, edges, _ = graph
    implied, _ = take_one(data, [(a, d) for a, b in edges for c, d in edges if b == c])
    assert omega("color", size, (*edges, implied)) == omega(*graph)
    assert omega("color", size, (), (*edges, implied)) == omega("color", size, (), edges)
