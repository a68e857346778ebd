"""A file that is being written, with a journal from which a broken run goes on.

The journal's first line is the recipe. Each later line is a checkpoint, which counts only if the
partial file, up to that size, still has that checksum.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from magnus_cli.support.running.files import (
    beside,
    named_errors,
    publish,
    remove_dead_drafts,
    start_writing_out,
)


class Draft:
    """An unfinished file.

    `position` is the number of finished units, followed by whatever the writer keeps.
    """

    def __init__(self, data: IO[bytes], journal: IO[bytes], headings: Sequence[bytes]) -> None:
        self._data = data
        self._journal = journal
        self._digest = hashlib.sha256()
        self.position: Sequence[Any] = (0,)
        data.seek(0)
        journal.seek(0)
        size = journal_size = 0
        if journal.readline() in headings:
            size, journal_size = self._replay()
        for stream, sound in ((data, size), (journal, journal_size)):
            stream.seek(sound)
            stream.truncate()
        if not journal_size:
            journal.write(headings[0])

    def _replay(self) -> tuple[int, int]:
        """Follow the checkpoints that hold. Returns the sound length of both files."""
        sound = (0, self._journal.tell())
        while (line := self._journal.readline()).endswith(b"\n"):
            digest = self._digest.copy()
            try:
                size, sha256, units, *kept = json.loads(line)
                while block := self._data.read(min(max(size - self._data.tell(), 0), 1 << 20)):
                    digest.update(block)
            except (ValueError, TypeError):
                break
            if digest.hexdigest() != sha256 or units != self.position[0] + 1:
                break
            self._digest = digest
            self.position = (units, *kept)
            sound = (size, self._journal.tell())
        return sound

    @property
    def sha256(self) -> str:
        """The checksum of all that has been written."""
        return self._digest.hexdigest()

    def flushed(self) -> Path:
        """Return the hidden file, which now has all that was written."""
        self._data.flush()
        return Path(self._data.name)

    def write(self, data: bytes) -> None:
        """Append some bytes."""
        self._data.write(data)
        self._digest.update(data)

    def checkpoint(self, position: Sequence[Any]) -> None:
        """Note in the journal that a later run may go on from here."""
        start_writing_out(self._data)
        self._journal.write(
            json.dumps([self._data.tell(), self.sha256, *position]).encode() + b"\n"
        )
        self._journal.flush()
        self.position = position


def has_draft(path: Path) -> bool:
    """Return whether an unfinished run on this path has left its journal."""
    return beside(path, "journal").exists()


@contextmanager
def resumed(path: Path, recipes: Sequence[Any]) -> Iterator[Draft]:
    """Open the draft of `path`, as far as runs by any of these recipes got.

    On success it gets that name.
    """
    journal_path = beside(path, "journal")
    with named_errors(path):
        remove_dead_drafts(path)
        with beside(path, "partial").open("a+b") as data, journal_path.open("a+b") as journal:
            yield Draft(data, journal, [json.dumps(recipe).encode() + b"\n" for recipe in recipes])
            publish(data, path)
        journal_path.unlink()
