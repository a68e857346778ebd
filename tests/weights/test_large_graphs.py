"""ω, e and P of large graphs: each way against the others, and rules that hold at any size."""

import random
from fractions import Fraction
from itertools import combinations, product
from math import factorial, prod

import pytest
from helpers.graphs import graphs
from helpers.shell import at_terminal, large, output, refusal, run
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.weights.formulas import polynomial as ways
from magnus_cli.weights.formulas import summing_out
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.formulas.levels import values_by_levels
from magnus_cli.weights.formulas.orderings import count_beginnings, values_by_orderings
from magnus_cli.weights.graphs.graph import components, describe, make_graph, reverse
from magnus_cli.weights.paper import contraction_rules as rules
from magnus_cli.weights.paper.function_e import function_e, ordering_arrows
from magnus_cli.weights.recursion import omega_by_rules


def ladder(rungs):
    rails = [(v, v + 2) for v in range(1, 2 * rungs - 1)]
    return [(2 * i - 1, 2 * i) for i in range(1, rungs + 1)] + rails


def wheel(size):
    spokes = [(1, v) for v in range(2, size + 1)]
    return [*spokes, *((v, v + 1) for v in range(2, size)), (2, size)]


def thin(basis, size, width, seed, loops=None):
    """A random part of a `width`-tree, with random arrows and labels, and no operator cycle."""
    chance = random.Random(seed)
    cliques, tree, others = [[0]], [], []
    for vertex in range(1, size):
        clique = chance.choice(cliques[-3:])
        tree.append((clique[-1], vertex))
        others += [(u, vertex) for u in clique[:-1]]
        cliques.append([*chance.sample(clique, min(len(clique), width - 1)), vertex])
    pairs = tree + chance.sample(others, loops or len(others) // 4 * 2)
    time, order = (chance.sample(range(size), size) for _ in range(2))
    arrows = [(u, v) if time[u] < time[v] else (v, u) for u, v in pairs]
    blue = [(u, v) for u, v in arrows if basis == "color" and order[u] > order[v]]
    return make_graph(basis, size, set(arrows) - set(blue), blue)


def summed_out(graph):
    return ways._interpolated(ways.values_by_plan(graph, ways.plan_for(graph)))[
        : graph.vertices + 1
    ]


def counted(graph, x):
    def weight(f):
        if graph.basis == "bw":
            return prod(Fraction(1 if f[u] < f[v] else -1, 2) for u, v in graph.retarded)
        return all(f[u] < f[v] for u, v in graph.red) and all(f[u] >= f[v] for u, v in graph.blue)

    return sum(map(weight, product(range(x), repeat=graph.vertices)))


PAIRS = st.lists(st.permutations(range(4)).map(lambda order: tuple(order[:2])), max_size=5)


@given(st.sampled_from(["color", "bw"]), PAIRS, PAIRS)
def test_the_polynomial_counts_the_maps_also_with_cycles(basis, first, second):
    graph = make_graph(basis, 4, first, second)
    coefficients = ways.polynomial(graph)
    for x in range(1, 5):
        assert sum(c * x**n for n, c in enumerate(coefficients, 1)) == counted(graph, x)
    factor, simpler = ways.simplified(graph)
    for part in components(simpler) if factor else ():
        if part.edges:
            assert summed_out(part) == ways._interpolated(values_by_levels(part))


@pytest.mark.parametrize("basis", ["color", "bw"])
@pytest.mark.parametrize("seed", [*range(6), *map(large, range(6, 40))])
def test_summing_out_equals_the_sum_over_subsets_and_the_contraction_rules(basis, seed):
    size = 14 - seed % 6
    dense = thin(basis, size, 2 + seed % 3, seed)
    assert summed_out(dense) == ways._interpolated(values_by_orderings(dense))
    sparse = thin(basis, size - 2 * (seed < 6), 3, seed, loops=2)
    sign = -(Fraction(-1, 2) ** len(sparse.edges)) if basis == "bw" else 1
    assert sign * summed_out(sparse)[1] == omega_by_rules(sparse) == closed_form(sparse)
    if basis == "color":
        assert ways.e(dense) == function_e(dense) == summed_out(dense)[-1]


@given(graphs("color", most_vertices=7, most_loops=0))
def test_the_subsets_that_respect_the_operator_order_are_counted(graph):
    subsets = (set(s) for n in range(8) for s in combinations(range(graph.vertices), n))
    arrows = ordering_arrows(graph)
    assert count_beginnings(graph) == sum(all(u in s for u, v in arrows if v in s) for s in subsets)


# A separate program found these, with whole matrices and one prime at a time.
@pytest.mark.parametrize(
    ("edges", "value"),
    [
        (ladder(9), "-5293/3136573440"),
        (ladder(21), "-145097481122417/3377959669358552678400"),
        (ladder(31), "19136388566921343190402770637/26446862512320020522197194689740800"),
        (wheel(31), "-1862685992382899/440489017829700403200"),
        large(wheel(51), "-15851144734742738524849503656292221/4038442035453372186293805934182400"),
    ],
)
def test_ladders_and_wheels(edges, value):
    assert magnus.omega(magnus.Graph(retarded=edges)) == Fraction(value)


@pytest.mark.parametrize("basis", ["color", "bw"])
@pytest.mark.parametrize(("size", "width"), [(24, 3), large(44, 2), large(36, 3), large(26, 4)])
def test_the_rules_hold_on_large_graphs(basis, size, width):
    graph = next(filter(closed_form, (thin(basis, size, width, seed) for seed in range(100))))
    value = closed_form(graph)
    turned = make_graph(basis, size, *map(reverse, graph[2:]))
    assert closed_form(turned) == value
    edge = next(edge for edge in graph.edges if not rules.cycle_if_turned(graph, edge))
    both = [rules.color_contraction_rule, rules.color_deletion_rule]
    for rule in both if basis == "color" else [rules.retarded_rule]:
        assert sum(f * closed_form(other) for f, other in rule(graph, edge).terms) == value


def test_a_red_chain_keeps_its_omega_when_its_ends_are_joined():
    chain = [(v, v + 1) for v in range(39)]
    closed = make_graph("color", 40, [*chain, (0, 39)])
    assert closed_form(closed) == summed_out(closed)[1] == Fraction(-1, 40)


def test_a_dense_colour_graph_with_few_orders_is_no_work():
    complete = magnus.Graph(red=list(combinations(range(44), 2)))
    assert (magnus.omega(complete), magnus.e(complete)) == (
        Fraction(-1, 44),
        Fraction(1, factorial(44)),
    )


@pytest.mark.parametrize("basis", ["color", "bw"])
def test_the_polynomial_of_a_large_tree(basis):
    tree = thin(basis, 40, 1, 0)
    found = ways.polynomial(tree)
    assert found[0] == closed_form(tree)
    assert found == [ways.simplified(tree)[0] * c for c in summed_out(tree)[1:]]


def test_e_of_large_graphs():
    """The orders of a ladder are the ballot sequences, and a tree has the hook formula."""
    catalan = factorial(60) // factorial(30) // factorial(31)
    assert magnus.e(magnus.Graph(retarded=ladder(30))) == Fraction(catalan, factorial(60))
    binary_tree = magnus.Graph(blue=[(v // 2, v) for v in range(2, 64)])
    assert magnus.e(binary_tree) == Fraction(
        1, prod((2**k - 1) ** 2 ** (6 - k) for k in range(1, 7))
    )


def test_a_sum_that_would_not_be_exact_is_noticed(monkeypatch):
    monkeypatch.setattr(summing_out, "_LARGEST_EXACT", 1 << 24)
    with pytest.raises(OverflowError):
        summed_out(thin("bw", 40, 3, 0))


def test_verify_and_read_table_take_a_large_graph():
    text = str(magnus.Graph(retarded=ladder(13)))
    table = output("omega --format csv", text)
    assert next(magnus.read_table(text)).omega == next(magnus.read_table(table)).omega != 0
    right = text[:-1] + f", omega: {magnus.omega(text)}}}"
    assert run("verify", right).stderr.startswith("OK")
    assert "omega" in run("verify", stdin=text[:-1] + ", omega: 1/7}", status=1).stderr


@pytest.mark.parametrize("basis", ["color", "bw"])
def test_a_graph_that_is_too_hard_is_refused_with_the_reason(basis):
    graph = make_graph(
        basis, 70, random.Random(0).sample([*product(range(35), range(35, 70))], 301)
    )
    assert "neighbours left" in refusal("omega", describe(graph))


@pytest.mark.large
def test_a_long_sum_shows_its_progress():
    assert "of a large graph" in at_terminal("omega", str(magnus.Graph(retarded=ladder(81))))[1]
