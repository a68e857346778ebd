"""The files to verify, and the full table that each must be, by its name or by a manifest."""

import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.support.reports.endings import ENDINGS, ending_of
from magnus_cli.support.running.files import MANIFEST, is_manifest
from magnus_cli.tables.building.manifest import Manifest
from magnus_cli.tables.building.table import Table
from magnus_cli.tables.writing.table_formats import omegadata_name
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.graph import Section

_TABLE_ENDINGS = [
    ".tsv",
    *(e for name in ("csv", "yaml", "json", "wolfram") for e in ENDINGS[name]),
]


class Claim(NamedTuple):
    """The table that a file must be.

    `by` names what says so; a name does not say whether the zeros are in it.
    """

    by: str
    selection: Selection
    sections: tuple[Section, ...]
    needs_zeros: bool


class Claims:
    """What manifests and file names say about the files to verify."""

    def __init__(self) -> None:
        self._manifest = cache(_tables_in)

    def of(self, given: str) -> Claim | None:
        """Return the table that a file must be, or None if nothing says so."""
        if given == "-" or not os.path.isfile(given):
            return None
        for manifest, name, tables in self._manifests_above(Path(os.path.abspath(given))):
            table = tables.get(name)
            if table:
                return Claim(manifest, table.selection, table.sections, not table.selection.nonzero)
        named = omegadata_name(os.path.basename(given))
        if named:
            return Claim(
                "its name", Selection(named[0], cuts=named[0] == "color"), named[1:], False
            )
        return None

    def absent(self, folder: str) -> list[str]:
        """Return the files in a folder that a manifest lists, and that are not there."""
        listed = [
            Path(folder, Path(name).relative_to(inside))
            for _, inside, tables in self._manifests_above(Path(os.path.abspath(folder)))
            for name in tables
            if Path(name).is_relative_to(inside)
        ]
        for manifest in _files_in(folder, MANIFEST):
            listed += [
                manifest.parent / name for name in self._manifest(manifest.parent.absolute())
            ]
        return [str(path) for path in dict.fromkeys(listed) if not path.is_file()]

    def _manifests_above(self, path: Path) -> Iterator[tuple[str, str, dict[str, Table]]]:
        """Yield each manifest in a folder above a path: its name, the path relative to it, and its
        tables.
        """
        for folder in path.parents:
            tables = self._manifest(folder)
            if tables:
                yield (
                    os.path.relpath(folder / MANIFEST),
                    path.relative_to(folder).as_posix(),
                    tables,
                )


def _tables_in(folder: Path) -> dict[str, Table]:
    """Return the tables that a folder's manifest lists, if it has one."""
    return Manifest(folder).tables() if is_manifest(folder / MANIFEST) else {}


def _files_in(folder: str, pattern: str) -> list[Path]:
    """Return the files that match a pattern anywhere below a folder, but for hidden ones."""
    found = sorted(Path(folder).rglob(pattern))
    return [p for p in found if not any(n.startswith(".") for n in p.relative_to(folder).parts)]


def table_files(given: str) -> list[str]:
    """Return the input itself or, for a folder, the tables anywhere in it."""
    if not os.path.isdir(given):
        return [given]
    found = [
        str(path)
        for path in _files_in(given, "*")
        if ending_of(path.name) in _TABLE_ENDINGS and path.name != MANIFEST and path.is_file()
    ]
    if not found:
        raise InputError(f"{given}: the folder holds no table ({', '.join(_TABLE_ENDINGS)})")
    return found
