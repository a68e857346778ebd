"""No command loses a file of the user's, unless it is told to."""

import os
from itertools import count
from pathlib import Path

import pytest
from helpers.programs import form, including
from helpers.shell import needs, output, refusal, run

import magnus_cli as magnus

CONFIG = "tables: [{basis: color, vertices: 2-3, loops: 0}]"
TABLE = Path("tables/color/V3_L0.csv")


@pytest.fixture(autouse=True)
def config(in_empty_folder):
    Path("c.yaml").write_text(CONFIG)


@pytest.mark.parametrize("force", ["", "--force"])
def test_tables_spares_a_file_that_no_manifest_lists(force):
    TABLE.parent.mkdir(parents=True)
    TABLE.write_text("mine")
    assert "V3_L0.csv would be lost: no manifest.json lists it" in refusal(f"tables c.yaml {force}")
    assert (TABLE.read_text(), os.listdir(TABLE.parent)) == ("mine", [TABLE.name])
    run("tables c.yaml --overwrite")
    assert "OK: 12 rows" in run("verify --complete tables").stderr


@pytest.mark.parametrize("packing", ["", "--gzip"])
def test_tables_spares_a_table_that_was_edited(packing):
    run(f"tables c.yaml {packing}")
    (table,) = TABLE.parent.glob("V3*")
    table.write_text("mine")
    assert "changed since" in refusal(f"tables c.yaml --force {packing}")
    assert table.read_text() == "mine"


def test_a_table_of_ours_with_other_settings_is_replaced():
    run("tables c.yaml")
    Path("c.yaml").write_text("tables: [{basis: color, vertices: 3, loops: 1, nonzero: true}]")
    assert "V3_L0.csv was written with other settings" in run("tables c.yaml").stderr


@pytest.mark.parametrize("step", [1, 2, 3, 4])
def test_what_a_killed_run_left_is_still_ours(step, monkeypatch):
    run("tables c.yaml")
    Path("c.yaml").write_text(CONFIG.replace("loops: 0", "loops: 0, max_valence: 1"))
    renames, rename = count(1), os.replace

    def dies_after_renaming(old, new):
        rename(old, new)
        if next(renames) == step:
            raise KeyboardInterrupt

    with monkeypatch.context() as patched:
        patched.setattr(os, "replace", dies_after_renaming)
        run("tables c.yaml", status=None)
    run("tables c.yaml")
    assert "FAILED" not in run("verify tables").stderr


@pytest.mark.parametrize(
    "command", ["verify tables", "enumerate -V 2", "integrals --theory gravity --order kappa=2"]
)
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("tables/manifest.json", "is the manifest"),
        ("kept.json", "write-protected"),
        ("absent/x.json", "there is no folder"),
        ("tables", "is a folder"),
        ("work.nb", "writes no .nb files"),
        ("book.xlsx", "writes no .xlsx files"),
    ],
)
def test_outputs_that_are_refused(command, name, cause):
    run("tables c.yaml")
    Path("kept.json").touch(0o444)
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    assert cause in refusal(f"{command} -o {name}")
    assert before == {path: path.read_bytes() for path in Path().rglob("*.*")}


def test_a_name_with_a_slash_is_no_file():
    assert "is a folder" in refusal("enumerate -V 2 -o new/")
    Path("kept.tex").touch(0o444)
    with pytest.raises(magnus.InputError, match="write-protected"):
        magnus.draw("{1->2}").save("kept.tex")


@pytest.mark.parametrize("name", ["a.txt", "a.dat", "a.out", "a", "a.nb --format csv"])
def test_endings_that_promise_nothing(name):
    run(f"enumerate -V 2 -o {name}")
    assert Path(name.split()[0]).read_text() == output("enumerate -V 2")


def test_the_draft_of_a_killed_kira_folder_is_removed():
    Path(".out.0123abcd.partial/config").mkdir(parents=True)
    run("integrals --theory electrodynamics --order e=4 -o out/")
    assert sorted(os.listdir()) == ["c.yaml", "out"]


@needs("form")
def test_form_keeps_a_users_expression_and_index():
    run("dress [1--2] -o plain.frm")
    assert "wouldoverwriteyourexpressiond1" in form(including("plain.frm", "", "Local d1 = 7;"), 1)
    assert "Gret(q1)" in form(including("plain.frm", ""))
    for options in ("", "--evaluate"):
        run(f"integrals --theory gravity --order kappa=2 --legs z1 --observe p1 {options} -o J.frm")
        for own in ("Index mu=n;", "AutoDeclare Index mu=n;"):
            assert "tr=n;" in form(including("J.frm", "Local tr = d_(mu,mu);", f"Symbol n; {own}"))
        assert "(mu)" in form(including("J.frm", ""))


@needs("form")
def test_form_takes_a_long_name():
    name = "g" * 90
    theory = f"{{fields: [phi], couplings: [{name}], potential: {name} phi^3}}"
    assert "couplingG" in form(output("expand -V 2 --format form --theory", theory))


@pytest.mark.parametrize(
    "command",
    [
        "enumerate -V 3 -L 1 --exact --nonzero",
        "enumerate -V 3 -L 1 --exact --max-valence 2",
        "enumerate --topology '[1--2, 2--3, 1--3]'",
        "convert --to color --nonzero all.csv",
        "convert --to color some.csv",
        "omega some.csv",
    ],
)
def test_omegadata_has_every_row(command):
    run("enumerate -V 3 -L 1 --exact -o all.csv")
    run("enumerate -V 3 -L 1 --exact --nonzero -o some.csv")
    assert "the notebook needs every graph" in refusal(f"{command} -o CL_V3_L1.m")
    assert not Path("CL_V3_L1.m").exists()
