"""χ and the impulse to one loop, against known results and against a numerical integration."""

import json
from math import gamma as gamma_function
from math import pi

import numpy as np
import pytest
import sympy
import yaml
from helpers.shell import ROOT, output, refusal
from sympy import Rational, log, sqrt

import magnus_cli as magnus
from magnus_cli.two_bodies.values.one_loop import one_loop_gammas

gamma, b, G, m1, m2, kappa = sympy.symbols("gamma b G m1 m2 kappa")
e, Q1, Q2, g, c1 = sympy.symbols("e Q1 Q2 g c1")
p = sqrt(gamma**2 - 1)
IMPULSE = "--legs z1 --observe p1"
CHARGED = ROOT / "configs/einstein-maxwell.yaml"


def values(request):
    """The sum for each direction, from the JSON of the command, with G for κ."""
    sums = {}
    for entry in json.loads(output(f"integrals --theory {request} --evaluate --format json"))[
        "values"
    ]:
        text = f"({entry['value']})*{entry['couplings'].replace(' ', '*')}"
        value = sympy.sympify(text, {"gamma": gamma}).subs(kappa, sqrt(32 * sympy.pi * G))
        sums[entry.get("along")] = sums.get(entry.get("along"), 0) + value
    return sums


def same(first, second):
    return sympy.simplify(first - second) == 0


# The radial action in the post-Minkowskian expansion, with the sign of χ.
AT_1PM = 2 * G * m1 * m2 * (2 * gamma**2 - 1) * log(b) / p
AT_2PM = -3 * sympy.pi * G**2 * m1 * m2 * (m1 + m2) * (5 * gamma**2 - 1) / (4 * p * b)
COULOMB = -(e**2) * Q1 * Q2 * gamma * log(b) / (2 * sympy.pi * p)
COULOMB_SQUARED = -(e**4) * Q1**2 * Q2**2 * (m1 + m2) / (32 * sympy.pi * m1 * m2 * p * b)


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        ("gravity --order kappa=2", AT_1PM),
        ("gravity --order kappa=4", AT_2PM),
        ("gravity --order kappa=0..5 --keep-zero", AT_1PM + AT_2PM),
        ("gravity --order kappa=4 --off-shell h", AT_2PM),
        ("electrodynamics --order e=2", COULOMB),
        ("electrodynamics --order e=4", COULOMB_SQUARED),
        # Newton's law in the potential −g² m1 m2/(4πr), times 1/γ.
        ("scalar-force --order g=2", g**2 * m1 * m2 * log(b) / (2 * sympy.pi * p)),
    ],
)
def test_the_known_values_of_chi(request_, expected):
    (found,) = values(request_).values()
    assert same(found, expected)


@pytest.mark.parametrize("body", [1, 2])
def test_the_impulse_of_gravity(body):
    impulse, sign = values(f"gravity --order kappa=2..4 --legs z{body} --observe p1"), 3 - 2 * body
    n = 2 * G**2 * m1**2 * m2**2 * (2 * gamma**2 - 1) ** 2 / (p**2 * b**2)
    assert same(sign * impulse["b"], -(AT_1PM + AT_2PM).diff(b))
    assert same(sign * (-impulse["v1"] - gamma * impulse["v2"]), -n / m1)
    assert same(sign * (-gamma * impulse["v1"] - impulse["v2"]), n / m2)


@pytest.mark.parametrize(
    ("theory", "coupling"),
    [("gravity", "kappa"), ("electrodynamics", "e"), ("scalar-force", "g"), (CHARGED, "kappa")],
)
def test_one_bracket_is_the_gradient_of_chi_and_two_keep_the_masses(theory, coupling):
    request = f"{theory} --order {coupling}=4"
    one, two = (values(f"{request} {IMPULSE} --brackets {n}") for n in (1, 2))
    assert set(one) <= {"b"}
    assert same(one.get("b", 0), -sympy.diff(values(request).get(None, 0), b))
    first = values(f"{theory} --order {coupling}=2 {IMPULSE}")["b"]
    assert list(two) == ["v1", "v2"]
    # (m1 v1 + Δp)² and (m2 v2 − Δp)² stay what they were.
    assert same(2 * m1 * (-two["v1"] - gamma * two["v2"]) + first**2, 0)
    assert same(-2 * m2 * (-gamma * two["v1"] - two["v2"]) + first**2, 0)


@pytest.mark.large
def test_the_leading_tide_is_the_integral_of_its_lagrangian_along_a_straight_line():
    # The tidal field of a mass at the distance r, seen by one who passes it at the distance 1.
    r2, speed = 1 + (x := sympy.Symbol("x")) ** 2, sympy.Symbol("p")
    e_squared = 6 * G**2 * m2**2 / r2**3 * (1 + 3 * speed**2 / r2 + 3 * speed**4 / r2**2)
    action = sum(
        sympy.integrate(term, (x, -sympy.oo, sympy.oo))
        for term in sympy.Add.make_args(e_squared.expand())
    )
    expected = -c1 * action.subs(speed, p) / (p * b**5)
    assert same(values("gravity-tides --order kappa=4,c1=1")[None], expected)


def test_a_probe_of_a_charged_black_hole():
    """The term in q² of the radial action in the metric f = 1 − 2Gm/r + G q²/r², with q² = 8GQ²."""
    # At the first order it is the integral of −(m/2) δg u u along x = pτ, at the distance 1.
    x, speed = sympy.symbols("x p", positive=True)
    r2 = 1 + x**2
    change = -G * 8 * G * Q2**2 / r2 * (1 + speed**2 + speed**2 * x**2 / r2)
    integral = sympy.integrate(sympy.apart(change, x), (x, -sympy.oo, sympy.oo))
    expected = (-m1 / 2 * integral / (speed * b)).subs(speed, p)
    assert same(values(f"{CHARGED} --order kappa=4,Q1=0,Q2=2")[None], expected)


def tanh_sinh(start, stop):
    t = np.arange(-3, 3, step := 0.03)
    inner = pi / 2 * np.sinh(t)
    weights = step * pi / 2 * np.cosh(t) / np.cosh(inner) ** 2
    return start + (stop - start) * (1 + np.tanh(inner)) / 2, weights * (stop - start) / 2


def numerically(d, a, b, c, side):
    """∫ d^dk/(2π)^d 1/(k²)^a ((k − q)²)^b (k_x + i0 side)^c, where q is a unit vector across x."""
    # The cosine of the angle to x, on a half circle that passes 0 on the right side.
    angle, weight = tanh_sinh(0, pi)
    cosine = np.exp(1j * side * angle)
    of_angle = np.sum(-1j * side * cosine * weight * (1 - cosine**2) ** ((d - 4) / 2) / cosine**c)
    # The sum 1/t and the difference η of the distances to 0 and q.
    (t, of_t), (eta, of_eta) = tanh_sinh(0, 1), tanh_sinh(-1, 1)
    xi, of_xi = 1 / t[:, None], (of_t / t**2)[:, None]
    radius = np.sqrt((xi**2 - 1) * (1 - eta**2)) / 2
    integrand = radius ** (d - 3.0 - c) * (xi**2 - eta**2) / 8
    integrand /= ((xi + eta) / 2) ** (2 * a) * ((xi - eta) / 2) ** (2 * b)
    sphere = 2 * pi ** (d / 2 - 1) / gamma_function(d / 2 - 1)
    return sphere * of_angle * np.sum(integrand * of_xi * of_eta) / (2 * pi) ** d


@pytest.mark.parametrize(
    ("d", "a", "b", "c", "side"),
    [
        (3.5, 1, 1, 0, 1),
        (5, 1, 1, 2, 1),
        (4, 1, 1, 1, 1),
        (6, 2, 1, 1, -1),
        (5, 2, 2, -2, 1),
        (6, 1, 1, 3, 1),
    ],
)
def test_the_one_loop_formula_agrees_with_a_numerical_integration(d, a, b, c, side):
    value = (4 * pi) ** (-d / 2) * pi**0.5 * (-1j * side) ** c
    gammas, exponent = one_loop_gammas(a, b, c)
    epsilon = (3 - d) / 2
    for argument, power in gammas:
        value *= gamma_function(argument.constant + argument.slope * epsilon) ** power
    assert value == pytest.approx(numerically(d, a, b, c, side), rel=1e-5)
    assert exponent.constant + exponent.slope * epsilon == (d - 2 * a - 2 * b - c) / 2


def scalar_force(bulk="", body=""):
    theory = yaml.safe_load((ROOT / "configs/scalar-force.yaml").read_text())
    theory["couplings"].append("c")
    theory["lagrangian"] += bulk
    theory["worldlines"][0]["lagrangian"] += body
    return theory


def test_terms_with_several_powers_of_b_and_factors_of_d():
    """To the first order in c, χ is minus the integral of these terms in the field g m2/(4πr)."""
    theory = scalar_force(body=" + c phi^2/(D - 1) + c (D - 2) d(m,phi) d(m,phi)")
    chi = magnus.integrals(theory, 3, order="c=1,g=2,m1=0").evaluate()
    square = sympy.Symbol("c") * (g * m2 / (4 * sympy.pi)) ** 2 * sympy.pi / p
    assert same(chi, -square * (Rational(1, 3) / b + 1 / b**3))


def test_a_value_that_diverges_is_refused():
    theory = json.dumps(scalar_force(body=" + c phi^2/(D - 4)"))
    assert "diverge" in refusal("integrals -V 3 --order c=1,g=2 --evaluate --theory", theory)


def test_the_library_has_the_values_of_the_command():
    chi = magnus.integrals("gravity", order={"kappa": range(2, 5)}).evaluate()
    assert same(chi.subs(kappa, sqrt(32 * sympy.pi * G)), AT_1PM + AT_2PM)
    impulse = magnus.integrals("electrodynamics", order="e=2", legs="z1", observe="p1").evaluate()
    assert impulse == {"b": -COULOMB.diff(b), "v1": 0, "v2": 0}
