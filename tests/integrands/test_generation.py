"""`expand`: theories, their diagrams, filters, and momenta."""

import json
import re
from collections import Counter
from fractions import Fraction
from itertools import permutations
from math import factorial
from pathlib import Path

import pytest
from helpers import peers
from helpers.examples import examples
from helpers.shell import ROOT, csv_rows, large, output, refusal
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.integrands.feynman_diagrams.naming import Choice
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.pipeline.options import read_only
from magnus_cli.integrands.reading.theory_files.theory import read_theory
from magnus_cli.integrands.theories.process import process
from magnus_cli.integrands.theories.theory import one_field_theory

TOY, HEAVY = (str(ROOT / "configs" / f"{name}.yaml") for name in ("toy", "heavy-field"))
TOY_LEGS = ["phi", "phi", "chi", "chibar"]


def diagrams(theory, legs, loops, only=""):
    model = read_theory(theory) if theory.endswith("yaml") else one_field_theory(theory)
    expansion = Expansion(
        process(model, legs), Sizes(None, loops, True), Choice(read_only(only)[0])
    )
    return [diagram for _, diagram in expansion.diagrams()]


# From QGRAF 3.4.2, less the diagrams that have a self-loop.
@pytest.mark.parametrize(
    ("theory", "legs", "counts"),
    [("phi3+phi4", 4, [890, 232, 840, 550, 421]), (TOY, TOY_LEGS, [154, 35, 146, 84, 47])],
)
def test_the_counts_under_each_filter(theory, legs, counts):
    filters = ["", "onepi", "notadpole", "onshell", "nosigma"]
    assert [len(diagrams(theory, legs, 2, only)) for only in filters] == counts


# From FeynGraph, without self-loops.
@pytest.mark.parametrize(
    ("loops", "count", "weight"), [(2, 213, 114), (3, 2064, Fraction(1875, 2))]
)
def test_the_symmetry_factors_of_phi3(loops, count, weight):
    found = diagrams("phi3", 4, loops)
    assert (len(found), sum(Fraction(1, d.symmetry_factor) for d in found)) == (count, weight)


CONJUGATE = {"chi": "chibar", "chibar": "chi"}


def plain_form(legs, lines):
    """The least labelling, by brute force. A line is (kind, u, v, field at u)."""
    fixed = list(dict.fromkeys(legs))
    others = {end for _, u, v, _ in lines for end in (u, v)} - set(fixed)

    def labelled(order):
        name = {vertex: n for n, vertex in enumerate([*fixed, *order])}
        both_ways = [
            [(kind, name[u], name[v], field), (kind, name[v], name[u], CONJUGATE.get(field, field))]
            for kind, u, v, field in lines
        ]
        listed = [
            ways[0] if ways[0][0] in ("retarded", "wightman") else min(ways) for ways in both_ways
        ]
        return tuple(name[v] for v in legs), tuple(sorted(listed))

    return min(map(labelled, permutations(others)))


@pytest.mark.parametrize(
    ("theory", "model", "legs", "loops"),
    [
        (TOY, peers.TOY, TOY_LEGS, 2),
        (TOY, peers.TOY, ["sigma"], 3),
        ("phi3+phi4", peers.PHI34, ["phi"] * 4, 2),
    ],
)
def test_diagrams_and_symmetry_factors_are_feyngraphs(theory, model, legs, loops):
    ours = Counter(
        (
            plain_form(
                [leg.vertex for leg in d.legs],
                [("", line.first, line.second, line.fields[0]) for line in d.lines],
            ),
            Fraction(1, d.symmetry_factor),
        )
        for d in diagrams(theory, legs, loops)
    )
    theirs = Counter(
        (
            plain_form(
                [int(leg.partition(">")[2]) for leg in d["legs"]],
                [
                    ("", *line, field)
                    for line, field in zip(d["propagators"], d["species"], strict=True)
                ],
            ),
            Fraction(d["factor"]),
        )
        for d in peers.feyngraph_diagrams(model, legs, loops)
    )
    assert ours == theirs


@pytest.mark.parametrize("basis", ["bw", "feynman"])
def test_feyngraphs_dressed_diagrams_add_up_to_expand(basis):
    def summed(terms, vertex_of):
        total = Counter()
        for term in terms:
            kinds = ("retarded", "cut", "feynman", "wightman")
            edges = [(kind, *edge) for kind in kinds for edge in getattr(term.graph, kind)]
            form = plain_form([vertex_of(v) for v in term.legs], [(*edge, "phi") for edge in edges])
            total[form, term.i, term.hbar] += term.coefficient
        return total

    Path("in.json").write_text(json.dumps(peers.feyngraph_diagrams(peers.PHI34, ["phi"] * 2, 2)))
    with pytest.warns(UserWarning, match="stay yours|routed"):
        dressed = [
            t
            for d in magnus.read_diagrams("in.json")
            for t in magnus.dress(d, integrand=True, basis=basis)
        ]
    expanded = magnus.expand("phi3+phi4", loops=2, exact=True, legs=2, basis=basis)
    # FeynGraph counts its vertices from 0.
    assert summed(dressed, lambda v: v - 1) == summed(expanded, lambda v: v) != Counter()


AMPLITUDES = [
    "--potential phi3 -V 4 --legs 2",
    "--potential phi3 -V 4 --legs 4 --basis feynman",
    "--potential phi3 -V 3 --legs 1 --basis color",
    "--potential phi4 -V 3 --legs 0",
    "--potential phi2+phi3+phi4 -V 3 --legs 3",
    f"--theory {TOY} --legs phi,phi,chi,chibar -L 2 --off-shell sigma",
    f"--theory {TOY} --legs chi,sigma,chibar -L 1 --basis color",
]


def vector(momentum):
    return {name: -1 if sign == "-" else 1 for sign, name in re.findall(r"(-?)([kp]\d+)", momentum)}


def edges_of(row):
    kinds = list(row)[2 : list(row).index("omega")]
    return [tuple(re.split("-[->]", edge)) for kind in kinds for edge in row[kind].split()]


@pytest.mark.parametrize("options", AMPLITUDES)
def test_momentum_is_conserved_and_each_family_has_one_routing(options):
    families, order = {}, []
    if "--off-shell" in options:
        options += " --basis feynman"
    for row in csv_rows(output(f"expand {options}")):
        legs = [leg.split("->") for leg in row["legs"].split()]
        entering, lines = Counter(), []
        for name, vertex in legs[:-1]:
            entering[vertex, name] += 1
            entering[legs[-1][1], name] -= 1
        for (u, v), momentum in zip(edges_of(row), row["momenta"].split(), strict=True):
            for name, sign in vector(momentum).items():
                entering[v, name] += sign
                entering[u, name] -= sign
            upwards = {name: n if u < v else -n for name, n in vector(momentum).items()}
            lines.append((min(u, v), max(u, v), sorted(upwards.items())))
        assert not any(entering.values())
        bare = {momentum.lstrip("-") for momentum in row["momenta"].split()}
        assert {f"k{n + 1}" for n in range(int(row["loops"]))} <= bare
        assert families.setdefault(row["family"], (sorted(lines), legs)) == (sorted(lines), legs)
        order.append(int(row["family"]))
    assert order == sorted(order) != []


def test_each_vertex_is_a_term_of_the_potential():
    allowed = {
        ("phi",) * 4: "lambda",
        ("phi", "phi", "sigma"): "mu",
        ("chi", "chibar", "sigma"): "g",
    }
    for row in csv_rows(output(f"expand --theory {TOY} --legs phi,phi,chi,chibar -L 2")):
        fields = {str(v + 1): [] for v in range(int(row["vertices"]))}
        for leg, field in zip(row["legs"].split(), TOY_LEGS, strict=True):
            fields[leg.partition(">")[2]].append(field)
        for (u, v), field in zip(edges_of(row), row["species"].split(), strict=True):
            fields[u].append(field)
            fields[v].append(CONJUGATE.get(field, field))
        powers = Counter(allowed[tuple(sorted(at))] for at in fields.values())
        assert {*row["couplings"].split()} == {n + f"^{p}" * (p > 1) for n, p in powers.items()}


@examples(25)
@given(
    st.sets(st.integers(1, 5), min_size=1, max_size=3),
    st.integers(0, 4),
    st.sampled_from(["bw", "color"]),
)
def test_legs_are_the_derivatives_of_the_operator(powers, legs, basis):
    potential, expected, found = "+".join(f"phi{n}" for n in powers), Counter(), Counter()
    for term in magnus.expand(potential, 3, 2, basis=basis):
        if sum(term.fields) == legs:
            expected[term.graph.canonical(), term.couplings] += term.coefficient * factorial(legs)
    for term in magnus.expand(potential, 3, 2, basis=basis, legs=legs):
        found[term.graph.canonical(), term.couplings] += term.coefficient
    assert found == expected


@pytest.mark.parametrize("basis", ["bw", large("color")])
@pytest.mark.parametrize(("power", "vertices"), [(3, 5), (6, 3)])
def test_the_operator_has_the_rows_of_a_table(basis, power, vertices):
    options = {"basis": basis, "descendants": True, "nonzero": True, "max_valence": power}
    terms = magnus.expand(f"phi{power}", vertices, basis=basis)
    rows = Counter((term.graph.canonical(), term.omega, term.sigma) for term in terms)
    table = magnus.enumerate_graphs(vertices, **options)
    assert rows == Counter((row.graph.canonical(), row.omega, row.sigma) for row in table)


def test_the_tree_amplitude_of_phi3():
    rows = csv_rows(output("expand --potential phi3 -V 2 --legs 4"))
    assert [row["coefficient"] for row in rows] == ["-1/2"] * 6
    assert {row["momenta"].replace("-", "+").strip("+") for row in rows} == {
        "p1+p2",
        "p1+p3",
        "p2+p3",
    }


def test_three_parallel_retarded_edges_have_the_published_sign():
    rows = csv_rows(output("expand --potential phi3 -V 2 -L 2 --exact --convention brandhuber"))
    assert next(row for row in rows if not row["cut"])["coefficient"] == "1/48"


def test_the_matching_of_the_paper():
    rows = csv_rows(
        output(f"expand --theory {HEAVY} --legs phi,phi,phi,phi -L 0 --off-shell sigma")
    )
    assert list(rows[0])[2:5] == ["retarded", "cut", "offshell"]
    assert [(r["coefficient"], r["couplings"], r["offshell"], r["species"]) for r in rows] == [
        ("1", "lambda", "", ""),
        *[("-1", "mu^2", "1--2", "sigma")] * 3,
    ]


def test_orders_and_maxcut_select_rows():
    def rows(options):
        found = csv_rows(output(f"expand --theory {TOY} --legs phi,phi,chi,chibar {options}"))
        return [{**row, "family": ""} for row in found]

    every = rows("-L 2")
    assert every == rows("-L 2 -V 9")
    assert rows("-L 2 --exact") == [row for row in every if row["loops"] == "2"]
    assert rows("-L 2 --order g=3") == [row for row in every if "g^3" in row["couplings"]] != []
    wanted = [row for row in every if row["couplings"] == "lambda mu g"]
    assert rows("--order g=1 --order mu=1,lambda=1") == wanted != []
    assert rows("-L 2 --only maxcut") == [
        r for r in every if len(r["cut"].split()) == int(r["loops"])
    ]


def test_one_particle_irreducible_has_two_names():
    assert (
        diagrams("phi3", 4, 1, "1PI") == diagrams("phi3", 4, 1, "onepi") != diagrams("phi3", 4, 1)
    )


def test_in_the_operator_fields_count_as_legs():
    rows = csv_rows(output("expand --potential phi3 -V 3 -L 1 --exact --only notadpole"))
    assert len(rows) == len(csv_rows(output("expand --potential phi3 -V 3 -L 1 --exact")))
    dropped = csv_rows(output("expand --potential phi1+phi3 -V 2 -L 0 --exact --only notadpole"))
    assert [row["couplings"] for row in dropped] == ["lambda3^2"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-V 2 --potential sin", "phi3"),
        ("-V 2 --potential phi3+phi3", "twice"),
        ("-V 2 --potential phi0", "powers"),
        ("-V 60 --potential phi3", "limit"),
        ("-V 14 --potential phi4", "too large"),
        ("-V 8 -L 0 --exact --potential " + "+".join(f"phi{n}" for n in range(3, 13)), "limit"),
        ("-L 3 --legs 10 --potential phi3", "too large"),
        ("-V 2 --potential phi3 --legs 50", "--legs"),
        ("-V 2 --potential phi3 --basis color --convention brandhuber", "BW"),
        ("-V 2", "either --theory or --potential"),
        ("--potential phi3 --legs 4", "nothing bounds"),
        ("--potential phi2+phi3 --legs 4 -L 1", "nothing bounds"),
        (f"--theory {TOY} -L 1 --legs 4", "name the legs"),
        (f"--theory {TOY} -L 1 --legs phi,sigam", "did you mean 'sigma'"),
        (f"--theory {TOY} -L 1 --legs chi,chi", "no diagram can have the legs chi,chi"),
        (f"--theory {TOY} -L 1 --legs phi,sigma", "no diagram can have"),
        (f"--theory {TOY} -V 2 --order lamda=1", "did you mean 'lambda'"),
        (f"--theory {TOY} -V 2 --order g", "such as g=2"),
        (f"--theory {TOY} -V 2 --only onpi", "onepi"),
        (f"--theory {TOY} -V 2 --off-shell Sigma", "did you mean 'sigma'"),
        (f"--theory {TOY} -V 2 --off-shell sigma --basis color", "--off-shell needs"),
        (f"--theory {TOY} -V 2 --off-shell sigma --convention brandhuber", "--off-shell needs"),
        (f"--theory {TOY} -V 2 --only maxcut --basis feynman", "maxcut"),
        ("--theory phi3 -V 2", "--potential"),
    ],
)
def test_refusals(options, cause):
    assert cause in refusal(f"expand {options}")
