"""`verify` passes right tables and finds each kind of fault."""

import inspect
import random
import re
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from helpers.shell import ROOT, csv_rows, large, output, refusal, run

import magnus_cli.commands.verify  # noqa: F401
from magnus_cli.support.syntax import source
from magnus_cli.tables.classifying import classify
from magnus_cli.tables.reading.in_bulk import chunks
from magnus_cli.weights.arrays import blocks as weights
from magnus_cli.weights.enumeration import classes
from magnus_cli.weights.graphs.nauty import Group
from magnus_cli.weights.graphs.topology import Topology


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
    "options", ["-V 3", "-V 4 -L 2 --exact --basis bw", large("-V 3 -L 2 --exact --descendants")]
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


def verdict(words, *more, stdin=None, status=0):
    return run(f"verify {words}", *more, stdin=stdin, status=status).stderr.splitlines()[-1]


@pytest.mark.parametrize(
    "options",
    [
        "-V 5 -L 2 --basis bw --no-cuts",
        "-V 4 -L 1 --nonzero",
        "-V 4 -L 2 --basis bw",
        "-V 3 -L 2 --descendants",
    ],
)
def test_no_start_of_a_table_passes_as_whole(options):
    lines = output(f"enumerate --exact {options}").splitlines(keepends=True)
    assert verdict("--complete", stdin="".join(lines)).startswith("OK")
    last = max(n for n, line in enumerate(lines) if line.split(",")[4] != "0")
    for stop in range(1, last, 1 + last // 12):
        start = "".join(lines[:stop])
        assert verdict("--complete", stdin=start, status=1).startswith("FAILED")
        assert verdict("", stdin=start, status=None).startswith(
            ("incomplete", "FAILED") if stop > 1 else "empty"
        )


def test_a_whole_v_and_l_that_is_missing():
    lines = output("enumerate -V 4").splitlines(keepends=True)
    for kept in ([line for line in lines if line[:4] != "3,1,"], lines[: 1 + 21 + 52]):
        assert verdict("", stdin="".join(kept)).startswith("incomplete")
        assert "is missing" in run("verify --complete", stdin="".join(kept), status=1).stderr
    even = [line for line in lines if line[2] not in "13"]
    assert verdict("--complete", stdin="".join(even)).startswith("OK")


def test_whole_topologies_that_are_missing():
    lines = output("enumerate -V 5 -L 2 --exact --basis bw --no-cuts").splitlines(keepends=True)
    assert verdict("", stdin="".join(lines[:22])).startswith("incomplete")
    assert "is missing" in run("verify --complete", stdin="".join(lines[:22]), status=1).stderr
    run("verify --complete", stdin="", status=1)


@pytest.fixture
def folder():
    entries = [
        "basis: color, vertices: 3",
        "basis: bw, vertices: 5, loops: 1, max_valence: 3, nonzero: yes",
    ]
    Path("c.yaml").write_text("tables:\n" + "".join(f"- {{{entry}}}\n" for entry in entries))
    run("tables c.yaml")
    assert verdict("--complete tables").startswith("OK")
    return Path("tables")


def test_a_file_of_the_manifest_that_is_not_there(folder):
    (folder / "color/V3_L1.csv").unlink()
    for given in (folder, folder / "color"):
        assert verdict("", given).startswith("incomplete")
        assert "V3_L1.csv" in run("verify --complete", given, status=1).stderr
    assert verdict("--complete", folder / "bw").startswith("OK")


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("color/V3_L1.csv", "", "is missing"),
        ("color/V3_L1.csv", "enumerate -V 3 -L 2 --exact", "is missing"),
        ("color/V3_L1.csv", "enumerate -V 3 -L 0 --exact", "it has V = 3, L = 0"),
        ("color/V3_L1.csv", "enumerate -V 3 -L 1 --exact --basis bw", "in the bw basis"),
        ("color/V3_L1.csv", "enumerate -V 3 -L 1 --exact --nonzero", "is missing; its omega is 0"),
        ("color/V3_L1.csv", "enumerate -V 3 -L 1 --exact --descendants", "parallel edges"),
        ("bw/V5_L0.csv", "enumerate -V 5 -L 0 --exact --basis bw", "too many edges"),
        (
            "bw/V5_L0.csv",
            "enumerate -V 5 -L 0 --exact --basis bw --max-valence 2 --nonzero",
            "is missing",
        ),
    ],
)
def test_a_file_is_held_to_its_manifest(folder, name, content, fault):
    (folder / name).write_text(content and output(content))
    for given in (folder, folder / name):
        assert fault in run("verify", given, status=1).stderr


def test_omegadata_is_held_to_its_name_and_its_keys():
    text = output("enumerate -V 4 -L 0 --exact --basis bw --format omegadata")
    Path("BW_V4_L0.m").write_text(text)
    assert verdict("BW_V4_L0.m").startswith("OK")
    Path("CL_V4_L0.m").write_text(text)
    assert "in the bw basis" in run("verify CL_V4_L0.m", status=1).stderr
    Path("BW_V4_L0.m").write_text(text[: text.index("|>")] + "|>|>}")
    assert "is missing" in run("verify BW_V4_L0.m", status=1).stderr
    first, second = re.findall(r"\{[^{}]*<->[^{}]*\}", text)
    swapped = text.replace(first, "@").replace(second, first).replace("@", second)
    assert "another topology" in run("verify", stdin=swapped, status=1).stderr
    assert "stand again" in run("verify", ROOT / "tests/faults/relabelled_entry.m").stderr


@pytest.mark.parametrize("command", ["verify", "convert --to color", "convert --to bw"])
@pytest.mark.parametrize(
    "options", ["phi3+phi4 -V 3", "phi3 -V 2 --legs 4", "phi3 -V 2 --legs 4 --format yaml"]
)
def test_terms_are_no_table(command, options):
    assert "term of `magnus expand`" in refusal(
        command, stdin=output(f"expand --potential {options}")
    )


def test_terms_that_are_graphs_are_checked_and_others_are_not_misread():
    assert "OK: 5 rows" in verdict("", stdin=output("expand --potential phi3 -V 2"))
    for options in ("-L 0 --off-shell phi", "--basis feynman"):
        assert "no graph of" in refusal(
            "omega", stdin=output(f"expand --potential phi3 -V 2 {options}")
        )


def test_a_fault_planted_in_the_writing_code_is_caught(monkeypatch):
    def caught(module, name, spoil):
        right = getattr(module, name)
        with monkeypatch.context() as patch:
            patch.setattr(module, name, lambda *arguments: spoil(right(*arguments)))
            classes.oriented.cache_clear()
            table = output("enumerate -V 5 -L 2 --exact --basis bw --no-cuts --jobs 1")
            # The fault is still in place while the table is verified.
            message = run("verify --complete --jobs 1", stdin=table, status=1).stderr
        classes.oriented.cache_clear()
        return message

    assert "has omega" in caught(weights, "bw_values", lambda values: values + 1)
    assert "has sigma" in caught(Topology, "automorphisms", lambda g: g._replace(order=2 * g.order))
    assert "has sigma" in caught(Topology, "automorphisms", lambda g: Group((), 1))
    twice = caught(classes, "topologies", lambda found: found + found[:1])
    assert "duplicate" in twice
    assert "is missing" in caught(classes, "topologies", lambda found: found[1:])
    assert "is missing" in caught(
        classes, "orientation_classes", lambda both: tuple(a[1:] for a in both)
    )


@pytest.mark.parametrize(
    "options",
    [
        "-V 4 -L 1 --exact",
        "-V 3 -L 2 --exact --descendants",
        "-V 4 -L 2 --exact --basis bw",
        "-V 3 -L 2 --exact --basis bw --descendants",
        "--topology [1--2,2--3,3--4,1--4]",
        "--topology [1--2,2--3,1--3,1--3] --basis bw",
    ],
)
@pytest.mark.parametrize("name", ["csv", "yaml", "wolfram"])
@pytest.mark.parametrize("fault", ["omega", "sigma"])
def test_a_fault_in_each_way_to_write_a_table_is_caught(options, name, fault, monkeypatch):
    for owner, function, spoil in {
        "omega": [
            (weights, f, lambda values: values + 1)
            for f in ("minor_values", "bw_values", "color_values")
        ],
        "sigma": [(Topology, "automorphisms", lambda g: g._replace(order=2 * g.order))],
    }[fault]:
        right = getattr(owner, function)
        monkeypatch.setattr(owner, function, lambda *given, f=right, g=spoil: g(f(*given)))
    classes.oriented.cache_clear()
    try:
        table = output(f"enumerate {options} --format {name} --jobs 1")
        assert f"has {fault}" in run("verify --jobs 1", stdin=table, status=1).stderr
    finally:
        classes.oriented.cache_clear()


def test_a_fault_in_the_code_of_verify_reaches_no_table(monkeypatch):
    requests = ["-V 4", "--topology [1--2,2--3,1--3,1--3]", "--topology [1--2,2--3] --basis bw"]
    right = [output(f"enumerate {options}") for options in requests]
    for name, module in list(sys.modules.items()):
        if name.startswith("magnus_cli.tables.classifying.") or name.endswith(".closed_form_batch"):
            for function in [f for f in vars(module).values() if inspect.isfunction(f)]:
                if function.__module__ == name and not function.__closure__:
                    monkeypatch.setattr(function, "__code__", (lambda *_, **__: 1 / 0).__code__)
    assert [output(f"enumerate {options}") for options in requests] == right
    with pytest.raises(ZeroDivisionError):
        run("verify", stdin=right[0])


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(source, "_BLOCK", 4000)
    monkeypatch.setattr(chunks, "_CHUNK_CHARACTERS", 3000)
    monkeypatch.setattr(chunks, "_CHUNK_ENTRIES", 70)


def shuffled(lines):
    """In another order, and each row with labels of its own."""
    chance, mixed = random.Random(0), []
    for line in chance.sample(lines, len(lines)):
        cells = line.split(",")
        digits = "123456789"[: int(cells[0])]
        names = str.maketrans(digits, "".join(chance.sample(digits, len(digits))))
        cells[2:4] = [cell.translate(names) for cell in cells[2:4]]
        mixed.append(",".join(cells))
    return mixed


@pytest.mark.parametrize(
    ("options", "basis"),
    [
        ("-V 6 -L 1 --exact", "bw"),
        large("-V 6 -L 2 --exact --basis bw", "color"),
        large("-V 5 -L 2 --exact --descendants", "bw"),
    ],
)
def test_many_labellings_in_one_chunk_do_not_matter(options, basis, monkeypatch):
    table = output(f"enumerate {options}")
    header, *lines = table.splitlines(keepends=True)
    commands = ["verify --complete --jobs 1", f"convert --to {basis} --jobs 1"]
    expected = [output(command, stdin=table) for command in commands]
    presorted = Mock(wraps=classify._by_valence)
    monkeypatch.setattr(classify, "_by_valence", presorted)
    mixed = header + "".join(shuffled(lines))
    assert [output(command, stdin=mixed) for command in commands] == expected
    assert presorted.called
    assert "1 fault" in run("verify", stdin=mixed + lines[40], status=1).stderr


@pytest.mark.parametrize(
    "options",
    [large("-V 5 -L 1"), "-V 5 -L 3 --basis bw", large("-V 4 -L 3 --descendants --nonzero")],
)
def test_order_labels_and_chunks_do_not_matter(options, small_chunks):
    header, *lines = output(f"enumerate {options}").splitlines(keepends=True)
    report, mixed = output("verify --complete", stdin=header + "".join(lines)), shuffled(lines)
    assert output("verify --complete", stdin=header + "".join(mixed)) == report
    for rows in (lines, mixed):
        message = run("verify", stdin=header + "".join([*rows, lines[40]]), status=1).stderr
        assert f"line {len(lines) + 2}: " in message
        assert "1 fault" in message


@pytest.mark.parametrize("name", ["csv", "yaml", "json", "wolfram"])
def test_the_short_cut_for_our_own_layout_changes_nothing(name, small_chunks):
    text = output(f"enumerate -V 4 --format {name}")
    lines = text.splitlines(keepends=True)
    assert (
        output("convert --to color", stdin=text)
        == output("convert --to color", stdin=" \n" + text)
        == output("enumerate -V 4")
    )
    with source.open_source(text) as opened:
        assert sum(not chunks.rows_of(chunk).names for chunk in chunks.chunks(opened)) > 2
    for number in (5, 200, len(lines) - 2):
        for right, wrong in (
            (r"(\d) ?-> ?\d", r"\1->\1"),
            (r"(\d) ?-> ?(\d)", r"\1->9 9"),
            (r"\d", "7"),
            (",", ",,"),
        ):
            spoilt = [
                *lines[:number],
                re.sub(right, wrong, lines[number], count=1),
                *lines[number + 1 :],
            ]
            assert f", line {number + 1}: " in refusal("verify", stdin="".join(spoilt))


@pytest.mark.large
def test_omega_on_arrays_says_what_it_says_of_single_graphs():
    header = "retarded,cut\n"
    rows = "1->2 3->4,2--3\n1->2 1->2,\n1->2 1->2 2->3 2->3,\n1->2 2->3,1--3\n" * 600
    tree = " ".join(f"{v // 2}->{v}" if v % 3 else f"{v}->{v // 2}" for v in range(2, 18))
    for text in (header + rows + tree + ",\n", output("enumerate -V 5 -L 2")):
        arrays, plain = (
            run(f"omega --format json --method {m}", stdin=text)
            for m in ("closed-form", "contraction")
        )
        assert (arrays.stdout, arrays.stderr) == (plain.stdout, plain.stderr)


def test_a_table_that_is_listed_on_request_need_not_be_there():
    Path("set.yaml").write_text("tables: [{basis: bw, vertices: 2-3, cuts: false}]")
    run("tables set.yaml")
    manifest = Path("tables/manifest.json")
    manifest.write_text(manifest.read_text()[:-2] + ', "on_request": ["bw/V3_L0.csv"]}\n')
    run("tables set.yaml --force")
    Path("tables/bw/V3_L0.csv").unlink()
    assert run("verify tables").stderr == "OK: 1 row in 1 file\n"
    assert "V3_L0" in run("verify tables --complete", status=1).stderr
