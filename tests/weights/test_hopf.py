"""The Hopf algebra: its axioms, ω from its antipode, Wilson lines, and the sum rules."""

import json
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import prod
from pathlib import Path

import networkx
import pytest
import sympy
import yaml
from helpers.graphs import graphs
from helpers.programs import check_compiles
from helpers.shell import ROOT, large, needs, output, refusal, run
from hypothesis import given

import magnus_cli as magnus
from magnus_cli import Graph
from magnus_cli.weights import hopf
from magnus_cli.weights.formulas.polynomial import polynomial
from magnus_cli.weights.graphs.graph import describe
from magnus_cli.weights.paper.function_e import function_e

TRIANGLE = "{red: [1->2, 2->3, 1->3]}"


def key(factors):
    return tuple(sorted(str(graph.canonical()) for graph in factors if graph.vertices > 1))


def test_the_red_triangle():
    edge, double = Graph(red="1->2"), Graph(red="1->2 1->2")
    cycle, whole = Graph(red="1->2 2->1", allow_cycles=True), Graph(red="1->2 1->3 2->3")
    lone = Graph(red=[])
    assert set(magnus.coproduct(TRIANGLE)) == {
        (1, (), whole),
        (2, (edge,), double),
        (1, (edge,), cycle),
        (1, (whole,), lone),
    }
    terms = {(-1, (whole,)), (2, (edge, double)), (1, (edge, cycle))}
    assert set(magnus.antipode(TRIANGLE)) == terms
    assert (magnus.coproduct(lone), magnus.antipode(lone)) == ([(1, (), lone)], [(1, ())])
    assert eval(repr(cycle)) == cycle


@pytest.mark.parametrize(
    ("graph", "partitions", "coefficients"),
    [
        (TRIANGLE, 5, "1/3 -1/2 1/6"),
        ("{red: [1->2, 1->3], blue: [2->3]}", 5, "-1/6 0 1/6"),
        ("{red: [1->2, 1->3, 2->4, 3->4]}", 12, "-1/6 5/12 -1/3 1/12"),
        (ROOT / "configs/graph.yaml", 20, "1/20 -1/24 -1/12 1/24 1/30"),
        ("{retarded: [1->2, 2->3], cut: [1--3]}", 5, "1/3 0 -1/12"),
    ],
)
def test_known_polynomials(graph, partitions, coefficients):
    text = output("hopf --antipode --format json", graph)
    found = json.loads(text)
    assert found == yaml.safe_load(output("hopf --antipode", graph))
    assert found["polynomial"] == coefficients.split() == list(map(str, magnus.polynomial(graph)))
    assert sum(term["coefficient"] for term in found["coproduct"]) == partitions
    for term, ours in zip(found["coproduct"], magnus.coproduct(graph), strict=True):
        assert magnus.polynomial(term["quotient"]) == magnus.polynomial(ours.quotient)
    dyson = sum(magnus.polynomial(graph))
    assert f"add up to {dyson}, and D = P(1) is {dyson}." in output("hopf --format table", graph)


@given(graphs(most_vertices=5, most_loops=3))
def test_the_coproduct_is_coassociative_and_the_antipode_is_its_inverse(graph):
    left, right, inverse, other_inverse = Counter(), Counter(), Counter(), Counter()
    for n, blocks, quotient in magnus.coproduct(describe(graph)):
        for m, middle, last in magnus.coproduct(quotient):
            right[key(blocks), key(middle), key([last])] += n * m
        for parts in product(*map(magnus.coproduct, blocks)):
            inner = key(block for part in parts for block in part.blocks)
            middle = key(part.quotient for part in parts)
            left[inner, middle, key([quotient])] += n * prod(part.coefficient for part in parts)
        for m, factors in magnus.antipode(quotient):
            inverse[key([*blocks, *factors])] += n * m
        for parts in product(*map(magnus.antipode, blocks)):
            factors = [factor for part in parts for factor in part.factors]
            other_inverse[key([*factors, quotient])] += n * prod(p.coefficient for p in parts)
    assert left == right
    unit = {(): 1} if graph.vertices == 1 else {}
    assert {k: n for k, n in inverse.items() if n} == unit
    assert {k: n for k, n in other_inverse.items() if n} == unit


@cache
def leading(graph):
    return magnus.polynomial(graph)[-1]


@cache
def leading_after_antipode(graph):
    return sum(n * prod(map(leading, factors)) for n, factors in magnus.antipode(graph))


def dyson(graph):
    return Fraction(-1, 2) ** len(graph.retarded) if graph.basis == "bw" else int(not graph.red)


@pytest.mark.parametrize("basis", ["color", "bw"])
@pytest.mark.parametrize("vertices", [3, large(4)])
def test_omega_from_the_antipode(basis, vertices):
    from_antipode = magnus.convolve(dyson, leading_after_antipode)
    for graph, omega, _ in magnus.enumerate_graphs(vertices, exact=True, basis=basis):
        sign = (-1) ** ((graph.loops - len(graph.cut)) // 2) if basis == "bw" else 1
        assert from_antipode(graph) == sign * omega


@pytest.mark.large
@pytest.mark.parametrize("basis", ["color", "bw"])
@pytest.mark.parametrize("shard", range(4))
def test_omega_from_the_antipode_with_five_vertices(basis, shard):
    """As above, without the library's objects, and without the terms in which D is 0."""
    ell = cache(lambda graph: polynomial(graph)[-1] if basis == "bw" else function_e(graph))

    @cache
    def after_antipode(graph):
        return sum(n * prod(map(ell, fs)) for n, fs in hopf.antipode(graph) if all(map(ell, fs)))

    for row in list(magnus.enumerate_graphs(5, exact=True, basis=basis))[shard::4]:
        graph = row.graph._graph
        terms = ((n * prod(map(dyson, blocks)), rest) for n, blocks, rest in hopf.coproduct(graph))
        sign = (-1) ** ((graph.loops - len(graph.cut)) // 2) if basis == "bw" else 1
        assert sum(d * after_antipode(rest) for d, rest in terms if d) == sign * row.omega


def test_convolve_gives_each_lone_vertex_to_the_first_function():
    assert magnus.convolve(lambda graph: 2, lambda graph: 1)(TRIANGLE) == 8 + 3 * 4 + 2


@pytest.mark.parametrize(
    ("graph", "value"),
    [
        ("{blue: [1->2, 2->1]}", "1"),
        ("{red: [1->2], blue: [2->1]}", "-1/2"),
        ("{red: [1->2, 2->3], blue: [3->1]}", "1/3"),
        ("{red: [3->1], blue: [1->2, 2->3]}", "-2/3"),
        ("{red: [1->2, 2->3, 3->1]}", "0"),
    ],
)
def test_omega_with_a_cycle_in_time(graph, value):
    assert "--allow-cycles" in refusal("omega", graph)
    one = output("omega --allow-cycles --format csv", graph).splitlines()[1]
    many = output("omega --allow-cycles --format csv", stdin=f"- {graph}\n" * 1000)
    assert one.split(",")[4] == value
    assert many.splitlines()[1:] == [one] * 1000
    held = Graph(**yaml.safe_load(graph), allow_cycles=True)
    assert {row[1:] for row in magnus.weigh([held] * 30)} == {(Fraction(value), magnus.sigma(held))}
    assert repr(magnus.draw(held)) == "<Sheet of 1>"
    for call in (
        lambda: magnus.explain(held),
        lambda: magnus.omega(held, "murua"),
        lambda: magnus.omega(held, "contraction"),
        lambda: magnus.convert(magnus.weigh([held]), "bw"),
    ):
        with pytest.raises(magnus.InputError, match="cycle in time"):
            call()


def test_what_has_no_value_or_is_too_large_is_refused():
    assert "BW" in refusal("omega --allow-cycles", "{retarded: [1->2, 2->3, 3->1]}")
    with pytest.raises(magnus.InputError, match="BW"):
        magnus.omega(Graph(retarded="1->2 2->1", allow_cycles=True))
    assert "falls apart" in refusal("hopf", "{red: [1->2, 3->4]}")
    assert "limit" in refusal("hopf", str(Graph(red=list(pairwise(range(40))))))
    assert "limit" in refusal("hopf --antipode", str(Graph(red=list(combinations(range(9), 2)))))


def by_replicas(gluons, web, other):
    def sorts(f):
        return all(
            sorted(line, key=f.get) == list(goal) for line, goal in zip(web, other, strict=True)
        )

    maps = (
        dict(zip(gluons, f, strict=True)) for f in product(range(len(gluons)), repeat=len(gluons))
    )
    onto = ((max(f.values()) + 1, f) for f in maps if max(f.values()) + 1 == len({*f.values()}))
    return sum(Fraction((-1) ** (k - 1), k) for k, f in onto if sorts(f))


def by_omega(web, other):
    red, blue = [], []
    for line, goal in zip(web, other, strict=True):
        for a, b in pairwise(goal):
            if line.index(a) < line.index(b):
                blue.append((b, a))
            else:
                red.append((a, b))
    return magnus.omega(Graph(red=red, blue=blue, allow_cycles=True))


@pytest.mark.parametrize(
    ("lines", "rank"),
    [
        (["a", "ab", "b"], 1),
        (["ab", "ab"], None),
        (["ab", "bc", "ca"], 4),
        (["ab", "bc", "cd", "da"], None),
        large(["abc", "abd", "cd"], None),
    ],
)
def test_a_web_mixing_matrix_is_that_of_the_replica_trick(lines, rank):
    """Gardi, Laenen, Stavenga and White, arXiv:1008.0098."""
    webs = list(product(*map(permutations, lines)))
    gluons = sorted({*"".join(lines)})
    matrix = sympy.Matrix([[by_omega(web, other) for other in webs] for web in webs])
    for row, web in list(enumerate(webs))[:: 1 + len(webs) // 5]:
        assert list(matrix[row, :]) == [by_replicas(gluons, web, other) for other in webs]
    assert matrix * matrix == matrix
    assert not any(matrix * sympy.ones(len(webs), 1))
    assert rank in (None, matrix.trace())


@pytest.mark.parametrize(
    "diagram", [networkx.cycle_graph(3), networkx.diamond_graph(), networkx.complete_graph(4)]
)
def test_the_sum_rules_count_what_the_tutte_polynomial_does(diagram):
    x, y = sympy.symbols("x y")
    tutte = networkx.tutte_polynomial(diagram) * (-1) ** (len(diagram) - 1)
    edges = list(diagram.edges)
    loops = len(edges) - len(diagram) + 1
    routings = magnus.dress(edges).items()
    assert sum(w for r, w in routings if r.count("C") == loops) == tutte.subs({x: 1, y: 1})
    turned = product(*[(edge, edge[::-1]) for edge in edges])
    total = sum(magnus.omega(Graph(red=arrows, allow_cycles=True)) for arrows in turned)
    assert total == tutte.subs({x: 1, y: 0})


@needs("pdflatex")
@pytest.mark.parametrize("name", ["latex", "tikz"])
def test_the_latex_compiles(name):
    run(
        f"hopf --antipode --format {name} -o page.tex",
        "{retarded: [1->2, 2->3, 1->3], cut: [1--3]}",
    )
    check_compiles()
    assert "otimes" in Path("page.tex").read_text()


def test_wolfram_has_the_terms_of_the_json():
    text = output("hopf --antipode --format wolfram", TRIANGLE)
    assert '"polynomial" -> {1/3, -1/2, 1/6}' in text
    assert (text.count('"quotient"'), text.count('"factors"')) == (4, 3)
    assert text.count("<|") == text.count("|>")
