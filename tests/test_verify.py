"""`verify` passes right tables and finds each kind of fault."""

from pathlib import Path

import pytest
from support.shell import ROOT, csv_rows, output, refusal, run


@pytest.mark.parametrize(
    "options",
    [
        "-V 4",
        "-V 4 --nonzero",
        "-V 5 --basis bw",
        "-V 5 --basis bw --no-cuts --nonzero",
        "-V 4 --descendants --max-valence 3 --nonzero",
        "-V 4 -L 3 --descendants --basis bw --nonzero",
        "-V 12 -L 0 --exact --basis bw --max-valence 2",
    ],
)
def test_right_tables_pass(options):
    assert "OK" in run("verify", stdin=output(f"enumerate {options}")).stderr


def test_the_committed_tables_pass():
    small = (ROOT / "tables").glob("*/V[2-5]_L[0-2].csv")
    assert {row["complete"] for row in csv_rows(output("verify", *small))} == {"100%"}


def test_completeness_is_reported():
    report = csv_rows(output("verify", stdin=output("enumerate -V 4 -L 3 --exact --nonzero")))
    assert [(r["rows"], r["expected"], r["complete"]) for r in report] == [("24", "64", "37.5%")]


TRIANGLES = "vertices,loops,retarded,cut,omega,sigma\n3,0,1->3 2->3,,1/6,2\n3,0,1->2 2->3,,1/3,1\n"


@pytest.mark.parametrize(
    ("last_row", "fault"),
    [
        ("3,0,1->2 1->3,,1/12,2", "line 4: {retarded: [1->2, 1->3]} has omega 1/12, but it is 1/6"),
        ("3,0,1->2 1->3,,1/6,1", "line 4: {retarded: [1->2, 1->3]} has sigma 1, but it is 2"),
        ("3,0,3->1 1->2,,1/3,1", "is a duplicate of the graph in standard input, line 3"),
        ("", "is missing; its omega is 1/6"),
    ],
)
def test_faults_are_named(last_row, fault):
    assert fault in run("verify", stdin=TRIANGLES + last_row, status=1).stderr


@pytest.mark.parametrize(
    "options", ["-V 3", "-V 4 -L 2 --exact --basis bw", "-V 3 -L 2 --exact --descendants"]
)
def test_any_row_may_be_left_out_only_if_it_is_zero(options):
    header, *lines = output(f"enumerate {options}").splitlines(keepends=True)
    for index, line in list(enumerate(lines))[1:]:
        result = run(
            "verify", stdin="".join([header, *lines[:index], *lines[index + 1 :]]), status=None
        )
        assert result.exit_code == (line.split(",")[4] != "0")


def test_one_graph_is_not_a_table_with_missing_rows():
    run("verify", "{red: [1->2, 2->3], omega: 1/3}")
    run("verify", "{red: [1->2, 2->3], omega: 1/4}", status=1)


def test_a_huge_topology_does_not_stall_it():
    chain = " ".join(f"{v}->{v + 1}" for v in range(1, 100))
    assert "not looked for" in run("verify", stdin=f"retarded,omega\n{chain},-1/100\n").stderr


def test_folders():
    Path("d/deep").mkdir(parents=True)
    assert "no table" in refusal("verify d")
    run("enumerate -V 3 -o d/a.yaml.gz")
    Path("d/notes.txt").write_text("not a table")
    assert "in 1 file" in run("verify d").stderr
    Path("d/deep/b.csv").write_text(TRIANGLES)
    assert "d/deep/b.csv" in run("verify d", status=1).stderr
    assert "no omega" in refusal("verify", stdin="red,blue\n1->2,\n")
