"""Values at two loops: against the literature, against other methods, and step by step."""

import json
import random
from functools import cache
from pathlib import Path

import pytest
import sympy
import yaml
from flint import fmpq
from helpers.programs import check_compiles, form, including
from helpers.shell import ROOT, large, needs, output, refusal
from sympy import Rational, acosh, log, pi, sqrt

import magnus_cli as magnus
from magnus_cli.two_bodies.results import RADIATION, FamilyDefinition
from magnus_cli.two_bodies.values.two_loops import family, laporta
from magnus_cli.two_bodies.values.two_loops.basis import reduce_to_basis
from magnus_cli.two_bodies.values.two_loops.boundary import BOUNDARY

gamma, b, G, m1, m2, energy = sympy.symbols("gamma b G m1 m2 energy")
kappa, e, Q1, Q2, order = sympy.symbols("kappa e Q1 Q2 order")
p = sqrt(gamma**2 - 1)
COUPLING = {"gravity": kappa, "electrodynamics": e}
THEORIES = pytest.mark.parametrize("theory", [large("gravity"), "electrodynamics"])


@cache
def integrals(theory, is_impulse=False, orders="2..6", **options):
    legs = {"legs": "z1", "observe": "p1"} if is_impulse else {}
    return magnus.integrals(theory, order=f"{COUPLING[theory]}={orders}", **legs, **options)


@cache
def value(theory, is_impulse=False, region=None, **options):
    return integrals(theory, is_impulse, **options).evaluate(region=region)


def is_zero(expression):
    """Exactly, with γ = (x + 1/x)/2, in which the root is rational."""
    x, first, second = sympy.symbols("x first second", positive=True)
    expression = sympy.sympify(expression).subs({acosh(gamma): first, log((gamma + 1) / 2): second})
    expression = expression.subs(p, (x - 1 / x) / 2).subs(gamma, (x + 1 / x) / 2)
    # A rational function of low degree that vanishes at a number this long is 0.
    return sympy.expand(expression.subs(x, Rational(10**40 + 121, 10**39 + 3))) == 0


def published_angle(with_radiation):
    """Bern et al., arXiv:1901.04424, and Damour, arXiv:2010.01641."""
    nu, h = m1 * m2 / (m1 + m2) ** 2, energy / (m1 + m2)
    j = m1 * m2 * p / energy * b / (G * m1 * m2)
    conservative = 2 * gamma * (14 * gamma**2 + 25) / 3
    conservative += 2 * (4 * gamma**4 - 12 * gamma**2 - 3) * acosh(gamma) / p
    reaction = p * (5 * gamma**2 - 8) + gamma * (9 - 6 * gamma**2) * acosh(gamma)
    reaction *= (2 * gamma**2 - 1) ** 2 / (3 * p**4)
    third = (64 * gamma**6 - 120 * gamma**4 + 60 * gamma**2 - 5) / (3 * p**3)
    third -= 2 * nu * p * (conservative + int(with_radiation) * reaction) / h**2
    return 2 * (
        (2 * gamma**2 - 1) / (p * j) + 3 * pi * (5 * gamma**2 - 1) / (8 * h * j**2) + third / j**3
    )


def in_g(expression):
    return expression.subs(kappa, sqrt(32 * pi * G))


def is_the_published_angle(found, with_radiation):
    difference = sympy.expand(
        (in_g(found) - published_angle(with_radiation)) / energy, multinomial=False
    )
    return is_zero(difference.subs(energy, sqrt(m1**2 + m2**2 + 2 * m1 * m2 * gamma)))


@pytest.mark.parametrize("region", ["potential", None])
def test_the_published_angle(region):
    assert is_the_published_angle(integrals("gravity").angle(region=region), region is None)


def test_the_command_has_the_published_angle():
    entries = json.loads(
        output("integrals --theory gravity --order kappa=2..6 --angle --format json")
    )
    texts = (f"({v['value']})*{v['couplings'].replace(' ', '*')}" for v in entries["values"])
    assert is_the_published_angle(sympy.sympify("+".join(texts), {"gamma": gamma}), True)
    assert [v["couplings"] for v in entries["values"]][:2] == ["kappa^2", "kappa^4 m1"]


def test_the_published_radiated_momentum():
    """Herrmann, Parra-Martinez, Ruf and Zeng, arXiv:2101.07255."""
    rational = sympy.Poly([210, -552, 339, -912, 3148, -3336, 1151], gamma).as_expr() / (48 * p**3)
    of_log = (35 * gamma**4 + 60 * gamma**3 - 150 * gamma**2 + 76 * gamma - 5) / (8 * p)
    of_acosh = gamma * (2 * gamma**2 - 3) * (35 * gamma**4 - 30 * gamma**2 + 11) / (16 * p**4)
    function = rational - of_log * log((gamma + 1) / 2) + of_acosh * acosh(gamma)
    radiated = G**3 * m1**2 * m2**2 * pi * function / (b**3 * (gamma + 1))
    first = value("gravity", True, orders="6")
    # The impulse on body 2 is that on body 1, with the bodies exchanged.
    second = {
        along: part.subs({m1: m2, m2: m1}, simultaneous=True) for along, part in first.items()
    }
    assert is_zero(first["b"] - second["b"])
    assert is_zero(in_g(first["v1"] + second["v2"]) + radiated)


@pytest.mark.large
@THEORIES
def test_each_region_has_the_stored_values(theory):
    """Two separate programs made them by the same method, from our integrals."""
    stored = json.loads((Path(__file__).parent / "two_loops.json").read_text())[theory]
    for region in ("potential", "radiation"):
        found = {None: value(theory, False, region, orders="6")} | value(
            theory, True, region, orders="6"
        )
        for along, ours in found.items():
            texts = (
                f"({v[region]})*{v['couplings'].replace(' ', '*')}"
                for v in stored
                if v.get("along") == along
            )
            assert is_zero(ours - sympy.sympify("+".join(texts), {"gamma": gamma}))


@pytest.mark.parametrize("theory", ["gravity", "electrodynamics"])
def test_a_probe_has_the_angle_of_its_exact_orbit(theory):
    """Body 1 has p(r)² = p² (1 + Σ f_n/r^n) in the field of body 2 (Kälin and Porto,
    arXiv:1910.03008).
    """
    x = sympy.Symbol("x")  # 1/r, in isotropic coordinates.
    if theory == "gravity":
        u = G * m2 * x / 2
        squared = (1 + u) ** 4 * (gamma**2 * (1 + u) ** 2 / (1 - u) ** 2 - 1)
    else:
        squared = (gamma - e**2 * Q1 * Q2 * x / (4 * pi * m1)) ** 2 - 1
    f1, f2, f3 = (squared.diff(x, n).subs(x, 0) / sympy.factorial(n) / p**2 for n in (1, 2, 3))
    exact = 2 * (f1 / (2 * b) + pi * f2 / (4 * b**2) + (f3 + f1 * f2 / 2 - f1**3 / 24) / b**3)
    ours = in_g(integrals(theory).angle(region="potential")).subs(energy, m2)
    small = sympy.Symbol("small")
    # Each order keeps its leading term in m1/m2.
    scaled = {m1: small * m1, Q1: small * Q1}
    assert is_zero(sympy.expand(ours.subs(scaled), multinomial=False).subs(small, 0) - exact)


def to_third_order(expression, theory):
    coupling = COUPLING[theory]
    return sum(expression.diff(coupling, n).subs(coupling, 0) * order**n for n in (2, 4, 6))


@THEORIES
def test_in_the_potential_region_the_impulse_turns_the_momentum_and_keeps_the_masses(theory):
    point = {gamma: Rational(5, 4), b: 3, m1: 2, m2: 7, Q1: 5, Q2: 11}
    impulse = value(theory, True, "potential")
    across, along_1, along_2 = (impulse[along].subs(point) for along in ("b", "v1", "v2"))
    g = point[gamma]
    squared = across**2 - along_1**2 - along_2**2 - 2 * g * along_1 * along_2
    total = sqrt(2**2 + 7**2 + 2 * 2 * 7 * g)
    angle = integrals(theory).angle(region="potential").subs(point).subs(energy, total)
    momentum = 2 * 7 * Rational(3, 4) / total
    for zero in (
        2 * 2 * (-along_1 - g * along_2) + squared,
        -2 * 7 * (-g * along_1 - along_2) + squared,
        across + momentum * (angle - angle**3 / 6),
    ):
        assert sympy.expand(to_third_order(zero, theory)) == 0


@pytest.mark.large
@THEORIES
def test_one_bracket_is_the_gradient_of_chi_and_all_add_up_to_the_impulse(theory):
    parts = [value(theory, True, orders="6", brackets=n) for n in (1, 2, 3)]
    assert is_zero(parts[0]["b"] + value(theory, orders="6").diff(b))
    assert parts[0]["v1"] == parts[0]["v2"] == 0
    for along, whole in value(theory, True, orders="6").items():
        assert is_zero(sum(part[along] for part in parts) - whole)


@pytest.mark.large
def test_gravity_in_the_gothic_metric_has_the_same_values():
    gothic = ROOT / "tests/faults/gothic.yaml"
    assert is_zero(magnus.integrals(gothic, order="kappa=2..6").evaluate() - value("gravity"))


def test_a_redefinition_of_the_photon_changes_no_value():
    theory = yaml.safe_load((ROOT / "configs/electrodynamics.yaml").read_text())
    theory["couplings"].append("c")
    theory["define"] = {
        "B(m)": "A(m) + c A(n) (d(m, A(n)) - d(n, A(m)))",
        "F(m,n)": "d(m, B(n)) - d(n, B(m))",
    }
    for body in theory["worldlines"]:
        body["lagrangian"] = body["lagrangian"].replace("A(m)", "B(m)")
    for orders in ("e=5,c=1", "e=4,c=2"):
        assert list(magnus.diagrams(theory, order=orders))
        assert magnus.integrals(theory, order=orders).evaluate() == 0


# Each row is df divided by ε: the f's with their factors in A, in B and in C.
EQUATION = {
    0: ({}, {0: -1}, {0: -1}),
    1: ({3: 1}, {1: 3}, {1: 3}),
    2: ({3: -2}, {2: -1}, {2: -1}),
    3: ({2: 2, 1: -12}, {}, {}),
    4: ({2: 2}, {}, {}),
    6: ({7: 1}, {2: 2, 0: -2, 6: -1}, {2: 2, 0: -2, 6: -1}),
    7: ({2: 12, 0: -16, 6: -4}, {7: 1, 3: 2, 5: -4}, {7: 1, 3: 2, 5: 4}),
    8: ({}, {8: -1}, {8: -1}),
    9: ({}, {9: 3}, {9: -1}),
    10: ({9: 2}, {}, {}),
    11: ({9: 2}, {}, {}),
    12: ({}, {12: 1, 8: 2}, {9: 2, 8: -2, 12: -1}),
}


def test_the_derived_equation_and_its_boundary_values():
    derived = {}
    for odd in (False, True):
        for letter, matrix in reduce_to_basis([], False, odd).equation.items():
            for row, entries in matrix.items():
                numbers = {column: int(ratio.above(0, 0)) for column, ratio in entries.items()}
                derived.setdefault(row, ({}, {}, {}))["ABC".index(letter)].update(numbers)
    assert derived == EQUATION
    for row in BOUNDARY:  # C f is 0 in the potential region, and −f in the other.
        for number, (_, _, c) in EQUATION.items():
            found = sum(factor * row.components.get(column, 0) for column, factor in c.items())
            assert found == -row.components.get(number, 0) * (row.region == RADIATION)


def scaling_identity(a, g, epsilon):
    """The sum of k1·∂/∂k1, k2·∂/∂k2 and q·∂/∂q, less the dimension, leaves only the last.

    An integral is (q²)^α, so q·∂/∂q gives 2α. No seed of the reduction has that identity.
    """
    alpha = 3 - 2 * epsilon - sum(a[:5]) - fmpq(a[5] + a[6], 2)
    terms = [(a, -2 * alpha)]
    # q·∂D3/∂q = D3 − D1 + 1, and q·∂D4/∂q = D4 − D2 + 1.
    for line, other in ((2, 0), (3, 1)):
        raised = tuple(power + (n == line) for n, power in enumerate(a))
        lowered = tuple(power - (n == other) for n, power in enumerate(raised))
        terms += [(a, -a[line]), (lowered, a[line]), (raised, -a[line])]
    return terms


def lorentz_identity(a, g, epsilon):
    """Turning q towards n, and n towards −q, changes nothing: n·∂/∂q − q·∂/∂n gives 0."""

    def shifted(**changes):
        return tuple(power + changes.get(f"d{n}", 0) for n, power in enumerate(a, start=1))

    def times_dot_q(loop, factor, **changes):
        """2 k1·q = D1 + 1 − D3, and 2 k2·q = D4 − D2 − 1."""
        plus, minus, one = ("d1", "d3", 1) if loop == 1 else ("d4", "d2", -1)
        return [
            (shifted(**changes, **{plus: -1}), factor / 2),
            (shifted(**changes, **{minus: -1}), -factor / 2),
            (shifted(**changes), one * factor / 2),
        ]

    return [
        (shifted(d3=1, d7=-1), -2 * a[2]),
        (shifted(d4=1, d6=-1), -2 * a[3]),
        *times_dot_q(2, fmpq(a[5]), d6=1),
        *times_dot_q(1, fmpq(-a[6]), d7=1),
        *times_dot_q(2, -2 * (g - 1) * a[4], d5=1, d7=-1),
        *times_dot_q(1, 2 * (g - 1) * a[4], d5=1, d6=-1),
    ]


@pytest.mark.parametrize("is_static", [False, True])
@pytest.mark.parametrize("seed", [0, *map(large, range(1, 8))])
def test_reduced_integrals_satisfy_identities_that_were_not_used(is_static, seed):
    chance, epsilon = random.Random(seed), fmpq(3, 71)
    g = fmpq(1) if is_static else fmpq(19, 7)
    relations = []
    while len(relations) < 4:
        a = tuple(chance.choice([1, 1, 1, 0, 0, -1, 2][: 6 + (n > 3)]) for n in range(7))
        try:
            family.check_is_within_the_basis(a)
        except magnus.InputError:
            continue
        if family.standard_name(a, is_static):
            relations += [
                identity(a, g, epsilon) for identity in (scaling_identity, lorentz_identity)
            ]
    named = [
        [(family.standard_name(i, is_static), c) for i, c in terms if c] for terms in relations
    ]
    for odd in (False, True):
        targets = {i for terms in named for i, _ in terms if i and family.is_odd(i) == odd}
        reduced = reduce_to_basis(targets, is_static, odd).integrals
        for terms in named:
            total = dict.fromkeys(range(13), fmpq(0))
            for indices, factor in terms:
                for number, ratio in reduced.get(indices, {}).items():
                    total[number] += factor * ratio.above(epsilon, g) / ratio.below(epsilon, g)
            assert not any(total.values())


def scalar_force(bulk):
    theory = yaml.safe_load((ROOT / "configs/scalar-force.yaml").read_text())
    theory["couplings"].append("c")
    theory["lagrangian"] += bulk
    return json.dumps(theory)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("gravity --order kappa=8 --angle", "known to two loops"),
        ("gravity --order kappa=6 --evaluate --off-shell h", "--region potential"),
        ("gravity --order kappa=4 --angle --legs z1 --observe p1", "no legs"),
        ("gravity --order kappa=4 --region potential", "--evaluate or --angle"),
        (f"'{scalar_force(' + c phi^4')}' --order c=1,g=4 --evaluate", "diverge"),
    ],
    ids=range(5),
)
def test_what_cannot_be_right_is_refused(options, cause):
    assert cause in refusal(f"integrals --theory {options}")


def test_what_is_outside_the_method_is_refused(monkeypatch):
    with pytest.raises(magnus.InputError, match="not in our basis"):
        family.check_is_within_the_basis((1, 0, 1, 0, 1, 1, 0))
    with pytest.raises(magnus.InputError, match="not one of the three"):
        family.is_static_family(FamilyDefinition("f1", (("k1", 1), ("k2", 2)), ()))
    with pytest.raises(magnus.InputError, match="region potential"):
        integrals("electrodynamics", off_shell="A").evaluate()
    with pytest.raises(magnus.InputError, match="no legs"):
        integrals("electrodynamics", True).angle()
    monkeypatch.setattr(laporta, "MOST_SEEDS", 10)
    with pytest.raises(magnus.InputError, match="seeds"):
        integrals("electrodynamics").evaluate()


def test_the_regions_add_up_and_nothing_below_two_loops_radiates():
    parts = [value("electrodynamics", False, region) for region in ("potential", "radiation")]
    assert is_zero(sum(parts) - value("electrodynamics"))
    assert value("electrodynamics", False, "radiation", orders="2..4") == 0


@needs("pdflatex")
@pytest.mark.parametrize(
    "options",
    [
        "gravity --order kappa=2..6 --angle",
        large("gravity-tides --order kappa=6,c1=0..1,c2=0 --evaluate --legs z1 --observe p1"),
    ],
)
def test_the_formula_compiles_and_marks_the_radiation(options):
    output(f"integrals --theory {options} -o page.tex")
    check_compiles()
    assert "(radiation)" in Path("page.tex").read_text()


@needs("form")
def test_form_reads_the_angle():
    output("integrals --theory electrodynamics --order e=6,Q1=3,m1=-1 --angle -o angle.frm")
    printed = form(including("angle.frm", "Multiply replace_(gamma,3);\n.sort"))
    assert "theta=" in printed
    assert "acosh_(3)" in printed
    assert "energy" in printed
