"""The writers of `integrals`: for programs, for reduction programs, and for people."""
