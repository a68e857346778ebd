"""From the terms of two bodies to scalar integrals: families, partial fractions, zeros and values.

Nothing here knows a Lagrangian, or how a weight came about. The folder is not called `integrals`,
since the public function is. These words are used throughout.

sector
    The numbers of sources on the two worldlines. They fix the loop momenta and their δ functions.
denominator
    The square k² of a momentum in the bulk, or its energy E = −v_W·k on a worldline.
side
    The sign of the i0 in a denominator, or 0 if it has none.
integral family
    A list of denominators that is a basis of the scalar products which the δ functions leave.
permutation
    An exchange of the sources on each worldline. It is the only change of variables that we make,
    since it keeps every δ function and every side.
mask
    A set of denominators as an integer, in which bit n stands for number n.
"""
