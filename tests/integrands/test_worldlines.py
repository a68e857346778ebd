"""Theories with worldlines: their trees, momenta and sources, and the impulse."""

import json
import os
from collections import Counter
from fractions import Fraction
from math import factorial
from pathlib import Path

import networkx
import pytest
import sympy
from helpers.examples import examples
from helpers.programs import form
from helpers.shell import ROOT, csv_rows, needs, output, refusal, run
from hypothesis import assume, given
from hypothesis import strategies as st

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def gravity(power, **options):
    return list(
        magnus.diagrams("gravity", order={"kappa": power, **options.pop("order", {})}, **options)
    )


# From a brute force that shares no code with magnus.
@pytest.mark.parametrize(
    ("power", "legs", "sectors", "weight"),
    [
        (2, None, [1], "1"),
        (4, None, [2, 2], "2"),
        (6, None, [4, 8, 4], "25/3"),
        (8, None, [12, 31, 31, 12], "527/12"),
        (2, "z1", [1], "1"),
        (4, "z1", [2, 2], "7/2"),
        (6, "z1", [6, 14, 7], "127/6"),
        (8, "z1", [19, 75, 83, 24], "1765/12"),
    ],
)
def test_the_sectors_of_gravity(power, legs, sectors, weight):
    found = gravity(power, legs=legs, only="noscaleless")
    assert sorted(Counter(dict(d.couplings)["m1"] for d in found).items()) == [
        *enumerate(sectors, 1)
    ]
    assert sum(diagram.factor for diagram in found) == Fraction(weight)
    for m1, count in enumerate(sectors, start=1):
        assert len(gravity(power, legs=legs, only="noscaleless", order={"m1": m1})) == count


def test_the_counts_with_scaleless_diagrams_and_with_a_wave():
    assert [len(gravity(power, keep_singular=True)) for power in (2, 4, 6, 8)] == [3, 10, 45, 280]
    assert [len(gravity(n, legs="h", only="noscaleless")) for n in (1, 3, 5, 7)] == [2, 5, 26, 167]
    assert (
        "in 29 of 45 diagrams"
        in run("diagrams --theory gravity --order kappa=6 --keep-singular").stderr
    )


@st.composite
def theories(draw):
    """A theory with worldlines, and the plain one with up to four deflections written out."""
    bulk = draw(st.sampled_from([["h"], ["h", "A"], [["c", "cbar"]], ["h", ["c", "cbar"]]]))
    names = [name for field in bulk for name in (field if type(field) is list else [field])]
    couplings, plain_terms, plain_fields, bodies = [], [], list(bulk), []

    def potential(fields, counts, deflection=None):
        terms = []
        for chosen in draw(st.lists(fields, min_size=counts[0], max_size=counts[1])):
            couplings.append(f"g{len(couplings)}")
            terms.append(
                f"{draw(st.sampled_from(['1', '-1/2', '3']))} {couplings[-1]} {' '.join(chosen)}"
            )
            extra = [f"/{factorial(n)} {deflection}^{n}" for n in range(1, 5) if deflection]
            plain_terms.extend(terms[-1] + more for more in ["", *extra])
        return " + ".join(terms)

    in_bulk = st.sampled_from(names)
    theory = {
        "fields": bulk,
        "potential": potential(st.lists(in_bulk, min_size=2, max_size=4), (0, 2)),
    }
    for body in range(1, draw(st.integers(1, 3)) + 1):
        own = draw(st.sampled_from([[], [], [f"s{body}"], [[f"a{body}", f"b{body}"]]]))
        flat = [name for field in own for name in (field if type(field) is list else [field])]
        spin = st.lists(st.sampled_from(flat), max_size=2) if own else st.just([])
        fields = st.builds(list.__add__, st.lists(in_bulk, min_size=1, max_size=2), spin)
        terms = potential(fields, (1, 2), f"z{body}")
        bodies.append(
            {"deflection": f"z{body}", "mass": f"m{body}", "fields": own, "potential": terms}
        )
        plain_fields += [f"z{body}", *own]
        names_of_legs = [*names, f"z{body}", *flat]
    masses = [body["mass"] for body in bodies]
    legs = draw(st.lists(st.sampled_from(names_of_legs), max_size=2))
    plain = {"fields": plain_fields, "couplings": couplings, "potential": " + ".join(plain_terms)}
    return theory | {"couplings": couplings + masses, "worldlines": bodies}, plain, legs


def tree_form(diagram):
    """The same for all labellings of a tree."""
    at = {
        end: (v, f)
        for v, i in enumerate(diagram.interactions)
        for f, end in zip(i["fields"], i["ends"], strict=True)
    }

    def branch(vertex, entered_by):
        couplings, _, ends = diagram.interactions[vertex].values()
        below = [
            (at[end][1], str(end) if end < 0 else branch(at[other][0], other))
            for end in ends
            if end != entered_by
            for other in [end + 1 if end % 2 else end - 1]
        ]
        return str((couplings, sorted(below)))

    return min(branch(vertex, None) for vertex in range(diagram.vertices)), diagram.factor


def sides(diagram):
    """Each line from each end: its worldline there, the worldlines beyond, and any bulk leg."""
    graph, on = networkx.Graph(diagram.propagators), (None, *diagram.worldlines)
    for line, ends in enumerate(diagram.propagators, start=1):
        for near, far in (ends, ends[::-1]):
            beyond = networkx.node_connected_component(
                networkx.restricted_view(graph, [near], []), far
            )
            radiates = any(p != "0" and vertex in beyond for p, vertex in diagram.legs)
            yield line, on[near], {on[v] for v in beyond} - {0}, radiates


@examples(60)
@given(theories())
def test_the_trees_are_those_of_the_plain_theory(drawn):
    theory, plain, legs = drawn
    try:
        expected = list(magnus.diagrams(plain, 4 - len(legs) // 2, 0, legs=legs))
    except magnus.InputError as error:
        assume("no diagram can have" not in str(error))
        raise
    options = {"theory": theory, "vertices": 4 - len(legs) // 2, "legs": legs}
    found = list(magnus.diagrams(**options))
    assert Counter(map(tree_form, found)) == Counter(map(tree_form, expected))
    for diagram in found:
        masses = Counter(f"m{diagram.species[line - 1][-1]}" for line in diagram.worldline_lines)
        assert {name: -n for name, n in diagram.couplings if name[0] == "m"} == masses
        static = {
            n for n, _, bodies, radiates in sides(diagram) if len(bodies) == 1 and not radiates
        }
        assert set(diagram.off_shell) == static - set(diagram.worldline_lines)
    kept = [
        d for d in found if not any(b == {w} and not radiates for _, w, b, radiates in sides(d))
    ]
    sector = [d for d in found if dict(d.couplings).get("m1") == -1]
    for wanted, more in ((kept, {"only": "noscaleless"}), (sector, {"order": "m1=-1"})):
        pruned = magnus.diagrams(**options, **more)
        assert Counter(map(tree_form, pruned)) == Counter(map(tree_form, wanted))


THREE_BODIES = {
    "fields": ["h"],
    "couplings": ["g", "m1", "m2", "m3"],
    "potential": "g h^3",
    "worldlines": [
        {"deflection": "z1", "mass": "m1", "fields": [["a", "b"]], "potential": "g h + g h a b"},
        {"deflection": "z2", "mass": "m2", "potential": "g h + g h^2"},
        {"deflection": "z3", "mass": "m3", "potential": "g h"},
    ],
}


@pytest.mark.parametrize(
    ("theory", "order", "legs"),
    [("gravity", "kappa=6", None), ("gravity", "kappa=4", "h,h"), (THREE_BODIES, "g=4", "a,h,b")],
)
def test_each_piece_has_a_source_and_each_vertex_conserves_momentum(theory, order, legs):
    for diagram in magnus.diagrams(theory, order=order, legs=legs):
        entering = Counter()
        for momentum, vertex in (*diagram.legs, *diagram.sources):
            entering[vertex] += sympy.sympify(momentum)
        for (u, v), momentum in zip(
            diagram.propagators, sympy.sympify(diagram.momenta), strict=True
        ):
            entering.update({u: -momentum, v: momentum})
        assert not any(entering.values())
        along = networkx.Graph(diagram.propagators[line - 1] for line in diagram.worldline_lines)
        along.add_nodes_from(v for v, body in enumerate(diagram.worldlines, start=1) if body)
        sourced = [vertex for _, vertex in diagram.sources]
        assert all(
            sum(map(sourced.count, piece)) == 1 for piece in networkx.connected_components(along)
        )
        for body in sorted(set(diagram.worldlines) - {0})[:-1]:
            own = [p for p, vertex in diagram.sources if diagram.worldlines[vertex - 1] == body]
            assert sum(sympy.sympify(own)) == sympy.Symbol(f"q{body}")


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_npm_has_one_loop_momentum_less(order):
    for term in magnus.expand("gravity", order={"kappa": 2 * order}, only="noscaleless"):
        names = {
            str(symbol)
            for symbol in term.to_sympy(rules=False).free_symbols
            if str(symbol)[1:].isdigit()
        }
        assert names - {"m1", "m2", "z1", "z2"} == {"q1", *(f"k{n}" for n in range(1, order))}


def test_the_observed_trees_give_newtons_impulse():
    """Body 2 makes a fixed potential g exp(kz) for a unit of time, and body 1 starts at rest."""
    t, s, g, k, m = sympy.symbols("t s g k m")

    def force(term, vertex):
        earlier = [force(term, u) for u, v in term.graph.retarded if v == vertex]
        deflections = [sympy.integrate((t - s) * f.subs(t, s), (s, 0, t)) * k / m for f in earlier]
        return -g * k * sympy.Mul(*deflections)  # The exchange with body 2 has the weight −1.

    ours = 0
    for n in range(1, 5):
        order = {"g": 2 * n, "m1": 1}
        for term in magnus.expand(
            "scalar-force", order=order, only="noscaleless", legs="z1", observe="p1"
        ):
            ours -= term.coefficient * sympy.integrate(force(term, term.legs[0]), (t, 0, 1))

    # m z'' = −g k exp(kz), by iteration.
    z = sympy.Integer(0)
    for _ in range(4):
        newton = (-g * k * sympy.exp(k * z)).series(g, 0, 5).removeO().expand()
        z = sympy.integrate(sympy.integrate(newton / m, t), t)
    assert ours.expand() == sympy.integrate(newton, (t, 0, 1))
    assert ours.expand().coeff(g, 4) == sympy.Rational(17, 2520) * k**7 / m**3


@needs("form")
def test_the_scalar_force_attracts():
    os.symlink(ROOT / "configs", "configs")
    run(
        "expand --theory scalar-force --order g=2 --only noscaleless --legs z1 --observe p1 "
        "--numerators -o current.frm"
    )
    current, impulse, _ = form(Path("configs/impulse.frm").read_text()).split(";")
    # J = −g² m1 m2 (−i q)/q², with the sources of both bodies.
    factors = "Source(1,q1) Source(2,-q1) Den(q1) q1(mu) i_ g^2 m1 m2"
    assert sorted(current.removeprefix("J=").split("*")) == sorted(factors.split())
    factors = "-1/2 b(mu) b.b^-1 g^2 m1 m2 pi^-1 gamma^-1 v^-1"
    assert sorted(impulse.removeprefix("impulse=").split("*")) == sorted(factors.split())


def test_the_columns():
    (row,) = csv_rows(
        output("expand --theory gravity --order kappa=2 --only noscaleless --legs z1")
    )
    assert list(row)[-5:] == ["family", "momenta", "species", "worldlines", "sources"]
    assert (row["legs"], row["worldlines"], row["sources"]) == ("0->1", "1 2", "q1->1 -q1->2")
    rows = csv_rows(output("expand --order g=4,m1=-1 --theory", json.dumps(THREE_BODIES)))
    assert all("m1^-1" in row["couplings"] for row in rows) and rows


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("{deflection: z, mass: m, potential: g h z}", "the term 'g h z': it names the deflection"),
        (
            "{deflection: z, mass: m, fields: [s], potential: g s^2}",
            "'g s^2': it has no field of the bulk",
        ),
        ("{deflection: z, mass: M, potential: g h}", "the mass 'M' is not a coupling"),
        ("{deflection: h, mass: m, potential: g h}", "'h' is declared twice"),
        ("{deflection: z, potential: g h}", "worldline 1 has no `mass`"),
        (
            "{deflection: z, mass: m, fields: [s], potential: g h},"
            " {deflection: y, mass: m, potential: g h s}",
            "s lives on worldline 1",
        ),
    ],
)
def test_a_mistake_in_a_theory(body, cause):
    theory = f"{{fields: [h], couplings: [g, m], worldlines: [{body}]}}"
    assert cause in refusal("expand --order g=2 --theory", theory)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "nothing bounds"),
        ("--order m1=2", "such as --order kappa=4"),
        ("--order kappa=4 -L 1", "no --loops"),
        ("--order kappa=4 --basis feynman", "BW basis"),
        ("--order kappa=4 --convention brandhuber", "convention guo"),
        ("--order kappa=4 --legs h,h --incoming p1", "not for worldlines"),
        ("--order kappa=4 --only onepi", "noscaleless"),
        ("--order kappa=20", "too large"),
    ],
)
def test_refusals(options, cause):
    assert cause in refusal(f"expand --theory gravity {options}")
