"""Decoding and syntax: from bytes to text, and from text to trees. Nothing here knows a graph."""
