"""The colour contraction rule (Sec. 3.1), on all colourings of a topology at once.

A coloured graph is a pair of orientations: its time order, and its operator order, which differs
on the blue edges. Values are numerators over lcm(1 … V).
"""

import numpy as np

from magnus_cli.weights.arrays.bw_arrays import minor_values
from magnus_cli.weights.arrays.integers import (
    denominator,
    integer_type,
    memoised,
    numerator_bound,
    signs,
)
from magnus_cli.weights.arrays.minors import contractions, deletions, minor_terms, without_repeats
from magnus_cli.weights.arrays.turning import turned_from_seed
from magnus_cli.weights.enumeration.orientations import (
    acyclic_orientations,
    edge_bits,
    mask_of,
    positions_among,
    transport,
)
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Graph
from magnus_cli.weights.graphs.topology import (
    Topology,
    around,
    canonical_topology,
    chordless_cycles,
)


def color_values(topology: Topology, times: Array, operators: Array) -> Array:
    """Return the values of the graphs with these time orders and operator orders, which broadcast
    against each other.
    """
    if topology.is_tree:
        plain = minor_values(topology, times, topology)
        blue = np.bitwise_count(times ^ operators)
        trees: Array = (plain >> len(topology.edges)) * signs(blue)
        return trees
    masks, values = _all_values(topology)
    column = positions_among(masks, operators)
    # The last column holds the zero of an operator cycle.
    column = np.where(masks.take(column, mode="clip") == operators, column, np.intp(len(masks)))
    return values.take(positions_among(masks, times) * np.intp(len(masks) + 1) + column)


def colourings_from_bw(topology: Topology, times: Array) -> Array:
    """Return values[blue edges, time order] by the change of basis (Sec. 3.3), without the colour
    arrays.

    That is Σ (−1)^(blue and retarded) (−1)^((L−E_cut)/2) 2^(−E_cut) ω_bw over all choices of cuts.
    """
    edges = len(topology.edges)
    tree_edges = topology.vertices - 1
    fits = numerator_bound(topology.vertices) << edges < 1 << 63
    values = np.zeros((1 << edges, len(times)), np.int64 if fits else object)
    for retarded in range(1 << edges):
        loops = retarded.bit_count() - tree_edges
        if loops >= 0 and loops % 2 == 0:
            bw = minor_values(topology, times, topology.with_edges(retarded))
            values[retarded] = (-1) ** (loops // 2) * bw
    for edge in range(edges):  # Red = cut + retarded, and blue = cut − retarded.
        halves = values.reshape(-1, 2, len(times) << edge)
        halves[:, 0], halves[:, 1] = halves[:, 0] + halves[:, 1], halves[:, 0] - halves[:, 1]
    return values >> edges


@memoised
def _all_values(topology: Topology) -> tuple[Array, Array]:
    """Return the sorted masks, and values[time order, operator order].

    The edges of one cycle are recoloured by ω(e red) + ω(e blue) = ω(G − e), until they form an
    operator cycle and ω is 0.
    """
    masks = acyclic_orientations(topology)
    values = np.zeros((len(masks), len(masks) + 1), integer_type(topology.vertices))
    cycle = around(min(chordless_cycles(topology), key=len))
    operator_cycle = mask_of(topology, cycle)

    operators = masks.copy()
    sign = np.ones(len(masks), np.int8)
    for edge in cycle:
        bit = edge_bits(topology)[edge]
        against = np.flatnonzero((operators ^ operator_cycle) & bit)
        others = [other for other in topology.edges if set(other) != set(edge)]
        deleted, label = canonical_topology(topology.vertices, others)
        values[:, against] += sign[against] * color_values(
            deleted,
            transport(masks, topology, label, deleted)[:, None],
            transport(operators[against], topology, label, deleted),
        )
        operators[against] ^= bit
        sign[against] *= -1
    return masks, values


@memoised
def all_red_values(topology: Topology) -> tuple[Array, Array]:
    """Return the sorted masks and their values when all edges are red, without the other
    colourings.

    The two colour rules together say ω(u->v) + ω(v->u) = ω(G − e) − ω(G / e).
    """
    vertices = topology.vertices
    scale = denominator(topology.vertices)

    def both_ways(masks: Array, turned: Array) -> Array:
        # Of parallel red edges, the first is enough.
        deleted, contracted = (
            minor_terms(minors, masks, turned, all_red_values, integer_type(vertices))
            for minors in (deletions(topology), without_repeats(contractions(topology)))
        )
        difference: Array = deleted - contracted * (scale // denominator(vertices - 1))
        return difference

    return turned_from_seed(
        topology, both_ways, lambda: int(closed_form(Graph("color", *topology)) * scale)
    )
