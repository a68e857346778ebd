"""The limits of a picture."""

from magnus_cli.errors import InputError

MAX_PANELS = 300
MAX_VERTICES = 60
MAX_EDGES = 120


def check_picture_size(vertices: int, edges: int) -> None:
    """Refuse a graph or a diagram that is too large to draw."""
    if vertices > MAX_VERTICES or edges > MAX_EDGES:
        raise InputError(
            f"the limit for a picture is {MAX_VERTICES} vertices and {MAX_EDGES} edges"
        )
