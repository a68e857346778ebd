"""A graph, its topology, its canonical form and its symmetries. Nothing here knows ω."""
