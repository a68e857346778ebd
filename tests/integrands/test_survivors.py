"""`--incoming` and `--unstable`, and which terms are singular."""

import re
from collections import Counter
from fractions import Fraction

import pytest
import sympy
from helpers.examples import examples
from helpers.graphs import graphs
from helpers.shell import csv_rows, output, refusal, run
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def blocks_of(vertices, lines, legs, routing):
    """For each block, the particles that come in and go out. A particle says if it is unstable."""
    block = list(range(vertices))
    for (u, v, _), letter in zip(lines, routing, strict=True):
        if letter == "F":
            block = [block[u] if b == block[v] else b for b in block]
    sides = {b: ([], []) for b in block}
    for (u, v, decays), letter in zip(lines, routing, strict=True):
        if letter != "F":
            earlier, later = (u, v) if letter == "P" else (v, u)
            sides[block[earlier]][1].append(decays)
            sides[block[later]][0].append(decays)
    for vertex, comes_in, decays in legs:
        sides[block[vertex]][not comes_in].append(decays)
    return list(sides.values())


def can_happen(block):
    few, many = sorted(block, key=len)
    return len(few) > 1 or (len(few) == 1 and (len(many) == 1 or few[0]))


@examples(150)
@given(graphs(most_vertices=6, most_loops=3), st.data())
def test_the_survivors_are_those_of_a_plain_sifting(graph, data):
    at = data.draw(st.lists(st.integers(0, graph.vertices - 1), min_size=2, max_size=6))
    incoming = data.draw(st.sets(st.integers(1, len(at)), min_size=1, max_size=len(at) - 1))
    named = data.draw(st.sets(st.integers(1, len(at)), max_size=2))
    species = [data.draw(st.sampled_from("aab")) for _ in graph.edges]
    fields = data.draw(st.sets(st.sampled_from(species), max_size=1))
    off_shell = data.draw(st.sets(st.integers(1, len(species)), max_size=1))
    diagram = {"propagators": graph.edges, "legs": at, "species": species, "off_shell": off_shell}

    def is_lone(place):
        side = incoming if place in incoming else set(range(1, len(at) + 1)) - incoming
        return len(side) == 1 < len(at) - 1 or (len(at) == 2 and bool(named))

    legs = [(v, n in incoming, n in named or is_lone(n)) for n, v in enumerate(at, start=1)]
    lines = [(*edge, field in fields) for edge, field in zip(graph.edges, species, strict=True)]
    expected = {
        routing: weight
        for routing, weight in magnus.dress(diagram, basis="feynman").items()
        if len(blocks := blocks_of(graph.vertices, lines, legs, routing)) == 1
        or all(map(can_happen, blocks))
    }
    assert magnus.dress(diagram, incoming=incoming, unstable=[*named, *fields]) == expected


# From a brute force that shares no code with magnus.
@pytest.mark.parametrize(
    ("options", "every", "surviving", "size"),
    [
        ("phi3 -L 1", 792, 41, "87/4"),
        ("phi3 -L 2", 95_523, 545, "192"),
        ("phi3 -L 2 --only notadpole,nosigma", 37_215, 114, "469/6"),
        ("phi4 -L 3 --only notadpole,nosigma", 1_812, 69, "559/32"),
        ("phi3 -L 3", None, 8_236, "71645/32"),
    ],
)
def test_the_counts_for_two_to_two(options, every, surviving, size):
    request = f"expand --legs 4 --exact --potential {options}"
    rows = csv_rows(output(f"{request} --incoming p1,p2 --keep-singular"))
    assert len(rows) == surviving
    assert sum(abs(Fraction(row["coefficient"])) for row in rows) == Fraction(size)
    assert every is None or output(f"{request} --basis feynman").count("\n") == every + 1


def test_the_chain_of_bubbles_is_a_phase_shift():
    coupling, real, rho = sympy.symbols("lambda R rho")
    chi = 0
    for term in magnus.expand("phi4", loops=4, legs=4, incoming="p1,p2", only="notadpole,nosigma"):
        feynman, wightman = Counter(term.graph.feynman), Counter(term.graph.wightman)
        is_chain = {*feynman.values(), *wightman.values()} <= {2}
        if is_chain and term.legs[0] == term.legs[1] and term.legs[2] == term.legs[3]:
            bubbles = (2 * sympy.I * (real + sympy.I * rho)) ** len(feynman) * (4 * rho) ** len(
                wightman
            )
            chi += term.coefficient * sympy.I**term.i * coupling**term.graph.vertices * bubbles
    exact = sympy.atan(rho * coupling / (1 + coupling * real)) / rho
    assert sympy.expand(chi - exact.series(coupling, 0, 6).removeO()) == 0


def up_to_sign(text):
    vector = sympy.sympify(text)
    return frozenset({vector, -vector})


@pytest.mark.parametrize("unstable", [(), "phi"])
def test_which_terms_are_singular(unstable):
    harmful = {up_to_sign(text) for text in ("0", "p1", "p2", "p3", "p1+p2+p3")}
    up_to_sign_of, seen = {}, Counter()
    for term in magnus.expand("phi3+phi4", 4, 2, legs=4, incoming="p1,p2", unstable=unstable):
        up_to_sign_of |= {
            text: up_to_sign(text) for text in term.momenta if text not in up_to_sign_of
        }
        momenta = [up_to_sign_of[text] for text in term.momenta]
        on_shell = momenta[len(term.graph.feynman) :]
        expected = bool(harmful.intersection(momenta)) or any(
            momenta.count(k) > 1 for k in on_shell
        )
        assert term.singular == expected
        seen[expected] += 1
    assert len(seen) == 2


def test_no_filter_is_advised_without_its_cost():
    request = "expand --potential phi3 --legs 4 -L 2 --exact"
    for options in ("", "--incoming p1,p2 --keep-singular"):
        notes = [n for n in run(f"{request} {options}").stderr.splitlines() if "singular:" in n]
        assert len(notes) == 3
        assert all("drops regular terms too" in note for note in notes if "nosigma" in note)
    assert run(f"{request} --only nosigma,notadpole").stderr == ""


def test_the_vacuum_polarisation_in_an_exchange_is_regular():
    exchange = {"propagators": "1--2 2--3 2--3 3--4", "legs": [1, 4, 1, 4]}
    terms = magnus.dress(exchange, integrand=True, incoming="1,2")
    assert [(term.routing, term.singular) for term in terms] == [("FFFF", False)]


def test_a_familys_number_is_that_of_its_diagram():
    def legs(options):
        rows = csv_rows(output(f"expand --theory toy --legs sigma,phi,phi -L 2 {options}"))
        return {row["family"]: (row["legs"], row["couplings"]) for row in rows}

    every = legs("--incoming p1 --keep-singular")
    for options in ("", "--observe p2", "--observe p1 --brackets 3"):
        assert {} != legs(options).items() <= every.items()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--theory heavy-field --legs phi,phi,phi,phi --incoming 1,2", "to be stable; --unstable"),
        (
            "--theory toy --legs sigma,phi,phi --incoming p1",
            "leg 1 stands alone, so it was taken to be unstable",
        ),
        ("--potential phi3 --legs 3 --incoming p1", "cannot happen on the mass shell"),
    ],
)
def test_notes(options, said):
    assert said in run(f"expand -L 1 {options}").stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--legs 4 --incoming p1,p2,p3,p4", "none goes out"),
        ("--legs 4 --incoming p1,1", "twice"),
        ("--legs 4 --incoming p5", "not a leg"),
        ("--legs 4 --incoming p1,p2 --basis bw", "needs --basis feynman"),
        ("--legs 4 --incoming p1,p2 --unstable psi", "neither a field nor a leg"),
        ("--legs 4 --unstable phi", "needs --incoming"),
        ("--incoming p1", "needs --legs"),
    ],
)
def test_refusals(options, cause):
    assert cause in refusal(f"expand --potential phi3 -V 2 {options}")


def test_a_dry_run_counts_the_survivors():
    summary = output(
        "expand --potential phi3 --legs 4 -L 2 --exact --incoming p1,p2 --keep-singular --dry-run"
    )
    assert re.search(r"In all: 545 terms", summary)


def test_a_field_stands_for_all_of_its_legs():
    process = "expand --theory heavy-field --legs sigma,phi,sigma,phi -L 1 --incoming"
    assert output(process, "sigma") == output(process, "p1,p3") != output(process, "p1,p2")
    assert "one leg twice" in refusal(process, "sigma,p1")
