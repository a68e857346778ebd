"""The folder for Kira, and the way back from its tables. Kira itself is not run."""

import json
import re
import subprocess
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
import yaml
from helpers.shell import large, needs, output

from magnus_cli.integrands.algebra.reading import value_of
from magnus_cli.integrands.algebra.text import ratio_text
from magnus_cli.two_bodies.values.two_loops.family import is_odd, standard_name
from magnus_cli.two_bodies.values.two_loops.laporta import to_masters

GRAVITY = "integrals --theory gravity --order"
IMPULSE = "--legs z1 --observe p1"


def loaded(*path):
    return yaml.safe_load(Path(*path).read_text())


def check_one_run(folder):
    ours = json.loads(Path(folder, "terms.json").read_text())
    families = loaded(folder, "config/integralfamilies.yaml")["integralfamilies"]
    reduction, to_form, to_wolfram = loaded(folder, "jobs.yaml")["jobs"]
    job = reduction["reduce_sectors"]
    lists = job["select_integrals"]["select_mandatory_list"]
    assert to_form == {"kira2form": {"target": lists}}
    assert to_wolfram == {"kira2math": {"target": lists}}
    assert len({len(family["propagators"]) for family in families}) == 1
    with_loops = [family for family in ours["integral_families"] if family["loops"]]
    for our, their, (name, file) in zip(with_loops, families, lists, strict=True):
        size, loops = len(our["denominators"]), our["loops"]
        assert (their["name"], their["loop_momenta"]) == (name, [*loops])
        assert their["cut_propagators"] == list(range(size + 1, size + len(loops) + 1))
        listed = [
            json.loads(row.removeprefix(name)) for row in Path(folder, file).read_text().split()
        ]
        terms = [term for term in ours["terms"] if term["integral_family"] == name]
        assert {*map(tuple, listed)} == {(*term["powers"], *[1] * len(loops)) for term in terms}
        seeds = [line for line in job["reduce"] if line["topologies"] == [name]]
        sectors = [line["sectors"][0] for line in seeds]
        assert not any(a != b and a & b == a for a in sectors for b in sectors)
        (top,) = their["top_level_sectors"]
        covered = set()
        for line, sector in zip(seeds, sectors, strict=True):
            assert top & sector == sector
            within = [i for i in listed if all(sector >> n & 1 for n, a in enumerate(i) if a > 0)]
            assert line["r"] == max(sum(a for a in i if a > 0) for i in within)
            assert line["s"] == max(-sum(a for a in i if a < 0) for i in within)
            assert line["d"] == max(sum(a - 1 for a in i if a > 0) for i in within)
            covered |= {*map(tuple, within)}
        assert len(covered) == len(listed)
        for empty in ("sectorRelations", "sectorSymmetries"):
            assert Path(folder, "sectormappings", name, empty).read_text() == ""
    return ours["terms"]


@pytest.mark.parametrize("highest", [6, large(8)])
def test_each_number_of_loops_has_a_folder_whose_seeds_cover_its_integrals(highest):
    request = f"{GRAVITY} kappa=2..{highest},m1=1..2"
    output(f"{request} -o out/")
    whole = json.loads(output(f"{request} --format json"))
    assert json.loads(Path("out/terms.json").read_text()) == whole
    folders = sorted(Path("out").glob("*/jobs.yaml"))
    assert len(folders) == highest // 2 - 1
    assert [term for jobs in folders for term in check_one_run(jobs.parent)] == whole["terms"]


def test_the_exported_texts_are_our_denominators_at_a_point():
    output(f"{GRAVITY} kappa=6 -o out/")
    check_one_run("out")
    # The metric is mostly plus, and body 2 moves with γ = 5/4.
    vectors = {"v1": (4, 0, 0, 0), "v2": (5, 3, 0, 0), "q1": (0, 0, 8, 12)}
    vectors |= {"k1": (3, 1, 4, 1), "k2": (5, 9, 2, 6)}
    invariants = {"qq": 13, "gamma": sympy.Rational(5, 4)}

    def dot(first, second):
        def part(text, axis):
            return sympy.sympify(text).subs(
                {n: sympy.Rational(v[axis], 4) for n, v in vectors.items()}
            )

        return sum(s * part(first, a) * part(second, a) for a, s in enumerate((-1, 1, 1, 1)))

    def value(text):
        return sympy.sympify(re.sub(r"(\w+)\*(v\d)", lambda m: f"({dot(m[1], m[2])})", text))

    wolfram = output(f"{GRAVITY} kappa=6 --format wolfram")
    rules = loaded("out/config/kinematics.yaml")["kinematics"]["scalarproduct_rules"]
    rules = [(a, b, text) for (a, b), text in rules]
    rules += re.findall(r"(\w+)\*(\w+) -> ([-\w]+)", wolfram)
    rules += re.findall(r"sp\[(\w+), (\w+)\] = ([-\w]+);", wolfram)
    assert len(rules) == 6 + 2 * 3 * 6
    for a, b, text in rules:
        assert dot(a, b) == sympy.sympify(str(text), invariants)
    ours = json.loads(Path("out/terms.json").read_text())["integral_families"]
    for our, their in zip(
        ours, loaded("out/config/integralfamilies.yaml")["integralfamilies"], strict=True
    ):
        expected = [
            -dot(f"v{on}", k) if on else dot(k, k)
            for on, k in map(dict.values, our["denominators"])
        ]
        expected += [dot(k, f"v{on}") for k, on in our["loops"].items()]
        assert [value(t) if "v" in t else dot(t, t) for t, _ in their["propagators"]] == expected


def run_form(folder):
    done = subprocess.run(["form", "-q", "reduced.frm"], cwd=folder, capture_output=True, text=True)
    return done.returncode, "".join(done.stdout.split())


POINT = {"gamma": Fraction(5, 3), "qq": Fraction(7), "D": Fraction(13, 3), "I": Fraction(17)}
POINT |= {"i_": POINT["I"], "epsilon": 2 - POINT["D"] / 2, "kappa": 1, "m1": 1, "m2": 1}


def at_point(text):
    return value_of(text, lambda word: POINT[word] if word in POINT else Fraction(word), sum)


def masters_in(printed):
    """The coefficient at the point of each direction and master that FORM has printed."""
    masters = {}
    numbered = re.sub(
        r"f1\(([-\d,]+),Sides\(([-\d,]+)\)\)(?:\*(\w+)\(mu\))?",
        lambda found: f"master[{masters.setdefault(found.groups(), len(masters))}]",
        printed.partition("=")[2].rstrip(";"),
    )
    total = Counter()
    for term in re.findall(r"[-+](?:\([^()]*\)|\^-|[^-+])+", numbered):
        powers, sides, _ = list(masters)[int(re.search(r"master\[(\d+)", term)[1])]
        along = re.search(r"(\w+)\(mu\)", term)
        along = along[1] if along else list(masters)[int(re.search(r"master\[(\d+)", term)[1])][2]
        rest = re.sub(r"master\[\d+\]|\w+\(mu\)", "1", term).replace("qq^-", "1/qq^")
        total[along, tuple(json.loads(f"[{powers}]")), tuple(json.loads(f"[{sides}]"))] += at_point(
            rest
        )
    return total


@needs("form")
@pytest.mark.parametrize("legs", ["", large(IMPULSE)])
def test_form_puts_a_table_from_our_own_reduction_into_the_sum(legs):
    output(f"{GRAVITY} kappa=6,m1=2 {legs} -o out/")
    status, printed = run_form("out")
    assert status
    assert "results/f1/kira_integrals_f1.inc" in printed
    terms = json.loads(Path("out/terms.json").read_text())["terms"]
    names = {(*term["powers"],): standard_name((*term["powers"],), False) for term in terms}
    reductions = to_masters({*names.values()} | {(1, 0, 0, 1, 1, 1, 1)}, False, 13)
    rules, expected = {}, Counter()
    for powers, name in names.items():
        rules[powers] = {}
        for master, ratio in reductions[name].items():
            assert is_odd(master) == is_odd(powers)
            # Our reduction has q² = 1, and takes a power of p out of each energy.
            energies = (sum(master[5:]) - sum(powers[5:])) // 2
            of_qq = sum(master[:5]) - sum(powers[:5]) + energies
            above, below = (ratio_text(type(ratio)(part)) for part in (ratio.above, ratio.below))
            rules[powers][master] = (
                f"({above})*(gamma^2-1)^{max(energies, 0)}*qq^{max(of_qq, 0)}",
                f"({below})*(gamma^2-1)^{max(-energies, 0)}*qq^{max(-of_qq, 0)}",
            )
    for term in terms:
        for master, (above, below) in rules[(*term["powers"],)].items():
            sides = tuple(
                side * (power > 0) for side, power in zip(term["sides"], master, strict=True)
            )
            factor = at_point(term["coefficient"]) * at_point(above) / at_point(below)
            expected[term.get("along"), master, sides] += factor

    def integral(powers):
        return f"f1({','.join(map(str, powers))},1,1)"

    table = "".join(
        f"id {integral(powers)} =\n"
        + "".join(f" + {integral(m)}*(num({a})*den({b}))\n" for m, (a, b) in rule.items())
        + ("" if rule else " + 0\n")
        + ";\n"
        for powers, rule in rules.items()
        if powers not in rule
    )
    Path("out/results/f1").mkdir(parents=True)
    Path("out/results/f1/kira_integrals_f1.inc").write_text(table.replace("epsilon", "(2-d/2)"))
    status, printed = run_form("out")
    assert status == 0, printed
    assert masters_in(printed) == expected
    assert sum(map(bool, expected.values())) > 5


@needs("form")
def test_form_takes_bare_coefficients_zeros_and_masters_with_dots_on_a_delta_function():
    output("integrals --theory electrodynamics --order e=4,m1=-1 -o out/")
    Path("out/results/f1").mkdir(parents=True)
    table = Path("out/results/f1/kira_integrals_f1.inc")
    table.write_text("")
    assert "-1/2*f1(1,1,0,Sides(0,0,0))" in run_form("out")[1]
    table.write_text(
        "id f1(1,1,2,1) =\n + f1(1,1,0,2)*(4*d)\n + f1(1,1,1,1)*(den(gamma^2*qq))\n;\n"
        "id f1(1,1,0,1) =\n0\n;\n"
    )
    couplings = "*e^4*Q1^2*Q2^2*m1^-1"
    terms = set(re.split(r"(?<!\^)-", run_form("out")[1].replace(couplings, "").rstrip(";")))
    assert terms == {"chi=", "1/4*f1(1,1,1,Sides(0,0,1))", "f1(1,1,0,2,Sides(0,0,0))*D*gamma^2*qq"}
