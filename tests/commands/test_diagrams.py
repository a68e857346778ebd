"""`magnus diagrams`, its way into `dress`, and `--select`."""

import json
import re
from collections import Counter
from itertools import permutations
from pathlib import Path

import pytest
import yaml
from helpers.shell import at_terminal, csv_rows, output, refusal, run

import magnus_cli as magnus
from magnus_cli.commands import main
from magnus_cli.integrands.feynman_diagrams.filters import FILTERS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TOY = {"theory": "toy", "legs": "phi,phi,chi,chibar", "loops": 1}
GRAVITY = {"theory": "gravity", "order": "kappa=6", "only": "noscaleless"}
CONJUGATE = {"chi": "chibar", "chibar": "chi"}


def flags(options):
    return " ".join(f"--{key.replace('_', '-')} {value}" for key, value in options.items())


def sum_of(terms):
    """Up to the labels of the vertices, as under an integral."""
    total = Counter()
    for term in terms:
        kinds = ("retarded", "cut", "offshell", "feynman", "wightman")
        edges = [(kind, *edge) for kind in kinds for edge in getattr(term.graph, kind)]
        lines = list(zip(edges, term.species or ["phi"] * len(edges), strict=True))
        on = term.diagram.worldlines or [0] * term.graph.vertices

        def labelled(order, lines=lines, term=term, on=on):
            name = dict(enumerate(order, start=1))
            both_ways = [
                [
                    (kind, name[u], name[v], field),
                    (kind, name[v], name[u], CONJUGATE.get(field, field)),
                ]
                for (kind, u, v), field in lines
            ]
            listed = [w[0] if w[0][0] in ("retarded", "wightman") else min(w) for w in both_ways]
            return [name[v] for v in term.legs], sorted(zip(order, on, strict=True)), sorted(listed)

        form = min(map(labelled, permutations(range(term.graph.vertices))))
        total[str(form), term.i, term.hbar, term.couplings] += term.coefficient
    return total


@pytest.mark.parametrize(
    ("request_", "weighing"),
    [
        (TOY, {"basis": "bw"}),
        (TOY, {"basis": "feynman"}),
        (TOY | {"legs": "sigma,sigma", "loops": 2}, {"basis": "bw"}),
        (TOY | {"legs": "sigma,sigma", "loops": 2, "off_shell": "chi"}, {"basis": "feynman"}),
        (TOY, {"incoming": "p1,p2", "unstable": "sigma"}),
        (TOY, {"observe": "p3", "brackets": 2}),
        ({"potential": "phi3+phi4", "legs": 0, "vertices": 3}, {}),
        (GRAVITY, {}),
        (GRAVITY | {"order": "kappa=4", "legs": "z1"}, {"observe": "p1"}),
    ],
)
@pytest.mark.parametrize("name", ["yaml", "json"])
def test_dressed_diagrams_add_up_to_each_family(request_, weighing, name):
    run(f"diagrams {flags(request_)} -o list.{name}")
    listed, families = magnus.read_diagrams(f"list.{name}"), {}
    for term in magnus.expand(**request_, **weighing):
        families.setdefault(term.family, []).append(term)
        assert term.diagram == listed[term.family - 1]
    assert listed == list(magnus.diagrams(**request_))
    rows = csv_rows(output(f"dress list.{name} --integrand {flags(weighing)}"))
    for number, diagram in enumerate(listed, start=1):
        dressed = magnus.dress(diagram, integrand=True, **weighing)
        assert sum_of(dressed) == sum_of(families.get(number, []))
        routings = [(row["routing"], row["omega"]) for row in rows if row["diagram"] == str(number)]
        assert routings == [(term.routing, str(term.omega)) for term in dressed]
    assert families


@pytest.mark.parametrize(
    "request_", [TOY, GRAVITY | {"legs": "z1"}, TOY | {"legs": "sigma", "loops": 0}]
)
def test_yaml_and_json_are_the_same_list(request_):
    command = f"diagrams {flags(request_)}"
    assert yaml.safe_load(output(command)) == json.loads(output(f"{command} --format json"))
    run("dress --integrand", stdin=output(command))


def test_the_expressions_of_dress_have_the_couplings_and_the_sources():
    listed = output("diagrams --theory gravity --order kappa=2 --only noscaleless")
    written = output("dress --integrand --format form", stdin=listed)
    assert "- kappa^2*m1*m2*Goff(h,q1)*Source(1,q1)*Source(2,-q1)" in written


def test_dress_finds_static_lines_sources_and_scaleless_diagrams_itself():
    whole = yaml.safe_load(output("diagrams --theory gravity --order kappa=6"))["diagrams"]
    bare = [
        {k: v for k, v in d.items() if k not in ("momenta", "sources", "off_shell")} for d in whole
    ]
    command = "dress --integrand --only noscaleless --format form"
    assert output(command, stdin=json.dumps(bare)) == output(command, stdin=json.dumps(whole))
    assert output(command, stdin=json.dumps(bare)).count("Local d") == 16


@pytest.mark.parametrize(
    ("request_", "old", "new", "cause"),
    [
        (TOY, "ends: [1, -1, -2]", "ends: [2, -1, -2]", "vertex 1 has the ends [2, -1, -2]"),
        (TOY, "ends: [1, -1, -2]", "ends: [1, -1]", "an end for each field"),
        (TOY, "species: [sigma]", "species: [phi]", "`species` says phi"),
        (TOY, "p1->1, p2->1, p3->2", "p1->2, p2->1, p3->2", "lines and legs make them"),
        (
            TOY,
            "      - {couplings: mu, fields: [sigma, phi, phi], ends: [1, -1, -2]}\n",
            "",
            "each of the 2",
        ),
        (GRAVITY, "worldlines: [0, ", "worldlines: [", "needs a number"),
        (GRAVITY, "worldline_lines: []", "worldline_lines: [1]", "not on one worldline"),
        (GRAVITY, "sources: [", "sources: [q->1, ", "in the bulk"),
    ],
)
def test_keys_that_contradict_the_lines_are_refused(request_, old, new, cause):
    listed = output(f"diagrams {flags(request_)} --select 1")
    assert old in listed
    assert cause in refusal("dress", stdin=listed.replace(old, new))


def test_selected_diagrams_keep_their_numbers():
    request, chosen = "--potential phi3 --legs 4 -L 1", ["3", "7", "8", "9"]
    listed = output(f"diagrams {request}")
    for command, key in ((f"expand {request}", "family"), ("dress", "diagram")):
        wanted = [row for row in csv_rows(output(command, stdin=listed)) if row[key] in chosen]
        assert csv_rows(output(f"{command} --select 7-9,3 --select 8", stdin=listed)) == wanted
    found = yaml.safe_load(output(f"diagrams {request} --select 3,7-9"))["diagrams"]
    assert found == [yaml.safe_load(listed)["diagrams"][int(n) - 1] for n in chosen]
    for command in (f"expand {request}", f"diagrams {request}", "dress"):
        assert "the last is 27" in refusal(f"{command} --select 26-28 -o x.json", stdin=listed)
        assert "such as 3,7-9" in refusal(f"{command} --select 0", stdin=listed)
    assert not list(Path().iterdir())


def test_a_terminal_gets_a_table_or_its_counts():
    _, shown = at_terminal(f"diagrams {flags(TOY)}")
    assert "1 (mu sigma phi^2)  2 (g sigma chibar chi)" in shown
    _, shown = at_terminal("diagrams --potential phi3 --legs 4 -L 3")
    assert "2,304 diagrams are too many" in shown


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-V 2", "give --legs"),
        ("-V 2 --legs 2 -o a.csv", "not csv"),
        ("-V 2 --legs 2 --columns 2", "sheet"),
    ],
)
def test_refusals(options, cause):
    assert cause in refusal(f"diagrams --potential phi3 {options}")


@pytest.mark.parametrize("name", ["expand", "diagrams", "dress"])
def test_the_help_has_every_option_and_every_filter(name):
    text = output(f"{name} --help")
    options = [
        o.opts[-1] for o in main.magnus.get_command(None, name).params if o.opts[0][0] == "-"
    ]
    assert all(re.search(rf"^  (-., )?{word}\b", text, re.MULTILINE) for word in options)
    assert all(f"\n  {word} " in text for word in FILTERS)
