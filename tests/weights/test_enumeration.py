"""Which graphs are listed, and their σ."""

import subprocess
import tracemalloc
from collections import Counter
from itertools import pairwise
from math import factorial

import networkx
import pytest
from helpers import brute_force
from helpers.graphs import graphs, table
from helpers.shell import large, needs, output, refusal
from hypothesis import given
from hypothesis import strategies as st

from magnus_cli.tables.classifying.classify import classify, sigmas
from magnus_cli.weights.enumeration import classes
from magnus_cli.weights.enumeration.counting import count_rows
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.canonical import automorphisms, bundle_factor, canonical, sigma
from magnus_cli.weights.graphs.graph import Section, degrees, find_cycle, make_graph
from magnus_cli.weights.graphs.stacks import stacked

BOTH = pytest.mark.parametrize("basis", ["color", "bw"])


def filed(graph, descendants=True):
    """The place in a table and the σ that `verify` and `convert` find."""
    ((stack, _),) = stacked([graph])
    (found,) = classify(stack, descendants)
    return (found.bin, found.keys[0]), sigmas(stack, found.symmetries)[0]


@BOTH
@pytest.mark.parametrize("descendants", [False, True])
@pytest.mark.parametrize("vertices", [1, 2, 3, 4])
def test_against_brute_force(basis, descendants, vertices):
    for loops in range(4):
        rows = table(vertices, loops, exact=True, basis=basis, descendants=descendants)
        expected = brute_force.listed_graphs(basis, vertices, loops, descendants)
        assert sorted(brute_force.least_image(row.graph) for row in rows) == sorted(expected)
        assert [row.sigma for row in rows] == [brute_force.sigma(row.graph) for row in rows]
        assert count_rows(Selection(basis, descendants), Section(vertices, loops)) == len(expected)


@needs("nauty-directg")
def test_symmetry_factors_against_nautys_own_programs():
    listing = "for e in 5 7 9 11 13 15; do nauty-geng -cq 6 $e:$e; done | nauty-directg -a -G -q"
    lines = subprocess.check_output(listing, shell=True, text=True).splitlines()
    expected = Counter(tuple(map(int, line.split()[1:3])) for line in lines)
    rows = table(6, exact=True, basis="bw", cuts=False)
    assert Counter((len(row.graph.edges), row.sigma) for row in rows) == expected


@BOTH
@pytest.mark.parametrize("descendants", [False, True])
def test_options_select_from_the_whole_table(basis, descendants):
    options = {"basis": basis, "descendants": descendants}
    whole = table(5, 2, **options)
    for valence in range(5):
        expected = [r for r in whole if max(degrees(5, r.graph.edges)) <= valence]
        assert table(5, 2, max_valence=valence, **options) == expected
    assert table(5, 2, nonzero=True, **options) == [row for row in whole if row.omega]
    if basis == "bw":
        assert table(5, 2, cuts=False, **options) == [
            row for row in whole if not row.graph.blue_or_cut
        ]


def test_max_valence_prunes_so_that_long_paths_are_cheap():
    # The orientations of a path with an odd number of edges pair up under reflection.
    assert len(table(14, 0, exact=True, basis="bw", max_valence=2)) == 2**12


@BOTH
@pytest.mark.parametrize("descendants", [False, True])
@pytest.mark.parametrize("checked", [100, large(1500)])
def test_rows_are_in_the_order_of_their_keys(basis, descendants, checked):
    rows = table(4 if descendants else 5, 3, basis=basis, descendants=descendants)
    listed = [row.graph for row in rows]
    assert [graph.section for graph in listed] == sorted(graph.section for graph in listed)
    some = rows[:: 1 + len(rows) // checked]
    assert [filed(row.graph)[1] for row in some] == [row.sigma for row in some]
    places = [filed(row.graph)[0] for row in some]
    assert places == sorted(set(places))


def test_large_pieces_are_split_without_changing_the_table(monkeypatch):
    whole = output("enumerate -V 4 -L 2 --descendants")
    monkeypatch.setattr(classes, "ROWS_AT_ONCE", 7)
    assert output("enumerate -V 4 -L 2 --descendants") == whole


@given(graphs(), st.data())
def test_canonical_forms_ignore_labels(graph, data):
    other = graph.relabelled(data.draw(st.permutations(range(graph.vertices))))
    assert canonical(other) == canonical(graph)
    assert brute_force.least_image(canonical(graph)) == brute_force.least_image(graph)
    assert sigma(graph) == filed(graph)[1] == brute_force.sigma(graph)


@pytest.mark.parametrize("leaves", [8, 14, 18, 25, 199])
def test_sigma_of_a_star_is_exact(leaves):
    star = make_graph("bw", leaves + 1, [(v, leaves) for v in range(leaves)])
    assert sigma(star) == filed(star)[1] == factorial(leaves)


@pytest.mark.parametrize("size", [13, 18, 24])
def test_sigma_is_exact_where_nautys_double_is_not(size):
    two_hubs = make_graph("bw", size + 2, [(v, size + hub) for v in range(size) for hub in (0, 1)])
    assert sigma(two_hubs) == 2 * factorial(size)


@given(graphs(most_vertices=14, most_loops=2, one_kind=True) | graphs(most_vertices=9))
def test_peeling_off_branches_keeps_the_symmetries(graph):
    shift = graph.vertices
    twice = [[*edges, *((u + shift, v + shift) for u, v in edges)] for edges in graph[2:]]
    for whole in (graph, make_graph(graph.basis, 2 * shift, *twice)):
        assert sigma(whole) == automorphisms(whole).order * bundle_factor(whole)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=8))
def test_a_named_cycle_is_one(edges):
    cycle = find_cycle(6, edges)
    assert (cycle is None) == networkx.is_directed_acyclic_graph(networkx.DiGraph(edges))
    if cycle:
        assert cycle[0] == cycle[-1]
        assert all(step in edges for step in pairwise(cycle))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-V 60", "limit"),
        ("-V 99999999999 -L 0", "limit"),
        ("-V 12", "too large"),
        ("-V 3 -L 99999999999 --descendants", "too large"),
        ("-V 3 --descendants", "--loops"),
        ("-V 3 --no-cuts", "--basis bw"),
        ("-V 0", "--vertices"),
        ("-V 3 --format omegadata", "one V and one L"),
    ],
)
def test_refusals(options, cause):
    assert cause in refusal(f"enumerate {options}")


def test_a_topology_has_no_descendants():
    assert "--descendants" in refusal("enumerate --topology [1--2] --descendants")


def test_a_topology_past_the_limit_is_refused_before_it_takes_memory():
    ring, chords = [f"{v}--{v % 18 + 1}" for v in range(1, 19)], ["1--5", "2--9"]
    tracemalloc.start()
    message = refusal("enumerate --dry-run --topology", f"[{', '.join(ring + chords)}]")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "limit" in message
    assert peak < 100 << 20
