"""Input as people save and type it gives the clean result, or a message with place and cause."""

import gzip
from pathlib import Path

import pytest
from helpers.shell import output, refusal, run

COLOR = "5,1,1->2 3->5,1->3 1->4 4->3,1/20,1"
BW = "3,1,1->2 2->3,1--3,1/3,1"
PLAIN = "# Größe\nred: [1->2, 3->5]\nblue: [1->4, 4->3, 1->3]\n"


def rows(content):
    Path("input").write_bytes(content if isinstance(content, bytes) else content.encode())
    return output("omega input --format csv").splitlines()[1:]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"],
)
def test_encodings_and_line_endings(encoding, ending):
    data = PLAIN.replace("\n", ending).encode(encoding)
    assert rows(data) == rows(gzip.compress(data)) == [COLOR]
    assert output("omega", stdin=data) == "1/20\n"


@pytest.mark.parametrize(
    "text",
    [
        "Basis: Colour\nRED: [1 → 2, 5<-3]\nBlue:\n\t- 1 -> 4\n\t- [4, 3]\n\t- '1->3'\n",
        "red: 0->1 2->4\nblue:[0->3, 3->2, 0->2]",
        "{red: [[010, 11], [no, yes]], blue: [[010, off], [off, no], [010, no]]}",
        "red: {1 \\[Rule] 2, 3->5}; \nblue: {1->4, 4->3, 1->3} (* pasted *)",
        '{\n\t"red":["1\\u21922",[3,5]],\n\t"blue":[“1->4”,"4->3","1->3"]}',
        "---\n- &g {red: [x1->x2, x3->x10], blue: [x1->x4, x4->x3, x1->x3], omega: 1/20}\n...\n",
        "{{1->2, 3->5}, {1->4, 4->3, 1->3}}",
        "(* a (* nested *) remark *)\ng = {{1 \\[Rule] 2, 3 \uf522 5},\n {1→4, 4\xa0->3, 1->3}};",
        "Out[7]= List[{Rule[1, 2], 3 -> 5}, {DirectedEdge[1, 4], 4 -> 3, 1 -> 3}]",
        'My table;;\n\n"Blue";note;OMEGA;red\n;;;\n"1->4 4->3 1->3";"a; b";\'1/20;1->2 3->5\n\n',
        "sep=\t\nred\tblue\tvertices\tsigma\t\n1->2, 3->5\t1→4 4→3 1→3\t5.0\t1\t\n",
        ",red,blue,ω\n0,\"['1->2', '3->5']\",\"['1->4', '4->3', '1->3']\", 1 / 20\n",
    ],
)
def test_spellings_of_a_colour_graph(text):
    assert [",".join(row.split(",")[:6]) for row in rows(text)] == [COLOR]


@pytest.mark.parametrize(
    "text",
    [
        "retarded: [1->2, 2->3]\ncut: [3—1]",
        "{1->2, 2->3, 1<->3}",
        "{x[1] -> x[2], x[2] -> x[3], x[1] \\[UndirectedEdge] x[3]}",
        "Graph[{a, b, c}, {DirectedEdge[a, b], DirectedEdge[b, c], UndirectedEdge[a, c]}]",
        'Graph[{1 \\[DirectedEdge] 2, 2 -> 3, 1 <-> 3}, VertexLabels -> "Name", Size -> {1.5}]',
    ],
)
def test_spellings_of_a_bw_graph(text):
    assert rows(text) == [BW]
    assert output("omega", text) == "1/3\n"


def test_many_graphs_and_the_lone_vertex():
    assert output("omega", "{{1->2}, {1->2, 2->3}, {}}").split() == ["-1/2", "1/3", "1"]
    assert output("omega", "{1->2};\n{{}, {1->2}};").split() == ["-1/2", "1/2"]
    assert output("omega", "red: []\n---\nretarded: [1->2]").split() == ["1", "-1/2"]
    assert rows("basis: bw\ngraphs: [{vertices: 1}, {cut: []}]") == ["1,0,,,1,1"] * 2
    assert output("omega", "Graph[{a, b, c}, {a -> b}]") == "0\n"


def test_omegadata_wrapped_at_any_space():
    text = output("enumerate -V 3 -L 1 --exact --format omegadata")
    assert output("omega", stdin=text.replace(" ", " \n   ")) == output("omega", stdin=text)


HEADER = "vertices,loops,red,blue,omega,sigma\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        *[
            (f"{HEADER}\n2,0,1->2,,{x},1", 3, "date")
            for x in ("2-Jan", "Jan-24", "1/2/2026", "2026-01-02", "01/02", "46024")
        ],
        *[(f"{HEADER}2,0,1->2,,{x},1", 2, "decimal") for x in ("-0.5", '"-0,5"', "0.00", "5E-01")],
        (HEADER + "# a remark\n#VALUE!,0,1->2,,-1/2,1", 3, "whole number"),
        (HEADER + "2,0,1->2,,1/0,1", 2, "not a fraction"),
        (HEADER + "2,0,1->2,,-1/2,6.2E+09", 2, "rounded"),
        (HEADER + "3,0,1->2,,-1/2,1", 2, "vertices is 3, but the edges make it 2"),
        (HEADER + "2,1,1->2,,-1/2,1", 2, "loops is 1, but the edges make it 0"),
        (HEADER + "2,0,1->2,,-1/2", 2, "5 cells"),
        (HEADER + "3,0,1->2,2->3,,1/3,1", 2, "7 cells"),
        (HEADER + '2,0,"1->2,,-1/2,1', 2, "not valid CSV"),
        ("2,0,1->2,,-1/2,1\n" + HEADER, 1, "above the header"),
        ("red,bleu\n1->2,2->3", 1, "did you mean 'blue'"),
        ("red,azul\n1->2,2->3", 2, "holds edges"),
        ("red,blue,omgea\n1->2,,1", 1, "did you mean 'omega'"),
        ("red,blue,Red\n1->2,,2->3", 1, "repeated"),
        ("red: [1->2]\nbleu: [2->3]", 2, "did you mean 'blue'"),
        ("red: [1->2]\nRed: [2->3]", 2, "repeated"),
        ("- {red: [1->2]}\n- {red: [1->2], red: [2->3]}", 2, "repeated"),
        ("red: [1->2]\ncut: [2--3]", 1, "two bases are mixed"),
        ("- red: [1->2]\n- retarded: [1->2]", 2, "two bases are mixed"),
        ("basis: bw\ngraphs: [{red: [1->2]}]", 1, "basis is bw"),
        ("format: 2\ngraphs: []", 1, "format '2' is unknown"),
        ("red: [1->2]\nblue: [2--3]", 2, "need a direction"),
        ("cut: [1->2]", 1, "no direction"),
        ("red: [1, 2]", 1, "not an edge"),
        ("red: [1->2->3]", 1, "not an edge"),
        ("red: [1.5->2]", 1, "not an edge"),
        ("red: [a->b, b->c]\nblue: [c->a]", 1, "a->b->c->a form a cycle in time"),
        ("retarded: [1->2]\ncut: [2--2]", 2, "2--2 is a self-loop"),
        ("red: [1->2\nblue: []", 2, "not valid YAML"),
        ("1->2 2->3", 1, "expected a graph"),
        ("{{1->2},\n {2<->3}}", 1, "need a direction"),
        ("{1->2,\n 2->3", 2, "end of the input"),
        ('{1->2, Run["touch x"]}', 1, "not an edge"),
        ('{"V2_L0", <|{1 <-> 2} -> <|\n"R0_B1" -> <|{{1 -> 2}, {}} -> 1/2|>|>|>}', 2, "R1_B0"),
        ('{"V3_L0", <|{1 <-> 2} -> <|{1 -> 2} -> -1/2|>|>}', 1, "vertices is 3"),
    ],
)
def test_what_is_wrong_or_ambiguous(text, line, cause):
    Path("in.txt").write_text(text)
    message = refusal("omega in.txt --format csv")
    assert f"in.txt, line {line}: " in message
    assert cause in message


@pytest.mark.parametrize(
    "command", ["omega", "verify", "explain", "dress", "convert --to bw", "draw -o g.tex"]
)
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "git lfs pull"),
        (b"PK\x03\x04sheet", "save the table as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not a text file"),
        (gzip.compress(PLAIN.encode())[:-9], "cut off"),
    ],
    ids=["empty", "pointer", "workbook", "picture", "truncated"],
)
def test_files_that_hold_no_graph(command, content, cause):
    Path("in.m").write_bytes(content)
    assert cause in refusal(command, "in.m")
    assert "no such file" in refusal(command, "absent.yaml")


LAUGHS = "terms:\n- &a0 [1->2]\n" + "".join(f"- &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: "red: " + "[" * 100, "nested deeper"),
        (lambda: "red: " + "[" * 100_000, "nest"),
        (lambda: "{" * 100_000, "nested deeper"),
        (lambda: "{" + "a->" * 100_000, "nested deeper"),
        (lambda: LAUGHS + "red: *a40", "the aliases stand for more"),
        (lambda: "- &g {red: [1->2]}\n" + "- *g\n" * 20_000, "aliases"),
        (lambda: "red: [" + "1->2, " * 2000 + "]", "1,000 edges"),
        (lambda: "red: " + " ".join(f"0->{v}" for v in range(1, 600)), "500 vertices"),
        (lambda: "red: " + "x" * (5 << 20), "longer than"),
        (lambda: HEADER + "x" * (3 << 20), "longer than"),
        (lambda: "{" + "a->b, " * 100_000, "1,000 edges"),
        (lambda: gzip.compress(b"- {red: [1->2]}\n" * (1 << 16)) * 100, "200 times"),
    ],
)
def test_limits(content, cause):
    assert cause in refusal("omega", stdin=content())


def test_a_table_may_be_empty_and_well_packed():
    packed = gzip.compress((HEADER + "\n" * (1 << 20)).encode())
    assert "no graph" in run("omega", stdin=packed).stderr
