"""From weights to physics: the terms of χ for a potential, and dressed Feynman diagrams."""
