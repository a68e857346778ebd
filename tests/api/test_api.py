"""The public Python API."""

import pickle
import re
from fractions import Fraction
from pathlib import Path

import networkx
import pandas
import pytest
from helpers.graphs import graphs
from helpers.shell import ROOT, csv_rows, output
from hypothesis import given
from sympy.parsing.mathematica import parse_mathematica

import magnus_cli as magnus
from magnus_cli.weights.graphs.graph import describe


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
    assert eval(repr(graph), {"Graph": magnus.Graph}) == graph == pickle.loads(pickle.dumps(graph))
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
        lambda: magnus.Graph.from_networkx(networkx.DiGraph([(1, 2), (2, 3), (1, 3)])),
        lambda: magnus.omega(magnus.Graph(red="1->2"), "guess"),
        lambda: magnus.enumerate_graphs(60),
        lambda: magnus.enumerate_graphs(3, basis="grey"),
        lambda: magnus.expand("phi3", 0),
        lambda: magnus.expand(vertices=2),
        lambda: magnus.omega("[{red: [1->2]}, {red: []}]"),
        lambda: magnus.omega(list(magnus.expand("phi3", 2, basis="feynman"))[1].graph),
        lambda: magnus.explain("{1->2}", root=1),
        lambda: magnus.draw([]),
        lambda: magnus.draw("{1->2}").save("a.gif"),
        lambda: magnus.dress("1--2", basis="color"),
        lambda: magnus.convert([magnus.Row(magnus.Graph(retarded="1->2"), -0.5, 1)], "color"),
    ],
)
def test_bad_input_is_an_input_error(call):
    with pytest.raises(magnus.InputError):
        call()


def test_omega_and_sigma_take_rows_terms_and_texts():
    row = next(magnus.enumerate_graphs(3, 0, exact=True, basis="bw"))
    for given_ in (row, str(row.graph), "{1->3, 2->3}"):
        assert (magnus.omega(given_), magnus.sigma(given_)) == (Fraction(1, 6), 2)
    for term in magnus.expand("phi3", 3, legs=3):
        assert magnus.omega(term) == magnus.omega(term, "murua") == term.omega
        assert magnus.sigma(term) == term.sigma


@given(graphs(most_vertices=5, most_loops=2))
def test_explain_adds_up(graph):
    text = describe(graph)
    assert sum(term.contribution for term in magnus.explain(text)) == magnus.omega(text)


@pytest.mark.parametrize("basis", ["bw", "feynman"])
def test_expand_takes_the_commands_options(basis):
    toy = ROOT / "configs" / "toy.yaml"
    options = {"legs": "chi,chibar,phi,phi", "only": "nosigma", "order": {"g": 3}, "basis": basis}
    terms = list(magnus.expand(toy, loops=1, **options))
    assert terms == list(magnus.expand(theory=toy.read_text(), loops=1, **options))
    assert terms == pickle.loads(pickle.dumps(terms))
    rows = csv_rows(
        output(
            f"expand --theory {toy} -L 1 --legs chi,chibar,phi,phi "
            f"--only nosigma --order g=3 --basis {basis}"
        )
    )
    assert len(rows) == len(terms) > 0
    for term, row in zip(terms, rows, strict=True):
        first, second = list(row)[2:4]
        edges = [*getattr(term.graph, first), *getattr(term.graph, second)]
        written = [(int(e[0]), int(e[-1])) for e in f"{row[first]} {row[second]}".split()]
        lines = zip(written, row["species"].split(), row["momenta"].split(), strict=True)
        assert sorted(zip(edges, term.species, term.momenta, strict=True)) == sorted(lines)
        assert (str(term.coefficient), str(term.i)) == (row["coefficient"], row["i"])


@pytest.mark.parametrize(
    "options", [{"basis": "color"}, {"legs": "sigma,sigma", "basis": "feynman"}]
)
def test_sympy_has_the_sum_that_is_written_for_mathematica(options):
    theory = "{fields: [sigma, [a, b]], couplings: [g], potential: g/3 sigma a b + sigma^3}"
    flags = " ".join(f"--{key} {value}" for key, value in options.items())
    text = re.sub(
        r"\(\*.*?\*\)", "", output(f"expand -V 2 {flags} --format wolfram --theory", theory)
    )
    terms = magnus.expand(theory, 2, **options)
    assert sum(term.to_sympy() for term in terms) == parse_mathematica(" ".join(text.split())) != 0


def test_a_field_need_not_be_in_every_diagram_of_a_file():
    fermion, scalar = magnus.read_diagrams(ROOT / "configs" / "qgraf.out")
    assert list(magnus.dress(fermion, basis="feynman", off_shell="phi")) == ["FF"]
    assert list(magnus.dress(scalar, basis="feynman", off_shell="phi")) == ["FF", "PM", "MP"]
    with pytest.raises(magnus.InputError, match="did you mean 'phi'"):
        magnus.dress(scalar, off_shell="phii")


def test_rows_and_terms_go_into_a_data_frame():
    rows = pandas.DataFrame(magnus.enumerate_graphs(2))
    assert (list(rows.columns), list(rows.omega)) == (["graph", "omega", "sigma"], [1, -0.5, 0.5])
    terms = pandas.DataFrame(magnus.expand("phi4", 2, exact=True, legs=4, basis="feynman"))
    assert terms.groupby("family").coefficient.sum().tolist() == [0, 0, 0]
    assert "wightman: [1->2, 1->2]" in terms.to_html(escape=False)


@pytest.mark.parametrize("basis", ["color", "bw"])
def test_a_data_frame_is_the_csv(basis):
    frame = magnus.data_frame(magnus.enumerate_graphs(4, basis=basis))
    assert frame.to_csv(index=False) == output(f"enumerate -V 4 --basis {basis}")
    assert {type(value) for value in frame.omega} == {Fraction}


def test_a_data_frame_has_one_basis():
    with pytest.raises(magnus.InputError, match="bases are mixed"):
        magnus.data_frame([*magnus.enumerate_graphs(2), *magnus.enumerate_graphs(2, basis="bw")])


def test_things_show_themselves():
    (diagram, _), row = (
        magnus.read_diagrams(ROOT / "configs" / "qgraf.out"),
        next(magnus.enumerate_graphs(1)),
    )
    term = list(magnus.expand("phi3", 2, legs=4, off_shell="phi"))[-1]
    sheet = magnus.draw([row, row.graph, term, term.graph, diagram])
    for thing, label in ((row, "ω = 1"), (term, "−λ₃²"), (diagram, "a(1)"), (sheet, "p₄")):
        assert label in thing._repr_svg_()
    sheet.save("sheet.pdf")
    assert Path("sheet.pdf").read_bytes().startswith(b"%PDF")
    assert magnus.read_diagrams("[1--1]")[0]._repr_svg_() is None


def test_an_isolated_node_survives():
    theirs = networkx.DiGraph([(1, 2)])
    theirs.add_node("x")
    graph = magnus.Graph.from_networkx(theirs, "red")
    assert [row[:2] for row in magnus.read_table(str(graph))] == [(graph, 0)]
    assert eval(repr(graph), {"Graph": magnus.Graph}) == graph
