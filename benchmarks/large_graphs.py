"""`omega` on large thin graphs, with random arrows and labels, and `hopf`."""

import json
import random
from itertools import combinations
from pathlib import Path

from benchmarks.measure import MAGNUS, against, heading, line, median, timed

Pairs = list[tuple[int, int]]


def ladder(size: int) -> Pairs:
    return [(v, v + 1) for v in range(0, size, 2)] + [(v, v + 2) for v in range(size - 2)]


def cycle(size: int) -> Pairs:
    return [(v, (v + 1) % size) for v in range(size)]


def wheel(size: int) -> Pairs:
    return cycle(size - 1) + [(v, size - 1) for v in range(size - 1)]


def of_width(size: int, width: int) -> Pairs:
    """A random `width`-tree, in which each new vertex is joined to all of a clique."""
    chance = random.Random(0)
    pairs, cliques = list(combinations(range(width), 2)), [list(range(width))]
    for vertex in range(width, size):
        clique = chance.choice(cliques[-4:])
        pairs += [(u, vertex) for u in clique]
        cliques.append([*chance.sample(clique, width - 1), vertex])
    return pairs


def write(basis: str, pairs: Pairs) -> None:
    """Write a graph on these pairs whose ω no rule makes 0."""
    chance, size = random.Random(1), max(map(max, pairs)) + 1
    time, order, label = (chance.sample(range(size), size) for _ in range(3))
    if basis == "BW" and (len(pairs) - size) % 2 == 0:
        pairs = pairs[:-1]
    edges = []
    for u, v in (pair if time[pair[0]] < time[pair[1]] else pair[::-1] for pair in pairs):
        kind = "retarded" if basis == "BW" else "red" if order[u] < order[v] else "blue"
        edges.append([label[u], label[v], kind])
    Path("graph.json").write_text(json.dumps({"edges": edges}))


def large_graphs(y: float) -> None:
    heading("Large graphs", "Graph", "Time in Y", "Target", "MiB")
    for basis, name, pairs, most in (
        ("BW", "ladder with 18 vertices", ladder(18), 0.03),
        ("BW", "ladder with 62 vertices", ladder(62), 0.1),
        ("BW", "wheel with 41 vertices", wheel(41), 0.1),
        ("colour", "graph with 40 vertices and t = 3", of_width(40, 3), 0.15),
        ("BW", "graph with 30 vertices and t = 4", of_width(30, 4), 0.15),
        ("colour", "cycle with 100 vertices", cycle(100), 0.4),
    ):
        write(basis, pairs)
        cost = median(f"{MAGNUS} omega graph.json > value.txt", 3)
        ratio = cost.seconds / y
        line(f"A {basis} {name}", f"{ratio:.3f}", against(ratio, most, cost), round(cost.mebibytes))
    Path("graph.json").write_text(json.dumps({"red": list(combinations(range(8), 2))}))
    for name, option, most in (("coproduct", "", 0.5), ("antipode", "--antipode", None)):
        cost = timed(f"{MAGNUS} hopf graph.json {option} > terms.yaml")
        target = against(cost.seconds / y, most) if most else ""
        job = f"The {name} of the complete red graph with 8 vertices"
        line(job, f"{cost.seconds / y:.3f}", target, round(cost.mebibytes))
