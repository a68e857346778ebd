"""The function e on many graphs at once. `paper/function_e.py` has it for one."""

from math import factorial

import numpy as np

from magnus_cli.weights.formulas.exact import Fractions
from magnus_cli.weights.graphs.stacks import GraphStack, tails_at_heads

# Beyond this, few of all subsets of the vertices can begin an order, and one graph visits only
# those.
MOST_VERTICES = 12
_CELLS_AT_ONCE = 1 << 20


def e_batch(stack: GraphStack) -> Fractions:
    """Return the e of each graph."""
    size = stack.vertices
    arrows = stack.red_or_retarded
    if stack.basis == "color":
        arrows = np.concatenate((arrows, stack.blue_or_cut[..., ::-1]), axis=1)
    before = tails_at_heads(size, arrows)
    subsets = np.arange(1 << size, dtype=before.dtype)
    layers = [subsets[np.bitwise_count(subsets) == count] for count in range(size)]
    step = _CELLS_AT_ONCE >> size
    counts = []
    for start in range(0, stack.size, step):
        needs = before[:, start : start + step]
        # orders[S, g] counts the orders of the set S that graph g can begin with. 12! fits.
        orders = np.zeros((1 << size, needs.shape[1]), np.int32)
        orders[0] = 1
        for layer in layers:
            for vertex in range(size):
                placed = layer[layer >> vertex & 1 == 0]
                is_ready = needs[vertex] & ~placed[:, None] == 0
                orders[placed | 1 << vertex] += orders[placed] * is_ready
        counts.append(orders[-1])
    return Fractions(np.concatenate(counts).astype(np.int64), factorial(size))
