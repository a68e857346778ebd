"""Requests that are easy to mistake, and what is said about the result."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers.programs import check_compiles, form, including
from helpers.shell import ROOT, csv_rows, needs, output, refusal, run

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
IMPULSE = "expand --theory scalar-force --order g=4 --only noscaleless --legs z1"


@pytest.mark.parametrize(
    "command",
    [
        "expand --potential phi3 --legs 3 -L 0 --observe p1 --observe p2",
        "expand --potential phi3 --legs 3 -L 0 --observe p1 --brackets 1 --brackets 2",
        "expand --potential phi3 --potential phi4 -V 2",
        "expand --potential phi3 --legs 3 --legs 4 -L 0",
        "diagrams --theory toy --theory charged --legs 0 -V 2",
        "explain '{1->2, 1->3}' --root 2 --root 3",
        "enumerate --topology [1--2] --topology '[1--2, 2--3]'",
    ],
)
def test_two_values_of_what_is_asked_for_are_refused(command):
    assert "one" in refusal(command)


def test_repeated_legs_add_up():
    start = "expand --theory toy -L 0 --legs phi,phi"
    assert output(f"{start} --legs chi,chibar") == output(f"{start},chi,chibar")


def test_a_field_names_its_leg():
    assert output(f"{IMPULSE} --observe z1") == output(f"{IMPULSE} --observe p1")
    assert "the legs are z1" in refusal(f"{IMPULSE} --observe z2")
    assert "legs 1 and 2" in refusal(f"{IMPULSE},z1 --observe z1")


@pytest.mark.parametrize("option", ["--order kappa=1000000000", f"--order kappa=2,m1={10**30}"])
def test_a_huge_order_is_past_the_limit(option):
    assert "past the limit" in refusal(f"expand --theory gravity {option}")


def test_a_huge_selection_does_not_exist():
    assert "the last is 1" in refusal(f"diagrams --theory gravity -V 2 --select {10**30}")


@pytest.mark.parametrize("nothing", [[], range(1, 1)])
def test_an_empty_selection_has_no_diagram(nothing):
    assert list(magnus.expand("phi3", 2, select=nothing)) == []
    assert list(magnus.diagrams("gravity", 2, select=nothing)) == []
    with pytest.raises(magnus.InputError, match="names no leg"):
        magnus.expand("phi3", 2, legs=4, incoming=nothing)


def test_the_integers_of_numpy_are_taken():
    def results(n):
        order = {"kappa": n(4)}
        return [
            list(magnus.expand("gravity", order=order, legs="z1", observe=n(1), brackets=n(2))),
            list(magnus.expand("phi3", n(4), n(1), legs=n(4), select=[n(2)])),
            list(magnus.enumerate_graphs(n(4), n(2), max_valence=n(3))),
        ]

    assert results(np.uint8) == results(np.int64) == results(int)


GRAPH = magnus.Graph(red=[(1, 2)])


@pytest.mark.parametrize(
    "call",
    [
        lambda: magnus.convert(GRAPH, "bw"),
        lambda: magnus.convert([GRAPH], "bw"),
        lambda: magnus.read_diagrams(GRAPH),
        lambda: list(magnus.read_table(GRAPH)),
        lambda: magnus.expand(GRAPH, 2),
        lambda: magnus.expand("phi3", 2.5),
        lambda: magnus.draw(5),
    ],
)
def test_an_argument_of_the_wrong_type_is_an_input_error(call):
    with pytest.raises(magnus.InputError):
        call()


def test_a_table_that_is_rightly_empty():
    table = run("enumerate -V 4 -L 1 --exact --basis bw --no-cuts")
    assert "even number of loops" in table.stderr
    assert "missing" not in run("verify", stdin=table.stdout).stderr
    assert "at most 1 loops" in run("enumerate -V 3 -L 2 --exact").stderr


def test_a_table_that_comes_out_the_same_leaves_the_manifest_alone():
    Path("tables").mkdir()
    shutil.copy(manifest := ROOT / "tables" / "manifest.json", "tables")
    run("tables ancillary --basis bw --force")
    assert Path("tables/manifest.json").read_bytes() == manifest.read_bytes()


@needs("pdflatex")
def test_latex_keeps_couplings_apart_from_momenta_and_i():
    theory = "'{fields: [phi], couplings: [k1, i], potential: k1 i/4! phi⁴}'"
    run(f"expand --theory {theory} --legs 4 -L 1 --basis feynman -o page.tex")
    text = Path("page.tex").read_text().replace(r"\,\allowbreak", "")
    assert r"$\text{couplingK1} \text{couplingI} \phi^{4}/4!$" in text
    assert r"\text{couplingK1}^{2} \text{couplingI}^{2}" in text
    check_compiles()


@needs("form")
def test_a_field_may_have_the_name_of_our_index():
    theory = "'{fields: [magnusIndex], couplings: [g], potential: g/3! magnusIndex^3}'"
    run(f"expand --theory {theory} --legs 4 -L 0 -o terms.frm")
    assert "Gret(fieldMagnusIndex,p1+p2)" in form(including("terms.frm", ""))


@needs("form")
@pytest.mark.parametrize("own", ["CFunction phi;", "Index mu;", "Tensor g;"])
def test_the_upgrade_step_for_names_of_another_type(own):
    run("expand --theory toy --legs phi,phi,chi,chibar -L 0 -o terms.frm")
    program = including("terms.frm", "", f"{own}\n#define AUTODECLARE")
    if own == "Index mu;":  # An index cannot be a factor, so here it is a field.
        run("dress '{propagators: [1--2], species: [mu]}' --integrand -o terms.frm")
    assert "Gret(" in form(program)


def test_in_one_to_one_an_unstable_leg_makes_the_other_unstable():
    request = "expand --theory heavy-field --legs sigma,sigma -L 1 --incoming p1"
    assert not any(row["wightman"] for row in csv_rows(output(request)))
    assert output(f"{request} --unstable p1") == output(f"{request} --unstable p1,p2")
    assert "1->2 1->2" in output(f"{request} --unstable p1")


def test_one_energy_on_two_lines_gets_a_note():
    stderr = run("expand --theory gravity --order kappa=6 --only noscaleless").stderr
    assert re.search("of diagrams 12, 14, have one energy .* harmless", stderr)


def test_the_help_says_what_noscaleless_keeps():
    assert "its own radiation" in " ".join(output("expand --help").split())


def test_a_terminal_multiplies_the_power_of_i_out():
    table = output("expand --potential phi4 --legs 4 -L 1 --incoming p1,p2 --format table")
    assert re.search(r"PP +-1/2 +2 +i/4 ", table)


def test_a_terminal_says_that_it_shows_an_observable():
    table = output(f"{IMPULSE} --observe z1 --format table")
    assert table.startswith("These are the terms of J: leg z1 observed.")
    assert re.search("routing +weight", table)


def test_a_dry_run_of_a_large_request_samples_its_trees():
    """Gravity at 7PM has 3,120,806 terms when they are written."""
    summary = output("expand --theory gravity --order kappa=14 --only noscaleless --dry-run")
    estimate = int(re.search(r"roughly ([\d,]+) terms", summary)[1].replace(",", ""))
    assert 3_120_806 // 2 < estimate < 3_120_806 * 2


def test_a_dry_run_of_very_many_worldlines_is_refused():
    bodies = ", ".join(f"{{deflection: z{n}, mass: m, potential: g phi}}" for n in range(101))
    theory = f"{{fields: [phi], couplings: [g, m], worldlines: [{bodies}]}}"
    assert "up to 100 worldlines" in refusal("expand --order g=4 --dry-run --theory", theory)


@pytest.mark.parametrize(
    ("request_", "name", "powers"),
    [
        ("--theory gravity --only noscaleless", "kappa", range(7)),
        ("--theory gravity --order kappa=4", "m1", range(-1, 4)),
        ("--theory toy --legs phi,phi -L 2", "mu", range(1, 5)),
    ],
)
def test_a_range_of_orders_is_one_order_after_the_other(request_, name, powers):
    def listed(command, order, key):
        return json.loads(output(f"{command} {request_} --order {name}={order} --format json"))[key]

    span = f"{powers[0]}..{powers[-1]}"
    each = [diagram for power in powers for diagram in listed("diagrams", power, "diagrams")]
    numbered = [diagram | {"name": f"d{n}"} for n, diagram in enumerate(each, start=1)]
    assert listed("diagrams", span, "diagrams") == numbered
    terms = listed("expand", span, "graphs")
    assert len(terms) == sum(len(listed("expand", power, "graphs")) for power in powers)
    assert all(term["couplings"] == each[term["family"] - 1]["couplings"].split() for term in terms)


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ("kappa=4..2", "must rise"),
        ("kappa=2..", "or a range"),
        ("kappa=-2..2", "0 or more"),
        ("kappa=2..40", "too large"),
        ("kappa=0..99,m1=0..99", "limit of 1,000"),
        ("kappa=2..4,kappa=2", "two powers"),
    ],
)
def test_a_wrong_range_of_orders(order, cause):
    assert cause in refusal(f"diagrams --theory gravity --order {order}")
