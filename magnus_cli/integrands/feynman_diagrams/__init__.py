"""Feynman diagrams, their momenta and filters. Nothing here knows ω or a basis.

end
    One end of a line, or a leg: the place where a field flows into a vertex.
bridge
    A line without which a diagram falls apart into two sides.
piece
    A largest set of vertices on a worldline that are joined by lines along it. Each piece takes
    in one momentum from its worldline, which is its source.
touched
    The worldline on which a part of a tree has vertices, or NOTHING, or SEVERAL.
"""
