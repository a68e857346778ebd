"""Terms and diagrams in every text format. These modules neither print nor open files."""
