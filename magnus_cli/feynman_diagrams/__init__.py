"""Theories, their Feynman diagrams, momenta and filters. Nothing here knows ω or a basis."""
