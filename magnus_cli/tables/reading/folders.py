"""The tables in a folder."""

import os
import re
from pathlib import Path

from magnus_cli.errors import InputError
from magnus_cli.support.reports.endings import ENDINGS, ending_of
from magnus_cli.support.running.files import MANIFEST

_TABLE_ENDINGS = [
    ".tsv",
    *(e for name in ("csv", "yaml", "json", "wolfram") for e in ENDINGS[name]),
]


def files_in(folder: str, pattern: str) -> list[Path]:
    """Return the files that match a pattern anywhere below a folder, but for hidden ones."""
    found = sorted(Path(folder).rglob(pattern), key=_in_natural_order)
    return [p for p in found if not any(n.startswith(".") for n in p.relative_to(folder).parts)]


def _in_natural_order(path: Path) -> str:
    """Sort V6_L8 before V6_L10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), str(path))


def table_files(given: str) -> list[str]:
    """Return the input itself or, for a folder, the tables anywhere in it."""
    if not os.path.isdir(given):
        return [given]
    found = [
        str(path)
        for path in files_in(given, "*")
        if ending_of(path.name) in _TABLE_ENDINGS and path.name != MANIFEST and path.is_file()
    ]
    if not found:
        raise InputError(f"{given}: the folder holds no table ({', '.join(_TABLE_ENDINGS)})")
    return found
