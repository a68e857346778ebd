"""`omega` on single graphs, and against its rivals."""

import json
import random
from fractions import Fraction
from itertools import combinations
from pathlib import Path

from benchmarks.measure import MAGNUS, PYTHON, against, heading, line, median, require, timed

KAURI = """
import json, time, kauri
trees = list(kauri.trees_of_order(8))
begun = time.perf_counter()
values = [float(kauri.omega(tree)) for tree in trees]
print(json.dumps([time.perf_counter() - begun, [tree.list_repr for tree in trees], values]))
"""


def _write(graphs: list[list[tuple[int, int]]]) -> None:
    Path("graphs.json").write_text(json.dumps([{"retarded": edges} for edges in graphs]))


def _random_graph(vertices: int, loops: int) -> list[tuple[int, int]]:
    chance = random.Random(0)
    tree = [(chance.randrange(v), v) for v in range(1, vertices)]
    others = [pair for pair in combinations(range(vertices), 2) if pair not in tree]
    time = chance.sample(range(vertices), vertices)
    return [(u, v) if time[u] < time[v] else (v, u) for u, v in tree + chance.sample(others, loops)]


def _rooted_edges(subtrees: list, root: int, edges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    for subtree in subtrees[:-1]:  # kauri ends each list with the vertex's colour.
        edges.append((len(edges) + 1, root))
        _rooted_edges(subtree, len(edges), edges)
    return edges


def single_graphs(y: float) -> None:
    heading("`omega`", "Input", "Compared with", "Ratio of times", "Target")
    command = f"{MAGNUS} omega graphs.json > values.txt"

    def report(job: str, rival: str, ratio: float, most: float | None) -> None:
        line(job, rival, f"{ratio:.3f}", against(ratio, most) if most else "")

    _write([_random_graph(7, 14)])
    imports = median(f"{PYTHON} -c 'import numpy, networkx'", 9).seconds
    report("V = 7, L = 14", "importing numpy and networkx", median(command, 9).seconds / imports, 1)
    for vertices, loops, most in ((14, 40, 1), (200, 0, 1), (18, 40, None), (500, 0, None)):
        _write([_random_graph(vertices, loops)])
        report(f"V = {vertices}, L = {loops}", "Y", timed(command).seconds / y, most)

    Path("rival.py").write_text(KAURI)
    timed(f"{PYTHON} rival.py > kauri.json")
    seconds, trees, theirs = json.loads(Path("kauri.json").read_text())
    _write([_rooted_edges(tree, 0, []) for tree in trees])
    ratio = median(command, 5).seconds / seconds
    ours = map(Fraction, Path("values.txt").read_text().split())
    require(all(abs(a - b) < 1e-9 for a, b in zip(ours, theirs, strict=True)), "kauri disagrees")
    report(f"The {len(trees)} rooted trees with 8 vertices", "`kauri.omega`", ratio, 1 / 30)


def recursion(y: float) -> None:
    heading("Arrays against the plain recursion, on one core", "Table", "Rows", "Times faster")
    for job, options in (
        ("Colour, V = 6, L = 2", "-V 6 -L 2"),
        ("BW without cuts, V = 7", "-V 7 --basis bw --no-cuts"),
    ):
        arrays = timed(f"{MAGNUS} enumerate {options} --exact --jobs 1 -o t.csv")
        plain = timed(f"{MAGNUS} omega --method contraction t.csv > values.txt")
        values = [row.split(",")[4] for row in Path("t.csv").read_text().splitlines()[1:]]
        require(values == Path("values.txt").read_text().split(), "the recursion disagrees")
        line(job, len(values), round(plain.seconds / arrays.seconds))
