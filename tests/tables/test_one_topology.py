"""`enumerate --topology` with arrows, and its sum, against a list of all labelled graphs."""

import re
from collections import Counter
from itertools import product

import pytest
from helpers import brute_force
from helpers.examples import examples
from helpers.graphs import graphs
from helpers.shell import at_terminal, csv_rows, output, refusal, run
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.weights.graphs.graph import find_cycle, make_graph


def labelled_graphs(basis, vertices, lines):
    """Each line is (u, v, has an arrow). Every one gets each kind and direction in turn."""

    def choices(u, v, has_arrow):
        arrows = [(u, v)] if has_arrow else [(u, v), (v, u)]
        if basis == "color":
            return list(product((0, 1), arrows))
        return [(0, arrow) for arrow in arrows] + ([] if has_arrow else [(1, (u, v))])

    for chosen in product(*(choices(*line) for line in lines)):
        first, second = ([edge for its, edge in chosen if its == kind] for kind in (0, 1))
        graph = make_graph(basis, vertices, first, second)
        is_listed = basis == "color" or (
            brute_force.connected(vertices, first) and (graph.loops - len(second)) % 2 == 0
        )
        if is_listed and not find_cycle(vertices, graph.directed_edges):
            yield graph


@examples(60)
@given(graphs("color", 5, 2), st.sampled_from(["color", "bw"]), st.data())
def test_rows_and_their_sum_are_those_of_all_labelled_graphs(directed, basis, data):
    lines = [(u, v, data.draw(st.booleans())) for u, v in directed.edges]
    text = "[" + ", ".join(f"{u + 1}{'->' if a else '--'}{v + 1}" for u, v, a in lines) + "]"
    text = text if lines else "{propagators: []}"
    every = list(labelled_graphs(basis, directed.vertices, lines))
    classes = Counter(map(brute_force.least_image, every))

    rows = [row.graph._graph for row in magnus.enumerate_graphs(topology=text, basis=basis)]
    assert sorted(map(brute_force.least_image, rows)) == sorted(classes)
    if any(has_arrow for *_, has_arrow in lines):
        assert set(rows) <= set(every)
    command = f"enumerate --basis {basis} --topology"
    assert [row.graph._graph for row in magnus.read_table(output(command, text))] == rows

    *shown, summary = output(command, text, "--format", "table").splitlines()
    assert [int(line.split()[-1]) for line in shown if line[:1].isdecimal()] == [
        classes[brute_force.least_image(graph)] for graph in rows
    ]
    count, total = re.search(r"the ([\d,]+) labelled graphs? is (\S+)\.", summary).groups()
    assert count == f"{len(every):,}"
    assert total == str(sum(n * brute_force.omega(graph) for graph, n in classes.items()))


def test_a_table_that_is_too_long_to_read_still_has_its_sum():
    """The zero-sum rule of Sec. 3.1, on the 2^10 colourings of one directed graph."""
    arrows = ", ".join(f"{u}->{v}" for u in range(1, 6) for v in range(u + 1, 6))
    _, shown = at_terminal(f"enumerate --topology '[{arrows}]'", COLUMNS="100")
    assert "too many to read" in shown
    assert "over the 1,024 labelled graphs is 0." in shown


def test_rows_keep_the_names_of_the_vertices_and_a_file_says_their_numbers():
    (row,) = magnus.enumerate_graphs(topology=["b->a"], basis="bw")
    assert row.graph.retarded == (("b", "a"),)
    result = run("enumerate --basis bw --topology '{propagators: [b->a]}'")
    assert [row["retarded"] for row in csv_rows(result.stdout)] == ["2->1"]
    assert "a, b are numbered 1, 2" in result.stderr


def test_a_pair_is_a_line_without_an_arrow():
    of_pairs = magnus.enumerate_graphs(topology=[(1, 2), (2, 3)])
    assert list(of_pairs) == list(magnus.enumerate_graphs(3, 0, exact=True))


@pytest.mark.parametrize(
    ("topology", "cause"),
    [
        ("[1->2, 2->3, 3->1]", "1->2->3->1 go round in time"),
        ("[1->2, 2->1]", "go round in time"),
        ("[1->2, 3--4]", "falls apart"),
        ("[1->1]", "self-loop"),
        ("{red: [1->2], blue: [2->3]}", "has no colours"),
    ],
)
def test_arrows_that_are_refused(topology, cause):
    assert cause in refusal("enumerate --topology", topology)
