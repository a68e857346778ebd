"""Reading a Lagrangian: its grammar, its interactions, and what it is refused for."""

import json
import re
from pathlib import Path

import pytest
import sympy
import yaml
from helpers.examples import examples
from helpers.shell import ROOT, output, refusal, run
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.integrands.reading.theory_files.theory import read_theory
from magnus_cli.integrands.rules.interactions import interactions

pytestmark = pytest.mark.filterwarnings("ignore")
GRAVITY = (ROOT / "configs/gravity.yaml").read_text()
FREE = "-d(m,phi) d(m,phi)/2"


def theory(bulk="", body="", **keys):
    """A scalar and a vector, with further terms in the bulk and on worldline 1."""
    return {
        "fields": ["phi", "A"],
        "ranks": {"A": 1},
        "couplings": ["g", "c", "m1", "m2"],
        "lagrangian": f"{FREE} {bulk}",
        "worldlines": [
            {"deflection": "z1", "mass": "m1", "lagrangian": f"m1/2 u(m) u(m) - g phi {body}"},
            {"deflection": "z2", "mass": "m2", "lagrangian": "-g phi + g A(m) u(m)"},
        ],
    } | keys


def terms_of(given, vertices=5):
    lagrangian = read_theory(json.dumps(given)).lagrangian
    return [
        (term.worldline, *(name for name, n in term.couplings for _ in range(n)), *term.fields)
        for term in interactions(lagrangian, {}, 0, vertices)
    ]


def further_terms(bulk="", body=""):
    return [" ".join(t[1:]) for t in terms_of(theory(bulk, body)) if t not in terms_of(theory())]


def test_the_lagrangian_of_gravity_has_the_diagrams_of_its_potential():
    powers = " + ".join(f"kappa^{n - 2}/{n}! h^{n}" for n in range(3, 13))
    bodies = [
        {"deflection": f"z{n}", "mass": f"m{n}", "potential": f"kappa m{n} h"} for n in (1, 2)
    ]
    plain = {"fields": "h", "couplings": "kappa m1 m2", "potential": powers, "worldlines": bodies}
    for request in (
        "--order kappa=8",
        "--order kappa=5 --legs h,z1",
        "-V 4",
        "-V 5 --exact --order m1=2",
        "--order kappa=10 --legs h,h,h,h,h,h,h,h,h,h -V 1",
        "--order kappa=8 --legs h,h,h,h,h,h,h,h,h,h -V 1",
        "--order kappa=0 --legs h",
    ):
        command = f"diagrams {request} --keep-singular --theory"
        assert output(command, "gravity") == output(command, json.dumps(plain))
    assert refusal("diagrams --theory gravity") == refusal("diagrams --theory", json.dumps(plain))


def test_a_heading_names_the_theory():
    Path("mine.yaml").write_text(GRAVITY)
    for name in ("gravity", "mine.yaml"):
        text = output(f"expand --theory {name} --order kappa=2 --format form")
        assert text.startswith(f"* The classical Magnusian of {name.removesuffix('.yaml')}: order")


def test_interactions_are_ordered_by_size_then_fields_then_couplings():
    bulk = "+ c phi^4 + c A(m) A(m) phi + c phi^3 + g phi^3 + g phi^2"
    assert further_terms(bulk) == [
        "g phi phi",
        "g phi phi phi",
        "c phi phi phi",
        "c phi A A",
        "c phi phi phi phi",
    ]


@pytest.mark.parametrize(
    ("bulk", "body", "expected"),
    [
        ("+ c d(m, phi^2 A(m))", "", []),
        ("+ c d(m, A(m))", "", []),
        ("+ d(m, exp(c phi) d(m, phi))", "", []),
        ("+ c phi^3 - phi c phi^2", "", []),
        ("+ c (phi + 1)^2 - c - 2 c phi - c phi^2", "", []),
        (
            "+ (exp(c phi) - 1 - c phi - c^2 phi^2/2)/c^2",
            "",
            ["c phi phi phi", "c c phi phi phi phi"],
        ),
        ("+ c (D - 4) phi^3", "", ["c phi phi phi"]),
        # This needs three waves with momentum, and the next one four.
        ("+ c d(m,phi) d(n,phi) d(m,d(n,phi))", "", ["c phi phi phi"]),
        ("+ c (d(m,phi) d(m,phi))^2", "", ["c phi phi phi phi"]),
        ("", "+ c u(m) d(m, phi^2)", []),
        ("", "+ c u(m) d(m, phi) u(n) u(n)", ["c phi"]),
        ("", "+ c phi (1 + u(n) u(n))^5", ["c phi"]),
        ("", "+ c + 5 m2", []),
    ],
)
def test_a_term_that_vanishes_is_no_interaction(bulk, body, expected):
    assert further_terms(bulk, body) == expected


def test_a_diagram_whose_numerator_vanishes_stays():
    given = theory(body="+ c phi (1 + u(n) u(n))^5")
    (diagram,) = magnus.diagrams(given, 2, order="c=1,g=1", only="noscaleless", rules=True)
    assert diagram.numerator == "0"


def vertex(bulk, legs, **keys):
    """The numerator of the one vertex with these legs that has the first power of c."""
    (term,) = magnus.expand(theory(bulk, **keys), 1, legs=legs, order="c=1,g=0")
    return sympy.expand(term.to_sympy(rules=True) / sympy.Symbol("c"))


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("c/2 phi^3", 3),
        ("c/2*3 phi**3", 9),
        ("c/3! phi³", 1),
        ("-phi^2 c phi", -6),
        ("c (-phi)^2 phi", 6),
        ("c phi^3/2", 3),
        ("c phi^3 2^-1", 3),
        ("c * -phi^3", -6),
        ("c (phi) (phi) (phi)", 6),
        ("c phi^3 eta(D,D)/D", 6),
        ("c phi^3 (eta(m,m)) eta(m,n) eta(n,m)/D^2", 6),
        ("c g phi^3/g", 6),
        ("− c phi^3", -6),
        ("c" + " (" * 200 + "phi^3" + ")" * 200, 6),
        ("((1 + c phi^3)^(D/2) - 1)/D", 3),
        ("1/(1 + c phi^3)", -6),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_grammar(text, number):
    assert vertex(f"+ {text}", "phi,phi,phi") == -number


def test_a_derivative_gives_i_k_and_indices_are_summed_within_a_factor():
    sp, (p1, p2, e3) = sympy.Function("sp"), sympy.symbols("p1 p2 e3")
    expected = sympy.expand(2 * sympy.I * (sp(p1, e3) + sp(p2, e3)))
    assert vertex("+ c phi^2 d(m, A(m))", "phi,phi,A") == expected
    defined = {"X(a,b)": "d(a, A(b))", "Y": "X(b,b) phi"}
    assert vertex("+ c Y phi", "phi,phi,A", define=defined) == expected


def test_inverse_and_sqrtdet_of_a_matrix_that_is_not_symmetric():
    """Born and Infeld: to the second order, √−det(η + F) is 1 + F·F/4."""
    defined = {"F(m,n)": "d(m, A(n)) - d(n, A(m))", "M(m,n)": "eta(m,n) + g F(m,n)"}
    for text, plain in (
        ("c phi (sqrtdet(M) - 1)/g^2", "c phi F(m,n) F(m,n)/4"),
        ("c phi inverse(M,m,n) F(m,n)/g", "-c phi F(m,n) F(m,n)"),
    ):
        assert vertex(f"+ {text}", "A,A,phi", define=defined) == vertex(
            f"+ {plain}", "A,A,phi", define={"F(m,n)": defined["F(m,n)"]}
        )


PHI, G = sympy.symbols("phi g")


def combined(inner):
    """Pairs of a text and its meaning."""

    def binary(a, b, mark):
        meaning = {"+": a[1] + b[1], "-": a[1] - b[1]}.get(mark, a[1] * b[1])
        return f"({a[0]}){mark}({b[0]})", meaning

    return st.one_of(
        st.builds(binary, inner, inner, st.sampled_from("+-* ")),
        st.builds(lambda a, n: (f"-({a[0]})^{n}", -(a[1] ** n)), inner, st.integers(1, 3)),
        st.builds(lambda a, n: (f"({a[0]})/{n} g", a[1] / n * G), inner, st.integers(1, 5)),
        st.builds(lambda a: (f"exp(g phi ({a[0]}))", sympy.exp(G * PHI * a[1])), inner),
        st.builds(
            lambda a, x: (f"(1 + g phi ({a[0]}))^({x})", (1 + G * PHI * a[1]) ** x),
            inner,
            st.sampled_from([sympy.Rational(n, 2) for n in (-3, -2, 1)]),
        ),
    )


ATOMS = st.sampled_from([("phi", PHI), ("g", G), ("2", sympy.S(2)), ("3!", sympy.S(6))])


@examples(60)
@given(st.recursive(ATOMS, combined, max_leaves=6), st.integers(3, 5))
def test_a_vertex_is_the_derivative_that_sympy_takes(expression, legs):
    text, meaning = expression
    terms = magnus.expand(theory(f"+ c phi^2 ({text})"), 1, legs=["phi"] * legs, order="c=1")
    expected = -sympy.Symbol("c") * (PHI**2 * meaning).diff(PHI, legs).subs(PHI, 0)
    terms = [term.to_sympy(rules=True) for term in terms]
    assert sympy.expand(sum(terms) - expected) == 0
    assert 0 not in terms


WORDS = [
    *"()(),,^/*+-! 012",
    *[
        "h",
        "g",
        "d",
        "D",
        "u",
        "eta",
        "exp",
        "inverse",
        "sqrtdet",
        "kappa",
        "Gamma",
        "m",
        "n",
        "m1",
        "z1",
    ],
]


@examples(150)
@given(
    st.lists(
        st.tuples(st.integers(0), st.integers(0, 2), st.sampled_from(WORDS)), min_size=1, max_size=3
    )
)
def test_a_damaged_lagrangian_is_read_or_refused_with_its_place(edits):
    tokens = re.findall(r"\w+|\s+|.", GRAVITY[GRAVITY.index("define") :])
    for position, removed, word in edits:
        position %= len(tokens)
        tokens[position : position + removed] = [word]
    Path("t.yaml").write_text(GRAVITY[: GRAVITY.index("define")] + "".join(tokens))
    result = run("diagrams --theory t.yaml -V 3 --rules", status=None)
    assert result.exit_code == 0 or (result.exit_code, result.stdout) == (2, "")
    assert result.exit_code == 0 or "t.yaml" in result.stderr


@examples(300)
@given(st.lists(st.sampled_from([*WORDS, "phi", "A", "A(m)", "c", ".", "[", "é"]), max_size=10))
def test_any_words_are_read_or_refused_with_their_key(words):
    try:
        assert terms_of(theory(body="+ c " + " ".join(words)), vertices=3)
    except magnus.InputError as error:
        assert "lagrangian of worldline 1" in str(error)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (theory("+ c psi^3"), "lagrangian, at character 26, 'psi^3': the name 'psi' is unknown"),
        (theory("+ c A(m,n) phi"), "A takes 1 index, but has 2"),
        (theory("+ c A phi"), "A takes 1 index, but has none"),
        (theory("+ c phi(m) A(m)"), "phi takes no index"),
        (theory("+ c A(m) A(m) A(m)"), "the index m stands three times"),
        (theory("+ c d(m, A(m)) A(m)"), "the index m stands three times"),
        (theory("+ c A(m) phi"), "has the free index m, but the first has no free index"),
        (theory(lagrangian="c A(m) phi"), "it has the free index m, but must have no free index"),
        (theory("+ c A(m)^2"), "only a scalar can have a power"),
        (theory("+ c phi"), "c phi with one field"),
        (theory("+ phi^3/c"), "c^-1 phi^3 has a negative power"),
        (theory("+ phi^20/c"), "c^-1 phi^20 has a negative power"),
        (theory(body="+ phi/m1"), "m1^-1 phi has a negative power"),
        (theory("+ c^9 phi^3 exp(phi/c)"), "negative power"),
        (theory("+ c phi^3 exp(phi)"), "infinitely many"),
        (theory("+ c phi^3/(1 + m1 phi)"), "infinitely many"),
        (theory("+ c phi^3 exp(c + c phi)"), "without a constant term"),
        (theory("+ c phi^3/(2 + c phi)"), "starts with 1"),
        (theory("+ c phi^4/phi"), "starts with 1"),
        (theory("+ phi^3/(c + g)"), "no sum of them"),
        (theory("+ c phi^3/(D - D)"), "divides by 0"),
        (theory("+ c phi^3/0"), "divides by 0"),
        (theory("+ c^(1/2) phi^3"), "whole powers alone"),
        (theory("+ c phi^c"), "an exponent is made of numbers and D"),
        (theory("+ c phi^2^2"), "two readings"),
        (theory("+ c phi 3"), "may be the power of phi"),
        (theory("+ 2 3 c phi^3"), "two numbers"),
        (theory("+ 0.5 c phi^3"), "write a fraction"),
        (theory("-- c phi^3"), "one long dash or two signs"),
        (theory("+ c (phi^3"), "at its end: expected ')'"),
        (theory("+ c phi^3)"), "no bracket is open"),
        (theory("+ __import__('os')"), "cannot read '_'"),
        (theory("+ c" + "(" * 201 + "phi" + ")" * 201), "more than 200 brackets"),
        (theory("+ c phi^101"), "the limit for a power"),
        (theory("+ ((c^99)^99)^99 phi^3"), "factors and digits"),
        (theory("+ c ((9^99)^99)^99 phi^3"), "200 digits"),
        (theory("+ c u(m) A(m) phi"), "for worldlines alone"),
        (theory("+ c W phi", define={"W": "u(m) A(m)"}), "W has the velocity"),
        (theory(body="+ c d(m, u(m) phi)"), "d acts on bulk fields alone"),
        (theory(body="+ c z1 phi"), "the deflection z1 is implied"),
        (theory(define={"X": "Y", "Y": "phi"}), "define: X, at character 1, 'Y': Y is not defined"),
        (theory(define={"phi": "c"}), "declared twice"),
        (theory(define={"X(m,m)": "eta(m,m)"}), "different indices"),
        (theory(define={"X(m)": "A(n)"}), "must have the free index m"),
        (theory("+ sqrtdet(X)", define={"X(m,n)": "2 eta(m,n)"}), "is eta where the fields vanish"),
        (theory(couplings=["g", "D", "m1", "m2"]), "D has a meaning of its own"),
        (theory(ranks={"A": 3}), "2 for a symmetric tensor"),
        (theory(ranks={"B": 1}), "no field of the bulk"),
        (theory(propagators={"A(m,n)": "c eta(m,n)"}), "made of numbers, D and eta"),
        (theory(propagators={"A(m)": "1"}), "twice as many indices"),
        (theory(potential="c phi^3"), "never both"),
        (theory(fields=["phi", "A", ["chi", "chibar"]]), "complex fields; give a `potential`"),
        ({"fields": ["phi"], "lagrangian": FREE}, "needs `worldlines`"),
        ({"fields": ["phi"], "potential": "phi^3", "ranks": {"phi": 1}}, "is for a theory with"),
        (theory(lagrangian=[FREE, "c phi^3"]), "expected one expression"),
        (theory(lagrangian="d(m,phi) d(m,phi)/2"), "it is -1 times"),
        (theory(lagrangian="-d(m,phi) d(m,phi)"), "it is 2 times"),
        (theory("- phi^2/2"), "a mass term needs a coupling"),
        (theory("+ d(m,d(m,phi))^2"), "the free part of phi does not fit"),
        (theory("+ phi d(m, A(m))"), "mixes phi with A"),
        (theory("- d(m,A(n)) d(m,A(n))"), "the free part of A does not fit"),
        (theory(propagators={"phi": "2"}), "the free part of phi does not fit"),
        (theory(body="+ m1/2 u(m) u(m)"), "must be m1/2 u(m) u(m)"),
        (theory(body="+ c (1 + u(m) u(m))^7"), "must be m1/2 u(m) u(m)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_refused_with_its_cause(given, message):
    Path("t.yaml").write_text(yaml.safe_dump(given, sort_keys=False))
    error = refusal("diagrams --theory t.yaml -V 2")
    assert "t.yaml, line" in error
    assert message in error


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2/kappa^2", "-2/kappa^2", "line 8: lagrangian: the free part of h does not fit"),
        ("(D - 2)", "2", "the free part of h does not fit"),
        ("m2/2 g(m,n) u(m) u(n)", "-m2 (-g(m,n) u(m) u(n))^(1/2)", "In the place of a square root"),
        ("    mass: m1\n", "    mass: m1\n    fields: [a]\n", "further fields on a worldline"),
        ("propagators:\n  h(m,n,r,s)", "comment:\n  h", "`propagators` must give h(m,n,r,s)"),
        (
            "deflection: z2\n    mass: m2\n    lagrangian: m2/2 g(m,n) u(m) u(n)",
            "{deflection: z2, mass: m2, lagrangian: m2/2 g(m,n) u(m) u(n)}",
            "YAML splits a text such as g(m,n) at its comma",
        ),
    ],
)
def test_a_mistake_in_gravity(old, new, message):
    Path("t.yaml").write_text(GRAVITY.replace(old, new))
    assert message in refusal("expand --theory t.yaml --order kappa=2")


def test_a_gauge_fixing_term_passes_the_guard():
    maxwell = "- (d(m,A(n)) - d(n,A(m))) (d(m,A(n)) - d(n,A(m)))/4"
    assert further_terms(f"{maxwell} - d(m,A(m))^2/2") == further_terms(maxwell) == []


@pytest.mark.large
def test_a_vertex_that_would_take_too_long_is_refused():
    chain = " ".join(f"d(i{n}, d(i{(n + 1) % 12}, phi + c phi^2))" for n in range(12))
    with pytest.raises(magnus.InputError, match="too large"):
        list(magnus.diagrams(theory(f"+ c {chain}"), 13, order="c=1,g=12", select=1, rules=True))
