"""`--numerators`: `Vert`, `Num` and `Fld`."""

import os
import re
from pathlib import Path

import pytest
import sympy
from helpers import diagram_files as files
from helpers.programs import form, including
from helpers.shell import ROOT, needs, output, refusal, run

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
QGRAF = ROOT / "configs" / "qgraf.out"


@needs("form")
@pytest.mark.parametrize(
    "command",
    [
        "expand --theory toy --legs phi,phi,chi,chibar -L 1",
        "expand --potential phi3+phi4 --legs 0 -V 3 --basis color",
        "expand --potential phi3 --legs 4 -L 2 --incoming p1,p2",
        "expand --theory gravity --order kappa=6 --legs z1 --observe p1 --brackets 2",
        f"dress {QGRAF} --integrand",
    ],
)
def test_without_its_numerator_a_term_is_as_it_was(command):
    # FORM sorts by the order of declarations, so the file with all the names comes first.
    run(f"{command} --numerators -o with.frm")
    run(f"{command} {'--no-rules' if command.startswith('expand') else ''} -o without.frm")
    name = re.search(r"Local (\w+)", Path("with.frm").read_text())[1]
    rest = f"""id Vert(?a) = 1;\nid Num(?a) = 1;\n.sort\n#$theirs = {name};\n#include without.frm
        Local size = termsin_({name});\nLocal difference = {name} - $theirs;"""
    printed = form(including("with.frm", rest))
    assert "difference=0;" in printed
    assert "size=0;" not in printed


def calls(term, name):
    return [f for f in term.to_sympy(numerators=True).atoms(sympy.Function) if f.name == name]


@pytest.mark.parametrize(
    ("theory", "options"),
    [("toy", {"legs": "chi,sigma,chibar", "loops": 2}), ("phi1+phi3", {"legs": 1, "vertices": 3})],
)
def test_each_vertex_conserves_momentum_and_each_line_has_its_two_ends(theory, options):
    terms = {term.family: term for term in magnus.expand(theory, **options)}
    assert len(terms) > 2
    for term in terms.values():
        vertices, lines = calls(term, "Vert"), calls(term, "Num")
        assert len(vertices) == term.graph.vertices
        assert all(sum(fld.args[2] for fld in vertex.args[1:]) == 0 for vertex in vertices)
        at = {fld.args[1]: fld for vertex in vertices for fld in vertex.args[1:]}
        assert sorted(at) == [*range(-len(term.legs), 0), *range(1, 2 * len(lines) + 1)]
        assert {line.args for line in lines} == {(at[n], at[n + 1]) for n in at if n > 0 and n % 2}


def vertices_of(text):
    written = output("dress --numerators --format form --select 1", stdin=text)
    return [
        re.sub(r"Fld|Vert\(1,|\)$", "", call) for call in re.findall(r"(Vert\(.*?\)\))", written)
    ]


OURS = """# Written by qgraf-3.6.7, for magnus; the last line says so again
diagrams:
  - name: d1
    factor: "+1"
    legs: [p1->1, -q1->2, ]
    leg_ends: [-1, -2, ]
    propagators: [1--2, 2--1, ]
    species: [phi, psi, ]
    momenta: ["k1", "k1-p1", ]
    interactions:
      - {fields: [psibar, psi, phi, ], ends: [4, -1, 1, ]}
      - {fields: [psibar, psi, phi, ], ends: [-2, 3, 2, ]}
# end of the diagrams for magnus
"""


@pytest.mark.parametrize("text", [OURS, *(files.YUKAWA[s] for s in ("array", "sum", "wolfram"))])
def test_qgrafs_order_and_ends_are_kept(text):
    assert vertices_of(text) == [
        "(psibar,4,k1-p1),(psi,-1,p1),(phi,1,-k1)",
        "(psibar,-2,-q1),(psi,3,-k1+p1),(phi,2,k1)",
    ]


def test_form_5_keeps_its_order():
    assert vertices_of(files.FORM5)[0] == "(s,-1,q1),(s,1,-p1),(s,4,p2)"


def test_in_feynarts_a_field_flows_into_the_second_vertex():
    text = (ROOT / "tests/faults/indexed_fields.m").read_text()
    (diagram,) = magnus.read_diagrams(re.sub(r", \{3, .*?\}", "", text))
    assert [vertex["fields"][:2] for vertex in diagram.interactions] == [
        ("-F[3]", "F[3]"),
        ("F[3]", "-F[3]"),
    ]
    assert "signs of fermions" in run("dress --numerators --format wolfram", stdin=text).stderr


@needs("form")
def test_the_fermion_loop_of_a_yukawa_theory():
    """iM = −(−ig)² ∫ Tr[−i(−i k̸ + m) (−i)(−i (k̸ − p̸) + m)]/(D D), and the Feynman term is −M.

    The rules are those of Weinberg, The Quantum Theory of Fields I, Sec. 6.3.
    """
    run(f"dress {QGRAF} --select 2 --incoming p1 --numerators -o numerators.frm")
    os.symlink(ROOT / "configs", "configs")
    printed = form(Path("configs/yukawa.frm").read_text()).partition("d2=")[2].rstrip(";")
    printed = re.sub(r"Gfeyn\(.*?\)", "G", printed).replace("^", "**").replace(".", "")
    ours = sympy.sympify(printed, {"i_": sympy.I})
    assert (ours - sympy.sympify("-I*hbar*g**2*G**2*4*(m**2 - k1k1 + k1p1)")).expand() == 0


@pytest.mark.parametrize(
    ("command", "text", "cause"),
    [
        ("dress --format form", files.YUKAWA["ours"], "dress --qgraf-style"),
        ("dress --format form", "e11|e|", "`interactions`"),
        ("dress --format form", "[1--2]", "needs the legs"),
        ("dress --format latex", OURS, "magnus diagrams"),
        ("expand --potential phi3 -V 2 --legs 2", "", "magnus diagrams"),
        ("expand --potential phi3 -V 2 --format form", "", "needs --legs"),
    ],
)
def test_refusals(command, text, cause):
    assert cause in refusal(f"{command} --numerators", stdin=text)
