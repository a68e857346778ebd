"""The endings of file names, and the formats that they stand for."""

import os
from collections.abc import Iterable

# We write the first of each.
ENDINGS = {
    "csv": (".csv",),
    "yaml": (".yaml", ".yml"),
    "json": (".json",),
    "wolfram": (".wl", ".m"),
    "form": (".frm", ".h"),
    "latex": (".tex",),
    "tikz": (".tex",),
    "svg": (".svg",),
    "pdf": (".pdf",),
    "png": (".png",),
}


def ending_of(file_name: str) -> str:
    """Return the ending of a file name in lower case, ignoring any .gz after it."""
    return os.path.splitext(file_name.lower().removesuffix(".gz"))[1]


def formats_for(file_name: str, among: Iterable[str] = ENDINGS) -> list[str]:
    """Return the formats that the ending of a file name may stand for."""
    return [name for name in among if ending_of(file_name) in ENDINGS.get(name, ())]
