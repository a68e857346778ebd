"""`--observe` and `--brackets`."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import combinations_with_replacement, product

import networkx
import pytest
import sympy
from helpers.examples import examples
from helpers.graphs import graphs
from helpers.oscillator import Model, graph_sum, integrand, nested_brackets, one_field, total
from helpers.shell import csv_rows, large, output, refusal
from hypothesis import assume, given
from hypothesis import strategies as st

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

THEORY = "{fields: [s, [a, b]], couplings: [g, h], potential: g s a b + h/2 s^2}"
MODEL = Model(("s", "a", "b"), ("s", "b", "a"), ((1, "g", "sab"), (Fraction(1, 2), "h", "ss")))


@pytest.mark.parametrize(
    ("theory", "model", "field", "order"),
    [
        large(THEORY, MODEL, "a", 3),
        large(THEORY, MODEL, "s", 3),
        ("phi3", one_field((3,)), "phi", 3),
    ],
)
def test_the_nested_commutators_of_oscillators(theory, model, field, order):
    observed = model.conjugates[model.fields.index(field)]

    def from_graphs(brackets):
        integrands = []
        for count in range(order + 2):
            for others in combinations_with_replacement(model.fields, count):
                with suppress(magnus.InputError):  # No diagram can have these legs.
                    legs = (observed, *others)
                    terms = magnus.expand(theory, order, legs=legs, observe=1, brackets=brackets)
                    # The observed leg is not one of several alike.
                    parts = (integrand(term, legs) for term in terms)
                    alike = legs.count(observed)
                    integrands += [p._replace(coefficient=p.coefficient * alike) for p in parts]
        return graph_sum(model, integrands, observed=True)

    expected = list(nested_brackets(model, field, order))
    assert all(expected)
    assert [from_graphs(count) for count in range(1, order + 1)] == expected
    assert from_graphs(None) == total((1, part) for part in expected)


def weights(edges, root, **options):
    off_shell = options.pop("off_shell", ())
    diagram = {"propagators": edges, "legs": [root], "off_shell": off_shell}
    return magnus.dress(diagram, observe=1, instantaneous=bool(off_shell), **options)


def arrows_of(edges, routing):
    ways = zip(edges, routing, strict=True)
    return [edge if letter == "R" else edge[::-1] for edge, letter in ways if letter in "RA"]


@examples(100)
@given(graphs(most_vertices=7, most_loops=3), st.data())
def test_the_brackets_run_from_omega_to_the_retarded_rules(graph, data):
    edges, root = graph.edges, data.draw(st.integers(0, graph.vertices - 1))
    parts = [weights(edges, root, brackets=n) for n in range(1, graph.vertices + 2)]
    assert parts[0] == magnus.dress(edges)
    assert parts[-1] == {}
    summed = Counter()
    for part in parts:
        summed.update(part)
    whole = weights(edges, root)
    assert whole == {routing: weight for routing, weight in summed.items() if weight}
    for routing in whole:
        assert (
            len(networkx.ancestors(networkx.DiGraph(arrows_of(edges, routing)), root))
            == graph.vertices - 1
        )


def sum_over_maps(vertices, arrows, root, x):
    def term(f):
        outer = Counter([root, *(u if f[u] <= f[v] else v for u, v in arrows)])
        return (-1) ** sum(f[u] > f[v] for u, v in arrows) * all(
            outer[v] % 2 for v in range(vertices)
        )

    return sum(map(term, product(range(x), repeat=vertices)))


@examples(40)
@given(graphs(most_vertices=4, most_loops=2), st.data())
def test_the_fast_code_is_the_plain_sum_over_maps(graph, data):
    vertices, edges, x = graph.vertices, graph.edges, sympy.Symbol("x")
    root = data.draw(st.integers(0, vertices - 1))
    off_shell = data.draw(st.sets(st.integers(1, len(edges)), max_size=2))
    assume(
        not off_shell or networkx.is_forest(networkx.MultiGraph([edges[n - 1] for n in off_shell]))
    )
    expected = {n: Counter() for n in (None, *range(1, vertices + 1))}
    for routing in product(*("RA" if n + 1 in off_shell else "RAC" for n in range(len(edges)))):
        directed = networkx.DiGraph(arrows := arrows_of(edges, routing))
        uncut = len(arrows) - vertices + 1
        if len(directed) < vertices or uncut % 2 or not networkx.is_weakly_connected(directed):
            continue
        if not networkx.is_directed_acyclic_graph(directed):
            continue
        values = [(n, sum_over_maps(vertices, arrows, root, n)) for n in range(vertices + 1)]
        q = sympy.Poly(sympy.interpolate(values, x), x)
        key = "".join("O" if n + 1 in off_shell else letter for n, letter in enumerate(routing))
        for n, found in expected.items():
            number = Fraction(str(q.nth(n) if n else q(1)))
            found[key] += (-1) ** (vertices - 1) * Fraction(-1, 4) ** (uncut // 2) * number
    for n, found in expected.items():
        ours = weights(edges, root, brackets=n, off_shell=off_shell)
        assert ours == {routing: weight for routing, weight in found.items() if weight}


# From a brute force that shares no code with magnus.
@pytest.mark.parametrize(
    ("edges", "brackets", "expected"),
    [
        ("1--2", None, "A -1"),
        ("1--2", 2, "R 1/2 A -1/2"),
        ("1--2 2--3", None, "AA 1"),
        ("1--2 2--3", 2, "RR -1/2 AA 1/2"),
        ("1--2 2--3", 3, "RR 1/6 RA -1/6 AR -1/6 AA 1/6"),
        ("1--2 1--2 1--2", None, "AAA 1/4 ACC -1"),
        ("1--2 1--2 1--2", 2, "RRR -1/8 RCC 1/2 AAA 1/8 ACC -1/2"),
    ],
)
def test_known_weights(edges, brackets, expected):
    found, words = weights(edges, 1, brackets=brackets), expected.split()
    cuts_last = {routing: str(w) for routing, w in found.items() if "C" not in routing.rstrip("C")}
    assert cuts_last == dict(zip(words[::2], words[1::2], strict=True))


@pytest.mark.parametrize("vertices", [13, 15])
def test_large_trees_stay_exact(vertices):
    star = [(0, v) for v in range(1, vertices)]
    parts = [weights(star, 0, brackets=n) for n in (1, vertices)]
    towards_the_root = "A" * (vertices - 1)
    assert parts[0][towards_the_root] == magnus.omega(
        magnus.Graph(retarded=[e[::-1] for e in star])
    )
    # Q(x) is the sum of y^(V−1) up to x.
    assert parts[1][towards_the_root] == Fraction((-1) ** (vertices - 1), vertices)


@pytest.mark.parametrize("options", ["", "--brackets 2"])
def test_maxcut_selects_rows(options):
    request = f"expand --potential phi3+phi4 --legs 2 -L 2 --observe p2 {options}"
    every = csv_rows(output(request))
    wanted = [row for row in every if len(row["cut"].split()) == int(row["loops"])]
    assert csv_rows(output(f"{request} --only maxcut")) == wanted != every


@pytest.mark.parametrize("name", ["form", "wolfram"])
def test_the_heading_says_how_the_observable_follows(name):
    text = output(
        f"expand --potential phi3 --legs 3 -L 1 --observe p1 --brackets 2 --format {name}"
    )
    assert "phi(x) - Integral Gret(x,y) J(y)" in text
    assert "the part with 2 brackets" in text


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("expand --potential phi3 -V 2 --observe p1", "needs --legs"),
        ("expand --potential phi3 -V 2 --legs 2 --brackets 1", "needs --observe"),
        ("expand --potential phi3 -V 2 --legs 2 --observe p1 --basis feynman", "--basis bw"),
        ("expand --potential phi3 -V 2 --legs 2 --observe p1 --convention brandhuber", "chi"),
        ("dress [1--2] --observe 1", "needs the legs"),
        (
            "dress '{propagators: [1--2], legs: [p->1, -p->2]}' --observe p",
            "p stands for the legs 1 and 2",
        ),
        ("dress e1|2|3|4|5|6|7|8|9|A|B|C|D|EE|| --observe 1 --brackets 2", "too large"),
    ],
)
def test_refusals(command, cause):
    assert cause in refusal(command)
