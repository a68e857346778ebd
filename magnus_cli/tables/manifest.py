"""manifest.json: for each table of a folder, its rows, checksum, settings and program."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.graphs.nauty import NAUTY_VERSION
from magnus_cli.tables.files import replacing
from magnus_cli.tables.units import Table
from magnus_cli.version import FORMAT_VERSION, __version__

MANIFEST = "manifest.json"
# nauty chooses the labels, so its version is part of what decides the bytes.
PROGRAM = f"magnus {__version__} with pynauty {NAUTY_VERSION}"


def recipe(table: Table) -> dict[str, Any]:
    """Work is reused only if all of this is the same."""
    sections = " ".join(f"V{vertices}_L{loops}" for vertices, loops in table.sections)
    settings = {"sections": sections, **asdict(table.selection), "format": table.format}
    return {"settings": settings | {"compress": table.compress}, "program": PROGRAM}


def checksum(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as stream:
        while block := stream.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


class Manifest:
    """Tables that a run does not touch keep their entries."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / MANIFEST
        self._entries: dict[str, dict[str, Any]] = {}
        if not self._path.exists():
            return
        try:
            stored = json.loads(self._path.read_bytes())
            version, self._entries = stored["format"], stored["tables"]
            sound = all(type(entry["rows"]) is int for entry in self._entries.values())
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            version, sound = FORMAT_VERSION, False
        if not sound or version != FORMAT_VERSION:
            raise InputError(
                f"{self._path}: this is not a manifest of format {FORMAT_VERSION}, or it is "
                "damaged; move it away, and the tables will be computed again"
            )

    def entry(self, name: str, table: Table) -> dict[str, Any] | None:
        """What is recorded for this table, if that was made by the same recipe."""
        entry = self._entries.get(name, {})
        return entry if all(entry.get(k) == v for k, v in recipe(table).items()) else None

    def record(self, name: str, table: Table, rows: int, sha256: str) -> None:
        self._entries[name] = {"rows": rows, "sha256": sha256, **recipe(table)}
        lines = [f"  {json.dumps(n)}: {json.dumps(e)}" for n, e in sorted(self._entries.items())]
        text = f'{{"format": {FORMAT_VERSION}, "tables": {{\n' + ",\n".join(lines) + "\n}}\n"
        with replacing(self._path) as stream:
            stream.write(text.encode())
