"""What earlier releases wrote, and what users wrote for them, still opens."""

import json
import shutil
from pathlib import Path

import pytest
from helpers.shell import ROOT, csv_rows, output, run

import magnus_cli as magnus

STORED = ROOT / "tests" / "format_1"


def test_tables_are_reused():
    shutil.copytree(STORED / "tables", "tables")
    Path("c.yaml").write_text("tables: [{basis: color, vertices: 2}]")
    assert "1 reused" in run("tables c.yaml").stderr
    assert "1 reused" in run("tables c.yaml --gzip").stderr
    assert "OK: 4 rows in 2 files" in run("verify --complete tables").stderr


def test_an_unfinished_table_resumes():
    for ending in ("partial", "journal"):
        shutil.copy(STORED / "unfinished" / ending, f".table.csv.{ending}")
    assert "resuming table.csv after 13 rows" in run("enumerate -V 3 -o table.csv").stderr
    assert Path("table.csv").read_text() == output("enumerate -V 3")


@pytest.mark.parametrize(
    ("name", "request_", "coefficients"),
    [
        ("toy", "--legs phi,phi,chi,chibar -L 0", ["1/2", "1/2"]),
        ("electrodynamics", "--order e=2,Q1=1", ["-1"]),
        ("worldlines", "--order kappa=2,m1=1", ["-1"]),
    ],
)
def test_theories(name, request_, coefficients):
    rows = csv_rows(output(f"expand {request_} --theory", STORED / "theories" / f"{name}.yaml"))
    assert [row["coefficient"] for row in rows] == coefficients


def test_lists_of_diagrams():
    stored = magnus.read_diagrams(STORED / "diagrams" / "toy.yaml")
    assert stored == list(magnus.diagrams("toy", loops=1, legs="chi,chibar"))
    rows = csv_rows(output("dress --integrand", STORED / "diagrams" / "electrodynamics.json"))
    assert [(row["routing"], row["omega"]) for row in rows] == [("ORO", "-1/2"), ("OAO", "-1/2")]


@pytest.mark.parametrize("ending", ["csv", "yaml", "json"])
def test_tables_of_terms(ending):
    omegas = output("omega", STORED / "terms" / f"phi3.{ending}").split()
    assert omegas == ["1", "-1/2", "-1/2", "1/8", "-1/2"]


@pytest.mark.parametrize(
    ("name", "request_"), [("integrals", "e=4,m1=-1"), ("values", "e=2..4 --evaluate")]
)
def test_integrals_keep_their_keys(name, request_):
    today = output(f"integrals --theory electrodynamics --format json --order {request_}")
    assert json.loads(today) == json.loads((STORED / "terms" / f"{name}.json").read_text())


def test_the_terms_of_the_hopf_algebra_keep_their_keys():
    stored = json.loads((ROOT / "tests/format_1/terms/hopf.json").read_text())
    assert json.loads(output("hopf --antipode --format json '{red: [1->2]}'")) == stored
