"""A table that is being written, with a journal from which a broken run goes on.

The journal's first line is the recipe. Each later line is a checkpoint, which counts only if the
partial file, up to that size, still has that checksum.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from magnus_cli.tables.files import beside, named_errors, publish
from magnus_cli.tables.manifest import recipe
from magnus_cli.tables.units import Table
from magnus_cli.writing.table_formats import Groups


class Position(NamedTuple):
    """How far a table has come, and the groups in which its last row stands."""

    units: int = 0
    rows: int = 0
    listed: int = 0
    groups: Groups | None = None


class Draft:
    def __init__(self, data: IO[bytes], journal: IO[bytes], heading: bytes) -> None:
        self._data, self._journal = data, journal
        self._digest, self.position = hashlib.sha256(), Position()
        data.seek(0)
        journal.seek(0)
        size = journal_size = 0
        if journal.readline() == heading:
            size, journal_size = self._replay()
        for stream, sound in ((data, size), (journal, journal_size)):
            stream.seek(sound)
            stream.truncate()
        if not journal_size:
            journal.write(heading)

    def _replay(self) -> tuple[int, int]:
        """Follow the checkpoints that hold. Returns the sound length of both files."""
        sound = (0, self._journal.tell())
        while (line := self._journal.readline()).endswith(b"\n"):
            digest = self._digest.copy()
            try:
                size, sha256, units, rows, listed, groups = json.loads(line)
                while block := self._data.read(min(max(size - self._data.tell(), 0), 1 << 20)):
                    digest.update(block)
                position = Position(units, rows, listed, None if groups is None else tuple(groups))
            except (ValueError, TypeError):
                break
            if digest.hexdigest() != sha256 or units != self.position.units + 1:
                break
            self._digest, self.position, sound = digest, position, (size, self._journal.tell())
        return sound

    @property
    def sha256(self) -> str:
        return self._digest.hexdigest()

    def write(self, data: bytes) -> None:
        self._data.write(data)
        self._digest.update(data)

    def checkpoint(self, position: Position) -> None:
        self._data.flush()
        self._journal.write(
            json.dumps([self._data.tell(), self.sha256, *position]).encode() + b"\n"
        )
        self._journal.flush()
        self.position = position


@contextmanager
def resumed(path: Path, table: Table) -> Iterator[Draft]:
    """The draft of a table, as far as earlier runs got. On success it becomes `path`."""
    journal_path = beside(path, "journal")
    with named_errors(path):
        with beside(path, "partial").open("a+b") as data, journal_path.open("a+b") as journal:
            yield Draft(data, journal, json.dumps(recipe(table)).encode() + b"\n")
            publish(data, path)
        journal_path.unlink()
