"""manifest.json: for each table of a folder, its rows, checksum, settings and program."""

import gzip
import hashlib
import json
import re
import zlib
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.support.running.files import MANIFEST, replacing
from magnus_cli.support.running.program import program
from magnus_cli.tables.building.table import Table
from magnus_cli.version import FORMAT_VERSION, SAME_TABLES
from magnus_cli.weights.enumeration.request import Selection
from magnus_cli.weights.graphs.graph import KINDS, Section

UNPACKED = "unpacked_sha256"
PROGRAMS = [program(version) for version in SAME_TABLES]


def recipes(table: Table) -> list[dict[str, Any]]:
    """Return the settings and programs under which earlier work on a table may be reused.

    The first is this release's.
    """
    sections = " ".join(f"V{vertices}_L{loops}" for vertices, loops in table.sections)
    settings = {"sections": sections, **asdict(table.selection), "format": table.format}
    settings["compress"] = table.compress
    if table.lines is not None:
        settings["lines"] = str(table.lines)
    return [{"settings": settings, "program": name} for name in PROGRAMS]


def checksum(path: Path, unpack: bool) -> str | None:
    """Return the SHA-256 of a file or of what it unpacks to; None if it is absent or damaged."""
    digest = hashlib.sha256()
    try:
        with gzip.open(path) if unpack else path.open("rb") as stream:
            while block := stream.read(1 << 20):
                digest.update(block)
    except (FileNotFoundError, IsADirectoryError, EOFError, gzip.BadGzipFile, zlib.error):
        return None
    return digest.hexdigest()


def matches_checksum(path: Path, entry: dict[str, Any]) -> bool:
    """Return whether a file is as its entry records it.

    Builds of zlib differ, so a packed one counts by its text.
    """
    if UNPACKED in entry:
        return bool(checksum(path, unpack=True) == entry[UNPACKED])
    return bool(checksum(path, unpack=False) == entry.get("sha256", ""))


class Manifest:
    """The manifest of one folder. Tables that a run does not touch keep their entries."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / MANIFEST
        self._entries: dict[str, dict[str, Any]] = {}
        # Tables that are listed for their checksums alone, and that need not be there.
        self.on_request: list[str] = []
        if not self._path.exists():
            return
        try:
            stored = json.loads(self._path.read_bytes())
            version = stored["format"]
            self._entries = stored["tables"]
            self.on_request = list(map(str, stored.get("on_request", ())))
            sound = all(type(entry["rows"]) is int for entry in self._entries.values())
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            version = FORMAT_VERSION
            sound = False
        if not sound or version != FORMAT_VERSION:
            raise InputError(
                f"{self._path}: this is not a manifest of format {FORMAT_VERSION}, or it is "
                "damaged; move it away, and `magnus tables --overwrite` computes the tables again"
            )

    def entry(self, name: str, table: Table) -> dict[str, Any] | None:
        """What is recorded for this table, if that was made by the same recipe."""
        entry = self._entries.get(name, {})
        made_by = {key: entry.get(key) for key in ("settings", "program")}
        return entry if made_by in recipes(table) else None

    def why_not_ours(self, name: str) -> str | None:
        """Return why the file of this name is the user's own, or None if it is as we wrote it."""
        if name not in self._entries:
            return f"no {MANIFEST} lists it"
        if not matches_checksum(self._path.parent / name, self._entries[name]):
            return "it was changed since magnus wrote it"
        return None

    def tables(self) -> dict[str, Table]:
        """Return the table that each file should hold."""
        try:
            return {name: _table(entry["settings"]) for name, entry in self._entries.items()}
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{self._path}: the settings of a table are damaged") from None

    def record(self, name: str, table: Table, draft: Path, rows: int, sha256: str) -> bool:
        """List a table whose draft is complete, and return whether it differs from what was listed.

        A table that came out as before keeps the name of the release that first wrote it. Any
        other file of its name is removed first, so that a run that is killed now leaves no file
        that looks edited.
        """
        known = self.entry(name, table) or {}
        path = self._path.parent / name
        entry = self._entries[name] = {"rows": rows, "sha256": sha256, **recipes(table)[0]}
        if table.compress:
            entry[UNPACKED] = checksum(draft, unpack=True)
        key = UNPACKED if table.compress else "sha256"
        if known.get(key) != entry[key]:
            path.resolve().unlink(missing_ok=True)
        if known | {"program": entry["program"]} == entry:
            entry["program"] = known["program"]
        lines = [f"  {json.dumps(n)}: {json.dumps(e)}" for n, e in sorted(self._entries.items())]
        on_request = f', "on_request": {json.dumps(self.on_request)}' if self.on_request else ""
        text = f'{{"format": {FORMAT_VERSION}, "tables": {{\n' + ",\n".join(lines) + "\n}"
        text += on_request + "}\n"
        with replacing(self._path) as stream:
            stream.write(text.encode())
        return bool(known.get(key, entry[key]) != entry[key])


def _table(settings: dict[str, Any]) -> Table:
    """Return the table that some recorded settings describe."""
    sizes = re.findall(r"V(\d+)_L(\d+)", settings["sections"])
    selection = Selection(**{field.name: settings[field.name] for field in fields(Selection)})
    if selection.basis not in KINDS or not isinstance(selection.max_valence, int | None):
        raise ValueError
    sections = tuple(Section(int(vertices), int(loops)) for vertices, loops in sizes)
    return Table(selection, sections, settings["format"], settings["compress"])
