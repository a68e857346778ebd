"""The integrals over two loops. Nothing here knows a theory, and no reduction is stored.

With the δ functions solved, the integrals are Euclidean, in d = 3 − 2ε dimensions.

1. `family.py` puts every term into one family.
2. `identities.py` makes its identities of integration by parts. `laporta.py` solves them, by the
   Gaussian elimination of `linear_system.py`.
3. `basis.py` writes the result in 13 integrals f, and derives their differential equation.
4. `boundary.py` has their values at γ = 1. The sides of the poles come in only here.
5. `solutions.py` solves the equation, order by order in ε.

`pieces.py` takes the terms through these steps.
"""
