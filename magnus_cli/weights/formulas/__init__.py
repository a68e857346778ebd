"""Our own formula for ω, which is not in the paper.

P(x) sums the product of the edges' weights over all maps f of the vertices into 1 … x, and ω is its
slope at 0. `closed_form.py` gives ω, and `polynomial.py` all of P, by the cheapest of these ways:

- `orderings.py` sums over the orderings of the vertices, subset by subset. It suits dense graphs.
- `summing_out.py` sums over one vertex after another, as `elimination.py` plans. It suits thin
ones. - `trees.py` does that for a tree, where running sums are enough.
- `levels.py` sums over the sets of vertices with equal f. It needs no order in time.

`closed_form_batch.py` and `orders_batch.py` take many small graphs at once.
"""
