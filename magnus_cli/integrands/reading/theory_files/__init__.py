"""A theory that is given by a Lagrangian: its keys, its grammar, and the algebra of indices."""
