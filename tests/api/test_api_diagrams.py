"""`Diagram`, `Term.diagram` and `to_sympy`."""

import dataclasses
import pickle
import subprocess
import sys
from fractions import Fraction

import pandas
import pytest
import sympy
from helpers.shell import ROOT

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
KEYS = [
    *("name", "factor", "couplings", "legs", "leg_ends", "propagators", "species", "momenta"),
    *("off_shell", "interactions", "worldlines", "worldline_lines", "sources"),
]


def test_a_diagram_is_built_again_from_its_attributes():
    for diagram in [
        *magnus.diagrams("gravity", order={"kappa": 4}, legs="z1"),
        *magnus.diagrams("toy", loops=1, legs=["chi", "chibar"], off_shell="sigma"),
        *magnus.diagrams("phi3", 1, legs=3),
        *magnus.read_diagrams(ROOT / "configs" / "qgraf.out"),
    ]:
        keys = {key: getattr(diagram, key) for key in KEYS}
        assert magnus.Diagram(**keys) == diagram == pickle.loads(pickle.dumps(diagram))
        basis = "feynman" if diagram.loops and diagram.off_shell else "bw"
        for again in (magnus.Diagram(**keys), keys):
            terms = [magnus.dress(given, integrand=True, basis=basis) for given in (again, diagram)]
            assert terms[0] == terms[1]
            assert terms[0][0].to_sympy(numerators=True) == terms[1][0].to_sympy(numerators=True)


def test_a_diagram_by_hand():
    bubble = magnus.Diagram(
        "1--2 1--2", factor=Fraction(1, 2), couplings="g^2", legs=[1, 2], species=["a", "b"]
    )
    assert (bubble.couplings, bubble.legs) == ((("g", 2),), (("p1", 1), ("p2", 2)))
    assert "g²" in bubble._repr_svg_()
    assert all(term.diagram is bubble for term in magnus.dress(bubble, integrand=True))
    assert magnus.dress(bubble, off_shell="a,b", basis="feynman") == {"FF": 1}
    with pytest.raises(magnus.InputError, match="`interactions`"):
        magnus.dress(bubble, integrand=True)[0].to_sympy(numerators=True)


@pytest.mark.parametrize(
    "keys",
    [
        {"factor": 0.5},
        {"legs": [7]},
        {"species": ["a"]},
        {"couplings": "g + h"},
        {"couplings": [1]},
        {"interactions": [{"fields": ["a"], "ends": [1]}]},
        {"worldlines": [1, 2]},
        {"lgs": [1]},
    ],
)
def test_a_bad_key_is_refused_at_once(keys):
    with pytest.raises(magnus.InputError):
        magnus.dress({"propagators": "1--2 1--2", **keys})


@pytest.mark.parametrize(("name", "legs"), [("k1", 2), ("p1", 2), ("hbar", 2), ("x1", None)])
def test_a_coupling_never_shares_a_symbol(name, legs):
    def chi(coupling):
        theory = {"fields": ["s"], "couplings": [coupling], "potential": f"{coupling} s^3"}
        return sum(term.to_sympy() for term in magnus.expand(theory, 2, legs=legs))

    assert chi(name) == chi("g").subs("g", sympy.Symbol(f"coupling{name.title()}"))


def test_a_changed_term_gives_no_stale_expression():
    (term,) = magnus.expand("gravity", order="kappa=2", only="noscaleless")
    with pytest.raises(magnus.InputError, match="changed by hand"):
        dataclasses.replace(term, coefficient=Fraction(3)).to_sympy()
    assert list(pandas.DataFrame([term]).columns)[-1] == "singular"


@pytest.mark.parametrize(
    "first", ["import magnus_cli.integrands.theories.theory", "from magnus_cli import *"]
)
def test_diagrams_is_the_function_whatever_was_imported_first(first):
    program = f"{first}\nimport magnus_cli\nassert list(magnus_cli.diagrams('phi3', 1, legs=3))"
    subprocess.run([sys.executable, "-c", program], check=True)
