"""The routings of one diagram, their weights and its terms, wherever the diagram came from."""
