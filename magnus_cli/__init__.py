"""Exact weights ω(G) of the graphs in the quantum Magnusian."""
