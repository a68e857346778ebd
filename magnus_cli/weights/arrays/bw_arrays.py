"""The retarded contraction rule (Sec. 3.2), on all orientations of a topology at once.

It is `retarded_rule` of `paper/contraction_rules.py`. Values are numerators over lcm(1 … V) · 2^E.
"""

from functools import lru_cache

import numpy as np

from magnus_cli.weights.arrays.integers import denominator, integer_type, memoised
from magnus_cli.weights.arrays.minors import contractions, minor_terms
from magnus_cli.weights.arrays.turning import turned_from_seed
from magnus_cli.weights.enumeration.orientations import positions_among, transport
from magnus_cli.weights.formulas.closed_form import closed_form
from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import Graph, is_connected
from magnus_cli.weights.graphs.topology import Topology, known_topology
from magnus_cli.weights.paper.fuzzy_propagators import banana_rule


def _all_values(topology: Topology) -> tuple[Array, Array]:
    """Return the sorted masks of all orientations and their values, by ω(u->v) + ω(v->u) = −ω(G /
    e).
    """

    def both_ways(masks: Array, turned: Array) -> Array:
        """Return ω(u->v) + ω(v->u) for one edge in each orientation."""
        vertices = topology.vertices
        minors = contractions(topology)
        left, signs = banana_rule(minors.bundles)
        minors = minors._replace(bundles=left)
        values = minor_terms(minors, masks, turned, _memoised_values, integer_type(vertices))
        # Over the denominator of G, which has one more edge and one more vertex.
        factors = -2 * signs.prod(axis=1) * (denominator(vertices) // denominator(vertices - 1))
        steps: Array = values * factors.astype(values.dtype).take(turned)
        return steps

    def seed() -> int:
        omega = closed_form(Graph("bw", *topology))
        return int(omega * (denominator(topology.vertices) << len(topology.edges)))

    return turned_from_seed(topology, both_ways, seed)


_memoised_values = memoised(_all_values)
# The topology being written is seldom needed again, so it stays out of the memo.
_current_values = lru_cache(maxsize=1)(_all_values)


def minor_values(topology: Topology, masks: Array, minor: Topology) -> Array:
    """Return the values of a subgraph, as each of the `masks` orients it.

    They are 0 if it falls apart.
    """
    if not is_connected(*minor):
        return np.zeros(masks.shape, integer_type(minor.vertices))
    known, label = known_topology(*minor)
    known_masks, values = _memoised_values(known)
    moved = transport(masks, topology, label, known)
    return values.take(positions_among(known_masks, moved))


def bw_values(topology: Topology) -> Array:
    """Return the values of all acyclic orientations of a topology with an even number of loops."""
    return _current_values(topology)[1]
