"""Checking, converting and reweighing tables of any size, by other code than writes them."""
