"""Checking tables, by other code than lists and weighs them."""
