"""Listing the graphs of a table, one of each isomorphism class, and counting them."""
