"""Theories as physicists type them."""

from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from helpers.examples import examples
from helpers.shell import ROOT, at_terminal, csv_rows, output, refusal
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.integrands.reading.theory_files.theory import read_theory


@pytest.mark.parametrize(
    "potential",
    ["lambda/4! phi^4", "1/24*lambda*phi**4", "phi^2 lambda phi phi/4/3!", "+ 2 lambda φ^4 / 48"],
)
def test_spellings_of_a_term(potential):
    field = "φ" if "φ" in potential else "phi"
    theory = f"{{fields: [{field}], couplings: [lambda], potential: {potential}}}"
    rows, plain = (
        csv_rows(output(f"expand -V 3 --legs 2 --{k}", v))
        for k, v in (("theory", theory), ("potential", "phi4"))
    )
    assert [row["coefficient"] for row in rows] == [row["coefficient"] for row in plain] != []


@pytest.mark.parametrize(
    ("fields", "potential", "cause"),
    [
        (
            "[phi]",
            "g phi^3 + g phii^4",
            "line 3: potential, at character 13, 'phii^4': the name 'phii' is unknown; did you",
        ),
        ("[phi, [chi, phi]]", "g phi^3", "line 1: the name 'phi' is declared twice"),
        ("[phi, g]", "g phi^3", "line 2: the name 'g' is declared twice"),
        ("[[a, b, c]]", "g a^3", "a pair"),
        ("[phi, 'a b']", "g phi^3", "not a name"),
        ("[phi]", "0.5 g phi^3", "write a fraction"),
        ("[phi]", "g phi^-3", "no polynomial"),
        ("[phi]", "g exp(phi)", "no polynomial"),
        ("[phi]", "g phi^3 * + phi^4", "put the sign before its term"),
        ("[[a, b]]", "g a a* + g a^2 b^2", "the conjugate of a is called b"),
        ("[phi]", "0 g phi^3", "the number 0"),
        ("[phi]", "phi^3/g", "only numbers may divide"),
        ("[phi]", "g/0 phi^3", "divides by 0"),
        ("[phi]", "g/2 3 phi^3", "side by side"),
        ("[phi]", "g phi^3 +", "at its end: expected a number"),
        ("[phi]", "g phi^13", "13 fields"),
        ("[phi]", "g phi^3 - 2 g phi^3", "an earlier term"),
    ],
)
def test_a_bad_theory(fields, potential, cause):
    Path("t.yaml").write_text(f"fields: {fields}\ncouplings: [g]\npotential: {potential}\n")
    assert cause in refusal("expand --theory t.yaml -V 2")


FAULTS = ROOT / "tests" / "faults"
COMPLEX = "fields: [phi, [chi, chibar]]\ncouplings: [g, h]\npotential:"


def terms(text):
    return {(t.coefficient, t.couplings, tuple(sorted(t.fields))) for t in read_theory(text).terms}


@pytest.mark.parametrize(
    ("theory", "readings"),
    [
        (FAULTS / "star_conjugate.yaml", ["g/4 chibar chi", "g/4 chi * chi"]),
        (FAULTS / "term_per_line.yaml", ["phi^3 + lambda", "phi^3 * lambda"]),
        (FAULTS / "leading_minus.yaml", ["potential: -mu/2", "potential: mu/2"]),
        (f"{COMPLEX} g chi* chi", ["g chibar chi", "g chi * chi"]),
        (f"{COMPLEX} g chi^* chi", ["the conjugate of chi is called chibar"]),
        (f"{COMPLEX} g phi^3\n  h phi^4", ["phi^3 + h", "phi^3 * h"]),
        (f"{COMPLEX} >\n  g phi^3\n  h phi^4\n", ["phi^3 + h", "phi^3 * h"]),
    ],
)
def test_what_has_two_readings_is_refused_with_both(theory, readings):
    message = refusal("expand -V 1 --theory", theory)
    assert all(reading in message for reading in readings)


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("g*chi*chibar", "g chi chibar"),
        ("g * chi * chibar", "g chi chibar"),
        ("g phi^4 + -h phi^3", "g phi^4 - h phi^3"),
        ("g phi⁴", "g phi^4"),
        ("g/4 (phi^2 + 2 chi chibar)^2", "g/4 phi^4 + g phi^2 chi chibar + g chi^2 chibar^2"),
        ("\n  - g phi^3\n  - -h phi^4", "g phi^3 - h phi^4"),
    ],
)
def test_what_has_one_reading_is_read(written, plain):
    assert terms(f"{COMPLEX} {written}") == terms(f"{COMPLEX} {plain}")


@pytest.mark.parametrize("command", ["expand -V 1", "diagrams -V 1 --legs phi,phi,sigma"])
def test_a_terminal_shows_how_a_theory_was_understood(command):
    shown = " ".join(at_terminal(f"{command} --theory toy")[1].split())
    assert "chi (conjugate chibar); potential + 1/24 lambda phi^4 - 1/2 mu sigma phi^2" in shown


TERMS = st.lists(
    st.tuples(
        st.sampled_from([1, -1]),
        st.sampled_from([1, 2, 6]),
        st.sampled_from(["g", "h", ""]),
        st.lists(st.sampled_from(["phi", "chi", "chibar"]), min_size=1, max_size=4),
    ),
    min_size=1,
    max_size=3,
    unique_by=lambda term: (term[2], *sorted(term[3])),
)


@st.composite
def written_potentials(draw, potential):
    """Each choice is one that people make. A line break may stand for a plus, as on a board."""
    layout = draw(st.sampled_from(["line", "plain", "folded", "literal", "quoted", "list", "flow"]))
    times = draw(st.sampled_from([" ", "*", " * "]))
    texts = []
    for sign, below, coupling, fields in potential:
        power = draw(st.sampled_from(["^{}", "**{}", None]))
        if power:
            fields = [f + power.format(n) * (n > 1) for f, n in Counter(fields).items()]
        number = f"{coupling or 1}/{below}" if below > 1 else coupling
        body = times.join(filter(None, [number, *fields]))
        if times == " " and draw(st.booleans()):
            body = body.replace("chibar", draw(st.sampled_from(["chi*", "chi^*", "chi†"])))
        # Without a coupling, a bare new line would continue a product in any reading.
        is_bare = (
            layout in ("list", "flow", "literal")
            or not texts
            or (coupling and layout in ("plain", "folded"))
        )
        signs = ["-", "- ", "+ -"] if sign < 0 else ["+", "+ ", *[""] * bool(is_bare)]
        texts.append(draw(st.sampled_from(signs)) + body)
    if layout in ("line", "quoted"):
        return (" '{}'" if layout == "quoted" else " {}").format(" ".join(texts))
    if layout == "flow":
        return f" [{', '.join(map(repr, texts))}]"
    start = {"folded": " >", "literal": " |"}.get(layout, "")
    return start + "".join(f"\n  {'- ' * (layout == 'list')}{text}" for text in texts) + "\n"


@examples(600)
@given(TERMS, st.data())
def test_a_potential_gives_its_own_terms_or_a_refusal_or_a_note(potential, data):
    text, notes = f"{COMPLEX}{data.draw(written_potentials(potential))}", []
    try:
        found = read_theory(text, notes.append).terms
    except magnus.InputError:
        return
    meant = [
        (Fraction(sign, below), ((c, 1),) * bool(c), sorted(f)) for sign, below, c, f in potential
    ]
    is_list_of_minuses = all(line.startswith("  - ") for line in text.splitlines()[3:]) and notes
    if not (is_list_of_minuses and all(sign < 0 for sign, *_ in potential)):
        assert [(t.coefficient, t.couplings, sorted(t.fields)) for t in found] == meant
