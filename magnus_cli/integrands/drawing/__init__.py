"""Pictures of Feynman diagrams and of their terms."""
