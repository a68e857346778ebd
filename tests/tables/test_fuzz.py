"""Any input gives a result or a clear error. `--hypothesis-profile long` searches further."""

import gzip
import re

import pytest
from helpers import diagram_files
from helpers.shell import ROOT, refusal, run
from hypothesis import given
from hypothesis import strategies as st

SEEDS = [
    *(path.read_text() for path in sorted((ROOT / "tests" / "format_1").glob("*.*"))),
    "red: [1->2, [3, 5]]\nblue: &b {1->4}\nomega: 1/2\nbasis: color\n",
    "g = Graph[{a, x[1]}, {DirectedEdge[a, x[1]], a <-> x[1]}, Size -> -(1/2)];",
    "{{{1->2}, {2->3}}, {1->2, 1<->2}, {}}",
    diagram_files.NICKEL,
    *diagram_files.EVERY_STYLE,
    diagram_files.FORM5,
    *diagram_files.YUKAWA.values(),
    (ROOT / "tests" / "faults" / "insertions.m").read_text(),
    "{-1 -> 1, 1 -> 2, {1, 2}}",
]
PIECES = st.sampled_from(
    [
        *"{}[]()<>|,;:-*&!#%\"'\\/=^_. \n\t019e²٣\x85\x7f\u2028",
        *(
            "->",
            "<->",
            "--",
            "<|",
            "|>",
            "(*",
            "*)",
            "---\n",
            "*b",
            "? ",
            "Rule[]",
            "Graph[]",
            "List",
        ),
        *("red", "cut: ", "omega", "name: ", "graphs: ", "Vertex[1]", "Association[1]", "9" * 5000),
        *(
            "^2",
            "^-1",
            "Power[]",
            "Times[]",
            "Plus[]",
            "Rule[1]",
            "node_()",
            "vx()",
            "\n*",
            "*--#[ a:\n",
        ),
        '"\\ud800"',
    ]
)


@st.composite
def mutated(draw, text):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        stop = start + draw(st.sampled_from([0, 0, 1, 2, 7, 40, 10_000]))
        text = text[:start] + "".join(draw(st.lists(PIECES, max_size=3))) + text[stop:]
    return text


def check(command, data):
    result = run(command, stdin=data, status=None)
    assert result.exit_code in ((0, 1, 2) if command == "verify" else (0, 2))
    if result.exit_code == 2:
        assert result.stdout == ""
        assert result.stderr.splitlines()[-1].startswith("magnus: error: ")


@pytest.mark.parametrize("seed", range(len(SEEDS)))
@given(st.data())
def test_damaged_files(seed, data):
    commands = (
        ["dress", "dress --format yaml", "dress --integrand --format form"]
        if seed >= 8
        else ["omega", "verify", "convert --to bw"]
    )
    check(data.draw(st.sampled_from(commands)), data.draw(mutated(SEEDS[seed])))


@pytest.mark.parametrize("seed", range(len(SEEDS)))
@given(st.data())
def test_something_empty_in_place_of_a_name_or_a_list(seed, data):
    text = SEEDS[seed]
    spans = [
        found.span() for p in (r"-?\w+", r"[\[{][^][{}]*[]}]") for found in re.finditer(p, text)
    ]
    start, stop = data.draw(st.sampled_from(spans))
    emptied = text[:start] + data.draw(st.sampled_from(['""', '{""}', "{}", "[]"])) + text[stop:]
    check("dress --integrand" if seed >= 8 else "omega", emptied)


def test_empty_things_that_are_refused():
    assert "line 1" in refusal("omega", stdin='{{""}, {2 -> 3}}')
    diagram = "{propagators: [1--2, 1--2], species: [{}, psi]}"
    assert "a field is a name" in refusal("dress --integrand", stdin=diagram)


@given(mutated((ROOT / "configs" / "ancillary.yaml").read_text()))
def test_damaged_configs(text):
    check("tables - --basis bw --dry-run", text)


@given(st.binary() | st.binary().map(gzip.compress) | st.lists(PIECES).map("".join))
def test_noise(data):
    check("omega", data)
    check("dress", data)


@given(mutated((ROOT / "configs" / "toy.yaml").read_text()))
def test_damaged_theories(text):
    check("expand --theory - -V 2 -L 0 --format form", text)
