"""Making a table from the contraction rules: in units of work, resumably, and with a manifest."""
