"""Graphs, tables and explanations as text and as sheets. Nothing here prints or opens a file."""
