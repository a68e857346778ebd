"""Writing the terms of many diagrams, in units of work."""
