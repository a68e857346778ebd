"""The keys of a worldline diagram say some things twice, and no edit of one passes in silence."""

import json
import re
from functools import cache

import pytest
from helpers.examples import examples
from helpers.shell import ROOT, csv_rows, output, refusal, run
from hypothesis import assume, given
from hypothesis import strategies as st

FAULTS = ROOT / "tests" / "faults"
DRESS = "dress --numerators --format form"
THEORIES = [
    "--theory gravity --order kappa=6",
    "--theory gravity --order kappa=5 --legs h",
    "--theory scalar-force --order g=4 --legs z1",
]


def notes(result):
    return re.findall(r"^\d+ of \d+ diagrams?: (.*)", result.stderr, re.MULTILINE)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("sources_not_conserved", "momentum is not conserved at vertex 2"),
        ("other_couplings", "is g^7 m1, but `interactions` give g^4 m1^2 m2^2"),
        ("no_worldline_lines", "both ends of 1--3 are on worldline"),
        ("swapped_worldlines", "z1 stands on worldline 2"),
    ],
)
@pytest.mark.parametrize("options", ["", "--integrand"])
def test_keys_that_disagree_leave_the_weights_but_no_integrand(name, words, options):
    assert words in run("dress", FAULTS / f"{name}.yaml").stderr
    rests_on_names_alone = name == "swapped_worldlines"
    run(
        f"dress {options}",
        FAULTS / f"{name}.yaml",
        status=0 if rests_on_names_alone or not options else 2,
    )


def test_an_integrand_needs_the_masses_and_weights_do_not():
    assert "`couplings` is missing" in refusal(DRESS, FAULTS / "no_couplings.yaml")
    assert "1,ORO,-1/2" in output("dress", FAULTS / "no_couplings.yaml")


def test_superscripts_are_powers():
    result = run(DRESS, FAULTS / "superscripts.yaml")
    assert ("1/4*g^4*m1*m2^2*Goff" in result.stdout, notes(result)) == (True, [])
    assert "*g^2*m^-1*" in output(
        "dress --integrand --format form", "{propagators: [1--2], couplings: g²m⁻¹}"
    )


def test_couplings_are_held_against_the_vertices_without_worldlines_too():
    text = output("diagrams --theory toy --legs phi,phi,chi,chibar -L 0")
    edited = text.replace("couplings: mu g", "couplings: mu^2")
    assert "`interactions` give mu g" in refusal(DRESS, stdin=edited)


def test_legs_that_cannot_add_up_to_zero_are_refused():
    diagram = "{propagators: [1--2], legs: [p->1, q->1, p+q->2], momenta: [p+q]}"
    assert "not conserved at vertex 2" in refusal("dress --integrand", diagram)


def test_the_table_has_the_couplings_and_the_sources():
    (row, *_) = csv_rows(output("dress --integrand", FAULTS / "superscripts.yaml"))
    assert (row["couplings"], row["sources"].count("->")) == ("g^4 m1 m2^2", 3)


@cache
def listed(theory):
    return json.loads(output(f"diagrams {theory} --format json"))["diagrams"]


EQUAL_MASSES = """'{fields: [A], couplings: [e, m], worldlines: [
    {deflection: x, mass: m, potential: e A}, {deflection: y, mass: m, potential: e A}]}'"""


@pytest.mark.parametrize("theory", [*THEORIES, f"--theory {EQUAL_MASSES} --order e=6 --legs y"])
def test_our_own_files_get_no_note(theory):
    assert notes(run(DRESS, stdin=json.dumps(listed(theory)))) == []


def with_one_entry(draw, entries, change):
    assume(entries)
    place = draw(st.integers(0, len(entries) - 1))
    return [*entries[:place], change(entries[place]), *entries[place + 1 :]]


@st.composite
def edits(draw):
    """A diagram, and the same with one key changed."""
    diagram = draw(st.sampled_from(listed(draw(st.sampled_from(THEORIES)))))
    lines, vertices = len(diagram["propagators"]), len(diagram["worldlines"])
    momentum = st.sampled_from(["q1", "-q1", "k1", "0", "k1+q1", "p1"])
    coupling = st.sampled_from([" m1", " m2^-1", " m1 m2^-1", " m2 m1^-1", " x"])

    def entering(text):
        old, vertex = text.split("->")
        if draw(st.booleans()):
            return f"{draw(momentum)}->{vertex}"
        return f"{old}->{draw(st.integers(1, vertices))}"

    entries = {
        "worldlines": lambda _: draw(st.integers(0, 2)),
        "sources": entering,
        "legs": entering,
        "momenta": lambda _: draw(momentum),
        "species": lambda _: draw(st.sampled_from(["h", "z1", "z2"])),
        "interactions": lambda vertex: vertex | {"couplings": vertex["couplings"] + draw(coupling)},
    }
    key = draw(st.sampled_from([*entries, "couplings", "worldline_lines", "off_shell"]))
    if key == "off_shell" or draw(st.integers(0, 5)) == 0:
        return diagram, {other: value for other, value in diagram.items() if other != key}
    if key == "couplings":
        value = diagram[key] + draw(coupling)
    elif key == "worldline_lines":
        value = sorted({*diagram[key]} ^ {draw(st.integers(1, max(lines, 1)))})
    else:
        value = with_one_entry(draw, diagram.get(key), entries[key])
    return diagram, diagram | {key: value}


@examples(400)
@given(edits())
def test_no_edit_of_one_key_passes_in_silence(edit):
    before, after = (run(DRESS, stdin=json.dumps([keys]), status=None) for keys in edit)
    assert after.exit_code in (0, 2)
    # Without the key `couplings`, the two masses may stand in the other order.
    before_text, after_text = (
        re.sub(r"(m2(?:\^-?\d+)?)(, |\*|, magnusIndex=)(m1(?:\^-?\d+)?)", r"\3\2\1", result.stdout)
        for result in (before, after)
    )
    assert after.exit_code or notes(after) or after_text == before_text
