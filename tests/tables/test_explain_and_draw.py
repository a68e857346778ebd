"""`explain` and `draw`."""

import re
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from math import prod
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers.examples import examples
from helpers.graphs import graphs
from helpers.published import BW_PENTAGON, COLOR_PENTAGON
from helpers.shell import at_terminal, csv_rows, output, refusal, run
from hypothesis import given

from magnus_cli.support.painting.scene import (
    PENS,
    VERTEX_RADIUS,
    edges_with_kinds,
    sheet,
    timed_panel,
)
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.graph import describe


@pytest.mark.parametrize("method", ["murua", "contraction"])
@given(graph=graphs(most_vertices=5))
def test_contributions_add_up_to_omega(method, graph):
    rows = csv_rows(output("explain --method", method, describe(graph)))
    assert sum(Fraction(row["contribution"]) for row in rows) == closed_form(graph)


@pytest.mark.parametrize("pentagon", [COLOR_PENTAGON, BW_PENTAGON])
def test_each_term_is_the_product_of_its_columns(pentagon):
    for row in csv_rows(output("explain", pentagon)):
        factors = [Fraction(row[column]) for column in ("omega_blocks", "e", "bernoulli", "p_size")]
        sign = (-1) ** int(row["l"]) * Fraction(-1, 4) ** int(row["m"])
        assert sign * prod(factors) == Fraction(row["contribution"]) != 0


def test_each_step_follows_from_later_ones():
    rows = csv_rows(output("explain --method contraction", BW_PENTAGON))
    assert len(rows) > 5
    for row in (row for row in rows if row["formula"]):
        terms = [term.split("#") for term in row["formula"].split()]
        factors = [Fraction(f.strip("()") + "1" * (f in "+-")) for f, _ in terms]
        values = [Fraction(rows[int(step) - 1]["omega"]) for _, step in terms]
        assert sum(f * v for f, v in zip(factors, values, strict=True)) == Fraction(row["omega"])


def test_the_root_must_be_a_semi_root():
    assert "semi-roots are b, c" in refusal("explain --root a", "{red: [a->b, a->c]}")
    assert csv_rows(output("explain --root c", "{red: [a->b, a->c]}"))[0]["blocks"].startswith(
        "{c}"
    )
    assert "one graph" in refusal("explain", stdin=output("enumerate -V 2"))


@examples(40)
@given(graphs(most_vertices=8, most_loops=6))
def test_time_runs_upwards_and_edges_keep_clear(graph):
    scene = sheet(
        [timed_panel(edges_with_kinds(graph), graph, "abcdefgh"[: graph.vertices], [])], 1
    )
    for (kind, (u, v)), (_, curve, arrowhead, _) in zip(
        edges_with_kinds(graph), scene.strokes, strict=True
    ):
        assert (curve.start, curve.end) == (scene.vertices[u], scene.vertices[v])
        assert bool(arrowhead) == (kind != "cut")
        assert kind == "cut" or curve.start.imag < curve.end.imag
        others = [p for w, p in enumerate(scene.vertices) if w not in (u, v)]
        for point in (curve.at(t / 100) for t in range(101)):
            assert all(abs(point - other) > VERTEX_RADIUS + 0.05 for other in others)
            assert 0 < point.real < scene.corner.real
    for a, b in combinations([stroke.curve for stroke in scene.strokes], 2):
        assert {a.start, a.end} != {b.start, b.end} or abs(a.at(0.5) - b.at(0.5)) > 0.15


def test_the_parts_of_a_partition_can_be_told_apart():
    pentagon = "{red: [3->1, 3->4, 4->2, 5->4], blue: [2->1, 5->3]}"
    tikz = output("explain --root 1 --format tikz", pentagon)
    heads = set(re.findall(r"draw=c(\w+), fill=c(\w+)", tikz))
    assert len(heads) == len({colour for colour, _ in heads}) == 4  # Red, blue, p′ and p″.
    # In G the edges inside the blocks are thin, and those between them thick.
    assert set(re.findall(r"cB2182B, line width=([\d.]+)pt\] \S+ \.\.", tikz)) == {"0.55", "1.87"}


def test_red_and_blue_differ_in_greyscale():
    def grey(color):
        return sum(w * c for w, c in zip((0.3, 0.59, 0.11), bytes.fromhex(color[1:]), strict=True))

    assert grey(PENS["blue"].color) - grey(PENS["red"].color) > 60
    assert grey(PENS["blue"].arrow_fill) - grey(PENS["red"].arrow_fill) > 150


@pytest.mark.parametrize("command", ["draw", "explain", "explain --method contraction"])
@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_pictures_are_written_and_reproducible(command, ending, start):
    for name in "ab":
        run(command, "{red: [1->2], blue: [1->3]}", "-o", f"{name}.{ending}")
    assert Path(f"a.{ending}").read_bytes().startswith(start)
    assert Path(f"a.{ending}").read_bytes() == Path(f"b.{ending}").read_bytes()


def test_omega_and_sigma_stand_beneath():
    svg = output("draw --format svg", "{retarded: [x_1->b, x_1->b, x_1->b]}")
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert "ω = 1/8" in svg
    assert "σ = 6" in svg


def test_draw_refuses_what_it_cannot_show():
    assert "300 graphs" in refusal("draw -o s.svg", stdin=output("enumerate -V 4"))
    assert ".svg" in refusal("draw", "{red: [1->2]}")


@pytest.mark.parametrize(
    ("module", "command", "status", "message"),
    [
        ("matplotlib", ["draw", "{1->2}", "-o", "g.png"], 1, "pip install matplotlib"),
        ("matplotlib", ["draw", "{1->2}", "-o", "g.tex"], 0, ""),
        (
            "distributed",
            ["enumerate", "-V2", "--scheduler", "127.0.0.1:1"],
            1,
            "pip install distributed",
        ),
        # Loading either would cost more than the rest of a small `omega` does.
        ("numpy", ["omega", "{1->2}"], 0, ""),
        ("rich", ["omega", "{1->2}"], 0, ""),
    ],
)
def test_without_a_package(module, command, status, message):
    program = f"import sys; sys.modules[{module!r}] = None; import magnus_cli.__main__"
    done = subprocess.run([sys.executable, "-c", program, *command], capture_output=True, text=True)
    assert done.returncode == status
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_no_binary_picture_goes_to_a_terminal():
    status, shown = at_terminal("explain --format png", "{red: [1->2]}")
    assert (status, "give -o" in shown) == (2, True)


@pytest.mark.parametrize("options", ["phi3 -V 2 --legs 2", "phi3+phi4 -V 2"])
def test_terms_are_drawn_with_their_own_sigma(options):
    terms = output(f"expand --potential {options}")
    result = run("draw --format tikz", stdin=terms)
    assert "wrong" not in result.stderr
    drawn = re.findall(r"sigma\$ = (\d+)", result.stdout)
    assert sorted(drawn) == sorted(row["sigma"] for row in csv_rows(terms))
