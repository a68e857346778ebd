"""`expand`, `diagrams` and `dress`: all terms of χ."""

import json
import os
import random
from itertools import combinations
from pathlib import Path

from benchmarks.measure import (
    MAGNUS,
    PYTHON,
    ROOT,
    against,
    count_lines,
    heading,
    line,
    median,
    require,
    timed,
)

AMPLITUDE = "expand --potential phi3 --legs 4 -L 3 --exact"
_FEYNGRAPH = """
import sys, feyngraph
selector = feyngraph.DiagramSelector()
selector.select_self_loops(0)
model = feyngraph.Model.from_qgraf("phi3.qgraf")
print(len(feyngraph.generate_diagrams(["phi"] * 4, [], int(sys.argv[1]), model, selector)))
"""
_LINE = "Propagator[Loop[1]][Vertex[3][1], Vertex[3][2]]"
_VERTICES = "vx(s(-1,p),s(1,k),s(3,l),s(5,-k-l-p))*vx(s(-2,-p),s(2,-k),s(4,-l),s(6,k+l+p))"
# The sunset, which has 8 routings: what opens a file, one diagram, what joins two, what closes it.
STYLES = {
    "YAML": ("", "- {propagators: [1--2, 1--2, 1--2]}", "\n", ""),
    "QGRAF": ("", f"id d1 = (+1/6)*{_VERTICES};", "\n", ""),
    "FeynArts": ("TopologyList[", f"Topology[12][{_LINE}, {_LINE}, {_LINE}]", ",\n", "]"),
    "Nickel": ("", "111||", "\n", ""),
}


def _twelve_lines(count: int) -> None:
    """Different connected diagrams with 12 lines and 7 to 10 vertices."""
    chance, diagrams = random.Random(0), []
    for _ in range(count):
        vertices = chance.randint(7, 10)
        tree = [(chance.randrange(v), v) for v in range(1, vertices)]
        more = chance.choices(list(combinations(range(vertices), 2)), k=12 - len(tree))
        diagrams.append({"propagators": tree + more})
    Path("twelve.json").write_text(json.dumps(diagrams))


def terms(y: float) -> None:
    heading(
        "Writing terms as CSV", "Job", "Terms", "Time in Y", "Y per 10 million", "Target", "MiB"
    )
    _twelve_lines(205)
    toy = f"expand --theory {ROOT}/configs/toy.yaml --legs phi,phi,chi,chibar -L 3 --exact"
    for job, command, expected, most in (
        ("φ³, 4 legs, L = 3", AMPLITUDE, 6_048_516, 1),
        ("The same in the Feynman basis", f"{AMPLITUDE} --basis feynman", None, None),
        ("φ³ + φ⁴, 4 legs, L = 3", AMPLITUDE.replace("phi3", "phi3+phi4"), None, None),
        ("`toy.yaml`, 4 legs, L = 3", toy, None, None),
        ("φ³ operator, V ≤ 8", "expand --potential phi3 -V 8", 1_251_014, 0.4),
        ("`dress`, 205 different diagrams of 12 lines", "dress twelve.json", None, 0.5),
        ("The same in the Feynman basis", "dress twelve.json --basis feynman", None, None),
    ):
        cost = timed(f"{MAGNUS} {command} -o t.csv")
        ratio, count = cost.seconds / y, count_lines(Path("t.csv")) - 1
        os.remove("t.csv")
        require(expected in (None, count), f"{job}: wrong number of terms")
        target = against(ratio, most, cost) if most else ""
        line(
            job, count, f"{ratio:.2f}", f"{ratio / count * 1e7:.2f}", target, round(cost.mebibytes)
        )

    heading("Expressions, in times the time of CSV", "Job", "FORM", "Wolfram", "Target")
    for job, command in (
        ("φ³, 4 legs, L = 3", AMPLITUDE),
        ("`dress`, 12 lines", "dress twelve.json"),
    ):
        seconds = []
        for name in ("t.csv", "t.frm", "t.wl"):
            seconds.append(timed(f"{MAGNUS} {command} -o {name}").seconds)
            os.remove(name)
        ratios = [other / seconds[0] for other in seconds[1:]]
        line(job, *(f"{ratio:.2f}" for ratio in ratios), against(max(ratios), 2))


def listing(y: float) -> None:
    title = "The diagrams of φ³ with 4 legs: time in Y"
    heading(title, "L", "Diagrams", "magnus, written as YAML", "FeynGraph, generated")
    Path("phi3.qgraf").write_text("[phi, phi, +]\n[phi, phi, phi]\n")
    Path("list.py").write_text(_FEYNGRAPH)
    for loops in (3, 4):
        ours = median(f"{MAGNUS} diagrams --potential phi3 --legs 4 -L {loops} --exact > d.yaml", 3)
        theirs = median(f"{PYTHON} list.py {loops} > count.txt", 3)
        timed("grep -c name: d.yaml >> count.txt")
        counts = set(map(int, Path("count.txt").read_text().split()))
        require(len(counts) == 1, f"FeynGraph and magnus disagree: {counts}")
        line(loops, *counts, *(f"{cost.seconds / y:.3f}" for cost in (ours, theirs)))


def diagram_files(y: float) -> None:
    heading("`dress`: time in Y, and MiB", "Input", "2,000 diagrams", "20,000 diagrams")
    for name, (opening, diagram, separator, closing) in STYLES.items():
        cells = []
        for count in (2_000, 20_000):
            Path("diagrams").write_text(opening + separator.join([diagram] * count) + closing)
            cost = timed(f"{MAGNUS} dress diagrams -o t.csv")
            require(count_lines(Path("t.csv")) == 8 * count + 1, f"{name}: wrong number of rows")
            cells.append(f"{cost.seconds / y:.2f}, {cost.mebibytes:.0f}")
        line(name, *cells)
