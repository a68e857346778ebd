"""Real FORM and LaTeX on what we write."""

import re

import pytest
from helpers.diagram_files import HOSTILE_INTEGRAND, named_diagram
from helpers.programs import check_compiles, form, including
from helpers.shell import ROOT, large, needs, output, refusal, run

TOY, HEAVY, QGRAF = (
    ROOT / "configs" / name for name in ("toy.yaml", "heavy-field.yaml", "qgraf.out")
)
CLASHING = (
    "{fields: [[chi, x1], Gret, φ_1], couplings: [hbar, k1, N], "
    "potential: hbar chi x1 Gret + k1 N φ_1^2 Gret}"
)


@needs("pdflatex")
@pytest.mark.parametrize(
    "command",
    [
        ["enumerate -V 4 -L 2 --basis bw"],
        ["expand --potential phi3+phi4 -V 2 --basis color"],
        ["expand --potential phi3 -V 3 --legs 3"],
        ["dress", named_diagram()],
        ["dress --integrand --basis feynman", HOSTILE_INTEGRAND],
        ["dress --integrand --format tikz", HOSTILE_INTEGRAND],
        [
            f"expand --theory {TOY} --legs chi,chibar -L 1 --off-shell sigma --instantaneous "
            "--format tikz"
        ],
        ["expand -V 2 --theory", CLASHING],
        ["expand --potential phi3 --legs 4 -L 2 --exact --select 1,200 --basis feynman"],
        ["expand --theory toy --legs sigma,phi,phi -L 1 --incoming p1"],
        ["expand --theory toy --legs sigma,phi,phi -L 1 --incoming p1 --format tikz"],
        ["expand --potential phi3 --legs 3 -L 1 --observe p1 --brackets 2"],
        ["expand --potential phi4 --legs 3 -L 1"],
        large(["expand --theory gravity --order kappa=8 --only noscaleless"]),
        ["expand --theory gravity --order kappa=4 --legs z1 --observe p1"],
        large(
            [
                "expand --theory gravity --order kappa=6 --legs z1 --observe 1 --only noscaleless",
                "--format=tikz",
            ]
        ),
        ["diagrams --theory gravity --order kappa=3 --legs h --labels fields,momenta,vertices"],
        ["diagrams --legs chi,x1 -V 2 --theory", CLASHING],
        ["dress --observe a", "{propagators: [1--2, 2--3], legs: [a->1, b->3]}"],
        ["explain", "{red: [x_1->é, é->ж], blue: [x_1->β]}"],
        ["explain --method contraction", "{retarded: [2->1, 2->3], cut: [1--3]}"],
        ["explain --format tikz", "{red: [x_1->b, x_1->c], blue: [b->c]}"],
        ["convert --to color", "{retarded: [1->2], cut: [1--2]}"],
        ["draw", "{retarded: [x_1->b, x_1->b, x_1->b], cut: [b--x_1]}"],
    ],
    ids=lambda command: command[0],
)
def test_latex_compiles(command):
    run(*command, "-o", "page.tex")
    check_compiles()


@pytest.mark.large
@needs("pdflatex")
def test_a_sheet_compiles_or_is_refused():
    run("draw --columns 1 -o page.tex", stdin="- {red: [1->2, 2->3]}\n" * 300)
    check_compiles()
    assert "limit" in refusal("explain --format tikz", "{retarded: [" + "1->2, " * 551 + "]}")
    assert "LaTeX" in refusal(
        "draw -o page.tex", stdin=("- {retarded: [" + "1->2, " * 22 + "]}\n") * 300
    )


@needs("form")
def test_form_runs_the_files_as_they_are():
    assert "-1/8*Gret(x2,x1)*NO(phi(x1)^2*phi(x2)^2)*lambda3^2" in form(
        output("expand --potential phi3 -V 2 --format form")
    )
    assert "chi=0;" in form(output("expand --potential phi4 -V 3 --legs 3 --format form"))
    assert "-1/2*Gret(-q1)*Gcut(q2)" in form(output("dress --format form", named_diagram()))


@needs("form")
def test_form_finds_the_two_bases_equal():
    # With two vertices the propagators of one term join the same points, so they are numbers.
    for basis in ("color", "bw"):
        run(f"expand --potential phi3+phi4 -V 2 --basis {basis} -o {basis}.frm")
    program = """#define INCLUDED
        #include {}.frm
        Symbols R, B;
        id Gret(?x) = i_ * (R - B);
        id Gcut(?x) = (R + B) / 2;
        id Gred(?x) = R;
        id Gblue(?x) = B;
        id NO(?x) = 1;
        Print;
        .end
    """.replace("Symbols R, B;", "Symbols R, B; CFunctions Gret, Gcut, Gred, Gblue;")
    color, bw = (form(program.format(basis)).partition("chi=")[2] for basis in ("color", "bw"))
    assert color == bw
    assert "i_*hbar^3*lambda4^2*R^4" in color


@needs("form")
def test_form_adds_up_the_one_loop_amplitude():
    run("expand --potential phi4 -V 2 --exact --legs 4 -o chi.frm")
    program = (
        "#define INCLUDED\n#include chi.frm\nid Gret(?k) = 1;\nid Gcut(?k) = 1;\nPrint;\n.end\n"
    )
    # Three channels, two directions of time, and −1/2 for each.
    assert "chi=-3*hbar*lambda4^2;" in form(program)


@needs("form")
@pytest.mark.parametrize(("basis", "line"), [("bw", "Goff"), ("feynman", "Gfeyn")])
def test_form_does_the_matching(basis, line):
    run(
        f"expand --theory {HEAVY} --legs phi,phi,phi,phi -L 0 --off-shell sigma "
        f"--basis {basis} -o chi.frm"
    )
    program = including("chi.frm", f"Symbol M;\nVector p;\nid {line}(sigma, p?) = 1/M^2;")
    assert "chi=-3*mu^2*M^-2+lambda;" in form(program)


@needs("form")
def test_form_finds_the_feynman_basis_equal_to_bw():
    # Each propagator by its poles: F is the principal value and i times the two delta functions.
    rules = """CFunctions P, Up, Down; Symbol f; Vector p;
        id Gret(f?, p?) = P(f, p) + i_*(Up(f, p) - Up(f, -p))/2;
        id Gfeyn(f?, p?) = P(f, p) + i_*(Up(f, p) + Up(f, -p))/2;
        id Gcut(f?, p?) = (Up(f, p) + Up(f, -p))/2;
        id Gplus(f?, p?) = Up(f, p);
        id P(f?, -q1) = P(f, q1);
        id P(f?, -q2) = P(f, q2);"""
    results = []
    for basis in ("bw", "feynman"):
        run(
            f"dress --integrand --basis {basis} -o d.frm",
            "{propagators: [1--2, 2--3], species: [a, b]}",
        )
        results.append(
            form(including("d.frm", rules, "Off statistics;\nCFunctions Gret, Gcut, Gfeyn, Gplus;"))
        )
    assert results[0] == results[1]
    assert "P(a,q1)*P(b,q2)" in results[0]


@needs("form")
def test_form_runs_integrands_and_mapped_names():
    text = form(output(f"dress {QGRAF} --integrand --format form"))
    assert "d2=+1/2*Gret(psi," in text
    assert "Gcut(fieldQuitExit,momentumK1)" in form(
        output("dress --integrand --format form", HOSTILE_INTEGRAND)
    )
    for legs in ("", "--legs chi,x1"):
        written = output(f"expand -V 2 {legs} --format form --theory", CLASHING)
        assert "* The field chi is written fieldChi." in written
        assert "couplingHbar^2" in form(written)


@needs("form")
def test_an_included_file_spares_what_is_the_users():
    run("expand --potential phi3 -V 3 --legs 2 -o chi.frm")
    assert "lambda3" not in form(including("chi.frm", "", "Symbol lambda3(:1);"))
    assert "overwriteyourexpressionchi" in form(
        including("chi.frm", "", "Local chi = 7;\n.sort"), 1
    )
    assert "lambda3^2" in form(including("chi.frm", "#include chi.frm"))
    run(f"dress {QGRAF} --integrand -o d.frm")
    assert "expressiond2" in form(including("d.frm", "", "Local d2 = 7;\n.sort"), 1)


@needs("form")
def test_the_momentum_of_a_tadpole_can_be_a_vector():
    run("expand --potential phi3 -V 4 --exact --legs 2 -o chi.frm")
    rule = "Vector p;\nid Gret(p?) = 2;"
    assert "Gret(0)" in form(including("chi.frm", rule))
    assert "Gret" not in form(including("chi.frm", rule, '#define ZERO "p0"'))


@needs("form")
def test_an_included_file_declares_no_prefix():
    run("expand --theory scalar-force --order g=2 --only noscaleless -o chi.frm")
    theirs = "AutoDeclare Vector m1x;\nAutoDeclare CFunction ph;"
    assert "phi2(m1xa)" in form(including("chi.frm", "Multiply phi2(m1xa);", theirs))
    for misspelt in ("g2", "m12", "k1x", "Gretarded(q1)", "hbarr"):
        assert "Undeclared" in form(including("chi.frm", f"Multiply {misspelt};"), 1)


@needs("form")
def test_autodeclare_keeps_a_function_of_the_users():
    run("expand --potential phi3 -V 2 -L 1 --exact -o chi.frm")
    theirs = "#define AUTODECLARE\nCFunction Gcut(symmetric);"
    assert "Gcut(x1,x2)" in form(including("chi.frm", "id Gcut(x1,x2) = Gcut(x2,x1);", theirs))


def test_latex_is_written_as_a_person_would():
    text = output("expand --potential phi4 --legs 4 -L 2 --exact --select 1 --format latex")
    body = text.partition("=$")[2]
    assert (body.count(r"\int"), body.count(r"\lambda_{4}^{3}"), body.count(r"\hbar")) == (2, 1, 1)
    assert body.count("G_") > 8


@pytest.mark.parametrize("name", ["form", "wolfram", "latex", "tikz"])
def test_powers_of_i_are_reduced(name):
    text = output(f"expand --potential phi3 -V 4 -L 0 --exact --basis color --format {name}")
    assert re.search(r"\b(i_|I|i)\b(?!\^)", text)
    assert not re.search(r"\b(i_|I|i)\$*\^", text)
