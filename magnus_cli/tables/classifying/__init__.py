"""Which class a graph that was read belongs to, found by search and not by listing orbits."""
