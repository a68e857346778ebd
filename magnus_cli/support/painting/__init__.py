"""Pictures: where vertices and edges go, a scene of plain shapes, and matplotlib or TikZ."""
