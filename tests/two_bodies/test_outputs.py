"""What `magnus integrals` writes, what reads it, and what it refuses."""

import json
import os
import pickle
import re
from pathlib import Path

import pytest
import sympy
import yaml
from helpers.programs import check_compiles, form
from helpers.shell import ROOT, at_terminal, large, needs, output, refusal, run

import magnus_cli as magnus
from magnus_cli.two_bodies.writing import kira

GRAVITY = "integrals --theory gravity --order"
IMPULSE = "--legs z1 --observe p1"
POINT = {"D": 7, "gamma": 3, "qq": 5, "kappa": 2, "m1": 3, "m2": 5}


def as_json(request):
    return json.loads(output(f"{GRAVITY} {request} --format json"))


@pytest.mark.parametrize("request_", ["kappa=2..6", f"kappa=2..4 {IMPULSE} --evaluate", "kappa=3"])
def test_yaml_has_the_keys_of_json(request_):
    assert yaml.safe_load(output(f"{GRAVITY} {request_}")) == as_json(request_)


def test_the_library_has_the_terms_of_the_command():
    found = magnus.integrals("gravity", order="kappa=2..6", legs="z1", observe="p1", brackets=2)
    expected = as_json(f"kappa=2..6 {IMPULSE} --brackets 2")
    families = [
        family._asdict() | {"denominators": [its._asdict() for its in family.denominators]}
        for family in found.families
    ]
    assert families == expected["integral_families"]
    for term, entry in zip(found.terms, expected["terms"], strict=True):
        couplings = " ".join(f"{name}^{n}".removesuffix("^1") for name, n in term.couplings)
        assert json.loads(json.dumps(term._asdict())) | {"couplings": couplings} == entry
    assert pickle.loads(pickle.dumps(found)) == found
    assert found._repr_latex_().endswith("more terms)}$")
    found.terms[0] = found.terms[0]._replace(coefficient="7/11")
    with pytest.raises(magnus.InputError, match="not one that magnus found"):
        found.evaluate()


@pytest.mark.large
def test_the_bytes_do_not_depend_on_the_workers():
    request = f"{GRAVITY} kappa=8,m1=1..2"
    assert output(request, "-j", 1) == output(request, "-j", 2)


def test_a_selection_keeps_the_families_and_the_numbers_of_the_diagrams():
    def part(select=()):
        return magnus.integrals("gravity", order="kappa=4..6", select=select)

    whole, parts = part(), [part("1-9"), part("10-20")]
    assert all(family in whole.families for its in parts for family in its.families)
    difference = whole.to_sympy() - sum(its.to_sympy() for its in parts)
    assert sympy.expand(difference.subs(POINT)) == 0


def test_a_theory_with_a_potential_has_families_without_rules():
    bodies = [
        {"deflection": f"z{n}", "mass": f"m{n}", "potential": f"kappa m{n} h"} for n in (1, 2)
    ]
    potential = "kappa/3! h^3 + kappa^2/4! h^4"
    theory = {
        "fields": "h",
        "couplings": "kappa m1 m2",
        "potential": potential,
        "worldlines": bodies,
    }
    request = f"integrals --order kappa=6 {IMPULSE} --no-rules --theory"
    assert output(request, json.dumps(theory)) == output(request, "gravity")
    assert "along" not in output(request, "gravity")
    assert "--no-rules" in refusal("integrals --order kappa=6 --theory", json.dumps(theory))


def test_no_line_of_the_bulk_has_a_side_when_it_is_off_shell():
    def has_sides(options):
        terms = as_json(f"kappa=6,m1=2 {options}")["terms"]
        return [
            any(term["sides"][part] != [0] * n for term in terms)
            for part, n in ((slice(5), 5), (slice(5, 7), 2))
        ]

    assert (has_sides(""), has_sides("--off-shell h")) == ([True, True], [False, True])


def weight(*indices):
    return 1 + sum(position * index for position, index in enumerate(indices, start=2)) ** 2


def at_a_point(expression):
    for name in {type(call) for call in expression.atoms(sympy.core.function.AppliedUndef)}:
        expression = expression.replace(name, lambda powers, sides: weight(*powers, *sides))
    return sympy.expand(expression.subs(POINT | {"q1": 2, "v1": 3, "v2": 7}))


@needs("form")
@pytest.mark.parametrize("options", [{}, large({"legs": "z1", "observe": "p1"})])
def test_form_finds_the_value_of_the_library(options):
    output(f"{GRAVITY} kappa=2..6 {IMPULSE if options else ''} -o sum.frm")
    assert "Sides" in form(Path("sum.frm").read_text())
    found, rules = magnus.integrals("gravity", order="kappa=2..6", **options), ""
    for name, _, denominators in found.families:
        size = len(denominators)
        wild = [f"n{position}?" for position in range(2 * size)]
        call = f"({','.join(wild[:size])},Sides({','.join(wild[size:])}))" if size else ""
        linear = "".join(f"+{position + 2}*n{position}" for position in range(2 * size)) or "0"
        rules += f"id {name}{call} = 1 + ({linear})^2;\n"
    rules += "id q1(mu) = 2; id v1(mu) = 3; id v2(mu) = 7;\n" if options else ""
    rules += f"Multiply replace_({','.join(f'{name},{value}' for name, value in POINT.items())});\n"
    start = "#define INCLUDED\nOff statistics;\nSymbols n0,...,n13;\n#include sum.frm\n"
    printed = re.fullmatch(r"\w+=(.*);", form(f"{start}{rules}Print;\n.end\n"))[1]
    assert sympy.sympify(printed.replace("i_", "I")) == at_a_point(found.to_sympy()) != 0


@needs("form")
def test_form_reads_the_values():
    assert "bhat(mu)" in form(output(f"{GRAVITY} kappa=2..4 {IMPULSE} --evaluate --format form"))
    assert "ln_(b)" in form(output(f"{GRAVITY} kappa=2..4 --evaluate --format form"))


def read_wolfram(text):
    from sympy.parsing.mathematica import parse_mathematica

    return parse_mathematica(
        " ".join(re.sub(r"\(\*.*?\*\)\n", "", text).replace("gamma", "y").split())
    )


def test_wolfram_has_the_sum_and_the_lists_for_fire_and_litered():
    text = output(f"{GRAVITY} kappa=4 {IMPULSE} --format wolfram")
    found = magnus.integrals("gravity", order="kappa=4", legs="z1", observe="p1")
    total = read_wolfram(re.search(r'"sum" -> (Plus\[.*?\n\])', text, re.DOTALL)[1])
    assert sympy.cancel(total.subs("y", sympy.Symbol("gamma")) - found.to_sympy()) == 0
    assert '"Propagators" -> {(k1)^2, (k1+q1)^2, -k1*v1, k1*v2}' in text
    assert '"RESTRICTIONS" -> {{0, 0, 0, -1}}' in text
    assert "-sp[k1, v2], sp[k1, v1]}, {k1}, CutDs -> {0, 0, 0, 1}]" in text
    value = read_wolfram(output(f"{GRAVITY} kappa=2..4 --evaluate --format wolfram"))
    expected = magnus.integrals("gravity", order="kappa=2..4").evaluate()
    assert sympy.simplify(value.subs("y", sympy.Symbol("gamma")) - expected) == 0


@needs("pdflatex")
@pytest.mark.parametrize(
    "request_",
    [
        "kappa=2..6",
        f"kappa=2..4 {IMPULSE}",
        f"kappa=2..4 {IMPULSE} --evaluate",
        "kappa=3",
        "kappa=3 --evaluate",
    ],
)
def test_latex_compiles(request_):
    output(f"{GRAVITY} {request_} -o page.tex")
    check_compiles()


@needs("form")
def test_a_coupling_with_one_of_our_names_gets_another():
    text = (ROOT / "configs/scalar-force.yaml").read_text()
    Path("t.yaml").write_text(re.sub(r"\bg\b", "gamma", text).replace("m2", "f1"))
    printed = form(output("integrals --theory t.yaml --order gamma=2..4 --format form"))
    assert "couplingGamma^4" in printed and "couplingF1" in printed
    value = magnus.integrals("t.yaml", order="gamma=2").evaluate()
    assert {"couplingGamma", "gamma"} <= set(map(str, value.free_symbols))


def test_a_folder_overwrites_nothing():
    os.mkdir("empty")
    output(f"{GRAVITY} kappa=4 --format kira -o empty")
    Path("empty/jobs.yaml").write_text("mine")
    Path("file").write_text("mine")
    for name in ("empty", "file", "."):
        assert "give -o a new" in refusal(f"{GRAVITY} kappa=4 --format kira -o {name}")
    assert Path("empty/jobs.yaml").read_text() == Path("file").read_text() == "mine"
    assert "there is no folder" in refusal(f"{GRAVITY} kappa=4 -o no/where/")


def test_a_folder_appears_whole_or_not_at_all(monkeypatch):
    def disk_is_full(targets):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(kira, "_jobs", disk_is_full)
    assert "out: No space left" in run(f"{GRAVITY} kappa=4 -o out/", status=1).stderr
    assert os.listdir() == []


def test_a_terminal_gets_a_summary_or_a_formula():
    _, few = at_terminal(f"{GRAVITY} kappa=4")
    _, many = at_terminal(f"{GRAVITY} kappa=6")
    assert "f1(1,1,2+)" in few and "too many to read here" in many
    assert f"{len(as_json('kappa=6')['terms'])} terms are" in many
    _, plain = at_terminal(f"{GRAVITY} kappa=2 --evaluate", LC_ALL="C")
    assert "chi = 2 G m1 m2 (2 gamma^2 - 1) log|b| / sqrt(gamma^2 - 1)" in plain


def scalar_force(old, new):
    return (ROOT / "configs/scalar-force.yaml").read_text().replace(old, new)


THIRD_BODY = "worldlines:\n  - {deflection: z3, mass: m1, lagrangian: g phi}"


@pytest.mark.parametrize(
    ("theory", "options", "cause"),
    [
        ("gravity", "--order kappa=3 --legs h --observe p1", "in the bulk"),
        ("gravity", "--order kappa=2 --legs z1", "--observe p1"),
        ("gravity", "--order kappa=2 --legs z1,z2 --observe p1", "one leg"),
        ("gravity", "--order kappa=2 --observe p1", "needs --legs"),
        ("gravity", "--order kappa=8 --evaluate", "--format kira"),
        ("gravity", f"--order kappa=2 {IMPULSE} --no-rules --evaluate", "no direction"),
        ("gravity", "--order kappa=4 --off-shell z1", "needs a side"),
        ("gravity", "--order kappa=4 --only onepi", "not for worldlines"),
        ("gravity", "--order kappa=4 --select 5", "the last is 4"),
        ("gravity", "--order kappa=4 --format kira", "give its name"),
        ("gravity", "--order kappa=4 --format json -o out/", "is a folder"),
        ("gravity", "--order kappa=4 --evaluate -o out/", "another --format"),
        ("gravity", "", "nothing bounds"),
        ("gravity", "--order kappa=14 --no-rules", "the limit is 5"),
        ("toy", "--order g=2", "has 0 worldlines"),
        (scalar_force("worldlines:", THIRD_BODY), "--order g=2", "has 3 worldlines"),
        (scalar_force("phi)/2", "phi)/2 - g^2 phi^2"), "--order g=4", "massless bulk"),
        (scalar_force("worldlines:", "in_formulas: {g: 2.5 x}\nworldlines:"), "", "cannot read"),
        (scalar_force("worldlines:", "in_formulas: {h: 2 x}\nworldlines:"), "", "no coupling"),
    ],
    ids=lambda text: text[:30],
)
def test_what_has_no_such_integrals_is_refused(theory, options, cause):
    assert cause in refusal(f"integrals {options} --theory", theory)
    assert os.listdir() == []
