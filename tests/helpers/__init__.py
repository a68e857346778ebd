"""Independent references and helpers. Nothing here is part of the product."""
