"""Feynman diagrams from other programs."""

import pytest
from helpers import diagram_files as files
from helpers.shell import csv_rows, output, refusal

from magnus_cli.integrands.reading.inputs import read_diagrams


@pytest.mark.parametrize("text", files.EVERY_STYLE)
def test_every_style_gives_the_same_lines(text):
    assert [diagram.line_texts() for diagram, *_ in read_diagrams(text)] == files.LINES
    saved_on_windows = text.replace("\n", "\r\n").encode("utf-16")
    assert output("dress", stdin=saved_on_windows) == output("dress", stdin=text)


@pytest.mark.parametrize("text", [files.FOLDS, files.STATEMENTS])
def test_names_are_kept(text):
    assert [diagram.name for diagram, *_ in read_diagrams(text)] == ["d1", "d2"]


def test_nickel_indices():
    found = [(diagram.name, diagram.line_texts()) for diagram, *_ in read_diagrams(files.NICKEL)]
    assert found == [("e11|e|:0_1_1|0|", ["0--1", "0--1"]), ("ee1-22-e-", ["0--1", "1--2", "1--2"])]
    ((chain, *_),) = read_diagrams("1|2|3|4|5|6|7|8|9|A|B|")
    assert chain.line_texts()[-1] == "10--11"
    assert [(r["routing"], r["omega"]) for r in csv_rows(output("dress eeee|"))] == [("", "1")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            files.FOLDS.replace("s(4),", ""),
            "line 9: diagram 'd2': the propagator with index 3 has only one end",
        ),
        (
            files.FOLDS.replace("s(4),", "s(x),"),
            "diagram 'd2': vertex 3 has a field without an index",
        ),
        (files.FOLDS.replace("s(5))", "s(5)"), "diagram 'd2': the bracket of vx is not closed"),
        (files.FOLDS[: files.FOLDS.index("   *vx(s(-2)")], "diagram 'd1': its fold is not closed"),
        (files.FOLDS + "*--#[ d3:\n 1\n*--#] d3:\n", "diagram 'd3': found no vertex"),
        (files.STATEMENTS + "id d3 = ???;", "diagram 'd3': found no vertex"),
        (files.SUM.replace("s(5)", "s(-1)"), "diagram 2: the index -1 occurs too often"),
        (
            files.TAPIR.replace("momentum p3|3,2|s,s\n", ""),
            "diagram '2' lists 2 propagators, not '3'",
        ),
        (files.TAPIR.replace("3,2", "3"), "diagram '2': cannot read"),
        (files.TAPIR[:-3], "diagram '2' is not closed"),
        (
            files.FEYNARTS.replace("Vertex[1][8]", "Vertex[3][8]"),
            "line 6: topology 2: Vertex[3][8] has 1",
        ),
        (files.FEYNARTS.replace(" Topology[P", " Topolgy[P"), "topology 2: expected Topology"),
        (files.NICKEL + "e12|0|", "line 4: Nickel index 'e12|0|': vertex 1 lists 0"),
        (files.NICKEL + "e11|e", "not closed"),
        (files.NICKEL + "e1x|e|", "'x' is neither"),
        (files.NICKEL + "E11|E|", "names vertex 14"),
    ],
)
def test_a_diagram_that_cannot_be_read_is_named(text, message):
    assert message in refusal("dress", stdin=text)
