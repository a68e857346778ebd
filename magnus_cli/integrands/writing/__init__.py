"""Every text format. These modules return text; they neither print nor open files."""
