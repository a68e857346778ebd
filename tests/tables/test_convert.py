"""The change of basis."""

import random
import re
from collections import Counter
from fractions import Fraction
from math import prod
from pathlib import Path

import networkx
import pytest
from helpers.graphs import graphs, parse, table
from helpers.shell import csv_rows, output, refusal, run, start
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus
from magnus_cli.tables.classifying.listing import painting
from magnus_cli.tables.writing.table_formats import table_format
from magnus_cli.weights.arrays.basis_change import basis_terms, change_basis
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.formulas.exact import fractions_of
from magnus_cli.weights.graphs.graph import describe, make_graph


@pytest.mark.parametrize(
    "size", ["-V 5 -L 3", "-V 4 -L 3 --descendants", "-V 1", "-V 3 -L 5 --exact --descendants"]
)
def test_there_and_back_gives_the_enumerated_bytes(size):
    color, bw = output(f"enumerate {size}"), output(f"enumerate {size} --basis bw")
    assert output("convert --to bw", stdin=color) == bw
    assert output("convert --to color", stdin=bw) == color


@pytest.mark.parametrize(("source", "to"), [("color", "bw"), ("bw", "color")])
def test_tables_without_their_zeros(source, to):
    nonzero = output(f"enumerate -V 4 --nonzero --basis {source}")
    assert output(f"convert --to {to}", stdin=nonzero) == output(f"enumerate -V 4 --basis {to}")
    again = output(f"convert --to {to} --nonzero", stdin=nonzero)
    assert again == output(f"enumerate -V 4 --basis {to} --nonzero")


@pytest.mark.parametrize("size", ["-V 5 -L 2", "-V 3 -L 4 --descendants"])
def test_a_table_without_cuts_goes_through_the_cut_rule(size):
    converted = output("convert --to color", stdin=output(f"enumerate {size} --basis bw --no-cuts"))
    even = [row for row in csv_rows(output(f"enumerate {size}")) if int(row["loops"]) % 2 == 0]
    assert csv_rows(converted) == even


def test_several_files_are_one_table():
    for loops in (0, 2):
        run(f"enumerate -V 4 -L {loops} --exact --basis bw --no-cuts -o BW_V4_L{loops}.m")
    assert "the table lacks" in refusal("convert --to color BW_V4_L2.m")
    assert len(csv_rows(output("convert --to color BW_V4_L0.m BW_V4_L2.m"))) == 52 + 156


def test_labels_and_order_of_the_input_do_not_matter():
    chance, rows = random.Random(0), table(4, 2, descendants=True)
    chance.shuffle(rows)
    relabelled = [
        r._replace(
            graph=r.graph.relabelled(chance.sample(range(r.graph.vertices), r.graph.vertices))
        )
        for r in rows
    ]
    text = "".join(table_format("csv", "color").table(relabelled))
    run("verify", stdin=text)
    assert output("convert --to bw", stdin=text) == output(
        "enumerate -V 4 -L 2 --descendants --basis bw"
    )


def test_a_topology_with_too_many_symmetries_to_list():
    stars = [[(0, v) if v <= n else (v, 0) for v in range(1, 9)] for n in range(9)]
    listed = "".join(f"- {describe(make_graph('bw', 9, edges))}\n" for edges in stars)
    color = output("convert --to color", stdin=output("omega --format csv", stdin=listed))
    # Eight leaves, each of one of four kinds.
    assert "OK: 165 rows" in run("verify", stdin=color).stderr


def with_omegas(text, change):
    header, *lines = text.splitlines()
    cells = [line.split(",") for line in lines]
    rows = [[*c[:4], str(change(n, Fraction(c[4]))), c[5]] for n, c in enumerate(cells)]
    return "\n".join([header, *map(",".join, rows)]) + "\n"


def test_the_values_come_from_the_input():
    color, bw = (
        with_omegas(output(f"enumerate -V 4 --basis {b}"), lambda _, w: 7 * w)
        for b in ("color", "bw")
    )
    assert output("convert --to bw", stdin=color) == bw
    assert output("convert --to color", stdin=bw) == color


def test_values_that_contradict_each_other_are_refused():
    spoilt = with_omegas(output("enumerate -V 3"), lambda n, omega: omega + (n == 15))
    assert "contradict" in refusal("convert --to bw", stdin=spoilt)


@pytest.mark.parametrize(("source", "to"), [("color", "bw"), ("bw", "color")])
def test_a_missing_row_is_named(source, to):
    *lines, last = output(f"enumerate -V 3 --basis {source} --nonzero").splitlines(keepends=True)
    message = refusal(f"convert --to {to}", stdin="".join(lines))
    named = message[message.index("{") : message.index("}") + 1]
    assert parse(named) == parse(lines[0] + last)


def test_two_values_for_one_graph_are_refused():
    text = "red,blue,omega\n1->2,,-1/2\n,1->2,1/2\n2->1,,1/3\n"
    assert "line 4" in refusal("convert --to bw", stdin=text)


@given(graphs("bw", most_vertices=5, most_loops=3), st.data())
def test_the_directed_completion_does_not_matter(graph, data):
    waiting, order = set(range(graph.vertices)), []
    while waiting:
        free = sorted(waiting - {v for u, v in graph.red_or_retarded if u in waiting})
        order.append(data.draw(st.sampled_from(free)))
        waiting.remove(order[-1])
    arrows = sorted(tuple(sorted(edge, key=order.index)) for edge in graph.edges)
    sizes = list(Counter(arrows).values())
    painted = [painting(arrows, sizes, n) for n in range(prod(size + 1 for size in sizes))]
    color = fractions_of([closed_form(make_graph("color", graph.vertices, *p)) for p in painted])
    values = change_basis(color.only(None), sizes, graph.loops, "bw").only(0)
    position = [make_graph("bw", graph.vertices, *p) for p in painted].index(graph)
    assert values.at(position) == closed_form(graph)


@given(graphs(most_vertices=5, most_loops=3))
def test_the_terms_of_one_graph_add_up(graph):
    assert sum(term.contribution for term in basis_terms(graph)) == closed_form(graph)


def test_the_terms_of_the_papers_example():
    rows = csv_rows(output("convert --to color", "{retarded: [1->2, 2->4, 1->3], cut: [3--4]}"))
    assert {row["factor"] for row in rows} == {"1/8", "-1/8"}
    assert sum(Fraction(row["contribution"]) for row in rows) == Fraction(-1, 12)


def test_the_same_basis_changes_only_the_format():
    Path("t.csv").write_text(with_omegas(output("enumerate -V 3"), lambda _, omega: omega + 1))
    assert (
        output("convert --to colour", stdin=output("convert --to color t.csv --format json"))
        == Path("t.csv").read_text()
    )


def test_values_too_large_for_64_bits_stay_exact():
    factor = Fraction(10**30 + 1, 7**30)
    color, bw = (
        with_omegas(output(f"enumerate -V 4 -L 2 --basis {b}"), lambda _, w: factor * w)
        for b in ("color", "bw")
    )
    assert output("convert --to bw", stdin=color) == bw
    assert output("convert --to color", stdin=bw) == color


@pytest.mark.large
def test_a_long_conversion_says_its_size_and_streams():
    run("enumerate -V 7 -L 6 --basis bw --no-cuts -o bw.csv")
    process = start("convert --to color bw.csv")
    assert [process.stdout.readline() for _ in range(2)][1] == "1,0,,,1,1\n"
    process.stdout.close()
    assert re.search(r"writing 20\d,\d{3},\d{3} rows", process.stderr.read())
    assert process.wait() == 0


@pytest.mark.parametrize("options", ["", "--nonzero", "--basis bw", "--basis bw --no-cuts"])
@pytest.mark.parametrize(
    ("lines", "size"),
    [("1--2 2--3 3--4 1--4 1--3", "-V 4 -L 2"), ("b--a a--b a--c a--b", "-V 3 -L 2 --descendants")],
)
def test_one_topology_has_its_rows_of_the_table(options, lines, size):
    def shape(edges):
        return networkx.MultiGraph([tuple(re.split("-[->]", edge)) for edge in edges.split()])

    header, *rows = output(f"enumerate --exact {size} {options}").splitlines(keepends=True)
    on_it = [
        r for r in rows if networkx.is_isomorphic(shape(" ".join(r.split(",")[2:4])), shape(lines))
    ]
    assert on_it
    assert output(f"enumerate {options} --topology", f"propagators: {lines}") == header + "".join(
        on_it
    )


def test_the_coloured_trapezoids_of_the_paper():
    """Sec. 3.3 lists the values of half of them, and colour parity gives the other half."""
    rows = magnus.read_table(output("enumerate --topology '[1--2, 2--3, 3--4, 1--4]'"))
    trapezoid = magnus.Graph(retarded="1->2 2->3 3->4 1->4").canonical()
    found = [
        r.omega
        for r in rows
        if magnus.Graph(retarded=r.graph.red + r.graph.blue).canonical() == trapezoid
    ]
    half = [Fraction(n, 12) for n in (-3, 1, 1, -1, 0, -2, -2, 2)]
    assert sorted(found) == sorted(half + [-value for value in half])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "--vertices, or a --topology"),
        ("--topology '[1--1]'", "self-loop"),
        ("--topology '[1--2, 3--4]'", "falls apart"),
        ("--topology '[1--2, 2--3]' -V 2", "needs --vertices 3"),
        ("--topology '{{1<->2}, {1<->2}, {1<->2}}'", "one diagram"),
    ],
)
def test_a_topology_that_is_refused(options, cause):
    assert cause in refusal(f"enumerate {options}")


def test_a_wrong_omega_that_contradicts_nothing_is_for_verify():
    table = output("enumerate -V 3 -L 0 --exact --basis bw").replace("1/3", "1/5")
    assert "1/5" in output("convert --to color", stdin=table)
    assert "has omega 1/5" in run("verify", stdin=table, status=1).stderr
    assert "`magnus verify`" in " ".join(output("convert --help").split())


@pytest.mark.parametrize("cuts", [True, False])
@pytest.mark.parametrize("descendants", [True, False])
@pytest.mark.parametrize(("basis", "to"), [("color", "bw"), ("bw", "color")])
def test_the_library_converts_to_the_enumerated_values(basis, to, descendants, cuts):
    options = {"descendants": descendants, "cuts": cuts or basis == "color"}
    rows = list(magnus.enumerate_graphs(4, 2, basis=basis, **options))
    other = magnus.enumerate_graphs(4, 2, basis=to, descendants=descendants)
    converted = magnus.convert(rows, to)
    assert len(converted) >= 10
    assert set(converted) <= set(other)
