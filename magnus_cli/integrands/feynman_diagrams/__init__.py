"""Theories, their Feynman diagrams, momenta and filters. Nothing here knows ω or a basis.

These words are our own, and mean the same throughout this folder.

end
    One end of a line, or a leg: the place where a field flows into a vertex.
bridge
    A line without which a diagram falls apart into two sides.
mask
    A set of vertices as an integer, in which bit v stands for vertex v.
bundle
    All lines between the same two vertices.
marking
    A choice of a term of the potential for each vertex of a bare graph, and of a field for each
    line. The bulk generator lists the markings of each graph.
piece
    A largest set of vertices on a worldline that are joined by lines along it. Each piece takes
    in one momentum from its worldline, which is its source.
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
touched
    The worldline on which a part of a tree has vertices, or NOTHING, or SEVERAL.
"""
