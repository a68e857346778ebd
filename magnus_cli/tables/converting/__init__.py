"""Writing a table that was read in the other basis, or with its values filled in."""
