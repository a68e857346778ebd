"""The Feynman diagrams of a process, each once and with its symmetry factor.

marking
    A choice of a term of the potential for each vertex of a bare graph, and of a field for each
    line. The bulk generator lists the markings of each graph.
branch
    The part of a worldline tree that hangs by one line.
stem
    The top vertex of a branch, with its term of the potential and its legs.
slot
    A field in the term of a stem that is neither a leg nor the line above it, so that a branch
    must hang from it. Deflections need no slot, since any number of them may hang from a stem.
grade
    What a branch contributes to the request: the power of each coupling whose order is asked
    for, and then a 1 for each leg that it holds.
"""
