"""Feynman diagrams, as we and other programs write them."""
