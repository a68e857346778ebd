"""The public Python API."""

import pickle
from fractions import Fraction

import networkx
import pytest
from hypothesis import given
from support.graphs import graphs
from support.shell import csv_rows, output

import magnus_cli as magnus
from magnus_cli.graphs.graph import describe


def test_the_public_names():
    assert sorted(magnus.__all__) == dir(magnus)
    assert {name for name in magnus.__all__ if getattr(magnus, name)} >= {
        *("Graph", "Row", "Term", "InputError", "MagnusError", "__version__"),
        *("omega", "sigma", "enumerate_graphs", "read_table", "convert", "expand", "dress"),
    }


def test_a_graph_keeps_its_names():
    graph = magnus.Graph(retarded=[("a", 10), "a->2"], cut="10--2")
    assert (graph.basis, graph.vertices, graph.loops) == ("bw", 3, 1)
    assert (graph.retarded, graph.cut, graph.red) == ((("a", 2), ("a", 10)), ((2, 10),), ())
    assert (magnus.omega(graph, "murua"), magnus.sigma(graph)) == (Fraction(1, 6), 2)
    assert eval(repr(graph), vars(magnus.api)) == graph == pickle.loads(pickle.dumps(graph))
    assert graph.canonical() == magnus.Graph(retarded="1->2 1->3", cut="2--3").canonical()
    assert "σ = 2" in graph._repr_svg_()


@given(graphs())
def test_exchange_with_networkx(internal):
    ((graph, _, sigma),) = magnus.read_table(describe(internal))
    theirs = graph.to_networkx()
    assert magnus.Graph.from_networkx(theirs) == graph
    if graph.basis == "color" and internal.is_primary:
        same_kind = networkx.isomorphism.categorical_multiedge_match("kind", None)
        matcher = networkx.isomorphism.MultiDiGraphMatcher(theirs, theirs, edge_match=same_kind)
        assert len(list(matcher.isomorphisms_iter())) == sigma


def test_functions_agree_with_the_commands(tmp_path):
    color = list(magnus.enumerate_graphs(4, 2))
    assert color == list(magnus.read_table(output("enumerate -V 4 -L 2")))
    assert magnus.convert(color, "bw") == list(magnus.enumerate_graphs(4, 2, basis="bw"))
    terms = [(str(t.coefficient), " ".join(t.momenta)) for t in magnus.expand("phi3", 3, legs=3)]
    rows = csv_rows(output("expand --potential phi3 -V 3 --legs 3"))
    assert terms == [(row["coefficient"], row["momenta"]) for row in rows]
    assert magnus.dress("1--2 1--2") == dict.fromkeys(["CR", "CA", "RC", "AC"], Fraction(-1, 2))


@pytest.mark.parametrize(
    "call",
    [
        lambda: magnus.Graph(red=[(1, 2)], cut=[(1, 2)]),
        lambda: magnus.Graph(red=[(1, 2), (2, 1)]),
        lambda: magnus.Graph(red=[1, 2]),
        lambda: magnus.Graph.from_networkx(networkx.path_graph(3), "red"),
        lambda: magnus.Graph.from_networkx(networkx.DiGraph([(1, 2)])),
        lambda: magnus.Graph.from_networkx(networkx.DiGraph([(1, "1")]), "red"),
        lambda: magnus.omega(magnus.Graph(red="1->2"), "guess"),
        lambda: magnus.enumerate_graphs(60),
        lambda: magnus.enumerate_graphs(3, basis="grey"),
        lambda: magnus.expand("phi3", 0),
        lambda: magnus.convert([magnus.Row(magnus.Graph(retarded="1->2"), -0.5, 1)], "color"),
    ],
)
def test_bad_input_is_an_input_error(call):
    with pytest.raises(magnus.InputError):
        call()
