"""Graphs, their symmetries, and the listing of their isomorphism classes."""
