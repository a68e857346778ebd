"""Dressing a Feynman diagram: each line becomes retarded, advanced or cut (Secs. 2.4, 4)."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from magnus_cli.coefficients.bw_arrays import minor_values
from magnus_cli.coefficients.integers import denominator
from magnus_cli.errors import InputError
from magnus_cli.graphs.graph import is_connected, undirected
from magnus_cli.graphs.orientations import acyclic_orientations, edge_bits
from magnus_cli.graphs.topology import Topology
from magnus_cli.magnusian.diagram import Diagram

MAX_LINES = 18


class Routing(NamedTuple):
    """One letter for each line: R retarded from its first vertex, A the reverse, C cut."""

    letters: str
    omega: Fraction


def why_vanishes(diagram: Diagram) -> str | None:
    for (u, v), text in zip(diagram.lines, diagram.line_texts(), strict=True):
        if u == v:
            return f"it has the self-loop {text}, so it vanishes under normal ordering"
    if not is_connected(diagram.vertices, diagram.lines):
        return "it falls apart, and the Magnusian has only connected graphs"
    return None


def check_diagram(diagram: Diagram) -> None:
    if len(diagram.lines) > MAX_LINES and not why_vanishes(diagram):
        raise InputError(
            f"{len(diagram.lines)} propagators are past the limit of {MAX_LINES}; "
            "`magnus omega` gives the weight of a single routing"
        )


def routings(diagram: Diagram) -> Iterator[Routing]:
    """Those with ω ≠ 0, from the fewest cuts to the most."""
    check_diagram(diagram)
    if why_vanishes(diagram):
        return
    if not diagram.lines:
        yield Routing("", Fraction(1))
        return
    for count in range(diagram.loops % 2, diagram.loops + 1, 2):
        for cuts in combinations(range(len(diagram.lines)), count):
            yield from _with_cuts(diagram, cuts)


def _with_cuts(diagram: Diagram, cuts: tuple[int, ...]) -> list[Routing]:
    """Cuts are erased, and parallel retarded lines are removed in pairs at −1/4 a pair."""
    retarded = {i: line for i, line in enumerate(diagram.lines) if i not in cuts}
    bundles = Counter(undirected(retarded.values()))
    topology = Topology(diagram.vertices, tuple(bundles))
    odd = Topology(diagram.vertices, tuple(edge for edge, size in bundles.items() if size % 2))
    if not is_connected(*odd):
        return []
    masks = acyclic_orientations(topology)
    numerators = minor_values(topology, masks, range(diagram.vertices), odd)
    masks, numerators = masks[numerators != 0], numerators[numerators != 0]

    letters = np.full((len(masks), len(diagram.lines)), ord("C"), np.uint8)
    for index, (u, v) in retarded.items():
        turned = masks & edge_bits(topology)[u, v] != 0
        letters[:, index] = np.where(turned == (u > v), ord("R"), ord("A"))
    words = letters.view(f"S{len(diagram.lines)}").ravel().astype(str).tolist()
    pairs = (len(retarded) - len(odd.edges)) // 2
    scale = (-1) ** pairs * denominator(diagram.vertices) << len(retarded)
    omega = {n: Fraction(n, scale) for n in set(numerators.tolist())}
    rows = sorted(zip(words, numerators.tolist(), strict=True), reverse=True)
    return [Routing(word, omega[numerator]) for word, numerator in rows]
