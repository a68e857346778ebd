"""From weights to physics: theory → Feynman diagram → routings → terms of χ."""
