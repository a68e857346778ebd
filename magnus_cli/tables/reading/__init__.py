"""Graphs and tables, in our formats and in those of the notebook."""
