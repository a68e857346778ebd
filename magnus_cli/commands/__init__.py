"""One click command to a file. Nothing else prints or exits."""
