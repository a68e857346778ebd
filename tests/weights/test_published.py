"""Published values and counts."""

from collections import Counter
from fractions import Fraction

import pytest
from helpers import published
from helpers.brute_force import least_image
from helpers.graphs import parse, table
from helpers.shell import csv_rows, output

from magnus_cli.tables.reading.inputs import read_graphs
from magnus_cli.weights.enumeration.counting import count_rows
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.graph import Section, make_graph
from magnus_cli.weights.methods import METHODS, omega


@pytest.mark.parametrize("method", METHODS)
def test_values_of_the_paper_and_its_notebook(method):
    values = published.PAPER | published.NOTEBOOK
    listed = "".join(f"- {graph}\n" for graph in values)
    assert output("omega --method", method, stdin=listed).split() == list(values.values())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("brackets", "value"), published.ROOTED_TREES.items())
def test_rooted_trees_of_kauri(brackets, value, method):
    edges, path = [], [0]
    for bracket in brackets[1:-1]:
        if bracket == "(":
            edges.append((len(edges) + 1, path[-1]))
            path.append(len(edges))
        else:
            path.pop()
    assert omega(make_graph("bw", len(edges) + 1, edges), method) == Fraction(value)


def test_the_tables_hold_the_published_values():
    for text, value in (published.PAPER | published.NOTEBOOK).items():
        graph = parse(text)
        rows = table(
            *graph.section, exact=True, basis=graph.basis, descendants=not graph.is_primary
        )
        alike = [
            row for row in rows if len(row.graph.red_or_retarded) == len(graph.red_or_retarded)
        ]
        found = (r.omega for r in alike if least_image(r.graph) == least_image(graph))
        assert next(found) == Fraction(value)


@pytest.mark.parametrize(("pentagon", "terms"), published.PENTAGON_TERMS.items())
def test_pentagons_term_for_term(pentagon, terms):
    rows = csv_rows(output("explain --root 1", pentagon))
    assert sorted(row["contribution"] for row in rows) == sorted(terms)


def test_24_of_the_64_colourings_of_the_tetrahedron_are_not_zero():
    assert Counter(bool(row.omega) for row in table(4, 3, exact=True)) == {True: 24, False: 40}


def counted(words):
    return Counter(tuple(map(int, line.split(",")[:2])) for line in output(words).split("\n")[1:-1])


def test_rows_of_bw_tables():
    rows = published.ACYCLIC_DIGRAPHS
    expected = {(v, L): n for v in rows for L, n in enumerate(rows[v]) if L % 2 == 0}
    assert counted("enumerate --vertices 7 --basis bw --no-cuts") == expected | {(1, 0): 1}


def test_rows_of_colour_tables():
    rows = published.COLOR_GRAPHS
    expected = {(v, L): n for v in range(2, 6) for L, n in enumerate(rows[v])}
    assert counted("enumerate --vertices 5") == expected | {(1, 0): 1}
    assert counted("enumerate -V 7 -L 1 --exact") == {(7, 1): rows[7][1]}


def test_rows_of_tree_tables():
    found = counted("enumerate -V 11 -L 0 --basis bw")
    assert all(found[v, 0] == published.ORIENTED_TREES[v] for v in range(8, 12))


def test_burnside_counts():
    plain = Selection("bw", cuts=False)
    for v, counts in published.COLOR_GRAPHS.items():
        assert [count_rows(Selection(), Section(v, L)) for L in range(len(counts))] == counts
    assert {v: count_rows(plain, Section(v, 0)) for v in range(8, 15)} == published.ORIENTED_TREES
    assert sum(count_rows(plain, Section(8, L)) for L in range(22)) == 10_018_044


@pytest.mark.parametrize(("section", "terms"), published.BRANDHUBER.items())
def test_phi3_tables_of_brandhuber_et_al(section, terms):
    def edges(digits):
        return [(int(u) - 1, int(v) - 1) for u, v in digits.split()]

    vertices, loops = section
    expected = [
        (least_image(make_graph("bw", vertices, edges(retarded), edges(cuts))), Fraction(1, n))
        for retarded, cuts, n in terms
    ]
    text = output(
        f"expand --potential phi3 --convention brandhuber --exact -V {vertices} -L {loops}"
    )
    found = [
        (least_image(entry.graph), Fraction(row["coefficient"]))
        for entry, row in zip(read_graphs(text), csv_rows(text), strict=True)
    ]
    assert sorted(found) == sorted(expected)
