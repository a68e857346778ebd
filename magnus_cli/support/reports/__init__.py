"""Rows and columns as CSV, YAML, JSON, LaTeX or a table at a terminal."""
