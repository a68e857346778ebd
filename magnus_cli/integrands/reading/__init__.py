"""Reading Feynman diagrams and theories: from text to records, and from those to checked data."""
