"""The files to verify, and the full table that each must be, by its name or by a manifest."""

import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from magnus_cli.support.running.files import MANIFEST, is_manifest
from magnus_cli.tables.building.manifest import Manifest
from magnus_cli.tables.building.table import Table
from magnus_cli.tables.reading.folders import files_in
from magnus_cli.tables.writing.table_formats import omegadata_name
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.graph import Section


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

    def absent(self, folder: str, on_request_too: bool) -> list[str]:
        """Return the files in a folder that a manifest lists, and that are not there."""
        whole_path = Path(os.path.abspath(folder))
        homes = [*whole_path.parents, *(m.parent for m in files_in(str(whole_path), MANIFEST))]
        listed = []
        for home in filter(self._manifest, homes):
            excused = [] if on_request_too else Manifest(home).on_request
            listed += [home / name for name in self._manifest(home) if name not in excused]
        inside = (path for path in dict.fromkeys(listed) if path.is_relative_to(whole_path))
        return [str(folder / path.relative_to(whole_path)) for path in inside if not path.is_file()]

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
