"""Inputs that are easy to misread, and requests that are easy to get wrong, with the outcome."""

import errno
import fcntl
import gzip
import json
import subprocess
from pathlib import Path

import networkx
import pytest
from support.shell import MAGNUS, ROOT, csv_rows, output, refusal, run

import magnus_cli as magnus
from magnus_cli.reading.inputs import read_diagrams
from magnus_cli.running import program
from magnus_cli.running.workers import usable_cores

FAULTS = ROOT / "tests" / "faults"
BUBBLE = "1--2 1--2"
VX = "vx(s(-1),s(1),s(3))*vx(s(-2),s(2),s(4))"
TOPOLOGY = "Topology[1][Propagator[External][Vertex[1][1], Vertex[1, 2][2]]]"


def given(text):
    """A file of the collection, or else a file that holds this text."""
    if "\n" not in text and len(text) < 40 and (FAULTS / text).is_file():
        return str(FAULTS / text)
    Path("input").write_text(text)
    return "input"


@pytest.mark.parametrize(
    ("text", "diagrams"),
    [
        ("comment_marks_in_names.json", [("H->ZZ(*)", "1--2"), ("H->WW(*)", BUBBLE)]),
        ("name: a:[1] → b (* c *)\npropagators: [1--2]", [("a:[1] → b (* c *)", "1--2")]),
        ("name,propagators\na → b,1–2\n", [("a → b", "1--2")]),
        ("one_point_vertex.m", [("", "3--4")]),
        (f"Start[0, 1] = TopologyList[define[CT[1]] = {TOPOLOGY}]", [("", "")]),
        ("commented_out.frm", [("d2", "1--2")]),
        ("commented_out.m", [("d2", "1--2")]),
        (f"Local d1 = {VX}; * Local d2 = {VX};\n", [("d1", BUBBLE)]),
        (
            f"Vectors p1,...,p4;\nCFunction vx, s;\nLocal d1 = {VX};\nPrint +s;\n.end\n",
            [("d1", BUBBLE)],
        ),
        (f"d1 = {VX}\nd2 = {VX}\n", [("d1", BUBBLE), ("d2", BUBBLE)]),
        (f"F = -g^2*({VX} + 1/2*{VX});", [("", BUBBLE)] * 2),
        (f"amp(1) = Amplitude(1, {VX});", [("amp(1)", BUBBLE)]),
        (f"d1 = diagram({VX.replace('*', ', ')});", [("d1", BUBBLE)]),
        (f"a[1] := {VX}:\nb: {VX};\n", [("a[1]", BUBBLE), ("", BUBBLE)]),
        (f"all = [\n  Rational(1,2)*{VX},\n]\n", [("", BUBBLE)]),
        (f"/* c */ auto d1 = g**2*{VX}; // c\n", [("d1", BUBBLE)]),
        ("d1 = vx[s[1, k'], s[2]] ** vx[s[1], s[2]];", [("d1", BUBBLE)]),
        ("d1 = a(s(1),s(2),s(3),s(4))*b(s(1),s(2),s(3),s(4));", [("d1", f"{BUBBLE} {BUBBLE}")]),
        (f"d1 = Power[]*{VX};", [("d1", BUBBLE)]),
        ("{{-1 -> 1, 1 -> 2}, {-1 -> 1, 1 -> 2, 1 -> 2}}", [("", "1--2"), ("", BUBBLE)]),
        ("mass_in_propagator.m", [("d1", BUBBLE)]),
        (f"d1 = D(s(1),s(2),m(25))*D(s(3),s(4),m(25))*{VX};", [("d1", BUBBLE)]),
        ("vertex_squared.frm", [("d1", f"{BUBBLE} {BUBBLE}")]),
        ("two_point_vertex.frm", [("d1", "1--2 1--3 2--3")]),
        ("extra_argument.frm", [("d1", BUBBLE)]),
        ("field_call_style.out", [("", BUBBLE)]),
        ("topologies_in_association.m", [("", "3--4 3--4")]),
        *((text, [("", BUBBLE)]) for text in ("{{1,2},{1,2}}", "[[1,2],[1,2]]", "[(1,2),(1,2)]")),
        ("[('a', 'b'), ('a', 'b')]", [("", "a--b a--b")]),
        ("negative_legs.m", [("", f"{BUBBLE} 1--2")]),
        (
            "nickel_with_factor.txt",
            [("ee11|ee|", "0--1 0--1"), ("ee12|e22|e|", "0--1 0--2 1--2 1--2")],
        ),
        (
            f'Needs["FeynArts`"];\n<< X`\n$Verbose = 0\nopts = {{A -> B}};\nt = {TOPOLOGY}',
            [("", "")],
        ),
        ("- &a {propagators: [1--2, 1--2]}\n- {<<: *a, name: b}", [("", BUBBLE), ("b", BUBBLE)]),
    ],
)
def test_diagrams_that_are_read(text, diagrams):
    assert [(d.name, " ".join(d.line_texts())) for d in read_diagrams(given(text))] == diagrams


@pytest.mark.parametrize(
    ("command", "text", "cause"),
    [
        ("dress", "cut_short_list.m", "cut off"),
        ("dress", "cut_short_sum.out", "cut off"),
        ("dress", f"F = 0\n + {VX}\n", "not closed with ';'"),
        ("dress", "two_styles.out", "unknown entry"),
        ("dress", "two_nickel_on_a_line.txt", "one index"),
        ("dress", "e11|e|:00|0|e12|e2|e|:000", "more groups"),
        ("dress", "{propagators: [1--2, 1--2], sigma: [1--2]}", "sigma holds edges"),
        ("omega", "{retarded: [1->2], i: 2->3}", "i holds edges"),
        ("dress", "unknown_style.out", "style is unknown; run `magnus dress --qgraf-style"),
        ("dress", f"#if 0\nd1 = {VX};\n#endif\n", "preprocessor"),
        ("dress", f"d1 = {VX};\nDrop d1;\n", "found no vertex"),
        ("dress", f"F = {VX} + line(1,2)*line(1,2);", "found no vertex"),
        ("dress", f'<|"a" -> {TOPOLOGY}, "b" -> {{1 <-> 2}}|>', "expected a diagram"),
        ("dress", f"d1 = 1/({VX});", "positive power"),
        (
            "dress",
            "d1 = vx(s(-1),s(1),s(3))*(vx(s(-2),s(2),s(4)) + vx(t(-2),s(2),s(4)));",
            "multiply it out",
        ),
        (
            "dress",
            f"d1 = D(s(1),s(2),m(5))*D(s(3),s(4),m(5))*{VX};",
            "may be a vertex or a propagator",
        ),
        *(
            ("dress", text, "{propagators: [1--2, 1--2]}")
            for text in ("some words\n", "{1 -> }", "[1, 2]", "x = y +")
        ),
        ("omega", 'Graph[{1,2},{DirectedEdge[1,2,"blue"]}]', "the tag"),
        ("omega", "Graph[{1->2,2->3},DirectedEdges->False]", "DirectedEdges"),
        ("omega", "{x[1]->x[2], Subscript[x,1]->y}", "would both be called x_1"),
        ("omega", '{1->2, "1"->3}', "would both be called 1"),
        ("omega", "{1->2, 01->3}", "one number"),
        ("omega", "no_vertices.m", "no vertex"),
        ("omega", "[]", "there is no graph"),
        ("omega", "red,blue,sigma\n1->2,,4.79E+08", "rounded"),
        ("convert --to bw", "contradictory.csv", "contradict each other"),
        ("convert --to color", "retarded,cut,omega\n1->2,,-1/2\n1->2 1->2,,1/4", "selection rules"),
        ("omega", '{"V2_L0", <|{1 <-> 2} -> <||>, {1 <-> 2} -> <||>|>}', "repeated"),
    ],
)
def test_what_is_refused(command, text, cause):
    message = refusal(command, given(text))
    assert cause in message
    assert command != "dress" or "{red:" not in message


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Graph[{1,2,3},{{{1,2},{2,3}},Null}]", "1/3"),
        ("Graph[{c,b,a},{{{3,2},{3,1}},{{1,2}}}]", "1/6"),
        ("{1->2->3}", "1/3"),
        ("{{1->2->3}, {}}", "1/3"),
        ("{\\[Alpha]->\\[Beta]}", "-1/2"),
        ("{\\[Alpha]->\\[Beta], β->\\:03b3}", "1/3"),
        ("{Global`x->Global`y, y->z}", "1/3"),
        ("vertices,loops,red,blue,sigma\n2E+00,0E+00,1->2,,1.00E+00", "-1/2"),
        ("Graph[{1->2}, VertexCoordinates -> {{1.*^-16, 0.}, {-2.5`, 1}}]", "-1/2"),
        ("graph_with_coefficient.m", "-1/2 1/3"),
        ("{{Graph[{a, b, e1}, {a -> b, UndirectedEdge[a, e1]}], -I g/8}}", "-1/2"),
        ("legs_as_edges_term.m", "0"),
        ('{"red": ["1->2"], "name": "“a”"}', "-1/2"),
        ("<<: {red: [1->2]}\nblue: []", "-1/2"),
    ],
)
def test_graphs_that_are_read(text, values):
    assert output("omega", given(text)).split() == values.split()


@pytest.mark.parametrize(
    ("command", "text", "rows", "said"),
    [
        ("dress", "insertions.m", 4, "insertions were left out"),
        ("dress", "legs_as_edges_diagram.m", 16, "look like legs"),
        ("omega --format csv", "legs_as_edges_term.m", 1, "look like legs"),
        (
            "omega --format csv",
            "graph_with_coefficient.m",
            2,
            "coefficients beside the graphs were not read",
        ),
        ("dress", "no_diagrams.out", 0, "found no diagram"),
        ("dress", "# Written by qgraf-3.4.2\ndiagrams:\n", 0, "found no diagram"),
        ("dress", "(* generated by qgraf *)\n{\n}\n(* end *)\n", 0, "found no diagram"),
        ("dress", "# generated by qgraf\ntsum := 0\n;\n# end\n", 0, "found no diagram"),
        ("dress", f"* generated by qgraf\nd1 = {VX};\n", 4, "no closing line"),
        ("dress", f"#ifdef `A'\nd1 = {VX};\n#endif\n", 4, "under #ifdef was read"),
        ("dress", "propagators,heavy\n1--2,2--3\n", 2, "'heavy' holds edges, which were not read"),
        ("dress --integrand", f"d1 = [1/2, -{VX}];", 4, "not taken for a factor"),
        ("dress", f"#include more.h\nd1 = {VX};\n", 4, "#include was not followed"),
    ],
)
def test_what_gets_a_note(command, text, rows, said):
    result = run(command, given(text))
    assert result.stdout.count("\n") == rows + 1
    assert said in result.stderr


def test_the_factors_beside_nickel_indices():
    rows = csv_rows(output("dress --integrand", FAULTS / "nickel_with_factor.txt"))
    assert list(dict.fromkeys(row["factor"] for row in rows)) == ["3/2", "3"]


def test_our_qgraf_style_is_printed():
    style = output("dress --qgraf-style")
    assert style.startswith("<prologue>")
    assert max(map(len, style.splitlines())) <= 80


def test_an_isolated_node_survives():
    theirs = networkx.DiGraph([(1, 2)])
    theirs.add_node("x")
    graph = magnus.Graph.from_networkx(theirs, "red")
    assert [row[:2] for row in magnus.read_table(str(graph))] == [(graph, 0)]
    assert eval(repr(graph), vars(magnus.api)) == graph


def test_json_with_surrogate_pairs_comes_back():
    assert output(
        "omega", stdin=output("convert --to color --format json", "{retarded: [𝜙->b]}")
    ).split() == ["-1/2", "1/2"]


def test_omegadata_requests():
    assert "empty" in refusal("enumerate -V 3 -L 1 --exact --basis bw --no-cuts --format omegadata")
    for name in ("BW_V3_L0.m", "CL_V4_L0.m", "CL_V3_L1.m.gz"):
        assert "the name stands for" in refusal(f"enumerate -V 3 -L 0 --exact -o {name}")
        assert "the name stands for" in refusal(
            f"convert --to color -o {name}", stdin=output("enumerate -V 3 -L 0 --exact")
        )
    assert not list(Path().iterdir())
    assert "absent row" in run("enumerate -V 3 -L 1 --exact --nonzero -o CL_V3_L1.m").stderr
    assert "absent row" in run("convert --to color --nonzero CL_V3_L1.m --format omegadata").stderr


@pytest.mark.parametrize(
    ("name", "warns"), [("a.xlsx", True), ("a.tsv.gz", True), ("a.txt", False), ("a", False)]
)
def test_an_ending_that_we_do_not_write(name, warns):
    assert ("will hold CSV" in run(f"enumerate -V 2 -o {name}").stderr) == warns


@pytest.mark.parametrize("command", ["enumerate -V 2", "expand --potential phi3 -V 1"])
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_by_name_keeps_a_log_whole(command, name):
    subprocess.run(
        f"(echo before; {' '.join(MAGNUS)} {command} -o {name}; echo after) > log", shell=True
    )
    assert Path("log").read_text() == f"before\n{output(command)}after\n"


def test_a_name_cannot_split_into_a_formula():
    assert ',"a;=1+1",' in output("dress", json.dumps({"name": "a;=1+1", "propagators": ["1--2"]}))


def test_a_dry_run_with_a_limit_on_valence():
    request = "enumerate --exact --basis bw --no-cuts --dry-run"
    assert "about 511,860 rows" in output(f"{request} -V 9 -L 14 --max-valence 5")
    assert "at most" in output(f"{request} -V 12 -L 4 --max-valence 4")


def test_another_packing_of_a_table_is_the_same_table(monkeypatch):
    Path("c.yaml").write_text("tables: [{basis: color, vertices: 4, loops: 0}]")
    run("tables c.yaml --gzip")
    table = Path("tables/color/V4_L0.csv.gz")
    table.write_bytes(gzip.compress(gzip.decompress(table.read_bytes()), 1))
    assert "1 reused" in run("tables c.yaml --gzip").stderr
    compressobj = program.zlib.compressobj
    monkeypatch.setattr(program.zlib, "compressobj", lambda _, wbits: compressobj(0, wbits=wbits))
    assert "warning" not in run("tables c.yaml --gzip --force").stderr


def test_a_file_system_without_locks(monkeypatch):
    def refuse(*_):
        raise OSError(45, "Operation not supported")

    monkeypatch.setattr(errno, "ENOTSUP", 45)  # As on macOS.
    monkeypatch.setattr(fcntl, "flock", refuse)
    run("enumerate -V 2 -o t.csv")
    assert Path("t.csv").read_text() == output("enumerate -V 2")


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        (
            "3:cpu,cpuacct:/a",
            {
                "cpu,cpuacct/cpu.cfs_quota_us": "50000\n",
                "cpu,cpuacct/cpu.cfs_period_us": "100000\n",
            },
            1,
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_the_quota_of_a_container(membership, files, cores, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    for name, text in {
        "proc/self/cgroup": membership,
        **{f"sys/fs/cgroup/{n}": t for n, t in files.items()},
    }.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    assert usable_cores(Path()) == cores


def test_omegadata_keys_mean_the_same_however_their_arrows_are_written(tmp_path):
    text = '{"V3_L0", <|{1 <-> 3, 2 <-> 3} -> <|"R1_B1" -> <|{{%s}, {2 -> 3}} -> 1/3|>|>|>}'
    rows = []
    for arrow in ("3 -> 1", "DirectedEdge[3, 1]", "Rule[3, 1]"):
        (path := tmp_path / "table.m").write_text(text % arrow)
        rows.append(list(magnus.read_table(path)))
    assert len(rows[0]) == 1
    assert rows[0] == rows[1] == rows[2]
