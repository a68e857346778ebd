"""Headings, notes and marks say what bears on a result, and nothing else."""

import json
import re
from collections import Counter

import pytest
import yaml
from helpers.shell import csv_rows, output, run

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CHARGED = "--theory charged --legs phi,phi,phibar,phibar -L 1"


@pytest.mark.parametrize(
    "request_",
    [
        "--potential phi4 --legs 4 -L 1 --incoming p1,p2",
        f"{CHARGED} --incoming phi",
        "--theory toy --legs sigma,phi,phi -L 0 --incoming p1 --unstable sigma",
    ],
)
def test_stability_is_not_mentioned_where_there_is_no_choice_left(request_):
    assert "stable" not in run(f"expand {request_}").stderr


def test_a_heading_names_only_what_is_there():
    heading = output("expand --potential phi3 --legs 4 -L 0 --observe p1 --format wolfram")
    assert not re.search("convention|loop momenta|complex|deflection|charged", heading)
    theirs = output("expand --potential phi3 --legs 4 -L 1 --convention brandhuber --format form")
    assert "convention brandhuber" in theirs
    assert "loop momenta" in theirs


@pytest.mark.parametrize("format_name", ["form", "wolfram", "latex", "yaml", "table"])
def test_a_heading_says_how_a_charged_line_is_named(format_name):
    sentence = "A charged line is named by the field at"
    assert sentence in output(f"expand {CHARGED} --format {format_name}")
    assert sentence in output(f"expand --theory charged -V 2 --format {format_name}")
    assert sentence not in output(f"expand --potential phi4 -V 2 --format {format_name}")


def test_the_commands_read_a_table_with_that_heading_and_with_singular_marked():
    plain = output("omega", stdin=output(f"expand {CHARGED}"))
    for format_name in ("csv", "yaml", "json"):
        marked = output(f"expand {CHARGED} --singular --format {format_name}")
        assert output("omega", stdin=marked) == plain


@pytest.mark.parametrize("incoming", [(), ("p1", "p2")])
def test_every_format_marks_the_terms_that_the_library_calls_singular(incoming):
    terms = magnus.expand("phi3", loops=1, legs=4, incoming=incoming, keep_singular=True)
    expected = [term.singular for term in terms]
    assert set(expected) == {True, False}
    command = "expand --potential phi3 --legs 4 -L 1 --keep-singular"
    command += "".join(f" --incoming {leg}" for leg in incoming)
    assert ("singular" in output(command)) == bool(incoming)
    table = f"{command} --singular --format"
    assert [row["singular"] == "yes" for row in csv_rows(output(table, "csv"))] == expected
    assert [row["singular"] for row in json.loads(output(table, "json"))["graphs"]] == expected
    assert [row["singular"] for row in yaml.safe_load(output(table, "yaml"))["graphs"]] == expected

    expression = f"{command} --format" if incoming else table
    form = re.findall(r"^(\* singular:\n)?  [-+] ", output(expression, "form"), re.MULTILINE)
    assert list(map(bool, form)) == expected
    wolfram = [line for line in output(expression, "wolfram").splitlines() if "(* family" in line]
    assert ["(* singular *)" in line for line in wolfram] == expected
    assert output(expression, "latex").count("(singular)") == sum(expected)


def even(kind, argument):
    """A propagator without an arrow does not depend on the sign of its momentum."""
    pieces = re.findall(r"[-+]?[kp]\d", argument)
    signed = sorted((piece.lstrip("+-"), piece[0] == "-") for piece in pieces)
    flips = kind in ("cut", "feyn") and signed and signed[0][1]
    return kind, *((name, is_negative != bool(flips)) for name, is_negative in signed)


@pytest.mark.parametrize("basis", ["bw", "feynman"])
def test_a_repeated_propagator_is_a_power_in_latex(basis):
    command = f"expand --potential phi3 --legs 2 -L 2 --basis {basis} --format"
    of_form = [
        Counter(even(*call) for call in re.findall(r"G(\w+)\((.*?)\)", line))
        for line in output(command, "form").splitlines()
        if re.match("  [-+] ", line)
    ]
    of_latex = []
    for paragraph in output(command, "latex").split(r"\hangindent=6em")[1:]:
        shared, *own = re.sub("[{}_]", "", paragraph).split(r"\hangindent=7em")
        for term in own or [""]:
            factors = re.findall(r"G\\mathrm(\w+)\((.*?)\)(?:\^(\d))?", shared + term)
            powers = {even(kind, argument): int(n or 1) for kind, argument, n in factors}
            assert len(powers) == len(factors)
            of_latex.append(powers)
    assert of_latex == of_form
    assert any(2 in powers.values() for powers in of_latex)
