"""What we write, as other programs read it; and what earlier releases wrote."""

import gzip
import json
from pathlib import Path

import pytest
import yaml
from helpers.diagram_files import HOSTILE, HOSTILE_INTEGRAND, named_diagram
from helpers.shell import ROOT, csv_rows, output, refusal, run

from magnus_cli.tables.writing.table_formats import TABLE_FORMATS

TABLES = [
    "-V 4",
    "-V 4 -L 3 --basis bw --descendants",
    "-V 3 -L 5 --exact",
    "-V 10 -L 0 --exact --basis bw --max-valence 2",
]


def test_the_columns():
    assert output("enumerate -V 2").splitlines() == [
        "vertices,loops,red,blue,omega,sigma",
        "1,0,,,1,1",
        "2,0,1->2,,-1/2,1",
        "2,0,,1->2,1/2,1",
    ]
    row = output("omega --format csv", "{retarded: [1->2, 1->3], cut: [3--2]}")
    assert row == "vertices,loops,retarded,cut,omega,sigma\n3,1,1->2 1->3,2--3,1/6,2\n"


@pytest.mark.parametrize("options", TABLES)
def test_yaml_and_json_hold_the_rows_of_the_csv(options):
    table = json.loads(output(f"enumerate {options} --format json"))
    assert yaml.safe_load(output(f"enumerate {options} --format yaml")) == table
    assert (table["format"], table["basis"]) == (1, "bw" if "bw" in options else "color")
    assert all(isinstance(row["omega"], str) for row in table["graphs"])
    flat = [
        {k: " ".join(v) if isinstance(v, list) else str(v) for k, v in row.items()}
        for row in table["graphs"]
    ]
    assert flat == csv_rows(output(f"enumerate {options}"))


@pytest.mark.parametrize("options", TABLES)
@pytest.mark.parametrize("name", ["csv", "yaml", "json", "wolfram", "latex"])
def test_the_bulk_writer_equals_the_plain_one(options, name):
    convert = f"convert --to {'bw' if 'bw' in options else 'color'}"
    plain, bulk = output(f"enumerate {options}"), output(f"enumerate {options} --format {name}")
    assert output(f"{convert} --format {name}", stdin=plain) == bulk
    assert name == "latex" or output(convert, stdin=bulk) == plain


@pytest.mark.parametrize(
    "options", ["-V 1 -L 0", "-V 4 -L 2", "-V 4 -L 1", "-V 5 -L 2 --basis bw --no-cuts"]
)
def test_omegadata_there_and_back(options):
    convert = f"convert --to {'bw' if 'bw' in options else 'color'}"
    plain = output(f"enumerate --exact {options}")
    theirs = output(f"enumerate --exact {options} --format omegadata")
    assert output(convert, stdin=theirs) == plain
    assert output(f"{convert} --format omegadata", stdin=plain) == theirs


def test_the_shape_of_omegadata():
    text = " ".join(output("enumerate -V 2 -L 0 --exact --format omegadata").split())
    red, blue = '"R1_B0" -> <|{{1 -> 2}, {}} -> -1/2|>', '"R0_B1" -> <|{{}, {1 -> 2}} -> 1/2|>'
    assert text == f'{{"V2_L0", <|{{1 <-> 2}} -> <|{red}, {blue}|>|>}}'


def test_omegadata_names_each_topology_once_whatever_the_order_of_rows():
    header, *rows = output("enumerate -V 4 -L 1 --exact").splitlines(keepends=True)
    text = output(
        "convert --to color --format omegadata", stdin=header + "".join(rows[::2] + rows[1::2])
    )
    assert (text.count('} -> <|"R'), text.count('"R')) == (2, 10)


def test_what_omegadata_cannot_hold():
    assert "one V" in refusal(
        "convert --to color --format omegadata", stdin=output("enumerate -V 3")
    )
    assert "--no-cuts" in refusal("enumerate -V 4 -L 2 --exact --basis bw --format omegadata")


@pytest.mark.parametrize(
    ("ending", "name"),
    [("csv", "csv"), ("YML", "yaml"), ("json", "json"), ("m", "wolfram"), ("tex", "latex")],
)
def test_the_ending_decides(ending, name):
    for command in ("enumerate -V 4", "omega '{red: [1->2]}'", "expand --potential phi3 -V 2"):
        expected = output(f"{command} --format {name}")
        run(f"{command} -o t.{ending}")
        run(f"{command} -o t.{ending}.gz")
        assert Path(f"t.{ending}").read_text() == expected
        assert gzip.decompress(Path(f"t.{ending}.gz").read_bytes()).decode() == expected
    assert "not png" in refusal("enumerate -V 2 -o t.png")


@pytest.mark.parametrize("name", sorted(set(TABLE_FORMATS) - {"latex"}))
def test_files_of_format_1_still_open(name):
    (stored,) = (ROOT / "tests" / "format_1").glob(f"{name}.*")
    assert "OK: 8 rows" in run("verify", stored).stderr


def test_a_name_stays_text():
    assert csv_rows(output("dress", named_diagram()))[0]["name"] == "'" + HOSTILE
    for name, load in (("json", json.loads), ("yaml", yaml.safe_load)):
        row = load(output("dress --format", name, named_diagram()))["routings"][0]
        assert (row["name"], row["lines"]) == (HOSTILE, ["a_1--β"] * 2)
    assert r"\\input{x} $#_%&^~ \"];Quit[]" in output("dress --format wolfram", named_diagram())


def test_names_in_expressions_are_kept_or_mapped():
    text = output("dress --integrand --format wolfram", HOSTILE_INTEGRAND)
    comments, _, code = text.partition("*)\n{")
    assert comments.count("(*") == comments.count("*)") + 1 == comments.count("\n") + 1
    assert "The field E is written fieldE." in comments
    assert "Gret[fieldQuitExit,momentumK1]*Gret[fieldE,d1]*Gret[psi,momentumI-momentumHbar]" in code
    row = csv_rows(output("dress --integrand", HOSTILE_INTEGRAND))[0]
    assert (row["species"], row["momenta"]) == ("'=Quit[]*)`;Exit E psi", "k_1 d1 I-hbar")


def test_json_with_surrogate_pairs_comes_back():
    assert output(
        "omega", stdin=output("convert --to color --format json", "{retarded: [𝜙->b]}")
    ).split() == ["-1/2", "1/2"]


def test_a_name_cannot_split_into_a_formula():
    assert ',"a;=1+1",' in output("dress", json.dumps({"name": "a;=1+1", "propagators": ["1--2"]}))


def test_charged_fields_keep_names_that_one_can_tell_apart():
    diagram = "{propagators: [1--2, 1--2], species: [e+, e-]}"
    assert "Gcut(ePlus,q1)*Gret(eMinus,q2)" in output("dress --integrand --format form", diagram)
