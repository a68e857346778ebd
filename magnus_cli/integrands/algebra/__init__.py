"""Exact polynomials whose coefficients are rational in the dimension D, and their text.

The arithmetic is python-flint's. Only `reading.py` does without it.
"""
