"""A theory in YAML: its keys, the grammar of its expressions, and the algebra of indices."""
