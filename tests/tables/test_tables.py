"""`tables`: configs, the manifest, and what is reused."""

import gzip
import hashlib
import json
import re
from pathlib import Path

import pytest
from helpers.shell import ROOT, output, refusal, run

from magnus_cli.support.running import program
from magnus_cli.tables.building import manifest
from magnus_cli.tables.building.config import read_config


def entries(folder):
    return json.loads((Path(folder) / "manifest.json").read_text())["tables"]


@pytest.mark.large
def test_the_ancillary_set_equals_the_committed_manifest():
    assert "35 tables, 2,617,681 rows" in run("tables ancillary").stderr
    committed = entries(ROOT / "tables")
    for name, entry in entries("tables").items():
        data = (Path("tables") / name).read_bytes()
        assert (data.count(b"\n") - 1, hashlib.sha256(data).hexdigest()) == (
            entry["rows"],
            entry["sha256"],
        )
        assert entry | {"program": ""} == committed[name] | {"program": ""}
        assert (
            not (ROOT / "tables" / name).exists() or (ROOT / "tables" / name).read_bytes() == data
        )
    assert not list(Path("tables").rglob(".*"))


def test_the_committed_manifest_has_the_extended_set():
    extended = read_config("extended", "csv", False)
    assert extended == read_config(str(ROOT / "configs" / "extended.yaml"), "csv", False)
    rows = {name: entries(ROOT / "tables")[name]["rows"] for name in extended}
    assert sum(n for name, n in rows.items() if name.startswith("bw/V8")) == 10_018_044
    assert sum(n for name, n in rows.items() if name.startswith("color/V6")) == 5_019_711


def test_work_is_reused_only_if_settings_version_and_checksum_match(monkeypatch):
    def reused(entry="", options=""):
        Path("c.yaml").write_text(f"tables: [{{basis: Colour, vertices: 2-3{entry}}}]")
        return sum(map(int, re.findall(r"(\d) reused", run(f"tables c.yaml {options}").stderr)))

    assert [reused(), reused(), reused(options="--force")] == [0, 3, 0]
    table = Path("tables/color/V3_L1.csv")
    good = table.read_text()
    table.write_text(good.replace("1/3", "1/4"))
    assert reused(options="--overwrite") == 2
    assert table.read_text() == good
    assert reused(", nonzero: yes") == 0
    monkeypatch.setattr(manifest, "PROGRAMS", ["another magnus"])
    assert reused(", nonzero: yes") == 0


def test_a_folder_of_omegadata():
    Path("c.yaml").write_text(
        "tables:\n- {basis: color, vertices: 3}\n- {basis: bw, cuts: no, vertices: 4}"
    )
    run("tables c.yaml --format omegadata --output OmegaData")
    assert sorted(entries("OmegaData")) == [
        "BW/BW_V4_L0.m",
        "BW/BW_V4_L2.m",
        "CL/CL_V3_L0.m",
        "CL/CL_V3_L1.m",
    ]
    assert "OK: 32 rows in 4 files" in run("verify OmegaData").stderr


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("{basis: bw, vertices: 3, lops: 1}", "line 3: unknown key 'lops'; did you mean 'loops'"),
        ("{basis: bw, vertices: 3, cuts: perhaps}", "true or false"),
        ("{basis: bw, vertices: 60}", "limit"),
        ("{basis: bw, vertices: 3, folder: ../out}", "plain name"),
        ("{basis: bw, vertices: 2, nonzero: true}", "two tables"),
        ("{vertices: 3}", "basis"),
    ],
)
def test_a_bad_config_writes_nothing(entry, cause):
    Path("c.yaml").write_text(f"tables:\n- {{basis: bw, vertices: 2}}\n- {entry}\n")
    assert cause in refusal("tables c.yaml")
    assert not Path("tables").exists()


def test_a_damaged_manifest_is_not_overwritten():
    Path("tables").mkdir()
    Path("tables/manifest.json").write_text('{"name": "something else"}')
    assert "move it away" in refusal("tables ancillary")


@pytest.mark.parametrize(
    "options",
    [
        "-V 5",
        "-V 6 -L 2 --nonzero",
        "-V 7 --basis bw --no-cuts --format yaml",
        "-V 6 --basis bw --descendants --max-valence 3",
    ],
)
def test_a_dry_run_foresees_rows_and_size(options):
    summary = output(f"enumerate {options} --dry-run -o t").splitlines()[-1]
    about, rows, size, unit = re.fullmatch(
        r"In all: (about )?([\d,]+) rows, about (\S+) (.B)\.", summary
    ).groups()
    assert not list(Path().iterdir())
    text = output(f"enumerate {options}")
    assert int(rows.replace(",", "")) == pytest.approx(
        text.count("\n") - (3 if "yaml" in options else 1), rel=0.2 if about else 0
    )
    assert float(size) * {"kB": 1e3, "MB": 1e6}[unit] == pytest.approx(len(text), rel=0.25)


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
