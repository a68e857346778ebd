"""`dress`: routings in each basis, off-shell lines, and integrands."""

import json
import re
from collections import Counter
from fractions import Fraction
from itertools import product
from pathlib import Path

import networkx
import pytest
import yaml
from helpers import diagram_files as files
from helpers.graphs import graphs
from helpers.shell import ROOT, csv_rows, large, output, refusal, run
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.integrands.pipeline import units
from magnus_cli.integrands.terms import patterns
from magnus_cli.integrands.writing import term_rows
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.graph import find_cycle, make_graph


def arrows(lines, letters, forward, backward):
    ways = zip(letters, lines, strict=True)
    return [
        line if letter == forward else line[::-1]
        for letter, line in ways
        if letter in (forward, backward)
    ]


def plain_bw(vertices, lines):
    for letters in map("".join, product("RAC", repeat=len(lines))):
        retarded = arrows(lines, letters, "R", "A")
        if not find_cycle(vertices, retarded):
            yield (
                letters,
                closed_form(make_graph("bw", vertices, retarded, arrows(lines, letters, "C", ""))),
            )


def dressed(options="", **diagram):
    rows = csv_rows(output(f"dress {options}", json.dumps(diagram)))
    assert len({row["routing"] for row in rows}) == len(rows)
    return {row["routing"]: Fraction(row["omega"]) for row in rows}


@given(graphs(most_vertices=4, most_loops=3))
def test_every_routing_that_is_not_zero_in_the_released_order(graph):
    expected = [
        (letters, omega) for letters, omega in plain_bw(graph.vertices, graph.edges) if omega
    ]
    expected.sort(reverse=True)
    expected.sort(key=lambda row: (row[0].count("C"), [letter != "C" for letter in row[0]]))
    assert list(magnus.dress(graph.edges).items()) == expected


@given(graphs(most_vertices=5, most_loops=2))
def test_the_feynman_basis_is_its_definition(graph):
    expected = {}
    for letters in map("".join, product("FPM", repeat=len(graph.edges))):
        block = list(range(graph.vertices))
        for u, v in arrows(graph.edges, letters, "F", ""):
            block = [block[u] if b == block[v] else b for b in block]
        name = {b: n for n, b in enumerate(set(block))}
        red = [(name[block[u]], name[block[v]]) for u, v in arrows(graph.edges, letters, "P", "M")]
        if not find_cycle(len(name), red) and (
            w := closed_form(make_graph("color", len(name), red))
        ):
            expected[letters] = w
    assert magnus.dress(graph.edges, basis="feynman") == expected


@given(graphs(most_vertices=4, most_loops=3), st.data())
def test_off_shell_lines_are_never_cut_and_their_directions_add_up(graph, data):
    chosen = data.draw(st.sets(st.integers(0, len(graph.edges) - 1), min_size=1))
    expected = Counter()
    for letters, omega in plain_bw(graph.vertices, graph.edges):
        if all(letters[line] != "C" for line in chosen):
            expected["".join("O" if n in chosen else x for n, x in enumerate(letters))] += omega
    diagram = {"propagators": graph.edges, "off_shell": [line + 1 for line in chosen]}
    if networkx.is_forest(networkx.MultiGraph([graph.edges[line] for line in chosen])):
        found = dressed("--instantaneous", **diagram)
        assert found == {letters: omega for letters, omega in expected.items() if omega}
    else:
        assert "off-shell lines alone" in refusal("dress --instantaneous", json.dumps(diagram))
    every = magnus.dress(graph.edges, basis="feynman")
    kept = {letters: w for letters, w in every.items() if all(letters[n] == "F" for n in chosen)}
    assert dressed("--basis feynman", **diagram) == kept


def test_known_examples():
    half = Fraction(1, 2)
    assert magnus.dress("1--2 1--2", basis="feynman") == {"FF": 1, "PP": -half, "MM": -half}
    assert len(magnus.dress("1--2 1--3 2--3 2--4 3--4", basis="feynman")) == 59
    chain = dressed(propagators="1--2 2--3 3--4 4--5 5--6", off_shell=[1, 5])
    assert Counter(chain.values()) == {Fraction(-1, 4): 2, Fraction(-1, 12): 6}
    rows = csv_rows(output("dress --basis feynman '[1--2, 1--2]'"))
    assert [row["i"] for row in rows] == ["1", "3", "3"]


def test_a_heavy_loop_needs_the_feynman_basis():
    bubble = "{propagators: [1--2, 1--2], species: [h, h]}"
    assert "--basis feynman" in refusal("dress --off-shell h", bubble)
    result = run("dress --off-shell h --basis feynman", bubble)
    assert ([row["routing"] for row in csv_rows(result.stdout)], result.stderr) == (["FF"], "")
    assert run("dress --off-shell h '{propagators: [1--2], species: [h]}'").stderr == ""


def test_a_field_or_its_conjugate_is_off_shell():
    by_field, by_conjugate = (
        output(f"dress --instantaneous --select 1 --off-shell {f}", stdin=files.YUKAWA["array"])
        for f in ("psi", "psibar")
    )
    assert by_field == by_conjugate
    assert {row["routing"] for row in csv_rows(by_field)} == {"CO"}


def test_names_and_lines_are_kept_and_a_self_loop_does_not_stop_it():
    result = run(
        "dress", stdin="- {name: snail, propagators: [1--1]}\n- {name: tree, propagators: [b--a]}\n"
    )
    assert (
        result.stdout
        == "diagram,routing,omega,name,lines\n2,R,-1/2,tree,b--a\n2,A,-1/2,tree,b--a\n"
    )
    assert "diagram 1 (snail)" in result.stderr
    assert "normal ordering" in result.stderr


def details(text):
    rows = csv_rows(output("dress --integrand", stdin=text))
    return list(dict.fromkeys((r["lines"], r["factor"], r["species"], r["momenta"]) for r in rows))


@pytest.mark.parametrize("style", ["array", "sum", "wolfram", "ours"])
def test_every_style_gives_the_same_factors_fields_and_momenta(style):
    assert details(files.YUKAWA[style]) == [
        ("1--2 2--1", "1", "phi psi", "k1 k1-p1"),
        ("1--2 2--1", "-1", "psi psi", "k1 k1-p1"),
    ]
    legs = [diagram.legs for diagram in magnus.read_diagrams(files.YUKAWA[style])]
    assert legs == [(("p1", 1), ("-q1", 2))] * 2


def test_tapir_form_and_feynarts_keep_what_they_know():
    assert details(files.TAPIR)[0] == ("1--2 1--2", "1/2", "s s", "p1 p2")
    assert details(files.FORM5) == [
        ("3--4 4--3", "1/2", "s s", "p1 p2"),
        ("3--4 3--4", "1", "c cbar", "p1 p2"),
    ]
    insertions = (ROOT / "tests" / "faults" / "insertions.m").read_text()
    assert details(insertions) == [
        ("3--4 3--4", "1/2", "S[1] S[1]", "-k1+p1 k1"),
        ("3--4 3--4", "1", "S[2] -S[2]", "-k1+p1 k1"),
    ]
    rows = csv_rows(output("dress --basis feynman --off-shell S[1]", stdin=insertions))
    assert [row["diagram"] for row in rows] == ["1", "2", "2", "2"]


def test_the_finest_level_of_insertions_counts():
    topology = "Topology[1][Propagator[Internal][Vertex[1, 1][1], Vertex[1, 1][2], Field[1]]]"
    particles = "FeynmanGraph[1][Field[1] -> F[2, {1}]], FeynmanGraph[3][Field[1] -> F[2, {2}]]"
    classes = f"FeynmanGraph[1][Field[1] -> F[2]] -> Insertions[Particles][{particles}]"
    text = f"TopologyList[{topology} -> Insertions[Classes][{classes}]]"
    found = details(text.replace("F[", "S["))
    assert [row[1:3] for row in found] == [("1", "S[2,{1}]"), ("1/3", "S[2,{2}]")]


@pytest.mark.parametrize(
    ("diagram", "columns", "said"),
    [
        ("propagators: [1--2]", ("1", "", "q1"), ["no factor", "no fields", "q1, q2"]),
        ("propagators: [1--2], legs: [1, 1, 2]", ("1", "", "p1+p2"), ["magnus routed"]),
        ("propagators: [1--2, 1--2], legs: [k1->1, -q->2]", ("1", "", "k1-kk1 kk1"), []),
        ("propagators: [1--2], factor: -g^2/(4*N)", ("-1/4", "", "q1"), []),
        ("propagators: [1--2], momenta: ['2*(a-b/4)']", ("1", "", "2*a-1/2*b"), ["numerators"]),
        ("propagators: [1--2], legs: [1, 1]", ("1", "", "0"), ["a line of momentum 0"]),
    ],
)
def test_what_is_not_known_is_said(diagram, columns, said):
    result = run("dress --integrand", "{" + diagram + "}")
    row = csv_rows(result.stdout)[0]
    assert (row["factor"], row["species"], row["momenta"]) == columns
    assert all(words in result.stderr for words in said)


@pytest.mark.parametrize(
    ("detail", "cause"),
    [
        ("factor: 0.5", "not an exact number"),
        ("factor: 1/0", "not an exact number"),
        ("factor: [1]", "factor: expected one expression"),
        ("momenta: [k1]", "1 entries for 2 propagators"),
        ("momenta: [k1, k1*p1]", "not a sum of momenta"),
        ("momenta: [k1, 3]", "not a sum of momenta"),
        ("legs: [1, 7]", "'7' is not a vertex"),
        ("legs: [p->1, 2]", "others have none"),
    ],
)
def test_details_may_hold_anything_until_they_are_needed(detail, cause):
    text = f"{{propagators: [1--2, 1--2], {detail}}}"
    assert output("dress", text) == output("dress '[1--2, 1--2]'")
    assert cause in refusal("dress --integrand", text)


def test_filters_keep_the_numbers_of_the_diagrams():
    text = "ee1|ee|\ne11|e|\nee1|22|33|e|\nee1|23|33||\n"

    def kept(only):
        return sorted(
            {row["diagram"] for row in csv_rows(output(f"dress --only {only}", stdin=text))}
        )

    assert [kept(only) for only in ("onepi", "notadpole", "nosigma")] == [
        ["2"],
        ["1", "2", "3"],
        ["1", "2"],
    ]
    assert set(dressed("--only maxcut", propagators="1--2 1--2 1--2")) == {
        "CCR",
        "CCA",
        "CRC",
        "CAC",
        "RCC",
        "ACC",
    }


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("dress '{red: [1->2]}'", "propagators"),
        ("dress " + "1" * 19 + "||", "limit"),
        ("omega '{propagators: [1--2]}'", "magnus dress"),
        ("dress '[1--2]' --only nosigma", "needs the legs"),
        ("dress '[1--2]' --off-shell h", "does not give its lines' fields"),
        ("dress '{propagators: [1--2], species: [psi]}' --off-shell pis", "'pis' is on no line"),
        ("dress '{propagators: [1--2], off_shell: [2]}'", "from 1 to 1"),
        ("dress '[1--2]' --basis color", "bw, feynman"),
    ],
)
def test_refusals(command, cause):
    assert cause in refusal(command)


REQUESTS = [
    "dress '[{propagators: [1--1]}, {propagators: [1--2, 1--3, 2--3, 2--4, 3--4, 3--4]}, "
    "{propagators: []}]'",
    "dress 'e12|e3|34|4|e|' --integrand --basis feynman",
    "expand --potential phi3+phi4 -V 3 --basis color",
    "expand --potential phi3 -V 4",
    f"expand --theory {ROOT}/configs/toy.yaml --legs sigma,sigma -L 2 --off-shell chi --basis "
    "feynman",
]


@pytest.mark.parametrize("name", ["csv", "json", "wolfram", "form", "latex"])
@pytest.mark.parametrize("request_", REQUESTS)
def test_the_bytes_do_not_depend_on_how_the_work_is_cut(request_, name, monkeypatch):
    whole = output(f"{request_} --format {name}")
    monkeypatch.setattr(units, "UNIT_TERMS", 7)
    monkeypatch.setattr(term_rows, "_FEW_ROWS", 1)
    assert output(f"{request_} --format {name}") == whole
    monkeypatch.setattr(term_rows, "_FEWEST_AT_ONCE", 10**9)
    assert output(f"{request_} --format {name}") == whole


@pytest.mark.parametrize("name", ["csv", large("json"), large("wolfram"), "form"])
@pytest.mark.parametrize("request_", REQUESTS)
def test_a_diagram_has_the_same_terms_in_parts(request_, name, monkeypatch):
    def terms():
        return re.sub(r"\* family \d+\n", "", output(f"{request_} --format {name}"))

    whole = terms()
    monkeypatch.setattr(patterns, "_ROUTINGS_AT_ONCE", 5)
    assert terms() == whole


@pytest.mark.parametrize("request_", REQUESTS)
def test_yaml_and_json_hold_the_rows_of_the_csv(request_):
    table = json.loads(output(f"{request_} --format json"))
    assert yaml.safe_load(output(f"{request_} --format yaml")) == table
    rows = table.get("graphs") or table["routings"]
    flat = [
        {k: " ".join(v) if isinstance(v, list) else str(v) for k, v in row.items()} for row in rows
    ]
    assert flat == csv_rows(output(request_))


@pytest.mark.parametrize("request_", [*REQUESTS, "expand --potential phi3 --legs 4 -L 3 --exact"])
def test_a_dry_run_foresees_the_terms(request_):
    words = output(f"{request_} --dry-run -o t.csv").splitlines()[-1].replace(",", "").split()
    assert not Path("t.csv").exists()
    if words[2] == "about":
        assert int(words[3]) == pytest.approx(6_048_516, rel=0.2)
    else:
        assert int(words[2]) == len(csv_rows(output(request_)))
