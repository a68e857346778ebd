"""Graphs as people write them: lists of edges, node-link JSON, rows of edges, and digraph6."""

import csv
import io
import json
import subprocess
from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx
import pytest
import yaml
from helpers import brute_force
from helpers.graphs import graphs
from helpers.shell import csv_rows, large, needs, output, refusal, run
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.weights.graphs.graph import KINDS

NAMES = st.sampled_from(["my graph", "null", "007", "=1+1", "-3", 'a, "b"', "φ³ #1", "1->2", " x"])


def triples(graph):
    kinds = zip(KINDS[graph.basis], graph[2:], strict=True)
    return [[f"v{u}", f"v{v}", kind] for kind, edges in kinds for u, v in edges]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue()


def in_networkx(graph, name):
    made = networkx.MultiDiGraph(name=name, basis=graph.basis)
    made.add_nodes_from((v, "x") for v in range(graph.vertices))
    for u, v, kind in triples(graph):
        made.add_edge((int(u[1:]), "x"), (int(v[1:]), "x"), color=kind)
    return made


def texts_of(graph, name):
    edges = triples(graph)
    rest = {
        "name": name,
        "basis": graph.basis,
        "vertices": [f"v{v}" for v in range(graph.vertices)],
    }
    yield yaml.safe_dump(rest | {"edges": edges})
    yield json.dumps(rest | {"edges": [{"from": u, "to": v, "type": k} for u, v, k in edges]})
    for key in ("links", "edges"):
        data = networkx.node_link_data(in_networkx(graph, name), edges=key)
        yield json.dumps(data, indent=1)
    if edges:
        yield as_csv([["source", "target", "kind", "name"], *([*edge, name] for edge in edges)])


@given(
    graphs(most_vertices=5, most_loops=3),
    NAMES,
    st.sampled_from(["csv", "yaml", "json", "wolfram"]),
)
def test_every_way_in_and_out_keeps_omega_sigma_and_the_name(graph, name, format_name):
    expected = (brute_force.omega(graph), brute_force.sigma(graph), name)

    def found(rows):
        (row,) = rows
        return row.omega, row.sigma, row.graph.name

    for text in texts_of(graph, name):
        table = output("omega --format", format_name, stdin=text)
        assert found(magnus.read_table(table)) == expected
    again = output(f"convert --to {graph.basis} --format csv", stdin=table)
    frame = magnus.data_frame(again)
    (row,) = magnus.weigh([in_networkx(graph, name)])
    held = [row, str(row.graph), row.graph.to_networkx(), frame.iloc[0], next(frame.itertuples())]
    for one in held:
        assert found(magnus.weigh([one])) == expected
        assert (magnus.omega(one), magnus.sigma(one)) == expected[:2]
    for rows in (magnus.weigh(frame), magnus.convert(frame, graph.basis)):
        assert found(rows) == found(magnus.weigh(magnus.data_frame(rows))) == expected


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("vertices: [a, b, c]\nedges: [[a, b, red], [b, c, blue]]", "-1/3"),
        ("edges:\n  - {from: a, to: b, color: red}\n  - {from: b, to: c, colour: Blue}", "-1/3"),
        ("[[a, b, red], [b, c, blue]]", "-1/3"),
        ("- [a, b, red]\n- [b, c, blue]", "-1/3"),
        (
            '[{"from": 0, "to": 1, "kind": "red"}, {"from": 1, "to": 2, "kind": "blue"}]',
            "-1/3",
        ),
        ("edges: {red: [a->b], blue: [b->c]}", "-1/3"),
        ("edges:\n- a->b: red\n- b->c: blue", "-1/3"),
        ("kind: blue\nedges: [[a, b, red], b->c]", "-1/3"),
        ("nodes: 3\nedges: [[0, 1], [1, 2]]", "1/3"),
        ("edges: a->b b->c", "1/3"),
        ("basis: bw\nedges: [a->b, b->c, a--c]", "1/3"),
        ("edges: [[a, b, ret], [b, c, retarded], [c, a, cut]]", "1/3"),
        ("from;to;kind\n1;2;ret\n2;3;ret\n1;3;cut\n", "1/3"),
        ("vertices: [a, b, c]\nedges: [[a, b, red]]", "0"),
        ("from,to,kind\n1,２,red\n2.0,3,red\n", "1/3"),
        ("vertices: 3\nedges: [[1, 2, red]]", "0"),
        ("vertices: [a]\nedges: []", "1"),
        ("kind: red\ngraphs:\n- edges: [a->b, b->c, a->c]\n- edges: [a->b]", "1/3\n-1/2"),
        ("&AO\n>>digraph6<<&BP?\n", "-1/2\n1/3"),
    ],
)
def test_forms_that_people_write(text, value):
    assert output("omega", stdin=text) == value + "\n"


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("edges: [a->b, b->c, a->c]", "red", "1/3"),
        ("[[a, b], [b, c], [a, c]]", "retarded", "0"),
        ("[a->b, b->c, a->c]", "red", "1/3"),
        ("{a->b, b->c, a->c}", "red", "0"),
        ("from,to\na,b\n", "blue", "1/2"),
        ("kind: red\nedges: [a->b]", "blue", "-1/2"),
    ],
)
def test_an_arrow_takes_the_kind_that_is_given(text, kind, value):
    assert output("omega --kind", kind, stdin=text) == value + "\n"


IN_COLOR, IN_BW = "[[a, b, red], [b, c, blue]]", "[a, c, cut]"


@pytest.mark.parametrize(
    ("text", "cause", "example"),
    [
        ("edges: [a->b, b->c, a->c]", "has no kind", IN_COLOR),
        ("edges: [[a, b, red], [b, c]]", "b->c has no kind", IN_COLOR),
        ("edges: [[a, b, ret], [b, c, cutt]]", "did you mean 'cut'", IN_BW),
        ("edges: [[a, b, red], [b, c, cut]]", "bases are mixed", IN_COLOR),
        ("edges:\n- {from: a, to: b, colr: red}", "line 2: the edge a->b has the key", IN_COLOR),
        ("edges: [[a, b, red]]\nblue: [b->c]", "two places", IN_COLOR),
        ("edgs: [[a, b, retarded]]", "did you mean 'edges'", IN_BW),
        ("retarded: [[a, b, c]]", "an edge is written", IN_BW),
        ('{"directed": false, "nodes": [{"id": 1}], "links": []}', "undirected", IN_COLOR),
        ("digraph G {\n a -> b [color=red];\n}", "DOT", IN_COLOR),
        ('<?xml version="1.0"?>\n<graphml></graphml>', "GraphML", IN_COLOR),
        ("DiGraph([(1, 2, 'ret'), (2, 3, 'cut')])", "Sage's triples", IN_BW),
        ("Cr\nCF\n", "graph6", IN_COLOR),
        ("vertices: [a, b]\nedges: [[a, c, red]]", "'c', which is not listed", ""),
        ("vertices: 2\nedges: [a->b, b->c]", "vertices is 2", ""),
        ("from,to,kind,weight\na,b,red,2\n", "line 2: the edge a->b has a weight", ""),
        ("from,to,kind\n1,2,ret\n#VALUE!,3,ret\n", "line 3: '#VALUE!' is not a vertex", IN_BW),
        ("from,to,kind\nNaN,2,red\n", "line 2: 'NaN' stands for no value", ""),
        ("graph,from,to,kind\n1,a,b,red\n2,a,b,red\n", "several values", ""),
        ("edges: [{from: a, to: b, kind: red, color: blue}]", "kind red and the color blue", ""),
        ("&AO\n&BP\n", "line 2: '&BP' is not digraph6", ""),
        ("{red: [1->2], green: [2->3]}", "unknown key 'green'", IN_COLOR),
        ("{red: [1->2], other: 2->3}", "unknown key 'other'", IN_COLOR),
    ],
)
def test_a_refusal_names_the_cause_and_shows_the_basis_that_was_meant(text, cause, example):
    message = refusal("omega", stdin=text)
    assert cause in message
    assert example in message


@needs("nauty-directg")
@pytest.mark.parametrize("vertices", [2, 3, 4, 5, large(6)])
@pytest.mark.parametrize("kind", ["red", "blue", "retarded"])
def test_the_graphs_that_nauty_lists_are_those_of_our_tables(vertices, kind):
    listed = subprocess.getoutput(f"nauty-geng -cq {vertices} | nauty-directg -aq") + "\n"
    options = {"basis": "bw", "cuts": False} if kind == "retarded" else {}
    table = magnus.data_frame(magnus.enumerate_graphs(vertices, exact=True, **options))
    if kind != "retarded":
        table = table[table["blue" if kind == "red" else "red"] == ""]
    # Twice over, the longer lists are read on arrays.
    rows = csv_rows(output("omega --format csv --kind", kind, stdin=listed * 2))
    if kind == "retarded":
        assert {row["omega"] for row in rows if int(row["loops"]) % 2} <= {"0"}
        rows = [row for row in rows if int(row["loops"]) % 2 == 0]
    found = Counter((int(r["loops"]), Fraction(r["omega"]), int(r["sigma"])) for r in rows)
    assert found == Counter(2 * list(zip(table.loops, table.omega, table.sigma, strict=True)))


@pytest.mark.parametrize("copies", [1, 1500])
def test_the_users_columns_stay_and_come_after_ours(copies):
    text = ",my id,blue,Name,red\n" + "0,-7,,chain,1->2 2->3\n1,x,1->2,,\n" * copies
    expected = "3,0,1->2 2->3,,1/3,1,chain,-7\n2,0,,1->2,1/2,1,,x\n" * copies
    header = "vertices,loops,red,blue,omega,sigma,name,my id\n"
    assert output("omega --format csv", stdin=text) == header + expected
    for name in ("yaml", "json", "wolfram"):
        table = output("convert --to color --format", name, stdin=text)
        assert output("omega --format csv", stdin=table) == header + expected
    assert "chain" in output("omega --format table", stdin=text)
    assert list(magnus.data_frame(text))[-2:] == ["name", "my id"]


def test_a_key_that_only_the_last_row_has_gets_its_column():
    text = output("enumerate -V 5 -L 1 --format yaml") + "  - {red: [1->2], note: last}\n"
    first, *_, last = csv_rows(output("omega --format csv", stdin=text))
    assert (first["note"], last["note"]) == ("", "last")


def test_a_folder_is_one_table():
    Path("set").mkdir()
    for vertices in (2, 3):
        run(f"enumerate -V {vertices} --exact -o set/V{vertices}.csv")
    whole = output("enumerate -V 3").replace("1,0,,,1,1\n", "")
    assert output("omega set --format csv") == whole
    assert output("convert --to bw set") == output("convert --to bw", stdin=whole)
    assert list(magnus.read_table("set")) == list(magnus.read_table(whole))
    assert magnus.data_frame("set").to_csv(index=False) == whole
    assert "is the input" in refusal("convert --to bw set -o set/V2.csv")


def test_a_picture_has_the_labels_that_are_asked_for():
    graph = "{red: [aa->bb], name: my_edge}"
    every = ["aa", "my\\_edge", "\\omega", "\\sigma"]
    assert all(label in output("draw --format tikz", graph) for label in every)
    for choice, label in zip(
        ["vertices", "name", "omega", "sigma", "none"], [*every, ""], strict=True
    ):
        picture = output("draw --format tikz --labels", choice, graph)
        assert [text for text in every if text in picture] == [label] * bool(label)
        magnus.draw(graph, labels=choice).save("sheet.tex")
        assert Path("sheet.tex").read_text() == picture


def test_a_data_frame_is_drawn_and_weighed_after_its_omega_has_become_a_float():
    frame = magnus.data_frame(magnus.enumerate_graphs(3))
    rounded = frame.assign(omega=frame.omega.astype(float))
    assert [row.omega for row in magnus.weigh(rounded)] == list(frame.omega)
    assert repr(magnus.draw(rounded[rounded.omega != 0])) == "<Sheet of 19>"
    with pytest.raises(magnus.InputError, match="decimal"):
        magnus.convert(rounded, "bw")


def test_a_topology_may_be_a_graph_of_networkx():
    square = networkx.grid_2d_graph(2, 2)
    rows = magnus.enumerate_graphs(topology=square)
    same = magnus.enumerate_graphs(topology="[1--2, 2--3, 3--4, 1--4]")
    assert Counter(row[1:] for row in rows) == Counter(row[1:] for row in same)
    assert len(list(magnus.enumerate_graphs(topology=networkx.DiGraph([(1, 2)])))) == 2
    with pytest.raises(magnus.InputError, match="must be directed"):
        magnus.omega(square)
