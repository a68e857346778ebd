"""Everything that reads: bytes to text, text to records, records to graphs and diagrams."""
