"""Feynman rules: from a Lagrangian to its vertices, and from a diagram to its numerator.

Nothing here knows ω, a routing, or gravity. These words mean the same throughout this folder.

wave
    A plane wave that is put in for a field, such as e_μ e_ν exp(K·x). Its K is i times the
    momentum that flows in, so that a derivative gives no i until a vertex is finished.
background
    A wave without momentum, which may occur many times in one term.
structure
    A product of vectors and of η's that has all the free indices of a tensor.
content
    What a term of a Lagrangian holds: the power of each field, and that of each coupling.
current
    The tensor that a branch of a tree hands to the line by which it hangs.

`waves.py` evaluates a Lagrangian on waves, with coefficients of either of two kinds. Residues at a
random point say quickly what is 0, which is all that `interactions.py` and `guards.py` ask. Only
`vertices.py` and `numerators.py` need polynomials, and so only they load python-flint.
"""
