"""What each release did, as released/record.py stored it, is what magnus does now."""

import gzip
import json
import os
import pickle
import re
from collections import Counter
from pathlib import Path

import pytest
import yaml
from released import record
from support.shell import ROOT, csv_rows, output, refusal

import magnus_cli as magnus
from magnus_cli.graphs.canonical import canonical_labels
from magnus_cli.graphs.graph import make_graph

RELEASES = {
    path.name.removesuffix(".json.gz"): json.loads(gzip.decompress(path.read_bytes()))
    for path in sorted(record.HERE.glob("*.json.gz"))
}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EDGE_COLUMNS = ("retarded", "cut", "offshell", "red", "blue", "feynman", "wightman")
NUMBERS = ("omega", "sigma", "coefficient", "hbar", "i", "couplings")


def stored(part):
    return [
        pytest.param(key, value, id=f"{version} {key}")
        for version, release in RELEASES.items()
        for key, value in release.get(part, {}).items()
    ]


@pytest.fixture(autouse=True)
def beside_the_configs(in_empty_folder):
    os.symlink(ROOT / "configs", "configs")


def without_labels(row):
    """Its graph in canonical form, where each edge is a vertex that has its kind and field."""
    marks = [
        ("vertex", *re.findall(rf"(\w+)\(x{v}\)(\S*)", row.get("fields", "")))
        for v in range(1, int(row["vertices"]) + 1)
    ]
    for leg, vertex in re.findall(r"(p\d+)->(\d+)", row.get("legs", "")):
        marks[int(vertex) - 1] += ((leg, ""),)
    species, edges = iter(row.get("species", "").split()), []
    for kind, edge in ((k, e) for k in row if k in EDGE_COLUMNS for e in row[k].split()):
        (u, v), field = (int(end) - 1 for end in re.split("-[->]", edge)), next(species, "")
        if ">" not in edge and field == "chibar":
            u, v, field = v, u, "chi"
        is_directed = ">" in edge or field == "chi"
        edges += [(u, len(marks)), (len(marks), v) if is_directed else (v, len(marks))]
        marks.append((kind, (field, "")))
    graph = make_graph("bw", len(marks), edges, [])
    label = canonical_labels(graph, marks)
    return graph.relabelled(label), repr(sorted(zip(label, marks, strict=True)))


def terms(text):
    """The columns, the rows whatever their labels and momenta, and which share a family."""
    if "graphs" in text.partition(",vertices")[0][:200]:
        rows = [
            {key: " ".join(cell) if type(cell) is list else str(cell) for key, cell in row.items()}
            for row in yaml.safe_load(text)["graphs"]
        ]
    else:
        rows = csv_rows(text)
    families = {}
    for row in rows:
        family = families.setdefault(row.get("family"), Counter())
        family[(*without_labels(row), *map(row.get, NUMBERS))] += 1
    return (
        [(*row, row["vertices"], row["loops"]) for row in rows],
        sorted(sorted(family.items()) for family in families.values()),
    )


@pytest.mark.parametrize(("command", "text"), stored("outputs"))
def test_a_released_call(command, text):
    same = terms if command.startswith("expand") else str
    assert same(output(command)) == same(text)


def latex_factors(text):
    """For each term, its number and how many propagators of each kind it has."""
    terms = []
    for paragraph in text.split("\\hangindent=6em")[1:]:
        shared, *own = paragraph.split("\\hangindent=7em")
        for term in own or [""]:
            kinds = Counter()
            for kind, power in re.findall(
                r"G_\{\\mathrm\{(\w+)\}\}\(.*?\)(?:\^\{(\d+))?", shared + term
            ):
                kinds[kind] += int(power or 1)
            terms.append(
                (
                    re.search(r"displaystyle\{\}([-+ \d]|\\frac\S*?\}\{\d+\})*", term or shared)[0],
                    kinds,
                )
            )
    return terms


def without_what_was_mended(command, text):
    """Headings, marks, pictures and LaTeX are for people, and have been improved since."""
    if name := re.search("--theory (gravity|scalar-force)", command):
        text = re.sub(r"(kappa/3! h\^3|on worldline 1, g).*? m2 (h|phi)", name[1], text, count=1)
        text = text.replace(f'potential: "{name[1]}"', f"potential: {name[1]}")
    text = re.sub(r"\A(\* .*\n|\(\* .*\n|# .*\n)+", "", text)
    text = re.sub(r"\* singular:\n| \(\* singular \*\)|A charged line is named .*\n", "", text)
    if command.endswith("tikz"):
        return re.findall(r"\{(?:family|diagram) \d+.*\}", text), text.count(" circle ")
    if command.endswith("latex"):
        return latex_factors(text)
    if command.endswith("table") and re.search("--incoming|--observe", command):
        return re.findall(r"^ {4}([A-Z]+) +(\S+)", text, re.MULTILINE)
    return text


@pytest.mark.parametrize(("command", "text"), stored("bytes"))
def test_the_bytes_of_a_released_call(command, text):
    record.written(record.WORLDLINES)
    now = record.written(command)
    if text == RELEASES[magnus.__version__]["bytes"].get(command):
        assert now == text
    assert without_what_was_mended(command, now) == without_what_was_mended(command, text)


@pytest.mark.parametrize("version", RELEASES)
def test_each_command_reads_what_each_other_one_wrote_and_writes(version):
    release = RELEASES[version]
    assert len(release["read"]) > 50
    for writer, reader, text in release["read"]:
        if "--legs" in writer and reader.startswith("convert"):
            # 1.0.0 took these terms for a table, and dropped their legs and coefficients.
            assert "no row of a table" in refusal(reader, stdin=output(writer))
            continue
        of_then = output(reader, stdin=release["outputs"][writer])
        of_now = output(reader, stdin=output(writer))
        assert of_now.count("\n") == of_then.count("\n"), (writer, reader)
        if not reader.startswith("draw"):
            assert of_then == text, (writer, reader)


@pytest.mark.parametrize(("expression", "value"), stored("values"))
def test_a_released_function(expression, value):
    assert repr(record.evaluated(expression)) == value


@pytest.mark.parametrize(("name", "parts"), stored("interface"))
def test_no_parameter_attribute_or_flag_is_gone(name, parts):
    assert set(parts) <= set(record.interface()[name])


@pytest.mark.parametrize(("expression", "pickled"), stored("pickles"))
def test_a_released_pickle(expression, pickled):
    then, now = pickle.loads(bytes.fromhex(pickled)), record.evaluated(expression)
    if isinstance(now, magnus.Sheet):
        then.save("then.tex")
        now.save("now.tex")
        then, now = (Path(f"{name}.tex").read_text() for name in ("then", "now"))
        for shape in (" circle ", " -- cycle", r"\draw[", r"\node["):
            assert then.count(shape) == now.count(shape)
        return
    assert repr(then) == repr(now)
    if expression.startswith(("explain", "integrals")):
        return
    magnus.draw(then).save("then.svg")
    for old, new in zip(then, now, strict=True):
        if isinstance(new, magnus.Term):
            assert old.to_sympy() == new.to_sympy()
            if "gravity" in expression:
                assert old.to_sympy(numerators=True) == new.to_sympy(numerators=True)
        elif isinstance(new, magnus.Diagram):
            assert magnus.dress(old, integrand=True) == magnus.dress(new, integrand=True)
