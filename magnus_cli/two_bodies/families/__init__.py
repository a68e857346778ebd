"""From the diagrams of two bodies to a sum over the integrals of a few families.

`sectors.py` lists the denominators that can occur, and `denominators.py` finds those of a diagram.
`cover.py` chooses the families. `shares.py` writes one diagram in their integrals, with the help of
`products.py`, `zeros.py` and `equal.py`, and `sums.py` adds all diagrams up.
"""
