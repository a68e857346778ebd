"""The function e, the first rule in colour, and the choice of a directed completion."""

from fractions import Fraction
from itertools import permutations
from math import factorial

import pytest
from helpers import brute_force
from helpers.graphs import graphs
from helpers.shell import csv_rows, output, refusal
from hypothesis import assume, given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.weights.graphs.graph import describe, edge_texts

ARROWS = st.lists(st.permutations(range(1, 6)).map(lambda order: tuple(order[:2])), max_size=4)


def counted_e(vertices, arrows):
    orders = permutations(range(1, vertices + 1))
    agreeing = sum(all(o.index(u) < o.index(v) for u, v in arrows) for o in orders)
    return Fraction(agreeing, factorial(vertices))


@given(ARROWS, ARROWS)
def test_e_is_the_share_of_the_orders_also_with_cycles(first, second):
    def text(arrows, link="->"):
        return f"[{', '.join(f'{u}{link}{v}' for u, v in arrows)}]"

    color = f"{{red: {text(first)}, blue: {text(second)}, vertices: [1, 2, 3, 4, 5]}}"
    bw = f"{{retarded: {text(first)}, cut: {text(second, '--')}, vertices: [1, 2, 3, 4, 5]}}"
    for graph, arrows in ((color, first + [(v, u) for u, v in second]), (bw, first)):
        expected = counted_e(5, arrows)
        assert magnus.e(graph) == expected
        (one,) = csv_rows(output("omega --function e --format csv", graph))
        many = csv_rows(output("omega --function e --format csv", stdin=f"- {graph}\n" * 450))
        assert (one["e"], many) == (str(expected), [one] * 450)


def test_e_of_a_table_is_that_of_each_graph():
    table = output("enumerate -V 5 -L 1")
    rows = list(magnus.read_table(table))
    assert output("omega --function e", stdin=table).split() == [str(magnus.e(r)) for r in rows]


def test_the_spider_webs_of_the_paper():
    """Sec. 3 counts 1, 3, 16 and 164 of them: only the root has no outgoing edge."""
    counts = [0] * 6
    for row in magnus.enumerate_graphs(5):
        graph = row.graph
        if not graph.blue and len({u for u, _ in graph.red}) == graph.vertices - 1:
            counts[graph.vertices] += 1
    assert counts[2:] == [1, 3, 16, 164]


@given(graphs("color", most_vertices=5, most_loops=2), st.data())
def test_the_first_rule_in_colour(graph, data):
    assume(graph.edges)
    edge = data.draw(st.sampled_from([text for kind in edge_texts(graph) for text in kind]))
    try:
        whole, turned, contracted = magnus.explain(describe(graph), edge=edge, rule="contract")
    except magnus.InputError as error:
        assert "close the cycle" in str(error)
        return
    assert contracted.graph.vertices == graph.vertices - 1
    assert whole.omega == brute_force.omega(graph) == turned.contribution + contracted.contribution


EXAMPLE = "{retarded: [1->2, 2->4, 1->3], cut: [3--4]}"


@pytest.mark.parametrize("direction", ["3->4", "4->3"])
def test_both_directed_completions_of_the_papers_example(direction):
    rows = csv_rows(output("convert --to color --completion", direction, EXAMPLE))
    assert all(direction in row["red"] + row["blue"] for row in rows)
    assert sum(Fraction(row["contribution"]) for row in rows) == Fraction(-1, 12)


@pytest.mark.parametrize(
    ("command", "graph", "cause"),
    [
        ("convert --to color --completion '1->2'", EXAMPLE, "1->2 is no cut"),
        ("convert --to color --completion '3--4'", EXAMPLE, "has no direction"),
        ("convert --to color --completion '3->4,4->3'", EXAMPLE, "cycle"),
        ("convert --to color --completion '3->1'", "{1->2, 2->3, 1<->3}", "cycle 1->2->3->1"),
        ("convert --to bw --completion '4->3'", EXAMPLE, "--to color"),
        ("explain --edge '1->2' --rule delete", EXAMPLE, "only contract"),
        ("explain --rule contract", EXAMPLE, "needs the --edge"),
    ],
)
def test_what_makes_no_sense_is_refused(command, graph, cause):
    assert cause in refusal(command, graph)
