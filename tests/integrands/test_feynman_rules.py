"""The numerators of `--rules`, against explicit components, gauge invariance and real programs."""

import json
import pickle
import random
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
import yaml
from helpers.components import Point
from helpers.formulas import value_of
from helpers.programs import check_compiles, form
from helpers.shell import ROOT, needs, output, refusal

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore")
CHARGED = ROOT / "configs/einstein-maxwell.yaml"
GRAVITY = (ROOT / "configs/gravity.yaml").read_text()
sp = sympy.Function("sp")


def listed(request):
    return json.loads(output(f"diagrams {request} --rules --format json"))["diagrams"]


def check_against_components(diagrams):
    values = set()
    for seed, diagram in enumerate(diagrams):
        point = Point(diagram, seed)
        values.add(expected := point.numerator())
        assert value_of(diagram["numerator"], point.meaning) == expected, diagram["name"]
    assert values - {0}


@pytest.mark.parametrize(
    "request_",
    [
        *(f"gravity --order kappa={n}" for n in (2, 4, 6)),
        *(f"gravity --order kappa={n} --legs z1 --only noscaleless" for n in (2, 4, 6)),
        *(f"gravity --order kappa={n} --legs h --only noscaleless" for n in (1, 3, 5)),
        "gravity --order kappa=2 --legs h,h",
        "gravity --order kappa=2 --legs h,h,h,h",
        "gravity --order kappa=3 --legs z2,h,z1 --only noscaleless",
        "gravity-tides --order kappa=4 --order c2=1",
        "gravity-tides --order kappa=6 --order c1=1 --legs z1 --only noscaleless",
        "electrodynamics --order e=8 --only noscaleless",
        "electrodynamics --order e=5 --legs A",
        "scalar-force --order g=6 --legs z2",
        f"{CHARGED} --order kappa=4",
        f"{CHARGED} --order kappa=3 --legs A",
        f"{CHARGED} --order kappa=6 --order Q1=2 --order Q2=2 --only noscaleless",
    ],
)
def test_every_numerator_equals_that_from_components(request_):
    check_against_components(listed(f"--theory {request_}"))


@pytest.mark.parametrize(
    ("request_", "count"),
    [("kappa=8", 86), ("kappa=8 --legs z1", 200), ("kappa=7 --legs h", 150)],
)
def test_a_sample_at_4pm_equals_that_from_components(request_, count):
    sample = ",".join(map(str, [1, *random.Random(4).sample(range(2, count + 1), 11)]))
    check_against_components(
        listed(f"--theory gravity --only noscaleless --order {request_} --select {sample}")
    )


def test_the_einstein_hilbert_form_gives_the_same_numerators():
    theory = yaml.safe_load(GRAVITY)
    theory["define"]["Ricci(m,n)"] = (
        "d(a, Gamma(a,m,n)) - d(n, Gamma(a,m,a)) + Gamma(a,a,b) Gamma(b,m,n)"
        " - Gamma(a,n,b) Gamma(b,m,a)"
    )
    theory["lagrangian"] = "2/kappa^2 sqrtdet(g) inverse(g,m,n) Ricci(m,n)"
    for request in ({"order": "kappa=6"}, {"order": "kappa=3", "legs": "h"}):
        assert list(magnus.diagrams(theory, rules=True, **request)) == list(
            magnus.diagrams("gravity", rules=True, **request)
        )


def test_the_first_numerator_of_gravity_and_of_electrodynamics():
    (graviton,) = magnus.diagrams("gravity", order="kappa=2", only="noscaleless", rules=True)
    (photon,) = magnus.diagrams("electrodynamics", order="e=2", only="noscaleless", rules=True)
    assert (graviton.numerator, photon.numerator) == ("(v1.v2^2 - 1/(D - 2))/4", "v1.v2")
    assert next(magnus.diagrams("gravity", order="kappa=2")).numerator is None


class Products:
    """Random scalar products of some vectors, of which a few are given."""

    def __init__(self, given):
        self.given = {frozenset(name.split(".")): value for name, value in given.items()}

    def __call__(self, first, second):
        total = 0
        for a, m in sympy.expand(first).as_coefficients_dict().items():
            for b, n in sympy.expand(second).as_coefficients_dict().items():
                pair = frozenset([str(a), str(b)])
                chance = random.Random(str(sorted(pair)))
                total += m * n * self.given.get(pair, sympy.Rational(chance.randint(1, 999), 7))
        return total


def values_of_terms(terms, dot, polarisation):
    """Each term at a point, without the sources that all of them share."""

    def propagator(field, k):
        if str(field).startswith("z"):
            return -1 / dot(sympy.Symbol(f"v{str(field)[1]}"), k) ** 2
        return 1 / dot(k, k)

    for term in terms:
        value = term.replace(sympy.Function("Source"), lambda *_: 1)
        value = value.replace(sp, lambda *pair: dot(*(x.subs("e1", polarisation) for x in pair)))
        for name in ("Gret", "Goff"):
            value = value.replace(sympy.Function(name), propagator)
        yield value.subs("D", 11)


AT_REST = {"v1.v1": -1, "v2.v2": -1}
# q1 is the source of body 1, and -p1-q1 that of body 2.
EMISSION = AT_REST | {"q1.v1": 0, "q1.v2": 5, "p1.v2": -5}
# Leg 2 is a real particle, and -p1-p2 is the source.
COMPTON = AT_REST | {"p1.v1": 3, "p2.v1": -3, "p2.p2": 0, "p2.e2": 0, "e2.e2": 0}


@pytest.mark.parametrize(
    ("theory", "legs", "order", "point"),
    [
        ("gravity", "h", "kappa=3,m1=1,m2=1", EMISSION),
        ("gravity", "h,h", "kappa=2,m1=1,m2=0", COMPTON),
        ("gravity-tides", "h", "kappa=3,c1=1,c2=0,m1=0,m2=1", EMISSION),
        ("electrodynamics", "A", "e=3,Q1=2,Q2=1", EMISSION),
        ("electrodynamics", "A,A", "e=2,Q1=2", COMPTON),
        (CHARGED, "h", "kappa=3,Q1=1,Q2=1", EMISSION),
        (CHARGED, "A", "kappa=3,Q1=1,Q2=0,m2=1", EMISSION),
    ],
)
def test_the_ward_identity(theory, legs, order, point):
    terms = magnus.expand(theory, legs=legs, order=order, only="noscaleless")
    terms = [term.to_sympy(rules=True) for term in terms]
    dot, (p, xi) = Products(point), sympy.symbols("p1 xi")

    def total(polarisation):
        return sympy.expand(sum(values_of_terms(terms, dot, polarisation)))

    # Of rank 2, pure gauge is p ξ + ξ p, which is (p + ξ)² less the two squares.
    gauge = total(p + xi) - total(p) - total(xi) if legs[0] == "h" else total(p)
    assert sympy.expand(gauge) == 0
    assert total(xi) != 0


@needs("form")
@pytest.mark.parametrize(
    ("theory", "options"),
    [
        ("gravity", {"order": "kappa=4"}),
        ("gravity", {"order": "kappa=3", "legs": "h", "observe": "p1"}),
        ("gravity-tides", {"order": "kappa=4,c1=1", "legs": "z1", "observe": "p1"}),
    ],
)
def test_form_gives_the_value_of_the_library(theory, options):
    flags = " ".join(f"--{name} {value}" for name, value in options.items())
    output(f"expand --theory {theory} {flags} --only noscaleless --rules -o sum.frm")
    assert "Source" in form(Path("sum.frm").read_text())
    terms = magnus.expand(theory, only="noscaleless", **options)
    total, dot = sum(term.to_sympy(rules=True) for term in terms), Products({})
    products = {product: dot(*product.args) for product in total.atoms(sp)}
    rules = "".join(f"id {a.args[0]}.{a.args[1]} = {value};\n" for a, value in products.items())
    weights = {"Source": 2, "Gret": 3, "Goff": 5}
    rules += "".join(f"id {name}(?a) = {value};\n" for name, value in weights.items())
    rules += "Multiply replace_(D,7,kappa,2,m1,3,m2,5);\nid c1 = 1;\n"
    printed = form(
        f"#define INCLUDED\nOff statistics;\nSymbol c1;\n#include sum.frm\n{rules}Print;\n.end\n"
    )
    for name, value in weights.items():
        total = total.replace(sympy.Function(name), lambda *_, value=value: value)
    expected = total.xreplace(products).subs({"D": 7, "kappa": 2, "m1": 3, "m2": 5, "c1": 1})
    found = re.fullmatch(r"\w+=(.*);", printed)[1]
    assert sympy.sympify(found.replace("i_", "I")) == sympy.expand(expected) != 0


def test_wolfram_has_the_terms_of_the_library():
    from sympy.parsing.mathematica import parse_mathematica

    text = output("expand --theory gravity --order kappa=2 --legs z1 --rules --format wolfram")
    assert "sp[q1, e1]" in text
    plain = " ".join(re.sub(r"\(\*.*?\*\)", "", text).split())
    terms = magnus.expand("gravity", order="kappa=2", legs="z1")
    assert sympy.expand(parse_mathematica(plain) - sum(t.to_sympy(rules=True) for t in terms)) == 0


@needs("pdflatex")
@pytest.mark.parametrize("more", ["", "--legs z1 --observe p1 --select 1-6"])
def test_latex_compiles(more):
    output(f"expand --theory gravity --order kappa=6 --only noscaleless {more} --rules -o page.tex")
    check_compiles()


@pytest.mark.large
def test_the_bytes_do_not_depend_on_the_workers():
    for command in ("diagrams", "expand --format form"):
        request = f"{command} --theory gravity --order kappa=8 --only noscaleless --rules"
        assert output(request, "-j", 1) == output(request, "-j", 2)


@pytest.mark.parametrize("name", ["yaml", "json"])
def test_dress_carries_the_numerators_of_diagrams(name):
    request = "--theory gravity --order kappa=4"
    text = output(f"diagrams {request} --rules --format {name}")
    dressed = [term for d in magnus.read_diagrams(text) for term in magnus.dress(d, integrand=True)]
    numerators = {term.to_sympy() / term.to_sympy(rules=False) for term in dressed}
    expanded = magnus.expand("gravity", order="kappa=4")
    assert numerators == {term.to_sympy() / term.to_sympy(rules=False) for term in expanded}


def test_pickles_keep_the_numerator_and_the_theory():
    diagram = next(magnus.diagrams("gravity", order="kappa=4", rules=True))
    term = next(magnus.expand("gravity", order="kappa=4"))
    diagram_again, term_again = pickle.loads(pickle.dumps((diagram, term)))
    assert diagram_again.numerator == diagram.numerator
    assert term_again.to_sympy(rules=True) == term.to_sympy(rules=True)
    dressed = magnus.dress(diagram_again, integrand=True)
    ratio = sum(t.to_sympy(rules=True) for t in dressed) / sum(t.to_sympy() for t in dressed)
    assert sympy.cancel(ratio - term.to_sympy(rules=True) / term.to_sympy()) == 0


def test_a_coupling_never_shares_a_name_with_a_vector():
    Path("t.yaml").write_text(GRAVITY.replace("m2", "v1"))
    text = output("expand --theory t.yaml --order kappa=2 --only noscaleless --rules --format form")
    assert "The coupling v1 is written couplingV1" in text
    (term,) = magnus.expand("t.yaml", order="kappa=2", only="noscaleless")
    assert sympy.Symbol("couplingV1") in term.to_sympy(rules=True).free_symbols


def test_divisors_in_the_dimension_are_cancelled():
    theory = yaml.safe_load((ROOT / "configs/scalar-force.yaml").read_text())
    for body, factor in zip(
        theory["worldlines"], ["(D - 3)/(2 D - 4)", "D/(D^2 - 9)"], strict=True
    ):
        body["lagrangian"] += f" {factor}"
    (diagram,) = magnus.diagrams(theory, order="g=2", only="noscaleless", rules=True)
    value = sympy.sympify(diagram.numerator.replace("D", "11"))
    assert value == Fraction(8, 18) * Fraction(11, 112)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("diagrams --theory toy --legs phi,phi -L 1 --rules", "has a potential"),
        ("expand --potential phi3 --legs 3 -L 0 --rules --format form", "has a potential"),
        ("expand --theory gravity --order kappa=2 --rules --numerators --format form", "give one"),
        ("expand --theory gravity --order kappa=2 --rules --format csv", "needs FORM"),
        ("diagrams --theory gravity --order kappa=2 --rules --format svg", "shows no numerator"),
        ("diagrams --theory gravity --order kappa=14 --only noscaleless --rules", "vertex h^8"),
    ],
)
def test_what_rules_cannot_do_is_refused(command, cause):
    assert cause in refusal(command)


def test_only_rules_load_flint():
    program = (
        "import sys, magnus_cli as m; list(m.expand('gravity-tides', order='kappa=4'));"
        "import magnus_cli.commands.expand, magnus_cli.commands.diagrams;"
        "sys.exit('flint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-W", "ignore", "-c", program]).returncode == 0
