"""Checks of the arguments that several public functions take."""

import os

from magnus_cli.errors import InputError, optional_number


def as_source(source: str | os.PathLike[str]) -> str:
    """Return a path or a text as the readers take it, and refuse anything else."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a text, not a {type(source).__name__}")
    return os.fspath(source)


def plain_sizes(vertices: int | None, loops: int | None) -> tuple[int | None, int | None]:
    """Return the numbers of vertices and loops as plain integers, where they are given."""
    return optional_number("vertices", vertices), optional_number("loops", loops)
