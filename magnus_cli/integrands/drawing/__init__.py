"""Pictures: a layout for each graph, a scene for a sheet, and matplotlib or TikZ to paint it."""
