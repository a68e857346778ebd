"""Without further options, an integrand is right as it stands, or is refused."""

import json
import re
import warnings
from pathlib import Path

import pytest
from helpers.programs import form, including
from helpers.shell import ROOT, csv_rows, needs, output, refusal

import magnus_cli as magnus

FAULTS = ROOT / "tests" / "faults"
PHI3 = "--potential phi3 --legs 4 -L 1"


def terms_in(text):
    return "".join(re.sub(r"(?m)^\*.*|\(\*.*?\*\)", "", text).split())


@pytest.mark.parametrize("name", ["form", "wolfram", "latex"])
def test_an_expression_has_its_numerators(name):
    request = f"expand --theory gravity --order kappa=4 --format {name}"
    assert output(request) == output(f"{request} --rules --only noscaleless")
    assert "D - 2" in output(request)
    bare = output(f"{request} --no-rules")
    assert "D - 2" not in bare
    assert "still to be multiplied by its numerator" in bare


def test_like_charges_repel():
    (term,) = magnus.expand("electrodynamics", order={"e": 2})
    numerator = term.to_sympy() / term.to_sympy(rules=False)
    assert str(numerator) == "sp(v1, v2)"


def test_a_vertex_past_the_limit_names_the_way_out():
    theory = (ROOT / "configs" / "scalar-force.yaml").read_text()
    request = f"expand --order g=4 --legs {','.join(['phi'] * 10)} --format form --theory"
    assert "--no-rules" in refusal(request, theory.replace("phi)/2", "phi)/2 - g phi^13"))


def test_scaleless_diagrams_are_dropped_where_the_bulk_is_massless():
    request = {"theory": "gravity", "order": {"kappa": 4}}
    assert len(list(magnus.diagrams(**request))) == 4
    assert len(list(magnus.diagrams(**request, keep_singular=True))) > 4
    massive = (
        (ROOT / "configs" / "scalar-force.yaml").read_text().replace("phi)/2", "phi)/2 - g phi^2")
    )
    assert len(list(magnus.diagrams(massive, order={"g": 3}))) == 3


def test_incoming_amputates():
    kept, every = (
        csv_rows(output(f"expand {PHI3} --incoming p1,p2 {option}"))
        for option in ("", "--keep-singular")
    )
    on_a_leg = {"p1", "p2", "p3", "p1+p2+p3", "-p1", "-p2", "-p3", "-p1-p2-p3"}
    assert kept == [row for row in every if on_a_leg.isdisjoint(row["momenta"].split())]
    assert (len(kept), len(every)) == (20, 44)
    dressed = csv_rows(output("dress --incoming p1,p2", stdin=output(f"diagrams {PHI3}")))
    assert {row["diagram"] for row in dressed} == {row["family"] for row in kept}


def test_a_bridge_of_another_field_stays_and_is_marked():
    theory = "{fields: [a, b], couplings: [g, x], potential: g a^2 b + x a b}"
    request = "expand --legs a,a,a,b -L 0 --order g=2,x=2 --incoming p1,p2 --theory"
    assert not csv_rows(output(request.replace("a,a,a,b", "a,a,a,a"), theory, "--select", "1"))
    rows = csv_rows(output(request.replace("x=2", "x=1"), theory))
    assert "yes" in {row["singular"] for row in rows}


@needs("form")
def test_an_expression_of_dress_has_the_factors_of_its_input():
    source = ROOT / "configs" / "qgraf.out"
    assert output("dress --format form", source) == output(
        "dress --format form --integrand", source
    )
    bare = output("dress --format form --no-integrand", source)
    assert "bare sums" in bare
    Path("bare.frm").write_text(bare)
    assert "zero=0;" in form(including("bare.frm", ".sort\nLocal zero = d1 - d2;"))


@pytest.mark.parametrize(
    ("given", "term"),
    [
        (FAULTS / "prefactor.yaml", "+1/4*hbar*nf*Gcut(a,k)*Gret(a,p-k)"),
        (FAULTS / "couplings_unread.yaml", "-1/4*g^2*Gret(a,p)"),
        ("{factor: I^3*g/N, propagators: [1--2], momenta: [p]}", "+1/2*i_*g*N^-1*Gret(p)"),
        (
            "d1 = -i_*x^2*vx(s(-1,p),s(-3,0),s(1,-p))*vx(s(-2,-p),s(-4,0),s(2,p));",
            "+1/2*i_*x^2*Gret(s,p)",
        ),
        (FAULTS / "with_numerator.yaml", "+((v1.v2^2-1/(D-2))/4)*(0-kappa^2*m1*m2*Goff(h,q1)"),
    ],
)
def test_a_factor_is_carried_whole(given, term):
    assert term in terms_in(output("dress --format form", given))


def test_a_table_and_the_library_have_the_whole_factor():
    (row, *_) = csv_rows(output("dress --integrand", "{factor: -I*nf/2, propagators: [1--2]}"))
    assert (row["factor"], row["i"], row["couplings"]) == ("-1/2", "1", "nf")
    (diagram,) = magnus.read_diagrams(FAULTS / "with_numerator.yaml")
    (ours,) = magnus.expand("gravity", order={"kappa": 2})
    assert magnus.dress(diagram, integrand=True)[0].to_sympy() == ours.to_sympy()


@pytest.mark.large
@needs("form")
def test_a_numerator_longer_than_any_entry_is_carried():
    text = (FAULTS / "with_numerator.yaml").read_text()
    Path("long.yaml").write_text(
        text.replace("(v1.v2^2 - 1/(D - 2))/4", "v1.v2" + " + D" * 1_200_000)
    )
    assert "1200000*Goff(h,q1)" in form(output("dress --format form long.yaml"))


@pytest.mark.parametrize("numerator", ["Quit[]", "1; #system ls", "(D", "D D", "2^D", "x.y", "1 +"])
def test_a_numerator_is_no_code(numerator):
    diagram = {"propagators": ["1--2"], "momenta": ["q1"], "numerator": numerator}
    assert "numerator: " in refusal("dress --format wolfram", json.dumps(diagram))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (FAULTS / "wrapped.m", "may be a factor"),
        ("{factor: (N^2 - 1)/2, propagators: [1--2]}", "neither a number"),
        (FAULTS / "unconserved.yaml", "not conserved at vertex 1"),
        (FAULTS / "couplings_disagree.yaml", "make them agree"),
        (FAULTS / "sources_not_conserved.yaml", "not conserved"),
        (FAULTS / "legs_twice.out", "two legs have the name"),
    ],
)
def test_no_wrong_integrand_is_written(given, cause):
    assert cause in refusal("dress --format wolfram", given)
    assert csv_rows(output("dress", given))


def test_a_relation_among_the_legs_is_no_fault():
    forward = "{propagators: [1--2], legs: [p1->1, p2->1, -q1->2, -q2->2], momenta: [q1+p2]}"
    assert csv_rows(output("dress --integrand", forward))
    assert "not conserved" in refusal("dress --integrand", forward.replace("q1+p2", "p1-p2"))


def test_a_loop_of_fermions_or_ghosts_has_a_minus_sign():
    text = (FAULTS / "feynarts_fermion.m").read_text()
    for field in ("F[2]", "U[1]"):
        assert [d.factor for d in magnus.read_diagrams(text.replace("F[2]", field))] == [-1, 1]
    open_chain = (
        text.replace("-> S[1]", "-> F[2]").replace("-F[2]", "V[1]").replace("-> S[3]", "-> F[2]")
    )
    assert [d.factor for d in magnus.read_diagrams(open_chain)] == [1, 1]


def test_two_open_chains_have_no_known_sign():
    legs = "".join(
        f"Propagator[External][Vertex[1][{n}], Vertex[3][{5 + n % 2}], F[2]], " for n in range(1, 5)
    )
    topology = f"Topology[1][{legs}Propagator[Internal][Vertex[3][5], Vertex[3][6], V[1]]]"
    assert "QGRAF and FORM's diagrams_ give that sign" in refusal("dress --format form", topology)


def test_off_shell_lines_in_loops():
    whole_loop = (
        f"expand --theory {FAULTS / 'heavy_loop.yaml'} --legs phi,phi -L 1 --off-shell sigma"
    )
    for option in ("", "--instantaneous"):
        assert "--basis feynman" in refusal(f"{whole_loop} {option}")
    assert [row["coefficient"] for row in csv_rows(output(f"{whole_loop} --basis feynman"))] == [
        "1/2"
    ]
    bubble = {"propagators": ["1--2", "1--2"], "off_shell": [2]}
    assert "--instantaneous" in refusal("dress", json.dumps(bubble))
    assert magnus.dress(bubble, instantaneous=True) == {"CO": -1}


def test_vertices_must_not_cut_through_an_order():
    assert "give an order such as --order kappa=6" in refusal("integrals --theory gravity -V 5")
    assert output("integrals --theory gravity -V 4") == output(
        "integrals --theory gravity --order kappa=2..4"
    )


def test_a_coupling_never_looks_like_one_of_our_names():
    text = (FAULTS / "coupling_gamma.yaml").read_text() + "in_formulas: {g^2: 4 pi G}\n"
    for name in ("gamma", "pi", "b", "G"):
        for format_name in ("table", "json", "form", "wolfram", "latex"):
            request = f"integrals --evaluate --order g=2 --format {format_name} --theory"
            assert f"coupling{name.title()}" in output(request, text.replace("gamma", name))
    request = "integrals --order g=2 --format wolfram --theory"
    assert "g^2*couplingNum" in output(request, text.replace("gamma", "num"))


def test_every_warning_points_at_the_callers_line():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        magnus.dress([(1, 2)], integrand=True)
        count = len(caught)
        magnus.dress([(1, 2)], integrand=True)
        magnus.omega("{Graph[{1->2}], 3}")
    assert len(caught) == 2 * count + 1
    assert {warning.filename for warning in caught} == {__file__}
