"""The values of the integrals, in four dimensions and as functions of the impact parameter b.

D is 4 − 2ε, and p is √(γ² − 1). `evaluation.py` takes the terms through these stages.

1. `one_loop.py` or `two_loops/` does the integral over the loops, which leaves a power of q².
2. `series.py` adds the terms exactly, and then takes the one order in ε that is needed.
3. `transform.py` does the integral over q.
4. `angle.py` turns χ into the scattering angle, if that is wanted.
5. `formulas.py` factorises the result.
"""
