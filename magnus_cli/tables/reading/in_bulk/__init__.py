"""Tables of any size, read many rows at a time into arrays."""
